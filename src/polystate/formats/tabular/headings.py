"""What the user says of the columns of a model's tables, and the unit of time that they share."""

from collections.abc import Iterable, Mapping

from polystate.errors import ModelError, listed, option, shown, suggestion
from polystate.formats.source import told
from polystate.formats.tabular import units
from polystate.model.jargon import component_key, spelling, split_unit


class Headings:
    """`ignore_columns` and `headings`, which remember the columns that no file has had."""

    def __init__(self) -> None:
        self._ignored: dict[str, str] = {}
        self._named: dict[str, tuple[str, str]] = {}
        self._met: dict[str, str] = {}
        self._taken: set[str] = set()
        self.time_unit: str | None = None
        self._time_unit_from = "time_unit"

    def ignore(self, names: Iterable[str]) -> None:
        """Leave out these columns too."""
        self._ignored.update((spelling(name), name) for name in names)

    def name(self, headings: object) -> None:
        """Take each key from the column with this heading, unless the key has one already.

        A key may have a list of headings, one for each table.
        """
        if not isinstance(headings, Mapping):
            problem = f'{shown(headings)} does not fit here. Write {{ capacity = "Rated MW" }}.'
            raise ModelError(problem, "headings")
        settled = {key for key, _ in self._named.values()}
        for word, given in headings.items():
            key = component_key(str(word)) or str(word)
            if key in settled:
                continue
            for heading in given if isinstance(given, list | tuple) else [given]:
                if not isinstance(heading, str | int) or not spelling(str(heading)):
                    problem = f"{shown(heading)} is no heading. Give the text above the column."
                    raise ModelError(problem, f"headings.{word}")
                other, _ = self._named.setdefault(spelling(str(heading)), (key, str(heading)))
                if other != key:
                    problem = f"{shown(heading)} is named for {other} too. Keep one of them."
                    raise ModelError(problem, f"headings.{word}")

    def named(self, heading: str) -> str | None:
        """The key that the user says this column holds, if any."""
        return self._named.get(spelling(heading), (None,))[0]

    def ignores(self, heading: str) -> bool:
        """Whether the column with this heading is to be left out."""
        return spelling(heading) in self._ignored and not self.named(heading)

    def meet(self, heading: str, key: str | None) -> None:
        """Record a column of a table that is read, and the key that it stands for there."""
        self._met[spelling(heading)] = heading
        if key:
            self._taken.add(spelling(heading))

    def divisor(self, key: str, heading: str) -> int:
        """What to divide a column by. Raises `ModelError` for a second unit of time."""
        _, unit = split_unit(heading)
        if key in units.TIMES:
            unit = unit or units.closing_time_unit(heading)
        if unit and key in (*units.TIMES, *units.RATES):
            own = units.time_unit(key, unit)
            if self.time_unit is None:
                self.time_unit, self._time_unit_from = own, shown(str(heading))
            elif own != (shared := units.plain_time_unit(self.time_unit)):
                raise ModelError(
                    f"its unit of time is the {own}, but that of {self._time_unit_from} is the "
                    f"{shared}, and nothing is converted. Give all times and rates in one unit."
                )
        return units.divisor(key, unit)

    def check_met(self, file: str | None, *, ignoring_is_option: bool) -> None:
        """Once all is read, refuse or tell of what applied to no column."""
        if not self._met and (ignoring_is_option or self._named):
            what = option("ignore_columns") if ignoring_is_option else "headings"
            raise ModelError(f"{what} applies only to tables and graphs. Leave it out.")
        for word, (key, heading) in self._named.items():
            if word not in self._met:
                cure = suggestion(heading, filter(None, self._met.values()))
                raise ModelError(f"no column is called {shown(heading)}. {cure}", f"headings.{key}")
            if word not in self._taken:
                problem = f"the table that has {shown(heading)} takes no {key}. Correct the key."
                raise ModelError(problem, f"headings.{key}")
        if unmet := [name for word, name in self._ignored.items() if word not in self._met]:
            told(file, f"ignore_columns lists {listed(unmet)}, which no column is called.")
