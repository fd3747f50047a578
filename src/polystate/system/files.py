"""The files that a `System` writes: its report, and its model."""

from __future__ import annotations

import os
from collections.abc import Iterable

from polystate.engine.budget import Limits
from polystate.model.numbers import NumberLike
from polystate.system.design import Designs
from polystate.system.numbers import Numbers
from polystate.system.structure import StructureQuestions


class Files(Numbers, StructureQuestions, Designs):
    """A file is written whole or not at all."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one model file that reads back as the same system.

        Tables and graphs are written into it. A fault tree becomes an expression, and a component
        that is given has all its probability on that value.

        Args:
            path: A file that ends in .toml or .json.

        Raises:
            ModelError: If it cannot be written, or cannot hold some component, which is named: a
                SciPy lifetime, or a fault tree's periodic test.

        >>> import polystate as ps
        >>> ps.example("bridge").with_demand(4).save("saved.toml")
        >>> ps.load("saved.toml").solve(exact=True).reliability
        Fraction(5103, 25000)
        """
        from polystate.formats.destination import file_name
        from polystate.formats.saving import save

        save(self._model, file_name(path))

    def report(
        self,
        path: str | os.PathLike[str] | None = None,
        *,
        time: NumberLike | None = None,
        times: Iterable[NumberLike] | None = None,
        sections: Iterable[str] | None = None,
        limits: Limits | None = None,
    ) -> str | None:
        """One self-contained web page: the answer, what to improve, and the working.

        A section that is too slow or too large is left out, with a `Notice`.

        Args:
            path: The file to write. It is never one of the model's own.
            time: As for `solve`. A system that wears out is taken by default at its MTTF.
            times: Those of the curve. The answer is for the last, unless `time` is given.
            sections: The parts to keep, such as "summary" and "importance"; by default, all.
            limits: For the whole page. The time is shared among its sections.

        Returns:
            The HTML, if there is no `path`.

        Raises:
            ModelError: If the file cannot be written, or must not be.
            LimitError: If the answer itself reaches a limit.

        >>> import polystate as ps
        >>> ps.example("two-of-three").report(time=100, sections=["summary"])[:15].lower()
        '<!doctype html>'
        """
        from polystate.formats.destination import check_destination, file_name, write_whole
        from polystate.render.report.page import page

        if path is not None:
            check_destination(file_name(path), self._files)
        text = page(self, time, times, sections, limits)
        if path is None:
            return text
        write_whole(file_name(path), text.encode())
        return None
