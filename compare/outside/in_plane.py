"""Where a solver's listing may hold in-plane modes, which look like any other value in it."""

import math
from dataclasses import replace

import numpy as np

from ...model import DiscCase
from ...model.messages import Message
from ..accounting.record import Entry, Fate

_POINTS = 200  # along the radius; the estimate needs only two digits
_WIDE_RING = 0.5  # The thin ring's formula is too high for a wide ring, by less than this factor.


def with_in_plane_doubts(record: list[Entry], case: DiscCase) -> list[Entry]:
    """The record of a listing, in which a high value that does not fit is no sure failure.

    This holds only if the values below the in-plane modes agree, so that the model seems right.
    """
    level = lowest_in_plane(case)
    low = [e.row for e in record if e.row and e.value and 0 < e.value.omega_squared < level]
    if not low or any(row.verdict != "pass" for row in low):
        return record
    reason = Message.note("record.may_be_in_plane")

    def doubted(entry: Entry) -> Entry:
        if not entry.value or entry.value.omega_squared < level:
            return entry
        if entry.row and entry.row.verdict == "fail":
            return replace(entry, row=replace(entry.row, verdict="undecided"), reason=reason)
        return replace(entry, reason=reason) if entry.fate is Fate.UNEXPLAINED else entry

    return list(map(doubted, record))


def lowest_in_plane(case: DiscCase) -> float:
    """A low estimate of the omega^2 of a plain disc's first elastic mode in its plane."""
    a, b = case.disc.inner_radius, case.disc.outer_radius
    dr = (b - a) / _POINTS
    r = a + dr * (np.arange(_POINTS) + 0.5)
    moduli, h = case.moduli_at(r), case.disc.thickness_at(r)
    if case.disc.hub_is_fixed:
        # It twists against its hub. Dunkerley's bound: 1 / omega^2 <= ∫ J(r) / (G h r^3) dr, where
        # J(r) is the integral of rho h r^3 from r to the rim.
        outside = np.cumsum((case.mass_per_area(r) * r**3)[::-1])[::-1] * dr
        return float(1 / np.sum(outside / (moduli.shear * h * r**3) * dr))
    # It becomes oval. For a thin ring, omega^2 = (36 / 5) E w^2 / (12 rho R^4).
    speed_squared = float(np.min(moduli.hoop / case.density_at(r)))
    omega = _WIDE_RING * math.sqrt(0.6 * speed_squared) * (b - a) / ((a + b) / 2) ** 2
    return omega**2
