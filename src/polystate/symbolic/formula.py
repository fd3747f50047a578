"""A derived formula or its expectation, in each notation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from polystate.model.component import Component
from polystate.model.expression import Condition
from polystate.notation import latex, text
from polystate.notation.forms import Form, Products, nested
from polystate.notation.layout import Statement, Style, statements
from polystate.notation.sympy import to_sympy


@dataclass(frozen=True, eq=False, repr=False)
class Printable:
    """It prints as text, and a notebook shows it as mathematics."""

    form: Form
    components: Sequence[Component]
    letter: str
    """What the names of its definitions start with."""
    left: str
    """In LaTeX, what it is set equal to."""

    def statements(self, style: Style) -> Iterator[Statement]:
        """The main formula and then its definitions, in the words of one language."""
        return statements(self.form, style, self.letter)

    def _rows(self, style: Style) -> Iterator[str]:
        return latex.rows(self.statements(style), self.left)


class LogicalFormula(Printable):
    """A formula in the papers' notation. Its text parses back.

    >>> import polystate as ps
    >>> a, b = ps.Component("a", 0.9), ps.Component("b", 0.8)
    >>> formula = ps.System(a & b).derive().formula
    >>> formula, formula.sympy()
    (a{1} b{1}, Eq(a, 1) & Eq(b, 1))
    """

    def condition(self) -> Condition:
        """The same as an expression over the components, from which a `System` can be made."""
        form = self.form
        return nested(form, self.components) if isinstance(form, Products) else form.as_condition()

    def latex(self) -> str:
        """align* environments, with long lines broken. They need the package amsmath."""
        return "\n".join(latex.aligned(self._rows(latex.LOGIC)))

    def sympy(self) -> Any:
        """A SymPy expression in symbols such as X1."""
        return to_sympy(self.form, arithmetic=False)

    def __repr__(self) -> str:
        return text.one_line(self.statements(text.LOGIC))

    def _repr_latex_(self) -> str:
        return latex.for_notebook(self._rows(latex.LOGIC))


class Polynomial(Printable):
    r"""An expectation, in the probabilities of the components' states.

    >>> import polystate as ps
    >>> expectation = ps.System(ps.Component("a", [0.1, 0.2, 0.7]) >= 1).derive().expectation
    >>> expectation
    (p(a=1) + p(a=2))
    >>> print(expectation.latex(papers=True).splitlines()[1])
    E\{S\} &= E\{a\{{\geq}1\}\}
    """

    def latex(self, *, papers: bool = False) -> str:
        """align* environments, which need amsmath. With `papers`, a literal is as in E{X{<3}}."""
        style = latex.NOTATION.expectations if papers else latex.ARITHMETIC
        return "\n".join(latex.aligned(self._rows(style)))

    def sympy(self) -> Any:
        """A SymPy polynomial in symbols such as p_X1_2."""
        return to_sympy(self.form, arithmetic=True)

    def __repr__(self) -> str:
        return text.one_line(self.statements(text.ARITHMETIC))

    def _repr_latex_(self) -> str:
        return latex.for_notebook(self._rows(latex.NOTATION.expectations))
