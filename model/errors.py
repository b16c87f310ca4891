"""The errors that a user can meet, each with its exit status."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import TypeVar

T = TypeVar("T")


class Argument(str):
    """The key of an error that is about a function's argument, not a key of the case.

    In a message's text, an argument stands in backquotes. The command line shows both as flags.
    """


class PlatecheckError(Exception):
    """Any fault that is reported as a message rather than a traceback.

    Attributes
    ----------
    exit_status : int
        What the command line exits with.

    Examples
    --------
    >>> try:
    ...     load_example("none")
    ... except PlatecheckError as error:
    ...     print(error.exit_status)
    2
    """

    exit_status = 3


class InputError(PlatecheckError):
    """Input that cannot be right. The message names the file, the key and the mend.

    Parameters
    ----------
    key : str
        The case's key, or the function's argument.
    problem : str
        What is wrong, and the mend.
    file : str
        Where that was read, if it was.

    Examples
    --------
    >>> try:
    ...     modes(load_example("saw"), rtol=2)
    ... except InputError as error:
    ...     print(error.key, error.problem)
    rtol must lie between 0 and 1
    """

    exit_status = 2

    def __init__(self, key: str, problem: str, file: str = "") -> None:
        super().__init__(key, problem, file)
        self.key, self.problem, self.file = key, problem, file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.key, self.problem) if part)

    def under(self, parent: str) -> "InputError":
        """The same error with its key placed under a parent table."""
        if self.file:
            return self
        key = f"{parent}.{self.key}" if parent and self.key else parent or self.key
        return type(self)(key, self.problem)

    def in_file(self, file: object) -> "InputError":
        """The same error, attributed to a file unless it names one already."""
        return type(self)(self.key, self.problem, self.file or str(file))


class NotApplicableError(InputError):
    """An `InputError` of a method that cannot treat the case. The message names those that can.

    Examples
    --------
    >>> try:
    ...     modes(load_example("saw"), "exact")
    ... except NotApplicableError as error:
    ...     print(error.key)
    method
    """


class AccuracyError(PlatecheckError):
    """No answer could be found that deserves trust. The message says how far the method got.

    Examples
    --------
    >>> try:
    ...     modes(load_example("saw"), "galerkin", rtol=1e-15)
    ... except AccuracyError as error:
    ...     print(error.exit_status)
    3
    """

    @classmethod
    def short_of(cls, method: str, wanted: float, reached: float) -> "AccuracyError":
        return cls(
            f"{method} reached a relative accuracy of {reached:.1e}, not the {wanted:.1e} asked "
            "for, at the limit of its size or of round-off. Ask for less with `rtol`."
        )


def require(condition: object, key: str, problem: str) -> None:
    if not condition:
        raise InputError(key, problem)


def variant(name: str, known: Mapping[str, T], key: str) -> T:
    """What a solver has for one of a key's words. One that it lacks is never taken for another."""
    if name not in known:
        raise NotApplicableError(key, f'"{name}" is not known here; {nearest(name, known)}')
    return known[name]


def nearest(word: str, known: Iterable[str]) -> str:
    """The mend for a misspelt word: the closest known one, or else all of them."""
    choices = list(known)
    close = get_close_matches(word.lower(), choices, n=1)
    return f'did you mean "{close[0]}"?' if close else f"use one of: {', '.join(choices)}"
