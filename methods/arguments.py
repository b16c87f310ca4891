"""Finding an argument of an analysis that is not of the type that its annotation gives."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from inspect import BoundArguments
from numbers import Integral, Real
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin

from ..model import Case, InputError
from ..model.errors import Argument
from ..model.messages import Message

_DESCRIPTIONS: dict[object, Message] = {
    int: Message.note("arguments.integer"),
    float: Message.note("arguments.number"),
    bool: Message.note("arguments.flag"),
    str: Message.note("arguments.text"),
    Path: Message.note("arguments.path"),
    Mapping: Message.note("arguments.mapping"),
    Callable: Message.note("arguments.function"),
    **dict.fromkeys((Sequence, Iterable), Message.note("arguments.sequence")),
    **dict.fromkeys(get_args(Case), Message.note("arguments.case")),
}
_ANY_OF_ITS_KIND: dict[type, type] = {int: Integral, float: Real, Sequence: Iterable}


def wrong_type(call: BoundArguments) -> InputError | None:
    """The error for the first argument of a wrong type, if there is one."""
    for name, value in call.arguments.items():
        annotation = call.signature.parameters[name].annotation
        is_union = get_origin(annotation) in (Union, UnionType)
        kinds = [
            get_origin(own) or own for own in (get_args(annotation) if is_union else [annotation])
        ]
        if any(_is_of(value, kind) for kind in kinds):
            continue
        takes = dict.fromkeys(
            _DESCRIPTIONS.get(kind) or Message.note("arguments.instance", name=kind.__name__)
            for kind in kinds
            if kind is not NoneType
        )
        hint = None
        if isinstance(value, str) and float in kinds:
            hint = Message.note("arguments.use_parse_quantity")
        given = type(value).__name__
        problem = Message.error("arguments.wrong_type", takes=takes, given=given, hint=hint)
        return InputError(Argument(name), problem)
    return None


def _is_of(value: object, kind: object) -> bool:
    if kind is Any or not isinstance(kind, type):
        return True
    if isinstance(value, str) and kind in (Sequence, Iterable):
        return False
    return isinstance(value, _ANY_OF_ITS_KIND.get(kind, kind))
