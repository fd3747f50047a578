"""Numbers that may depend on the mission time, and the laws that they give to basic events."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import TypeAlias

from polystate.errors import ModelError
from polystate.formats.openpsa.built_ins import DomainError
from polystate.formats.openpsa.operations import DEVIATES, LAWS, OPERATIONS, bounded
from polystate.model import laws
from polystate.model.numbers import exact, whole

Value: TypeAlias = Fraction | ModelError
"""An error is a value, since it is none in a branch that is not taken."""
Place: TypeAlias = tuple[str, str]
"""A place and its file."""

MISSION_TIME = "system-mission-time"
PROBABILITY = "probability"
"""An operation that only checks that its operand is from 0 to 1."""
SWITCH = "switch"
"""Its operands are pairs of a test and a value, then the value that stands if no test holds."""


@dataclass(frozen=True, eq=False, slots=True, repr=False)
class Term:
    """A value, or where that is None, an operation that depends on the time.

    It is `random` if the mean of a random deviate went into it.
    """

    value: Value | None
    operation: str = ""
    operands: tuple["Term", ...] = ()
    place: Place = ("", "")
    random: bool = False


def constant(number: int | Fraction) -> Term:
    """A term that is a number."""
    return Term(Fraction(number))


def applied(operation: str, operands: Sequence[Term], place: Place) -> Term:
    """An operation on terms, computed at once unless it depends on the time."""
    random = operation in DEVIATES or any(operand.random for operand in operands)
    known = [operand.value for operand in operands if operand.value is not None]
    if len(known) == len(operands):
        return Term(_computed(operation, known, place), random=random)
    if operation != SWITCH:
        if operation in LAWS and len(known) == len(operands) - 1 and operands[-1].value is None:
            # Bad arguments are reported now, not when a time is given.
            known.append(_computed(operation, [*known, Fraction(0)], place))
        for value in known:
            if isinstance(value, ModelError):
                return Term(value)
    elif (test := operands[0].value) is not None and not isinstance(test, ModelError):
        return _settled(operands, place, random)
    return Term(None, operation, tuple(operands), place, random)


def _settled(operands: Sequence[Term], place: Place, random: bool) -> Term:
    """A switch, less the cases that its first tests rule out at all times."""
    at = 0
    while at < len(operands) - 1 and operands[at].value == 0:
        at += 2
    if at < len(operands) - 1 and not isinstance(operands[at].value, Fraction):
        return Term(None, SWITCH, tuple(operands[at:]), place, random)
    taken = operands[min(at + 1, len(operands) - 1)]
    return Term(taken.value, taken.operation, taken.operands, taken.place, random)


def _computed(operation: str, values: Sequence[Value], place: Place) -> Value:
    if operation == SWITCH:
        for test, value in zip(values[::2], values[1::2], strict=False):
            if test != 0:
                return test if isinstance(test, ModelError) else value
        return values[-1]
    numbers = [value for value in values if isinstance(value, Fraction)]
    if len(numbers) < len(values):
        return next(value for value in values if isinstance(value, ModelError))
    if operation == PROBABILITY:
        if 0 <= numbers[0].numerator <= numbers[0].denominator:
            return numbers[0]
        return ModelError(f"{_text(numbers[0])} is not a probability. Keep it from 0 to 1.", *place)
    try:
        return bounded(OPERATIONS[operation].compute(*numbers))
    except DomainError as error:
        reason = str(error)
    except ZeroDivisionError:
        reason = "it divides by zero"
    except OverflowError:
        reason = "a number is too large"
    except ValueError:
        reason = "it is not defined there"
    given = ", ".join(map(_text, numbers[:11]))
    return ModelError(f"<{operation}> of {given} has no value: {reason}. Correct it.", *place)


def _text(number: Fraction) -> str:
    return f"{float(number):.12g}" if abs(number) < 1e300 else "a number beyond 1e300"


@dataclass(frozen=True)
class TimedProbability:
    """A term as a flat list, which pickles however deep the term is.

    A step is a value, or an operation with the places of its operands in the list.
    """

    steps: tuple[Value | tuple[str, tuple[int, ...], Place], ...]

    def __call__(self, time: float) -> tuple[float, float]:
        """(failed, working) at a time. Raises `ModelError` if it is no probability then."""
        values: list[Value] = []
        for step in self.steps:
            if not isinstance(step, tuple):
                values.append(step)
            elif step[0] == MISSION_TIME:
                values.append(Fraction(exact(min(time, 1e300))))
            else:
                values.append(_computed(step[0], [values[i] for i in step[1]], step[2]))
        failed = values[-1]
        if isinstance(failed, ModelError):
            raise ModelError(f"at time {time:g}, {failed.problem}", failed.place, failed.file)
        return float(failed), float(1 - failed)


def event_law(term: Term, place: Place) -> laws.Law:
    """The law of an event that occurs with this probability: a plain one, where one is equal."""
    checked = applied(PROBABILITY, [term], place)
    if isinstance(checked.value, ModelError):
        raise checked.value
    if checked.value is not None:
        return laws.failing(checked.value)
    known = [whole(o.value) for o in term.operands if isinstance(o.value, Fraction)]
    is_built_in = (
        term.operation in LAWS
        and term.operands[-1].operation == MISSION_TIME
        and len(known) == len(term.operands) - 1
    )
    chain = None
    if is_built_in and all(number == 0 or 1e-300 < number < 1e300 for number in known):
        match term.operation, known:
            case "exponential", [rate]:
                return laws.exponential(rate, None)
            case "GLM", [0, rate, repair_rate]:
                return laws.exponential(rate, repair_rate)
            case "GLM", [_, rate, repair_rate] if repair_rate:
                chain = laws.exponential(rate, repair_rate)
            case "Weibull", [scale, shape, 0]:
                return laws.Weibull(shape, scale)
    places = {part: index for index, part in enumerate(_parts(checked))}
    curve = TimedProbability(
        tuple(
            (part.operation, tuple(places[o] for o in part.operands), part.place)
            if part.value is None
            else part.value
            for part in places
        )
    )
    repaired = any(map(_repairs, places)) or (not is_built_in and _falls(curve))
    return laws.TimeFunction(curve, repaired, chain)


def _parts(root: Term) -> Iterator[Term]:
    """Each part once, after its operands."""
    seen = {root}
    stack = [(root, iter(root.operands))]
    while stack:
        operand = next((o for o in stack[-1][1] if o not in seen), None)
        if operand is None:
            yield stack.pop()[0]
        else:
            seen.add(operand)
            stack.append((operand, iter(operand.operands)))


def _repairs(term: Term) -> bool:
    if term.operation == "GLM":
        return term.operands[2].value != 0
    if term.operation == "periodic-test":
        return len(term.operands) == 4 or term.operands[len(term.operands) // 5].value != 0
    return term.operation == "mod"


def _falls(curve: TimedProbability) -> bool:
    """Whether a formula is seen to fall with time, as only repair could make it."""
    seen = []
    for power in range(-8, 24):
        try:
            seen.append(curve(2.3**power)[0])
        except ModelError:
            continue
    return any(later < earlier * (1 - 1e-9) for earlier, later in pairwise(seen))
