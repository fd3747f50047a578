"""The units in headings. Nothing is converted but percentages, so times must share one unit."""

import re

from polystate.errors import ModelError, shown

SHARES = (
    "availability",
    "reliability",
    "failure_probability",
    "probability",
    "start_failure",
    "loss",
)
TIMES = ("mtbf", "mttf", "mttr", "scale", "lead_time", "duration")
RATES = ("failure_rate", "repair_rate", "standby_rate", "rates")

_SPELLINGS = {
    "second": "s sec secs seconds",
    "minute": "min mins minutes",
    "hour": "h hr hrs hours",
    "day": "d days",
    "week": "w wk wks weeks",
    "month": "mo months",
    "year": "y a yr yrs years annum",
}
_TIME_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}
_PER = r"(?:1|f|occ|failures?|faults?|repairs?|outages?|events?)? ?(?:/|per\b) ?(.+)"
_INVERSE = r"(.+?) ?(?:\^ ?-1|-1|⁻¹)"


def divisor(key: str, unit: str | None) -> int:
    """What to divide a column by: 100 for a share in per cent, else 1."""
    if key not in SHARES or unit is None:
        return 1
    word = unit.casefold().replace(" ", "").replace(".", "").removeprefix("in")
    if word in ("%", "percent", "pct"):
        return 100
    if word in ("-", "–", "1", "pu", "fraction", "0-1", "0–1", "01"):
        return 1
    raise ModelError(f"{shown(unit)} is no unit of {key}. Give numbers from 0 to 1, or (%).")


def time_unit(key: str, unit: str) -> str:
    """The unit of time in the unit of a time or a rate.

    >>> time_unit("mttr", "Hrs"), time_unit("failure_rate", "1/h"), time_unit("mtbf", "cycles")
    ('hour', 'hour', 'cycle')
    """
    word = unit.casefold().strip().removeprefix("in ").rstrip(".")
    if key in RATES:
        found = re.fullmatch(_PER, word) or re.fullmatch(_INVERSE, word)
        if not found or not found[1].isalpha():
            raise ModelError(
                f"{shown(unit)} is no plain rate, and nothing is converted. Give the rates for "
                "one unit of time, as in (1/h)."
            )
        word = found[1]
    elif not word.isalpha():
        raise ModelError(
            f"{shown(unit)} is no plain unit of time, and nothing is converted. Give the times in "
            "one such as (h)."
        )
    return plain_time_unit(word)


def plain_time_unit(word: str) -> str:
    """One name for all the ways to write a unit of time."""
    word = word.casefold().strip()
    return _TIME_UNITS.get(word) or (word.removesuffix("s") if len(word) > 3 else word)


def closing_time_unit(heading: str) -> str | None:
    """The unit of a heading that ends in it without brackets, such as MTTR Hr."""
    *before, last = re.split(r"[ _]", heading.casefold())
    return last if before and len(last) > 1 and last in _TIME_UNITS else None
