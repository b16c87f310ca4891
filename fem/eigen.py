"""The lowest eigenpairs of K x = lambda M x, with none lost: double, rigid or far below zero."""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy.linalg import eigh, get_lapack_funcs, lapack
from scipy.sparse import issparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh

from ..model import AccuracyError
from ..model.schema import Array
from .matrices import Matrix, dense, factorise

_DENSE_AT_MOST = 2500  # unknowns, up to which a failed Lanczos is worth redoing densely
_TOO_LARGE = "The prestress is too large to solve for; check the loads' units."
_NEAREST = 100  # the shift over its distance from the lowest mode
_LANCZOS_TOLERANCE = 1e-6  # of a residual; an eigenvalue's error is its square
_RESIDUAL = 1e-5  # relative; ten times what Lanczos is asked for
_ROUNDED_RESIDUAL = 1e-2  # the most that round-off is allowed to excuse
_FEW = 40  # modes; for more, Lanczos' extra steps within the spectrum outweigh a factorisation


class EigenSolver:
    """Shifts below the whole spectrum, and remembers the shift for the next, finer model."""

    def __init__(self, shift: float) -> None:
        self.shift = shift

    def lowest(
        self, stiffness: Matrix, mass: Matrix, count: int, counted: bool = True
    ) -> tuple[Array, Array]:
        """Ascending eigenvalues, and M-orthonormal vectors as columns.

        Only results that merely serve to estimate an error need not be `counted` by inertia.
        """
        size = mass.shape[0]
        count = min(count, size)
        if issparse(mass) and count < size // 6:
            shift = self.shift
            try:
                return self._lanczos(stiffness, mass, count, counted)
            except AccuracyError:
                if size > _DENSE_AT_MOST:
                    raise
                self.shift = shift
        stiffness, mass = dense(stiffness), dense(mass)
        for _ in range(60):
            # Solved for 1 / (lambda + shift), in which the low modes are the accurate ones.
            found = _largest(mass, stiffness + self.shift * mass, count)
            if found is None:
                self.shift *= 4
                continue
            inverses, vectors = found
            if inverses[-1] * self.shift > _NEAREST:  # So near the lowest that the rest would blur.
                self.shift *= 2
                continue
            inverses = np.maximum(inverses[::-1], 1e-17 * inverses[-1])
            return 1 / inverses - self.shift, vectors[:, ::-1] / np.sqrt(inverses)
        raise AccuracyError(_TOO_LARGE)

    def below(
        self, stiffness: Matrix, mass: Matrix, level: float, most: int
    ) -> tuple[Array, Array]:
        """The same of every mode under a level, of which there may be `most`.

        One factorisation at that level both counts them and finds them.
        """
        size = mass.shape[0]
        factors = factorise(stiffness - level * mass) if issparse(mass) else None
        count = _negatives(factors) if factors else count_below(stiffness, mass, level)
        if count > most:
            raise AccuracyError(f"more than {most} modes would have to be examined")
        if not count:
            return np.zeros(0), np.zeros((size, 0), dtype=stiffness.dtype)
        if factors and count <= min(_FEW, size // 6):
            with suppress(ArpackError):
                # Three steps to a mode are usually enough, with no restart.
                steps = {"ncv": min(3 * count + 5, size), "maxiter": 8}
                new = _arpack(factors, mass, stiffness.dtype, count, 0, which="SA", **steps)
                values, vectors, sure = _polished(factors, stiffness, mass, level, new, count)
                if len(values) == count and values[-1] < level and sure:
                    return values, vectors
        del factors
        values, vectors = self.lowest(stiffness, mass, count, counted=False)
        # So many modes under the level are all of them, with no second count.
        return (values, vectors) if values[-1] < level else self.lowest(stiffness, mass, count)

    def _lanczos(
        self, stiffness: Matrix, mass: Matrix, count: int, counted: bool
    ) -> tuple[Array, Array]:
        """A failed attempt keeps its vectors, and moves the shift away from the lowest mode."""
        found = np.zeros((mass.shape[0], 0))
        for attempt in range(4):
            self.shift *= 3 if attempt else 1
            factors = self._factors_below_spectrum(stiffness, mass)
            wanted = min(count + 1 + 4 * attempt, mass.shape[0] - 2)
            steps = {"ncv": min(2 * wanted + 4 + 10 * attempt, mass.shape[0]), "maxiter": 300}
            try:
                new = _arpack(factors, mass, stiffness.dtype, wanted, attempt, **steps)
            except ArpackError:
                continue
            values, found, sure = _polished(
                factors, stiffness, mass, -self.shift, np.c_[found, new], count
            )
            above = values[count - 1 : wanted] + self.shift
            gaps = np.diff(above) / above[1:]
            if len(gaps) and gaps.max() > 1e-6 and sure:
                del factors  # The count needs as much memory again.
                # Count by inertia in the widest gap above the last mode wanted.
                below = count + int(gaps.argmax())
                level = values[below - 1 : below + 1].mean()
                if not counted or count_below(stiffness, mass, level) == below:
                    return values[:count], found[:, :count]
        raise AccuracyError(
            "The eigen-solver's modes do not match the count by inertia; the mesh may have slivers."
        )

    def _factors_below_spectrum(self, stiffness: Matrix, mass: Matrix) -> Any:
        for _ in range(40):
            factors = factorise(stiffness + self.shift * mass)
            if (factors.U.diagonal().real > 0).all():
                return factors
            self.shift *= 6
        raise AccuracyError(_TOO_LARGE)


def _arpack(factors: Any, mass: Matrix, dtype: Any, count: int, seed: int, **options: Any) -> Array:
    """Eigenvectors of (K - level M)^-1 M, whose eigenvalues are 1 / (lambda - level)."""
    inverse = LinearOperator(mass.shape, factors.solve, dtype=dtype)
    start = np.random.default_rng(seed).standard_normal(mass.shape[0]).astype(dtype)
    # Given the inverse, ARPACK takes only a shape and a type from its first argument.
    options |= {"sigma": 0.0, "OPinv": inverse, "v0": start, "tol": _LANCZOS_TOLERANCE}
    return eigsh(inverse, count, mass, **options)[1]


def _polished(
    factors: Any, stiffness: Matrix, mass: Matrix, level: float, vectors: Array, count: int
) -> tuple[Array, Array, bool]:
    """Rayleigh-Ritz on the vectors' span, which also makes double modes orthogonal.

    `factors` are those of K - level M. Returns the ascending values, their vectors, and whether
    the first `count` residuals are negligible, or else as small as round-off lets them be.
    """
    vectors = orthonormal(vectors, mass)
    loads = mass @ vectors
    moved = factors.solve(loads)
    inverses, mix = eigh(loads.conj().T @ moved)
    order = np.argsort(1 / inverses)
    shifted, mix = 1 / inverses[order], mix[:, order]
    vectors = vectors @ mix
    wanted = vectors[:, :count]
    residuals = moved @ (mix * shifted)[:, :count] - wanted
    worst = np.sqrt(np.abs(np.sum(residuals.conj() * (mass @ residuals), axis=0))).max()
    allowed = _RESIDUAL
    if worst >= allowed:
        allowed += min(_ROUNDED_RESIDUAL, rounding(stiffness, wanted).max() * abs(inverses).max())
    return level + shifted, vectors, bool(worst < allowed)


def _negatives(factors: Any) -> int:
    return int((factors.U.diagonal().real < 0).sum())


def rounding(stiffness: Matrix, vectors: Array) -> Array:
    """About the most that rounding the matrix's entries can move these vectors' eigenvalues."""
    magnitudes = np.abs(vectors)
    return 1e-15 * np.sum(magnitudes * (abs(stiffness) @ magnitudes), axis=0)


def _largest(a: Array, b: Array, count: int) -> tuple[Array, Array] | None:
    """The top eigenpairs of a x = mu b x, or None if b is not positive definite.

    LAPACK is called directly, as at these sizes scipy's checks take longer than the solve.
    """
    driver, size = lapack.zhegvx if np.iscomplexobj(b) else lapack.dsygvx, len(a)
    values, vectors, found, _, status = driver(a, b, range="I", il=size - count + 1, iu=size)
    if status > size:
        return None
    if status or found != count:
        raise AccuracyError("The eigen-solver did not converge; check the case for extreme values.")
    return values[:count], vectors


def orthonormal(vectors: Array, product: Matrix) -> Array:
    """A basis of the vectors' span, less the directions in which they nearly coincide."""
    vectors = vectors / np.sqrt(np.abs(np.sum(vectors.conj() * (product @ vectors), axis=0)))
    sizes, mix = eigh(vectors.conj().T @ (product @ vectors))
    kept = sizes > 1e-6 * sizes[-1]
    return vectors @ (mix[:, kept] / np.sqrt(sizes[kept]))


def count_below(stiffness: Matrix, mass: Matrix, level: float) -> int:
    """How many eigenvalues lie below `level`, by Sylvester's law of inertia."""
    shifted = stiffness - level * mass
    if issparse(shifted):
        return _negatives(factorise(shifted))
    if get_lapack_funcs("potrf", [shifted])(shifted)[1] == 0:
        return 0
    # Bunch and Kaufman's 2 x 2 pivots, marked by negative indices, each hold one negative.
    factors, pivots, _ = (lapack.zhetrf if np.iscomplexobj(shifted) else lapack.dsytrf)(shifted)
    return int((np.diag(factors).real[pivots > 0] < 0).sum() + (pivots < 0).sum() // 2)
