"""Formulas as MathML, which browsers typeset by themselves.

`NOTATION` writes the content of a ``math`` element, with every name escaped. A browser breaks no
line inside such an element, so what joins two factors ends one and starts the next.
"""

import re
from functools import lru_cache

from markupsafe import Markup

from polystate.logic.axis import Axis
from polystate.notation.layout import Joint, Style
from polystate.notation.typesetting import Notation
from polystate.render.html import elements

_BREAK = "</math>&#8201;<math>"
_INDEXED = re.compile(r"([A-Za-z]+)([0-9]+)")
_SIGNS = {">=": "≥", "!=": "≠", "|": "∨", "~": "¬", "-": "−", "*": "×"}
_LONGEST_NAME = 44


def inline(content: str) -> Markup:
    """What `NOTATION` wrote, for a page."""
    return Markup(f"<math>{content.removeprefix(_BREAK)}</math>")


def _tag(name: str, content: str) -> str:
    return str(elements.tag(name, content))


def _sign(text: str) -> str:
    sign = _SIGNS.get(text.strip(), text.strip())
    if text.startswith(" "):
        before = "0.28em" if sign == "=" else "0.1em"
        return _BREAK + str(elements.tag("mo", sign, lspace=before, rspace="0.28em"))
    # As plain text, a sign within a literal gets no space around it, and no bracket stretches.
    return _tag("mi" if sign.isalpha() else "mtext", sign) + _BREAK * text.endswith(" ")


def _number(text: str) -> str:
    mantissa, _, exponent = text.partition("e")
    digits = _tag("mn", mantissa.replace("-", "−"))
    if not exponent:
        return digits
    return f"{digits}<mo>×</mo><msup><mn>10</mn>{_number(str(int(exponent)))}</msup>"


def _symbol(name: str) -> str:
    if len(name) > _LONGEST_NAME:
        return _tag("mtext", elements.tag("span", name, "long"))
    if indexed := _INDEXED.fullmatch(name):
        return f"<msub><mi>{indexed[1]}</mi><mn>{indexed[2]}</mn></msub>"
    return _tag("mi" if len(name) == 1 else "mtext", name.replace("->", "→"))


@lru_cache(maxsize=4096)
def _literal(axis: Axis, states: int) -> str:
    relation, labels = axis.shortest(states)
    values = _sign(",").join(map(_number, labels.split(",")))
    return _symbol(axis.name) + NOTATION.braced((relation and _sign(relation)) + values)


_LOGIC = Style(
    plus=Joint(_sign(" | ")),
    times=Joint(_BREAK),
    name=lambda letter, number: _symbol(f"{letter}{number}"),
    literal=_literal,
    constants=(_number("0"), _number("1")),
    negation=Joint("", _sign("~")),
    brackets=(_sign("("), _sign(")")),
)
NOTATION: Notation = Notation(
    logic=_LOGIC,
    arithmetic=Style(
        plus=Joint(_sign(" + ")),
        times=_LOGIC.times,
        name=lambda letter, number: _symbol(f"{letter.lower()}{number}"),
        constants=_LOGIC.constants,
        brackets=_LOGIC.brackets,
        minus=(_sign(" - "), _sign("-")),
        coefficient=lambda coefficient: _number(str(coefficient)),
    ),
    symbol=_symbol,
    number=_number,
    sign=_sign,
    bar=lambda symbol: _sign("~") + symbol,
    # Few fonts for mathematics have a bold face, so it has a colour too.
    bold=lambda content: f'<mrow style="font-weight:bold;color:#c2410c">{content}</mrow>',
)
