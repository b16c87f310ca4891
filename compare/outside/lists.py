"""Judging a list of frequencies from another solver or from a tap test."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...methods.choice import plain_disc
from ...methods.pairing.order import Prior
from ...methods.pairing.pairs import Candidates, allowed_by_labels, pair
from ...model import DiscCase, InputError, Measurement, Mode, ceilings
from ...model.measurements import as_mode
from ...model.messages import Message
from ...model.results import Label, disc_label
from ...resultfiles.lists.frequencies import FrequencyList
from ..accounting.record import Entry, Fate
from ..accounting.rules import Doubles, Paired, Terms, account
from . import sectors
from .in_plane import with_in_plane_doubts
from .judgement import Judgement, doubts, other_parts, other_rigid_motions
from .reference_modes import HEADROOM, ReferenceModes


@dataclass(frozen=True)
class _Row:
    value: Mode
    number: int  # as the list gives it, or else its place from 1
    given: Measurement


def judge_list(listed: FrequencyList, reference: ReferenceModes, terms: Terms) -> Judgement:
    """Pair the list by whatever labels it has, and account for each value and each mode."""
    rows = [
        _Row(as_mode(given), given.mode_number or place, given)
        for place, given in enumerate(listed.measurements, 1)
    ]
    rows.sort(key=lambda row: row.value.omega_squared)
    is_disc = isinstance(reference.case, DiscCase)
    if is_disc and any(row.value.nodal_diameters is not None for row in rows):
        judge: _Judge = _LabelledJudge(listed, reference, terms)
    elif is_disc and any(row.given.harmonic_index is not None for row in rows):
        judge = _IndexedJudge(listed, reference, terms)
    else:
        judge = _Judge(listed, reference, terms)
    return judge.judged(rows)


class _Judge:
    """Judges values whose order is all that identifies them, apart from a shaft's whirl."""

    how = Message.note("outside.paired_in_order")

    def __init__(self, listed: FrequencyList, reference: ReferenceModes, terms: Terms) -> None:
        self.name, self.origin, self.case = listed.name, listed.origin, reference.case
        self.reference, self.terms = reference, terms
        self.notes, self.doubts = list[Message](), list[Message]()

    def judged(self, rows: list[_Row]) -> Judgement:
        kept, left = list[_Row](), list[Entry]()
        for row in rows:
            if entry := self.left_out(row):
                left.append(replace(entry, value=row.value, number=row.number))
            else:
                kept.append(row)
        paired = self.paired(kept)
        record, alternative = account(paired, self.terms)
        record[: len(kept)] = [
            replace(entry, harmonic_index=row.given.harmonic_index)
            for entry, row in zip(record, kept)
        ]
        if isinstance(self.case, DiscCase) and self.origin.is_solver:
            record = with_in_plane_doubts(record, plain_disc(self.case))
        record += [*left, *doubts(self.name, self.doubts), *other_parts(self.name, self.origin)]
        return Judgement(
            how=self.how,
            record=record,
            alternative=alternative,
            references=list(paired.modes),
            values=self.for_diagnosis(kept, paired),
            notes=self.notes,
        )

    def for_diagnosis(self, rows: list[_Row], paired: Paired) -> list[Mode]:
        return [row.value for row in rows]

    def entry(self, fate: Fate, reason: Message) -> Entry:
        return Entry(source=self.name, fate=fate, reason=reason)

    def left_out(self, row: _Row) -> Entry | None:
        """The entry of a value that takes no part in the pairing."""
        if row.value.omega_squared > self.terms.highest * HEADROOM:
            return self.entry(Fate.EXCLUDED, Message.note("record.not_selected"))
        return None

    def families(self, rows: Sequence[_Row]) -> float:
        """How many modes with no nodal circle the values can reach, however high they are."""
        return max([len(rows), *(min(row.number, self.case.kind.most_modes) for row in rows)]) + 2

    def modes_up_to(self, rows: Sequence[_Row]) -> list[Mode]:
        """The lowest modes, as far as the values and the modes that the user named reach."""
        if len(rows) > (most := self.case.kind.most_modes):
            problem = Message.error("outside.too_many_values", count=len(rows), most=most)
            raise InputError("", problem, self.name)
        highest = max((row.value.omega_squared for row in rows), default=0.0)
        modes = self.reference.lowest(highest, self.families(rows))
        labels = {mode.label for mode in modes}
        return modes + [mode for mode in self.terms.named if mode.label not in labels]

    def paired(self, rows: list[_Row]) -> Paired:
        modes = self.modes_up_to(rows)
        if not isinstance(self.case, DiscCase) and not self.case_spins:
            modes = [mode for mode in modes for _ in range(2)]  # It bends in two planes.
        candidates = [allowed_by_labels(row.value, modes) for row in rows]
        paired = self.in_order(rows, modes, candidates)
        has_whirls = any(mode.whirl for mode in modes)
        # A whirl is a label, so a list that gives it may be partial.
        required = [
            () if row.value.whirl and has_whirls else own for row, own in zip(rows, paired.required)
        ]
        if any((row.given.mode_number or 0) > self.case.kind.most_modes for row in rows):
            self.doubts.append(Message.note("record.numbers_too_high"))
        others = _unpaired_zeros(paired)[: other_rigid_motions(self.case, modes)]
        if isinstance(self.case, DiscCase):
            self.doubts += self.rigid_doubts(paired)
        return replace(paired, required=required, other_rigid_motions=frozenset(others))

    def rigid_doubts(self, paired: Paired) -> list[Message]:
        """A list may leave out modes, so a stray zero could stand in the place of one of those."""
        rigid = [mode.label for mode in paired.modes if mode.rigid]
        every = len(rigid) + other_rigid_motions(self.case, paired.modes)
        count = len(paired.pairing.near_zero)
        if count in (0, len(set(rigid)), len(rigid)) or count >= every:
            return []
        return [Message.note("record.some_rigid_modes", count=count, every=every)]

    @property
    def case_spins(self) -> bool:
        return bool(self.reference.method.shaft_case.speed)

    def in_order(self, rows: list[_Row], modes: list[Mode], candidates: list[Candidates]) -> Paired:
        numbers = [row.given.mode_number for row in rows]
        groups = len(set(candidates))
        if groups > 1 and len(set(numbers)) == len(numbers):
            numbers = [None] * len(rows)  # They run on from group to group.
        rigid = sum(mode.rigid for mode in modes) + other_rigid_motions(self.case, modes)
        has_gaps = _has_gaps(numbers, candidates, rigid)

        is_solver = self.origin.is_solver
        found = pair(
            [row.value for row in rows],
            modes,
            candidates,
            prior=Prior(is_complete=is_solver),
            grading=self.terms,
            numbers=numbers,
            widest_pair=self.terms.tolerance,
        )
        doubles = Doubles.CONSISTENTLY if is_solver or has_gaps else Doubles.ONCE_OR_TWICE
        if is_solver and has_gaps:
            doubles = Doubles.TWICE_OR_CLEARLY_ONCE
        if self.origin.repeats_values:
            doubles = Doubles.TWICE
        return Paired(
            source=self.name,
            values=[row.value for row in rows],
            numbers=[row.number for row in rows],
            modes=modes,
            pairing=found,
            required=[
                tuple(k for k in own if is_solver or not modes[k].nodal_circles)
                for own in candidates
            ],
            doubles=doubles,
            has_gaps=has_gaps,
        )


def _unpaired_zeros(paired: Paired) -> list[int]:
    return sorted(i for i in paired.pairing.near_zero if paired.pairing.partners[i] is None)


def _has_gaps(numbers: Sequence[int | None], groups: Sequence[object], rigid: int) -> bool:
    """Whether some group's mode numbers skip one, apart from `rigid` modes at the start."""
    for group in set(groups):
        own = {n for n, other in zip(numbers, groups) if other == group and n is not None}
        if own and (max(own) - min(own) >= len(own) or min(own) > 1 + rigid):
            return True
    return False


class _IndexedJudge(_Judge):
    """Judges a cyclic model's values: in order within each harmonic index."""

    how = Message.note("outside.paired_by_index")

    def left_out(self, row: _Row) -> Entry | None:
        if row.given.harmonic_index is None:
            return self.entry(Fate.UNEXPLAINED, Message.note("record.no_label"))
        return super().left_out(row)

    def families(self, rows: Sequence[_Row]) -> float:
        """One index of few sectors reaches any n. A list that is far too high gets no more modes
        than its values and indices call for."""
        plain = reversed(self.reference.plain)
        first = {
            mode.nodal_diameters: mode.omega_squared for mode in plain if mode.state == "stable"
        }
        indices = [row.given.harmonic_index or 0 for row in rows]
        if any(0 < row.value.omega_squared < 2 * first.get(k, 0) for row, k in zip(rows, indices)):
            return math.inf
        return max([len(rows), *indices]) + 2

    def paired(self, rows: list[_Row]) -> Paired:
        indices = [row.given.harmonic_index or 0 for row in rows]
        counts = sectors.sector_counts(self.reference.method.disc_case, indices)
        modes, options = self.modes_up_to(rows), dict[object, tuple[int, Paired]]()
        repeats = self.origin.repeats_values or (not self.origin.is_solver and _is_doubled(rows))
        for count in counts or [sectors.WHOLE]:
            classes = [sectors.index_of(mode, count) for mode in modes]
            key = tuple((k, 2 * k == count) if k in indices else None for k in classes)
            if key not in options:
                options[key] = count, self.with_sectors(rows, modes, count, repeats)
        count, paired = min(options.values(), key=lambda found: round(found[1].pairing.cost, 6))
        if not counts:
            self.doubts.append(Message.note("record.indices_exceed_symmetry"))
        elif count != sectors.WHOLE:
            self.notes.append(Message.note("outside.sectors", count=count))
        if self.origin.is_solver and indices and not self.terms.named:
            self.doubts += sectors.index_gaps(indices)
        return paired

    def with_sectors(
        self, rows: list[_Row], modes: list[Mode], count: int, repeats: bool
    ) -> Paired:
        def is_real(mode: Mode) -> bool:
            return sectors.has_real_modes(sectors.index_of(mode, count), count)

        if repeats:
            modes = [mode for mode in modes for _ in range(2 if is_real(mode) else 1)]
        classes = [sectors.index_of(mode, count) for mode in modes]
        candidates = [
            tuple(k for k, index in enumerate(classes) if index == row.given.harmonic_index)
            for row in rows
        ]
        paired, others = self.in_order(rows, modes, candidates), list[int]()
        # In its plane, the disc turns under the index 0 and shifts in two ways under the index 1.
        for index, motions in ((0, 1), (1, 2)):
            own = [i for i in _unpaired_zeros(paired) if rows[i].given.harmonic_index == index]
            copies = 2 if repeats and sectors.has_real_modes(index, count) else 1
            others += own[: motions * copies]
        return replace(
            paired,
            always_double=frozenset(k for k, mode in enumerate(modes) if is_real(mode)),
            other_rigid_motions=frozenset(others if other_rigid_motions(self.case, modes) else ()),
        )

    def for_diagnosis(self, rows: list[_Row], paired: Paired) -> list[Mode]:
        """An index says too little of a mistaken model's order, so the labels found are kept."""
        return [
            replace(
                row.value,
                nodal_diameters=row.given.harmonic_index
                if k is None
                else paired.modes[k].nodal_diameters,
            )
            for row, k in zip(rows, paired.pairing.partners)
        ]


def _is_doubled(rows: Sequence[_Row]) -> bool:
    """Whether a table has every value twice, as one that was copied from CalculiX does."""
    indices = {row.given.harmonic_index for row in rows}
    groups = [[r.value.omega_squared for r in rows if r.given.harmonic_index == k] for k in indices]
    return all(own[::2] == own[1::2] for own in groups)


class _LabelledJudge(_Judge):
    """Judges values that have their nodal diameters. Such a list may be partial."""

    how = Message.note("outside.paired_by_label")

    def left_out(self, row: _Row) -> Entry | None:
        if row.value.nodal_diameters is None:
            return self.entry(Fate.UNEXPLAINED, Message.note("record.no_label"))
        if self.terms.named and not allowed_by_labels(row.value, self.terms.named):
            return self.entry(Fate.EXCLUDED, Message.note("record.not_selected"))
        return None

    def paired(self, rows: list[_Row]) -> Paired:
        rows.sort(key=lambda row: disc_label(row.value))  # The results keep this order.
        values, case = [row.value for row in rows], self.reference.method.disc_case
        indexed = [
            (row.value.nodal_diameters or 0, row.given.harmonic_index)
            for row in rows
            if row.given.harmonic_index is not None
        ]
        if indexed and sectors.agreeing_count(case, indexed) is None:
            self.doubts.append(Message.note("record.indices_disagree"))
        modes = self.modes_for(values)
        candidates = [allowed_by_labels(value, modes) for value in values]
        # With no m to go by, passing over a lower mode of the same n may hide a gross error.
        required = [
            tuple(k for k in own if modes[k].nodal_diameters == value.nodal_diameters)
            if value.nodal_circles is None
            else ()
            for value, own in zip(values, candidates)
        ]
        return Paired(
            source=self.name,
            values=values,
            numbers=[row.number for row in rows],
            modes=modes,
            pairing=pair(values, modes, candidates, grading=self.terms),
            required=required,
        )

    def modes_for(self, values: list[Mode]) -> list[Mode]:
        """The modes that the values can be, and for the record every other mode below those."""
        known = list[Mode]()
        if self.case.is_blade:  # Any of a blade's modes may be doubtful, and so a candidate.
            highest = max((value.omega_squared for value in values), default=0.0)
            families = max((value.nodal_diameters or 0 for value in values), default=0) + 2
            known = self.reference.lowest(highest, families)
        labels = [*map(disc_label, self.terms.named), *self.labels_for(values)]
        have = {mode.label for mode in known}
        modes = known + self.reference.by_label([x for x in labels if x not in have])
        if self.case.is_blade:
            return sorted(modes, key=lambda mode: mode.omega_squared)
        reach = max((value.omega_squared for value in values), default=0.0) * HEADROOM
        top = max((m.omega_squared for m in modes if m.omega_squared <= reach), default=0.0)
        return self.reference.completed(modes, top)

    def labels_for(self, values: list[Mode]) -> list[Label]:
        """Where a value has no m: those of its n up to past its frequency, by the plain disc.

        A list that is far too high gets no more of them than one for each value, and two more.
        """
        labels = [disc_label(value) for value in values if value.nodal_circles is not None]
        for n in {value.nodal_diameters or 0 for value in values if value.nodal_circles is None}:
            own = [value.omega_squared for value in values if value.nodal_diameters == n]
            stable = list[Mode]()
            for mode in (mode for mode in self.reference.plain if mode.nodal_diameters == n):
                is_enough = len(stable) >= len(own) and stable[-1].omega_squared * HEADROOM > max(
                    own
                )
                if is_enough and (n, disc_label(mode)[1]) not in labels:
                    break
                if disc_label(mode)[1] <= min(len(own) + 2, ceilings.NODAL_CIRCLES):
                    labels.append(disc_label(mode))
                if mode.state == "stable":
                    stable.append(mode)
        return labels
