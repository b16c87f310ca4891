"""Pairing shapes with spaces by the MAC. Frequencies only put each side in order."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...model import Mode
from ...model.schema import Array
from .sampling import Space, basis_of, mac_with

SAME_SHAPE = 0.8  # the MAC below which modal testing takes two shapes for different modes
_LEAST_MAC = 0.25  # Of four modes that mix evenly, each still has this.
_AS_ALIKE = 0.1  # MACs within this of the best do not tell their modes apart; it covers noise.
_MIXING = 1.02**2  # of omega^2: any solver may give modes this close in any mixture
_PAIR = 1.1**2  # of omega^2: two values further apart are the members of a pair only at need


@dataclass(frozen=True, eq=False)
class Choice:
    """The space that a shape is paired with, and the `rivals` that it is about as like."""

    space: Space
    mac: float
    rivals: tuple[Space, ...] = ()
    by_frequency: bool = False  # The lowest of the alike did not fit, and this one does.


def mac_matrix(shapes: Array, spaces: Sequence[Space]) -> Array:
    """Shapes x spaces."""
    return np.transpose([mac_with(space.basis, shapes) for space in spaces])


def chosen(
    values: Sequence[Mode],
    shapes: Array,
    spaces: Sequence[Space],
    fits: Callable[[Mode, Mode], bool],
    known: Sequence[object] = (),
) -> list[Choice | None]:
    """Each value in ascending order takes the lowest free space of those that it is most like.

    `fits` tells whether a value is within the tolerance of a mode. A value whose shape is like no
    space takes that of the label by which it is `known`, if any.
    """
    macs, choices = mac_matrix(shapes, spaces), list[Choice | None]()
    taken: list[list[Mode]] = [[] for _ in spaces]
    for i, value in enumerate(values):
        free = [k for k, space in enumerate(spaces) if len(taken[k]) < len(space.members)]
        best = max(macs[i, free], default=0.0)
        alike = [k for k in free if macs[i, k] >= max(best - _AS_ALIKE, _LEAST_MAC)]
        if best < SAME_SHAPE and known:
            alike = [k for k in free if spaces[k].mode.label == known[i]] or alike
        if not alike:
            choices.append(None)
            continue
        alike.sort(
            key=lambda k: any(value.omega_squared > _PAIR * v.omega_squared for v in taken[k])
        )
        fitting = [k for k in alike if any(fits(value, mode) for mode in spaces[k].members)]
        k = (fitting if best >= SAME_SHAPE and fitting else alike)[0]
        taken[k].append(value)
        seen = np.flatnonzero(macs[i] >= max(macs[i, k] - _AS_ALIKE, SAME_SHAPE))
        choices.append(
            Choice(
                space=spaces[k],
                mac=max(float(macs[i, k]), _among_neighbours(shapes[:, i], spaces, k, macs[i])),
                rivals=tuple(spaces[int(j)] for j in seen if j != k),
                by_frequency=k != alike[0],
            )
        )
    return choices


def _among_neighbours(shape: Array, spaces: Sequence[Space], k: int, macs: Array) -> float:
    """The MAC with the space of all modes of nearly one frequency."""
    own = spaces[k].mode.omega_squared
    near = [s for s in spaces if own / _MIXING <= s.mode.omega_squared <= own * _MIXING]
    if len(near) < 2 or not _LEAST_MAC <= macs[k] < 1 - _AS_ALIKE:
        return 0.0
    return float(mac_with(basis_of(np.hstack([s.basis for s in near])), shape[:, None])[0])


def members(
    space: Space, values: Sequence[Mode], shapes: Array, by_shape: bool
) -> list[tuple[Mode, float | None]]:
    """Which member of a pair each of its values is, with the MAC if its shape decides that.

    A mesh's shapes tell a split pair's members apart. Otherwise lower meets lower.
    """
    if len(space.members) == space.vectors.shape[1] == 2 and by_shape:
        unit = space.vectors / np.linalg.norm(space.vectors, axis=0)
        macs = np.abs(shapes.T @ unit) ** 2
        picks = macs.argmax(axis=1)
        is_split = space.members[1].omega_squared > _MIXING * space.mode.omega_squared
        if is_split and (macs.max(axis=1) > SAME_SHAPE).all() and len(set(picks)) == len(picks):
            return [(space.members[k], min(float(m[k]), 1.0)) for k, m in zip(picks, macs)]
    if len(values) == len(space.members):
        return [(mode, None) for mode in space.members]
    return [
        (min(space.members, key=lambda m: abs(m.omega_squared - values[0].omega_squared)), None)
    ]
