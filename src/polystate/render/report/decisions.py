"""What a decision rests on: each market or site, the cases, what to improve and what to buy."""

from collections.abc import Iterator
from dataclasses import replace

from markupsafe import Markup

from polystate.analysis.answer import Answer
from polystate.analysis.design.optimum import Optimum
from polystate.analysis.importance import Importance
from polystate.errors import listed
from polystate.render.html import elements
from polystate.render.plots import loads
from polystate.render.report import phrases
from polystate.render.report.parts import chart, note, paragraph
from polystate.render.report.phrases import quantity, sentence, strong
from polystate.render.report.study import Study
from polystate.render.text import breakdown
from polystate.render.text import design as design_view
from polystate.render.text.importance import ranked
from polystate.render.text.terminal import Cell, Table, figure

_MOST_TIED = 3
_MOST_NODES = 250


def nodes(study: Study) -> Iterator[Markup]:
    if not study.has_nodes:
        return
    answer = study.service()
    words = "The worst first."
    if answer.fill_rate is not None:
        words += (
            f" A sink's {answer.measure} is that with the others asking nothing. For the demand "
            "filled, the sinks are served in their written order."
        )
    yield paragraph(words)
    if answer.expected_shortfall:
        yield chart(
            study,
            "The shortfall by sink",
            lambda ax: loads.draw_shortfall(ax, answer),
            lambda width: loads.shortfall_size(answer, width),
        )
    yield node_rows(answer, _MOST_NODES)


def node_rows(answer: Answer, most: int) -> Markup:
    """A table of the worst few."""
    found = sorted((answer.nodes or {}).items(), key=lambda pair: -float(pair[1].distribution[0]))
    is_yearly, is_filled = phrases.is_share_of_time(answer), answer.fill_rate is not None
    headers = [
        "sink" if is_filled else "site",
        answer.measure,
        "down in a year" if is_yearly else f"un{answer.measure}",
    ]
    rows: list[list[Cell]] = []
    for name, node in found[:most]:
        up, down = float(node.distribution[1]), float(node.distribution[0])
        lost = phrases.in_a_year(down) if is_yearly else elements.probability(down, up, 3)
        rows.append([name, elements.percent(up, down), lost])
        if is_filled:
            rate = node.fill_rate
            rows[-1].append(
                None if rate is None else elements.percent(float(rate), float(1 - rate))
            )
    table = elements.table(Table(headers + ["demand filled"] * is_filled, rows), "sites")
    return table + note(f"The worst {most} of {len(found):,}.") if len(found) > most else table


def cases(study: Study) -> Iterator[Markup]:
    if not study.model.cases:
        return
    answer = study.system.solve(by_case=True, time=study.time, limits=study.remaining())
    assert answer.cases is not None
    yield chart(study, "The risk over the cases", lambda ax: loads.draw_cases(ax, answer))
    table = breakdown.case_table(answer.cases, brief=True)
    yield elements.table(replace(table, digits=4))
    if len(table.rows) < len(answer.cases):
        yield note(f"The worst {len(table.rows)} of {len(answer.cases):,} cases.")


def design(study: Study) -> Iterator[Markup]:
    if not study.has_choices:
        return
    best = study.best_design()
    yield paragraph(" ".join(design_view.caption(best)))
    yield elements.table(design_view.table(best))


def advice(study: Study) -> Markup | None:
    """What is most worth improving, and what that would bring."""
    if (importance := study.known("importance", Importance)) is None:
        return None
    (name, best), *others = ranked(importance).items()
    if best.improvement <= 0:
        return None
    words = study.words
    before, _, after = words.perfecting.partition("{}")
    if best.criticality is None:
        gain = ["add ", quantity(best.improvement, "mean", words, 3), " to the mean"]
    elif best.criticality == 1:
        gain = [f"take the {words.risk(importance.measure)} to 0"]
    else:
        share = figure(100 * best.criticality, 3)
        share = "over 99.9" if share == "100" else share
        gain = [f"cut the {words.risk(importance.measure)} by {share}%"]
    first = sentence(before, strong(name), after, " would gain the most: it would ", *gain)
    tied = [other for other, part in others if part.improvement >= best.improvement * (1 - 1e-9)]
    following = [other for other, part in others[:2] if part.improvement > 0]
    if len(tied) > _MOST_TIED:
        rest = f" So would any of {len(tied):,} others."
    elif tied:
        rest = f" So would {' or '.join(filter(None, [', '.join(tied[:-1]), tied[-1]]))}."
    else:
        rest = f" After that: {' and '.join(following)}." if following else ""
    return elements.text([first, rest])


def best_design(study: Study) -> Markup | None:
    """What to buy, what it costs and what it brings."""
    if (best := study.known("design", Optimum)) is None:
        return None
    taken = [f"{name}: {listed(options, 4)}" for name, options in best.choices.items() if options]
    proved = "the best design" if best.optimal else "the best design found so far"
    if not taken:
        return sentence(f"{proved} within the budget is the system as it stands")
    bought = "; ".join(taken) if len(taken) <= 4 else f"changes in {len(taken)} places"
    if best.reliability is None or best.unreliability is None:
        result = ["a mean of ", strong(quantity(best.mean, "mean", study.words, 5))]
    else:
        result = [
            f"{'an' if best.measure[0] == 'a' else 'a'} {best.measure} of ",
            strong(elements.percent(best.reliability, best.unreliability)),
        ]
    cost = elements.number(float(best.resources["cost"]), 12)
    return sentence(
        f"{proved} within the budget costs ", strong(cost), " and gives ", *result, f" ({bought})"
    )
