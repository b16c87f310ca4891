"""The steps, tables and sheets of one file: which belong together, and which are read.

Parts that hold different modes complement each other, and are read together. Parts that hold the
same modes again are alternatives, of which one is read.
"""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..model.messages import Message
from .origin import OtherPart


class Place(NamedTuple):
    """Where a file puts one mode, as far as the file says."""

    family: int | None  # its harmonic index, or else its nodal diameters
    number: int | None


@dataclass(frozen=True)
class Part:
    key: int  # the number by which the user chooses it
    name: Message
    hertz: tuple[float, ...]
    places: tuple[Place, ...]
    kind: Hashable = None  # Only parts of one kind can complement each other.


def complements(earlier: Sequence[Place], later: Sequence[Place]) -> bool:
    """Whether the later modes have other families than the earlier ones, or higher numbers."""
    if not earlier or not later:
        return False
    old, new = ({place.family for place in places} for places in (earlier, later))
    if None in old | new:
        return old == new and _numbers_run_on(earlier, later)
    if not (shared := old & new):
        return True
    if shared == {earlier[-1].family} == {later[0].family}:  # A page ends inside one family.
        earlier, later = ([p for p in own if p.family in shared] for own in (earlier, later))
    return _numbers_run_on(earlier, later)


def _numbers_run_on(earlier: Sequence[Place], later: Sequence[Place]) -> bool:
    old, new = ([place.number or 0 for place in places] for places in (earlier, later))
    return all(old) and min(new) > max(old)


def grouped(parts: Sequence[Part]) -> list[list[Part]]:
    """The alternatives, each as a list of the parts that complement each other."""
    groups: list[list[Part]] = []
    latest: dict[Hashable, tuple[list[Part], list[Place]]] = {}  # by kind
    for part in parts:
        if part.kind not in latest or not complements(latest[part.kind][1], part.places):
            groups.append([])
            latest[part.kind] = groups[-1], []
        group, places = latest[part.kind]
        group.append(part)
        places.extend(part.places)
    return groups


def numbered(parts: Sequence[Part], wanted: str | int) -> list[Part]:
    """The part with a number like "2", or those of a range like "1-4" if they belong together."""
    if not (match := re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", str(wanted))):
        return []
    found = [part for part in parts if int(match[1]) <= part.key <= int(match[2] or match[1])]
    return found if len(grouped(found)) == 1 else []


def others(parts: Sequence[Part], read: Sequence[Part], by_user: bool) -> tuple[OtherPart, ...]:
    """The parts that are not read. `by_user` says whether the user made that choice."""
    keys = {part.key for part in read}
    return tuple(OtherPart(p.name, p.hertz, by_user) for p in parts if p.key not in keys)


def unread_note(names: Sequence[Message]) -> list[Message]:
    """The note on what a file holds beside its frequencies, if there is any such thing."""
    return [Message.note("parts_of_files.unread", parts=dict.fromkeys(names))] if names else []
