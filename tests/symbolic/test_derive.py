import math
import pickle
from fractions import Fraction
from random import Random

import oracle
import pytest
import strategies
from hypothesis import given, settings
from hypothesis import strategies as st

import polystate as ps
from polystate.logic import Sy
from polystate.model import expression as ex
from polystate.model.construction import expression_model
from polystate.notation.parser import parse_condition
from polystate.symbolic.derive import METHODS
from polystate.symbolic.steps import Term
from polystate.symbolic.support import exhaustive

pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")

DELIVERY = Fraction("0.98190222243129918450104")
fewer = settings(max_examples=max(settings().max_examples // 3, 1))


def listed(result):
    return list(result.values()) if isinstance(result, dict) else [result]


def expected_states(model, derivation):
    level = 1 if derivation.level is None else derivation.level
    table = oracle.truth_table(model).items()
    return {state for state, value in table if (float(value) == level) != derivation.failure}


def probability(model, states):
    rows = [component.law.probabilities for component in model.components]
    return sum(math.prod(row[i] for row, i in zip(rows, s, strict=True)) for s in states)


def values(model, state):
    return {c.name: float(c.values[i]) for c, i in zip(model.components, state, strict=True)}


def within(term, point):
    return all(point[name] in allowed for name, allowed in term.literals.items())


def assert_right(model, derivation):
    """The text, the terms and the number, each against brute force."""
    wanted = expected_states(model, derivation)
    parsed = parse_condition(str(derivation.formula), model)
    for state in oracle.states(model):
        by_name = dict(zip(model.indices, state, strict=True))
        assert oracle.evaluate(parsed, by_name) == (state in wanted)
        point = values(model, state)
        met = [term.coefficient for term in derivation.terms if within(term, point)]
        assert sum(met) == (state in wanted)
        assert not derivation.probability_ready or met in ([], [1])
    assert derivation.exact == probability(model, wanted)
    assert derivation.probability == float(derivation.exact)
    assert derivation.rounded == pytest.approx(derivation.probability, abs=1e-9)


def derived(model, method, **options):
    """All events' derivations, or none where inclusion-exclusion would take too long."""
    try:
        return listed(ps.System._of(model).derive(method, max_terms=3000, **options))
    except ps.LimitError:
        assert method in ("inclusion-exclusion", "shellable", "factored", "rsdp")
        return []


@st.composite
def sums_of_products(draw):
    """Written terms with any sets of states: more tangled than most random expressions."""
    random = Random(draw(st.integers(0, 2**32)))
    rows = ([random.randint(1, 9) for _ in range(random.randint(2, 3))] for _ in range(5))
    parts = [ps.Component(f"X{i}", row, normalize=True) for i, row in enumerate(rows)]

    def term():
        chosen = random.choices(parts, k=random.randint(2, 3))
        sets = (random.sample(c.values, random.randrange(1, len(c.values))) for c in chosen)
        return ex.And(tuple(c.isin(*values) for c, values in zip(chosen, sets, strict=True)))

    return expression_model(ex.Or(tuple(term() for _ in range(random.randint(3, 8)))), parts)


any_models = sums_of_products() | strategies.models()


@pytest.mark.parametrize("method", METHODS)
@fewer
@given(any_models, st.booleans(), st.booleans())
def test_every_method_gives_the_structure_function_and_its_fraction(method, model, failure, steps):
    for derivation in derived(model, method, failure=failure, steps=steps)[:4]:
        assert_right(model, derivation)
        level = 1 if derivation.level is None else derivation.level
        distribution = ps.System._of(model).solve(exact=True).distribution
        engines = sum(p for value, p in distribution.items() if (float(value) == level) != failure)
        assert derivation.exact == engines


@fewer
@given(any_models, st.sampled_from(sorted(METHODS)))
def test_a_formula_is_called_probability_ready_just_where_the_check_finds_it_so(model, method):
    for derivation in derived(model, method)[:4]:
        level = 1 if derivation.level is None else derivation.level
        check = ps.System._of(model).check({level: derivation.formula})
        assert (check.equivalent, check.probability_ready) == (True, derivation.probability_ready)
        assert derivation.probability_ready or method not in ("auto", "disjoint", "shannon")


@fewer
@given(any_models)
def test_the_bounded_search_is_right_and_no_longer_than_disjoint(model):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(exhaustive, "MOST_BOXES", 0)
        found = derived(model, "auto")
    for derivation, other in list(zip(found, derived(model, "disjoint"), strict=True))[:4]:
        assert_right(model, derivation)
        assert derivation.term_count <= other.term_count or other.term_count > 64


def disjoint_by_the_book(terms, domains):
    """Equation (12), one step after another, on dictionaries of sets."""
    terms, history = [(i + 1, term) for i, term in enumerate(terms)], []
    while len(history) < len(terms):
        pivot, later = terms[len(history)][1], []
        for origin, term in terms[len(history) + 1 :]:
            if any(not pivot[name] & term[name] for name in domains):
                later.append((origin, term))
                continue
            for name in domains:
                if term[name] - pivot[name]:
                    later.append((origin, term | {name: term[name] - pivot[name]}))
                    term = term | {name: term[name] & pivot[name]}
        terms = terms[: len(history) + 1] + later
        history.append(terms)
    return history


@fewer
@given(sums_of_products())
def test_disjoint_takes_the_same_steps_as_the_rule_applied_by_the_book(model):
    system = ps.System._of(model)
    domains = {c.name: set(map(float, c.values)) for c in model.components}

    def sets(term):
        return domains | {name: set(allowed) for name, allowed in term.literals.items()}

    worked = system.derive("disjoint", steps=True)
    form = worked.start.form
    start = [sets(Term(form.space, cube)) for cube in form.cubes]
    history = disjoint_by_the_book(start, domains)
    assert [[(t.origin, sets(t)) for t in step.terms] for step in worked.steps] == history
    assert str(system.derive("disjoint").formula) == str(worked.formula)
    for step in worked.steps:
        assert step.lower <= worked.probability <= step.upper


@fewer
@given(sums_of_products())
def test_shellable_adds_the_literals_of_the_rule_applied_by_the_book(model):
    (worked,) = derived(model, "shellable")
    domains = {c.name: set(map(float, c.values)) for c in model.components}

    def sets(formula):
        terms = (Term(formula.form.space, cube) for cube in formula.form.cubes)
        return [domains | {name: set(x) for name, x in t.literals.items()} for t in terms]

    start, shelled = sets(worked.start), []
    for place, term in enumerate(start):
        for earlier in start[:place] * place:
            lacking = [name for name in domains if term[name] - earlier[name]]
            if len(lacking) < 2 and all(term[name] & earlier[name] for name in domains):
                name = (lacking or list(domains))[0]
                term = term | {name: term[name] - earlier[name]}
        shelled += [term] * all(term.values())
    assert sets(worked.formula) == shelled


@fewer
@given(
    strategies.with_demand(strategies.k_out_of_n_models() | strategies.network_models()),
    st.booleans(),
)
def test_where_nothing_is_written_the_terms_are_the_sorted_minimal_vectors(model, failure):
    table = oracle.truth_table(model)
    vectors = oracle.maximal_failures(table) if failure else oracle.minimal_paths(table)
    for derivation in derived(model, "rsdp", failure=failure):
        form = derivation.start.form
        sets = [
            [form.space.states(cube, i) for i in range(len(model.arities))] for cube in form.cubes
        ]
        ends = [tuple((s if failure else s & -s).bit_length() - 1 for s in row) for row in sets]
        assert ends == vectors


@fewer
@given(sums_of_products(), st.sampled_from(["inclusion-exclusion", "shellable", "factored"]))
def test_bonferroni_bounds_lie_on_alternate_sides(model, method):
    (derivation,) = derived(model, method)
    for step in derivation.steps:
        assert (step.partial - derivation.probability) * (-1) ** step.order <= 0
    assert sum(step.count for step in derivation.steps) == derivation.generated


def test_disjoint_gives_the_16_terms_and_the_bounds_of_table_3():
    derivation = ps.example("delivery-expression").derive("disjoint", steps=True)
    assert [term.origin for term in derivation.terms] == [1, 2, 3, 4, 5, 6, 6, *[7] * 6, 8, 8, 8]
    assert str(derivation.terms[1]) == "X2{3} X3{<3} X7{3}"
    assert (derivation.steps[0].lower, derivation.steps[0].upper) == (0.80002, 1)
    assert derivation.steps[9].upper == pytest.approx(0.9877158119657848, rel=1e-14)
    assert derivation.exact == DELIVERY


def test_inclusion_exclusion_generates_255_products_and_loses_digits():
    derivation = ps.example("delivery-expression").derive("inclusion-exclusion")
    assert (derivation.generated, derivation.term_count) == (255, 32)
    assert [step.count for step in derivation.steps] == [math.comb(8, k) for k in range(1, 9)]
    assert derivation.order_sums[1] == pytest.approx(16.183321233651064, rel=1e-14)
    assert 1 < derivation.digits_lost < 4


def test_shellable_generates_18_products_on_the_delivery_network():
    derivation = ps.example("delivery-shellable-order").derive("shellable")
    assert [step.count for step in derivation.steps] == [8, 9, 1]
    assert derivation.exact == DELIVERY


def test_factored_has_3_composite_paths_for_the_8_minimal_ones():
    derivation = ps.example("delivery-expression").derive("factored")
    assert (derivation.steps[0].count, derivation.generated) == (3, 7)
    assert str(derivation.formula).startswith("(X3{3} | X2{3}) (X5{3} X8{3} | X7{3}) | ")


def test_factored_needs_no_intersections_where_parts_are_independent():
    a, b, c, d, e = (ps.Component(name, 0.9) for name in "abcde")
    derivation = ps.System(a & c | a & d | b & c | b & d | e).derive("factored")
    assert str(derivation.formula) == "(a{1} | b{1}) (c{1} | d{1}) | e{1}"
    assert derivation.generated == 1
    assert derivation.exact == 1 - (1 - Fraction(99, 100) ** 2) / 10


def test_rsdp_shows_its_recursion():
    derivation = ps.example("delivery-expression").derive("rsdp", steps=True)
    steps = {step.place: step for step in derivation.steps}
    assert max(map(len, steps)) > 2
    assert len(steps) == derivation.generated < 255
    for place, step in [*steps.items(), ((), None)]:
        under = [s for p, s in steps.items() if p[:-1] == place]
        total = sum(s.probability - s.overlap for s in under)
        assert total == pytest.approx(step.overlap if step else float(DELIVERY))
        assert len(under) == (step.overlapping if step else 8)


def test_shannon_shares_sub_expressions():
    half = ps.System.k_out_of_n(20, [ps.Component(f"x{i}", 0.5) for i in range(39)])
    derivation = half.derive("shannon", steps=True)
    assert (derivation.term_count, derivation.terms) == (math.comb(39, 20), None)
    assert len(derivation.steps) == 20 * 20
    assert len(str(derivation.formula)) < 20_000
    assert derivation.exact == derivation.steps[0].probability == Fraction(1, 2)
    assert str(half.derive().formula) == str(derivation.formula)


def test_auto_beats_the_papers():
    derivation = ps.example("delivery-expression").derive()
    assert (derivation.search, derivation.exact) == ("exhaustive", DELIVERY)
    assert derivation.term_count <= 14
    counts = [d.term_count for d in ps.example("pipelines").derive().values()]
    assert all(count <= most for count, most in zip(counts, [4, 4, 17, 4], strict=True))


@given(
    strategies.k_out_of_n_models(),
    st.booleans(),
    st.sampled_from([None, None, -1, 0, 1, 1.5, 2, 9]),
)
def test_the_route_through_the_levels_conditions_leads_to_the_event(model, failure, demand):
    model = model if demand is None or model.two_valued else model.with_demand(demand)

    def holds(function, point):
        if isinstance(function, Sy):
            return sum(holds(x, point) for x in function.arguments) in function.counts
        if isinstance(function, int | Fraction):
            return sum(point.values()) >= function
        terms = function.terms
        return any(all(point[x.variable.name] in x.values for x in t.literals) for t in terms)

    for derivation in derived(model, "shannon", steps=True, failure=failure):
        route, wanted = derivation.route, expected_states(model, derivation)
        for state in list(oracle.states(model))[::5]:
            point = {c.name: c.values[i] for c, i in zip(model.components, state, strict=True)}
            met = [None, *(holds(condition, point) for condition in route.conditions)]
            product = all(met[m] for m in route.holding) and not any(met[m] for m in route.failing)
            assert (product != route.complemented) == (state in wanted)
            assert not route.factors or all(holds(f, point) for f in route.factors) == product


@pytest.mark.parametrize("method", METHODS)
def test_given_components_drop_out_and_constant_systems_work(method):
    system = ps.example("delivery-expression")
    assert str(system.given(X3=3, X7=3).derive(method).formula) == "true"
    assert system.given(X7=0, X8=0).derive(method, steps=True).terms == ()
    partly = system.given(X7=3, X8=0)
    assert partly.derive(method).exact == partly.solve(exact=True).reliability
    assert "X7" not in str(partly.derive(method).formula)


@pytest.mark.parametrize("method", METHODS)
def test_a_long_series_does_not_exhaust_the_stack(method):
    series = ps.System.k_out_of_n(1500, [ps.Component(f"x{i}", 0.5) for i in range(1500)])
    derivation = series.derive(method)
    assert (derivation.term_count, derivation.exact) == (1, Fraction(1, 2**1500))
    assert str(derivation.formula).count("{1}") == 1500


def test_a_derivation_pickles():
    levels = ps.example("pipelines").derive("disjoint", steps=True)
    derivation, copy = levels[2], pickle.loads(pickle.dumps(levels))[2]
    assert (str(copy.formula), copy.exact) == (str(derivation.formula), derivation.exact)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "disjont"}, "Did you mean 'disjoint'"),
        ({"level": 7}, "level: the system has no value 7. Use one of: 0, 1, 2, 3"),
        ({"level": "top"}, "not a number"),
        ({"max_terms": 0}, "whole number, 1 or more"),
    ],
)
def test_a_bad_option_names_its_cure(options, words):
    with pytest.raises(ps.ModelError, match=words):
        ps.example("pipelines").derive(**options)


def test_levels_that_round_to_one_float_are_derived_only_one_at_a_time():
    system = ps.System.from_table([ps.Component("a", [0.2, 0.3, 0.5])], [0, "1/3", 1 / 3])
    with pytest.raises(ps.ModelError, match="round to the same float"):
        system.derive()
    assert system.derive(level="1/3").probability == 0.3
    assert system.derive(level=1 / 3).probability == 0.5
