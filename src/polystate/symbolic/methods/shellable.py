"""Inclusion-exclusion after shellable disjointing, by equation (9) of the paper on it.

Rushdi and Amashah (2021), doi:10.9734/AJRCOS/2021/v8i130191.

Inclusion-exclusion needs a product for each set of terms that overlap, so it pays to remove
overlaps first. ``A | B`` equals ``A | B ~A``, but in general ``B ~A`` is several products. If B
implies all of A's literals but one, Y, it is the single product ``B ~Y``:

    a{2} c{1} | b{2} c{1}  =  a{2} c{1} | a{<2} b{2} c{1}

This method makes only those replacements, so the number of terms never grows. A sum that they make
wholly disjoint is called shellable. The overlaps that remain are left to inclusion-exclusion.
"""

from collections.abc import Sequence

from polystate.logic.overlaps import Overlaps, lowest
from polystate.logic.space import Cube
from polystate.symbolic.methods.inclusion_exclusion import include_and_exclude
from polystate.symbolic.support.task import Task, Working


def shellable(task: Task) -> Working:
    """The narrowed terms, and inclusion-exclusion over those that still overlap."""
    start = task.space.shortest_first(task.terms)
    index = Overlaps(task.space, start)
    narrowed = (_narrowed(task, start, place, index) for place in range(len(start)))
    return include_and_exclude(task, start, [term for term in narrowed if term is not None])


def _narrowed(task: Task, start: Sequence[Cube], place: int, index: Overlaps) -> Cube | None:
    """The term at `place`, times each ~Y that an earlier term calls for; None if nothing is left.

    A new literal may bring the term within one literal of an earlier term that was passed over.
    So the earlier terms are tried in order, and then again from the first, until none applies.
    Sets of terms are integers, with bit i for ``start[i]``.
    """
    term, earlier, last_used = start[place], (1 << place) - 1, -1
    while overlapping := earlier & index.overlapping(term):
        task.budget.check()
        usable = overlapping & index.nearly_containing(term)
        if not usable:
            break
        still_ahead = usable & ~((1 << last_used + 1) - 1)
        last_used = lowest(still_ahead or usable)
        outside = list(task.space.parts(term, start[last_used]))
        if not outside:
            return None
        (term,) = outside
    return term
