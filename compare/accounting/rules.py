"""The rules by which every value and every reference mode of a pairing enters the record."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from ...methods.pairing.order import Grade, Grading
from ...methods.pairing.pairs import Candidates, Pairing, Partners, is_within
from ...model import Mode
from ...model.messages import Message
from ..verdicts import ModeRow, mode_row
from .record import Entry, Fate, outcome

# A mode that a source lacks may truly lie above the source's highest value, although the reference
# has it just below. Its error is taken to differ from the others' by up to this many times their
# spread, but by no more than the tolerance.
_SPREADS = 1.5
_LEAST_MARGIN = 1e-3  # relative; a mesh splits a double mode by about this much
_GRADES = {"undecided": Grade.DOUBTFUL, "fail": Grade.BAD}


class Doubles(Enum):
    """How a source may list the two members of a double mode."""

    ONCE_OR_TWICE = auto()
    CONSISTENTLY = auto()  # every pair once, or every pair twice
    TWICE_OR_CLEARLY_ONCE = auto()  # the same, but it takes two pairs to show that it means once
    TWICE = auto()


@dataclass(frozen=True)
class Terms(Grading):
    """What the user asked for. `named` holds the modes that the user chose, if any."""

    tolerance: float
    named: Sequence[Mode] = ()

    def is_asked(self, mode: Mode) -> bool:
        return not self.named or any(mode.label == other.label for other in self.named)

    @property
    def highest(self) -> float:
        """The omega^2 above which a value cannot be one of the modes that were chosen."""
        squares = (max(m.omega_squared, m.partner_omega_squared or 0) for m in self.named)
        return max(squares, default=math.inf) * (1 + self.tolerance) ** 2

    def row(self, source: str, value: Mode, mode: Mode, mac: float | None = None) -> ModeRow:
        if mode.rigid:
            value = mode  # What a solver prints for a rigid mode is round-off. The record has it.
        elif mode.state == "buckled" and value.omega_squared == 0:
            value = replace(value, omega_squared=-math.ulp(0))  # Some solvers print it as zero.
        return mode_row(source, value, mode, self.tolerance, mac)

    def of_pair(self, value: Mode, mode: Mode) -> Grade:
        if not self.is_asked(mode):
            return Grade.GOOD
        if min(value.omega_squared, mode.omega_squared) > 0:  # Most pairs are far apart.
            ratio = math.sqrt(value.omega_squared / mode.omega_squared)
            if abs(ratio - 1) > 2 * self.tolerance + value.rounding + 0.1:
                return Grade.BAD
        return _GRADES.get(self.row("", value, mode).verdict, Grade.GOOD)

    def of_unpaired_value(self, value: Mode) -> Grade:
        return Grade.GOOD if value.omega_squared > self.highest else Grade.DOUBTFUL

    def of_skipped_mode(self, mode: Mode, is_below_a_value: bool) -> Grade:
        is_named = bool(self.named) and self.is_asked(mode)
        is_expected = is_below_a_value and not mode.nodal_circles
        is_lacking = is_named or (is_expected and mode.omega_squared <= self.highest)
        return Grade.DOUBTFUL if is_lacking else Grade.GOOD


@dataclass(frozen=True, kw_only=True)
class Paired:
    """A source's values, paired with the reference's modes, and what the source has to hold."""

    source: str
    values: Sequence[Mode]
    modes: Sequence[Mode]  # in ascending order for a file, with both members of each pair
    pairing: Pairing
    numbers: Sequence[int] = ()  # of the values
    # For each value: the modes that the source may not pass over on its way up to that value.
    required: Sequence[Candidates] = ()
    doubles: Doubles = Doubles.ONCE_OR_TWICE
    always_double: frozenset[int] = frozenset()  # modes that are two under any convention
    has_gaps: bool = False  # whether the numbering shows that the solver found more modes
    # The values that are rigid motions which the case has, and the bending model does not.
    other_rigid_motions: frozenset[int] = frozenset()
    is_method: bool = False
    # Makes the entry of a value and its mode, by their indices, where more is known of the pair.
    refine: Callable[[Entry, int, int], Entry] = field(default=lambda entry, value, mode: entry)


def account(paired: Paired, terms: Terms) -> tuple[list[Entry], list[ModeRow]]:
    """The record of a source; and the rows of a pairing that is about as likely but ends otherwise.

    Where two such pairings differ, neither decides anything.
    """
    best = paired.pairing.partners
    record, alternative = _Account(paired, terms, best).entries(), list[ModeRow]()
    verdict = outcome(record).verdict
    for rival in paired.pairing.rivals:
        other = _Account(paired, terms, rival).entries()
        if verdict == outcome(other).verdict == "pass":
            continue
        reason = Message.note("record.two_pairings")
        for i in (i for i in range(len(best)) if best[i] != rival[i]):
            if row := record[i].row:
                record[i] = replace(record[i], row=replace(row, verdict="undecided"), reason=reason)
            if isinstance(row := other[i].row, ModeRow):
                alternative.append(row)
        if not any(entry.reason == reason for entry in record):
            record.append(Entry(source=paired.source, fate=Fate.UNEXPLAINED, reason=reason))
    return record, alternative


class _Account:
    """The entries of one way to pair: one for each value in turn, and then the unpaired modes."""

    def __init__(self, paired: Paired, terms: Terms, partners: Partners) -> None:
        self.paired, self.terms, self.partners, self.modes = paired, terms, partners, paired.modes
        self.taken = [k for k in partners if k is not None]
        self.lacking = self._passed_over() - set(self.taken)
        self.lists_twice = self._lists_twice()

    def entries(self) -> list[Entry]:
        record = [*map(self._of_value, range(len(self.partners))), *self._of_unpaired_modes()]
        states = {self.modes[k].state for k in self.taken if not self.modes[k].rigid}
        if states == {"buckled"} and not (self.paired.is_method or self.terms.named):
            reason = Message.note("record.only_buckled")
            record.append(Entry(source=self.paired.source, fate=Fate.UNEXPLAINED, reason=reason))
        return record

    def _of_value(self, i: int) -> Entry:
        paired, value, k = self.paired, self.paired.values[i], self.partners[i]
        number = paired.numbers[i] if paired.numbers else i + 1
        entry = Entry(source=paired.source, fate=Fate.EXCLUDED, value=value, number=number)
        if k is not None and self.terms.is_asked(self.modes[k]):
            row = self.terms.row(paired.source, value, self.modes[k])
            return paired.refine(
                replace(entry, fate=Fate.PAIRED, mode=self.modes[k], row=row), i, k
            )
        if k is not None or paired.is_method or value.omega_squared > self.terms.highest:
            return replace(entry, reason=Message.note("record.not_selected"))
        if i not in paired.pairing.near_zero:
            return replace(entry, fate=Fate.UNEXPLAINED, reason=Message.note("record.no_mode"))
        if i in paired.other_rigid_motions:
            return replace(entry, reason=Message.note("record.other_rigid_motion"))
        return replace(entry, fate=Fate.UNEXPLAINED, reason=Message.note("record.not_rigid"))

    def _passed_over(self) -> set[int]:
        """The required modes that surely lie below a value that is judged."""
        judged = [
            (i, self.modes[k])
            for i, k in enumerate(self.partners)
            if k is not None
            and self.modes[k].state == "stable"
            and self.terms.is_asked(self.modes[k])
        ]
        squares = [self.paired.values[i].omega_squared / mode.omega_squared for i, mode in judged]
        ratios = [math.sqrt(max(square, 0)) for square in squares] or [1.0]
        margin = min(_SPREADS * (max(ratios) - min(ratios)), self.terms.tolerance) + _LEAST_MARGIN
        if self.paired.has_gaps:  # The file says that a mode below its last one is not shown.
            margin = -margin
        return {
            k
            for i, mode in (judged if self.paired.required else ())
            for k in self.paired.required[i]
            if self.modes[k].omega_squared * (1 + margin) ** 2 < mode.omega_squared
        }

    def _partner_among(self, k: int, others: Sequence[int]) -> int | None:
        """The other member of mode k's pair, if one value can be within the tolerance of both."""
        mode = self.modes[k]
        alike = (j for j in others if j != k and self.modes[j].label == mode.label)
        return next(
            (j for j in alike if is_within(mode, self.modes[j], self.terms.tolerance)), None
        )

    def _lists_twice(self) -> bool:
        """Whether the source has to hold both members of each pair."""
        doubles, always = self.paired.doubles, self.paired.always_double
        if doubles in (Doubles.ONCE_OR_TWICE, Doubles.TWICE):
            return doubles is Doubles.TWICE
        elastic = [k for k in self.taken if not self.modes[k].rigid]
        if any(self._partner_among(k, elastic) is not None for k in elastic if k not in always):
            return True
        once = sum(self._partner_among(k, elastic) is not None for k in self.lacking)
        return doubles is Doubles.TWICE_OR_CLEARLY_ONCE and once < 2

    def _is_standing_pair(self, k: int) -> bool:
        """Whether mode k is a pair of standing waves, and other such pairs are given twice."""
        own = [j for j in self.taken if j in self.paired.always_double and not self.modes[j].rigid]
        is_shown = any(self._partner_among(j, own) is not None for j in own)
        is_strict = self.paired.doubles is not Doubles.ONCE_OR_TWICE
        return is_strict and is_shown and k in self.paired.always_double

    def _of_unpaired_modes(self) -> Iterator[Entry]:
        top = max((self.modes[k].omega_squared for k in self.taken), default=0.0)
        wanted = Counter(mode.label for mode in self.terms.named)
        wanted.subtract(self.modes[k].label for k in self.taken)
        reported = list[int]()  # the modes that are unexplained so far
        for k, mode in enumerate(self.modes):
            is_named = wanted[mode.label] > 0
            is_due = mode.state == "buckled" and self.terms.is_asked(mode)
            is_due |= is_named or k in self.lacking or mode.omega_squared <= top
            if k in self.taken or not is_due:
                continue
            wanted[mode.label] -= 1
            entry = self._of_mode(k, is_named, reported)
            if entry.fate is Fate.UNEXPLAINED:
                reported.append(k)
            yield entry

    def _of_mode(self, k: int, is_named: bool, reported: list[int]) -> Entry:
        mode, is_lacking = self.modes[k], k in self.lacking

        def entry(fate: Fate, reason: Message) -> Entry:
            return Entry(source=self.paired.source, fate=fate, mode=mode, reason=reason)

        if mode.rigid:
            return entry(Fate.EXCLUDED, Message.note("record.rigid_left_out"))
        if self._partner_among(k, self.taken) is not None:
            shows_gap = self.paired.has_gaps and any(self.paired.required)
            if (is_lacking or shows_gap) and (self.lists_twice or self._is_standing_pair(k)):
                return entry(Fate.UNEXPLAINED, Message.note("record.member_missing"))
            listed_once = entry(Fate.EXCLUDED, Message.note("record.listed_once"))
            return replace(listed_once, is_judged_by_partner=is_named)
        if is_named:
            return entry(Fate.UNEXPLAINED, Message.note("record.named_missing"))
        if not self.lists_twice and self._partner_among(k, reported) is not None:
            return entry(Fate.EXCLUDED, Message.note("record.counted_once"))
        if mode.state == "buckled":
            return entry(Fate.UNEXPLAINED, Message.note("record.buckled_missing"))
        if is_lacking:
            is_disc = mode.nodal_diameters is not None
            reason = Message.note(
                "record.passed_over" if is_disc else "record.passed_over_in_shaft"
            )
            return entry(Fate.UNEXPLAINED, reason)
        if not self.terms.is_asked(mode):
            return entry(Fate.EXCLUDED, Message.note("record.not_selected"))
        if any(k in required for required in self.paired.required):
            return entry(Fate.EXCLUDED, Message.note("record.may_be_higher"))
        return entry(Fate.EXCLUDED, Message.note("record.may_be_left_out"))
