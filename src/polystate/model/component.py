"""Components: the independent parts of a system, each with a few ordered values."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from polystate.errors import ModelError, listed, shown
from polystate.model import laws
from polystate.model.expression import Condition, Literal, Operand, Quantity, Value
from polystate.model.keys import KEYS, read_keys, written_keys
from polystate.model.numbers import UNLIMITED, Number, NumberLike, exact, is_infinite, number_text

MAX_COMPONENTS = 1_000_000

_SCALARS = frozenset((float, int, str, Decimal, Fraction))


@dataclass(frozen=True, eq=False, slots=True, init=False)
class Component(Operand):
    """A part that takes one of a few ordered values, worst first, independently of the others.

    Give exactly one law: `probabilities`, `availability`, `reliability`, `failure_probability`,
    `failure_rate`, `mtbf`, `mttf`, `weibull`, `rates`, `observed` or `lifetime`. A number may be
    text such as "95%" or "1/3", and is kept exactly. Compare components and join them with
    ``&``, ``|``, ``~``, ``+``, ``-`` and ``*`` to make an expression.

    Args:
        name: What results and errors call it.
        probabilities: One for each value, or the probability that a two-state component works.
        values: Its values, rising; by default 0, 1, 2, … States of `rates` may share one.
        capacity: For two states: the values are 0 and this. On an arc or node, inf is no limit.
        availability: The probability that a two-state component works.
        reliability: The same as `availability`.
        failure_probability: The probability that a two-state component has failed.
        failure_rate: A constant rate of failure. It works at time 0.
        mtbf: The mean time up, 1 / `failure_rate`.
        mttf: The same as `mtbf`.
        repair_rate: A constant rate of repair, beside a failure rate or a Weibull life.
        mttr: The mean time to repair, 1 / `repair_rate`.
        weibull: A mapping of `shape` and `scale`.
        rates: The rate from each state (a row) to each other. It starts in the last.
        observed: How often each state was seen.
        lifetime: A frozen SciPy distribution of the time to failure.
        count: With `running` or `crews`, the number of like units. The value is then `capacity`
            times the number that run.
        running: The most units that run at once. Other sound units wait.
        standby_rate: The failure rate of a unit that waits.
        start_failure: The probability that a waiting unit fails to start.
        crews: The most units under repair at once.
        normalize: Scale the probabilities so that they sum to 1.

    Attributes:
        name: Its name.
        values: Its distinct values, rising.

    Raises:
        ModelError: If it has no law or several, or an argument is out of range.

    >>> pump = Component("pump", [0.1, 0.2, 0.7], values=[0, 50, 100])
    >>> pump.values, pump.probabilities
    ((0, 50, 100), (0.1, 0.2, 0.7))
    >>> Component("fans", count=3, running=2, capacity=60, mtbf=4000, mttr=120).values
    (0, 60, 120)
    """

    name: str
    values: tuple[Number, ...]
    law: laws.Law
    places: int
    """How many operands of a function it stands for: above 1 only for a standby group."""

    def __init__(
        self,
        name: str,
        probabilities: NumberLike | Iterable[NumberLike] | laws.Law | None = None,
        *,
        values: Iterable[NumberLike] | None = None,
        capacity: NumberLike | None = None,
        availability: NumberLike | None = None,
        reliability: NumberLike | None = None,
        failure_probability: NumberLike | None = None,
        failure_rate: NumberLike | None = None,
        mtbf: NumberLike | None = None,
        mttf: NumberLike | None = None,
        repair_rate: NumberLike | None = None,
        mttr: NumberLike | None = None,
        weibull: Mapping[str, NumberLike] | None = None,
        rates: Iterable[Iterable[NumberLike]] | None = None,
        observed: Iterable[NumberLike] | None = None,
        lifetime: Any = None,
        count: int | None = None,
        running: int | None = None,
        standby_rate: NumberLike | None = None,
        start_failure: NumberLike | None = None,
        crews: int | None = None,
        normalize: bool = False,
    ) -> None:
        # In the order of `KEYS`.
        law = (probabilities, availability, reliability, failure_probability, failure_rate, mtbf)
        more = (mttf, weibull, rates, observed, lifetime, repair_rate, mttr, values, capacity)
        given = (*law, *more, running, standby_rate, start_failure, crews, count)
        keys = {key: value for key, value in zip(KEYS, given, strict=True) if value is not None}
        _check_name(name)
        try:
            _fill(self, name, *read_keys(keys, normalize))
        except ModelError as error:
            error.place = f"components.{name}"
            raise

    @property
    def probabilities(self) -> tuple[float, ...] | None:
        """The probability of each of its values, or None if they depend on time.

        >>> Component("valve", availability="95%").probabilities
        (0.05, 0.95)
        """
        row = laws.constant_row(self.law)
        return None if row is None else tuple(map(float, row))

    def state(self, value: object) -> int:
        """The place of a value among the component's own.

        Args:
            value: One of its values.

        Returns:
            Its index in `values`.

        Raises:
            ModelError: If the component has no such value.

        >>> Component("pump", 0.9, capacity=50).state(50)
        1
        """
        is_open = self.values[-1] == UNLIMITED and is_infinite(value)
        number = UNLIMITED if is_open else exact(value)
        index = bisect_left(self.values, number)
        if index == len(self.values) or self.values[index] != number:
            raise ModelError(
                f"{self.name} has no value {number_text(number)}. "
                f"Use one of: {listed(map(number_text, self.values))}."
            )
        return index

    def isin(self, *values: NumberLike) -> Condition:
        """The condition that the component has one of some values.

        Args:
            *values: Some of its values.

        Returns:
            A condition, for use in an expression.

        Raises:
            ModelError: If the component lacks one of them.

        >>> from polystate import System
        >>> pump = Component("pump", [0.25, 0.25, 0.5])
        >>> System(pump.isin(0, 2)).solve().reliability
        0.75
        """
        states = {self.state(value) for value in values}
        test = ("in", *(self.values[state] for state in states))
        return Literal((), self, sum(1 << state for state in states), test)

    def compared(self, relation: str, other: Operand | NumberLike) -> Condition:
        if isinstance(other, Operand):
            return self.as_quantity().compared(relation, other)
        threshold, every = exact(other), (1 << len(self.values)) - 1
        if relation in ("==", "!="):
            states = 1 << self.state(threshold)
        else:
            find = bisect_left if relation in ("<", ">=") else bisect_right
            states = (1 << find(self.values, threshold)) - 1
        states = every - states if relation in ("!=", ">", ">=") else states
        return Literal((), self, states, (relation, threshold))

    def as_quantity(self) -> Quantity:
        if self.values[-1] == UNLIMITED:
            raise ModelError(
                f"the capacity of {self.name} is inf, which only an arc or a node can have. "
                "Give it a number."
            )
        return Value((), self)

    def as_condition(self) -> Condition:
        if len(self.values) != 2:
            cure = f"Say which values count, as in {self.name} >= {number_text(self.values[-1])}."
            if self.places > 1:
                cure = f"Say how many units must run, as in atleast({self.places}, {self.name})."
            raise ModelError(
                f"{self.name} has {len(self.values)} values, so its name alone is no condition. "
                + cure
            )
        return Literal((), self, 0b10)

    def __repr__(self) -> str:
        return f"<Component {self.name}: values {listed(map(number_text, self.values))}>"


# The setters of the slots, which a frozen class otherwise hides.
_set_name, _set_values, _set_law, _set_places = (
    vars(Component)[field].__set__ for field in ("name", "values", "law", "places")
)


def described(name: str, description: object, *, normalize: bool = False) -> Component:
    """A component from any form that a model file allows: a number, a list or a table of keys.

    An error has no place, since only the caller knows where the description stood.
    """
    _check_name(name)
    made = object.__new__(Component)
    if type(description) in _SCALARS:
        return _fill(made, name, (0, 1), laws.working(description))
    if type(description) is list or not isinstance(description, (dict, Mapping)):
        given = {} if description is None else {"probabilities": description}
    else:
        given = {key: value for key, value in description.items() if value is not None}
    return _fill(made, name, *read_keys(given, normalize))


def file_keys(component: Component) -> dict[str, Any]:
    """The keys under which a model file holds a component, with exact numbers.

    Raises `ModelError` for a law that no file can hold.
    """
    keys = written_keys(component.values, component.law)
    if "lifetime" in keys:
        is_unknown = isinstance(keys["lifetime"], laws.Unknown)
        what = "an event without a probability" if is_unknown else "this function of time"
        raise ModelError(
            f"a model file cannot hold {what}. Give it a failure_rate, a weibull or probabilities.",
            f"components.{component.name}",
        )
    return dict(_as_typed(key, value) for key, value in keys.items())


def twin(component: Component, name: str) -> Component:
    """An independent component with the same values and law, which are not checked again."""
    made = object.__new__(Component)
    return _fill(made, name, component.values, component.law, component.places)


def with_law(component: Component, law: laws.Law) -> Component:
    """The component with another law for as many values, which is not checked again."""
    made = object.__new__(Component)
    return _fill(made, component.name, component.values, law, component.places)


def distinct(components: Iterable[object]) -> tuple[Component, ...]:
    """The components in order, once checked to be components with different names."""
    by_name: dict[str, Component] = {}
    for component in components:
        if not isinstance(component, Component):
            raise ModelError(f"{shown(component)} is no component. Make one with Component(…).")
        if component.name in by_name:
            raise ModelError(f"two components are called {component.name!r}. Rename one.")
        by_name[component.name] = component
    if len(by_name) > MAX_COMPONENTS:
        raise ModelError(f"there are more than {MAX_COMPONENTS:,} components. Split the model.")
    return tuple(by_name.values())


def _check_name(name: object) -> None:
    if not isinstance(name, str) or not name.strip():
        raise ModelError(f"{shown(name)} is no name for a component. Use text that is not empty.")


def _fill(
    component: Component, name: str, values: tuple[Number, ...], law: laws.Law, places: int = 1
) -> Component:
    _set_name(component, name)
    _set_values(component, values)
    _set_law(component, law)
    _set_places(component, law.places if type(law) is laws.Standby else places)
    return component


def _as_typed(key: str, value: Any) -> tuple[str, Any]:
    """A key and its number, or its counterpart where that is shorter: mtbf = 300 for 1/300."""
    if key == "availability":
        other = "failure_probability", 1 - value
    elif key in ("failure_rate", "repair_rate") and value:
        other = "mtbf" if key == "failure_rate" else "mttr", exact(1 / Fraction(value))
    else:
        return key, value
    return other if len(number_text(other[1])) < len(number_text(value)) else (key, value)
