"""What `check` found, as text and as JSON."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

from polystate.notation.names import quoted
from polystate.render.text.terminal import Table, figure, table_text
from polystate.symbolic.check import Check, FormulaCheck
from polystate.symbolic.event import Event
from polystate.symbolic.support.readiness import Obstacle, State

if TYPE_CHECKING:
    from markupsafe import Markup


def fields(check: Check) -> dict[str, object]:
    found: dict[str, object] = {
        "monotone": check.monotone,
        "fall": check.fall and asdict(check.fall),
        "causal": check.causal,
        "at_worst": check.at_worst,
        "at_best": check.at_best,
        "irrelevant": check.irrelevant,
        "weights": check.weights,
    }
    if check.formulas:
        found |= _verdicts(check) | {"formulas": list(map(_formula_json, check.formulas))}
    if check.orthonormal is not None:
        found |= {
            "weights_add_up": check.weights_add_up,
            "orthonormal": check.orthonormal,
            "overlap": check.overlap and asdict(check.overlap),
            "gap": check.gap,
        }
    return found


def table(check: Check) -> Table:
    return Table(("value", "weight"), list(check.weights.items()))


def html(check: Check) -> "Markup":
    from polystate.render.html import elements

    parts = (
        elements.tag("h4", part) if isinstance(part, str) else elements.first_rows(part)
        for section in _sections(check)
        for part in section
    )
    return elements.text(parts)


def text(check: Check) -> str:
    return "\n\n".join(
        "\n".join(part if isinstance(part, str) else table_text(part) for part in section)
        for section in _sections(check)
    )


def _sections(check: Check) -> Iterator[list[str | Table]]:
    """Each is a table, perhaps under a title."""
    states = sum(check.weights.values())
    yield [Table((), list(_system_rows(check)))]
    yield [Table(("value", "weight"), [*check.weights.items(), ("all", states)])]
    for formula in check.formulas:
        title = f"level {figure(formula.level)}"
        if check.two_valued:
            title = Event(None, failure=not formula.level).described(check.words)
        yield [f"Formula for {title}", Table((), list(_formula_rows(formula)))]
    if check.orthonormal is not None:
        yield ["All formulas", Table((), list(_joint_rows(check, states)))]


def _verdicts(check: Check | FormulaCheck) -> dict[str, object]:
    return {
        "equivalent": check.equivalent,
        "probability_ready": check.probability_ready,
        "counterexample": check.counterexample,
    }


def _formula_json(formula: FormulaCheck) -> dict[str, object]:
    found = formula.obstacle
    obstacle = found and {**vars(found), "parts": [repr(part) for part in found.parts]}
    facts = {"level": formula.level, "weight": formula.weight, **_verdicts(formula)}
    return facts | {"system_value": formula.system_value, "obstacle": obstacle}


def _system_rows(check: Check) -> Iterator[tuple[str, str]]:
    if fall := check.fall:
        change = f"from {figure(fall.before)} to {figure(fall.after)}"
        raised = f"raising {quoted(fall.component)} to {figure(fall.to)}"
        yield "monotone", f"no: {raised} takes the system {change}"
        yield "", _at(fall.state)
    else:
        yield "monotone", "yes"
    ends = (
        f"no: it is {figure(check.at_worst)} with all components at their worst, "
        f"and {figure(check.at_best)} with all at their best"
    )
    yield "causal", "yes" if check.causal else ends
    yield "irrelevant", ", ".join(map(quoted, check.irrelevant)) or "none"


def _formula_rows(formula: FormulaCheck) -> Iterator[tuple[str, str]]:
    if formula.counterexample is None or formula.system_value is None:
        yield "equivalent", "yes"
    else:
        verb = "fails" if formula.system_value == formula.level else "holds"
        yield "equivalent", f"no: it {verb} where the system is {figure(formula.system_value)}"
        yield "", _at(formula.counterexample)
    reasons = iter(["yes"]) if formula.obstacle is None else _reasons(formula.obstacle)
    yield "probability-ready", next(reasons)
    yield from (("", reason) for reason in reasons)
    yield "weight", figure(formula.weight)


def _reasons(obstacle: Obstacle) -> Iterator[str]:
    two = " and ".join(map(str, obstacle.places))
    if obstacle.kind == "function":
        yield "no: it counts or compares, which has no term-by-term reading"
    elif obstacle.kind == "shared":
        yield f"no: factors {two} of a product share {quoted(obstacle.component or '')}"
    else:
        yield f"no: terms {two} of a sum overlap"
    yield from map(repr, obstacle.parts)
    if obstacle.state:
        yield _at(obstacle.state)


def _joint_rows(check: Check, states: int) -> Iterator[tuple[str, str]]:
    weights = [formula.weight for formula in check.formulas]
    addition = f"{' + '.join(map(figure, weights))} = {figure(sum(weights))}"
    wrong = f"no: {addition}, not {figure(states)}"
    yield "weights add up", f"yes: {addition}" if check.weights_add_up else wrong
    yield "orthonormal", "yes" if check.orthonormal else "no"
    if overlap := check.overlap:
        yield "overlap", f"levels {' and '.join(map(figure, overlap.levels))} {_at(overlap.state)}"
    if check.gap is not None:
        yield "gap", f"no formula holds {_at(check.gap)}"


def _at(state: State) -> str:
    return "at " + ", ".join(f"{quoted(name)}={figure(value)}" for name, value in state.items())
