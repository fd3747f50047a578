"""The field's words for the keys of a component, and what to write for those that are none.

The nearest key by spelling can mean the opposite, as failure_probability does for availability.
"""

import re
from collections.abc import Collection

from polystate.errors import suggestion

_FAILING = r"un_?avail|un_?reliab|outage_?(?:rate|prob)|fail.*prob|prob.*fail|^efor"
_WORKING = r"avail|reliab|success|surviv|working|uptime"
_MEAN_TIMES = {"mtbf": r"(?<![a-z])mt[bt]f|time_(?:to|between)_fail", "mttr": r"(?<![a-z])mttr"}
_WORDS = {
    "availability": "reliability",
    "failure_probability": "for, forced outage rate, unavailability, unreliability",
    "mtbf": "mttf, mean time between failures, mean time to failure",
    "mttr": "mean time to repair",
    "count": "qty, quantity",
    "shape": "weibull shape",
    "scale": "weibull scale",
}
_FULL_WIDTH = str.maketrans("（）［］％", "()[]%")
_OWN_WORD = "capacity failure_rate repair_rate running standby_rate start_failure crews"


def spelling(heading: str) -> str:
    """A heading without what does not matter.

    >>> spelling("Failure  Rate"), spelling("failure-rate")
    ('failure_rate', 'failure_rate')
    """
    return "_".join(heading.casefold().replace("-", " ").replace("_", " ").split())


def letters(heading: str) -> str:
    """A heading without its gaps and points, which igraph drops and R puts in.

    >>> letters("failure.rate"), letters("Failure rate")
    ('failurerate', 'failurerate')
    """
    return spelling(heading).replace("_", "").replace(".", "")


_KEYS = {letters(key): key for key in (*_OWN_WORD.split(), *_WORDS)}
_KEYS |= {letters(word): key for key, words in _WORDS.items() for word in words.split(",")}


def component_key(word: str) -> str | None:
    """The key of a component that holds one number, from any of its names.

    >>> component_key("Qty"), component_key("FOR"), component_key("colour")
    ('count', 'failure_probability', None)
    """
    return _KEYS.get(letters(word))


def split_unit(heading: str) -> tuple[str, str | None]:
    """A heading without the unit at its end, and that unit.

    >>> split_unit("MTBF (h)"), split_unit("Availability %"), split_unit("Tag")
    (('MTBF', 'h'), ('Availability', '%'), ('Tag', None))
    """
    heading = heading.strip().translate(_FULL_WIDTH)
    if heading.endswith("%") and heading[:1].isalpha():
        return heading[:-1].rstrip(" ,_"), "%"
    opening = {")": "(", "]": "["}.get(heading[-1:])
    name, _, unit = heading[:-1].partition(opening) if opening else ("", "", "")
    return (name.strip(), unit.strip()) if name and unit.strip() else (heading, None)


def speaks_of_chance(word: str) -> bool:
    """Whether a key that is not known looks as if it held a probability or a rate."""
    patterns = (_FAILING, _WORKING, *_MEAN_TIMES.values(), r"^p$|^prob(?!lem)|fail|repair|outage")
    return any(re.search(pattern, spelling(word)) for pattern in patterns)


def key_cure(word: str, known: Collection[str]) -> str:
    """The cure for an unknown key or heading.

    >>> key_cure("Unavailable (%)", ["availability", "failure_probability"])
    "Did you mean 'failure_probability'?"
    """
    plain = spelling(word)
    meanings = {"failure_probability": _FAILING, "availability": _WORKING, **_MEAN_TIMES}
    likely = (key for key, pattern in meanings.items() if re.search(pattern, plain))
    key = component_key(word) or next(likely, None)
    return f"Did you mean {key!r}?" if key in known else suggestion(plain, known)
