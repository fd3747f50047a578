"""A model file's text, in TOML or JSON.

The TOML is written here, since the libraries for it either round decimals to floats or give each
number of a list a line of its own.
"""

import json
import os
import re
import warnings
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import msgspec

from polystate.errors import ModelError, Notice
from polystate.formats.destination import write_whole
from polystate.formats.document import json_data, toml_data
from polystate.formats.load import read_model
from polystate.formats.writer import model_keys
from polystate.model.model import Model
from polystate.model.numbers import UNLIMITED, exact, is_infinite, is_list, number_text

_WIDTH = 100


def save(model: Model, name: str) -> None:
    """Write the file, once it is known to read back."""
    suffix = os.path.splitext(name)[1].lower()
    if suffix not in (".toml", ".json"):
        raise ModelError("a model file is TOML or JSON. Name it such as model.toml.", file=name)
    with model.locating():
        keys = _as_written(model_keys(model))
    if suffix == ".json":
        encoded = msgspec.json.Encoder(decimal_format="number").encode(keys)
        text = msgspec.json.format(encoded, indent=2).decode() + "\n"
    else:
        text = "\n".join(_lines(keys, "")) + "\n"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Notice)
            read_model([json_data(text) if suffix == ".json" else toml_data(text)])
    except ModelError as error:
        problem = f"a model file cannot hold this system: {error.at(error.place).template}"
        raise ModelError(problem, file=name) from None
    write_whole(name, text.encode())


def _as_written(value: Any) -> Any:
    """Each number as an int or a decimal, or else as text such as "1/3"."""
    if isinstance(value, str | bool):
        return value
    if isinstance(value, Mapping):
        return {str(key): _as_written(item) for key, item in value.items() if item is not None}
    if is_list(value):
        return [_as_written(item) for item in value]
    if is_infinite(value) or value == UNLIMITED:
        return "inf"
    number = exact(value)
    if isinstance(number, int) and abs(number) < 2**63:
        return number
    text = number_text(number)
    return text if "/" in text or isinstance(number, int) else Decimal(text)


def _lines(table: dict[str, Any], path: str) -> Iterator[str]:
    """Its plain keys, and then a section for each table that is at the top or too long."""
    sections = {}
    for key, value in table.items():
        line = f"{_key(key)} = {_inline(value)}"
        is_long = len(line) > _WIDTH or not path
        if isinstance(value, dict) and is_long and path != "components.":
            sections[key] = value
        elif isinstance(value, list) and is_long and value and isinstance(value[0], dict | list):
            yield from (f"{_key(key)} = [", *(f"  {_inline(row)}," for row in value), "]")
        else:
            yield line
    for key, value in sections.items():
        yield f"\n[{path}{_key(key)}]"
        yield from _lines(value, f"{path}{_key(key)}.")


def _inline(value: object) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_key(key)} = {_inline(item)}' for key, item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, Decimal):
        return str(value).lower()
    # TOML's strings and truth values are JSON's, but for one control character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _inline(key)
