"""Pairing values with modes, one to one.

Each value has its candidates: the modes that its labels, its harmonic index or its shape allow it
to be. Values with the same candidates form a group. The groups choose in turn, the surest first,
and within a group the order of the frequencies decides (see `order`).

Nothing here judges. Whatever stays unpaired is for the caller to account for.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ...model import Mode
from .order import (
    Alignment,
    Grade,
    Grading,
    Prior,
    Slot,
    alignments,
    gapless_alignment,
    nearest_members,
)

Candidates = tuple[int, ...]  # indices into the modes
Partners = tuple[int | None, ...]  # for each value, the index of its mode

_ABOUT_AS_LIKELY = math.log(10)  # Two pairings within this cost of each other cannot be told apart.
# A solver prints a rigid mode as a small number: under this fraction of the lowest elastic one.
_NEAR_ZERO = 0.02
_MOST_NOT_SHOWN = 200  # mode numbers that one gap in a file's numbering may stand for


@dataclass(frozen=True)
class Pairing:
    partners: Partners
    rivals: tuple[Partners, ...] = ()  # about as likely, but of another grade
    near_zero: frozenset[int] = frozenset()  # the values that are too small to be elastic modes
    cost: float = 0.0  # minus the logarithm of the likelihood


def pair(
    values: Sequence[Mode],
    modes: Sequence[Mode],
    candidates: Sequence[Candidates] | None = None,
    *,
    prior: Prior | None = None,
    grading: Grading | None = None,
    numbers: Sequence[int | None] = (),
    widest_pair: float = math.inf,
) -> Pairing:
    """The likeliest pairing. `modes` holds both members of each double mode.

    Parameters
    ----------
    candidates
        For each value, the modes that it can be. By default those that its labels allow.
    numbers
        Each value's mode number within its group, if a gap in them stands for modes not shown.
    widest_pair
        The members of a pair that is split by more than this, relative, are separate modes.
    """
    if candidates is None:
        candidates = [allowed_by_labels(value, modes) for value in values]
    lowest = min((mode.omega_squared for mode in modes if mode.state == "stable"), default=0.0)
    small = {i for i, v in enumerate(values) if abs(v.omega_squared) <= _NEAR_ZERO**2 * lowest}
    groups: dict[Candidates, list[int]] = {}
    for i in sorted(range(len(values)), key=lambda i: values[i].omega_squared):
        groups.setdefault(candidates[i], []).append(i)
    chooser = _Chooser(values, modes, small, prior or Prior(is_labelled=True), grading or Grading())
    for own in sorted(groups, key=len):
        chooser.choose(groups[own], own, numbers, widest_pair)
    best = tuple(chooser.partners.get(i) for i in range(len(values)))
    rivals = (tuple(other.get(i, k) for i, k in enumerate(best)) for other in chooser.rivals)
    return Pairing(best, tuple(rivals), frozenset(chooser.near_zero), chooser.cost)


def allowed_by_labels(value: Mode, modes: Sequence[Mode]) -> Candidates:
    """The modes that agree with every label that a value has. A doubtful label bars nothing."""

    def is_allowed(mode: Mode) -> bool:
        if mode.doubtful and value.nodal_diameters is not None:
            return value.nodal_diameters in (mode.nodal_diameters, *mode.rival_diameters)
        labels = (
            (value.nodal_diameters, mode.nodal_diameters),
            (value.nodal_circles, mode.nodal_circles),
            (value.whirl, mode.whirl),
            (value.rank, mode.rank),
        )
        return all(given is None or own is None or given == own for given, own in labels)

    return tuple(k for k, mode in enumerate(modes) if is_allowed(mode))


def other_member(mode: Mode) -> Mode:
    """The second member of a double mode. It is the same mode unless cut-outs split the pair."""
    if mode.partner_omega_squared is None:
        return mode
    return replace(
        mode,
        omega_squared=mode.partner_omega_squared,
        partner_omega_squared=mode.omega_squared,
        shape=mode.partner_shape,
        partner_shape=mode.shape,
        doubtful=mode.partner_doubtful,
        partner_doubtful=mode.doubtful,
    )


def both_members(modes: Sequence[Mode]) -> list[Mode]:
    """A disc's modes that were solved by label, with each double mode twice."""
    return [
        member
        for mode in modes
        for member in ((mode, other_member(mode)) if mode.nodal_diameters else (mode,))
    ]


class _Chooser:
    """Lets one group after another take its modes from those that are still free."""

    def __init__(
        self,
        values: Sequence[Mode],
        modes: Sequence[Mode],
        small: set[int],
        prior: Prior,
        grading: Grading,
    ) -> None:
        self.values, self.modes, self.small = values, modes, small
        self.prior, self.grading, self.cost = prior, grading, 0.0
        self.partners: dict[int, int | None] = {}
        self.rivals: list[dict[int, int | None]] = []
        self.near_zero: set[int] = set()

    def choose(
        self, group: list[int], own: Candidates, numbers: Sequence[int | None], widest_pair: float
    ) -> None:
        taken = set(self.partners.values())
        free = sorted((k for k in own if k not in taken), key=lambda k: self.modes[k].omega_squared)
        if self.prior.is_certain:
            self.partners |= dict(zip(group, free))
            return
        rigid = self._take_rigid(group, free)
        listed = _with_gaps(group, [numbers[i] for i in group]) if numbers else list(group)
        listed = [i for i in listed if i not in rigid]
        values = [None if i is None else self.values[i] for i in listed]
        places = _slots([k for k in free if not self.modes[k].rigid], self.modes, widest_pair)
        slots = [tuple(self.modes[k] for k in slot) for slot in places]

        def partners(alignment: Alignment) -> dict[int, int | None]:
            return {
                i: None if place is None else places[place[0]][place[1]]
                for i, place in zip(listed, alignment.places)
                if i is not None
            }

        best, *others = self._alignments(values, slots)
        self.cost += best.cost
        self.partners |= partners(best)
        self.rivals += [partners(a) for a in others if a.cost - best.cost < _ABOUT_AS_LIKELY]

    def _alignments(self, values: list[Mode | None], slots: list[Slot]) -> list[Alignment]:
        if self.prior.is_labelled and len(slots) == 1 and 0 < len(values) <= len(slots[0]):
            members = nearest_members(values, slots[0])  # The label leaves no choice.
            return [Alignment(0.0, Grade.GOOD, [(0, member) for member in members])]
        if self.prior.is_gapless:
            return [gapless_alignment(values, slots)]
        return alignments(values, slots, self.prior, self.grading)

    def _take_rigid(self, group: list[int], free: list[int]) -> set[int]:
        """Pair the values near zero with the rigid modes, and return all that are not elastic.

        Some solvers print a buckled mode as zero, so as many zeros are left for those as they need.
        """
        small = [i for i in group if i in self.small]
        negative = [i for i in group if i not in small and self.values[i].omega_squared < 0]
        buckled = sum(self.modes[k].state == "buckled" for k in free)
        zeros = [i for i in small if self.values[i].omega_squared <= 0]
        kept = [] if negative else zeros[:buckled]
        rigid = [i for i in small if i not in kept]
        modes = [k for k in free if self.modes[k].rigid]
        if not modes and self.prior.is_labelled:
            return set()  # Its label says which elastic mode it should have been.
        self.partners |= dict(zip(rigid, modes))
        self.near_zero.update(rigid)
        return set(rigid)


def _slots(free: list[int], modes: Sequence[Mode], widest_pair: float) -> list[list[int]]:
    """The modes in ascending order, with the two members of a pair together."""
    slots: list[list[int]] = []
    waiting: dict[object, list[int]] = {}  # by label: a slot that has one member so far
    for k in free:
        slot = waiting.pop(modes[k].label, None)
        if slot and is_within(modes[slot[0]], modes[k], widest_pair):
            slot.append(k)
        else:
            slots.append([k])
            waiting[modes[k].label] = slots[-1]
    return slots


def is_within(first: Mode, second: Mode, gap: float) -> bool:
    """Whether two frequencies differ by at most `gap`, relative. Two buckled modes always do."""
    low, high = sorted((first.omega_squared, second.omega_squared))
    return gap == math.inf or high <= 0 or low * (1 + gap) ** 2 >= high


def _with_gaps(group: list[int], numbers: list[int | None]) -> list[int | None]:
    """The group with None for each mode number that it lacks, if it is numbered in order."""
    known = [0, *(number for number in numbers if number is not None)]
    gaps = [after - before - 1 for before, after in pairwise(known)]
    if len(gaps) < len(group) or not all(0 <= gap <= _MOST_NOT_SHOWN for gap in gaps):
        return list(group)
    return [item for gap, i in zip(gaps, group) for item in (*[None] * gap, i)]
