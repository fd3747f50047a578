"""Numbers as the user typed them: whole numbers and exact fractions."""

import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from math import inf, lcm
from typing import Any, TypeAlias, cast

import numpy as np

from polystate.errors import ModelError, shown

Number: TypeAlias = int | Fraction
NumberLike: TypeAlias = int | float | str | Fraction | Decimal

MAX_DIGITS = 1000
"""Bound on a number's digits and on a small number's exponent."""
LARGEST = 10**300
"""Answers are also given as floats, so every number must fit in one."""
UNLIMITED = LARGEST + 1
"""The value of a capacity written as inf: above any other number."""

_PLAIN = re.compile(r"[0-9.]{1,40}+(?:[eE]-[0-9][0-9]?)?")
"""A decimal that is sure to be in range."""
_NO_LISTS = (float, int, str, Decimal, Fraction, bytes, set, frozenset, Mapping)


def exact(value: object) -> Number:
    """The exact number meant by an int, a float, a decimal, or text such as "1/3" or "5%".

    A float counts as its shortest decimal.

    >>> exact(0.1), exact("5%"), exact("6/3")
    (Fraction(1, 10), Fraction(1, 20), 2)
    """
    number: Number
    if type(value) is int and -LARGEST <= value <= LARGEST:
        return value
    if pair := _plain_ratio(value):
        return pair[0] if pair[1] == 1 else Fraction(*pair)
    if type(value) is Fraction:
        number = value
    elif isinstance(value, (str, Decimal, float)):
        number = _from_text(str(value).strip(), value)
    elif isinstance(value, numbers.Integral) and not isinstance(value, bool):
        number = int(value)
    elif isinstance(value, numbers.Real):
        number = _from_text(str(value), value)
    elif isinstance(value, np.ndarray) and not value.ndim:
        number = exact(value[()])
    else:
        raise _not_a_number(value)
    above, below = number.as_integer_ratio()
    if abs(above) > LARGEST and not -LARGEST <= number <= UNLIMITED:
        raise _too_long(value)
    return above if below == 1 else number


def ratio(value: object) -> tuple[int, int]:
    """The numerator and denominator of `exact`, which take less time to make than a fraction."""
    return _plain_ratio(value) or exact(value).as_integer_ratio()


def exact_list(values: object, what: str) -> tuple[Number, ...]:
    """A list of exact numbers; `what` names it in the error if it is no list."""
    if not is_list(values):
        raise ModelError(f"{what} must be a list of numbers, not {shown(values)}.")
    return tuple(map(exact, cast("Iterable[object]", values)))


def is_list(value: object) -> bool:
    """Whether a value is an ordered collection: not text, a mapping, a set or a NumPy scalar."""
    if isinstance(value, (list, tuple)):
        return True
    if isinstance(value, _NO_LISTS):
        return False
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def by_name(values: object, example: str) -> dict[Any, Any]:
    """A mapping, or a pandas Series or DataFrame, as a dict. `example` is the cure for the rest."""
    items = getattr(values, "items", None)
    if not callable(items):
        raise ModelError(f"{shown(values)} is no mapping. Give one such as {example}.")
    return dict(items())


def non_negative(value: object, what: str) -> Number:
    """An exact number that is 0 or more; `what` names it in the error."""
    number = exact(value)
    if number.numerator < 0:
        raise ModelError(f"{what} is {number_text(number)}. It must be 0 or more.")
    return number


def whole_number(value: object, what: str, least: int) -> int:
    """A whole number that is `least` or more; `what` names it in the error."""
    is_text = isinstance(value, str) and not value.strip().isdecimal()
    number = None if is_text or isinstance(value, bool) or is_list(value) else exact(value)
    if not isinstance(number, int) or number < least:
        raise ModelError(f"{what} is {shown(value)}. Give a whole number, {least} or more.")
    return number


def is_infinite(value: object) -> bool:
    """Whether a value is positive infinity, as a number or as text."""
    if isinstance(value, (float, np.floating)):
        return bool(value == inf)
    if isinstance(value, (str, Decimal)):
        return str(value).strip().lstrip("+").lower() in ("inf", "infinity", "∞")
    return False


def whole(number: Number) -> Number:
    """The same number, as an int where it is whole."""
    return number.numerator if number.denominator == 1 else number


def plain(number: Number) -> int | float:
    """A value as users see it in results: an int where it is whole, else a float."""
    if number == UNLIMITED:
        return inf
    return number.numerator if number.denominator == 1 else float(number)


def common_denominator(values: Iterable[Number]) -> int:
    """The least factor that makes all of the values whole."""
    return lcm(*{value.denominator for value in values})


def normalized(weights: Sequence[Number]) -> tuple[Number, ...]:
    """Each number's exact share of their sum.

    >>> normalized([0, 1, 3])
    (0, Fraction(1, 4), Fraction(3, 4))
    """
    total = sum(weights)
    return tuple([Fraction(w, total) if 0 < w < total else w // total for w in weights])


def as_weights(floats: Sequence[float]) -> tuple[int, ...]:
    """Whole numbers in proportion to these, of which the largest takes up the rounding."""
    ratios = [probability.as_integer_ratio() for probability in floats]
    unit = max([below for _, below in ratios])  # All are powers of two.
    weights = [above * (unit // below) for above, below in ratios]
    weights[weights.index(max(weights))] += unit - sum(weights)
    return tuple(weights)


def number_text(number: Number) -> str:
    """Text that reads back as the same number: a decimal where one exists, else a fraction.

    >>> number_text(Fraction(11, 10)), number_text(Fraction(1, 3))
    ('1.1', '1/3')
    """
    if number.denominator == 1:
        return "inf" if number == UNLIMITED else str(number.numerator)
    places = number.denominator.bit_length()
    digits, remainder = divmod(abs(number.numerator) * 10**places, number.denominator)
    if remainder:
        return str(number)
    text = str(digits).rjust(places + 1, "0")
    return f"{'-' if number < 0 else ''}{text[:-places]}.{text[-places:]}".rstrip("0")


def _plain_ratio(value: object) -> tuple[int, int] | None:
    if type(value) is Decimal:
        return value.as_integer_ratio() if _PLAIN.fullmatch(str(value)) else None
    if type(value) is float and _PLAIN.fullmatch(text := repr(value)):
        return Decimal(text).as_integer_ratio()
    return None


def _from_text(text: str, original: object) -> Fraction:
    if text.endswith("%"):
        return _from_decimal(text[:-1], original) / 100
    above, slash, below = text.partition("/")
    if not slash:
        return _from_decimal(text, original)
    divisor = _from_decimal(below, original)
    if not divisor:
        raise ModelError(f"{shown(original)} divides by zero. Correct the fraction.")
    return _from_decimal(above, original) / divisor


def _from_decimal(text: str, original: object) -> Fraction:
    if "_" in text:
        raise _not_a_number(original)
    try:
        decimal = Decimal(text)
    except InvalidOperation:
        raise _not_a_number(original) from None
    if not decimal.is_finite():
        raise ModelError(f"{shown(original)} is not a finite number. Replace it with one.")
    if len(text) > MAX_DIGITS or abs(decimal.adjusted()) > MAX_DIGITS:
        raise _too_long(original)
    return Fraction(*decimal.as_integer_ratio())


def _not_a_number(value: object) -> ModelError:
    return ModelError(f'{shown(value)} is not a number. Write one such as 0.95, "95%" or "19/20".')


def _too_long(value: object) -> ModelError:
    return ModelError(
        f"{shown(value)} is out of range. Keep numbers between 1e-{MAX_DIGITS} and 1e300 in size, "
        f"and to {MAX_DIGITS} digits."
    )
