"""The library's options, as the command line spells them."""

_FLAGS = {
    "amended()": "--set",
    "client": "--scheduler",
    "curve()": "--time A:B:N",
    "derive()": "derive",
    "example()": "polystate example",
    "headings": "--heading",
    "karnaugh_map()": "map",
    "limits.memory": "--memory-limit",
    "limits.time": "--time-limit",
    "minimal_cuts()": "vectors --cuts",
    "mttf()": "solve --mttf",
    "optimize()": "optimize",
    "settings": "--set",
    "shipping_plans()": "--plans",
    "sinks": "--sink",
    "solve()": "solve",
    "sources": "--source",
    "terminals": "--terminal",
    "times": "--time A:B:N",
    "with_demand()": "--demand",
}
"""Any other is its name in Python, with dashes."""


def flag(name: str, value: object) -> str:
    """An option as a shell user writes it.

    >>> flag("max_terms", None), flag("method", "bounds"), flag("ignore_columns", ["a", "b"])
    ('--max-terms', '--method bounds', '--ignore-columns a,b')
    """
    if (name, value) == ("terminals", "all"):
        return "--all-terminals"
    word = _FLAGS.get(name) or "--" + name.removesuffix("()").replace("_", "-")
    if value is None or value is True:
        return word
    if isinstance(value, dict):
        return " ".join(f'{word} {key}="{item}"' for key, item in value.items())
    return f"{word} {','.join(map(str, value)) if isinstance(value, list | tuple) else value}"
