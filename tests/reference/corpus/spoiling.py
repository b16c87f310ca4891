"""The changes that spoil a file. Each returns the changed content, or None if it does not apply."""

import math
import re
from dataclasses import replace

from .contents import SOLVER, in_order, renumbered
from .tables import first_digit_in_hertz

UNIT_FACTORS = math.tau, 1 / math.tau, 1000, 1 / 1000, 60, 1 / 60


def _pick(rng, content):
    """The place of a row that is not a rigid mode."""
    return rng.choice([i for i, row in enumerate(content.rows) if row.mode.hertz])


def _pick_one_or_pair(rng, content):
    row, is_whole = content.rows[_pick(rng, content)], rng.random() < 0.5
    return [x for x in content.rows if x is row or (is_whole and x.mode is row.mode)]


def _with_values(content, values):
    """Rows that were in order stay so, as a solver prints them. The numbers keep their places."""
    rows = [replace(row, hertz=values.get(row, row.hertz)) for row in content.rows]
    if in_order(content.rows) == list(content.rows):
        rows = [replace(new, number=old.number) for new, old in zip(in_order(rows), rows)]
    return replace(content, rows=tuple(rows))


def deleted(rng, content, tolerance):
    gone = _pick_one_or_pair(rng, content)
    return replace(content, rows=renumbered(row for row in content.rows if row not in gone))


def deleted_leaving_gap(rng, content, tolerance):
    if "number" not in content.layout.labels:
        return None
    gone = _pick_one_or_pair(rng, content)
    return replace(content, rows=tuple(row for row in content.rows if row not in gone))


def zeroed(rng, content, tolerance):
    return _with_values(content, dict.fromkeys(_pick_one_or_pair(rng, content), 0.0))


def duplicated(rng, content, tolerance):
    i, rows = _pick(rng, content), content.rows
    later = [replace(x, number=x.number + (x.index == rows[i].index)) for x in rows[i:]]
    return replace(content, rows=(*rows[: i + 1], *later))


def wrong_label(rng, content, tolerance):
    names = [name for name in ("n", "m", "index") if name in content.layout.labels]
    if not names:
        return None
    name, wrong = rng.choice(names), _pick_one_or_pair(rng, content)
    old = getattr(wrong[0], name)
    new = rng.choice([old + step for step in (-2, -1, 1, 2) if old + step >= 0])
    rows = tuple(replace(row, **{name: new}) if row in wrong else row for row in content.rows)
    return replace(content, rows=renumbered(in_order(rows)) if name == "index" else rows)


def swapped_shapes(rng, content, tolerance):
    if "shape" not in content.layout.labels:
        return None
    rows, i, j = list(content.rows), _pick(rng, content), _pick(rng, content)
    if rows[i].mode is rows[j].mode:
        return None
    for to, source in ((i, rows[j]), (j, rows[i])):
        rows[to] = replace(rows[to], mode=source.mode, phase=source.phase)
    return replace(content, rows=tuple(rows))


def shifted(rng, content, tolerance):
    factor = 1 + rng.choice([-1, 1]) * rng.uniform(1.5, 6) * tolerance
    moved = _pick_one_or_pair(rng, content)
    return _with_values(content, {row: factor * row.mode.hertz for row in moved})


def wrong_unit(rng, content, tolerance):
    factor = rng.choice(UNIT_FACTORS)
    return _with_values(content, {row: factor * row.hertz for row in content.rows})


def start_lost(rng, content, tolerance):
    return replace(content, rows=content.rows[rng.randint(1, min(4, len(content.rows) - 1)) :])


def step_missing(rng, content, tolerance):
    middle = [k for k, _ in content.by_index()][1:-1]
    if not middle or content.layout.kind != SOLVER:
        return None
    index = rng.choice(middle)
    return replace(content, rows=tuple(row for row in content.rows if row.index != index))


def cut_short(rng, content, write):
    """The bytes of a file that ends inside a row or a shape, and what a table then seems to hold.

    A file that ends between two rows would be a shorter, correct one. The row is found as the
    first byte that changes with its value, and a list keeps just one digit of that value.
    """
    i = rng.choice([i for i, row in enumerate(content.rows) if row.mode.hertz > 0])
    row, data = content.rows[i], write(content)
    if content.layout.suffix in (".xlsx", ".vtu"):  # These are damaged wherever they end.
        return data[: round(len(data) * rng.uniform(0.3, 0.95))], None

    def with_value(hertz, rest=()):
        return replace(content, rows=(*content.rows[:i], replace(row, hertz=hertz), *rest))

    other = write(with_value(2.3 * row.hertz, content.rows[i + 1 :]))  # Its first digit differs.
    start = next(k for k, (old, new) in enumerate(zip(data, other)) if old != new)
    if "shape" in content.layout.labels:
        least_size = 400 if content.rings else 8000  # Of one shape, in bytes.
        return data[: start + rng.randint(100, least_size)], None
    data = data[: re.compile(rb"[1-9]").search(data, start).end()]
    if content.layout.kind == SOLVER:
        return data, None
    return data, with_value(first_digit_in_hertz(row.hertz, content))


CHANGES = {
    "deleted": deleted,
    "deleted, leaving a gap": deleted_leaving_gap,
    "zeroed": zeroed,
    "duplicated": duplicated,
    "wrong label": wrong_label,
    "swapped shapes": swapped_shapes,
    "shifted": shifted,
    "wrong unit": wrong_unit,
    "start lost": start_lost,
    "step missing": step_missing,
}
