"""A point load on the rim from separate harmonics. The radial force follows the line model:
its work is P/2 times the integral of w_r^2 along the loaded radius, which couples them all."""

from functools import cache

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.linalg import LinAlgError, cholesky, eigh, solve_triangular

from ..model import DiscCase
from ..model.results import Harmonic, Harmonics, RimModel, RimResponse
from ..model.schema import Array
from ..model.shapes import FieldShape, Grid


def series_weights(last: int, extrapolate: bool) -> Array:
    """Of each harmonic's compliance. The terms fall as 1/n^3, so the tail beyond the last is a
    known multiple of the sum over the last third."""
    n = np.arange(last + 1)
    weights = np.where(n == 0, 0.5, 1.0) / np.pi
    if extrapolate:
        cut = 2 * last // 3
        weights[cut + 1 :] /= 1 - ((cut + 0.5) / (last + 0.5)) ** 2
    return weights


def standing_stiffness(harmonic: Harmonic, speed: float, **factors: float) -> Array:
    """For a shape that stands still in space."""
    return harmonic.stiffness(spin=speed**2, **factors) - (harmonic.n * speed) ** 2 * harmonic.mass


def line_model(case: DiscCase, harmonics: Harmonics, last: int, extrapolate: bool) -> RimModel:
    a, b = case.disc.inner_radius, case.disc.outer_radius
    points, weights = leggauss(48 + min(last // 2, 100))
    r, dr = a + (b - a) * (points + 1) / 2, (b - a) * weights / 2
    shares = series_weights(last, extrapolate)

    @cache
    def loaded(n: int) -> tuple[Harmonic, Array]:
        harmonic = harmonics(n)
        assert harmonic.slopes
        return harmonic, np.c_[harmonic.rim, harmonic.slopes(r).T * np.sqrt(dr)]

    def response(speed: float) -> RimResponse | None:
        halves = []
        for harmonic, loads in map(loaded, range(last + 1)):
            try:
                root = cholesky(standing_stiffness(harmonic, speed), lower=True, check_finite=False)
            except LinAlgError:
                return None
            halves.append(
                np.sqrt(shares[harmonic.n])
                * solve_triangular(root, loads, lower=True, check_finite=False)
            )
        stacked = np.vstack(halves)
        compliance = stacked.T @ stacked
        (largest,), slope = eigh(compliance[1:, 1:], subset_by_index=(len(r) - 1, len(r) - 1))
        parts = np.array([half[:, 1:].T @ (half[:, 1:] @ slope[:, 0]) for half in halves])
        shape = _summed(r, np.cumsum(parts * np.sqrt(dr), axis=1))
        return RimResponse(1 / float(compliance[0, 0]), 1 / float(largest), shape)

    return response


def _summed(r: Array, profiles: Array) -> FieldShape:
    angles = np.linspace(-np.pi, np.pi, 181)
    values = np.cos(np.outer(angles, np.arange(len(profiles)))) @ profiles
    return FieldShape(Grid.polar(r, angles), values.ravel())
