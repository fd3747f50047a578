"""The report's sections, each on its own allowance of time, put into the template."""

import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from importlib.resources import files as package_files
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from polystate.errors import LimitError, ModelError, Notice
from polystate.render.html import elements
from polystate.render.report import formulas, results, structure, summary
from polystate.render.report.inputs import inputs
from polystate.render.report.parts import with_code
from polystate.render.report.study import LeftOutError, Study
from polystate.render.text.description import kind


class _Plan(NamedTuple):
    """How to make a section. One that does not apply yields nothing."""

    key: str
    title: str
    parts: Callable[[Study], Iterable[Markup]]
    repeats_answer: bool = False


def page(
    study: Study, *, files: Sequence[str], notices: Sequence[str], version: str
) -> tuple[str, list[tuple[str, str]]]:
    """The HTML; and the title of each section that is left out, with the reason."""
    sections, left_out = [], []
    plans = _plans(study)
    for done, plan in enumerate(plans):
        study.allow(len(plans) - done, repeats_answer=plan.repeats_answer)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", Notice)
                if body := elements.text(plan.parts(study)):
                    sections.append((plan.key, plan.title, body))
        except LeftOutError as error:
            left_out.append((plan.title, str(error)))
        except ModelError as error:
            left_out.append((plan.title, f"{error.place or 'The model'}: {error.problem}"))
        except (LimitError, MemoryError) as error:
            left_out.append((plan.title, _limit_reason(error)))
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    folder = package_files(__package__)
    text = environment.from_string((folder / "page.html").read_text("utf-8")).render(
        style=Markup((folder / "page.css").read_text("utf-8")),
        title=elements.text(study.model.name or os.path.basename(files[0])),
        kind=kind(study.model),
        sentence=summary.sentence(study),
        advice=summary.advice(study),
        figures=[(elements.text(name), value) for name, value in summary.figures(study)],
        notices=[elements.text(_without_folders(notice, files)) for notice in notices],
        sections=sections,
        left_out=[(title, with_code(reason)) for title, reason in left_out],
        inputs=elements.text(inputs(study, files, version)),
        version=version,
    )
    return text + "\n", left_out


def _plans(study: Study) -> list[_Plan]:
    model = study.model
    against = f"{study.answer.measure.capitalize()} against demand"
    vectors = "Minimal vectors" if model.top_event is None else "Minimal cut sets"
    plans = [
        _Plan("network", "Network", results.network, repeats_answer=True),
        _Plan("distribution", "Distribution", results.distribution),
        _Plan("demand", against, results.demand, repeats_answer=True),
        _Plan("importance", "Importance", results.ranking, repeats_answer=True),
        _Plan("time", "Over time", results.curve, repeats_answer=True),
        _Plan("formula", "Formula", formulas.formula),
        _Plan("steps", "Steps and bounds", formulas.steps),
        _Plan("vectors", vectors, structure.vectors),
        _Plan("map", "Karnaugh map", structure.karnaugh),
        _Plan("diagram", "Decision diagram", structure.diagram),
    ]
    if model.top_event is not None:
        # Cut sets are what the reader of a fault tree looks for first.
        plans.sort(key=lambda plan: not plan.repeats_answer and plan.key != "vectors")
    return plans


def _without_folders(notice: str, files: Sequence[str]) -> str:
    for folder in {os.path.dirname(file) for file in files} - {"", "."}:
        notice = notice.replace(os.path.join(folder, ""), "")
    return notice


def _limit_reason(error: Exception) -> str:
    if "time limit" in str(error):
        return "It is too slow for the time allowed. A generous --time-limit allows more."
    if isinstance(error, MemoryError) or "memory" in str(error):
        return "It is too large for the memory limit."
    return "It is too large to show."
