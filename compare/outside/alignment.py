"""The likeliest pairings of a list's frequencies with modes, when only their order is known.

A pairing's cost is minus the logarithm of its likelihood. The list's errors in ln f are taken to
follow Cauchy's distribution, of unknown width and perhaps about a common factor. Its maker either
lists double modes twice or once, and either lists the modes with nodal circles or leaves them out.
Each departure from such a habit costs a fixed amount. The cheapest pairing is found for each
verdict, by dynamic programming.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from ...model import Mode
from ...model.schema import Array
from ..pairing import Pair

VERDICTS = ("pass", "undecided", "fail")
ABOUT_AS_LIKELY = math.log(10)  # Two pairings within this cost of each other cannot be told apart.

_WIDTHS = (0.001, 0.004, 0.015, 0.05)  # from a converged solver's errors to a rough test's
_OUT_OF_HABIT = 2.5  # about one mode in twelve
_SKIPPED = 5.0  # about one mode in 150 is missing from a list that should have it
SPURIOUS = 5.5  # a frequency that is no bending mode: one in fifty, anywhere over two decades


class Slot(NamedTuple):
    """A mode, or the two members of a pair for which a list may give one value or two."""

    members: tuple[Mode, ...]
    asked: bool = True  # whether its value is to be judged
    needed: bool = False  # whether a list that passes over it cannot pass
    named: bool = False  # whether even a list that stops short of it cannot pass


@dataclass(frozen=True)
class Alignment:
    cost: float
    verdict: str
    pairs: list[Pair]  # of the slots that were asked for
    aside: list[Mode]  # values of modes that were not
    spare: list[Mode]  # values that found no mode
    skipped: list[Mode]  # modes whose lack prevents a pass


def alignments(
    values: Sequence[Mode],
    slots: Sequence[Slot],
    verdict_of: Callable[[Mode, Mode], str],
    spurious: float = SPURIOUS,
    judged_up_to: float = math.inf,
) -> list[Alignment]:
    """The cheapest for each verdict, cheapest first. Values and slots are in ascending order.

    A value that finds no mode costs `spurious`, and is left aside if its omega^2 is above
    `judged_up_to`.
    """
    table = _Table(values, slots, verdict_of, spurious, judged_up_to)
    last = table.cost[len(values), len(slots)]
    found = [table.traced(v, int(last[v].argmin())) for v in range(3) if last[v].min() < math.inf]
    return sorted(found, key=lambda alignment: alignment.cost)


def _log_hertz(mode: Mode) -> float:
    return math.log(max(mode.omega_squared, 1e-30)) / 2


class _Step(NamedTuple):
    """How far one step goes through the values and the slots, its costs, and its verdict."""

    values: int
    slots: int
    cost: Array | float
    verdict: int
    pairs: tuple[Pair, ...] = ()


class _Table:
    """cost[i, j, v, h]: of i values and j slots, with the verdict v so far, under hypothesis h."""

    def __init__(
        self,
        values: Sequence[Mode],
        slots: Sequence[Slot],
        verdict_of: Callable[[Mode, Mode], str],
        spurious: float,
        judged_up_to: float,
    ) -> None:
        self.values, self.slots, self.verdict_of = values, slots, verdict_of
        self.spurious, self.judged_up_to = spurious, judged_up_to
        hypotheses = [
            (twice, circles, width, shift)
            for twice, circles in product((True, False), repeat=2)
            for width, shift in product(_WIDTHS, (0.0, self._common_factor(twice, circles)))
        ]
        self.twice, self.circles, self.width, self.shift = map(np.array, zip(*hypotheses))
        self.cost = np.full((len(values) + 1, len(slots) + 1, 3, len(hypotheses)), np.inf)
        # A common factor is one more unknown, to be found within a width out of about one in ln f.
        self.cost[0, 0, 0] = np.where(self.shift, 2 * np.abs(self.shift) - np.log(self.width), 0)
        for i, j in np.ndindex(self.cost.shape[:2]):
            here = self.cost[i, j]
            for step in self._steps_to(i, j):
                before, v = self.cost[i - step.values, j - step.slots] + step.cost, step.verdict
                before[v] = before[: v + 1].min(axis=0)
                np.minimum(here[v:], before[v:], out=here[v:])

    def _common_factor(self, twice: bool, circles: bool) -> float:
        kept = (slot for slot in self.slots if circles or not slot.members[0].nodal_circles)
        modes = [mode for slot in kept for mode in slot.members[: 1 + twice]]
        ratios = [_log_hertz(a) - _log_hertz(b) for a, b in zip(self.values, modes)]
        return float(np.median(ratios)) if ratios else 0.0

    def _steps_to(self, i: int, j: int) -> list[_Step]:
        steps, ended = [], i == len(self.values)
        if i:
            judged = self.values[i - 1].omega_squared <= self.judged_up_to
            steps.append(_Step(values=1, slots=0, cost=self.spurious, verdict=int(judged)))
        if not j:
            return steps
        slot = self.slots[j - 1]
        habitual = self.circles | (not slot.members[0].nodal_circles)
        if ended:
            steps.append(_Step(values=0, slots=1, cost=0.0, verdict=int(slot.named)))
        else:
            lower = slot.needed and not slot.members[0].nodal_circles
            cost = _SKIPPED if lower else _OUT_OF_HABIT * habitual
            steps.append(
                _Step(values=0, slots=1, cost=cost, verdict=int(slot.needed or slot.named))
            )
        for count in range(1, min(i, len(slot.members)) + 1):
            pairs = _paired(self.values[i - count : i], slot.members)
            usual = np.where(self.twice, len(slot.members), 1)
            # A list may end between the members of a pair.
            odd = (count > usual) if ended else (count != usual)
            cost = _OUT_OF_HABIT * (1.0 * odd + ~habitual) + sum(self._misfit(*p) for p in pairs)
            worst = max(VERDICTS.index(self.verdict_of(*p)) for p in pairs) if slot.asked else 0
            steps.append(_Step(values=count, slots=1, cost=cost, verdict=worst, pairs=pairs))
        return steps

    def _misfit(self, value: Mode, mode: Mode) -> Array:
        error = (_log_hertz(value) - _log_hertz(mode) - self.shift) / self.width
        return np.log(np.pi * self.width * (1 + error**2))

    def traced(self, verdict: int, hypothesis: int) -> Alignment:
        i, j, v = len(self.values), len(self.slots), verdict
        found = Alignment(
            cost=float(self.cost[i, j, v, hypothesis]),
            verdict=VERDICTS[v],
            pairs=[],
            aside=[],
            spare=[],
            skipped=[],
        )
        while i or j:
            _, v, step = min(
                (
                    ((self.cost[i - s.values, j - s.slots, u] + s.cost)[hypothesis], u, s)
                    for s in self._steps_to(i, j)
                    for u in range(3)
                    if max(u, s.verdict) == v
                ),
                key=lambda option: option[0],
            )
            if step.pairs and self.slots[j - 1].asked:
                found.pairs[:0] = step.pairs
            elif step.pairs or (step.values and not step.verdict):
                found.aside[:0] = self.values[i - step.values : i]
            elif step.values:
                found.spare.insert(0, self.values[i - 1])
            elif step.verdict:
                found.skipped.insert(0, self.slots[j - 1].members[0])
            i, j = i - step.values, j - step.slots
        return found


def _paired(values: Sequence[Mode], members: tuple[Mode, ...]) -> tuple[Pair, ...]:
    if len(values) == len(members):
        return tuple(zip(values, members))
    return ((values[0], min(members, key=lambda m: abs(_log_hertz(m) - _log_hertz(values[0])))),)
