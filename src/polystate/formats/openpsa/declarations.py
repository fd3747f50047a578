"""What the files define, and what a name means where it is written."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from polystate.errors import ModelError, nearest, shown, suggestion
from polystate.formats.openpsa.tags import Tag

T = TypeVar("T")

MAX_NESTING = 100
EVENTS = ("gate", "basic-event", "house-event")

_DEFINITIONS = {f"define-{kind}": kind for kind in (*EVENTS, "parameter")}
_CONTAINERS = ("opsa-mef", "model-data", "define-fault-tree", "define-component")
_UNSUPPORTED = {
    "define-event-tree": "event trees",
    "define-initiating-event": "the initiating events of event trees",
    "define-initiating-event-group": "the initiating events of event trees",
    "define-consequence": "the consequences of event trees",
    "define-consequence-group": "the consequences of event trees",
    "define-rule": "the rules of event trees",
    "test-initiating-event": "tests on event trees",
    "test-functional-event": "tests on event trees",
    "define-substitution": "substitutions",
    "define-alignment": "alignments",
    "define-mission": "alignments",
    "define-extern-library": "external functions",
    "define-extern-function": "external functions",
    "extern-function": "external functions",
}


@dataclass(eq=False, slots=True)
class Definition:
    """A named thing. `name` is unique: the bare name if it is public, else its full path.

    A member of a common-cause group is a basic event whose tag is its entry in the group.
    """

    kind: str
    name: str
    scope: tuple[str, ...]
    tag: Tag

    def __str__(self) -> str:
        return f"{self.kind.replace('-event', ' event')} {self.name}"


@dataclass
class Declarations:
    """All definitions in written order, each common-cause group's members, each tree's title."""

    definitions: list[Definition] = field(default_factory=list)
    groups: dict[Definition, list[Definition]] = field(default_factory=dict)
    # Events share one space of names, and parameters have their own: the key's flag tells which.
    by_name: dict[tuple[bool, str], Definition] = field(default_factory=dict)
    by_path: dict[tuple[bool, str], Definition] = field(default_factory=dict)
    titles: dict[str, str] = field(default_factory=dict)
    has_private: bool = False

    def add(self, kind: str, tag: Tag, scope: tuple[str, ...], private: bool) -> Definition:
        """Record a definition. The same tag, reached again through another file, counts once."""
        bare = tag.required("name")
        path = ".".join((*scope, bare))
        definition = Definition(kind, path if private else bare, scope, tag)
        space = kind == "parameter"
        self.has_private |= private
        earlier = self.by_name.get((space, definition.name)) or self.by_path.get((space, path))
        if earlier is None:
            self.by_name[space, definition.name] = self.by_path[space, path] = definition
            self.definitions.append(definition)
        elif earlier.tag is not tag:
            where = "" if earlier.tag.file == tag.file else f" of {earlier.tag.file}"
            raise tag.error(
                f"{bare} is defined twice: here, and on line {earlier.tag.line}{where}. "
                'Remove or rename one, or give it role="private" in a component of its own.'
            )
        return earlier or definition

    def find(self, reference: Tag, kinds: tuple[str, ...], user: Definition) -> Definition:
        """What a reference inside `user` stands for. Raises `ModelError` if nothing does."""
        space = kinds[0] == "parameter"
        found = self.by_name.get((space, reference.attributes.get("name", "")))
        if found is not None and found.kind in kinds and not self.has_private:
            return found
        name = reference.required("name")
        other = None
        for found in self._meanings(space, name, user.scope):
            if found is not None and found.kind in kinds:
                return found
            other = other or found
        if other is not None:
            raise reference.error(
                f"{name} is a {other.kind}, not a {kinds[0]}. Write <{other.kind} name=…/>."
            )
        known = [d.name for d in self.definitions if d.kind in kinds]
        if hidden := next((path for path in known if path.endswith(f".{name}")), None):
            cure = f"A private one is reached by its path: write {hidden}."
        elif near := nearest(name, known):
            cure = f"Did you mean {near!r}? If not, define it, or give the file that does."
        else:
            cure = "Define it, or give the file that does as well."
        what = kinds[0].replace("-", " ") if len(kinds) == 1 else "event"
        raise reference.error(f"{user} uses the {what} {shown(name)}, which is not defined. {cure}")

    def _meanings(
        self, space: bool, name: str, scope: tuple[str, ...]
    ) -> Iterator[Definition | None]:
        yield self.by_path.get((space, ".".join((*scope, name))))
        yield self.by_name.get((space, name))
        for depth in reversed(range(len(scope))):
            yield self.by_path.get((space, ".".join((*scope[:depth], name))))


def declarations(roots: Iterable[Tag]) -> Declarations:
    """Collect the definitions of some documents. Raises `ModelError` for what is not supported."""
    found = Declarations()
    groups: set[Tag] = set()
    for root in roots:
        if root.kind != "opsa-mef":
            raise root.error(
                f"the root element is <{root.kind}>. An Open-PSA file has <opsa-mef> there."
            )
        waiting: list[tuple[Tag, tuple[str, ...], bool]] = [(root, (), False)]
        while waiting:
            tag, scope, private = waiting.pop()
            if "role" in tag.attributes:
                private = tag.one_of("role", ("public", "private")) == "private"
            if tag.kind in _DEFINITIONS:
                found.add(_DEFINITIONS[tag.kind], tag, scope, private)
            elif tag.kind in _CONTAINERS:
                if tag.kind.startswith("define-"):
                    scope = (*scope, tag.required("name"))
                    found.titles.setdefault(scope[0], " ".join(tag.label.split()) or scope[0])
                if len(scope) > MAX_NESTING:
                    raise tag.error(f"components are over {MAX_NESTING} deep. Flatten them.")
                waiting += ((child, scope, private) for child in reversed(tag.children))
            elif tag.kind != "define-CCF-group":
                raise unknown(tag, "definition", [*_DEFINITIONS, *_CONTAINERS, "define-CCF-group"])
            elif tag not in groups:
                groups.add(tag)
                group = Definition("common-cause group", tag.required("name"), scope, tag)
                found.groups[group] = [
                    found.add("basic-event", member, scope, private) for member in _members(tag)
                ]
    return found


def _members(group: Tag) -> Iterator[Tag]:
    for part in group.children:
        for member in part.children if part.kind == "members" else ():
            if member.kind != "basic-event":
                raise unknown(member, "member of a group", ["basic-event"])
            member.holds(0)
            yield member


def unknown(tag: Tag, what: str, known: Iterable[str]) -> ModelError:
    """The error for a tag that cannot stand where it does."""
    if tag.kind in _UNSUPPORTED:
        name = tag.attributes.get("name")
        return tag.error(
            f"{_UNSUPPORTED[tag.kind]} are not supported, and the answer may depend on this "
            f"<{tag.kind}>{f', {shown(name)}' if name else ''}. Remove it to solve the fault tree "
            "alone."
        )
    return tag.error(f"<{tag.kind}> is no {what}. {suggestion(tag.kind, known)}")


def fold(
    start: Definition,
    done: dict[Definition, T],
    referred: Callable[[Tag, Definition], Definition | None],
    built: Callable[[Tag, list[T], Definition], T],
) -> T:
    """Build a definition's one formula from the bottom up, and so all that it refers to.

    `referred` gives the definition that a tag refers to, or None if the tag is to be `built` from
    its children. Results are kept in `done`. Raises `ModelError`, with the path, for a cycle.
    """
    if start in done:
        return done[start]
    start.tag.holds(1)
    path = {start: None}
    stack: list[tuple[Tag, Definition, Iterator[Tag], list[T]]] = [
        (start.tag, start, iter(start.tag.children), [])
    ]
    while True:
        tag, owner, children, operands = stack[-1]
        for child in children:
            target = referred(child, owner)
            if target is None:
                stack.append((child, owner, iter(child.children), []))
            elif target in done:
                operands.append(done[target])
                continue
            elif target in path:
                raise child.error(_cycle([*path, target]))
            else:
                target.tag.holds(1)
                path[target] = None
                stack.append((target.tag, target, iter(target.tag.children), []))
            break
        else:
            stack.pop()
            if tag is owner.tag:
                result = done[owner] = operands[0]
                path.popitem()
            else:
                result = built(tag, operands, owner)
            if not stack:
                return result
            stack[-1][3].append(result)


def _cycle(path: list[Definition]) -> str:
    names = [definition.name for definition in path[path.index(path[-1]) :]]
    if len(names) > 60:
        names[30:-20] = [f"… {len(names) - 50:,} more …"]
    return f"{path[-1].kind}s form a cycle: {' → '.join(names)}. Remove one of these references."
