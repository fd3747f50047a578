"""Minimal vectors as tables. A fault tree's are sets of events."""

from polystate.analysis.vectors import MinimalVectors
from polystate.errors import LimitError, option
from polystate.model.model import Model
from polystate.notation.names import quoted
from polystate.render.text.terminal import Table, counted

MOST_CELLS = 20_000_000


def vectors_title(vectors: MinimalVectors, model: Model, *, cuts: bool) -> str:
    """Such as "8 minimal path vectors"."""
    return counted(vectors.count, vector_noun(model, cuts=cuts))


def vector_noun(model: Model, *, cuts: bool) -> str:
    """What one of the vectors is called."""
    if model.top_event is not None:
        return "minimal cut set" if cuts else "minimal path set"
    return "maximal failing vector" if cuts else "minimal path vector"


def vector_rows(vectors: MinimalVectors) -> list[tuple[int | float, ...]]:
    """All vectors, sorted."""
    _check_size(vectors, len(vectors.components))
    return sorted(vectors)


def event_sets(vectors: MinimalVectors) -> list[list[str]]:
    """The events of each set, the smallest sets first."""
    _check_size(vectors, 10)
    return sorted((sorted(events) for events in vectors.sparse()), key=lambda s: (len(s), s))


def vectors_table(vectors: MinimalVectors, model: Model) -> Table:
    """A row for each vector."""
    if model.top_event is None:
        return Table(vectors.components, vector_rows(vectors))
    texts = {name: _event_text(name) for name in vectors.components}
    rows = [(len(events), " ".join(texts[e] for e in events)) for events in event_sets(vectors)]
    return Table(("order", "events"), rows)


def fits(vectors: MinimalVectors, width: int) -> bool:
    """Whether all vectors can be held at once, at this many cells to each."""
    return vectors.count * max(width, 10) <= MOST_CELLS


def _event_text(name: str) -> str:
    """Spaces part the events of a set. A common cause has its own brackets."""
    return quoted(name) if " " in name and name[0] + name[-1] != "[]" else name


def _check_size(vectors: MinimalVectors, width: int) -> None:
    if not fits(vectors, width):
        raise LimitError(
            f"{counted(vectors.count, 'vector')} are too many to list",
            cure=f"Ask for their {option('count', True)} alone, or go through them "
            "one at a time in Python.",
        )
