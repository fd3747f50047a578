"""An equation copied whole from a paper, without what is only typesetting."""

import re
from collections.abc import Container

from polystate.notation.names import FUNCTIONS, OPERATOR_WORDS

_LEFT_SIDE = re.compile(
    r"\A[\s$]*(?:~?S|\\(?:bar|overline)\{\s*S\})\s*(?:\\?\{[^{}]*\}|\(\s*\w+\s*\))?\s*=(?!=)"
)
_ENVIRONMENT = r"\\(?:begin|end)\{(?:align|aligned|equation|eqnarray|gather|multline|split)\*?\}"
_MARKS = rf"{_ENVIRONMENT}|\\\\|&|(?<=quad )\{{\}}"
_NEW_DEFINITION = rf"(?:\\\\|\\end\{{align\*\}})(?=\s*(?:{_ENVIRONMENT}\s*)?\w+(?:\{{\w+\}})?\s*&=)"
_TAGS = r"\\(?:tag|label)\{[^{}]*\}|\\(?:nonumber|notag)"
_EQUATION_NUMBER = re.compile(r"\(\s*(?:\\text\{)?(?:[A-Z]\.?)?[1-9][\d.]*[a-z]?\}?\s*\)\Z")
_BEFORE_A_NUMBER = re.compile(r"(?:[.,$]\s*|\\q?quad\s*|(?:[])}`]|(?<![\\\w])(\w+))\s+)\Z")
"""Anywhere else, as after an operator, a number in brackets is part of the formula."""
_TRAILING_SPACE = re.compile(r"(?:[\s$]|\\q?quad|\\[,;:! \]])+\Z")
_BOLD_OR_BRACE = re.compile(r"`[^`]*`|(\\(?:mathbf|boldsymbol|bm)\b\s*\{?)|\\.|[{}]", re.DOTALL)
_TIMES_ZERO = re.compile(r"(`[^`]*`)|(?<=[})])((?:\s|\\,)*)\(\s*0\s*\)")
"""How the papers mark a term that is absorbed."""
_LONGEST_ENDING = 80
_BRACED_RELATION = re.compile(r"\{(\\geq|\\neq|<)\}")
_NAME_AS_TEXT = re.compile(r"\\text\{((?:[^\\{}`]|\\[#$%&_ ]|\\ensuremath\{\\to\})+)\}")


def right_side(text: str, components: Container[str]) -> str:
    r"""The formula of ``S = …``, in text or in a LaTeX display. Lines and columns stay in place.

    >>> right_side(r"\begin{align} S &= a \\ &\vee b. \tag{7} \end{align}", ()).split()
    ['a', '\\vee', 'b']
    """
    text = re.sub(_TAGS, _blank, _without_bold(text))
    if re.search(_ENVIRONMENT, text):
        text = re.sub(_NEW_DEFINITION, lambda found: ";" + _blank(found)[1:], text)
        text = re.sub(rf"(\\&)|{_MARKS}", lambda found: found[1] or _blank(found), text)
        text = _NAME_AS_TEXT.sub(_quoted, _BRACED_RELATION.sub(r" \1 ", text))
    text = _TIMES_ZERO.sub(lambda found: found[1] or found[2] + " false", text)
    text = _without_ending(re.sub(r"\A\s*\\\[", _blank, text))
    return text if "S" in components else _LEFT_SIDE.sub(_blank, text)


def _without_bold(text: str) -> str:
    r"""What was in bold moves up to its closing brace, so that ``\mathbf{X}_1`` stays one name."""
    characters = list(text)
    opened: list[re.Match[str]] = []
    for found in _BOLD_OR_BRACE.finditer(text):
        if found[1]:
            characters[found.start() : found.end()] = _blank(found)
        if found[0] == "{" or (found[1] and found[1].endswith("{")):
            opened.append(found)
        elif found[0] == "}" and opened and (bold := opened.pop())[1]:
            characters[bold.end() : found.end()] = [" ", *characters[bold.end() : found.start()]]
    return "".join(characters)


def _without_ending(text: str) -> str:
    """Without the equation's number, nor the comma or full stop on either side of that."""
    text = _without_stop(text)
    tail = text[-_LONGEST_ENDING:]
    if number := _EQUATION_NUMBER.search(tail):
        rest = text[: -len(number[0])]
        spaced = rest.rstrip()[-_LONGEST_ENDING:] + " " * rest[-1:].isspace()
        before = _BEFORE_A_NUMBER.search(spaced)
        if before and (before[1] or "").lower() not in (*OPERATOR_WORDS, *FUNCTIONS):
            return _without_stop(rest)
    return text


def _without_stop(text: str) -> str:
    text = _without_space(text)
    return _without_space(text[:-1]) if text.endswith((".", ",")) else text


def _without_space(text: str) -> str:
    while space := _TRAILING_SPACE.search(text[-_LONGEST_ENDING:]):
        text = text[: -len(space[0])].rstrip()
    return text


def _blank(found: re.Match[str]) -> str:
    return re.sub(r"[^\n]", " ", found[0])


def _quoted(found: re.Match[str]) -> str:
    name = found[1].replace(r"\ensuremath{\to}", "->").replace("\\", "")
    return f"`{name}`".rjust(len(found[0]))
