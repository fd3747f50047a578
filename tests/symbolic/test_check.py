from collections import Counter

import oracle
import pytest
import strategies
from hypothesis import given, settings
from hypothesis import strategies as st

import polystate as ps
from polystate.logic import Sy, variables
from polystate.model import expression as ex
from polystate.model.construction import expression_model

pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")


def indices(model, state):
    return tuple([float(v) for v in c.values].index(state[c.name]) for c in model.components)


def states_of(model, condition):
    named = ((s, dict(zip(model.indices, s, strict=True))) for s in oracle.states(model))
    return {state for state, by_name in named if oracle.evaluate(condition, by_name)}


def is_ready(model, node):
    """By the definition."""
    if not all(is_ready(model, operand) for operand in node.operands):
        return False
    if isinstance(node, ex.Or):
        return sum(len(states_of(model, x)) for x in node.operands) == len(states_of(model, node))
    leaves = ([x for x in ex.postorder(o) if isinstance(x, ex.Literal)] for o in node.operands)
    names = [name for some in leaves for name in {x.component.name for x in some}]
    return len(set(names)) == len(names)


@st.composite
def logical(draw, parts, depth=2):
    if depth == 0 or draw(st.integers(0, 4)) == 0:
        return draw(strategies.conditions(parts, depth=0))
    kind = draw(st.sampled_from([ex.And, ex.Or, ex.Or, ex.Not]))
    size = 1 if kind is ex.Not else draw(st.integers(2, 3))
    return kind(tuple(draw(logical(parts, depth - 1)) for _ in range(size)))


@settings(max_examples=settings().max_examples // 2)
@given(strategies.models())
def test_the_systems_properties_and_witnesses_are_those_of_brute_force(model):
    check, table = ps.System._of(model).check(), oracle.truth_table(model)
    assert {v: n for v, n in check.weights.items() if n} == Counter(map(float, table.values()))
    assert check.monotone == oracle.is_monotone(table)
    low, high = min(table.values()), max(table.values())
    assert check.causal == (low < high and (table[min(table)], table[max(table)]) == (low, high))
    assert check.irrelevant == tuple(
        name
        for name, i in model.indices.items()
        if model.arities[i] > 1 and all(table[s] == table[(*s[:i], 0, *s[i + 1 :])] for s in table)
    )
    if fall := check.fall:
        after = indices(model, {**fall.state, fall.component: fall.to})
        assert float(table[indices(model, fall.state)]) == fall.before
        assert fall.before > fall.after == float(table[after])
        assert fall.to > fall.state[fall.component]


@given(st.data())
def test_a_formulas_verdicts_and_witnesses_are_those_of_brute_force(data):
    parts = data.draw(strategies.components(most=4))
    formula = data.draw(logical(parts))
    model = expression_model(data.draw(st.just(formula) | logical(parts)), parts)
    check = ps.System._of(model).check(formula)
    holding, true = states_of(model, formula), states_of(model, model.structure.expression)
    assert check.equivalent == (holding == true)
    assert check.equivalent or indices(model, check.counterexample) in holding ^ true
    assert check.formulas[0].weight == len(holding)
    assert check.probability_ready == is_ready(model, formula)
    if obstacle := check.formulas[0].obstacle:
        assert len(obstacle.parts) == 2
        for part in (part.condition() for part in obstacle.parts):
            if obstacle.kind == "overlap":
                assert indices(model, obstacle.state) in states_of(model, part)
            else:
                leaves = (x for x in ex.postorder(part) if isinstance(x, ex.Literal))
                assert obstacle.component in {leaf.component.name for leaf in leaves}


def test_a_repeated_operand_is_an_obstacle_with_both_its_places():
    a, b = ps.Component("a", 0.9), ps.Component("b", 0.9)
    both = a & b
    (found,) = ps.System(both).check(both | ~a | both).formulas
    assert (found.obstacle.kind, found.obstacle.places) == ("overlap", (1, 3))


def test_the_levels_of_the_pipelines_are_orthonormal():
    system = ps.example("pipelines")
    check = system.check({level: d.formula for level, d in system.derive().items()})
    assert [formula.weight for formula in check.formulas] == [175, 9, 63, 9]
    assert (check.weights_add_up, check.orthonormal, check.passed) == (True, True, True)


def test_weights_may_add_up_despite_an_overlap_and_a_gap():
    system = ps.example("pipelines")
    formulas = {level: str(d.formula) for level, d in system.derive().items()}
    check = system.check(formulas | {1: formulas[3]})
    assert (check.weights_add_up, check.orthonormal, check.passed) == (True, False, False)
    assert check.overlap.levels == (1, 3)
    assert system.given(check.overlap.state).solve().distribution[3] == 1
    assert system.given(check.gap).solve().distribution[1] == 1


def test_counting_is_equivalent_but_not_probability_ready():
    parts = [ps.Component(name, 0.9) for name in "abc"]
    system = ps.System.k_out_of_n(2, parts)
    check = system.check("atleast(2, a, b, c)")
    assert (check.equivalent, check.formulas[0].obstacle.kind) == (True, "function")
    assert system.check(Sy({2, 3}, variables(*parts)).prime_implicants().disjoint()).passed


def test_a_condition_may_name_a_given_component():
    a, b = ps.Component("a", [0.1, 0.2, 0.7]), ps.Component("b", 0.9)
    system = ps.System((a >= 1) & b)
    check = system.given(a=2).check((a >= 2) & b)
    assert system.given(a=2, b=1).check("a{1,2} b | a{0} ~b").equivalent
    assert not system.given(a=2).check("a{1} b").equivalent
    assert (check.passed, check.irrelevant, check.weights) == (True, (), {0: 1, 1: 1})


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("X1{3}", "Say which one"),
        ({9: "X1{3}"}, "no value 9"),
        ({1: "X9{3}"}, "formula 1"),
        ({1: "X1{3}", "1.0": "X1{2}"}, "two formulas"),
        ({1: 5}, "no formula"),
        ({1: ps.Component("X1", 0.5)}, "other values"),
    ],
)
def test_a_bad_formula_names_its_cure(formula, words):
    with pytest.raises(ps.ModelError, match=words):
        ps.example("pipelines").check(formula)


def test_values_that_round_to_one_float_share_their_weight():
    system = ps.System.from_table([ps.Component("a", [0.2, 0.3, 0.5])], [0, "1/3", 1 / 3])
    assert system.check().weights == {0: 1, 1 / 3: 2}
