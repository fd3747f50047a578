"""The sections on structure: minimal vectors or cut sets, the Karnaugh map and the diagram."""

from collections.abc import Iterator
from math import prod

from markupsafe import Markup

from polystate.analysis.importance import Importance
from polystate.errors import LimitError, ModelError
from polystate.model.numbers import plain
from polystate.render.html import elements
from polystate.render.html.karnaugh import map_html
from polystate.render.html.vectors import vectors_html
from polystate.render.plots.diagram import DiagramPicture
from polystate.render.report.parts import note, paragraph, picture
from polystate.render.report.study import LeftOutError, Study
from polystate.render.text.terminal import figure
from polystate.render.text.vectors import noun as vector_noun

_MOST_VECTORS = 50
_SETS_LISTED = 30
_MOST_ROWS = 48
_LETTERS_ACROSS_A_PAGE = 100
_MOST_COLUMNS_ENTERED = 4
_MOST_ROWS_ENTERED = 9
_MOST_COMPONENTS_ENTERED = 12
_MOST_LETTERS_ENTERED = 1200


def vectors(study: Study) -> Iterator[Markup]:
    model, system = study.model, study.system
    if not model.two_valued:
        return
    study.diagram()
    try:
        cuts = system.minimal_cuts(limits=study.remaining())
    except ModelError:
        raise LeftOutError("The system is not monotone, so it has none.") from None
    if study.words.as_sets:
        yield from _cut_sets(study)
        return
    paths = system.minimal_paths(limits=study.remaining())
    for found, claim, flag in (
        (paths, "works if the components are at or above", ""),
        (cuts, "fails if the components are at or below", " --cuts"),
    ):
        noun = vector_noun(found)
        yield elements.tag("h3", elements.count(found.count, noun))
        if found.count > _MOST_VECTORS:
            yield note(f"Too many to show. Try polystate vectors{flag}.")
        elif found:
            yield paragraph(f"The system {claim} all the values of some row.")
            yield vectors_html(found, _MOST_VECTORS)


def karnaugh(study: Study) -> Iterator[Markup]:
    system, model = study.system, study.model
    arities = {
        c.name: len(c.values)
        for c in model.components
        if len(c.values) > 1 and c.name not in study.description.given
    }
    if not arities:
        return
    too_large = LeftOutError(f"With {len(arities):,} components, it is too large to show.")
    if len(arities) > _MOST_COMPONENTS_ENTERED:
        raise too_large
    rows, columns = _sides(arities, _MOST_ROWS, _most_columns(study))
    if len(rows) + len(columns) < len(arities):
        if not model.two_valued or study.words.from_failure:
            raise too_large
        if importance := study.known("importance", Importance):
            arities = {name: arities[name] for name in importance.components if name in arities}
        rows, columns = _sides(arities, _MOST_ROWS_ENTERED, _MOST_COLUMNS_ENTERED)
    study.diagram()
    map_ = system.karnaugh_map(rows=rows, columns=columns, limits=study.remaining())
    letters = sum(len(repr(cell)) for row in map_.cells for cell in row)
    if (map_.entered and letters > _MOST_LETTERS_ENTERED) or not (rows or columns):
        raise too_large
    good = study.words.works
    if map_.entered:
        words = f"Each cell says what the other components must be so that {good}"
        words += ": 1 is always, and 0 is never."
    elif model.two_valued:
        words = f"A cell for each state of the components: 1 where {good}."
    else:
        words = "The system's value in each state of the components."
    yield paragraph(f"{words} {study.words.value_key}".rstrip())
    yield map_html(map_)


def diagram(study: Study) -> Iterator[Markup]:
    found = study.diagram()
    try:
        drawing = DiagramPicture(found)
    except LimitError:
        raise LeftOutError(f"With {found.size:,} nodes, it is too crowded to draw.") from None
    words = f"Start at the top. {study.words.diagram_key}"
    if not drawing.labelled and not study.words.from_failure:
        words += " The line for 0 is dashed."
    if drawing.hidden:
        words += f" Where there is no such line, the outcome is {drawing.hidden}."
    yield paragraph(words)
    yield picture(study, "The decision diagram", drawing.alone)


def _cut_sets(study: Study) -> Iterator[Markup]:
    study.require_independence()
    cuts = study.system.minimal_cuts(
        most_likely=_SETS_LISTED, time=study.time, limits=study.remaining()
    )
    total = cuts.total or cuts.count
    count = elements.count(total, "minimal cut set")
    more = f"; these are the {_SETS_LISTED} most probable" * (total > _SETS_LISTED)
    rule = f"{study.words.fails.capitalize()} with all {study.words.part}s of any one set."
    yield paragraph(rule, " There are ", count, more, ".")
    if cuts:
        yield vectors_html(cuts, _SETS_LISTED)


def _most_columns(study: Study) -> int:
    """How many of a plain map fit on paper, beside the names."""
    components = study.model.components
    values = {*study.answer.distribution, *(plain(v) for c in components for v in c.values)}
    names = min(max(len(component.name) for component in components), 30)
    cell = max(3, *(len(figure(value)) + 1 for value in values))
    return (_LETTERS_ACROSS_A_PAGE - max(names, 4 * cell)) // cell


def _sides(arities: dict[str, int], height: int, width: int) -> tuple[list[str], list[str]]:
    """As many components as fit, in their order: first along the top, then down the side."""
    width = min(width, max(4, int(1.5 * prod(arities.values()) ** 0.5)))
    rows: list[str] = []
    columns: list[str] = []
    for name in arities:
        for side, most in ((columns, width), (rows, height)):
            if prod(arities[other] for other in (*side, name)) <= most:
                side.append(name)
                break
    return rows, columns
