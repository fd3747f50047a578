"""Which key of a component or an arc each column of a table, or attribute of a graph, holds."""

from collections.abc import Collection, Sequence
from enum import IntEnum
from functools import partial

from polystate.formats.tabular import cells
from polystate.formats.tabular.header import SPARE, Columns
from polystate.formats.tabular.headings import Headings
from polystate.model.jargon import component_key, letters, spelling, split_unit

VALUE = "value "
"""The start of the key of a column that is headed by a number."""

CHANCES = ("availability", "reliability", "failure_probability")
LISTS = ("values", "probabilities", "weibull", "rates", "observed")
REPAIRS = ("repair_rate", "mttr")
STANDBY = ("running", "crews", "standby_rate", "start_failure")
TWO_STATE = (*CHANCES, "failure_rate", "mtbf", "mttf", *REPAIRS, "shape", "scale")
LAW = (*TWO_STATE, *LISTS, "lifetime")
ARC = ("name", "from", "to", "directed", "cost", "loss", "lead_time", "requires")
TEXTUAL = ("name", "from", "to", "directed", "requires")

_COMPONENT = ("capacity", *LAW[:-1], "count", *STANDBY)
_LONG = ("value", "probability")
_FIRST_KEYS = {*ARC[:-2], *_LONG, "capacity", "count", *LAW} - {
    "reliability",
    "mtbf",
    "mttf",
    "mttr",
}
_FIRST_SYNONYMS = {
    "source": "from",
    "target": "to",
    "component": "name",
    "weibull_shape": "shape",
    "weibull_scale": "scale",
}
_NAMES = ("tag", "id", "unit")
_ENDS = {
    word + place: key
    for key, words in (("from", "from source start origin"), ("to", "to target end destination"))
    for word in words.split()
    for place in ("", "bus", "node", "site", "station", "vertex", "id", "nodeid", "busnumber")
}
_PAIRS = "fbus tbus, bus0 bus1, node1 node2, nodea nodeb, initnode termnode, src dst, u v"
_ENDS |= {
    word: key
    for pair in _PAIRS.split(",")
    for word, key in zip(pair.split(), ("from", "to"), strict=True)
}


class Claim(IntEnum):
    """How good a heading's claim to its key is. Of two with the same key, the lower is read.

    The words of the first release come before later ones, so that its files keep their meaning.
    """

    NAMED = 0
    FIRST_KEY = 1
    FIRST_SYNONYM = 2
    KEY = 3
    SYNONYM = 4
    TAG = 5
    ID = 6
    UNIT = 7


def claim(heading: str, known: Collection[str], headings: Headings) -> tuple[str | None, Claim]:
    """The key that a heading would stand for, if any, and its claim to it."""
    if named := headings.named(heading):
        named = _FIRST_SYNONYMS.get(named, named)
        return named if named in known else None, Claim.NAMED
    word = spelling(heading)
    if (key := _FIRST_SYNONYMS.get(word, word)) in _FIRST_KEYS and key in known:
        return key, Claim.FIRST_KEY if key == word else Claim.FIRST_SYNONYM
    if headings.ignores(heading):
        return None, Claim.SYNONYM
    bare = letters(split_unit(heading)[0])
    if bare in _NAMES and "name" in known and "cost" not in known:
        return "name", Claim[bare.upper()]
    # Name (German) is a translation, and no name with a unit.
    own = next((key for key in known if key.replace("_", "") == bare and key != "name"), None)
    if own:
        return own, Claim.KEY
    synonym = component_key(bare) or _ENDS.get(bare)
    return synonym if synonym in known else None, Claim.SYNONYM


def keys_of(known: Collection[str], headings: Headings, row: Sequence[str]) -> list[str | None]:
    """The key of each heading: None if it has none, and `SPARE` if another has a better claim."""
    claims = [claim(heading, known, headings) for heading in row]
    words = set(map(spelling, row))
    if not words & {"to", "target"}:
        # Beside From bus and To bus, a column Source says where the figures came from.
        lone = ("from", Claim.FIRST_SYNONYM)
        claims = [("from", Claim.UNIT) if one == lone else one for one in claims]
    best = dict(sorted(claims, key=lambda one: -one[1]))
    told = any(key in ("capacity", *LAW) and rank == Claim.NAMED for key, rank in claims)
    keys: list[str | None] = []
    for heading, (key, rank) in zip(row, claims, strict=True):
        if key is None and "value" in known and not told and cells.is_number(heading):
            key = VALUE + heading
        elif key and (rank > best[key] or (told and key in _LONG and rank != Claim.NAMED)):
            key = SPARE
        keys.append(key)
    return keys


COMPONENT_KEYS = ("name", *_COMPONENT, *_LONG)
ARC_KEYS = (*ARC, *_COMPONENT, *_LONG)
NODE_KEYS = ("capacity", *LAW, "count", *STANDBY, "requires")
EDGE_KEYS = ("name", *ARC[3:], *NODE_KEYS[:-1])
"""In a graph, words such as value and source mean other things."""


def component_columns(headings: Headings) -> Columns:
    """Those of a table of components."""
    return Columns(partial(keys_of, COMPONENT_KEYS, headings), ["name"], COMPONENT_KEYS, least=2)


def arc_columns(headings: Headings) -> Columns:
    """Those of a table of arcs."""
    return Columns(partial(keys_of, ARC_KEYS, headings), ["from", "to"], ARC_KEYS, least=2)
