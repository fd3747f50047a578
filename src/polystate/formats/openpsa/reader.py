"""Open-PSA files into a model."""

from collections.abc import Sequence

from polystate.errors import listed, located, notify
from polystate.formats.openpsa.common_cause import common_causes
from polystate.formats.openpsa.declarations import Declarations, Definition, declarations
from polystate.formats.openpsa.expressions import Expressions, place
from polystate.formats.openpsa.gates import top_gate
from polystate.formats.openpsa.inclusion import read_documents
from polystate.formats.openpsa.terms import Place, Term, event_law
from polystate.formats.source import Source
from polystate.model.component import Component, distinct, twin, with_law
from polystate.model.expression import Condition, Literal, Or, postorder
from polystate.model.laws import Unknown
from polystate.model.model import Model
from polystate.model.structures import Formula

OCCURS = 0b01
_TWO_STATES = Component("event", Unknown())


def read_fault_tree(files: Sequence[Source], *, top: str | None = None) -> Model:
    """The fault tree that one or more files define, under its top gate or the gate named `top`.

    The components are the basic events below that gate, in the order of their definitions; state
    0 means that the event occurs. Raises `ModelError` for bad input and for what is not supported.
    """
    file = files[0].file
    declared = declarations(read_documents(files))
    with located(file=file):
        events = _BasicEvents(declared)
        gate, condition = top_gate(declared, events.conditions, top)
        used = {node.component for node in postorder(condition) if isinstance(node, Literal)}
        components = distinct(component for component in events.random if component in used)
    if uncertain := [component.name for component in components if events.random[component]]:
        notify(f"{file}: random deviates stand at their means, in {listed(uncertain, 5)}.")
    return Model(
        components,
        Formula(condition, failure=True),
        name=declared.titles[gate.scope[0]] if gate.scope else None,
        file=file,
        top_event=gate.name,
        places=events.places,
        common_causes={
            member.name: tuple(cause.component.name for cause in causes)
            for member, causes in events.causes.items()
            if causes[0].component in used
        },
    )


class _BasicEvents:
    """When each basic event occurs; whether a deviate went into each component; and its place."""

    def __init__(self, declared: Declarations) -> None:
        self.conditions: dict[Definition, Condition] = {}
        self.random: dict[Component, bool] = {}
        self.places: dict[str, Place] = {}
        self.causes: dict[Definition, list[Literal]] = {
            member: [] for members in declared.groups.values() for member in members
        }
        self._expressions = Expressions(declared)
        self._alike: dict[Term | None, Component] = {}
        for event in declared.definitions:
            if event.kind == "basic-event" and event not in self.causes:
                term = self._expressions.term(event) if event.tag.children else None
                self.conditions[event] = self._occurs(event.name, term, event)
        for group, members in declared.groups.items():
            for term, sets in common_causes(group, members, self._expressions):
                for together in sets:
                    name = f"[{' '.join(member.name for member in together)}]"
                    cause = self._occurs(name, term, group)
                    for member in together:
                        self.causes[member].append(cause)
        self.conditions |= {member: Or(tuple(causes)) for member, causes in self.causes.items()}

    def _occurs(self, name: str, term: Term | None, owner: Definition) -> Literal:
        where = self.places[name] = place(owner.tag, owner)
        if term not in self._alike:
            law = Unknown() if term is None else event_law(term, where)
            self._alike[term] = with_law(_TWO_STATES, law)
        component = twin(self._alike[term], name)
        self.random[component] = term is not None and term.random
        return Literal((), component, OCCURS)
