"""The record of a comparison, and the one function that turns a record into a verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from ...model import Mode
from ...model.messages import Message, Severity
from ..verdicts import ModeRow, QuantityRow, overall


class Fate(StrEnum):
    PAIRED = "paired"
    EXCLUDED = "excluded"  # for a reason that the rules allow
    UNEXPLAINED = "unexplained"  # prevents a pass


@dataclass(frozen=True, kw_only=True)
class Entry:
    """What became of a value, of a reference mode, or of the two together.

    An entry with neither is about the source as a whole.
    """

    source: str  # the method or the file that is judged
    fate: Fate
    reason: Message | None = None
    value: Mode | None = None
    number: int | None = None  # the value's mode number in its file, or else its place from 1
    harmonic_index: int | None = None  # of the value, in a cyclic model
    mode: Mode | None = None
    row: ModeRow | QuantityRow | None = None  # of a pair
    is_judged_by_partner: bool = False  # the value of the pair's other member stands for it


class Outcome(NamedTuple):
    verdict: str
    judged: int  # how many modes or quantities got a verdict other than undecided
    asked: int  # of how many


def outcome(record: Sequence[Entry]) -> Outcome:
    """A pass needs every pair to agree, nothing unexplained, and an elastic mode of each source."""
    verdicts = [entry.row.verdict for entry in record if entry.row]
    unexplained = [entry for entry in record if entry.fate is Fate.UNEXPLAINED]
    by_partner = sum(entry.is_judged_by_partner for entry in record)
    is_open = bool(unexplained or sources_without_elastic_mode(record))
    return Outcome(
        verdict=overall([*verdicts, "undecided"] if is_open else verdicts),
        judged=len(verdicts) - verdicts.count("undecided") + by_partner,
        asked=len(verdicts) + by_partner + sum(bool(e.value or e.mode) for e in unexplained),
    )


def sources_without_elastic_mode(record: Sequence[Entry]) -> list[str]:
    """Rigid modes agree whatever the model is, so they prove nothing."""
    proven = {e.source for e in record if e.row and not (e.mode and e.mode.rigid)}
    return [source for source in dict.fromkeys(e.source for e in record) if source not in proven]


def notes_of(record: Sequence[Entry]) -> Iterator[Message]:
    """One note for each reason that bears on the verdict or that excludes a value."""
    groups: dict[tuple[str, Fate, Message], list[Entry]] = {}
    for entry in record:
        if entry.reason and (entry.fate is not Fate.EXCLUDED or entry.value):
            groups.setdefault((entry.source, entry.fate, entry.reason), []).append(entry)
    for (source, fate, reason), entries in groups.items():
        items = dict.fromkeys(_name(entry) for entry in entries if entry.value or entry.mode)
        if reason.severity is Severity.WARNING:
            yield reason
        elif not items:
            yield Message.note("record.cannot_pass", source=source, reason=reason)
        elif fate is Fate.EXCLUDED:
            yield Message.note("record.excluded", source=source, items=items, reason=reason)
        elif fate is Fate.UNEXPLAINED:
            yield Message.note("record.unexplained", source=source, items=items, reason=reason)
        else:
            yield Message.note("record.uncertain", source=source, items=items, reason=reason)
    for source in sources_without_elastic_mode(record):
        yield Message.note("record.no_elastic_mode", source=source)


def _name(entry: Entry) -> Message | str:
    if entry.mode:
        return entry.mode.subject
    assert entry.value
    index = None
    if entry.harmonic_index is not None:
        index = Message.note("record.of_index", index=entry.harmonic_index)
    if (hertz := entry.value.frequency_hz) is None:
        return Message.note("record.negative_value", number=entry.number, index=index)
    return Message.note("record.value", number=entry.number, index=index, frequency_hz=hertz)
