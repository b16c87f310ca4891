"""Judging frequencies from another solver or a tap test."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from ...methods.choice import AppliedMethod
from ...methods.selection import solve_modes
from ...model import InputError, Measurement, Mode
from ...model.measurements import as_mode, with_circles
from ...model.messages import Note
from ...model.results import Selection, Settings, folded
from ..pairing import Pair
from ..verdicts import mode_row
from .alignment import ABOUT_AS_LIKELY, SPURIOUS, VERDICTS, Alignment, Slot, alignments
from .listed_modes import HEADROOM, buckled_modes, lowest_modes, modes_for_labelled

# A solver prints a rigid mode as a small number: under this share of the lowest elastic frequency.
_RIGID_BELOW = 0.02
_MISLABELLED = 60.0  # the cost of leaving out a labelled value, so that only a surplus one is
_MOST_SECTORS = 120  # A model of more has no two modes of one index among the lowest few hundred.

BARE = (
    "in ascending order, in the way that fits best; a double mode may be listed once or twice, and "
    "modes with nodal circles may be left out. No shapes were compared, so a nodal_diameters "
    "column is surer"
)
LABELLED = "by nodal diameters and circles; where circles are not given, by frequency within each n"
BY_INDEX = "by harmonic index, and in ascending order within each"
_WHOLE = 10**6  # so many sectors that each index is the nodal diameters themselves


@dataclass
class Matched:
    """How a list pairs with the reference. `rival` pairs about as well, to another verdict."""

    how: str
    references: list[Mode]
    pairs: list[Pair] = field(default_factory=list)
    spare: list[Mode] = field(default_factory=list)  # the list's values that found no mode
    missed: list[Mode] = field(default_factory=list)  # modes whose lack prevents a pass
    aside: list[Mode] = field(default_factory=list)  # values beyond the modes asked for
    rival: list[Pair] = field(default_factory=list)
    disputed: list[Pair] = field(default_factory=list)  # those of `pairs` that the rival replaces
    notes: list[Note] = field(default_factory=list)
    doubts: list[Note] = field(default_factory=list)  # other reasons why the list cannot pass
    twins: int = 0  # modes asked for that the value of their pair's other member judges too
    cost: float = 0.0
    values: list[Mode] = field(default_factory=list)  # all, with the labels that they came with
    details: list[dict[str, Any]] = field(default_factory=list)  # more fields of each pair's row

    def take(self, options: list[Alignment]) -> None:
        best, *others = options
        self.cost += best.cost
        self.pairs += best.pairs
        self.spare += best.spare
        self.missed += best.skipped
        self.aside += best.aside
        if others and others[0].cost - best.cost < ABOUT_AS_LIKELY:
            self.rival += [pair for pair in others[0].pairs if pair not in best.pairs]
            self.disputed += [pair for pair in best.pairs if pair not in others[0].pairs]
            self.doubts.append(
                f"Two pairings fit about as well; one gives {best.verdict} and the other "
                f"{others[0].verdict}. Columns nodal_diameters and nodal_circles would settle it."
            )


class Matcher:
    """`selection` is that which the user named, if any."""

    def __init__(
        self,
        reference: AppliedMethod,
        settings: Settings,
        tolerance: float,
        selection: Selection | None,
    ) -> None:
        self.reference, self.settings, self.tolerance = reference, settings, tolerance
        self.case, self.selection = reference.case, selection
        self.is_disc = self.case.kind.by_harmonic
        self.named = list(solve_modes(reference, selection, settings).modes) if selection else []
        squares = (max(m.omega_squared, m.partner_omega_squared or 0) for m in self.named)
        self.top = max(squares, default=math.inf)

    def match(self, name: str, measurements: Sequence[Measurement]) -> Matched:
        ordered = sorted(measurements, key=lambda m: as_mode(m).omega_squared)
        labelled = [m for m in ordered if m.nodal_diameters is not None and self.is_disc]
        indexed = [m for m in ordered if m.harmonic_index is not None and self.is_disc]
        if labelled:
            matched = self._labelled([as_mode(m) for m in labelled])
            matched.doubts += self._index_doubts([m for m in labelled if m in indexed])
        else:
            matched = self._in_order(name, indexed or ordered, bool(indexed))
        matched.spare += [as_mode(m) for m in ordered if m not in (labelled or indexed or ordered)]
        matched.values = with_circles(labelled) if labelled else list(map(as_mode, ordered))
        self._account_for_named(matched)
        return matched

    def _verdict(self, value: Mode, mode: Mode) -> str:
        verdict = mode_row("", value, mode, self.tolerance, None).verdict
        return verdict if verdict in VERDICTS else "pass"

    def _is_asked(self, mode: Mode) -> bool:
        return not self.selection or any(mode.label == other.label for other in self.named)

    def _is_close(self, first: Mode, second: Mode) -> bool:
        """Whether one frequency can be within the tolerance of both."""
        low, high = sorted((first.omega_squared, second.omega_squared))
        return low * (1 + self.tolerance) ** 2 >= high

    def _slots(self, modes: list[Mode], whole_pairs: bool = False) -> list[Slot]:
        """The stable modes. The members of a widely split pair stand apart unless `whole_pairs`."""
        groups: list[list[Mode]] = []
        for mode in (m for m in modes if m.state == "stable"):
            twin = next((g for g in groups if len(g) == 1 and g[0].label == mode.label), None)
            if twin and (whole_pairs or self._is_close(twin[0], mode)):
                twin.append(mode)
            else:
                groups.append([mode])
        planes = 1 if self.is_disc or self.case.speed else 2  # A shaft at rest bends in two.
        return [
            Slot(
                members=tuple(group * planes),
                asked=self._is_asked(group[0]),
                needed=not group[0].nodal_circles and group[0].omega_squared <= self.top,
                named=any(group[0].label == mode.label for mode in self.named),
            )
            for group in groups
        ]

    def _aligned(
        self, values: list[Mode], slots: list[Slot], spurious: float = SPURIOUS
    ) -> list[Alignment]:
        judged_up_to = self.top * (1 + self.tolerance) ** 2
        return alignments(values, slots, self._verdict, spurious, judged_up_to)

    def _elastic(self, values: list[Mode], modes: list[Mode], matched: Matched) -> list[Mode]:
        """Pair the rigid and the buckled values with such modes, and return the others."""
        lowest = min(
            (m.omega_squared for m in matched.references if m.state == "stable"), default=0
        )
        small = [v for v in values if abs(v.omega_squared) <= _RIGID_BELOW**2 * lowest]
        rigid = [mode for mode in modes if mode.rigid]
        small = small[: len(rigid) + self._other_rigid_motions()]
        matched.pairs += [(mode, mode) for mode in rigid[: len(small)] if self._is_asked(mode)]
        if len(small) > len(rigid):
            matched.notes.append(
                f"{len(small) - len(rigid)} values near zero are taken for rigid motions that "
                "the bending model does not have, and are left aside."
            )
        others = [v for v in values if not any(v is other for other in small)]
        negative = [v for v in others if v.omega_squared < 0]
        buckled = [mode for mode in modes if mode.state == "buckled"]
        if len(negative) < len(buckled):  # Double modes are then listed once.
            buckled = list({mode.label: mode for mode in buckled}.values())
        matched.pairs += zip(negative, buckled)
        matched.spare += negative[len(buckled) :]
        return others[len(negative) :]

    def _other_rigid_motions(self) -> int:
        """Those of a solid or shell model: in a disc's plane; or a shaft's second plane, its
        sliding and its turning."""
        if self.is_disc:
            return 3 * (not self.case.disc.hub_is_fixed or bool(self.case.rigid_harmonics))
        return 4

    def _in_order(self, name: str, listed: list[Measurement], indexed: bool) -> Matched:
        near = [m for m in listed if as_mode(m).omega_squared <= self.top * HEADROOM]
        most = self.case.kind.most_modes
        if len(near) > most:
            problem = f"lists {len(near)} frequencies; the limit is {most}, so choose with `count`"
            raise InputError("", problem, name)
        highest = max((as_mode(m).omega_squared for m in near), default=0.0)
        families = max([len(near), *(m.harmonic_index or 0 for m in near)]) + 2
        modes = lowest_modes(self.reference, self.settings, highest, families)
        if indexed:
            matched = self._by_index(near, modes)
        else:
            matched = Matched(BARE, modes)
            self._by_whirl(self._elastic([as_mode(m) for m in near], modes, matched), matched)
        matched.aside += [as_mode(m) for m in listed[len(near) :]]
        self._miss_buckled(modes, matched)
        return matched

    def _by_whirl(self, values: list[Mode], matched: Matched) -> None:
        """A whirl is a label, so a list that gives it may be partial."""
        slots = self._slots(matched.references)
        whirling = any(mode.whirl for mode in matched.references)
        if not (whirling and values and all(value.whirl for value in values)):
            matched.take(self._aligned(values, slots))
            return
        for whirl in {value.whirl for value in values}:
            own = [slot._replace(needed=False) for slot in slots if slot.members[0].whirl == whirl]
            matched.take(self._aligned([v for v in values if v.whirl == whirl], own))

    def _sector_counts(self, listed: Sequence[Measurement]) -> list[int]:
        """Those that a model with these indices could have; the first is as good as infinite."""
        least = max(2, 2 * max((m.harmonic_index or 0 for m in listed), default=0))
        if symmetry := math.gcd(*(group.count for group in self.case.cutouts.values())):
            return [count for count in range(symmetry, least - 1, -1) if symmetry % count == 0]
        return [_WHOLE, *range(_MOST_SECTORS, least - 1, -1)]

    def _by_index(self, listed: list[Measurement], modes: list[Mode]) -> Matched:
        """A model of N sectors has, under the index k, the modes whose n is +-k modulo N."""
        indices = sorted({m.harmonic_index or 0 for m in listed})

        @cache
        def matched_with(classes: tuple[int | None, ...]) -> Matched:
            matched = Matched(BY_INDEX, modes)
            for index in indices:
                own = [mode for mode, k in zip(modes, classes) if k == index]
                values = [as_mode(m) for m in listed if m.harmonic_index == index]
                values = self._elastic(values, own, matched)
                matched.take(self._aligned(values, self._slots(own), _MISLABELLED))
            return matched

        def of(sectors: int) -> Matched:
            every = (folded(mode.nodal_diameters or 0, sectors) for mode in modes)
            return matched_with(tuple(k if k in indices else None for k in every))

        counts = self._sector_counts(listed)
        sectors = min(counts or [_WHOLE], key=lambda count: round(of(count).cost, 6))
        matched = of(sectors)
        if not counts:
            matched.doubts.append("The blade's symmetry has no room for these harmonic indices.")
        elif sectors <= _MOST_SECTORS:
            matched.notes.append(f"The harmonic indices are read as those of {sectors} sectors.")
        return matched

    def _index_doubts(self, rows: list[Measurement]) -> list[str]:
        def fits(sectors: int) -> bool:
            return all(folded(m.nodal_diameters or 0, sectors) == m.harmonic_index for m in rows)

        doubt = "No number of sectors makes the harmonic indices agree with the nodal diameters."
        return [doubt] * bool(rows and not any(map(fits, self._sector_counts(rows))))

    def _labelled(self, values: list[Mode]) -> Matched:
        wanted = [v for v in values if not self.selection or any(map(_may_be(v), self.named))]
        known: list[Mode] = []
        if not self.case.is_plain:  # Any of a blade's modes may be doubtful, and so a candidate.
            highest = max((v.omega_squared for v in wanted), default=0.0)
            families = max((v.nodal_diameters or 0 for v in wanted), default=0) + 2
            known = lowest_modes(self.reference, self.settings, highest, families)
            # The highest pair may have been cut in two.
            known = [m for m in known if m.label != known[-1].label or m.state == "buckled"]
        modes = modes_for_labelled(self.reference, self.settings, wanted, known)
        matched = Matched(LABELLED, modes, aside=[v for v in values if v not in wanted])
        for label in sorted({v.label for v in wanted}, key=lambda x: (x[0], x[1] or 0)):
            own = [value for value in wanted if value.label == label]
            candidates = list(filter(_may_be(own[0]), modes))
            slots = self._slots(candidates, whole_pairs=True)
            # With no m to go by, passing over a lower mode of this n may hide a gross error.
            slots = [
                slot._replace(needed=slot.members[0].nodal_diameters == label[0], named=False)
                for slot in slots
            ]
            matched.take(
                self._aligned(self._elastic(own, candidates, matched), slots, _MISLABELLED)
            )
        used = [id(mode) for _, mode in matched.pairs if mode.doubtful]
        if len(set(used)) < len(used):
            matched.doubts.append("Two values of different n have found the same doubtful mode.")
        self._miss_buckled(known or buckled_modes(self.reference, self.settings), matched)
        return matched

    def _miss_buckled(self, modes: list[Mode], matched: Matched) -> None:
        paired = {mode.label for _, mode in matched.pairs}
        buckled = {m.label: m for m in modes if m.state == "buckled" and m.label not in paired}
        matched.missed += buckled.values()
        matched.references += [m for m in buckled.values() if m not in matched.references]

    def _account_for_named(self, matched: Matched) -> None:
        """Each mode that was named is paired, or close to its twin's value, or else missed."""
        for label in dict.fromkeys(mode.label for mode in self.named):
            named = [mode for mode in self.named if mode.label == label]
            paired = [mode for _, mode in matched.pairs if mode.label == label]
            missed = sum(mode.label == label for mode in matched.missed)
            if not paired:
                matched.missed += named[missed:]
            elif len(paired) < len(named) and not missed:
                other = max(named, key=lambda m: abs(m.omega_squared - paired[0].omega_squared))
                if other.state != "stable" or self._is_close(other, paired[0]):
                    matched.twins += 1
                else:
                    matched.missed.append(other)


def _may_be(value: Mode) -> Callable[[Mode], bool]:
    """Whether a mode can be the one that a value is labelled as. A doubtful label is no bar."""

    def fits(mode: Mode) -> bool:
        if mode.doubtful:
            return value.nodal_diameters in (mode.nodal_diameters, *mode.rival_diameters)
        same_m = value.nodal_circles in (None, mode.nodal_circles)
        return same_m and value.nodal_diameters == mode.nodal_diameters

    return fits
