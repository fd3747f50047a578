"""Derivations of one system as a Python module or a SymPy script."""

from collections.abc import Iterator, Sequence

from polystate.model.numbers import number_text
from polystate.notation import python, sympy
from polystate.symbolic.derivation import Derivation

_SPELLED = str.maketrans({"-": "minus_", ".": "_", "/": "_over_"})


def python_lines(derivations: Sequence[Derivation]) -> Iterator[str]:
    """For each event, a function of the components' values and one of their probabilities."""
    yield from python.preamble(derivations[0].axes, derivations[0].distributions.rows)
    for derivation in derivations:
        logical, arithmetic = _names(derivation)
        words = derivation.event.described(derivation.words)
        yield from python.function(
            f"{logical}(x)",
            f"Whether {words} holds where each component has the value x[name].",
            derivation.formula.statements(python.LOGIC),
        )
        yield from python.function(
            f"{arithmetic}(p=PROBABILITIES)",
            f"The probability of {words}, from that of each value: p[name][value].",
            derivation.expectation.statements(python.ARITHMETIC),
        )
    yield from ("", "", 'if __name__ == "__main__":')
    yield from (f"    print({_names(derivation)[1]}())" for derivation in derivations)


def sympy_lines(derivations: Sequence[Derivation]) -> Iterator[str]:
    """For each event, a logical expression and a polynomial, under the same names."""
    yield from sympy.preamble(derivations[0].axes, derivations[0].distributions.rows)
    for derivation in derivations:
        formula = derivation.formula.statements(sympy.LOGIC)
        expectation = derivation.expectation.statements(sympy.ARITHMETIC)
        for name, statements in zip(_names(derivation), (formula, expectation), strict=True):
            yield ""
            yield from python.assignments(statements, f"{name} =")
    yield from ("", 'if __name__ == "__main__":')
    yield from (f"    print({_names(d)[1]}.xreplace(probabilities))" for d in derivations)


def _names(derivation: Derivation) -> tuple[str, str]:
    event = derivation.event
    if event.level is None:
        return ("failure", "unreliability") if event.failure else ("success", "reliability")
    name = "not_" * event.failure + "level_" + number_text(event.level).translate(_SPELLED)
    return name, f"probability_of_{name}"
