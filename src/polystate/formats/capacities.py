"""What each arc's capacity means beside the network's defaults, whatever format it came in."""

import math
import re
from collections.abc import Collection, Mapping, Sized
from dataclasses import replace
from decimal import Decimal
from numbers import Real
from typing import Any

from polystate.errors import ModelError, located, notify, option, shown
from polystate.formats.components import check_keys
from polystate.model.component import described
from polystate.model.expression import Operand
from polystate.model.keys import KEYS, LAW_KEYS, is_standby
from polystate.model.networks import WrittenArc, WrittenNetwork
from polystate.model.numbers import Number, exact, is_infinite, is_list, number_text

_NUMBERS = (int, Decimal, Real)
_NUMBER = re.compile(r"\s*(?:[-+.]*[0-9][0-9./eE+\- ]*%?|\+?inf)\s*")


def lacks_size(keys: Mapping[str, object]) -> bool:
    """Whether these keys describe a part that works or fails, but not what it carries."""
    if "capacity" in keys or "values" in keys or not _has_law(keys):
        return False
    lists = [keys[key] for key in ("probabilities", "rates", "observed") if key in keys]
    return not any(is_list(one) and isinstance(one, Sized) and len(one) != 2 for one in lists)


def with_capacities(
    network: WrittenNetwork, availability: object, groups: Collection[str], *, typed: bool
) -> WrittenNetwork:
    """The network with its defaults applied to its arcs, and notes on what may be misread.

    Where arcs are `typed` in a model file, a bare number is known to be a probability.
    """
    meanings = _Meanings(network, availability, groups, typed)
    # Large networks repeat a few descriptions, which their readers make one object.
    known: dict[int, object] = {}
    arcs = []
    for arc in network.arcs:
        if id(arc.capacity) not in known:
            try:
                known[id(arc.capacity)] = meanings.of(arc)
            except ModelError:
                with located(arc.place, file=arc.file):
                    raise
        capacity = known[id(arc.capacity)]
        arcs.append(arc if capacity is arc.capacity else replace(arc, capacity=capacity))
    for node, capacity in network.nodes.items():
        with located(f"nodes.{node}"):
            _check(capacity, groups, (*KEYS, "requires"))
    meanings.notify()
    return replace(network, arcs=arcs)


class _Meanings:
    """Reads each capacity, and keeps the first arc of each kind that deserves a note."""

    def __init__(
        self, network: WrittenNetwork, availability: object, groups: Collection[str], typed: bool
    ) -> None:
        self._default, self._availability = network.capacity, availability
        self._names = {component.name for component in network.components}
        self._groups, self._typed = groups, typed
        self._size: Number | float | None = None
        self._first: dict[str, WrittenArc] = {}
        if availability is not None:
            with located("availability"):
                described("default", {"availability": availability})
        with located("capacity"):
            self._check_default(normalize=network.normalize)

    def of(self, arc: WrittenArc) -> object:
        given = arc.capacity
        if self._typed and self._availability is None and _is_typed_law(given):
            return given
        _check(given, self._groups, KEYS)
        if given is None:
            self._first.setdefault("default", arc)
            if self._default is None and self._availability is None:
                cure = option("availability", 0.95)
                raise ModelError(f"the arc has no capacity. Give it a law, or all arcs {cure}.")
            if self._availability is None or not isinstance(self._default, Mapping | None):
                return None if self._size is None else self._keyed({}, arc)
            return self._keyed(self._default or {}, arc)
        if isinstance(given, (dict, Mapping)):
            return self._keyed(given, arc)
        with located("capacity"):
            number = self._bare(given)
        if number is None:
            return given
        if self._availability is not None:
            if 0 < number < 1:
                self._first.setdefault("small", arc)
            return self._keyed({"capacity": number}, arc)
        if number == math.inf:
            return {"capacity": number, "availability": 1}
        if not 0 <= number <= 1:
            raise ModelError(
                f"{shown(number_text(exact(number)))} has no probability beside it. Give the arc "
                f"an availability (1 if it never fails), or all arcs {option('availability')}.",
                "capacity",
            )
        if number and not self._typed:
            self._first.setdefault("certain" if number == 1 else "chance", arc)
        return given

    def notify(self) -> None:
        first, cure = self._first, option("availability")
        idle = f", and the default {option('capacity')} does not apply" * (
            self._default is not None
        )
        notes = {
            "small": "beside availability, {} is the arc's size, and no probability.",
            "chance": "with no availability beside it, {} is the probability of the value 1, and "
            f"the other value is 0. If it is a size, give {cure}.",
            "certain": f"with a capacity of {{}} and no availability, the arc never fails{idle}. "
            f"If it can, give {cure}.",
            "unsized": "the arc has no capacity, so it carries 1. Give it one, or inf.",
        }
        if "sized" not in first:
            del notes["unsized"]
        if "chance" in first and self._default is None:
            del notes["certain"]
        for kind, note in notes.items():
            if arc := first.get(kind):
                number = self._bare(arc.capacity)
                text = note.replace("{}", "" if number is None else number_text(exact(number)))
                notify(": ".join(filter(None, (arc.file, arc.place, text))))
        if self._default is not None and not first.keys() & {"default", "certain", "chance"}:
            notify("every arc has a law of its own, so the default capacity makes no difference.")
        if self._availability is not None and "lawless" not in first:
            notify("every arc has its own law, so the default availability makes no difference.")

    def _keyed(self, keys: Mapping[str, Any], arc: WrittenArc) -> Mapping[str, Any]:
        if self._availability is not None and not _has_law(keys):
            self._first.setdefault("lawless", arc)
            keys = {**keys, "availability": self._availability}
        if self._size is not None and lacks_size(keys):
            self._first.setdefault("default", arc)
            keys = {**keys, "capacity": self._size}
        if lacks_size(keys):
            self._first.setdefault("unsized", arc)
        elif "capacity" in keys and isinstance(size := keys["capacity"], _NUMBERS):
            if size == 0 and _has_law(keys):
                return {"probabilities": [1]}
            if size not in (1, math.inf):
                self._first.setdefault("sized", arc)
        return keys

    def _bare(self, given: object) -> Number | float | None:
        """The number, if that is all that is given."""
        if isinstance(given, str):
            if given in self._names or not _NUMBER.fullmatch(given):
                return None
        elif not isinstance(given, _NUMBERS) or isinstance(given, bool):
            return None
        return math.inf if is_infinite(given) else exact(given)

    def _check_default(self, *, normalize: bool) -> None:
        default = self._default
        _check(default, self._groups, KEYS)
        number = self._bare(default)
        if number is not None and self._availability is not None:
            described("default", {"capacity": number, "availability": 1})
            self._size = number
            if 0 < number < 1:
                notify(
                    f"beside availability, the capacity {default} is a size, and no probability."
                )
        elif number is not None and not 0 <= number <= 1:
            raise ModelError(
                f"{default} is not a probability. Give a number from 0 to 1 or, if it is a size, "
                f"{option('availability')} beside it."
            )
        elif isinstance(default, Mapping) and self._availability is not None:
            law = {} if _has_law(default) else {"availability": 1}
            described("default", {**default, **law}, normalize=normalize)
        elif not isinstance(default, str | Operand | None):
            described("default", default, normalize=normalize)


def _is_typed_law(given: object) -> bool:
    """Whether it is a list, or a decimal that can only be a probability."""
    return type(given) is list or (type(given) is Decimal and given.is_finite() and 0 <= given <= 1)


def _has_law(keys: Mapping[str, object]) -> bool:
    return not keys.keys().isdisjoint(LAW_KEYS)


def _check(capacity: object, groups: Collection[str], known: Collection[str]) -> None:
    """Refuse an unknown key, and a `count` of independent components."""
    if isinstance(capacity, str) and capacity in groups:
        raise ModelError(
            f"{capacity} stands for all of its count. Name one, such as {capacity}_1, or write "
            f'"sum({capacity})".'
        )
    if isinstance(capacity, dict):
        check_keys(capacity, known)
        if capacity.get("count", 1) != 1 and not is_standby(capacity):
            raise ModelError(
                "count belongs in [components], or beside running or crews. For parallel arcs, "
                "write the arc again."
            )
