"""TOML and JSON as plain data, with every number as it was typed."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from functools import cache
from typing import Any

from polystate.errors import ModelError, shown

MAX_DEPTH = 100

_LONG = range(50_000, 2**25)
"""The lengths at which toml-rs repays its import. It takes some 25 bytes for each of the text's."""
_PURGE = "MIMALLOC_PURGE_DELAY"
# Each kind starts with a plain character, for which the search can skip ahead.
_STRING_OR_COMMENT = r"""''{2}(?s:.*?)'{3}|""{2}(?s:.*?)"{3}|"(?!"")[^"\n]*"|'(?!'')[^'\n]*'|#.*"""
_NO_MARKS = bytes(set(range(256)) - set(b"[]{}\"'.,=\n"))
_TOML_PLACE = re.compile(r"(.*) \(at (?:(line (\d+), column \d+)|end of document)\)", re.DOTALL)
_DEEP_KEY = rf"(?m)^[ \t\[]*+(?:[\w-]++\.){{{MAX_DEPTH}}}"
_TOML_CURES = {
    "Cannot overwrite": "Give each key once.",
    "Cannot declare": "Give each table once.",
    "Duplicate": "Give each key once.",
    "Unescaped": "Put LaTeX and Windows paths in single quotes, which keep backslashes.",
    "Invalid hex": "Put LaTeX and Windows paths in single quotes, which keep backslashes.",
    "Invalid value": 'Put text, fractions and percentages in quotes ("5%"), and write 0.5 for .5.',
    "Expected newline": 'Write decimals with a point, and put "1/3" and "5%" in quotes.',
    "Expected '='": "Write key = value, with the key in quotes if it has spaces or accents.",
    "Invalid statement": "Write key = value, with the key in quotes if it has spaces or accents.",
    "Unclosed array": 'Part the items with commas, put "1/3" and "5%" in quotes, and end with ].',
    "Unclosed inline": "Part the keys with commas, and end with } on the same line.",
    "Invalid initial": "Keep a { … } table on one line, with no comma at its end.",
    "Illegal character": 'Close the quotes, or use """ for text of several lines.',
}


class _Typed(Decimal):
    """A decimal that a message shows as it was typed, inside a list too."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


def toml_data(text: str) -> dict[str, Any]:
    """The tables of a TOML text. Raises `ModelError`, with the line and column."""
    # With a cache, equal numbers become one object, by which equal descriptions are later told.
    if len(text) in _LONG and _is_shallow(text):
        with suppress(ValueError, InvalidOperation):  # tomllib will say what is wrong.
            return _fast_parser()(text, parse_float=cache(Decimal), toml_version="1.0.0")
    import tomllib

    if re.search(_DEEP_KEY, text):  # tomllib takes quadratic time over one.
        raise _beyond_limits(RecursionError())
    try:
        return tomllib.loads(text, parse_float=cache(_Typed))
    except tomllib.TOMLDecodeError as error:
        match = _TOML_PLACE.fullmatch(str(error))
        reason, place = (match[1], match[2] or "at the end") if match else (str(error), None)
        cure = next((c for start, c in _TOML_CURES.items() if reason.startswith(start)), None)
        if match and match[3]:
            reason += f" in {shown(text.split(chr(10))[int(match[3]) - 1].strip())}"
        raise _syntax_error("TOML", reason, cure, place) from None
    except (RecursionError, ValueError, InvalidOperation) as error:
        raise _beyond_limits(error) from None


def _fast_parser() -> Callable[..., dict[str, Any]]:
    """That of toml-rs, whose allocator keeps all that it ever took unless told as it is loaded."""
    is_unset = _PURGE not in os.environ
    os.environ.setdefault(_PURGE, "0")
    try:
        from toml_rs import loads
    finally:
        if is_unset:
            os.environ.pop(_PURGE, None)
    return loads


def _is_shallow(text: str) -> bool:
    """Whether brackets and dotted keys surely nest little, as the stack of toml-rs needs."""
    if "\\" in text or '"' * 4 in text or "'" * 4 in text:
        return False
    marks = re.sub(_STRING_OR_COMMENT, "", text).encode().translate(None, _NO_MARKS)
    if b"." * MAX_DEPTH in marks:
        return False
    brackets = marks.translate(None, b".,=\n")
    for _ in range(8):
        brackets = brackets.replace(b"[]", b"").replace(b"{}", b"")
    return not brackets


def toml_value(text: str) -> object:
    """One TOML value, such as [0.1, 0.9], from a cell or an option."""
    try:
        (value,) = toml_data(f"value = {text}").values()
    except (ModelError, ValueError):
        raise ModelError(
            f"{shown(text)} is no value of a model file. Write a list as [0.1, 0.9], "
            "and a table as { failure_rate = 1e-4 }."
        ) from None
    return value


def option_value(given: object, *, is_list: bool = False) -> object:
    """What the text of an option stands for: 0.95, 0.05,0.1,0.85, a name or a TOML value."""
    if not isinstance(given, str):
        return given
    text = given.strip()
    if text.startswith(("[", "{")):
        return toml_value(text)
    if not is_list and re.fullmatch(r"0,[0-9]{2,}|0,[2-9]|[1-9][0-9]*,[0-9]+%", text):
        point = text.replace(",", ".")
        raise ModelError(f"commas part the probabilities in {shown(text)}. Write {point}.")
    return text.split(",") if "," in text and re.match(r"[-+.]*[0-9]", text) else text


def json_data(text: str) -> object:
    """The value of a JSON text, in which no object may have a key twice."""
    import json

    try:
        data = json.loads(
            text, parse_float=cache(_Typed), parse_constant=_Typed, object_pairs_hook=_each_key_once
        )
        if re.search(r"\\u[dD]", text):
            json.dumps(data, default=str, ensure_ascii=False).encode()
    except UnicodeEncodeError:
        raise ModelError("a \\u escape is only half of a character. Correct it.") from None
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        cure = "JSON wants double quotes, no comments and no comma after the last item."
        raise _syntax_error("JSON", error.msg.removesuffix(" at"), cure, place) from None
    except (RecursionError, ValueError, InvalidOperation) as error:
        raise _beyond_limits(error) from None
    return data


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ModelError(f"the key {shown(key)} is given twice in one object. Give it once.")
        table[key] = value
    return table


def _syntax_error(language: str, reason: str, cure: str | None, place: str | None) -> ModelError:
    reason = reason[:1].lower() + reason[1:200]
    return ModelError(f"this is not valid {language}: {reason}. {cure or 'Correct it.'}", place)


def _beyond_limits(error: Exception) -> ModelError:
    if isinstance(error, RecursionError):
        return ModelError(f"lists and tables nest more than {MAX_DEPTH} deep. Flatten them.")
    return ModelError("a number is out of range. Keep numbers below 1e300, and to 1000 digits.")
