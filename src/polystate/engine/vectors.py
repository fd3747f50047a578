"""Path or cut vectors into a diagram."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from polystate import _kernel
from polystate.engine.budget import Budget
from polystate.engine.computation import Computation
from polystate.engine.diagram import Diagram
from polystate.model.model import Model
from polystate.model.structures import States, Vectors

_FIRST_STEPS = 200_000
_FIRST_STEPS_TO_A_CELL = 4
_FEW_COLUMNS = 32
_SPARSE = 0.1
_MOST_COLUMNS_TO_ORDER = 500


def compile_vectors(model: Model, vectors: Vectors, budget: Budget) -> Computation:
    """Cut vectors are the path vectors of failure, with each component's states reversed."""
    if vectors.cuts:
        mirrored = np.array(model.arities, np.uint16) - 1 - vectors.rows
        failure = paths_diagram(mirrored, model.arities, budget)
        diagram = failure.relabelled([1, 0], 2, budget, reverse=True)
    else:
        diagram = paths_diagram(vectors.rows, model.arities, budget)
    return Computation(model.arities, (diagram,), (0, 1))


def paths_diagram(rows: States, arities: Sequence[int], budget: Budget) -> Diagram:
    """The function that holds at or above some row of states. Variable i is column i."""
    rows = np.ascontiguousarray(rows, np.uint16)
    best = _likeliest_order(rows, arities, budget)
    steps = _FIRST_STEPS + _FIRST_STEPS_TO_A_CELL * rows.size
    # A bad order can cost a thousand times a good one, so each has a size limit that grows.
    while True:
        for order, allowed in _attempts(rows, best, steps):
            with suppress(_kernel.OutOfSteps):
                core = _kernel.diagram_of_paths(rows, arities, order, allowed, budget)
                return Diagram(order, core)
        steps *= 8


def _attempts(
    rows: States, best: tuple[int, ...], steps: int
) -> Iterator[tuple[tuple[int, ...], int]]:
    """The likeliest order, and then its rivals with fewer steps, since they seldom win."""
    yield best, steps
    if (written := tuple(range(len(best)))) != best:
        yield written, steps // 8
    if (banded := _banded(rows)) not in (best, written):
        yield banded, steps // 8


def _likeliest_order(rows: States, arities: Sequence[int], budget: Budget) -> tuple[int, ...]:
    if len(rows) < 2:
        return tuple(range(len(arities)))
    is_sparse = len(arities) > _FEW_COLUMNS and np.count_nonzero(rows) < _SPARSE * rows.size
    if is_sparse or len(arities) > _MOST_COLUMNS_TO_ORDER:
        return _banded(rows)
    return tuple(_kernel.column_order(rows, arities, budget))


def _banded(rows: States) -> tuple[int, ...]:
    """Columns that share a row stand close, by the reverse Cuthill-McKee order. For sparse rows."""
    from scipy.sparse import block_array, csr_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    uses = csr_array(rows > 0)
    graph = block_array([[None, uses.T], [uses, None]], format="csr")
    order = reverse_cuthill_mckee(graph, symmetric_mode=True)
    return tuple(order[order < rows.shape[1]].tolist())
