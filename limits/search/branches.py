"""The factors at which a blade's modes reach a limit.

As the load grows, a blade's mode changes its mixture of harmonics, and may change its label. So the
modes that have one label are followed as a branch. A mode's margin is the amount by which its
omega^2 is above the limit, and each change of that margin's sign is bracketed.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...model import DiscCase, Mode
from ...model.harmonics import BladeModel
from .paths import AT_REST, Crossing, LoadPath, neutral_harmonics

_ROOT_TOLERANCE = 1e-6  # far below the error of a blade's mesh


class Branches:
    """The branches of a blade, at one level of refinement.

    `measured` holds the measured omega^2 of the blade at rest and cold, for each n.
    """

    def __init__(self, case: DiscCase, model: BladeModel, measured: dict[int, float]) -> None:
        self.case, self.model, self._neutral = case, model, neutral_harmonics(case)
        self.shifts = {
            n: omega_squared
            - self.elastic(model.modes((n, self.rigid(n)), AT_REST))[0].omega_squared
            for n, omega_squared in measured.items()
        }

    def rigid(self, n: int) -> int:
        """The number of rigid-body modes that have n nodal diameters."""
        return int(n in self._neutral)

    def _is_elastic(self, mode: Mode) -> bool:
        return bool(mode.nodal_circles) or not self.rigid(mode.nodal_diameters or 0)

    def elastic(self, modes: list[Mode]) -> list[Mode]:
        return list(filter(self._is_elastic, modes))

    def margin_of(self, mode: Mode, path: LoadPath, t: float) -> float:
        """The amount by which a mode's omega^2 is above the limit."""
        n = mode.nodal_diameters or 0
        return mode.omega_squared + self.shifts.get(n, 0.0) - path.swept(n, t)

    def _mode(self, t: float, n: int, rank: int | None, path: LoadPath) -> Mode | None:
        """The lower mode of the pair with this n and rank. With no rank, the lowest mode of all."""
        modes = filter(self._is_elastic, self.model.reduced_modes(n, path.at(t)))
        if rank is not None:
            return next((mode for mode in modes if mode.label == (n, rank + self.rigid(n))), None)
        if self.shifts:  # The shifts to measured frequencies may reorder the modes.
            return min(modes, key=lambda mode: self.margin_of(mode, path, t), default=None)
        return next(modes, None)

    def _margin(self, t: float, n: int, rank: int | None, path: LoadPath) -> float:
        """The margin of one branch at t.

        A mode that is too high to be in the reduced model counts as stable here. Such modes are
        checked on the whole model when a limit is confirmed.
        """
        mode = self._mode(t, n, rank, path)
        return self.margin_of(mode, path, t) if mode else self.case.span_scale

    def is_stable(self, n: int, path: LoadPath, t: float) -> bool:
        return self._margin(t, n, _deciding_rank(path), path) > 0

    def may_end_before(self, n: int, path: LoadPath, t: float) -> bool:
        """Whether the harmonic's stable range may end before t."""
        return not all(self.is_stable(n, path, step) for step in (*_grid(path, t), t))

    def limit_at(self, n: int, path: LoadPath, t: float) -> Crossing:
        """The crossing at t, with the n of the mode that is at the limit there."""
        mode = self._mode(t, n, _deciding_rank(path), path) if math.isfinite(t) else None
        return Crossing(t, mode.nodal_diameters or 0 if mode else n)

    def _root(self, start: float, end: float, n: int, rank: int | None, path: LoadPath) -> float:
        from scipy.optimize import brentq

        accuracy = _ROOT_TOLERANCE * path.typical, _ROOT_TOLERANCE
        return float(brentq(self._margin, start, end, (n, rank, path), *accuracy))

    def _steps(self, n: int, rank: int | None, path: LoadPath) -> Iterator[tuple[float, float]]:
        """Values of t, each with its margin. Every n uses the same t, so solutions are shared.

        Where a negative margin turns from rising to falling, its peak is a step too, as a narrow
        stable range could lie there.
        """
        from scipy.optimize import minimize_scalar

        grid = [*_grid(path, path.largest), path.largest]
        for i, t in enumerate(grid):
            margin = self._margin(t, n, rank, path)
            if margin <= 0 and i + 1 < len(grid):
                ends = grid[max(i - 1, 0)], grid[i + 1]
                if margin >= max(self._margin(end, n, rank, path) for end in ends):
                    peak = minimize_scalar(
                        lambda x: -self._margin(x, n, rank, path),
                        bounds=ends,
                        options={"xatol": 1e-2 * ends[1]},
                    )
                    yield from sorted([(t, margin), (float(peak.x), -float(peak.fun))])
                    continue
            yield t, margin

    def _branch(self, n: int, rank: int | None, path: LoadPath) -> Iterator[Crossing]:
        for (start, before), (end, after) in pairwise(self._steps(n, rank, path)):
            if (before > 0) != (after > 0):
                yield Crossing(
                    t=self._root(start, end, n, rank, path), n=n, rank=rank or 0, rising=after > 0
                )
            # The lowest branch is concave: once past the limit and falling, it does not return.
            if not rank and after < min(before, 0):
                return

    def stable_range(self, n: int, path: LoadPath) -> tuple[float, float] | None:
        """The range of t in which no mode of the harmonic is past the limit. It may be endless."""
        start = 0.0 if self.is_stable(n, path, 0.0) else None
        for crossing in self._branch(n, _deciding_rank(path), path):
            if not crossing.rising:
                return start or 0.0, crossing.t
            start = crossing.t
        return None if start is None else (start, math.inf)

    def crossings(self, n: int, path: LoadPath, ranks: int = 1) -> Iterator[Crossing]:
        """The crossings of the harmonic's lowest `ranks` branches, each branch in ascending t."""
        for rank in range(ranks):
            yield from self._branch(n, rank, path)


def _deciding_rank(path: LoadPath) -> int | None:
    """The rank of the branch that reaches the limit first. For buckling it is None: any label."""
    return 0 if path.standing else None


def _grid(path: LoadPath, end: float) -> list[float]:
    """Zero, and then the typical factor doubled again and again, up to but not including `end`."""
    doublings = max(0, math.ceil(math.log2(max(end / path.typical, 1))))
    return [0.0, *map(float, path.typical * 2.0 ** np.arange(doublings))]
