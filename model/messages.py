"""Notes, warnings, reasons and errors as data. Only `report/wording` turns them into sentences."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, StrEnum
from importlib import import_module
from pathlib import PurePath
from typing import Any, Self, TypeAlias

import numpy as np

Value: TypeAlias = "str | int | float | Message | tuple[Value, ...] | None"


class Severity(StrEnum):
    NOTE = "note"  # helps to read a result
    WARNING = "warning"  # the result may not be what the user meant
    ERROR = "error"  # there is no result


@dataclass(frozen=True)
class Message:
    """One fact to tell the user.

    `code` is "topic.name", and names a template in `report/wording/topic.toml`. The values are
    in SI units, or in the unit that ends their name, as the keys of the JSON are.
    """

    code: str
    severity: Severity
    items: tuple[tuple[str, Value], ...] = ()  # `values`, in a form that can be hashed

    @classmethod
    def note(cls, code: str, /, **values: object) -> Self:
        """A note, a reason why a value is missing, or a part of another message."""
        return cls(code, Severity.NOTE, _frozen_items(values))

    @classmethod
    def warning(cls, code: str, /, **values: object) -> Self:
        return cls(code, Severity.WARNING, _frozen_items(values))

    @classmethod
    def error(cls, code: str, /, **values: object) -> Self:
        return cls(code, Severity.ERROR, _frozen_items(values))

    @property
    def values(self) -> dict[str, Value]:
        return dict(self.items)

    def as_data(self) -> dict[str, object]:
        """Plain dictionaries and lists, which JSON can hold."""
        values = {name: _as_data(value) for name, value in self.items}
        return {"code": self.code, "severity": self.severity.value, "values": values}

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> Self:
        """The inverse of `as_data`."""
        values = {name: _from_data(value) for name, value in data["values"].items()}
        return cls(data["code"], Severity(data["severity"]), _frozen_items(values))

    def __str__(self) -> str:
        return sentence_of(self)


class Sentence(str):
    """A message as text, for the public fields that hold text. It keeps its message.

    A report words the message again in its own units, so nothing has to read this text.
    """

    message: Message

    def __new__(cls, message: Message) -> Self:
        self = super().__new__(cls, sentence_of(message))
        self.message = message
        return self

    def __reduce__(self) -> tuple[type[Self], tuple[Message]]:
        return type(self), (self.message,)


def sentences(messages: Iterable[Message]) -> tuple[str, ...]:
    """The `notes` of a public result. A message that is repeated is listed once."""
    return tuple(map(Sentence, dict.fromkeys(messages)))


def warnings_among(messages: Iterable[Message]) -> tuple[Message, ...]:
    return tuple(message for message in messages if message.severity is Severity.WARNING)


def as_message(text: str | Message, severity: Severity = Severity.NOTE) -> Message:
    """The message behind a text. Text that a user's program supplied is passed on unchanged."""
    if isinstance(text, Message):
        return text
    if isinstance(text, Sentence):
        return text.message
    return Message("general.user_text", severity, (("text", text),))


def sentence_of(message: Message, in_inches: bool = False) -> str:
    """The text that Python shows. It imports upwards, because only the report has the wording."""
    return import_module("..report.wording", __package__).python_sentence(message, in_inches)


def _frozen_items(values: Mapping[str, object]) -> tuple[tuple[str, Value], ...]:
    return tuple((name, _frozen(value)) for name, value in values.items())


def _frozen(value: object) -> Value:
    if isinstance(value, Sentence):
        return value.message
    if isinstance(value, Enum):
        return _frozen(value.value)
    if isinstance(value, np.generic | np.ndarray):
        return _frozen(value.tolist())
    if value is None or isinstance(value, Message | int | float):
        return value
    if isinstance(value, str | PurePath):
        return str(value)
    if isinstance(value, Iterable):
        return tuple(map(_frozen, value))
    raise TypeError(f"a message cannot hold a {type(value).__name__}")


def _as_data(value: Value) -> object:
    if isinstance(value, Message):
        return value.as_data()
    if isinstance(value, tuple):
        return [_as_data(item) for item in value]
    if isinstance(value, float) and not np.isfinite(value):
        return None  # JSON has no infinity.
    return value


def _from_data(value: object) -> object:
    if isinstance(value, Mapping):
        return Message.from_data(value)
    return [_from_data(item) for item in value] if isinstance(value, list) else value
