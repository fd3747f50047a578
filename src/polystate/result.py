"""What every result can do: become JSON fields, text, a table, or a cell of a notebook."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, Any, ClassVar

from polystate.errors import PolystateError

if TYPE_CHECKING:
    from pandas import DataFrame


class Result:
    """The answer to a question, in any of the forms that the command line prints.

    The `options` of these methods are those that a kind of result lists, such as ``states=True``.

    >>> import polystate as ps
    >>> answer = ps.example("bridge").solve(demand=4)
    >>> isinstance(answer, ps.Result), sorted(answer.to_dict())
    (True, ['measure', 'method', 'reliability', 'time', 'unreliability'])
    """

    __slots__ = ()

    view: ClassVar[str]
    """Its module in `render.text`: `fields`, `text`, and perhaps `table`, `caption`, `html`."""

    def to_dict(self, **options: Any) -> dict[str, Any]:
        """The result as plain data.

        Returns:
            What the command prints with ``--json``. A fraction is text such as "1/3".

        Raises:
            LimitError: If there are too many rows to hold.

        >>> import polystate as ps
        >>> ps.example("bridge").solve(demand=4).to_dict()["reliability"]
        0.2041...
        """
        fields: dict[str, Any] = _render("text.output").plain_data(
            self._view().fields(self, **options)
        )
        return fields

    def to_text(self, **options: Any) -> str:
        """The result for people.

        Returns:
            What the command prints.

        Raises:
            LimitError: If there are too many rows to hold.

        >>> import polystate as ps
        >>> print(ps.example("bridge").solve(demand=4).to_text())
        reliability    0.20412
        unreliability  0.79588
        """
        return str(self._view().text(self, **options))

    def to_csv(self, **options: Any) -> str:
        """The result's table as CSV.

        Returns:
            What the command prints with ``--csv``.

        Raises:
            PolystateError: If the result is no table.

        >>> import polystate as ps
        >>> ps.example("bridge").solve().to_csv().splitlines()[0]
        'value,probability,at least'
        """
        return str(_render("text.output").csv_text(self._table(options)))

    def to_frame(self, **options: Any) -> DataFrame:
        """The result's table as a pandas data frame.

        Returns:
            The rows and columns of `to_csv`.

        Raises:
            PolystateError: If the result is no table, or pandas is not installed.

        >>> import polystate as ps
        >>> ps.example("bridge").solve().to_frame().shape
        (5, 3)
        """
        frame: DataFrame = _render("text.output").data_frame(self._table(options))
        return frame

    def _repr_html_(self) -> str | None:
        page: str | None = _render("html.notebook").result_html(self, self._view())
        return page

    def _view(self) -> ModuleType:
        return _render(f"text.{self.view}")

    def _table(self, options: dict[str, Any]) -> object:
        if not hasattr(view := self._view(), "table"):
            raise PolystateError(f"a {type(self).__name__} is no table. Use to_dict().")
        return view.table(self, **options)


def _render(module: str) -> ModuleType:
    """The one import that points up the layers. It is made only when a result is shown."""
    return import_module(f"polystate.render.{module}")
