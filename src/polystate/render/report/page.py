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
    notify,
    noting,
    option,
    spelled,
)
from polystate.model.numbers import NumberLike
from polystate.render.html import elements
from polystate.render.report import formulas, results, structure, summary
from polystate.render.report.inputs import inputs
from polystate.render.report.parts import with_code
from polystate.render.report.study import Asked, LeftOutError, Study, begin
from polystate.render.text.description import kind
from polystate.render.text.flags import flag

_TOO_MUCH: dict[LimitKind, str] = {
    "time": f"It is too slow for the time allowed. A generous {option('limits.time')} allows more.",
    "memory": "It is too large for the memory limit.",
    "size": "It is too large to show.",
}


class _Section(NamedTuple):
    """How to make a section. One that does not apply yields nothing."""

    key: str
    title: str
    parts: Callable[[Study], Iterable[Markup]]
    repeats_answer: bool = False


def page(
    system: Asked,
    time: NumberLike | None,
    times: Iterable[NumberLike] | None,
    limits: Limits | None,
    version: str,
) -> str:
    """The HTML, with a notice for each section that is left out."""
    with noting() as notices:
        study = begin(system, time, times, limits)
    notices[:0] = study.description.notices
    sections, left_out, files = [], [], study.description.files
    planned = _sections(study)
    for done, section in enumerate(planned):
        study.allow(len(planned) - done, repeats_answer=section.repeats_answer)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", Notice)
                if body := elements.text(section.parts(study)):
                    sections.append((section.key, section.title, body))
        except LeftOutError as error:
            left_out.append((section.title, error.args[0]))
        except ModelError as error:
            left_out.append((section.title, error.at(error.place or "The model").template))
        except LimitError as error:
            left_out.append((section.title, _TOO_MUCH[error.kind]))
        except MemoryError:
            left_out.append((section.title, _TOO_MUCH["memory"]))
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    folder = package_files(__package__)
    text = environment.from_string((folder / "page.html").read_text("utf-8")).render(
        style=Markup((folder / "page.css").read_text("utf-8")),
        title=elements.text(
            study.model.name or (os.path.basename(files[0]) if files else "System")
        ),
        kind=kind(study.description),
        sentence=summary.sentence(study),
        advice=summary.advice(study),
        figures=[(elements.text(name), value) for name, value in summary.figures(study)],
        notices=[
            elements.text(_without_folders(text, files))
            for text in dict.fromkeys(n.worded(flag) for n in notices)
        ],
        sections=sections,
        left_out=[(title, with_code(spelled(reason, flag))) for title, reason in left_out],
        inputs=elements.text(inputs(study, version)),
        version=version,
    )
    for title, reason in left_out:
        notify(f"left out: {title}. {reason}")
    return text + "\n"


def _sections(study: Study) -> list[_Section]:
    against = f"{study.answer.measure.capitalize()} against demand"
    vectors = study.words.vectors.capitalize()
    sections = [
        _Section("network", "Network", results.network, repeats_answer=True),
        _Section("distribution", "Distribution", results.distribution),
        _Section("demand", against, results.demand, repeats_answer=True),
        _Section("importance", "Importance", results.ranking, repeats_answer=True),
        _Section("time", "Over time", results.curve, repeats_answer=True),
        _Section("formula", "Formula", formulas.formula),
        _Section("steps", "Steps and bounds", formulas.steps),
        _Section("vectors", vectors, structure.vectors),
        _Section("map", "Karnaugh map", structure.karnaugh),
        _Section("diagram", "Decision diagram", structure.diagram),
    ]
    if study.words.from_failure:
        # Cut sets are what the reader of a fault tree looks for first.
        sections.sort(key=lambda section: not section.repeats_answer and section.key != "vectors")
    return sections


def _without_folders(notice: str, files: Sequence[str]) -> str:
    for folder in {os.path.dirname(file) for file in files} - {"", "."}:
        notice = notice.replace(os.path.join(folder, ""), "")
    return notice
