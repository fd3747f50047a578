import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import FrozenInstanceError
from fractions import Fraction

import numpy as np
import pytest

import polystate as ps
from polystate.system.loading import example_paths

A, B = ps.Component("a", [0.1, 0.2, 0.7]), ps.Component("b", 0.95)
PAPERS = ["delivery-expression", "delivery-vectors", "delivery-network", "delivery-shellable-order"]


@pytest.mark.parametrize("name", PAPERS)
def test_the_papers_network_has_the_papers_reliability(name):
    system = ps.example(name)
    assert system.solve(exact=True).reliability == Fraction("0.98190222243129918450104")
    assert system.solve().reliability == pytest.approx(0.981902222431299, abs=5e-16)
    assert system.minimal_paths().count == 8


@pytest.mark.filterwarnings("ignore::polystate.Notice")
@pytest.mark.parametrize("name", example_paths())
def test_a_system_pickles_before_and_after_it_is_solved(name):
    system = ps.example(name)
    before = pickle.loads(pickle.dumps(system))
    answer = system.solve(time=100)
    assert before.solve(time=100) == answer == pickle.loads(pickle.dumps(system)).solve(time=100)


def test_threads_may_share_a_system():
    system = ps.example("bridge")
    wanted = [ps.example("bridge").solve(demand=demand % 4) for demand in range(16)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda demand: system.solve(demand=demand % 4), range(16))) == wanted


def test_an_answer_is_frozen():
    with pytest.raises(FrozenInstanceError):
        ps.System(B).solve().reliability = 1


def test_a_many_valued_system_has_a_distribution_and_a_mean():
    answer = ps.System(ps.minimum(A + B, 2 * A)).solve(exact=True)
    chances = {0: "0.1", 1: "0.01", 2: "0.225", 3: "0.665"}
    assert answer.distribution == {value: Fraction(p) for value, p in chances.items()}
    assert (answer.mean, answer.reliability) == (Fraction("2.455"), None)


def test_a_tiny_unreliability_keeps_its_digits():
    spares = [ps.Component(f"x{i}", 0.999999999) for i in range(4)]
    answer = ps.System(ps.atleast(1, spares)).solve()
    assert answer.unreliability == pytest.approx(1e-36, rel=1e-14, abs=0)


@pytest.mark.parametrize(
    "rows", [[[2, 0], [1, 1]], np.array([[2.0, 0], [1, 1]]), ((2, "0"), (1, 1))]
)
def test_vectors_may_be_any_array_like(rows):
    assert ps.System.from_vectors([A, B], paths=rows).solve().reliability == pytest.approx(0.89)


class Frame:
    """What pandas and Polars have in common."""

    def __init__(self, columns, rows):
        self.columns, self.rows = list(columns), rows

    def __iter__(self):
        return iter(self.columns)

    def __array__(self, dtype=None, copy=None):
        return np.array(self.rows)


@pytest.mark.parametrize("frame", [Frame("ba", [[0, 2], [1, 1]]), Frame([0, 1], [[2, 0], [1, 1]])])
def test_a_data_frames_columns_go_by_their_names_if_they_have_any(frame):
    assert ps.System.from_vectors([A, B], paths=frame).solve().reliability == pytest.approx(0.89)


def test_numpy_scalars_are_numbers():
    limits = ps.Limits(time=np.int64(30), memory=np.float32(1e9))
    assert ps.System(A + B).solve(demand=np.array(3.0), limits=limits).reliability == 0.7 * 0.95


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda: (A >= 1) and B, r"Use &, \| and ~"),
        (lambda: 0 < A < 2, "chained"),
        (lambda: A >= 1 & B, "parentheses"),
        (lambda: A & B, "a has 3 values"),
        (lambda: A == 7, "a has no value 7"),
        (lambda: (A >= 1) + B, "condition stands where a number belongs"),
        (lambda: ps.atleast(5, B, B), "from 0 to 3"),
        (lambda: ps.System("a & b"), "no expression"),
        (lambda: ps.System(B & ps.Component("b", 0.5)), "two components are called 'b'"),
        (lambda: ps.System(A + B, components=[A]), "b is not among"),
        (lambda: ps.System.from_vectors([A, B]), "either paths or cuts"),
        (lambda: ps.System.from_vectors([A, B], paths=[[1, 1], [3, 0]]), "row 2: a has no value"),
        (lambda: ps.System.from_vectors([A, B], paths=[[1]]), "1 values for 2 components"),
        (lambda: ps.System.from_table([A, B], [0, 1]), "2 values for 6 states"),
        (lambda: ps.System.k_out_of_n(4, [A, B]), "from 0 to 3"),
        (lambda: ps.System.k_out_of_n([1, 1, 1], [A, B]), "3 levels"),
        (lambda: ps.System.k_out_of_n(1, [A, B], rule="every"), "every-level"),
        (lambda: ps.System(A + B).minimal_paths(), "demand"),
        (lambda: ps.System(B).given(c=0), "'c'"),
        (lambda: ps.System(B).given("b"), "no mapping"),
        (lambda: ps.System(B).with_probabilities(None), "no mapping"),
        (lambda: ps.System(B).with_probabilities({"b": {"availabilty": 1}}), "availability"),
        (lambda: ps.System(B, components=B), "list of components"),
        (lambda: ps.System.from_vectors([A, B], paths=Frame("ac", [[1, 1]])), "columns are a, c"),
        (lambda: ps.System(B).solve(method="fast"), "fast"),
        (lambda: ps.System(B).solve(limits=3), "Limits"),
    ],
)
def test_a_mistake_is_a_model_error_that_names_it(mistake, words):
    with pytest.raises(ps.ModelError, match=words):
        mistake()


def test_new_probabilities_for_a_group_undo_what_was_given_of_a_member():
    system = ps.example("two-of-three").given(pump_1=0).with_probabilities({"pump": 0.9})
    assert system.derive().exact == system.solve(exact=True).reliability == Fraction("0.972")
