"""What `check` found, as text and as JSON."""

from collections.abc import Iterator
from dataclasses import asdict

from polystate.notation.names import quoted
from polystate.render.text.terminal import Table, figure, table_text
from polystate.symbolic.check import Check, FormulaCheck
from polystate.symbolic.readiness import Obstacle, State


def check_json(check: Check) -> dict[str, object]:
    fields: dict[str, object] = {
        "monotone": check.monotone,
        "fall": check.fall and asdict(check.fall),
        "causal": check.causal,
        "at_worst": check.at_worst,
        "at_best": check.at_best,
        "irrelevant": check.irrelevant,
        "weights": check.weights,
    }
    if check.formulas:
        fields |= _verdicts(check) | {"formulas": list(map(_formula_json, check.formulas))}
    if check.orthonormal is not None:
        fields |= {
            "weights_add_up": check.weights_add_up,
            "orthonormal": check.orthonormal,
            "overlap": check.overlap and asdict(check.overlap),
            "gap": check.gap,
        }
    return fields


def check_text(check: Check, *, two_valued: bool) -> str:
    states = sum(check.weights.values())
    weights = Table(("value", "weight"), [*check.weights.items(), ("all", states)])
    parts = [_verdict_table(_system_rows(check)), table_text(weights)]
    for formula in check.formulas:
        title = f"level {figure(formula.level)}"
        if two_valued:
            title = "success" if formula.level else "failure"
        parts.append(f"Formula for {title}\n" + _verdict_table(_formula_rows(formula)))
    if check.orthonormal is not None:
        parts.append("All formulas\n" + _verdict_table(_joint_rows(check, states)))
    return "\n\n".join(parts)


def _verdicts(check: Check | FormulaCheck) -> dict[str, object]:
    return {
        "equivalent": check.equivalent,
        "probability_ready": check.probability_ready,
        "counterexample": check.counterexample,
    }


def _formula_json(formula: FormulaCheck) -> dict[str, object]:
    found = formula.obstacle
    obstacle = found and {**vars(found), "parts": [repr(part) for part in found.parts]}
    fields = {"level": formula.level, "weight": formula.weight, **_verdicts(formula)}
    return fields | {"system_value": formula.system_value, "obstacle": obstacle}


def _verdict_table(rows: Iterator[tuple[str, str]]) -> str:
    return table_text(Table((), list(rows)))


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
