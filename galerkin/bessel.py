"""The exact modes of a uniform, unstressed annulus: roots of a determinant of Bessel functions."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import ive, jv, kve, yv

from ..model import AccuracyError, DiscCase, Mode
from ..model.results import Selection, Settings, Spectrum
from ..model.schema import Array
from ..model.shapes import radial_shape, sample_points
from .plate import series_modes
from .properties import flexural_rigidity

_BRACKET = 1e-7  # of a wavenumber: 200 times the error of the series that it is centred on


def exact_modes(case: DiscCase, selection: Selection, settings: Settings) -> Spectrum:
    """Each root is bracketed by its Ritz value, which by the min-max principle skips none.

    A scan for changes of sign would lose the close pairs that two free edges produce.
    """
    guides = series_modes(case, selection, Settings(rtol=1e-9))
    return Spectrum(tuple(m if m.rigid else _root_near(case, m) for m in guides.modes), 4)


def _root_near(case: DiscCase, guide: Mode) -> Mode:
    n, h = guide.nodal_diameters or 0, np.array(case.disc.thickness_range[0])
    inertia = case.material.density * h * case.disc.outer_radius**4
    scale = float(flexural_rigidity(case, h) / inertia)
    guess = (guide.omega_squared / scale) ** 0.25
    low, high = guess * (1 - _BRACKET), guess * (1 + _BRACKET)

    def determinant(k: float) -> float:
        return float(np.linalg.det(_edge_conditions(case, n, k)[0]))

    if determinant(low) * determinant(high) >= 0:
        raise AccuracyError(f"exact could not separate the roots for n = {n}; use galerkin.")
    k = brentq(determinant, low, high, xtol=1e-15, rtol=1e-15)
    matrix, sizes = _edge_conditions(case, n, k)
    weights = np.linalg.svd(matrix)[2][-1] / sizes
    # A root is as sharp as the smallest singular value's growth beside round-off in the entries.
    growth = np.linalg.svd(_edge_conditions(case, n, k * (1 + 1e-7))[0])[1][-1] / 1e-7
    r = sample_points(case.disc.inner_radius, case.disc.outer_radius)
    values = _solutions(case, n, k, r / case.disc.outer_radius)[0].T @ weights
    error = 4 * (1e-14 + 1e-14 / growth) * scale * k**4
    return replace(
        guide, omega_squared=scale * k**4, omega_squared_error=error, shape=radial_shape(r, values)
    )


def _solutions(case: DiscCase, n: int, k: float, x: Array) -> tuple[Array, Array]:
    """J, Y, I and K of k x, with I and K scaled to stay finite, and their derivatives in x."""
    z, inner = k * x, k * case.disc.inner_radius / case.disc.outer_radius

    def of_order(order: int) -> Array:
        modified = ive(order, z) * np.exp(z - k), kve(order, z) * np.exp(inner - z)
        return np.array([jv(order, z), yv(order, z), *modified])

    values = of_order(n)
    return values, n / x * values + k * np.array([[-1], [-1], [1], [-1]]) * of_order(n + 1)


def _edge_conditions(case: DiscCase, n: int, k: float) -> tuple[Array, Array]:
    """The balanced 4 x 4 matrix, and the sizes by which its columns were divided."""
    disc, nu = case.disc, case.material.elasticity.isotropic("exact").poisson_ratio
    x = np.array([disc.inner_radius / disc.outer_radius, 1.0])
    w, slope = _solutions(case, n, k, x)
    slope, wave = slope * x, np.maximum(k * x, max(n, 1))
    laplacian = np.array([[-1], [-1], [1], [1]]) * (k * x) ** 2
    moment = (laplacian * w - (1 - nu) * (slope - n**2 * w)) / wave**2
    shear = (laplacian * slope - (1 - nu) * n**2 * (slope - w)) / wave**3
    # An edge has no deflection or no shear force, and no slope or no moment.
    matrix = np.array(
        [
            row[:, side]
            for side, edge in enumerate(disc.restraints("exact"))
            for row in (w if edge.deflection else shear, slope / wave if edge.slope else moment)
        ]
    )
    sizes = np.hypot(w, slope / wave).max(axis=1)
    return matrix / sizes, sizes
