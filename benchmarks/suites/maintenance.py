"""Large standby groups, a shared crew, and the time to failure with repair, beside SciPy."""

from functools import partial

import numpy as np

import polystate as ps
from benchmarks.harness import Comparison, Side

UNITS, MACHINES = 1000, 12


def comparisons(data):
    for time in (None, 8760):
        when = "steady state" if time is None else "after a year"
        sides = [Side("polystate", partial(fleet, time))]
        yield Comparison(f"a standby group of {UNITS:,} units, {when}", sides)
    yield Comparison(f"one crew, {2**MACHINES:,} joint states", [Side("polystate", one_crew)])
    sides = [Side("polystate", first_failure), Side("SciPy, sparse LU", scipy_first_failure)]
    yield Comparison(f"MTTF with repair, {2**MACHINES - 1:,} working states", sides, 1e-6)


def fleet(time):
    keys = {"count": UNITS, "running": 900, "crews": 30, "mtbf": 4000, "mttr": 120}
    return lambda: ps.System(ps.Component("fleet", **keys) >= 880).solve(time=time).unreliability


def machines():
    # Repairs are slow, so that a solver that subtracts keeps enough digits to compare.
    return [ps.Component(f"m{i}", mtbf=100 + i, mttr=50 + i) for i in range(MACHINES)]


def one_crew():
    parts = machines()
    crews = {"fitters": {"size": 1, "repairs": [part.name for part in parts]}}
    return lambda: ps.System(sum(parts) >= 3).with_crews(crews).solve().unreliability


def first_failure():
    return lambda: ps.System(sum(machines()) >= 1).mttf()


def scipy_first_failure():
    from scipy import sparse
    from scipy.sparse.linalg import spsolve

    def work():
        generator = sparse.csc_array((1, 1))
        for i in range(MACHINES):
            failure, repair = 1 / (100 + i), 1 / (50 + i)
            generator = sparse.kronsum(generator, [[-repair, repair], [failure, -failure]], "csc")
        return spsolve(-generator[1:, 1:], np.ones(2**MACHINES - 1))[-1]

    return work
