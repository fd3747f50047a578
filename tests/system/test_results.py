"""Every result is exported, and has the forms of the command line."""

import inspect
import pickle

import commands
import pytest

import polystate as ps
from polystate import logic, plot

pytestmark = pytest.mark.filterwarnings("ignore::polystate.Notice")

QUESTIONS = {
    "solve bridge --exact": lambda s: s.solve(exact=True),
    "solve bridge --demand 3 --method bounds": lambda s: s.solve(demand=3, method="bounds"),
    "solve two-of-three --mttf": lambda s: s.solve(mttf=True),
    "solve two-of-three --time 0:10:3": lambda s: s.curve([0, 5, 10]),
    "importance cooling --time 100": lambda s: s.importance(time=100),
    "vectors cooling --cuts": lambda s: s.minimal_cuts(),
    "vectors two-markets --plans": lambda s: s.shipping_plans(),
    "derive delivery-vectors --method disjoint --steps": lambda s: s.derive("disjoint", steps=True),
    "derive three-pipes": lambda s: s.derive(),
    "check three-pipes": lambda s: s.check(),
    "map three-pipes": lambda s: s.karnaugh_map(),
}


@pytest.mark.parametrize("line", QUESTIONS)
def test_a_result_is_exported_and_says_what_the_command_says(line):
    command, name, *options = line.split()
    result = QUESTIONS[line](ps.example(name))
    assert getattr(ps, type(result).__name__) is type(result)
    assert result.to_dict() == commands.on_example(command, name, *options, "--json").json
    assert result.to_text() + "\n" == commands.on_example(command, name, *options).out
    assert result._repr_html_().startswith("<div")
    if command not in ("derive", "check"):
        lines = commands.on_example(command, name, *options, "--csv").out.splitlines()
        frame = result.to_frame()
        assert (list(frame.columns), len(frame)) == (lines[0].split(","), len(lines) - 1)


def test_a_result_that_is_no_table_says_so():
    with pytest.raises(ps.PolystateError, match="is no table"):
        ps.example("bridge").diagram().to_frame()


def test_a_curve_is_still_a_tuple_and_pickles_whole():
    curve = ps.example("two-of-three").curve([0, 5], mttf=True)
    again = pickle.loads(pickle.dumps(curve))
    assert (again, again.mttf) == (tuple(curve), curve.mttf)


def public_things():
    for module in (ps, plot, logic):
        yield from ((name, getattr(module, name)) for name in module.__all__)
    for owner in (ps.System, ps.Result):
        yield from ((name, getattr(owner, name)) for name in dir(owner) if name[0] != "_")


def test_every_public_docstring_has_an_example_and_names_what_it_takes_and_returns():
    lacking = []
    for name, thing in public_things():
        text, wanted = inspect.getdoc(thing) or "", [">>>"]
        if inspect.isroutine(thing):
            signature = inspect.signature(thing)
            wanted += [f"{p}:" for p in signature.parameters if p not in ("self", "options")]
            wanted += ["Returns:"] * (signature.return_annotation not in (None, "None"))
        lacking += [(name, part) for part in wanted if part not in text]
    assert lacking == []
