"""Figures as a reader says them: with their units, and to a few digits."""

from markupsafe import Markup

from polystate.analysis.answer import Answer
from polystate.model.vocabulary import Vocabulary
from polystate.render.html import elements
from polystate.render.text.breakdown import unit_of
from polystate.render.text.terminal import figure

_HOURS_IN_A_YEAR = 8760
_SPANS = (("days", 24, 4), ("hours", 1, 1), ("minutes", 1 / 60, 1), ("seconds", 1 / 3600, 0))
"""Each unit, its length in hours, and how many of it make it the one to use."""
_IN_A_YEAR = {"h": 8760, "hr": 8760, "hour": 8760, "day": 365, "d": 365, "week": 52, "year": 1}


def quantity(value: float, key: str, words: Vocabulary, digits: int = 4) -> Markup:
    """The figure of an answer's field, with its unit. Its whole part is never rounded."""
    if 1 <= abs(value) < 1e12:
        digits = max(digits, len(str(int(abs(value)))))
    unit = unit_of(key, words)
    if unit and unit == unit_of("time", words):
        unit = words.duration(figure(float(value), digits)).partition(" ")[2]
    space = "\u00a0" if unit and unit != "%" else ""
    return elements.text([elements.number(float(value), digits), space, unit or ""])


def in_a_year(share: float) -> Markup:
    """So much of a year, in the unit that suits it.

    >>> [str(in_a_year(share)) for share in (0.1, 1e-3, 1e-5)]
    ['36.5 days', '8.76 hours', '5.26 minutes']
    """
    hours = share * _HOURS_IN_A_YEAR
    unit, length = next((u, length) for u, length, least in _SPANS if hours >= least * length)
    return elements.text([elements.number(hours / length, 3), " ", unit])


def is_share_of_time(answer: Answer) -> bool:
    """Whether its probabilities are shares of a long time, and so of a year."""
    return answer.steady_state or (answer.duration is not None and answer.time is None)


def lasts_a_year(answer: Answer) -> bool:
    """Whether the cases' durations add up to about a year."""
    year = _IN_A_YEAR.get((answer.words.time_unit or "hour").lower().removesuffix("s"))
    return bool(year and answer.duration and abs(float(answer.duration) / year - 1) < 0.01)


def strong(content: elements.Content) -> Markup:
    return elements.tag("strong", content)


def sentence(*pieces: str) -> Markup:
    """With a capital and a full stop."""
    first, *rest = filter(None, pieces)
    start = first if isinstance(first, Markup) else first[0].upper() + first[1:]
    return elements.text([start, *rest, "."])
