"""The exception and warning types, and the wording that their messages share.

A message that speaks of an option holds it as data, made by `option`. Python shows it as
``time=``, and another front end passes its own spelling to `worded`.
"""

import inspect
import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import Literal, TypeAlias

LimitKind: TypeAlias = Literal["time", "memory", "size"]
Spelling: TypeAlias = Callable[[str, object], str]
"""From an option's name and its value (or None) to what a user would type."""

# Unicode keeps these two code points for a program's own use.
_OPTION = re.compile("\ufdd0([^\ufdd0\ufdd1=]*)(?:=([^\ufdd0\ufdd1]*))?\ufdd1")
_kept: ContextVar[list["Notice"] | None] = ContextVar("kept", default=None)
_PACKAGE = os.path.dirname(__file__) + os.sep


def option(name: str, value: object = None) -> str:
    """An option for use in a message, named as in Python: a keyword, a method, or a limit.

    >>> cures = option("time"), option("method", "bounds"), option("mttf()"), option("limits.time")
    >>> print(ModelError(" or ".join(cures)))
    time= or method='bounds' or mttf() or Limits(time=…)
    """
    return f"\ufdd0{name}{'' if value is None else f'={value!r}'}\ufdd1"


def in_python(name: str, value: object) -> str:
    """An option as a Python user writes it."""
    if name.startswith("limits."):
        return f"Limits({name.removeprefix('limits.')}=…)"
    if name.endswith("()"):
        return name if value is None else f"{name[:-2]}({value!r})"
    return f"{name}={'' if value is None else repr(value)}"


def spelled(template: str, spelling: Spelling = in_python) -> str:
    """A message with each `option` in it written out."""

    def written(found: re.Match[str]) -> str:
        from ast import literal_eval

        try:
            return spelling(found[1], found[2] and literal_eval(found[2]))
        except (ValueError, SyntaxError):
            return spelling(found[1], found[2])

    return _OPTION.sub(written, template)


class _Worded(Exception):  # noqa: N818
    @property
    def template(self) -> str:
        """The whole message, with its options not yet spelled."""
        return super().__str__()

    def worded(self, spelling: Spelling) -> str:
        """The message, with its options as one front end spells them."""
        return spelled(self.template, spelling)

    def __str__(self) -> str:
        return spelled(self.template)


class PolystateError(_Worded):
    """Every error that polystate raises on purpose: catch this to catch them all.

    >>> issubclass(ModelError, PolystateError), issubclass(LimitError, PolystateError)
    (True, True)
    """


class ModelError(PolystateError):
    """Bad input. It reads ``file: place: problem``, and the problem ends with its cure.

    Attributes:
        problem: What is wrong, and the cure.
        place: The key, cell or component at fault, or None.
        file: The file that holds it, or None.

    >>> print(ModelError("1.5 is not a probability. Correct it.", "components.pump", "plant.toml"))
    plant.toml: components.pump: 1.5 is not a probability. Correct it.
    """

    def __init__(self, problem: str, place: str | None = None, file: str | None = None) -> None:
        super().__init__(problem)
        self.place = place
        self.file = file

    @property
    def problem(self) -> str:
        return spelled(self.args[0])

    @problem.setter
    def problem(self, text: str) -> None:
        self.args = (text,)

    @property
    def template(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.args[0]) if part)

    def at(self, place: str | None, file: str | None = None) -> "ModelError":
        """The same problem in another place."""
        return ModelError(self.args[0], place, file)


class LimitError(PolystateError):
    """A run reached a limit. It reads ``file: reason. cure``, and the system stays usable.

    Attributes:
        kind: "time" or "memory" for one of the `Limits`; "size" for a limit that more of neither
            would lift.
        reason: What was reached, as a clause.
        cure: What to do about it, in sentences; None where only the caller can tell.
        file: The model's file, or None.

    >>> error = LimitError("the time limit of 2 s was reached", "time", "Wait longer.")
    >>> error.kind, str(error)
    ('time', 'the time limit of 2 s was reached. Wait longer.')
    """

    def __init__(
        self,
        reason: str = "",
        kind: LimitKind = "size",
        cure: str | None = None,
        file: str | None = None,
    ) -> None:
        super().__init__(reason)
        self.reason = reason
        self.kind = kind
        self.cure = cure
        self.file = file

    @property
    def template(self) -> str:
        text = f"{self.reason}. {self.cure}" if self.cure else self.reason
        return f"{self.file}: {text}" if self.file else text


class InfeasibleError(PolystateError):
    """No design fits the budget, or none reaches the target. It says how near one comes.

    >>> issubclass(InfeasibleError, ModelError)
    False
    """


class Notice(_Worded, UserWarning):
    """A warning: something that you should know of, though the answer stands.

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", Notice)  # take every notice for an error
    """


def notify(text: str) -> None:
    """Issue a `Notice`, from the user's own line. The command line prints it on standard error."""
    notice = Notice(text)
    if (kept := _kept.get()) is not None:
        kept.append(notice)
    level, frame = 1, inspect.currentframe()
    # A context manager of ours has a frame of contextlib between it and its caller.
    while (
        frame
        and frame.f_back
        and (
            frame.f_code.co_filename.startswith(_PACKAGE)
            or frame.f_globals.get("__name__") in ("contextlib", "functools")
        )
    ):
        level, frame = level + 1, frame.f_back
    warnings.warn(notice, stacklevel=level)


@contextmanager
def noting() -> Iterator[list[Notice]]:
    """A list of the notices that are issued inside."""
    kept: list[Notice] = []
    token = _kept.set(kept)
    try:
        yield kept
    finally:
        _kept.reset(token)


@contextmanager
def located(place: str | None = None, *, file: str | None = None) -> Iterator[None]:
    """Put a place before that of any `ModelError` raised inside, and give it a file.

    An error that already names a file is complete, and passes unchanged.
    """
    try:
        yield
    except ModelError as error:
        if error.file is None:
            error.place = ": ".join(part for part in (place, error.place) if part) or None
            error.file = file
        raise


def shown(value: object, width: int = 60) -> str:
    """A user's value, quoted if it is text and cut to fit in a message."""
    try:
        text = repr(value) if isinstance(value, str) else str(value)
    except (ValueError, RecursionError):
        return "a very long value"
    return text if len(text) <= width else text[: width - 1] + "…"


def listed(names: Iterable[object], most: int = 12) -> str:
    """The first few of some names, for a message."""
    first = [str(name) for name in islice(names, most + 1)]
    return ", ".join(first[:most]) + (", …" if len(first) > most else "")


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that a misspelt one is likely to mean."""
    import difflib

    folded = {choice.casefold(): choice for choice in islice(known, 20_000)}
    near = difflib.get_close_matches(word.casefold()[:100], folded, n=1)
    return folded[near[0]] if near else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """The cure for an unknown word: the nearest known one, or else the choices."""
    choices = list(known)
    if (near := nearest(word, choices)) is not None:
        return f"Did you mean {near!r}?"
    return f"Use one of: {listed(choices)}." if choices else "None is declared."
