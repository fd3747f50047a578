"""The first screen: what was asked, the result, who is served worst, and what to do about it."""

from collections.abc import Iterator
from math import fsum

from markupsafe import Markup

from polystate.analysis.answer import Answer
from polystate.errors import listed
from polystate.model.numbers import plain
from polystate.model.structures import Connectivity
from polystate.render.html import elements
from polystate.render.report import phrases
from polystate.render.report.decisions import advice, best_design, node_rows
from polystate.render.report.phrases import quantity, sentence, strong
from polystate.render.report.study import Study
from polystate.render.text.description import given_values
from polystate.render.text.terminal import counted

_MOST_NODES = 6


def summary(study: Study) -> Iterator[Markup]:
    """It uses what the other sections have found, and asks nothing itself."""
    answer = study.known("service", Answer) or study.answer
    yield elements.tag("p", [_result(study), " ", _time_lost(answer)], "answer")
    tiles = (
        [elements.tag("dt", name), elements.tag("dd", x)] for name, x in _figures(study, answer)
    )
    yield elements.tag("dl", (elements.tag("div", tile) for tile in tiles), "figures")
    if answer.nodes:
        yield node_rows(answer, _MOST_NODES)
    for words in filter(None, (advice(study), best_design(study))):
        yield elements.tag("p", words, "advice")


def _result(study: Study) -> Markup:
    """The answer, with the time, the demand and whatever is given."""
    answer, words, setting = study.answer, study.words, []
    if given := given_values(study.description):
        setting.append(f"given {listed(given, 4)}, ")
    if cases := study.model.cases:
        setting.append(f"over {counted(len(cases), 'case')}, ")
    if answer.steady_state:
        setting.append("in the long run, ")
    elif answer.time is not None:
        setting += ["at time ", quantity(answer.time, "time", words, 15), ", "]
    if study.time_is_mttf and study.mttf is not None:
        setting[:0] = [f"the {words.mttf} is ", strong(quantity(study.mttf, "mttf", words)), "; "]
    return sentence(*setting, *(_mean(answer) if answer.reliability is None else _chance(study)))


def _chance(study: Study) -> list[str]:
    answer = study.answer
    up, down = float(answer.distribution[1]), float(answer.distribution[0])
    if answer.top_event:
        chance = strong(elements.probability(down, up, 3))
        return [f"the top event, {answer.top_event}, occurs with probability ", chance, _odds(down)]
    share = strong(elements.percent(up, down))
    if phrases.is_share_of_time(answer):
        return [*_success(study), " ", share, " of the time"]
    failing = ["; it fails with probability ", elements.probability(down, up, 3), _odds(down)]
    return [*_success(study), " with probability ", share, *(failing if 0 < down < 0.1 else ())]


def _success(study: Study) -> list[str]:
    """What was asked of the system."""
    model = study.model
    if isinstance(model.structure, Connectivity):
        network = model.structure.network
        ends = (
            listed(network.sinks)
            if len(network.sinks) <= 3
            else f"all {len(network.sinks):,} sites"
        )
        if network.sources:
            return [f"the network reaches {ends} from {listed(network.sources, 3)}"]
        return [f"the network keeps {ends} connected"]
    if model.network and len(model.network.sinks) > 1:
        return ["the network meets the demand of every sink"]
    if study.model.demand_varies:
        return ["the system meets the demand"]
    if model.lone_demand is None:
        return [study.words.works]
    return [
        "the system meets a demand of ",
        quantity(plain(model.lone_demand), "demand", study.words, 15),
    ]


def _mean(answer: Answer) -> list[str]:
    words, mean = answer.words, float(answer.mean or 0)
    claim = [f"the mean {words.value} is ", strong(quantity(mean, "mean", words, 5))]
    is_in_percent = words.unit == "%" and max(answer.distribution) == 100
    if not is_in_percent and (lost := _share_lost(answer)) is not None:
        most = quantity(max(answer.distribution), "mean", words, 15)
        claim += [", which is ", strong(elements.percent(1 - lost, lost)), " of the full ", most]
    return claim


def _share_lost(answer: Answer) -> float | None:
    """What the mean lacks of the best value, as a share of it, where the values are amounts."""
    least, best = min(answer.distribution), max(answer.distribution)
    if not 0 <= least < best or answer.words.value == "level":
        return None
    return fsum((best - value) * p for value, p in answer.distribution.items()) / best


def _time_lost(answer: Answer) -> str:
    lost = _share_lost(answer) if answer.unreliability is None else float(answer.unreliability)
    if not lost or not phrases.is_share_of_time(answer):
        return ""
    yearly = strong(phrases.in_a_year(lost))
    if answer.unreliability is None:
        return sentence("what is lost equals ", yearly, " of full output a year")
    if answer.loss_of_load is None or answer.duration is None:
        return sentence("it is down for ", yearly, " a year")
    loss = strong(quantity(float(answer.loss_of_load), "loss_of_load", answer.words, 3))
    whole = quantity(float(answer.duration), "duration", answer.words, 15)
    rate = [] if phrases.lasts_a_year(answer) else [": at that rate, ", yearly, " a year"]
    return sentence("the expected loss of load is ", loss, " in ", whole, *rate)


def _figures(study: Study, answer: Answer) -> Iterator[tuple[str, Markup]]:
    words = study.words
    if answer.reliability is None:
        *lower, best = sorted(answer.distribution)
        rest = fsum(answer.distribution[value] for value in lower)
        yield f"mean {words.value}", quantity(float(answer.mean or 0), "mean", words, 6)
        yield (
            "chance of being at its best",
            elements.percent(float(answer.distribution[best]), rest),
        )
        return
    up, down = float(answer.distribution[1]), float(answer.distribution[0])
    sides = elements.percent(up, down), elements.probability(down, up, 3)
    yield from words.ordered(list(zip(words.sides(answer.measure), sides, strict=True)))
    if answer.fill_rate is not None:
        yield (
            "demand filled",
            elements.percent(float(answer.fill_rate), float(1 - answer.fill_rate)),
        )
    for key, name in (
        ("loss_of_load", "loss of load (LOLE)"),
        ("unserved", "unserved (EUE)"),
        ("mean_up_time", "mean up time"),
        ("mean_down_time", "mean down time"),
    ):
        if (found := getattr(answer, key) or getattr(study.answer, key)) is not None:
            yield name, quantity(float(found), key, words)
    if study.mttf is not None:
        yield words.mttf, quantity(study.mttf, "mttf", words)


def _odds(chance: float) -> str:
    if not 1e-11 < chance < 0.1:
        return ""
    return elements.text([", about 1\u00a0in\u00a0", elements.number(1 / chance, 2)])
