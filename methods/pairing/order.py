"""The likeliest ways to pair some values with some modes, when both are in ascending order.

A pairing's cost is minus the logarithm of its likelihood. The errors in ln f are taken to follow
Cauchy's distribution, of unknown width and perhaps about a common factor. A list follows two
conventions: it has double modes twice, once or either way, and it has the modes with nodal circles
or leaves them out. Each departure from a convention costs a fixed amount.

Dynamic programming finds the cheapest pairing of each grade (good, doubtful or bad), so that the
caller can see whether a pairing that is about as likely would end in another verdict.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import product
from typing import NamedTuple

import numpy as np

from ...model import Mode
from ...model.schema import Array

_WIDTHS = (0.001, 0.004, 0.015, 0.05)  # from a converged solver's errors to a rough test's
# Each cost is minus the logarithm of how often the thing happens.
_DEPARTURE = 2.5  # A table departs from its convention at about one mode in twelve.
_SKIPPED = 5.0  # One mode in 150 is missing from a list that should have it.
_NO_MODE = 5.5  # One value in fifty is no bending mode, and lies anywhere within two decades.
_WRONG_LABEL = 60.0  # A value that has a label is left unpaired only if no mode is free for it.
_REPEATED = 3.0  # One row in twenty that repeats its neighbour is a copy or a second reading.
_SAME_DIGITS = 7.0  # Two different modes share five digits less than once in a thousand.
_OTHER_STATE = 4.0  # One side has buckled and the other has not: as unlikely as a gross error.
_NOT_SHOWN = 0.7  # Half of the mode numbers that a file leaves out are not of bending modes.
_SAME_SPLIT = 0.004  # in ln f: by how much a mesh may split a pair
_OTHER_SPLIT = 3.0  # One pair in twenty is split by far more than that, as on a real blade.
_TWICE, _ONCE, _MIXED = range(3)  # the ways in which a list may give double modes
_NEAR_REPEAT = 0.01  # in ln f: two readings of one mode


class Grade(IntEnum):
    GOOD = 0
    DOUBTFUL = 1
    BAD = 2


class Grading:
    """How each choice bears on the verdict. By default none does."""

    def of_pair(self, value: Mode, mode: Mode) -> Grade:
        return Grade.GOOD

    def of_unpaired_value(self, value: Mode) -> Grade:
        return Grade.GOOD

    def of_skipped_mode(self, mode: Mode, is_below_a_value: bool) -> Grade:
        return Grade.GOOD


@dataclass(frozen=True)
class Prior:
    """What is known of the values before they are paired."""

    is_complete: bool = False  # A solver wrote them, so they skip nothing and keep one convention.
    is_labelled: bool = False  # Labels or shapes have chosen the modes that they can be.
    is_partial: bool = False  # They are a tap test's peaks, which may be of any of the modes.
    is_gapless: bool = False  # They are the lowest modes by one convention, whatever the misfit.
    is_certain: bool = False  # A method gave the labels, so they hold whatever the frequencies are.


Slot = tuple[Mode, ...]  # one mode, or the two members of a pair, which take one value or two
Place = tuple[int, int]  # a slot's index, and the member's within it


class Alignment(NamedTuple):
    cost: float
    grade: Grade
    places: list[Place | None]  # of each value


def alignments(
    values: Sequence[Mode | None], slots: Sequence[Slot], prior: Prior, grading: Grading
) -> list[Alignment]:
    """The cheapest pairing of each grade, cheapest first.

    A value of None stands for a mode that the file counts but does not show.
    """
    table = _Table(values, slots, prior, grading)
    last = table.cost[len(values), len(slots)]
    found = [table.traced(g, int(last[g].argmin())) for g in Grade if last[g].min() < math.inf]
    return sorted(found, key=lambda alignment: alignment.cost)


def gapless_alignment(values: Sequence[Mode | None], slots: Sequence[Slot]) -> Alignment:
    """The values as the lowest modes, by the convention under which their ratios spread least.

    A list may have double modes twice, once, or twice wherever two values look like a pair.
    """
    best = Alignment(math.inf, Grade.GOOD, [None] * len(values))
    for twice, circles in product((True, False, None), (True, False)):
        kept = (j for j, slot in enumerate(slots) if circles or not slot[0].nodal_circles)
        places: list[Place | None] = []
        ratios = list[float]()
        for j in kept:
            own = values[len(places) : len(places) + len(slots[j])]
            if not (_look_paired(own, slots[j]) if twice is None else twice):
                own = own[:1]
            for value, member in zip(own, nearest_members(own, slots[j]) if own else ()):
                places.append((j, member))
                ratios += [_log_ratio(value, slots[j][member])] if value else []
        if len(places) == len(values) > 0 and (cost := max(ratios) - min(ratios)) < best.cost:
            best = Alignment(cost, Grade.GOOD, places)
    return best


def _look_paired(values: Sequence[Mode | None], slot: Slot) -> bool:
    if len(values) < 2 or math.isinf(gap := _gap(*values)):
        return False
    return abs(gap - _gap(*slot)) < _SAME_SPLIT + _gap(*slot) / 2


def _log_ratio(value: Mode, mode: Mode) -> float:
    """Of the frequencies. A mode that has buckled counts as a hundred times too low."""
    if _vibrates(value) and _vibrates(mode):
        return _log_frequency(value) - _log_frequency(mode)
    return math.log(100) * (_vibrates(value) - _vibrates(mode))


def nearest_members(values: Sequence[Mode | None], slot: Slot) -> tuple[int, ...]:
    """Which member each of a slot's values is. Lower meets lower, and a lone value the nearer."""
    if len(values) == len(slot) or values[0] is None:
        return tuple(range(len(values)))
    gaps = [abs(mode.omega_squared - values[0].omega_squared) for mode in slot]
    return (gaps.index(min(gaps)),)


def _log_frequency(mode: Mode) -> float:
    return math.log(mode.omega_squared) / 2


def _vibrates(mode: Mode | None) -> bool:
    return mode is not None and mode.omega_squared > 0


def _gap(first: Mode | None, second: Mode | None) -> float:
    """The size of the difference in ln f, or infinity unless both vibrate."""
    if first is None or second is None or not (_vibrates(first) and _vibrates(second)):
        return math.inf
    return abs(_log_frequency(first) - _log_frequency(second))


def _has_many_digits(value: Mode) -> bool:
    hertz = value.frequency_hz or 0.0
    return not math.isclose(float(f"{hertz:.4g}"), hertz, rel_tol=1e-9)


class _Step(NamedTuple):
    """How far one step goes through the values and the slots, its cost, and its grade."""

    values: int
    slots: int
    cost: Array | float
    grade: Grade


class _Table:
    """cost[i, j, g, h]: of i values and j slots, with the grade g so far, under hypothesis h."""

    def __init__(
        self, values: Sequence[Mode | None], slots: Sequence[Slot], prior: Prior, grading: Grading
    ) -> None:
        self.values, self.slots, self.prior, self.grading = values, slots, prior, grading
        conventions = [(_TWICE, True), (_ONCE, True)]
        if not prior.is_complete:
            conventions = list(product((_TWICE, _ONCE, _MIXED), (True, False)))
        hypotheses = [
            (doubles, circles, width, shift)
            for doubles, circles in conventions
            for width, shift in product(
                _WIDTHS, (0.0, self._common_factor(doubles == _TWICE, circles))
            )
        ]
        doubles, self.circles, self.width, self.shift = map(np.array, zip(*hypotheses))
        self.departure = _SKIPPED if prior.is_complete else _DEPARTURE
        # By hypothesis: the cost of giving a double mode one value, and of giving it two.
        self.listing_costs = {
            count: np.select([doubles == _MIXED, doubles != usual], [math.log(2), self.departure])
            for count, usual in ((1, _ONCE), (2, _TWICE))
        }
        self.cost = np.full((len(values) + 1, len(slots) + 1, len(Grade), len(hypotheses)), np.inf)
        # A common factor is one more unknown, to be found within a width out of about one in ln f.
        self.cost[0, 0, 0] = np.where(self.shift, 2 * np.abs(self.shift) - np.log(self.width), 0)
        self._judged: dict[tuple[int, int], tuple[Array | float, Grade]] = {}
        self.steps = {(i, j): self._steps_to(i, j) for i, j in np.ndindex(self.cost.shape[:2])}
        for (i, j), steps in self.steps.items():
            here = self.cost[i, j]
            for step in steps:
                before, g = self.cost[i - step.values, j - step.slots] + step.cost, step.grade
                if g:
                    before[g] = before[: g + 1].min(axis=0)
                np.minimum(here[g:], before[g:], out=here[g:])

    def _common_factor(self, twice: bool, circles: bool) -> float:
        kept = (slot for slot in self.slots if circles or not slot[0].nodal_circles)
        modes = [mode for slot in kept for mode in (slot if twice else slot[:1])]
        ratios = [
            _log_frequency(value) - _log_frequency(mode)
            for value, mode in zip(self.values, modes)
            if value and _vibrates(value) and _vibrates(mode)
        ]
        return sorted(ratios)[len(ratios) // 2] if ratios else 0.0

    def _steps_to(self, i: int, j: int) -> list[_Step]:
        steps = [self._leaving_value(i - 1)] if i else []
        if j:
            steps.append(self._leaving_slot(j - 1, is_below_a_value=i < len(self.values)))
            counts = range(1, min(i, len(self.slots[j - 1])) + 1)
            steps += [self._pairing(i - count, i, j - 1) for count in counts]
        return steps

    def _leaving_value(self, i: int) -> _Step:
        if (value := self.values[i]) is None:
            return _Step(1, 0, _NOT_SHOWN, Grade.GOOD)
        cost = _WRONG_LABEL if self.prior.is_labelled else _NO_MODE
        gap = _gap(value, self.values[i - 1]) if i else math.inf
        if gap < _NEAR_REPEAT and (self.prior.is_labelled or not (gap or self.prior.is_complete)):
            cost = _REPEATED
        return _Step(1, 0, cost, self.grading.of_unpaired_value(value))

    def _leaving_slot(self, j: int, is_below_a_value: bool) -> _Step:
        mode = self.slots[j][0]
        cost: Array | float = 0.0
        if is_below_a_value and not self.prior.is_partial:
            cost = self.departure * self.circles if mode.nodal_circles else _SKIPPED
        return _Step(0, 1, cost, self.grading.of_skipped_mode(mode, is_below_a_value))

    def _pairing(self, start: int, end: int, j: int) -> _Step:
        values, slot = self.values[start:end], self.slots[j]
        cost: Array | float = 0.0
        # A list may end between the members of a pair.
        if len(slot) == 2 and (len(values) == 2 or end < len(self.values)):
            cost = self.listing_costs[len(values)]
        if len(values) == 2 and math.isfinite(split := abs(_gap(*values) - _gap(*slot))):
            cost = cost + min(math.log1p((split / _SAME_SPLIT) ** 2), _OTHER_SPLIT)
        if slot[0].nodal_circles:
            cost = cost + self.departure * ~self.circles
        if self._parts_equal_values(start, j):
            cost = cost + _SAME_DIGITS
        grades = []
        for value, member in zip(values, nearest_members(values, slot)):
            if value:
                if (key := (id(value), id(slot[member]))) not in self._judged:
                    grade = self.grading.of_pair(value, slot[member])
                    self._judged[key] = self._misfit(value, slot[member]), grade
                cost = cost + self._judged[key][0]
                grades.append(self._judged[key][1])
        return _Step(len(values), 1, cost, max(grades or [self._leaving_slot(j, True).grade]))

    def _parts_equal_values(self, i: int, j: int) -> bool:
        """Whether value i, as the first of slot j, equals a value of another frequency's slot."""
        value = self.values[i]
        if not (value and i and j) or _gap(value, self.values[i - 1]):
            return False
        return _has_many_digits(value) and _gap(self.slots[j][0], self.slots[j - 1][-1]) > 1e-3

    def _misfit(self, value: Mode, mode: Mode) -> Array | float:
        if not (_vibrates(value) and _vibrates(mode)):
            return _OTHER_STATE if _vibrates(value) or _vibrates(mode) else -_OTHER_STATE
        error = (_log_frequency(value) - _log_frequency(mode) - self.shift) / self.width
        return np.log(np.pi * self.width * (1 + error**2))

    def traced(self, grade: Grade, hypothesis: int) -> Alignment:
        i, j = len(self.values), len(self.slots)
        found = Alignment(float(self.cost[i, j, grade, hypothesis]), grade, [None] * i)
        while i or j:
            _, grade, step = min(
                (
                    ((self.cost[i - s.values, j - s.slots, before] + s.cost)[hypothesis], before, s)
                    for s in self.steps[i, j]
                    for before in Grade
                    if max(before, s.grade) == grade
                ),
                key=lambda option: option[0],
            )
            i, j = i - step.values, j - step.slots
            if step.values and step.slots:
                members = nearest_members(self.values[i : i + step.values], self.slots[j])
                found.places[i : i + step.values] = [(j, member) for member in members]
        return found
