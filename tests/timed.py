"""Strategies and brute force for components that depend on time."""

from dataclasses import replace
from decimal import Decimal, localcontext
from fractions import Fraction

from hypothesis import strategies as st

from polystate.model.component import Component

RATES = [0, 1, 2, 7, Fraction(1, 10**9), Fraction(1, 1000), 10**6]


@st.composite
def rates(draw, size, repair=True, choices=RATES):
    """A chain's rates. With `repair`, every state can be reached from every other."""
    rate = st.sampled_from(choices)
    rows = [
        [draw(rate) if j < i or (repair and j > i) else 0 for j in range(size)] for i in range(size)
    ]
    for i in range(size if repair else 0):
        rows[i][(i + 1) % size] = draw(st.sampled_from(choices[1:]))
    return rows


@st.composite
def with_chains(draw, models, **options):
    """The same models, the first component and some others made Markov chains."""
    model = draw(models.filter(lambda model: model.arities[0] > 1))
    components = [
        Component(c.name, rates=draw(rates(len(c.values), **options)), values=c.values)
        if index == 0 or (len(c.values) > 1 and draw(st.integers(0, 3)))
        else c
        for index, c in enumerate(model.components)
    ]
    return replace(model, components=tuple(components))


def generator(rows):
    return [
        [rate - (i == j) * sum(row) for j, rate in enumerate(row)] for i, row in enumerate(rows)
    ]


def steady_state(rows):
    """The balance equations, solved in fractions by Gauss-Jordan elimination."""
    size = len(rows)
    system = [[*map(Fraction, column), 0] for column in zip(*generator(rows), strict=True)]
    system[-1] = [Fraction(1)] * (size + 1)
    for i in range(size):
        pivot = next(k for k in range(i, size) if system[k][i])
        system[i], system[pivot] = system[pivot], system[i]
        system[i] = [entry / system[i][i] for entry in system[i]]
        for k in set(range(size)) - {i}:
            system[k] = [a - system[k][i] * b for a, b in zip(system[k], system[i], strict=True)]
    return [row[-1] for row in system]


def transient(rows, time):
    """The last row of the matrix exponential, by its series in 200 digits."""

    def times(a, b):
        return [[sum(map(Decimal.__mul__, r, c)) for c in zip(*b, strict=True)] for r in a]

    with localcontext(prec=200):
        scaled = [[rate * Fraction(time) / 2**120 for rate in row] for row in generator(rows)]
        step = [[Decimal(x.numerator) / x.denominator for x in row] for row in scaled]
        total = term = [[Decimal(i == j) for j in range(len(rows))] for i in range(len(rows))]
        for order in range(1, 16):
            term = [[entry / order for entry in row] for row in times(term, step)]
            total = [list(map(Decimal.__add__, *pair)) for pair in zip(total, term, strict=True)]
        for _ in range(120):
            total = times(total, total)
        return [float(entry) for entry in total[-1]]
