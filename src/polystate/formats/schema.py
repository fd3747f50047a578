"""The keys of a model file and the type of each. What the values mean is checked in `model`."""

import re
from typing import Any, TypeVar

import msgspec
from msgspec import Struct, field

from polystate.errors import ModelError, shown, suggestion
from polystate.formats.source import unknown_format
from polystate.formats.tabular.tables import is_table
from polystate.model.jargon import component_key, key_cure, speaks_of_chance
from polystate.model.keys import KEYS

FORMAT = 1


class ModelFile(Struct):
    system: dict[str, Any]
    components: dict[str, Any] | str = {}
    name: str | None = None
    format: int = FORMAT
    normalize: bool = False
    ignore_columns: list[str | int] | str = []
    headings: dict[str, Any] = {}
    unit: str | None = None
    time_unit: str | None = None
    cases: Any = None
    crews: Any = None
    design: Any = None


class SystemKeys(Struct, kw_only=True):
    type: str
    demand: Any = None


class ExpressionKeys(SystemKeys):
    success: str | None = None
    failure: str | None = None
    value: str | None = None
    define: dict[str, Any] = {}


class VectorsKeys(SystemKeys):
    paths: list[Any] | str | None = None
    cuts: list[Any] | str | None = None


class TableKeys(SystemKeys):
    values: list[Any]


class KOutOfNKeys(SystemKeys):
    k: Any
    rule: str = "every-level"


class ArcsKeys(SystemKeys, kw_only=True):
    arcs: list[Any] | str
    directed: bool | None = None
    capacity: Any = None
    availability: Any = None
    nodes: dict[str, Any] = {}


class NetworkKeys(ArcsKeys, kw_only=True):
    sources: dict[str, Any] | list[str | int] | str | int
    sinks: dict[str, Any] | list[str | int] | str | int


class ConnectivityKeys(ArcsKeys, kw_only=True):
    terminals: list[str | int] | str | int
    sources: list[str | int] | str | int | None = None


class DeliveryKeys(NetworkKeys):
    unit_load: Any = 1
    budget: Any = None
    deadline: Any = None


class ArcKeys(Struct, forbid_unknown_fields=True):
    """Beside these, an arc may hold the keys of its component."""

    tail: str | int = field(name="from")
    head: str | int = field(name="to")
    name: str | int | None = None
    capacity: Any = None
    directed: bool | None = None
    cost: Any = None
    loss: Any = None
    lead_time: Any = None
    requires: Any = None


SYSTEM_TYPES: dict[str, type[SystemKeys]] = {
    "expression": ExpressionKeys,
    "vectors": VectorsKeys,
    "table": TableKeys,
    "k-out-of-n": KOutOfNKeys,
    "network": NetworkKeys,
    "delivery": DeliveryKeys,
    "connectivity": ConnectivityKeys,
}

Keys = TypeVar("Keys", bound=Struct)

_TABLES = ("components", "arcs", "paths", "cuts")
_MISMATCH = re.compile(r"Expected `(.*)`, got `(.*)` - at `\$\.(.*)`")
_NO_TYPES = {
    "series": 'Use type = "expression", with success = "a & b".',
    "parallel": 'Use type = "expression", with success = "a | b".',
    "fault-tree": 'Use type = "expression" with failure = "~a | ~b ~c", or an Open-PSA file.',
}
_KINDS = {
    "str": "text in quotes",
    "int": "a whole number",
    "bool": "true or false",
    "array": "a list",
    "object": "a table of keys",
}


def model_keys(data: object) -> ModelFile:
    """The top of a model file, once its format is known to be one that this release reads."""
    if isinstance(data, dict):
        version = data.get("format", FORMAT)
        if version != FORMAT:
            raise ModelError(
                f"the file is in format {shown(version)}, and this release reads format {FORMAT}. "
                "Upgrade polystate, or correct the number.",
                "format",
            )
        if isinstance(data.get("components"), list):
            raise ModelError(
                "it is a list. Write one table [components], with each name as a key: pump = 0.9.",
                "components",
            )
        if "system" not in data and data.keys() & {"nodes", "links", "edges", "features"}:
            raise unknown_format()
    return checked(data, ModelFile, None)


def system_keys(table: dict[str, Any]) -> SystemKeys:
    """The keys of [system], as the class of its type."""
    kind = table.get("type")
    if not isinstance(kind, str) or kind not in SYSTEM_TYPES:
        problem = "it has no type" if kind is None else f"unknown type {shown(kind)}"
        cure = _NO_TYPES.get(shown(kind).strip("'"))
        cure = cure or suggestion(shown(kind) if kind else "", SYSTEM_TYPES)
        raise ModelError(f"{problem}. {cure}", "system" if kind is None else "system.type")
    return checked(table, SYSTEM_TYPES[kind], "system")


def checked(table: object, keys: type[Keys], place: str | None) -> Keys:
    """A table as a class of keys. Raises `ModelError` for a key unknown, missing or ill-typed."""
    known = keys.__struct_encode_fields__
    if not isinstance(table, dict):
        raise ModelError(
            f"{shown(table)} is no table of keys. Give one, with {' and '.join(known[:2])}.", place
        )
    for key in table:
        if key not in known:
            raise ModelError(f"unknown key {shown(key)}. {_cure(key, keys)}", place)
    # From Python, a data frame or a Path may stand where a file's name does.
    tables = {key: table[key] for key in _TABLES if is_table(table.get(key))}
    try:
        converted = msgspec.convert(table | dict.fromkeys(tables, ""), keys)
        return msgspec.structs.replace(converted, **tables)
    except msgspec.ValidationError as error:
        raise _reworded(str(error), table, place) from None


def _cure(key: str, keys: type[Struct]) -> str:
    owners = [kind for kind, other in SYSTEM_TYPES.items() if key in other.__struct_fields__]
    if issubclass(keys, SystemKeys):
        if issubclass(keys, ArcsKeys) and key in ("cost", "loss", "lead_time"):
            return 'It belongs on the arcs of type = "delivery".'
        if keys is ConnectivityKeys and key == "sinks":
            return "The nodes that must be reached are the terminals."
        if owners and not (keys is ExpressionKeys and key == "values"):
            return f'It belongs to type = "{owners[0]}".'
        if key in ModelFile.__struct_fields__:
            return "It belongs at the top of the file, before any [table]."
    elif keys is ArcKeys and (component_key(key) or speaks_of_chance(key)):
        return key_cure(key, KEYS)
    elif owners:
        return "It belongs in [system]."
    elif keys is ArcKeys and key in ("source", "target"):
        return "An arc's ends are called from and to."
    return suggestion(key, (*keys.__struct_encode_fields__, *(KEYS if keys is ArcKeys else ())))


def _reworded(message: str, table: dict[str, Any], place: str | None) -> ModelError:
    if missing := re.fullmatch(r"Object missing required field `(.*)`", message):
        what = "[system] table" if missing[1] == "system" else f"key {missing[1]!r}"
        return ModelError(f"there is no {what}. Add it.", place)
    mismatch = _MISMATCH.fullmatch(message)
    if mismatch is None:
        return ModelError(f"{message}. Correct it.", place)
    key, _, index = mismatch[3].rstrip("]").partition("[")
    value = table[key][int(index)] if index else table[key]
    wanted = " or ".join(_KINDS[kind] for kind in mismatch[1].split(" | ") if kind in _KINDS)
    within = {None: "", "system": "system."}.get(place, f"{place}: ")
    return ModelError(f"{shown(value)} does not fit here. Give {wanted}.", within + key)
