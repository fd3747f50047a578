"""The top of the report: the answer in a sentence, its figures, and what to improve first."""

from math import fsum

from markupsafe import Markup

from polystate.analysis.answer import Answer
from polystate.analysis.demands import demand_of
from polystate.errors import listed
from polystate.model.numbers import Number, number_text
from polystate.render.html import elements
from polystate.render.report.study import Study
from polystate.render.text.answer import is_two_valued
from polystate.render.text.answer import table as answer_table
from polystate.render.text.description import given_values
from polystate.render.text.importance import ranked
from polystate.render.text.terminal import figure

_MOST_TIED = 3


def sentence(study: Study) -> Markup:
    """The answer, with the time, the demand and whatever is given."""
    answer, model = study.answer, study.model
    setting = []
    if given := given_values(study.description):
        setting.append(f"given {listed(given, 4)}")
    if answer.steady_state:
        setting.append("in steady state")
    elif answer.time is not None:
        setting.append(f"at time {figure(answer.time)}")
    if not is_two_valued(answer):
        claim = _mean(answer)
    elif answer.top_event:
        claim = _top_event(answer, answer.top_event)
    else:
        claim = _reliability(answer, demand_of(model))
    if study.time_is_mttf and study.mttf is not None:
        life = [f"the {study.words.mttf} is ", _strong(elements.number(study.mttf)), "; "]
        words = [*life, ", ".join(setting), ", ", *claim, "."]
    else:
        words = [*(f"{part}, " for part in setting), *claim, "."]
    return elements.text([words[0][0].upper(), words[0][1:], *words[1:]])


def figures(study: Study) -> list[tuple[str, Markup]]:
    """The main figures by name, to all their digits."""
    answer = study.answer
    if not is_two_valued(answer):
        name, values = study.words.value, sorted(answer.distribution)
        ends = [elements.number(values[0]), " to ", elements.number(values[-1])]
        mean = elements.number(float(answer.mean or 0), 12)
        return [(f"mean {name}", mean), (f"range of the {name}", elements.text(ends))]
    rows = answer_table(answer).rows
    one, other = (float(row[1] or 0) for row in rows[:2])
    found = [
        (str(rows[0][0]), elements.probability(one, other, 15)),
        (str(rows[1][0]), elements.probability(other, one, 15)),
    ]
    found += [(str(name), elements.number(float(x))) for name, x in rows[2:] if x is not None]
    if study.mttf is not None:
        found.append((study.words.mttf, elements.number(study.mttf, 9)))
    return found


def advice(study: Study) -> Markup | None:
    """The component that is most worth improving, and what that would bring."""
    if (importance := study.known_importance()) is None:
        return None
    (name, best), *others = ranked(importance).items()
    if best.improvement <= 0:
        return None
    tied = [other for other, part in others if part.improvement >= best.improvement * (1 - 1e-9)]
    before, _, after = study.words.perfecting.partition("{}")
    action = [before.capitalize(), _strong(name), after]
    risk = f"the {study.words.risk(study.answer.measure)}"
    if best.criticality is None:
        gain = [f"add {figure(best.improvement, 3)} to the mean {study.words.value}"]
    elif best.criticality == 1:
        gain = [f"take {risk} to 0"]
    else:
        share = figure(100 * best.criticality, 3)
        gain = [f"cut {risk} by {'over 99.9' if share == '100' else share}%"]
    if not tied:
        rest = ""
    elif len(tied) <= _MOST_TIED:
        rest = f" So would {' or '.join(filter(None, [', '.join(tied[:-1]), tied[-1]]))}."
    else:
        rest = f" So would any of {len(tied):,} others."
    return elements.text([*action, " would gain the most: it would ", *gain, ".", rest])


def _reliability(answer: Answer, demand: Number | None) -> list[str]:
    up, down = float(answer.distribution[1]), float(answer.distribution[0])
    at = "" if demand is None else f" for a demand of {number_text(demand)}"
    fails = "is down" if answer.measure == "availability" else "fails"
    return [
        f"the {answer.measure}{at} is ",
        _strong(elements.probability(up, down)),
        f": the system {fails} with probability ",
        elements.probability(down, up, 3),
        _odds(down),
    ]


def _top_event(answer: Answer, name: str) -> list[str]:
    up, down = float(answer.distribution[1]), float(answer.distribution[0])
    chance = _strong(elements.probability(down, up))
    return [f"the top event, {name}, occurs with probability ", chance, _odds(down)]


def _mean(answer: Answer) -> list[str]:
    *lower, best = sorted(answer.distribution)
    rest = fsum(answer.distribution[value] for value in lower)
    return [
        f"the mean {answer.words.value} is ",
        _strong(elements.number(float(answer.mean or 0))),
        ", and the system is at its best, ",
        elements.number(best),
        ", with probability ",
        elements.probability(float(answer.distribution[best]), rest, 3),
    ]


def _odds(chance: float) -> str:
    if not 1e-11 < chance < 0.1:
        return ""
    return elements.text([", about 1\u00a0in\u00a0", elements.number(1 / chance, 2)])


def _strong(content: str) -> Markup:
    return elements.tag("strong", content)
