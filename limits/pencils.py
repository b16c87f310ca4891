"""The load factors t at which a harmonic's stiffness A + t B loses or regains its stability."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import LinAlgError, eig, eigh

from ..model.results import Harmonic
from ..model.schema import Array

_CONSIDERED = 60  # roots nearest zero; further ones are never a limit


@dataclass(frozen=True, eq=False)
class Crossings:
    """The real roots in ascending order, and the count of unstable modes at t = 0."""

    roots: Array
    rising: Array  # whether a mode becomes stable as t passes each root
    unstable: int

    def nearest_zero(self) -> float | None:
        return float(self.roots[np.abs(self.roots).argmin()]) if len(self.roots) else None

    def stable_range(self) -> tuple[float, float] | None:
        """Where, for t >= 0, no mode is unstable. The lowest eigenvalue is concave in t, so
        there is one such range at most."""
        unstable, start = self.unstable, 0.0
        for root, rising in zip(self.roots[self.roots > 0], self.rising[self.roots > 0]):
            if unstable == 0 and not rising:
                return start, float(root)
            if rising and unstable:
                unstable, start = unstable - 1, float(root)
            elif not rising:
                unstable += 1
        return (start, np.inf) if unstable == 0 else None


def unstable_modes(harmonic: Harmonic, stiffness: Array) -> int:
    scale = _balance(harmonic)
    try:
        np.linalg.cholesky(stiffness * scale * scale[:, None])
        return 0
    except LinAlgError:
        if harmonic.belongs is None:
            return int((np.linalg.eigvalsh(stiffness * scale * scale[:, None]) < 0).sum())
        values, vectors = _modes(harmonic, stiffness)
        return int(harmonic.belongs(vectors[:, values < 0]).sum()) if (values < 0).any() else 0


def _balance(harmonic: Harmonic) -> Array:
    bending, mass = np.diag(harmonic.bending).real, np.diag(harmonic.mass).real
    return (bending + mass * np.median(bending / mass) * 1e-6) ** -0.5


def _modes(harmonic: Harmonic, stiffness: Array) -> tuple[Array, Array]:
    """Eigenpairs, lowest first, solved in the inverse form that favours the low ones."""
    ratios = np.diag(harmonic.bending).real / np.diag(harmonic.mass).real
    shift = max(float(ratios.min()), 1e-9 * float(np.median(ratios)))
    while True:
        try:
            inverses, vectors = eigh(harmonic.mass, stiffness + shift * harmonic.mass)
        except LinAlgError:
            shift *= 4
            continue
        return 1 / np.maximum(inverses[::-1], 1e-16 * inverses[-1]) - shift, vectors[:, ::-1]


def lowest_eigenvalue(harmonic: Harmonic, stiffness: Array) -> tuple[float, Array]:
    """Of the modes that belong to the harmonic, with its vector."""
    values, vectors = _modes(harmonic, stiffness)
    first = int(harmonic.belongs(vectors[:, :_CONSIDERED]).argmax()) if harmonic.belongs else 0
    return float(values[first]), vectors[:, first]


def without_rigid_modes(harmonic: Harmonic, scale: float) -> Harmonic:
    """A rigid mode is neutral at every load, and would make every t a root."""
    values, vectors = _modes(harmonic, harmonic.bending)
    return harmonic.in_basis(vectors[:, values > 0.5 * scale])


def crossings(harmonic: Harmonic, a: Array, b: Array, largest: float = np.inf) -> Crossings:
    """Roots beyond `largest` in size are dropped, as they stand for no real load."""
    scale = _balance(harmonic)
    balanced = a * scale * scale[:, None], b * scale * scale[:, None]
    try:
        inverses, vectors = eigh(-balanced[1], balanced[0], check_finite=False)
        unstable = 0
    except LinAlgError:
        (top, bottom), vectors = eig(-balanced[1], balanced[0], homogeneous_eigvals=True)
        inverses = top / np.where(bottom == 0, 1e-100, bottom)
        real = np.abs(inverses.imag) <= 1e-7 * np.abs(inverses)
        inverses, vectors = inverses[real].real, vectors[:, real]
        vectors = vectors.real if np.isrealobj(a) else vectors
        unstable = unstable_modes(harmonic, a)
    kept = np.argsort(-np.abs(inverses))[: _CONSIDERED if harmonic.belongs else None]
    kept = kept[np.abs(inverses[kept]) > max(1 / largest, 1e-30)]
    vectors = vectors * scale[:, None]
    if harmonic.belongs and len(kept):
        kept = kept[harmonic.belongs(vectors[:, kept])]
    kept = kept[np.argsort(1 / inverses[kept])]
    slopes = np.sum(vectors[:, kept].conj() * (b @ vectors[:, kept]), axis=0).real
    return Crossings(1 / inverses[kept], slopes > 0, unstable)
