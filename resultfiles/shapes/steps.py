"""Choosing among the steps of a file with mode shapes."""

from collections.abc import Sequence
from typing import NamedTuple

from ...model.errors import Argument, require
from ...model.messages import Message
from ..origin import OtherPart
from ..parts import Part, Place, grouped, numbered, others


class Stored(NamedTuple):
    """What a file says about one mode, apart from its shape."""

    step: int
    hertz: float
    number: int | None = None
    harmonic_index: int | None = None
    is_complex: bool = False  # whether its step is CalculiX's *COMPLEX FREQUENCY


class ChosenSteps(NamedTuple):
    modes: list[int]  # the places in the file of the modes that are read
    numbers: tuple[int, ...]  # empty unless every one of those modes has a number
    harmonic_indices: tuple[int, ...]  # empty unless every one of those modes has an index
    other_parts: tuple[OtherPart, ...]
    notes: tuple[Message, ...]


def chosen_steps(stored: Sequence[Stored], wanted: str | int | None) -> ChosenSteps:
    """The steps that the user wants, or else the last one with those that complement it."""
    steps = list(dict.fromkeys(mode.step for mode in stored))
    parts = [_part([mode for mode in stored if mode.step == step]) for step in steps]
    if wanted is None:
        # A complex step has Coriolis forces, which the reference lacks, so a real one is preferred.
        read = grouped([part for part in parts if not part.kind] or parts)[-1]
    else:
        read, key = numbered(parts, wanted), Argument("table")
        require(read, key, "parts_of_files.unknown_step", wanted=str(wanted), steps=steps)
    rest, names = others(parts, read, wanted is not None), [part.name for part in read]
    notes = []
    if len(read) > 1:
        notes.append(Message.note("parts_of_files.steps_joined", steps=names))
    if rest:
        unread = [part.name for part in rest]
        notes.append(Message.note("parts_of_files.step_chosen", read=names, others=unread))
    keys = {part.key for part in read}
    modes = [i for i, mode in enumerate(stored) if mode.step in keys]
    numbers = _if_all_known([stored[i].number for i in modes])
    indices = _if_all_known([stored[i].harmonic_index for i in modes])
    return ChosenSteps(modes, numbers, indices, rest, tuple(notes))


def _part(modes: list[Stored]) -> Part:
    step, is_complex = modes[0].step, modes[0].is_complex
    return Part(
        key=step,
        name=Message.note(
            "parts_of_files.complex_step" if is_complex else "parts_of_files.step", step=step
        ),
        hertz=tuple(mode.hertz for mode in modes),
        places=tuple(Place(mode.harmonic_index, mode.number) for mode in modes),
        kind=is_complex,
    )


def _if_all_known(values: list[int | None]) -> tuple[int, ...]:
    known = tuple(value for value in values if value is not None)
    return known if len(known) == len(values) else ()
