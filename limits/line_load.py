"""The response to a point load on the rim, as a sum over the harmonics of a plain disc.

The radial force follows the line model: its work is P/2 times the integral of w_r^2 along the
loaded radius. That work couples all the harmonics.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import legder, leggauss, legval
from scipy.linalg import LinAlgError, block_diag, cholesky, eigh, solve_triangular

from ..model import DiscCase
from ..model.harmonics import FourierSum, Harmonics, RimModel, RimResponse, running_loads
from ..model.schema import Array
from ..model.shapes import FieldShape, Grid


def line_model(case: DiscCase, harmonics: Harmonics, series: FourierSum, terms: int) -> RimModel:
    """The rim's response at any speed.

    The slope along the loaded radius is expanded in about `terms` polynomials.
    """
    r, slopes = _slope_terms(case, terms)
    at_rest = running_loads(case) | {"spin": 0.0}

    @cache
    def loaded(n: int) -> tuple[Array, Array, Array]:
        """A harmonic's stiffness at rest and per unit speed squared, and its deflections at r."""
        harmonic = harmonics(n)
        assert harmonic.deflections
        per_speed = harmonic.prestress["spin"] - n**2 * harmonic.mass
        return harmonic.stiffness(at_rest), per_speed, harmonic.deflections(r).T

    def response(speed: float) -> RimResponse | None:
        near, compliance = list[Array](), np.zeros((len(r), len(r)))
        for n, weight in zip(*series):
            stiffness, per_speed, deflections = loaded(n)
            try:
                root = cholesky(stiffness + speed**2 * per_speed, lower=True, check_finite=False)
            except LinAlgError:
                return None
            half = solve_triangular(root, deflections, lower=True, check_finite=False)
            compliance += (own := weight * half.T @ half)
            if n == len(near):  # The shape is drawn without the series' far tail.
                near.append(own)
        last = len(slopes) - 1
        (largest,), slope = eigh(slopes @ compliance @ slopes.T, subset_by_index=(last, last))
        shape = _summed(r, np.array(near) @ (slopes.T @ slope[:, 0]))
        return RimResponse(1 / float(compliance[-1, -1]), 1 / float(largest), shape)

    return response


def _slope_terms(case: DiscCase, terms: int) -> tuple[Array, Array]:
    """Radii that end at the rim, and the matrix from deflections there to the slope's coefficients.

    The slope is expanded in orthonormal Legendre polynomials P between the knots of the thickness.
    The coefficients are found as [w P] - ∫ w P' dr, because the slope of a high harmonic varies too
    fast to be sampled.
    """
    a, b = case.disc.inner_radius, case.disc.outer_radius
    edges = np.unique(np.clip([a, b, *_halvings(case), *case.material.knots], a, b))
    shares = np.diff(edges) ** 0.25
    radii, blocks = [], []
    for (start, end), share in zip(pairwise(edges), shares / shares.sum()):
        count, half = 2 + int(terms * share), (end - start) / 2
        polynomials = np.diag(np.sqrt((np.arange(count) + 0.5) / half))
        x, weights = leggauss(2 * count)
        first, last = legval([-1, 1], polynomials).T
        blocks.append(np.c_[-first, -legval(x, legder(polynomials)) * weights, last])
        radii.append(start + half * np.r_[0, x + 1, 2])
    return np.concatenate(radii), block_diag(*blocks)


def _halvings(case: DiscCase) -> Iterator[float]:
    """The knots of the thickness, and each radius at which a taper has halved the thickness.

    A knife edge buckles at its tip, so the segments have to be short there.
    """
    profile = case.disc.thickness if isinstance(case.disc.thickness, tuple) else ()
    for (r0, h0), (r1, h1) in pairwise(profile):
        steps = np.geomspace(h0, h1, 2 + int(abs(np.log2(h1 / h0))))[1:-1]
        yield from (r0, *(r0 + (r1 - r0) * (h - h0) / (h1 - h0) for h in steps), r1)


def _summed(r: Array, profiles: Array) -> FieldShape:
    """The shape that is the sum over n of each radial profile times cos(n theta)."""
    angles = np.linspace(-np.pi, np.pi, 181)
    values = np.cos(np.outer(angles, np.arange(len(profiles)))) @ profiles
    return FieldShape(Grid.polar(r, angles), values.ravel())
