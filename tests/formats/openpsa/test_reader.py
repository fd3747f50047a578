import itertools
import pickle
import re
import warnings
from fractions import Fraction
from functools import reduce
from importlib.resources import files

import oracle
import pytest
from fault_trees import TIME, define, events, read, single, tag, top_probability, tree
from hypothesis import given, settings
from hypothesis import strategies as st

import polystate as ps
from polystate.model.expression import postorder
from polystate.model.laws import TimeFunction

COOLING = files("polystate") / "examples" / "cooling.xml"
ABC = events(a=0.1, b=0.2, c=0.3)

MEANINGS = {
    "and": all,
    "or": any,
    "nand": lambda x: not all(x),
    "nor": lambda x: not any(x),
    "xor": lambda x: reduce(lambda p, q: p != q, x),
    "iff": lambda x: reduce(lambda p, q: p == q, x),
}


@st.composite
def formulas(draw, depth=3):
    """Open-PSA text, with its meaning as a function of the events that occur."""
    kind = draw(st.sampled_from([*MEANINGS, "not", "imply", "atleast", "cardinality", "leaf"]))
    if depth == 0 or kind == "leaf":
        name = draw(st.sampled_from(["a", "b", "c", "a", "b", "c", "on", "off", "true"]))
        text = tag("constant", value="true") if name == "true" else name
        return text, lambda occurring: name in (*occurring, "on", "true")
    size = {"not": 1, "imply": 2}.get(kind) or draw(st.integers(1, 4))
    texts, parts = zip(*(draw(formulas(depth - 1)) for _ in range(size)), strict=True)
    least = draw(st.integers(0, size))
    most = draw(st.integers(least, size + 1))
    meaning, attributes = {
        "not": (lambda x: not x[0], {}),
        "imply": (lambda x: not x[0] or x[1], {}),
        "atleast": (lambda x: sum(x) >= least, {"min": least}),
        "cardinality": (lambda x: least <= sum(x) <= most, {"min": least, "max": most}),
    }.get(kind) or (MEANINGS[kind], {})
    return tag(kind, *texts, **attributes), lambda events: meaning([p(events) for p in parts])


@pytest.mark.filterwarnings("ignore::polystate.errors.Notice")
@given(formulas())
def test_every_connective_has_the_meaning_of_the_specification(formula):
    text, meaning = formula
    on = define("house-event", "on", tag("constant", value="true"))
    model = read(tree(define("gate", "top", text), ABC, on, define("house-event", "off")))
    for state, works in oracle.truth_table(model).items():
        occurring = [c.name for c, s in zip(model.components, state, strict=True) if s == 0]
        assert works == (not meaning(occurring))


def test_the_example_has_the_probability_worked_out_by_hand():
    f = Fraction
    train = 1 - (1 - f("0.018")) * (1 - f("0.003"))
    sensors = 3 * f("0.01") ** 2 - 2 * f("0.01") ** 3
    works = (1 - f("1e-5")) * (1 - f("0.0005")) * (1 - f("0.002")) * (1 - train**2) * (1 - sensors)
    assert ps.load(COOLING).solve(exact=True).unreliability == 1 - works


def test_the_label_of_a_tree_is_the_name_of_its_model():
    assert read(single(0.1, "<label> Loss of\n coolant </label>")).name == "Loss of coolant"
    assert read(single(0.1)).name == "tree"


def test_a_tree_without_basic_events_is_certain(tmp_path):
    path = tmp_path / "sure.xml"
    path.write_text(tree(define("gate", "top", tag("constant", value="true"))), "utf-8")
    assert ps.load(path).solve().unreliability == 1


def test_a_gate_is_one_node_and_unused_events_are_no_components():
    top = define("gate", "top", tag("and", tag("or", "g", "b"), tag("not", "g")))
    model = read(tree(top, define("gate", "g", tag("or", "b", "a")), ABC))
    left, right = model.structure.expression.operands
    assert left.operands[0] is right.operands[0]
    assert [literal.component.name for literal in right.operands[0].operands] == ["b", "a"]
    assert ([c.name for c in model.components], model.top_event) == (["a", "b"], "top")


def test_depth_is_no_limit_in_gates_in_formulas_or_in_parameters():
    n = 1500
    gates = (define("gate", f"g{i}", tag("not", f"g{i + 1}")) for i in range(n))
    nested = define("gate", f"g{n}", "<not>" * n + '<event name="a"/>' + "</not>" * n)
    chain = (
        define("parameter", f"p{i}", tag("abs", tag("parameter", name=f"p{i + 1}")))
        for i in range(n)
    )
    event = define("basic-event", "a", tag("parameter", name="p0"))
    model = read(tree(*gates, nested, *chain, define("parameter", f"p{n}", TIME), event))
    model = pickle.loads(pickle.dumps(model))
    assert sum(1 for _ in postorder(model.structure.expression)) == 2 * n + 1
    assert model.components[0].law.at(0.25) == (0.25, 0.75)


def test_private_names_are_local_and_reached_by_their_paths():
    def train(name, p):
        return define(
            "component", name, define("gate", "fails", "pump"), events(pump=p), role="private"
        )

    top = define("gate", "top", tag("and", "left.fails", "tree.right.fails", "pump"))
    model = read(tree(top, train("left", 0.1), train("right", 0.2), events(pump=0.5)))
    assert [c.name for c in model.components] == ["tree.left.pump", "tree.right.pump", "pump"]
    assert top_probability(model) == Fraction(1, 100)


def test_a_public_name_in_a_private_component_is_seen_everywhere():
    inner = define("component", "c", define("basic-event", "a", 0.1, role="public"), role="private")
    assert top_probability(read(tree(define("gate", "top", "a"), inner))) == Fraction(1, 10)


@pytest.mark.parametrize(("top", "expected"), [("x", "0.1"), ("two", "0.2"), ("one.g", "0.1")])
def test_top_chooses_any_gate_by_its_name_its_path_or_its_tree(top, expected):
    one = define("fault-tree", "one", define("gate", "x", "g"), define("gate", "g", "a"))
    text = tag("opsa-mef", one, define("fault-tree", "two", define("gate", "y", "b"), ABC))
    assert top_probability(read(text, top)) == Fraction(expected)
    with pytest.raises(ps.ModelError, match=r"2 top gates: x, y\. Choose one with top="):
        read(text)


def test_an_input_that_counts_twice_is_noticed():
    with pytest.warns(ps.errors.Notice, match="gate top lists an input twice"):
        read(tree(define("gate", "top", tag("atleast", "a", "a", "b", min=2)), ABC))


def test_a_misspelt_attribute_is_not_passed_over_in_silence():
    with pytest.warns(ps.errors.Notice, match="attribute max of <atleast> has no meaning"):
        read(tree(define("gate", "top", tag("atleast", "a", "b", min=1, max=1)), ABC))


def top(formula):
    return tree(define("gate", "top", formula), ABC)


CYCLE = [define("gate", g, tag("or", "a", h)) for g, h in itertools.pairwise(["top", *"xyzx"])]
LOOP = [define("parameter", p, tag("parameter", name=q)) for p, q in ("pq", "qp")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (tree(*CYCLE, ABC), "gates form a cycle: x → y → z → x"),
        (single(0.1, *LOOP), "parameters form a cycle: p → q → p"),
        (top("d"), "gate top uses the event 'd', which is not defined"),
        (top(tag("gate", name="a")), "a is a basic-event, not a gate"),
        (top(tag("Or", "a")), "Did you mean 'or'"),
        (top(tag("not", "a", "b")), "<not> holds 2 elements. Give it 1"),
        (top(tag("and")), "at least 1"),
        (top(tag("atleast", "a", "b")), "has no min"),
        (top(tag("atleast", "a", "b", min=3)), "at least 3 of at most 2"),
        (top(tag("atleast", "a", "b", min="1.5")), "whole number"),
        (top("<or>a</or>"), "holds the text 'a'"),
        (single(0.1, events(a=0.2)), "a is defined twice: here, and on line 5"),
        (single(0.1, define("gate", "a", "top")), "defined twice"),
        (single(1.5), "basic event a: 1.5 is not a probability"),
        (single(tag("float", value="0,5")), "'0,5' is not a number"),
        (tree(ABC), "no gate is defined"),
        (tag("model"), "this format is not read"),
        (single(tag("float", value="5%")), "'5%' is not a number in Open-PSA"),
        (top("a")[:-20], "not well formed"),
        (single(0.1, define("event-tree", "e")), "event trees are not supported"),
        (single(0.1, define("substitution", "s")), "substitutions are not supported"),
        (single(0.1, define("alignment", "s")), "alignments are not supported"),
        (single(tag("extern-function", name="f")), "external functions are not supported"),
        (single(tag("test-initiating-event", name="f")), "event trees are not supported"),
    ],
    ids=lambda value: "" if value.startswith("<") else value,
)
def test_a_fault_is_named_with_its_file(text, words):
    with pytest.raises(ps.ModelError, match=re.escape(words)) as caught:
        read(text)
    assert caught.value.file.endswith("tree.xml")


RICH = COOLING.read_text("utf-8").replace(
    '<float value="0.02"/>',
    tag(
        "switch",
        tag("case", tag("lt", TIME, 5), tag("GLM", 0.1, tag("pow", 0.1, 3), 0.5, TIME)),
        tag("case", tag("lt", TIME, 50), tag("Weibull", tag("uniform-deviate", 5, 9), 2, 1, TIME)),
        tag("periodic-test", 0.01, 0.02, 0.5, 24, 10, 0.01, 2, 1, 0.9, 0.01, TIME),
    ),
)
KINDS = "and not xor float bin case histogram div mod exp log ite factor members gate label"
SCRAPS = ["", "0", "-1", "1e300", "1e-999", "nan", "MGL", "alpha-factor", "grid", "no-power", "&x;"]


@settings(max_examples=settings().max_examples * 2)
@given(st.randoms(use_true_random=True))
def test_a_damaged_file_gives_a_model_or_a_model_error(chance):
    text = RICH
    for _ in range(chance.randint(1, 3)):
        pattern, scrap = chance.choice(
            [
                (r'(?<==")[^"]*', chance.choice(SCRAPS)),
                (r'(?<=value=")[^"]*', chance.choice(SCRAPS[:5])),
                (r"<[\w-]+[^<>]*/>", chance.choice(["", TIME, "<pi/>", r"\g<0>\g<0>"])),
                (r"<[\w-]+[^<>]*/>", r"<{0}>\g<0></{0}>".format(chance.choice(KINDS.split()))),
                (r"(?s)<(\w+)>(.*?)</\1>", r"<{0}>\2</{0}>".format(chance.choice(KINDS.split()))),
                (r"(?s).", chance.choice(["", "<", "\0", "é", '"'])),
            ]
        )
        if matches := list(re.finditer(pattern, text)):
            found = chance.choice(matches)
            text = text[: found.start()] + found.expand(scrap) + text[found.end() :]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", ps.errors.Notice)
        try:
            laws = [component.law for component in read(text).components]
            pairs = [
                law.at(t)
                for law in laws
                if isinstance(law, TimeFunction)
                for t in (0, 9, 99, 1e300)
            ]
        except ps.ModelError as error:
            assert error.file  # noqa: PT017
        else:
            assert all(min(pair) >= 0 and sum(pair) == pytest.approx(1) for pair in pairs)
