"""Minimal path vectors and maximal failing vectors."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from polystate.analysis.direction import is_plainly_monotone
from polystate.engine.budget import Budget
from polystate.engine.compiled import Compiled
from polystate.engine.vector_sets import VectorSet, vector_set
from polystate.errors import ModelError, listed, option
from polystate.model.model import Model
from polystate.model.numbers import number_text, plain
from polystate.model.vocabulary import Vocabulary, vocabulary
from polystate.result import Result

Ranking: TypeAlias = list[tuple[float, list[int]]]
"""The probability and the events of some cut sets, the likeliest first."""


@dataclass(frozen=True, eq=False)
class MinimalVectors(Result):
    """Vectors of the `components`' values, made one at a time, in no set order unless ranked.

    `count` is known without listing them, and may be more than `len` can return. The text, the
    table and the fields take ``count=True``, to leave the vectors out. Where only some cut sets
    were asked for, `total` is the number of all.

    >>> import polystate as ps
    >>> paths = ps.example("two-of-three").minimal_paths()
    >>> paths.count, sorted(paths)
    (3, [(0, 1, 1), (1, 0, 1), (1, 1, 0)])
    """

    view = "vectors"

    components: tuple[str, ...]
    count: int
    model: Model = field(repr=False)
    vector_set: VectorSet = field(repr=False)
    total: int | None = None
    ranking: Ranking | None = field(default=None, repr=False)

    @property
    def cuts(self) -> bool:
        """Whether they are maximal failing vectors, rather than minimal path vectors."""
        return self.vector_set.cuts

    @property
    def probabilities(self) -> tuple[float, ...] | None:
        """The probability of each cut set, in order, or None if they are not ranked.

        >>> import polystate as ps
        >>> ps.example("cooling").minimal_cuts(most_likely=1).probabilities
        (0.00...,)
        """
        return None if self.ranking is None else tuple(chance for chance, _ in self.ranking)

    @cached_property
    def words(self) -> Vocabulary:
        return vocabulary(self.model)

    def __len__(self) -> int:
        return self.count

    def __bool__(self) -> bool:
        return self.count > 0

    def __iter__(self) -> Iterator[tuple[int | float, ...]]:
        values = [[plain(value) for value in c.values] for c in self.model.components]
        for states in self.states():
            yield tuple(map(list.__getitem__, values, states))

    def states(self) -> Iterator[tuple[int, ...]]:
        """Each vector, with the place of each value among its component's values."""
        resting = [arity - 1 if self.cuts else 0 for arity in self.model.arities]
        for departures in self._departures():
            states = resting.copy()
            for index, state in departures.items():
                states[index] = state
            yield tuple(states)

    def sparse(self) -> Iterator[dict[str, int | float]]:
        """Each vector by name, without the components at their worst (for cuts: at their best).

        For a fault tree's cuts, the names are those of a minimal cut set.
        """
        components = self.model.components
        for departures in self._departures():
            yield {
                components[index].name: plain(components[index].values[state])
                for index, state in sorted(departures.items())
            }

    def _departures(self) -> Iterator[dict[int, int]]:
        if self.ranking is None:
            return self.vector_set.departures()
        return (dict.fromkeys(events, 0) for _, events in self.ranking)


def minimal_vectors(compiled: Compiled, budget: Budget, *, cuts: bool = False) -> MinimalVectors:
    """The minimal path vectors or, with `cuts`, the maximal failing vectors."""
    vectors = monotone_vector_set(compiled, budget, cuts=cuts)
    names = tuple(component.name for component in compiled.model.components)
    return MinimalVectors(names, vectors.count(budget), compiled.model, vectors)


def monotone_vector_set(compiled: Compiled, budget: Budget, *, cuts: bool) -> VectorSet:
    """The engine's set of vectors. Raises `ModelError` unless two-valued and monotone."""
    model = compiled.model
    if not model.two_valued:
        raise ModelError(
            "the system has many values, so its vectors depend on the demand. Give one, "
            f"with {option('demand')}."
        )
    diagram = compiled.diagram(budget)
    if not is_plainly_monotone(model, model.indices) and (step := diagram.falling_step(budget)):
        states, index = step
        falling, state = model.components[index], states[index]
        if vocabulary(model).from_failure:
            raise _not_coherent(model, states, index)
        others = (
            f"{component.name} = {number_text(component.values[states[i]])}"
            for i, component in enumerate(model.components)
            if i != index
        )
        setting = f"with {listed(others, 200)}, " if len(states) > 1 else ""
        raise ModelError(
            f"the system is not monotone, so it has no minimal vectors: {setting}it succeeds at "
            f"{falling.name} = {number_text(falling.values[state])} but fails at "
            f"{falling.name} = {number_text(falling.values[state + 1])}. "
            "Correct the model, or use derive for a formula."
        )
    return vector_set(diagram, budget, cuts=cuts)


def _not_coherent(model: Model, states: Mapping[int, int], index: int) -> ModelError:
    names = [component.name for component in model.components]
    occurring = [name for i, name in enumerate(names) if i != index and states[i] == 0]
    setting = f"only {listed(occurring, 200)}" if occurring else "no basic event"
    return ModelError(
        "the fault tree is not monotone (not coherent), so it has no minimal cut sets: with "
        f"{setting} the top event occurs, but with {names[index]} as well it does not. "
        f"Use {option('derive()')} with {option('failure', True)} for a formula."
    )
