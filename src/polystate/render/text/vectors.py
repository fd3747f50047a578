"""Minimal vectors as tables. Those of a fault tree or of connectivity are sets of names."""

from typing import TYPE_CHECKING

from polystate.analysis.cut_sets import MOST_RANKED
from polystate.analysis.vectors import MinimalVectors
from polystate.errors import LimitError, option
from polystate.notation.names import quoted
from polystate.render.text.terminal import Table, counted, table_text

if TYPE_CHECKING:
    from markupsafe import Markup

MOST_CELLS = 20_000_000


def noun(vectors: MinimalVectors) -> str:
    """What one of the vectors is called."""
    return vectors.words.cut if vectors.cuts else vectors.words.path


def text(vectors: MinimalVectors, *, count: bool = False) -> str:
    title = counted(vectors.count, noun(vectors))
    if vectors.total not in (None, vectors.count):
        title = f"{vectors.count:,} of {counted(vectors.total or 0, noun(vectors))}"
    return title if count or not vectors else f"{title}\n{table_text(table(vectors))}"


def fields(vectors: MinimalVectors, *, count: bool = False) -> dict[str, object]:
    """The JSON of `vectors`."""
    found: dict[str, object] = {"components": vectors.components, "count": vectors.count}
    if vectors.total is not None:
        found["total"] = vectors.total
    if count:
        return found
    if not vectors.words.as_sets:
        return found | {"vectors": vector_rows(vectors)}
    found["cut_sets" if vectors.cuts else "path_sets"] = event_sets(vectors)
    if vectors.total is not None:
        found["probabilities"] = vectors.probabilities
    found["vectors"] = vector_rows(vectors) if fits(vectors, len(vectors.components)) else None
    return found


def html(vectors: MinimalVectors) -> "Markup":
    from polystate.render.html.vectors import some_vectors

    return some_vectors(vectors, noun(vectors))


def vector_rows(vectors: MinimalVectors) -> list[tuple[int | float, ...]]:
    """All vectors, ranked or else sorted."""
    _check_size(vectors, len(vectors.components))
    return list(vectors) if vectors.ranking else sorted(vectors)


def event_sets(vectors: MinimalVectors) -> list[list[str]]:
    """The events of each set, ranked or else the smallest first."""
    _check_size(vectors, 10)
    sets = [sorted(events) for events in vectors.sparse()]
    return sets if vectors.ranking else sorted(sets, key=lambda events: (len(events), events))


def table(vectors: MinimalVectors, *, count: bool = False) -> Table:
    """A row for each vector."""
    if count:
        return Table(["count"], [[vectors.count]])
    if not vectors.words.as_sets:
        return Table(vectors.components, vector_rows(vectors))
    texts = {name: _event_text(name) for name in vectors.components}
    rows = [(len(events), " ".join(texts[e] for e in events)) for events in event_sets(vectors)]
    if vectors.probabilities is None:
        return Table(("order", f"{vectors.words.part}s"), rows)
    ranked = [(chance, *row) for chance, row in zip(vectors.probabilities, rows, strict=True)]
    return Table(("probability", "order", f"{vectors.words.part}s"), ranked, digits=6)


def fits(vectors: MinimalVectors, width: int) -> bool:
    """Whether all vectors can be held at once, at this many cells to each."""
    return vectors.count * max(width, 10) <= MOST_CELLS


def _event_text(name: str) -> str:
    """Spaces part the events of a set. A common cause has its own brackets."""
    return quoted(name) if " " in name and name[0] + name[-1] != "[]" else name


def _check_size(vectors: MinimalVectors, width: int) -> None:
    if vectors.total is not None and vectors.ranking is None and vectors.count > MOST_RANKED:
        raise LimitError(
            f"{counted(vectors.count, 'cut set')} are too many to rank",
            cure=f"Ask for fewer, with {option('most_likely')} or {option('cutoff')}, or for "
            f"their {option('count', True)} alone.",
        )
    if not fits(vectors, width):
        fewer = f"for the {option('most_likely')} ones, or " * (
            vectors.cuts and vectors.words.as_sets
        )
        raise LimitError(
            f"{counted(vectors.count, 'vector')} are too many to list",
            cure=f"Ask {fewer}for their {option('count', True)} alone, or go through them "
            "one at a time in Python.",
        )
