"""What comes of judging outside values, whether they are a list or have shapes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...model import Case, DiscCase, Mode
from ...model.messages import Message
from ...resultfiles.origin import Origin
from ..accounting.record import Entry, Fate
from ..verdicts import ModeRow


@dataclass(frozen=True, kw_only=True)
class Judgement:
    how: Message  # the values were paired
    record: list[Entry]
    alternative: list[ModeRow]  # the rows of a pairing that is about as likely, and ends otherwise
    references: list[Mode]
    values: list[Mode]  # those that may be bending modes, with the labels that are known of them
    notes: Sequence[Message] = ()


def mode_at(hertz: float) -> Mode:
    """A negative frequency stands for a buckled mode."""
    return Mode(math.copysign((2 * math.pi * hertz) ** 2, hertz))


def other_rigid_motions(case: Case, modes: Sequence[Mode]) -> int:
    """How many rigid motions a solid or shell model of the case has, beside its bending ones."""
    if isinstance(case, DiscCase):
        return 0 if case.disc.hub_is_fixed else 3  # two shifts and a turn in its plane
    # A shaft's supports do not say whether it can slide and turn about its axis. A spinning
    # shaft's rigid modes are listed for one plane only.
    return 2 + sum(mode.rigid for mode in modes)


def other_parts(source: str, origin: Origin) -> Iterator[Entry]:
    """The values of the steps, sheets and columns that were not judged."""
    for part in origin.other_parts:
        if part.is_deselected:
            reason = Message.note("record.part_deselected", part=part.name)
        else:
            reason = Message.warning("record.part_not_judged", source=source, part=part.name)
        for number, hertz in enumerate(part.hertz, 1):
            yield Entry(
                source=source,
                fate=Fate.EXCLUDED,
                reason=reason,
                value=mode_at(hertz),
                number=number,
            )


def doubts(source: str, reasons: Sequence[Message]) -> list[Entry]:
    """Entries for what prevents a pass of the source as a whole."""
    return [Entry(source=source, fate=Fate.UNEXPLAINED, reason=reason) for reason in reasons]
