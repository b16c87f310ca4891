"""The errors that a user can meet, each with its exit status."""

import math
from collections.abc import Iterable, Mapping
from decimal import ROUND_CEILING, Context
from difflib import get_close_matches
from typing import Self, TypeVar

from .messages import Message, Severity, as_message, sentence_of

T = TypeVar("T")
Word = TypeVar("Word", bound=str)


class Argument(str):
    """The key of an error that is about a function's argument, not a key of the case.

    The command line shows it as a flag.
    """


class PlatecheckError(Exception):
    """Any fault that is reported as a message rather than a traceback.

    Attributes
    ----------
    exit_status : int
        The exit status of the command line.
    message : object
        The error as data, with its `code` and its `values`.

    Examples
    --------
    >>> try:
    ...     load_example("none")
    ... except PlatecheckError as error:
    ...     print(error.exit_status)
    2
    """

    exit_status = 3

    @property
    def message(self) -> Message:
        """The error as data."""
        given = self.args[0] if self.args else ""
        return as_message(given if isinstance(given, Message) else str(given), Severity.ERROR)

    @property
    def full_message(self) -> Message:
        """The error with its place, as a value for another message."""
        return self.message


class InputError(PlatecheckError):
    """Input that cannot be right. The message names the file, the key and the fix.

    Parameters
    ----------
    key : str
        The case's key, or the function's argument.
    problem : str
        What is wrong, and how to fix it.
    file : str
        The file that the input came from, if there is one.

    Examples
    --------
    >>> try:
    ...     modes(load_example("saw"), rtol=2)
    ... except InputError as error:
    ...     print(f"{error.key}: {error.problem}")
    rtol: The value must lie between 0 and 1.
    """

    exit_status = 2

    in_inches = False  # whether the case was written in inches, so that lengths are shown so

    def __init__(self, key: str, problem: Message | str, file: str = "") -> None:
        super().__init__(key, problem, file)
        self.key, self.file = key, file

    @property
    def message(self) -> Message:
        """What is wrong, as data."""
        return as_message(self.args[1], Severity.ERROR)

    @property
    def full_message(self) -> Message:
        """The error with its file and its key, as a value for another message."""
        key: Message | str = self.key
        if isinstance(self.key, Argument):
            key = Message.note("general.argument", name=self.key)
        place = [part for part in (self.file, key) if part]
        if not place:
            return self.message
        return Message.error("general.located", place=place, problem=self.message)

    @property
    def problem(self) -> str:
        """What is wrong and how to fix it, as text."""
        return sentence_of(self.message, self.in_inches)

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.key, self.problem) if part)

    def under(self, parent: str) -> "InputError":
        """The same error with its key placed under a parent table."""
        if self.file:
            return self
        key = f"{parent}.{self.key}" if parent and self.key else parent or self.key
        return self._copy(key, "", self.in_inches)

    def in_file(self, file: object) -> "InputError":
        """The same error, attributed to a file unless it names one already."""
        return self._copy(self.key, self.file or str(file), self.in_inches)

    def shown_in_inches(self, in_inches: bool) -> "InputError":
        """The same error, with its quantities in inch units if the case has them."""
        return self._copy(self.key, self.file, self.in_inches or in_inches)

    def _copy(self, key: str, file: str, in_inches: bool) -> Self:
        error = type(self)(key, self.message, file)
        error.in_inches = in_inches
        return error


class NotApplicableError(InputError):
    """The `InputError` for a method that cannot treat the case, or does not use an option.

    Examples
    --------
    >>> try:
    ...     modes(load_example("saw"), "exact")
    ... except NotApplicableError as error:
    ...     print(error.key)
    method
    """


class AccuracyError(PlatecheckError):
    """No reliable answer could be found. The message says how far the method got.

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
        """The error of a method that stopped before it reached the accuracy that was asked for."""
        if not math.isfinite(reached):
            return cls(Message.error("general.no_error_estimate", method=method))
        # It is rounded up to the two digits that are shown, so that the user can ask for it.
        reached = float(Context(2, ROUND_CEILING).create_decimal(str(reached)))
        return cls(
            Message.error(
                "general.accuracy_not_reached", method=method, wanted=wanted, reached=reached
            )
        )


def require(condition: object, key: str, code: str | Message, /, **values: object) -> None:
    """Raise an InputError about `key` unless the condition holds."""
    if not condition:
        raise InputError(key, code if isinstance(code, Message) else Message.error(code, **values))


def variant(name: Word, known: Mapping[Word, T], key: str) -> T:
    """The entry for one value of a key. An unknown value is refused, never taken for another."""
    if name not in known:
        raise NotApplicableError(key, unknown_word(name, known))
    return known[name]


def unknown_word(word: object, known: Iterable[str]) -> Message:
    """The error for a value that is not one of the known words."""
    return Message.error("general.unknown_word", word=str(word), hint=suggestion(str(word), known))


def suggestion(word: str, known: Iterable[str]) -> Message:
    """The hint for a misspelt word: the closest known word, or else all of them."""
    choices = list(known)
    if close := get_close_matches(word.lower(), choices, n=1):
        return Message.note("general.did_you_mean", word=close[0])
    return Message.note("general.use_one_of", words=choices)
