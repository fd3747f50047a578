"""The report's sections, each on its own share of the time, put into the template."""

import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from importlib.resources import files as package_files
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from polystate.engine.budget import Limits
from polystate.errors import (
    LimitError,
    LimitKind,
    ModelError,
    Notice,
    PolystateError,
    notify,
    noting,
    option,
    shown,
    spelled,
    suggestion,
)
from polystate.model.numbers import NumberLike, is_list
from polystate.render.html import elements
from polystate.render.report import decisions, formulas, results, structure
from polystate.render.report.inputs import inputs
from polystate.render.report.parts import with_code
from polystate.render.report.study import Asked, LeftOutError, Study, begin
from polystate.render.report.summary import summary
from polystate.render.text.description import kind
from polystate.render.text.flags import flag
from polystate.version import __version__


class _Section(NamedTuple):
    """How to make a section. One that does not apply yields nothing.

    Those for analysts are folded. The others each repeat the work of the answer.
    """

    title: str
    parts: Callable[[Study], Iterable[Markup]]
    for_analysts: bool = False


_SECTIONS = {
    "network": _Section("Network", results.network),
    "nodes": _Section("Markets and sites", decisions.nodes),
    "importance": _Section("What to improve", results.ranking),
    "design": _Section("The best design", decisions.design),
    "cases": _Section("Cases", decisions.cases),
    "distribution": _Section("Distribution", results.distribution),
    "demand": _Section("Other demands", results.demand),
    "time": _Section("Over time", results.curve),
    "vectors": _Section("{vectors}", structure.vectors, for_analysts=True),
    "formula": _Section("Formula", formulas.formula, for_analysts=True),
    "steps": _Section("Steps and bounds", formulas.steps, for_analysts=True),
    "map": _Section("Karnaugh map", structure.karnaugh, for_analysts=True),
    "diagram": _Section("Decision diagram", structure.diagram, for_analysts=True),
}
SECTIONS = ("summary", *_SECTIONS, "inputs")
_TOO_MUCH: dict[LimitKind, str] = {
    "time": f"It is too slow for the time allowed. A generous {option('limits.time')} allows more.",
    "memory": "It is too large for the memory limit.",
    "size": "It is too large to show.",
}


def page(
    system: Asked,
    time: NumberLike | None,
    times: Iterable[NumberLike] | None,
    sections: Iterable[str] | None,
    limits: Limits | None,
) -> str:
    """The HTML, with a notice for each section that is left out."""
    chosen = _chosen(sections)
    with noting() as notices:
        study = begin(system, time, times, limits)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Notice)
        if "summary" in chosen:
            study.find_for_summary(len(chosen))
        made, left_out = _made(study, [key for key in chosen if key in _SECTIONS])
    for title, reason in left_out:
        notify(f"left out: {title}. {reason}")
    files = study.description.files
    notes = dict.fromkeys(notice.worded(flag) for notice in (*study.description.notices, *notices))
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    folder = package_files(__package__)
    text = environment.from_string((folder / "page.html").read_text("utf-8")).render(
        style=Markup((folder / "page.css").read_text("utf-8")),
        title=elements.text(
            study.model.name or (os.path.basename(files[0]) if files else "System")
        ),
        kind=kind(study.description),
        summary=elements.text(summary(study) if "summary" in chosen else ()),
        notices=[elements.text(_without_folders(note, files)) for note in notes],
        sections=made,
        folded=[key for key in _SECTIONS if _SECTIONS[key].for_analysts and sections is None],
        left_out=[(title, with_code(spelled(reason, flag))) for title, reason in left_out],
        inputs=elements.text(inputs(study) if "inputs" in chosen else ()),
        version=__version__,
    )
    return text + "\n"


def _chosen(sections: object) -> list[str]:
    """In the page's own order."""
    if sections is None:
        return list(SECTIONS)
    named = list(sections) if isinstance(sections, Iterable) and is_list(sections) else [sections]
    for name in named or [""]:
        if name not in SECTIONS:
            problem = f"there is no section {shown(name)}. {suggestion(str(name), SECTIONS)}"
            raise ModelError(problem, option("sections"))
    return [key for key in SECTIONS if key in named]


def _made(
    study: Study, keys: Sequence[str]
) -> tuple[list[tuple[str, str, Markup]], list[tuple[str, str]]]:
    """The key, title and body of each section; and the title of each left out, with the reason."""
    made, left_out = [], []
    for done, key in enumerate(keys):
        section = _SECTIONS[key]
        title = section.title.format(vectors=study.words.vectors.capitalize())
        if section.for_analysts and study.model.demand_varies:
            continue
        study.allow(len(keys) - done, repeats_answer=not section.for_analysts)
        try:
            if body := elements.text(section.parts(study)):
                made.append((key, title, body))
        except LeftOutError as error:
            left_out.append((title, error.args[0]))
        except LimitError as error:
            left_out.append((title, _TOO_MUCH[error.kind]))
        except MemoryError:
            left_out.append((title, _TOO_MUCH["memory"]))
        except ModelError as error:
            left_out.append((title, error.at(error.place or "The model").template))
        except PolystateError as error:
            left_out.append((title, f"The search: {error.template}"))
    return made, left_out


def _without_folders(notice: str, files: Sequence[str]) -> str:
    for folder in {os.path.dirname(file) for file in files} - {"", "."}:
        notice = notice.replace(os.path.join(folder, ""), "")
    return notice
