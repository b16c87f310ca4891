"""Whether some model within the tolerance could have written a file. Only the true modes decide.

1. A file needs an elastic mode, and every buckled mode. Values near zero are rigid only if the
   disc has such modes, and those may be left out.
2. A solver's output has every mode below its highest, and every pair twice, or every pair once.
   In a cyclic model that holds within each index, and the indices have no gap.
3. A plain table may have each pair once or twice, and may leave out modes with nodal circles.
   If its mode numbers have gaps, it treats all pairs alike. A table with n, or a tap test, may be
   partial, but without m it may not pass over a lower mode of an n that it lists.

The rules leave four points open, which are settled as follows.

- A mode is below the highest value only if it is so by more than the tolerance. Otherwise a
  correct model could have it above the cut.
- A solver that lists pairs twice numbers its modes without a gap.
- A pair that slots split by less than the tolerance is still a pair.
- No file states its number of sectors, so any number that the disc allows may explain it.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, product

from .contents import SOLVER, TAP, members

NEAR_ZERO = 0.01  # Of the lowest elastic frequency.
MOST_SECTORS = 72  # With more, no index of a file holds a second n.
# How far a true value may be off, with the rounding of a file. For slots it is mostly the wedge.
PLAIN_ERROR, SLOTTED_ERROR = 3e-4, 2e-3


@dataclass(frozen=True)
class _Judge:
    content: object
    tolerance: float
    zero: float

    def fits(self, row, family):
        return any(self._has_value(row, x) and self._has_labels(row, x) for x in family)

    def _has_value(self, row, mode):
        if mode.hertz < 0:
            return row.hertz < self.zero
        return abs(row.hertz / mode.hertz - 1) <= self.tolerance

    def _has_labels(self, row, mode):
        labels = self.content.layout.labels
        if "shape" in labels:  # One ring of points does not show the nodal circles.
            return row.mode.n == mode.n if self.content.rings == 1 else row.mode.key == mode.key
        return ("n" not in labels or row.n == mode.n) and ("m" not in labels or row.m == mode.m)


@lru_cache(maxsize=256)
def _families(modes, tolerance):
    """Each mode that is not rigid, or the two members of a narrowly split pair together."""
    found = []
    ordered = sorted((mode for mode in modes if mode.hertz), key=lambda mode: mode.key)
    for _, group in groupby(ordered, lambda mode: mode.key[:2]):
        own = tuple(group)
        is_pair = abs(own[0].hertz / own[-1].hertz - 1) < tolerance
        found += [own] if is_pair else [(mode,) for mode in own]
    return found


def _all_matched(choices):
    """Whether each item can take another of its choices, by augmenting paths."""
    owner = {}

    def place(item, tried):
        for choice in choices[item] - tried:
            tried.add(choice)
            if choice not in owner or place(owner[choice], tried):
                owner[choice] = item
                return True
        return False

    return all(place(item, set()) for item in range(len(choices)))


def _can_share(takers, row_count, least, most):
    """Whether every row finds a family, and family j gets from least[j] to most[j] rows.

    By the theorem of Mendelsohn and Dulmage, the two conditions may be checked one at a time.
    """
    places = [
        {(j, k) for j, rows in enumerate(takers) if i in rows for k in range(most[j])}
        for i in range(row_count)
    ]
    needs = [rows for rows, count in zip(takers, least) for _ in range(count)]
    return _all_matched(places) and _all_matched(needs)


def _has_gaps(content, rows, rigid):
    numbers = [row.number for row in rows]
    if "number" not in content.layout.labels or not rows:
        return False
    return min(numbers) > 1 + rigid or max(numbers) - min(numbers) >= len(numbers)


def _is_group_correct(judge, rows, families, sectors, gaps):
    """The rows are a whole file, or those of one harmonic index, or those of one n."""
    content, layout = judge.content, judge.content.layout
    top = max(judge.zero, *(row.hertz for row in rows))
    families = [x for x in families if x[0].hertz * (1 - judge.tolerance) <= 1.1 * top]
    if not families:
        return False
    takers = [{i for i, row in enumerate(rows) if judge.fits(row, x)} for x in families]
    full = [sum(members(mode, layout, sectors) for mode in x) for x in families]
    is_below = [max(mode.hertz for mode in x) * (1 + judge.tolerance) < top for x in families]
    if "m" in layout.labels or content.rings > 1:
        due = [x[0].hertz < 0 for x in families]
    elif layout.kind == SOLVER or layout.kind == TAP or "n" in layout.labels:
        due = is_below
    else:
        due = [low and (x[0].m == 0 or x[0].hertz < 0) for low, x in zip(is_below, families)]

    def shares(least, most):
        return _can_share(takers, len(rows), least, most)

    if layout.kind != SOLVER and not (gaps and "n" not in layout.labels):
        return shares(due, full)
    if layout.once and shares(due, [len(x) for x in families]):
        return True
    if layout.kind == SOLVER and gaps:
        return False
    counts = [  # Each pair twice: one that may be left out is there twice or not at all.
        [(size, size)] if needed else [(0, 0), (size, size)] if low and own else [(0, size)]
        for size, needed, low, own in zip(full, due, is_below, takers)
    ]
    return any(shares(*zip(*choice)) for choice in product(*counts))


def _is_correct_with(judge, rows, families, sectors, rigid):
    content, labels = judge.content, judge.content.layout.labels
    by_n = "n" in labels or content.layout.kind == TAP

    def group_of_row(row):
        return row.index if sectors else 0 if not by_n else row.n if "n" in labels else row.mode.n

    def group_of_mode(mode):
        return mode.index(sectors) if sectors else mode.n if by_n else 0

    groups = {group_of_row(row) for row in rows}
    if any(x[0].hertz < 0 and group_of_mode(x[0]) not in groups for x in families):
        return False
    return all(
        _is_group_correct(
            judge,
            [row for row in rows if group_of_row(row) == group],
            [x for x in families if group_of_mode(x[0]) == group],
            sectors,
            _has_gaps(content, [row for row in content.rows if group_of_row(row) == group], rigid),
        )
        for group in groups
    )


def _sector_counts(case, content):
    if not content.sectors:
        return [0]
    least = max(2, 2 * max(row.index for row in content.rows))
    counts = [content.sectors, *range(2, MOST_SECTORS + 1)]
    return [k for k in counts if k >= least and not (case.slot and case.slot[0].count % k)]


def _could_be_rigid(row, labels):
    if "shape" in labels:
        return row.mode.hertz == 0
    return row.index <= 1 and ("n" not in labels or row.n <= 1) and not ("m" in labels and row.m)


def is_correct(content, case, modes, tolerance):
    """Whether the content is that of a correct file of the case, whose true modes are given."""
    layout, rows = content.layout, content.rows
    zero = NEAR_ZERO * min(mode.hertz for mode in modes if mode.hertz > 0)
    judge = _Judge(content, tolerance + (SLOTTED_ERROR if case.slot else PLAIN_ERROR), zero)
    rigid = 6 if any(mode.hertz == 0 for mode in modes) else 0
    if rigid:
        rows = [x for x in rows if not (abs(x.hertz) < zero and _could_be_rigid(x, layout.labels))]
    if len(content.rows) - len(rows) > rigid or not any(row.hertz > zero for row in rows):
        return False
    if "shape" in layout.labels and len({(row.mode, row.phase) for row in rows}) < len(rows):
        return False
    indices = {row.index for row in content.rows}
    if layout.kind == SOLVER and max(indices) - min(indices) >= len(indices):
        return False
    families = _families(modes, tolerance)
    counts = _sector_counts(case, content)
    return any(_is_correct_with(judge, rows, families, sectors, rigid) for sectors in counts)
