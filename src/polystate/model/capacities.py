"""The components of a network, gathered from what its arcs and nodes have and require."""

import re
from collections.abc import Callable, Iterable, Sequence

from polystate.errors import ModelError, located, shown, suggestion
from polystate.model.component import MAX_COMPONENTS, Component, described, distinct, twin
from polystate.model.expression import Expression, Literal, Quantity, Value, postorder
from polystate.model.laws import Observed
from polystate.model.monotony import is_monotone
from polystate.model.numbers import is_list, number_text
from polystate.model.parsed import ParsedFormula
from polystate.model.structures import Capacity, Parser

_NUMBER = re.compile(r"\s*[-+.]*\d[^(*]*")
_FORMULA = re.compile(r"[(+*]")


def operands_of(expression: Expression) -> list[Component]:
    """The components of an expression, in order of appearance."""
    leaves = (node for node in postorder(expression) if isinstance(node, Literal | Value))
    return list(dict.fromkeys(leaf.component for leaf in leaves))


def is_numeral(text: str) -> bool:
    """Whether a text is meant as a number, and not as a name or an expression."""
    return _NUMBER.fullmatch(text) is not None


class Capacities:
    """Keeps the components in order of declaration, each under one name."""

    def __init__(
        self,
        declared: Sequence[Component],
        parse: Callable[[str], ParsedFormula] | None,
        *,
        normalize: bool,
    ) -> None:
        self.parsers: dict[Quantity, Parser] = {}
        self._components = list(distinct(declared))
        self._indices = {component.name: i for i, component in enumerate(self._components)}
        self._declared = dict(self._indices)
        self._parse = parse
        self._normalize = normalize
        # For each component in use, whether that is in an expression.
        self._is_operand: dict[int, bool] = {}
        # Readers make equal descriptions one object. It is kept, so that its id stays its own.
        self._alike: dict[int, tuple[object, Component]] = {}

    def components(self) -> tuple[Component, ...]:
        is_too_many = len(self._components) > MAX_COMPONENTS
        return distinct(self._components) if is_too_many else tuple(self._components)

    def of(self, name: str, given: object) -> Capacity:
        """The capacity of the arc or node `name`, in any form that `WrittenArc` allows."""
        if id(given) in self._alike and name not in self._indices and name.strip():
            self._indices[name] = index = len(self._components)
            self._components.append(twin(self._alike[id(given)][1], name))
            self._is_operand[index] = False
            return index
        if isinstance(given, str) and given in self._declared:
            index = self._declared[given]
        elif isinstance(given, Component):
            index = self._added(given)
        elif isinstance(given, Expression):
            return self._expression(given.as_quantity())
        elif not isinstance(given, str) or is_numeral(given):
            index = self._added(component := described(name, given, normalize=self._normalize))
            # Components that share their observed counts would share a posterior.
            if not isinstance(component.law, Observed):
                self._alike[id(given)] = given, component
        elif self._parse is not None and _FORMULA.search(given):
            formula = self._parse(given)
            expression = self._expression(formula.expression.as_quantity())
            self.parsers[expression] = Parser(given, formula.parse)
            return expression
        else:
            cure = suggestion(given, self._declared)
            raise ModelError(f"there is no component {shown(given)}. {cure}")
        if (worst := self._components[index].values[0]) < 0:
            raise ModelError(f"a capacity of {number_text(worst)} is negative. Use 0 or more.")
        return self._used(index, as_operand=False)

    def required(self, given: object) -> tuple[int, ...]:
        """The components that a list, or a text split at commas or semicolons, names."""
        if isinstance(given, str) and given not in self._indices:
            given = [name.strip() for name in re.split("[,;]", given) if name.strip()]
        is_several = is_list(given) or isinstance(given, set | frozenset)
        names = given if is_several and isinstance(given, Iterable) else [given]
        with located("requires"):
            return tuple(sorted({self._requirement(name) for name in names}))

    def _requirement(self, given: object) -> int:
        if isinstance(given, Component):
            index = self._added(given)
        elif (name := str(given)) in self._indices:
            index = self._indices[name]
        else:
            cure = suggestion(name, self._declared or self._indices)
            raise ModelError(f"there is no component {shown(name)}. {cure}")
        component = self._components[index]
        if len(component.values) != 2 or component.values[0] != 0:
            raise ModelError(
                f"{component.name} must either work or fail. Give it two values, the first 0."
            )
        return self._used(index, as_operand=False)

    def _expression(self, expression: Quantity) -> Quantity:
        operands = operands_of(expression)
        if not is_monotone(expression, {component.name for component in operands}):
            raise ModelError(
                "the expression may fall as a component gets better. Build it from sum, min, max "
                "and positive factors."
            )
        for component in operands:
            self._used(self._added(component), as_operand=True)
        return expression

    def _used(self, index: int, *, as_operand: bool) -> int:
        if index in self._is_operand and (as_operand or self._is_operand[index]):
            raise ModelError(
                f"{self._components[index].name} is part of an expression, so it may appear "
                "nowhere else in the network. Give it an arc of its own."
            )
        self._is_operand[index] = as_operand
        return index

    def _added(self, component: Component) -> int:
        index = self._indices.setdefault(component.name, len(self._components))
        if index == len(self._components):
            self._components.append(component)
        elif self._components[index] is not component:
            raise ModelError(f"the name {component.name!r} is taken by another. Rename one.")
        return index
