"""Transfer matrices of a rotor, for the state (deflection, slope, shear force, moment)."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import expm, solve_banded

from ..model.parts.rotor import Rotor
from ..model.schema import Array

# The most phase of a wave across one piece, in rad. A piece could resonate from pi / 2 on.
_PIECE_PHASE = 1.5


@dataclass(frozen=True, eq=False)
class Chain:
    """A rotor cut into pieces so short that none resonates alone or amplifies a wave much."""

    rotor: Rotor
    pieces: Array  # how many in each span
    wavelength: float  # the length by which the state is scaled
    scalar: bool  # Kholodar's form, with the classical meaning of slope, moment and shear

    @classmethod
    def up_to(cls, rotor: Rotor, omega: float, spin: float, scalar: bool) -> "Chain":
        """A chain for frequencies up to `omega` at speeds up to `spin`."""
        waves = (
            (rotor.line_mass * omega**2 / rotor.bending) ** 0.25
            + np.sqrt(rotor.rotary * omega * (omega + 2 * spin) / rotor.bending)
            + omega * np.sqrt(rotor.line_mass * rotor.shear_flexibility)
        )
        pieces = 1 + (waves * np.diff(rotor.positions) / _PIECE_PHASE).astype(int)
        return cls(rotor, pieces, 1 / max(waves.max(), 3 / rotor.length), scalar)

    @property
    def _units(self) -> tuple[float, float]:
        """The linear and the angular stiffness that the scaled state takes as one."""
        bending = float(np.exp(np.log(self.rotor.bending).mean()))
        return bending / self.wavelength**3, bending / self.wavelength

    def generators(self, omega: Array, spin: Array) -> Array:
        """d(state)/dx in each span, as frequencies x spans x 4 x 4. Forward whirl is omega > 0."""
        rotor, (linear, angular), length = self.rotor, self._units, self.wavelength
        inertia = np.outer(omega**2, rotor.line_mass)
        matrix = np.zeros((*inertia.shape, 4, 4))
        matrix[..., 0, 1], matrix[..., 3, 2] = 1 / length, -1 / length
        matrix[..., 1, 3] = angular / rotor.bending
        if self.scalar:
            turning = np.outer(omega**2, rotor.rotary)
            shearing = inertia * rotor.shear_flexibility
            matrix[..., 2, 0] = (shearing * turning - inertia) / linear
            matrix[..., 2, 3] = (turning / rotor.bending + shearing) * length
        else:
            matrix[..., 0, 2] = rotor.shear_flexibility * linear
            matrix[..., 2, 0] = -inertia / linear
            matrix[..., 3, 1] = -np.outer(omega * (omega - 2 * spin), rotor.rotary) / angular
        return matrix

    def _matrices(self, omega: Array, spin: Array) -> tuple[Array, Array]:
        """A piece's transfer matrix for each span, and each station's dynamic stiffness."""
        rotor = self.rotor
        steps = np.diff(rotor.positions) / self.pieces
        transfers = expm(self.generators(omega, spin) * steps[:, None, None])
        lumped = np.where(np.isfinite(rotor.springs), rotor.springs, 0)
        lumped = lumped - omega[:, None, None] ** 2 * rotor.lumped_mass
        lumped[..., 1] += np.outer(omega * spin, rotor.lumped_polar)
        return transfers, lumped / self._units

    def count_below(self, omega: Array, spin: Array) -> Array:
        """The number of negative eigenvalues of the dynamic stiffness (Wittrick and Williams).

        The two states that the part on the left allows are carried along the shaft and kept
        orthonormal. Each cut adds the negative pivots that Gaussian elimination would meet there.
        """
        transfers, lumped = self._matrices(omega, spin)
        starts = np.linalg.solve(transfers[..., :2, 2:], transfers[..., :2, :2])
        states = np.tile(np.eye(4, 2), (len(omega), 1, 1))
        count = np.zeros(len(omega), dtype=int)
        for station, rigid in enumerate(np.isinf(self.rotor.springs)):
            states[:, 2:] += lumped[:, station, :, None] * states[:, :2]
            states = _supported(states, rigid)
            if station == len(self.pieces):
                break
            for _ in range(self.pieces[station]):
                count += _negatives(states, starts[:, station])
                states = np.linalg.qr(transfers[:, station] @ states)[0]
        return count + _negatives(states, np.zeros((2, 2)))

    def system(self, omega: Array, spin: Array) -> Array:
        """The equations of all cuts at once, in the band storage of LAPACK (5 up, 5 down).

        The unknowns are the states at the start of each piece, and beyond the right end.
        """
        transfers, lumped = self._matrices(omega, spin)
        cuts = int(self.pieces.sum()) + 1
        rows = np.zeros((len(omega), cuts, 4, 8))  # columns: the previous state, then this one
        rows[:, 1:, :, :4] = -np.repeat(transfers, self.pieces, axis=1)
        rows[..., 4:] = np.eye(4)
        for station, cut in enumerate(np.r_[0, np.cumsum(self.pieces)]):
            for i, rigid in enumerate(np.isinf(self.rotor.springs[station])):
                rows[:, cut, 2 + i, 4 + i] = -lumped[:, station, i]
                rows[:, cut, 2 + i] /= np.hypot(1, lumped[:, station, i, None])
                if rigid:
                    rows[:, cut, 2 + i] = np.eye(8)[4 + i]
        band = np.zeros((len(omega), 11, 4 * cuts))
        for i, j in np.ndindex(4, 8):
            cut = np.arange(int(i < 2 or j < 4), cuts)
            if abs(offset := (i - 2) - (j - 4)) <= 5:
                band[:, 5 + offset, 4 * cut + j - 4] = rows[:, cut, i, j]
        band[:, 5, -2:] = 1  # nothing pulls on the right end
        return band

    def deflections(self, omega: float, spin: float, x: Array, seed: int) -> Array:
        """Deflection and slope at `x` of the mode at `omega`, by inverse iteration."""
        at = np.array([omega * (1 + 1e-13)]), np.array([spin])
        band = self.system(*at)[0]
        state = np.random.default_rng(seed).standard_normal(band.shape[1])
        state = solve_banded((5, 5), band, state)
        spans = np.repeat(np.arange(len(self.pieces)), self.pieces)
        starts = np.r_[0, np.cumsum((np.diff(self.rotor.positions) / self.pieces)[spans])]
        piece = np.searchsorted(starts[1:-1], x, side="right")
        steps = expm(self.generators(*at)[0, spans[piece]] * (x - starts[piece])[:, None, None])
        found = np.einsum("qab,qb->aq", steps[:, :2], state.reshape(-1, 4)[piece])
        return found / np.abs(state).max() * [[self.wavelength], [1]]


def _supported(states: Array, rigid: Array) -> Array:
    """Keep the states that a rigid support allows, and add its reaction."""
    if rigid.all():
        return np.tile(np.eye(4)[:, 2:], (len(states), 1, 1))
    if not rigid.any():
        return states
    supported = int(rigid.argmax())
    allowed = states[..., 0] * states[:, supported, 1:] - states[..., 1] * states[:, supported, :1]
    allowed[:, 2 + supported] = 0
    return np.stack([allowed, np.broadcast_to(np.eye(4)[2 + supported], allowed.shape)], axis=-1)


def _negatives(states: Array, stiffness: Array) -> Array:
    """The number of negative eigenvalues of U^T (F + stiffness U), from two determinants."""
    motion = states[:, :2]
    force = states[:, 2:] + stiffness @ motion
    product = np.sign(np.linalg.det(motion)) * np.sign(np.linalg.det(force))
    negative_trace = np.einsum("fab,fab->f", motion, force) < 0
    return np.where(product < 0, 1, np.where(product > 0, 2, 1) * negative_trace)
