"""What a system's parts and figures are called. A fault tree has words of its own for most."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, TypeVar, assert_never

from polystate.model.model import Model
from polystate.model.structures import (
    Connectivity,
    Delivery,
    Formula,
    KOutOfN,
    Network,
    Table,
    Vectors,
)

T = TypeVar("T")


@dataclass(frozen=True)
class Vocabulary:
    """The words for a system, which is described from the side of success."""

    value: str = "value"
    """What the system's value is: a flow, a level."""
    unit: str | None = None
    time_unit: str | None = None
    top_event: str | None = None

    from_failure: ClassVar[bool] = False
    """Whether failure comes first."""
    as_sets: ClassVar[bool] = False
    """Whether a vector is shown as a set of names."""
    part: ClassVar[str] = "component"
    parts: ClassVar[str] = "components"
    failure: ClassVar[str] = "failure"
    success: ClassVar[str] = "success"
    works: ClassVar[str] = "the system works"
    fails: ClassVar[str] = "the system fails"
    path: ClassVar[str] = "minimal path vector"
    cut: ClassVar[str] = "maximal failing vector"
    vectors: ClassVar[str] = "minimal vectors"
    perfecting: ClassVar[str] = "making {} perfect"
    perfect: ClassVar[str] = "if it were perfect"
    lost: ClassVar[str] = "if it were lost"
    birnbaum: ClassVar[str] = (
        "Birnbaum is the difference that a component's best value makes over its worst, and "
        "structural is the same with all states equally likely."
    )
    fussell_vesely: ClassVar[str] = (
        "the probability that some minimal cut holds in which the component is below its best, "
        "over the unreliability."
    )
    value_key: ClassVar[str] = ""
    """A sentence on how to read a part's values, where that is not plain."""
    diagram_key: ClassVar[str] = (
        "At each node, follow the line for the value of its row's component."
    )

    def sides(self, measure: str) -> tuple[str, str]:
        """What the probabilities of success and of failure are called, as headings."""
        return measure, f"un{measure}"

    def ordered(self, sides: Sequence[T]) -> list[T]:
        """Something of success and the same of failure, in the order in which they are shown."""
        return list(sides[::-1] if self.from_failure else sides)

    def risk(self, measure: str) -> str:
        """What the probability of failure is called in a sentence, after "the"."""
        return f"un{measure}"

    def gain(self, measure: str) -> str:
        """What a part's improvement is."""
        return f"gain in {measure}, if made perfect"

    @property
    def mttf(self) -> str:
        return "mean time to failure"

    def amount(self, figure: str) -> str:
        """A value or a demand, with its unit."""
        return (
            f"{figure} {self.unit}" if self.unit not in (None, "%") else figure + (self.unit or "")
        )

    def duration(self, figure: str) -> str:
        """A time, with its unit.

        >>> [Vocabulary(time_unit=unit).duration("2") for unit in ("hour", "h", None)]
        ['2 hours', '2 h', '2']
        """
        unit = self.time_unit
        if unit in _COUNTED_UNITS and figure != "1":
            unit = f"{unit}s"
        return f"{figure} {unit}" if unit else figure

    def labelled(self, heading: str, unit: str | None) -> str:
        """A heading or an axis, with a unit."""
        return f"{heading} ({unit})" if unit else heading


@dataclass(frozen=True)
class SetVocabulary(Vocabulary):
    """The words for a system whose parts only work or fail, and are spoken of in sets."""

    as_sets = True
    path = "minimal path set"
    cut = "minimal cut set"
    vectors = "minimal cut sets"


@dataclass(frozen=True)
class FaultTreeVocabulary(SetVocabulary):
    """The words for a fault tree, which is described by the events that make it fail."""

    from_failure = True
    part = "event"
    parts = "basic events"
    failure = "top event"
    success = "no top event"
    works = "the top event does not occur"
    fails = "the top event occurs"
    perfecting = "ruling {} out"
    perfect = "if it were ruled out"
    lost = "if it occurred"
    birnbaum = (
        "Birnbaum is the difference that an event makes to the probability of the top event, and "
        "structural is the same with all events at one half."
    )
    fussell_vesely = (
        "the probability of the union of the minimal cut sets that hold the event, over that of "
        "the top event."
    )
    value_key = "An event's value is 0 if it occurs."
    diagram_key = "Follow the dashed line if an event occurs, else the solid one."

    def sides(self, measure: str) -> tuple[str, str]:
        return self.success, f"top event {self.top_event}"

    def risk(self, measure: str) -> str:
        return "probability of the top event"

    def gain(self, measure: str) -> str:
        return "fall in the top event's probability, if ruled out"

    @property
    def mttf(self) -> str:
        return f"mean time to top event {self.top_event}"


_COUNTED_UNITS = ("second", "minute", "hour", "day", "week", "month", "year", "cycle")
PLAIN = Vocabulary()


def vocabulary(model: Model) -> Vocabulary:
    """The words for a model."""
    words: type[Vocabulary] = Vocabulary if model.top_event is None else FaultTreeVocabulary
    match model.structure:
        case Network() | Delivery():
            value = "flow"
        case KOutOfN():
            value = "level"
        case Formula() | Vectors() | Table():
            value = "output" if model.unit else "value"
        case Connectivity():
            value, words = "value", SetVocabulary if max(model.arities) <= 2 else Vocabulary
        case _:
            assert_never(model.structure)
    return words(value, model.unit, model.time_unit, model.top_event)
