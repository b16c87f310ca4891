"""The eigenpairs of K x = lambda M x, by shifting and inverting.

No mode is lost, whether it is repeated, rigid or far below zero.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.typing import DTypeLike
from scipy.linalg import eigh, get_lapack_funcs, lapack
from scipy.sparse import issparse
from scipy.sparse.linalg import ArpackError, LinearOperator, SuperLU, eigsh

from ..model import AccuracyError
from ..model.messages import Message
from ..model.schema import Array
from .matrices import Matrix, dense, factorise

# Up to this many unknowns, a dense solve follows a failure of Lanczos' method.
_DENSE_AT_MOST = 2500
# The largest ratio of the shift to its distance from the lowest eigenvalue.
_MOST_SHIFT_RATIO = 100
_LANCZOS_TOLERANCE = 1e-6  # on a residual; an eigenvalue's error is the square of this
_RESIDUAL = 1e-5  # the relative residual that is accepted: ten times the tolerance above
_ROUNDED_RESIDUAL = 1e-2  # the largest residual that is accepted as round-off
# For more modes than this, a shift inside the spectrum costs more in extra Lanczos steps than a
# second factorisation does.
_MOST_MODES_AT_LEVEL = 40


class EigenSolver:
    """Shifts below the whole spectrum, and remembers the shift for the next, finer model."""

    def __init__(self, shift: float) -> None:
        self.shift = shift

    def lowest(
        self, stiffness: Matrix, mass: Matrix, count: int, counted: bool = True
    ) -> tuple[Array, Array]:
        """The lowest eigenvalues in ascending order, and their M-orthonormal vectors as columns.

        If `counted`, Sylvester's law of inertia confirms that no mode was missed. Results that only
        serve to estimate an error do not need that check.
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
            # A shift this close to the lowest eigenvalue would cost the others their accuracy.
            if inverses[-1] * self.shift > _MOST_SHIFT_RATIO:
                self.shift *= 2
                continue
            inverses = np.maximum(inverses[::-1], 1e-17 * inverses[-1])
            return 1 / inverses - self.shift, vectors[:, ::-1] / np.sqrt(inverses)
        raise AccuracyError(Message.error("solvers.prestress_too_large"))

    def below(
        self, stiffness: Matrix, mass: Matrix, level: float, most: int
    ) -> tuple[Array, Array]:
        """The eigenvalues and vectors of all modes below `level`. More than `most` is an error.

        One factorisation at that level both counts the modes and finds them.
        """
        size = mass.shape[0]
        factors = factorise(stiffness - level * mass) if issparse(mass) else None
        count = _negative_pivots(factors) if factors else count_below(stiffness, mass, level)
        if count > most:
            raise AccuracyError(Message.error("fem.too_many_modes_to_examine", most=most))
        if not count:
            return np.zeros(0), np.zeros((size, 0), dtype=stiffness.dtype)
        if factors and count <= min(_MOST_MODES_AT_LEVEL, size // 6):
            with suppress(ArpackError):
                # Three steps for each mode are usually enough, with no restart.
                steps = {"ncv": min(3 * count + 5, size), "maxiter": 8}
                new = _arpack(factors, mass, stiffness.dtype, count, 0, which="SA", **steps)
                values, vectors, converged = _rayleigh_ritz(
                    factors, stiffness, mass, level, new, count
                )
                if len(values) == count and values[-1] < level and converged:
                    return values, vectors
        del factors
        values, vectors = self.lowest(stiffness, mass, count, counted=False)
        # If all `count` modes lie below the level, none was missed, and no second count is needed.
        return (values, vectors) if values[-1] < level else self.lowest(stiffness, mass, count)

    def _lanczos(
        self, stiffness: Matrix, mass: Matrix, count: int, counted: bool
    ) -> tuple[Array, Array]:
        """The lowest eigenpairs of sparse matrices, by Lanczos' method.

        After a failed attempt, its vectors are kept and the shift moves away from the lowest mode.
        """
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
            values, found, converged = _rayleigh_ritz(
                factors, stiffness, mass, -self.shift, np.c_[found, new], count
            )
            above = values[count - 1 : wanted] + self.shift
            gaps = np.diff(above) / above[1:]
            if len(gaps) and gaps.max() > 1e-6 and converged:
                del factors  # The count needs as much memory again.
                # Count by inertia in the widest gap above the last mode wanted.
                below = count + int(gaps.argmax())
                level = values[below - 1 : below + 1].mean()
                if not counted or count_below(stiffness, mass, level) == below:
                    return values[:count], found[:, :count]
        raise AccuracyError(Message.error("fem.modes_do_not_match_inertia"))

    def _factors_below_spectrum(self, stiffness: Matrix, mass: Matrix) -> SuperLU:
        for _ in range(40):
            factors = factorise(stiffness + self.shift * mass)
            if (factors.U.diagonal().real > 0).all():
                return factors
            self.shift *= 6
        raise AccuracyError(Message.error("solvers.prestress_too_large"))


def _arpack(
    factors: SuperLU, mass: Matrix, dtype: DTypeLike, count: int, seed: int, **options: object
) -> Array:
    """Eigenvectors of (K - level M)^-1 M, whose eigenvalues are 1 / (lambda - level)."""
    inverse = LinearOperator(mass.shape, factors.solve, dtype=dtype)
    start = np.random.default_rng(seed).standard_normal(mass.shape[0]).astype(dtype)
    # Given the inverse, ARPACK takes only a shape and a type from its first argument.
    options |= {"sigma": 0.0, "OPinv": inverse, "v0": start, "tol": _LANCZOS_TOLERANCE}
    return eigsh(inverse, count, mass, **options)[1]


def _rayleigh_ritz(
    factors: SuperLU, stiffness: Matrix, mass: Matrix, level: float, vectors: Array, count: int
) -> tuple[Array, Array, bool]:
    """Rayleigh-Ritz on the span of the vectors, which also makes repeated modes orthogonal.

    `factors` are those of K - level M. Returns the ascending values, their vectors, and whether the
    first `count` residuals are negligible or as small as round-off allows.
    """
    vectors = orthonormal(vectors, mass)
    inverses, mix, moved = _inverted_pairs(factors.solve, mass @ vectors)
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


def _inverted_pairs(solve: Callable[[Array], Array], loads: Array) -> tuple[Array, Array, Array]:
    """The eigenpairs of (K - level M)^-1 M within the span of an M-orthonormal basis V.

    `solve` applies (K - level M)^-1, and `loads` is M V. Returns the ascending values of
    1 / (lambda - level), their vectors in the coordinates of V, and the responses to the loads.
    """
    responses = solve(loads)
    flexibility = loads.conj().T @ responses
    inverses, vectors = eigh((flexibility + flexibility.conj().T) / 2)
    return inverses, vectors, responses


def all_eigenpairs(
    stiffness: Array, mass: Array, shift: float, units: Array
) -> tuple[Array, Array]:
    """Every finite eigenvalue of dense matrices in ascending order, and the M-orthonormal vectors.

    Unknowns may have no mass, and K may be indefinite, as it is for a mixed element. `units` holds
    the typical size of each unknown, which balances the equations.
    """
    moving = np.flatnonzero(np.diag(mass) > 0)
    root = np.linalg.cholesky(mass[np.ix_(moving, moving)])
    loads = np.zeros((len(mass), len(moving)))
    loads[moving] = root  # M V, for the basis V = root^-T of the unknowns that have mass
    balanced = (stiffness + shift * mass) * units * units[:, None]

    def solve(forces: Array) -> Array:
        return units[:, None] * np.linalg.solve(balanced, units[:, None] * forces)

    inverses, mix, responses = _inverted_pairs(solve, loads)
    kept = np.flatnonzero(inverses > 1e-14 * inverses[-1])[::-1]
    inverses, mix = inverses[kept], mix[:, kept]
    vectors = responses @ mix / inverses
    vectors[moving] = np.linalg.solve(root.T, mix)
    return 1 / inverses - shift, vectors


def _negative_pivots(factors: SuperLU) -> int:
    return int((factors.U.diagonal().real < 0).sum())


def rounding(stiffness: Matrix, vectors: Array) -> Array:
    """Roughly the most that round-off in the matrix can change these vectors' eigenvalues."""
    magnitudes = np.abs(vectors)
    return 1e-15 * np.sum(magnitudes * (abs(stiffness) @ magnitudes), axis=0)


def _largest(a: Array, b: Array, count: int) -> tuple[Array, Array] | None:
    """The largest eigenpairs of a x = mu b x, or None if b is not positive definite.

    LAPACK is called directly, because at these sizes scipy's checks take longer than the solve.
    """
    driver, size = lapack.zhegvx if np.iscomplexobj(b) else lapack.dsygvx, len(a)
    values, vectors, found, _, status = driver(a, b, range="I", il=size - count + 1, iu=size)
    if status > size:
        return None
    if status or found != count:
        raise AccuracyError(Message.error("fem.eigensolver_did_not_converge"))
    return values[:count], vectors


def orthonormal(vectors: Array, product: Matrix) -> Array:
    """An orthonormal basis of the vectors' span, without the nearly dependent directions."""
    vectors = vectors / np.sqrt(np.abs(np.sum(vectors.conj() * (product @ vectors), axis=0)))
    sizes, mix = eigh(vectors.conj().T @ (product @ vectors))
    kept = sizes > 1e-6 * sizes[-1]
    return vectors @ (mix[:, kept] / np.sqrt(sizes[kept]))


def count_below(stiffness: Matrix, mass: Matrix, level: float) -> int:
    """How many eigenvalues lie below `level`, by Sylvester's law of inertia."""
    shifted = stiffness - level * mass
    if issparse(shifted):
        return _negative_pivots(factorise(shifted))
    if get_lapack_funcs("potrf", [shifted])(shifted)[1] == 0:
        return 0
    # Each 2 x 2 Bunch-Kaufman pivot, marked by negative indices, has one negative eigenvalue.
    factors, pivots, _ = (lapack.zhetrf if np.iscomplexobj(shifted) else lapack.dsytrf)(shifted)
    return int((np.diag(factors).real[pivots > 0] < 0).sum() + (pivots < 0).sum() // 2)
