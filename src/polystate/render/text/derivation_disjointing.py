"""The steps of `disjoint`, laid out as equations (18) to (40) of the paper on it."""

from collections.abc import Iterator, Sequence

from polystate.logic.space import Cube, Space
from polystate.notation.layout import Tokens
from polystate.notation.typesetting import Notation
from polystate.render.text.derivation_blocks import Block, Math
from polystate.render.text.terminal import Cell, Table, counted
from polystate.symbolic.steps import DisjointStep, Term

MOST_STEPS_IN_FULL = 100
"""Listing all terms at each step takes the square of their number."""


def disjointing_blocks(steps: Sequence[DisjointStep], notation: Notation) -> Iterator[Block]:
    """Each step's working and its result; then the final terms, and the bounds."""
    in_full = len(steps) <= MOST_STEPS_IN_FULL
    for step in steps if in_full else ():
        later = counted(step.replaced, "later term") if step.replaced else "no later term"
        yield f"Step {step.number}: term {step.number} overlaps {later}"
        if step.replaced:
            working, result = _tables(step, notation)
            yield from (working, f"Step {step.number}, simplified", result)
    unlisted = f" (past {MOST_STEPS_IN_FULL} steps, those on the way are not listed)"
    yield "Final terms" if in_full else "Final terms" + unlisted
    final = [(s.number, s.term.origin, term_cell(s.term, notation)) for s in steps]
    yield Table(("place", "origin", "term"), final)
    yield "Bounds after each step"
    yield Table(("step", "lower", "upper"), [(s.number, s.lower, s.upper) for s in steps])


def term_cell(term: Term, notation: Notation) -> Math:
    """A product, for a table."""
    return _cell(_literals(term.space, term.cube, notation), notation)


def _tables(step: DisjointStep, notation: Notation) -> tuple[Table, Table]:
    """Each term that overlaps the pivot times the pivot's complement; and that multiplied out."""
    space, pivot = step.term.space, step.term.cube
    working: list[tuple[Cell, ...]] = []
    result: list[tuple[Cell, ...]] = []
    for place, term in enumerate(step.before, 1):
        cube, origin = term.cube, term.origin
        if place <= step.number or space.is_empty(cube | pivot):
            mark, bold = ("pivot", pivot) if place == step.number else ("", 0)
            cell = _cell(_literals(space, cube, notation, bold), notation)
            working.append((origin, mark, cell))
            result.append((origin, mark, cell))
            continue
        parts = list(space.parts(cube, pivot))
        mark = {0: "absorbed", 1: "narrowed"}.get(len(parts), "split")
        working.append((origin, mark, _times_complement(space, cube, pivot, notation)))
        for part in parts:
            changed = _literals(space, part, notation, part & ~cube)
            result.append((origin, "new", _cell(changed, notation)))
    return _numbered(working), _numbered(result)


def _times_complement(space: Space, cube: Cube, pivot: Cube, notation: Notation) -> Math:
    """Equation (12): B (~Y1 | Y1 ~Y2 | …), where the Y are the pivot's literals that B lacks."""
    lacking = [variable for variable, _ in space.literals(pivot & ~cube)]
    held: list[Tokens] = []
    ways: list[Tokens] = []
    for variable in lacking:
        axis, states = space.axes[variable], space.states(pivot, variable)
        fails = notation.bold(notation.literal(axis, axis.every ^ states))
        ways.append(notation.product([*held, [fails]]))
        held.append([notation.bold(notation.literal(axis, states))])
    factor = notation.sum(ways) if ways else [notation.bold(notation.number("0"))]
    factors = _literals(space, cube, notation)
    # As in the paper, the factor stands where its first component belongs.
    place = sum(not lacking or variable <= lacking[0] for variable, _ in space.literals(cube))
    factors.insert(place, notation.bracketed(factor))
    return _cell(factors, notation)


def _literals(space: Space, cube: Cube, notation: Notation, bold: Cube = 0) -> list[Tokens]:
    """Those on a component that `bold` has a literal on are in bold."""
    marked = dict(space.literals(bold))
    written = ((v, notation.literal(space.axes[v], states)) for v, states in space.literals(cube))
    return [[notation.bold(literal) if v in marked else literal] for v, literal in written]


def _cell(factors: Sequence[Tokens], notation: Notation) -> Math:
    return Math("".join(notation.product(factors)))


def _numbered(rows: Sequence[tuple[Cell, ...]]) -> Table:
    return Table(("place", "origin", "", "term"), [(i, *row) for i, row in enumerate(rows, 1)])
