"""What a system is, and its decision diagram: the results that compute no probability."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.diagram import Diagram
from polystate.errors import Notice
from polystate.model.model import Model
from polystate.model.numbers import Number
from polystate.model.structures import Connectivity
from polystate.model.vocabulary import Vocabulary, vocabulary
from polystate.result import Result


@dataclass(frozen=True, kw_only=True, eq=False)
class Description(Result):
    """A system as it was read: its kind, its settings, and a table of its components.

    Attributes:
        given: The value of each component that is known.
        files: The files that were named to `load`.
        notices: The notices that reading them gave.

    >>> import polystate as ps
    >>> ps.example("bridge").describe().to_dict()["kind"]
    'A flow network of 6 arcs'
    """

    view = "description"

    model: Model = field(repr=False)
    given: Mapping[str, Number]
    files: tuple[str, ...]
    notices: tuple[Notice, ...]

    @cached_property
    def words(self) -> Vocabulary:
        return vocabulary(self.model)

    @property
    def has_sites(self) -> bool:
        """Whether it is the connectivity of terminals that each have an answer of their own."""
        structure = self.model.structure
        return isinstance(structure, Connectivity) and bool(structure.network.sources)


@dataclass(frozen=True, kw_only=True, eq=False)
class DecisionDiagram(Result):
    """A system's reduced ordered multi-valued decision diagram. Its text is Graphviz DOT.

    Attributes:
        size: The number of its nodes, with one for each outcome that can occur.
        order: The components, from the root down.

    >>> import polystate as ps
    >>> ps.example("two-of-three").diagram().size
    6
    """

    view = "diagram"

    size: int
    order: tuple[str, ...]
    model: Model = field(repr=False)
    diagram: Diagram = field(repr=False)
    values: Mapping[int, Number] = field(repr=False)
    """The system's value at each outcome that can occur."""

    @cached_property
    def words(self) -> Vocabulary:
        return vocabulary(self.model)


def decision_diagram(compiled: Compiled, budget: Budget) -> DecisionDiagram:
    """The diagram over all components."""
    model, diagram = compiled.model, compiled.diagram(budget)
    values, outcomes = compiled.computation(budget).values, diagram.reachable_outcomes(budget)
    return DecisionDiagram(
        size=diagram.size - diagram.outcomes + len(outcomes),
        order=tuple(model.components[index].name for index in diagram.variables),
        model=model,
        diagram=diagram,
        values={outcome: values[outcome] for outcome in outcomes},
    )
