"""Formulas as LaTeX that needs only amsmath, in lines that fit a page."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice

from polystate.logic.axis import Axis, latex_name
from polystate.notation.layout import Joint, Statement, Style, lines
from polystate.notation.typesetting import Notation

LOGIC = Style(
    plus=Joint(r" \vee "),
    times=Joint(r"\,"),
    name=lambda letter, number: f"{letter}_{{{number}}}",
    literal=Axis.latex,
    negation=Joint("", r"\neg "),
)
ARITHMETIC = Style(
    plus=Joint(" + "),
    times=Joint(r"\,"),
    name=lambda letter, number: f"{letter.lower()}_{{{number}}}",
    state=lambda axis, state: f"p_{{{latex_name(axis.name)},{axis.labels[state]}}}",
)
_SIGNS = {
    "{": r"\{",
    "}": r"\}",
    " >= ": r" \geq ",
    " * ": r" \times ",
    "…": r"\dots",
    "Sy": r"\mathrm{Sy}",
}

_WIDTH = 54
"""In digits: what fits beside the left side within the 345 points of LaTeX's article class."""
_MOST_ROWS = 200
"""TeX holds a whole environment in its fixed memory."""
_ROWS_OF_A_LONG_ONE = 20
_INVISIBLE = re.compile(
    r"\\(?:text|ensuremath|mathrm|overline|boldsymbol|allowbreak)|(?<!\\)[{}_ ]"
)
_WIDE = re.compile(r"\\[a-z]{2,}|[+<=-]")


def rows(statements: Iterable[Statement], left: str, *, pack: bool = False) -> Iterator[str]:
    """The rows of an alignment that sets `left` equal to the main formula."""
    for name, terms in statements:
        broken = lines(terms, _WIDTH, _size, pack=pack or bool(name))
        for place, (starts, line) in enumerate(broken):
            if not place:
                yield f"{name or left} &= {line}"
            else:
                yield rf"&\{'quad' if starts else 'qquad'} {{}}{line}"


def aligned(rows: Iterable[str]) -> Iterator[str]:
    """The rows in align* environments."""
    rest = iter(rows)
    while some := list(islice(rest, _MOST_ROWS)):
        yield r"\begin{align*}"
        yield from (row + r" \\" for row in some[:-1])
        yield some[-1]
        yield r"\end{align*}"


def for_notebook(rows: Iterable[str], last: str | None = None) -> str:
    """The rows as one piece of mathematics. Where they are cut short, the `last` one is kept."""
    some = list(islice(rows, _MOST_ROWS + 1))
    if len(some) > _MOST_ROWS:
        some[_ROWS_OF_A_LONG_ONE:] = [r"&\quad \vdots \quad \text{(too long to show in full)}"]
        some += [last] if last else []
    body = " \\\\\n".join(some)
    return f"$$\\begin{{aligned}}\n{body}\n\\end{{aligned}}$$"


@lru_cache(maxsize=4096)
def _size(token: str) -> float:
    """About how many digits wide a token is set."""
    visible, signs = _WIDE.subn("", _INVISIBLE.sub("", token).replace(r"\,", ""))
    width = len(visible.replace("\\", "")) + 0.7 * sum(map(str.isupper, visible))
    scale = 0.85 if "p_{" in token else 1.15 if r"\boldsymbol" in token else 1
    return scale * width + 2 * signs + 0.3


def number(value: float, digits: int = 15) -> str:
    """A float for math mode."""
    return _number(f"{value:.{digits}g}")


def _number(text: str) -> str:
    mantissa, _, exponent = text.partition("e")
    return rf"{mantissa} \times 10^{{{int(exponent)}}}" if exponent else mantissa


NOTATION = Notation(
    logic=LOGIC,
    arithmetic=ARITHMETIC,
    symbol=latex_name,
    number=_number,
    sign=lambda sign: _SIGNS.get(sign, sign),
    bar=lambda symbol: rf"\bar{{{symbol[0]}}}{symbol[1:]}",
    bold=lambda content: rf"\boldsymbol{{{content}}}",
)
