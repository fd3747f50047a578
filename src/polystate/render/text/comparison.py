"""The comparison of the methods of derivation."""

from polystate.errors import ModelError, option
from polystate.render.text.derivation import Format, check_options
from polystate.render.text.derivation_blocks import as_latex, document
from polystate.render.text.derivation_json import PROGRAMS, derivation_fields
from polystate.render.text.terminal import Cell, Table, table_text
from polystate.symbolic.comparison import MethodComparison


def fields(
    result: MethodComparison, *, format: Format = "text", exact: bool = False
) -> dict[str, object]:
    check_options(result.derivations, format, exact)
    return {
        "derivations": [derivation_fields(each, format, exact) for each in result.derivations],
        "stopped": [{"method": method, "reason": reason} for method, reason in result.stopped],
    }


def text(result: MethodComparison, *, format: Format = "text", exact: bool = False) -> str:
    check_options(result.derivations, format, exact)
    if format in PROGRAMS:
        raise ModelError(
            f"a comparison is one table, so {option('format', format)} needs a method."
        )
    shown = _table(result, exact, in_words=True)
    return "\n".join(document(as_latex([shown]))) if format == "latex" else table_text(shown)


def table(result: MethodComparison, *, exact: bool = False) -> Table:
    """A method that was stopped has a row without figures."""
    check_options(result.derivations, "text", exact)
    return _table(result, exact, in_words=False)


def caption(result: MethodComparison) -> list[str]:
    return [f"{method} stopped: {reason}." for method, reason in result.stopped]


def _table(result: MethodComparison, exact: bool, *, in_words: bool) -> Table:
    headers = ["method", "generated", "terms", "operations", "probability", "round-off"]
    by_level = any(derivation.level is not None for derivation in result.derivations)
    rows: list[list[Cell]] = []
    for d in sorted(result.derivations, key=lambda derivation: derivation.level or 0):
        row = [d.method, d.generated, d.term_count, d.operations]
        value = d.exact if exact else d.probability
        error = f"{d.round_off:.1e}" if in_words else d.round_off
        rows.append([*[d.level] * by_level, *row, value, error])
    missing = "stopped" if in_words else None
    rows += [
        [*[None] * by_level, method, None, None, None, missing, None]
        for method, _ in result.stopped
    ]
    return Table(["level"] * by_level + headers, rows)
