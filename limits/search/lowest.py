"""The lowest limit over all harmonics, on one level of refinement."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from ...model import AccuracyError, ceilings
from ...model.harmonics import Loads
from ...model.messages import Message
from .branches import Branches
from .paths import Crossing, LoadPath
from .pencils import Pencils

Level = Pencils | Branches
# From the loads, and whether standing waves count, to the n from which every mode is stable.
Bound = Callable[[Loads, bool], int]
_FIRST_PASS = 6  # An ordinary saw's limits lie below this n, which then tightens the bound.


def harmonics_to_search(bound: Bound, path: LoadPath, limit: Callable[[], float]) -> Iterator[int]:
    """Yield n = 0, 1, 2, ... until the bound shows that every higher n is stable up to `limit()`.

    `limit()` is the lowest limit found so far. A harmonic that is stable at t = 0 and at that limit
    is stable everywhere between them.
    """
    n, end = 0, _FIRST_PASS
    while True:
        yield from range(n, end)
        ends = {0.0, min(limit(), path.largest)}
        needed = max(bound(path.at(t), path.standing) for t in ends)
        if needed <= end:
            return
        if end >= ceilings.HARMONICS_SEARCHED:
            raise AccuracyError(Message.error("limit_search.too_many_harmonics", most=end))
        n, end = end, min(needed, 2 * end, ceilings.HARMONICS_SEARCHED)


def end_of_range(level: Level, n: int, path: LoadPath) -> Crossing:
    """Where a harmonic leaves its stable range. That is at zero if it has no stable range."""
    return level.limit_at(n, path, (level.stable_range(n, path) or (0.0, 0.0))[1])


def lowest_limit(
    level: Level, bound: Bound, path: LoadPath, first: int = 0, guess: int | None = None
) -> Crossing:
    """Where the first harmonic from n = `first` on leaves its stable range.

    Trying a good `guess` of that harmonic first saves solving for the others' ranges.
    """
    lowest = Crossing(math.inf, first) if guess is None else end_of_range(level, guess, path)
    for n in harmonics_to_search(bound, path, lambda: lowest.t):  # noqa: B023
        if n >= first and level.may_end_before(n, path, min(lowest.t, path.largest)):
            lowest = min(lowest, end_of_range(level, n, path))
        if lowest.t == 0:
            break
    return lowest


def unstable_harmonics(level: Level, bound: Bound, path: LoadPath, t: float) -> Iterator[int]:
    """The n that have a mode past the limit at t."""
    fixed = replace(path, other_loads=path.at(t), load="none")
    searched = harmonics_to_search(bound, fixed, limit=lambda: 0.0)  # No load grows on this path.
    return (n for n in searched if not level.is_stable(n, path, t))


def last_to_recover(level: Level, bound: Bound, path: LoadPath) -> Crossing:
    """Where the last harmonic enters its stable range. That is at zero if all start out stable."""
    last = Crossing(0.0, 0, rising=True)
    for n in unstable_harmonics(level, bound, path, 0.0):
        start = (level.stable_range(n, path) or (math.inf,))[0]
        last = max(last, Crossing(start, n, rising=True))
        if math.isinf(start):
            break
    return last


def nearest_crossing(level: Level, n: int, path: LoadPath, within: float = math.inf) -> Crossing:
    """The harmonic's crossing nearest zero, with a negative t if the load has to be reversed."""
    nearest = Crossing(math.inf, n)
    for sign in (1.0, -1.0):
        way = replace(path, sign=sign, largest=min(path.largest, within, abs(nearest.t)))
        if found := next(level.crossings(n, way), None):
            nearest = found._replace(t=sign * found.t, rising=found.rising == (sign > 0))
    return nearest


def nearest_of_all(level: Level, bound: Bound, path: LoadPath) -> Crossing:
    """The crossing nearest zero of any harmonic, with the load in either direction."""
    nearest, reverse = Crossing(math.inf, 0), replace(path, sign=-1.0)

    def either_way(loads: Loads, standing: bool) -> int:
        return max(bound(loads, standing), bound(reverse.at(loads[path.load]), standing))

    for n in harmonics_to_search(either_way, path, lambda: abs(nearest.t)):  # noqa: B023
        t = min(abs(nearest.t), path.largest)
        if level.may_end_before(n, path, t) or level.may_end_before(n, reverse, t):
            nearest = min(nearest, nearest_crossing(level, n, path, t), key=lambda c: abs(c.t))
    return nearest
