"""The tags of parameters and probabilities, into terms."""

from polystate.errors import located, notify, shown
from polystate.formats.openpsa.declarations import Declarations, Definition, fold, unknown
from polystate.formats.openpsa.operations import OPERATIONS
from polystate.formats.openpsa.tags import Tag
from polystate.formats.openpsa.terms import MISSION_TIME, SWITCH, Place, Term, applied, constant
from polystate.model.numbers import exact

_UNITS = ("bool", "int", "float", "hours", "hours-1", "years", "years-1", "fit", "demands")
_LEAVES = ("float", "int", "bool", "constant", MISSION_TIME)
_KNOWN = {*_LEAVES, "parameter", "ite", "switch", *OPERATIONS}
_PAIRS = {"case": "switch", "bin": "histogram"}


class Expressions:
    """Reads expressions, and each parameter once."""

    def __init__(self, declared: Declarations) -> None:
        self._declared = declared
        self._terms: dict[Definition, Term] = {}
        self._floats: dict[str | None, Term] = {}
        parameters = [d for d in declared.definitions if d.kind == "parameter"]
        for parameter in parameters:
            self.term(parameter)
        units = {p: _unit(p.tag) for p in parameters}
        if odd := next((p for p in units if units[p] in ("years", "years-1", "fit")), None):
            notify(
                f"{odd.tag.file}: {odd} is in {units[odd]}. Units are not converted: numbers "
                "count as written, and the mission time is in the unit that they imply."
            )

    def term(self, definition: Definition) -> Term:
        """The value of the one expression inside a definition's tag."""
        children = definition.tag.children
        if len(children) == 1 and children[0].kind == "float" and not children[0].children:
            # By far the commonest, and a tree has few different ones.
            text = children[0].attributes.get("value")
            if text not in self._floats:
                self._floats[text] = _leaf(children[0], definition)
            return self._floats[text]
        _check_pairs(definition.tag)
        return fold(definition, self._terms, self._referred, _built)

    def _referred(self, tag: Tag, user: Definition) -> Definition | None:
        if tag.kind not in _KNOWN and tag.kind not in _PAIRS:
            raise unknown(tag, "expression", sorted(_KNOWN))
        if tag.kind != "parameter":
            return None
        tag.holds(0)
        parameter = self._declared.find(tag, ("parameter",), user)
        _check_pairs(parameter.tag)
        used, defined = _unit(tag), _unit(parameter.tag)
        if used and defined and used != defined:
            raise tag.error(
                f"{parameter} is in {defined}, not {used}, and units are not converted. "
                "Use the same unit in both places."
            )
        return parameter


def place(tag: Tag, owner: Definition) -> Place:
    """Where a number stands, for an error that may come only when a time is given."""
    return f"line {tag.line}: {owner}", tag.file


def _unit(tag: Tag) -> str | None:
    return tag.one_of("unit", _UNITS) if "unit" in tag.attributes else None


def _check_pairs(tag: Tag) -> None:
    """Cases are all but the last child of a switch, and bins all but the first of a histogram."""
    for index, child in enumerate(tag.children):
        wanted = None
        if tag.kind == "switch" and index < len(tag.children) - 1:
            wanted = "case"
        elif tag.kind == "histogram" and index > 0:
            wanted = "bin"
        if wanted != (child.kind if child.kind in _PAIRS else None):
            belongs = f"a <{wanted}>" if wanted else "an expression"
            raise child.error(f"<{child.kind}> is out of place. Put {belongs} here.")


def _built(tag: Tag, operands: list[Term], owner: Definition) -> Term:
    if tag.kind in _LEAVES:
        tag.holds(0)
        return _leaf(tag, owner)
    _check_pairs(tag)
    if tag.kind in _PAIRS:
        tag.holds(2)
        return Term(None, tag.kind, tuple(operands))
    tag.holds(
        *OPERATIONS[tag.kind].counts if tag.kind in OPERATIONS else (3,) * (tag.kind == "ite")
    )
    if tag.kind == "histogram":
        if len(operands) == 1:
            raise tag.error("<histogram> has no bins. Add a <bin> after its lower bound.")
        notify(
            f"{tag.file}: the second number of a histogram's bin is read as a value, and its width "
            "as the weight, as the format specifies. SCRAM reads them the other way round."
        )
    flat = [t for term in operands for t in (term.operands if term.operation in _PAIRS else [term])]
    return applied(SWITCH if tag.kind == "ite" else tag.kind, flat, place(tag, owner))


def _leaf(tag: Tag, owner: Definition) -> Term:
    if tag.kind == MISSION_TIME:
        if _unit(tag) not in (None, "hours"):
            notify(f"{tag.file}: units are not converted, so give the time in {_unit(tag)}.")
        return Term(None, MISSION_TIME)
    if tag.kind in ("bool", "constant"):
        return constant(tag.truth())
    text = tag.required("value")
    if "%" in text or "/" in text or "," in text:
        raise tag.error(
            f"{shown(text)} is not a number in Open-PSA. Write one such as 0.05 or 5e-2."
        )
    with located(place(tag, owner)[0], file=tag.file):
        number = exact(text)
    if tag.kind == "int" and number.denominator != 1:
        raise tag.error(f"{text} is not a whole number. Write <float> for <int>.")
    return constant(number)
