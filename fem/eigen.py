"""The lowest eigenpairs of K x = lambda M x, with none lost: double, rigid or far below zero."""

from typing import Any

import numpy as np
from scipy.linalg import LinAlgError, eigh, get_lapack_funcs
from scipy.sparse import issparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from ..model import AccuracyError
from ..model.schema import Array
from .assembly import Matrix, dense, factorise

_TOO_LARGE = "The prestress is too large to solve for; check the loads' units."


class EigenSolver:
    """Shifts below the whole spectrum, and remembers the shift for the next, finer model."""

    def __init__(self, shift: float) -> None:
        self.shift = shift

    def lowest(self, stiffness: Matrix, mass: Matrix, count: int) -> tuple[Array, Array]:
        """Ascending eigenvalues, and M-orthonormal vectors as columns."""
        size = mass.shape[0]
        count = min(count, size)
        if issparse(mass) and count < size // 6:
            return self._lanczos(stiffness, mass, count)
        stiffness, mass = dense(stiffness), dense(mass)
        for _ in range(60):
            # Solved for 1 / (lambda + shift), in which the low modes are the accurate ones.
            try:
                inverses, vectors = eigh(
                    mass,
                    stiffness + self.shift * mass,
                    subset_by_index=(size - count, size - 1),
                    check_finite=False,
                )
            except LinAlgError:
                self.shift *= 4
                continue
            inverses = np.maximum(inverses[::-1], 1e-17 * inverses[-1])
            return 1 / inverses - self.shift, vectors[:, ::-1] / np.sqrt(inverses)
        raise AccuracyError(_TOO_LARGE)

    def _lanczos(self, stiffness: Matrix, mass: Matrix, count: int) -> tuple[Array, Array]:
        factors = self._factors_below_spectrum(stiffness, mass)
        inverse = LinearOperator(mass.shape, factors.solve, dtype=stiffness.dtype)
        found = np.zeros((mass.shape[0], 0))
        for attempt in range(4):
            wanted = min(count + 2 + 4 * attempt, mass.shape[0] - 2)
            start = (
                np.random.default_rng(attempt)
                .standard_normal(mass.shape[0])
                .astype(stiffness.dtype)
            )
            try:
                new = eigsh(
                    stiffness,
                    wanted,
                    mass,
                    -self.shift,
                    v0=start,
                    OPinv=inverse,
                    tol=1e-9,
                    maxiter=300,
                )[1]
            except ArpackError:
                continue
            values, found = self._polished(factors, mass, np.c_[found, new])
            # Count by inertia in the widest gap above the last mode wanted.
            above = values[count - 1 : wanted] + self.shift
            gaps = np.diff(above) / above[1:]
            if len(gaps) and gaps.max() > 1e-7:
                below = count + int(gaps.argmax())
                if count_below(stiffness, mass, values[below - 1 : below + 1].mean()) == below:
                    self._check_residuals(factors, mass, values[:count], found[:, :count])
                    return values[:count], found[:, :count]
        raise AccuracyError("The eigen-solver's modes do not match the count by inertia.")

    def _factors_below_spectrum(self, stiffness: Matrix, mass: Matrix) -> Any:
        for _ in range(40):
            factors = factorise(stiffness + self.shift * mass)
            if (factors.U.diagonal().real > 0).all():
                return factors
            self.shift *= 6
        raise AccuracyError(_TOO_LARGE)

    def _polished(self, factors: Any, mass: Matrix, vectors: Array) -> tuple[Array, Array]:
        """Rayleigh-Ritz on the vectors' span, which also makes double modes orthogonal."""
        sizes, mix = eigh(vectors.conj().T @ (mass @ vectors))
        vectors = vectors @ (mix / np.sqrt(np.abs(sizes)))[:, sizes > 1e-6 * sizes[-1]]
        loads = mass @ vectors
        inverses, mix = eigh(loads.conj().T @ factors.solve(loads))
        return 1 / inverses[::-1] - self.shift, vectors @ mix[:, ::-1]

    def _check_residuals(self, factors: Any, mass: Matrix, values: Array, vectors: Array) -> None:
        residuals = factors.solve(mass @ vectors) * (values + self.shift) - vectors
        if np.abs(np.sum(residuals.conj() * (mass @ residuals), axis=0)).max() > 1e-8:
            raise AccuracyError("The eigen-solver did not converge; the mesh may have slivers.")


def count_below(stiffness: Matrix, mass: Matrix, level: float) -> int:
    """How many eigenvalues lie below `level`, by Sylvester's law of inertia."""
    shifted = stiffness - level * mass
    if issparse(shifted):
        return int((factorise(shifted).U.diagonal().real < 0).sum())
    if get_lapack_funcs("potrf", [shifted])(shifted)[1] == 0:
        return 0
    scale = np.abs(np.diag(shifted)) ** -0.5
    return int((np.linalg.eigvalsh(shifted * scale * scale[:, None]) < 0).sum())
