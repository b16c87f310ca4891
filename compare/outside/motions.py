"""Telling a file's bending modes from its rigid and its in-plane ones."""

from dataclasses import dataclass

import numpy as np

from ...model import DiscCase
from ...model.schema import Array
from ...resultfiles.shapes.placement import PlacedModes

_RIGID_SHARE = 0.99  # of a mode's energy
# Of the lowest elastic frequency. One ring of points sees n = 0 and 1 as rigid whatever they are,
# so a mode is rigid only if it is also slow: as round-off, or on the cords of a blade hung free.
_ROUND_OFF, _ON_CORDS = 0.02, 0.25


@dataclass(frozen=True)
class SetAside:
    """A mode of a file that is no bending mode. `mode` counts from 1."""

    mode: int
    frequency_hz: float
    kind: str


def sorted_out(file: PlacedModes, case: DiscCase) -> tuple[list[int], tuple[SetAside, ...]]:
    """The places of the bending modes, lowest first; and the others."""
    weighted = file.motions * np.sqrt(file.areas)[:, None]
    energies = np.sum(np.abs(weighted) ** 2, axis=1)
    total = energies.sum(axis=1)
    rigid_part = np.abs(weighted.reshape(len(total), -1) @ _rigid_motions(file)) ** 2
    looks_rigid = rigid_part.sum(axis=1) >= _RIGID_SHARE * total
    hertz = np.abs(file.hertz)
    lowest = hertz[~looks_rigid & (file.hertz > 0)].min(initial=hertz.max())
    slow = hertz <= (_ON_CORDS if case.rigid_harmonics else _ROUND_OFF) * lowest
    kinds = np.select(
        [total <= 1e-12 * total.max(), looks_rigid & slow, energies[:, 2] < total / 2],
        ["not of the disc", "rigid", "in-plane"],
        "",
    )
    aside = (
        SetAside(mode=i + 1, frequency_hz=max(float(file.hertz[i]), 0.0), kind=str(kind))
        for i, kind in enumerate(kinds)
        if kind
    )
    return [int(i) for i in np.argsort(file.hertz, kind="stable") if not kinds[i]], tuple(aside)


def _rigid_motions(file: PlacedModes) -> Array:
    """An orthonormal basis of the three shifts and the three turns."""
    places = np.c_[file.points.real, file.points.imag, file.heights]
    places = places / np.abs(places).max()
    shifts = [np.broadcast_to(axis, places.shape) for axis in np.eye(3)]
    motions = np.array([*shifts, *(np.cross(axis, places) for axis in np.eye(3))])
    return np.linalg.qr((motions * np.sqrt(file.areas)[:, None]).reshape(6, -1).T)[0]
