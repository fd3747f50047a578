"""Derivations of one system as a Python module or a SymPy script."""

from collections.abc import Iterator, Sequence

from polystate.model.numbers import number_text
from polystate.notation import python, sympy
from polystate.symbolic.derivation import Derivation

_SPELLED = str.maketrans({"-": "minus_", ".": "_", "/": "_over_"})


def python_lines(derivations: Sequence[Derivation]) -> Iterator[str]:
    """For each event, a function of the components' values and one of their probabilities."""
    yield from python.preamble(derivations[0]._axes, derivations[0]._distributions.rows)
    for derivation in derivations:
        (logical, arithmetic), words = _names(derivation), derivation._event.words
        yield from python.function(
            f"{logical}(x)",
            f"Whether {words} holds where each component has the value x[name].",
            derivation.formula._statements(python.LOGIC, python.ARITHMETIC),
        )
        yield from python.function(
            f"{arithmetic}(p=PROBABILITIES)",
            f"The probability of {words}, from that of each value: p[name][value].",
            derivation.expectation._statements(python.LOGIC, python.ARITHMETIC),
        )
    yield from ("", "", 'if __name__ == "__main__":')
    yield from (f"    print({_names(derivation)[1]}())" for derivation in derivations)


def sympy_lines(derivations: Sequence[Derivation]) -> Iterator[str]:
    """For each event, a logical expression and a polynomial, under the same names."""
    yield from sympy.preamble(derivations[0]._axes, derivations[0]._distributions.rows)
    for derivation in derivations:
        parts = derivation.formula, derivation.expectation
        for name, part in zip(_names(derivation), parts, strict=True):
            yield ""
            statements = part._statements(sympy.LOGIC, sympy.ARITHMETIC)
            yield from python.assignments(statements, f"{name} =")
    yield from ("", 'if __name__ == "__main__":')
    yield from (f"    print({_names(d)[1]}.xreplace(probabilities))" for d in derivations)


def _names(derivation: Derivation) -> tuple[str, str]:
    event = derivation._event
    if event.level is None:
        return ("failure", "unreliability") if event.failure else ("success", "reliability")
    name = "not_" * event.failure + "level_" + number_text(event.level).translate(_SPELLED)
    return name, f"probability_of_{name}"
