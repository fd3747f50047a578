"""Gates into conditions, which hold when the event occurs."""

from collections.abc import Mapping

from polystate.errors import ModelError, listed, notify, option, shown, suggestion
from polystate.formats.openpsa.declarations import EVENTS, Declarations, Definition, fold, unknown
from polystate.formats.openpsa.tags import Tag
from polystate.model.changes.house_events import HouseEvent
from polystate.model.expression import And, Condition, Not, Or, Symmetric, Truth

_REFERENCES = {"event": EVENTS, **{kind: (kind,) for kind in EVENTS}}
_CONNECTIVES = ("and", "or", "not", "xor", "iff", "nand", "nor", "atleast", "cardinality", "imply")
_INPUTS = {"constant": (0,), "not": (1,), "imply": (2,)}


def top_gate(
    declared: Declarations, basic_events: Mapping[Definition, Condition], top: str | None
) -> tuple[Definition, Condition]:
    """The top gate and its condition, in which each gate is one node. Every gate is checked."""
    conditions = dict(basic_events)
    conditions |= {d: _house_event(d) for d in declared.definitions if d.kind == "house-event"}
    inner: set[Definition] = set()

    def referred(tag: Tag, user: Definition) -> Definition | None:
        kinds = _REFERENCES.get(tag.kind)
        if kinds is None:
            if tag.kind not in _CONNECTIVES and tag.kind != "constant":
                raise unknown(tag, "formula", [*_CONNECTIVES, *_REFERENCES, "constant"])
            return None
        if tag.children:
            tag.holds(0)
        if tag.kind == "event" and "type" in tag.attributes:
            kinds = (tag.one_of("type", EVENTS),)
        target = declared.find(tag, kinds, user)
        if target.kind == "gate" and target.scope[:1] == user.scope[:1]:
            inner.add(target)
        return target

    gates = [definition for definition in declared.definitions if definition.kind == "gate"]
    for gate in gates:
        fold(gate, conditions, referred, _connective)
    chosen = _chosen(gates, [gate for gate in gates if gate not in inner], top)
    return chosen, conditions[chosen]


def _chosen(gates: list[Definition], tops: list[Definition], top: str | None) -> Definition:
    """The gate meant. Each fault tree has its own top gates, even if another tree uses them."""
    if not gates:
        raise ModelError("no gate is defined. Give the file that holds the fault tree as well.")
    if top is not None:
        paths = {gate: ".".join((*gate.scope, gate.tag.required("name"))) for gate in gates}
        named = (
            [gate for gate in gates if top in (gate.name, paths[gate])]
            or [gate for gate in gates if paths[gate].endswith(f".{top}")]
            or [gate for gate in tops if gate.scope[:1] == (top,)]
        )
        if not named:
            names = dict.fromkeys(gate.name for gate in (*tops, *gates))
            raise ModelError(f"there is no gate {shown(top)}. {suggestion(str(top), names)}")
        tops = named
    if len(tops) > 1:
        raise ModelError(
            f"there are {len(tops):,} top gates: {listed((gate.name for gate in tops), 30)}. "
            f"Choose one with {option('top')}."
        )
    return tops[0]


def _house_event(event: Definition) -> Condition:
    tag = event.tag
    tag.holds(0, 1)
    for constant in tag.children:
        if constant.kind not in ("constant", "bool"):
            raise unknown(constant, "value of a house event", ["constant"])
        constant.holds(0)
    return HouseEvent((), any(constant.truth() for constant in tag.children), event.name)


def _connective(tag: Tag, inputs: list[Condition], gate: Definition) -> Condition:
    operands = tuple(inputs)
    if not operands or tag.kind in _INPUTS:
        tag.holds(*_INPUTS.get(tag.kind, ()))
    match tag.kind:
        case "constant":
            return Truth((), tag.truth())
        case "and":
            return And(operands)
        case "or":
            return Or(operands)
        case "not":
            return Not(operands)
        case "nand":
            return Not((And(operands),))
        case "nor":
            return Not((Or(operands),))
        case "imply":
            return Or((Not(operands[:1]), operands[1]))
    if len(set(map(id, operands))) < len(operands):
        notify(f"{tag.file}: line {tag.line}: {gate} lists an input twice, so it counts twice.")
    return Symmetric(operands, _counts(tag, len(operands)))


def _counts(tag: Tag, inputs: int) -> int:
    """The numbers of inputs at which a counting gate holds, as a bit mask."""
    every = (2 << inputs) - 1
    if tag.kind in ("xor", "iff"):
        # Both are associative: xor holds when an odd number hold, iff when an even number do not.
        even = (4 << 2 * inputs) // 3
        return (even << 1 if tag.kind == "xor" or inputs % 2 else even) & every
    least = tag.count("min")
    most = min(tag.count("max"), inputs) if tag.kind == "cardinality" else inputs
    if least > most:
        raise tag.error(
            f"<{tag.kind}> asks for at least {least} of at most {most} inputs, which cannot "
            "happen. Lower min."
        )
    return (2 << most) - (1 << least)
