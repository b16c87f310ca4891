"""Telling a file's bending modes from its rigid and its in-plane ones."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from ...model import DiscCase
from ...model.schema import Array
from ...resultfiles.shapes.placement import PlacedModes

_RIGID_SHARE = 0.99  # of a mode's energy
# One ring of points sees n = 0 and 1 as rigid whatever they are, so a mode is rigid only if it is
# also slow. These are fractions of the lowest elastic frequency: round-off, and a blade on cords.
_ROUND_OFF, _ON_CORDS = 0.02, 0.25
# Rigid motions by their places among the shifts along x, y, z and the turns about x, y, z.
_AXIAL, _TILTS, _IN_PLANE = [2], [3, 4], [0, 1, 5]


class Motion(StrEnum):
    """What a mode of a file does, if it does not bend the disc."""

    RIGID = "rigid"
    IN_PLANE = "in-plane"
    NOT_OF_DISC = "not of the disc"
    UNHELD = "unheld"  # slides or turns in its plane, where the case holds the disc


@dataclass(frozen=True)
class SetAside:
    """A mode of a file that is no bending mode. `mode` is its number in the file."""

    mode: int
    frequency_hz: float
    kind: Motion


def other_motions(file: PlacedModes, case: DiscCase) -> dict[int, Motion]:
    """The modes that do not bend the disc, by their places in the file.

    A mode is rigid only if the case has that rigid motion, and not more often than the case has it.
    Any other mode that moves along the axis is left to be judged, however slow it is.
    """
    weighted = file.motions * np.sqrt(file.areas)[:, None]
    energies = np.sum(np.abs(weighted) ** 2, axis=1)
    total, free = energies.sum(axis=1), _free_motions(case)

    def is_made_of(motions: list[int]) -> Array:
        parts = np.abs(weighted.reshape(len(total), -1) @ _rigid_basis(file, motions)) ** 2
        return parts.sum(axis=1) >= _RIGID_SHARE * total

    hertz = np.abs(file.hertz)
    lowest = hertz[~is_made_of(list(range(6))) & (file.hertz > 0)].min(initial=hertz.max())
    is_slow = hertz <= (_ON_CORDS if case.rigid_harmonics else _ROUND_OFF) * lowest
    rigid = np.flatnonzero(is_made_of(free) & is_slow)
    rigid = rigid[np.argsort(hertz[rigid], kind="stable")][: len(free)]
    found = {}
    for i in range(len(total)):
        if total[i] <= 1e-12 * total.max():
            found[i] = Motion.NOT_OF_DISC
        elif i in rigid:
            found[i] = Motion.RIGID
        elif energies[i, 2] < total[i] / 2:
            is_unheld = case.disc.hub_is_fixed and hertz[i] <= _ROUND_OFF * lowest
            found[i] = Motion.UNHELD if is_unheld else Motion.IN_PLANE
    return found


def _free_motions(case: DiscCase) -> list[int]:
    """The rigid motions that the case's supports and loads leave free."""
    motions = [] if case.disc.hub_is_fixed else list(_IN_PLANE)
    for n, own in ((0, _AXIAL), (1, _TILTS)):
        if n in case.rigid_harmonics:
            motions += own
    return motions


def _rigid_basis(file: PlacedModes, chosen: list[int]) -> Array:
    """An orthonormal basis of some of the three shifts and the three turns."""
    places = np.c_[file.points.real, file.points.imag, file.heights]
    places = places / np.abs(places).max()
    shifts = [np.broadcast_to(axis, places.shape) for axis in np.eye(3)]
    motions = np.array([*shifts, *(np.cross(axis, places) for axis in np.eye(3))])
    columns = (motions * np.sqrt(file.areas)[:, None]).reshape(6, -1).T[:, chosen]
    return np.linalg.qr(columns)[0] if chosen else columns
