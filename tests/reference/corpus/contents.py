"""What a file holds, apart from its format, and how that is drawn for a correct file."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby

from platecheck.model import DiscCase

from .modes import Mode

SOLVER, TABLE, TAP = "solver", "table", "tap"
LOWEST = 30  # A file that is not cyclic draws on so many of the lowest modes, pairs counted twice.
MOST_DIAMETERS = 14  # A cyclic file stops before a mode that a small mesh could not show.
IN_PLANE = Mode(0.0, 0, -1, False, None), Mode(0.0, 1, -1, True, None)


@dataclass(frozen=True)
class Layout:
    """A way to write a file. `write(content, rng)` returns its bytes."""

    name: str
    suffix: str
    write: Callable
    kind: str
    labels: tuple[str, ...] = ()  # Which of "number", "n", "m", "index" and "shape" it shows.
    weight: float = 1
    once: bool = True  # Whether it may list every pair once.
    complex_sector: bool = False  # Whether a row is a complex mode of a sector, as in CalculiX.
    units: tuple[str, ...] = ("Hz",)  # Those in which it may give its values.
    stable_only: bool = False  # Whether it has no way to show a rigid or a buckled mode.


@dataclass(frozen=True)
class Row:
    """A value and its labels. Its shape is the real part of the mode's field times e^(i phase)."""

    hertz: float
    mode: Mode
    phase: float
    n: int
    m: int
    index: int = 0
    number: int = 0


@dataclass(frozen=True)
class Content:
    """`case` is the model that was solved, and `rings` is the number of circles that are tapped."""

    case: DiscCase
    layout: Layout
    rows: tuple[Row, ...]
    sectors: int = 0
    rings: int = 0
    unit: str = "Hz"

    def by_index(self):
        return [(k, list(rows)) for k, rows in groupby(self.rows, lambda row: row.index)]


def renumbered(rows):
    """The rows in their order, counted from 1 within each harmonic index."""
    groups = groupby(rows, lambda row: row.index)
    return tuple(replace(row, number=i) for _, own in groups for i, row in enumerate(own, 1))


def in_order(rows):
    return sorted(rows, key=lambda row: (row.index, row.hertz))


def members(mode, layout, sectors):
    """How many rows a solver gives to a mode. One complex mode of a sector holds both shapes."""
    is_whole = layout.complex_sector and 2 * mode.n % sectors
    return 2 if mode.double and not is_whole else 1


def _solved(rng, modes, layout, sectors, error):
    """A row for each shape, with errors up to `error` that are mostly smooth in n and m."""
    common, in_n, in_m = (rng.uniform(-1, 1) for _ in range(3))
    power, most_n = rng.uniform(1, 2), max(mode.n for mode in modes)
    smooth = [common + in_n * (x.n / most_n) ** power + in_m * max(x.m, 0) / 3 for x in modes]
    largest, round_off = max(map(abs, smooth)), 10 ** rng.uniform(-5, -2)
    split = 0 if sectors else rng.choice([0, 0.05])  # A cyclic model cannot split a pair.
    for mode, trend in zip(modes, smooth):
        shared, phase = 0.8 * trend / largest + rng.uniform(-0.15, 0.15), rng.uniform(0, math.tau)
        for member in range(members(mode, layout, sectors)):
            hertz = mode.hertz * (1 + error * (shared + split * rng.uniform(-1, 1)))
            hertz = hertz or round_off * rng.uniform(-1, 1)
            angle = phase + member * math.pi / 2 if mode.double else rng.choice([0, math.pi])
            yield Row(hertz, mode, angle, mode.n, mode.m, mode.index(sectors) if sectors else 0)


def _with_rigid_modes(rng, modes, layout):
    """A free disc's rigid modes are left out, or are the three of bending, or are all six."""
    elastic = [mode for mode in modes if mode.hertz]
    if len(elastic) == len(modes) or layout.stable_only or "n" in layout.labels:
        return elastic
    return rng.choice([elastic, list(modes), [*IN_PLANE, *modes]])


def _thinned(rng, rows, content):
    """Leave out what the layout may: the second members of pairs, and modes with nodal circles."""
    layout, is_slotted = content.layout, bool(content.case.slot)
    gaps = "number" in layout.labels and not is_slotted and rng.random() < 0.3
    if layout.kind == SOLVER:
        share = int(not layout.once or is_slotted or content.sectors > 0 or rng.random() < 0.8)
    else:
        share = rng.choice([0, 1] if gaps else [0, 0.5, 1])
    drops_circles = layout.kind == TABLE and "n" not in layout.labels and rng.random() < 0.3
    kept, seen = [], set()
    for row in rows:
        is_second = row.mode in seen and row.mode.hertz
        seen.add(row.mode)
        if is_second and rng.random() >= share:
            continue
        if not (drops_circles and row.m > 0 and row.mode.hertz > 0):
            kept.append(row)
    return tuple(kept) if gaps else renumbered(kept)


def _partial(rng, rows, content):
    """Some of the modes, as a tap test finds them. Every buckled mode stays."""
    diameters = {n for n in range(12) if rng.random() < 0.7}
    with_circles = content.rings != 1 and rng.random() < 0.5
    skipped = {row.mode.key[:2] for row in rows if rng.random() < 0.2}
    kept = []
    for row in rows:
        is_wanted = row.n in diameters and (with_circles or row.m == 0)
        is_skipped = "m" in content.layout.labels and row.mode.key[:2] in skipped
        if row.mode.hertz < 0 or (is_wanted and not is_skipped):
            kept.append(row)
    return renumbered(kept)


def _cut_sectors(rng, rows, sectors):
    """The same number of rows from each of a range of indices, which holds every buckled mode."""
    first = rng.choice([0, 0, 0, 1, 2])
    last = rng.choice([sectors // 2, rng.randint(min(2, sectors // 2), sectors // 2)])
    buckled = [row.index for row in rows if row.mode.hertz < 0]
    indices = range(min([first, *buckled]), max([last, *buckled]) + 1)
    count = rng.randint(1, 6)
    return [row for k in indices for row in [row for row in rows if row.index == k][:count]]


def _candidates(modes, layout, sectors):
    """The lowest modes, up to the first that the layout could not hold or label."""
    needs_label, count = "n" in layout.labels or layout.kind == TAP, 0
    for mode in modes:
        if sectors:
            # A value that is shifted upwards must stay within the known spectrum.
            is_beyond = mode.n > MOST_DIAMETERS or 1.4 * mode.hertz > modes[-1].hertz
        else:
            is_beyond = count >= LOWEST
        if is_beyond or (needs_label and not mode.clear):
            return
        count += 1 + mode.double
        yield mode


def _attempt(rng, case, modes, layout, error):
    sectors = 0
    if "index" in layout.labels:
        sectors = case.slot[0].count if case.slot else rng.choice([6, 8, 9, 12, 16, 24])
    rings = rng.choice([1, 2, 3]) if layout.kind == TAP else 0
    content = Content(case, layout, (), sectors, rings, rng.choice(layout.units))
    modes = _with_rigid_modes(rng, list(_candidates(modes, layout, sectors)), layout)
    rows = renumbered(in_order(_solved(rng, modes, layout, sectors, error)))
    # The last two candidates are dropped, since a model's errors could move others below them.
    highest = min(row.hertz for row in rows if row.mode in modes[-2:])
    rows = _thinned(rng, [row for row in rows if row.hertz < highest], content)
    if layout.kind == TAP or ("n" in layout.labels and rng.random() < 0.5):
        rows = _partial(rng, rows, content)
    rows = _cut_sectors(rng, rows, sectors) if sectors else rows[: rng.randint(3, 25)]
    if "n" in layout.labels and rng.random() < 0.3:
        rows = renumbered(sorted(rows, key=lambda row: (row.n, row.hertz)))
    return replace(content, rows=tuple(rows))


def suits(layout, modes):
    """Whether the layout can hold a correct file of a disc with these modes."""
    return not (layout.stable_only and modes[0].hertz < 0)


def draw_content(rng, case, modes, layout, error, distinct=1):
    """From 3 to 25 rows of a model with the given modes. At least `distinct` are elastic."""
    buckled = {mode for mode in modes if mode.hertz < 0}
    for _ in range(1000):
        content = _attempt(rng, case, modes, layout, error)
        listed = {row.mode for row in content.rows}
        elastic = {mode.key[:2] for mode in listed if mode.hertz > 0}
        indices = [k for k, _ in content.by_index()]
        is_whole = buckled <= listed and indices and indices[-1] - indices[0] == len(indices) - 1
        if 3 <= len(content.rows) <= 25 and len(elastic) >= distinct and is_whole:
            return content
    return None
