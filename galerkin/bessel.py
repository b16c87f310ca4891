"""The exact modes of a uniform, unstressed disc: roots of a determinant of Bessel functions."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq
from scipy.special import ive, jv, kve, yv

from ..model import AccuracyError, DiscCase, Mode, with_values
from ..model.messages import Message
from ..model.results import Selection, Settings, Spectrum
from ..model.schema import Array
from ..model.shapes import radial_shape, sample_points
from .plate import series_modes
from .properties import flexural_rigidity

# The relative half-width of a wavenumber's bracket: 200 times the error of the series.
_BRACKET = 1e-7


def exact_modes(case: DiscCase, selection: Selection, settings: Settings) -> Spectrum:
    """The exact modes. Each root is bracketed round its Ritz value.

    By the min-max principle, that skips no root. A scan for changes of sign would lose the close
    pairs that two free edges produce.
    """
    bare = with_values(case, {"disc.foundation": None}) if case.disc.foundation else case
    estimates = series_modes(bare, selection, Settings(rtol=1e-9))
    modes = [mode if mode.rigid else _root_near(bare, mode) for mode in estimates.modes]
    # A foundation enters the equation only as rho h omega^2 - k.
    if foundation_term := (case.disc.foundation or 0) / (
        case.material.density * case.disc.thickness_range[0]
    ):
        modes = [
            replace(
                mode,
                omega_squared=mode.omega_squared + foundation_term,
                omega_squared_error=(mode.omega_squared_error or 0) + 1e-15 * foundation_term,
                rigid=False,
            )
            for mode in modes
        ]
    return Spectrum(tuple(modes), 4)


def _rigidity(case: DiscCase) -> float:
    h, rim = np.array([case.disc.thickness_range[0], case.disc.outer_radius])
    return float(flexural_rigidity(case, h, rim))


def _root_near(case: DiscCase, estimate: Mode) -> Mode:
    n, h = estimate.nodal_diameters or 0, case.disc.thickness_range[0]
    inertia = case.material.density * h * case.disc.outer_radius**4
    scale = _rigidity(case) / inertia
    # On very soft springs the series' own error is no longer small beside omega^2.
    width = max(4 * _BRACKET * estimate.omega_squared, 2 * (estimate.omega_squared_error or 0))
    low, high = (
        np.maximum(estimate.omega_squared + np.array([-width, width]), width / 1e3) / scale
    ) ** 0.25

    def determinant(k: float) -> float:
        return float(np.linalg.det(_edge_conditions(case, n, k)[0]))

    if determinant(low) * determinant(high) >= 0:
        raise AccuracyError(Message.error("galerkin.roots_not_separated", n=n))
    k = brentq(determinant, low, high, xtol=1e-15, rtol=1e-15)
    matrix, sizes = _edge_conditions(case, n, k)
    weights = np.linalg.svd(matrix)[2][-1] / sizes
    # A root's error is the entries' round-off divided by the slope of the smallest singular value.
    growth = np.linalg.svd(_edge_conditions(case, n, k * (1 + 1e-7))[0])[1][-1] / 1e-7
    r = sample_points(case.disc.inner_radius, case.disc.outer_radius)
    values = _solutions(case, n, k, np.maximum(r / case.disc.outer_radius, 1e-30))[0].T @ weights
    error = 4 * (1e-14 + 1e-14 / growth) * scale * k**4
    return replace(
        estimate,
        omega_squared=scale * k**4,
        omega_squared_error=error,
        shape=radial_shape(r, values),
    )


def _solutions(case: DiscCase, n: int, k: float, x: Array) -> tuple[Array, Array]:
    """J, I, Y and K of k x, with I and K scaled to stay finite, and their derivatives in x.

    Y and K are infinite at the centre, so a solid disc has only J and I.
    """
    z, inner = k * x, k * case.disc.inner_radius / case.disc.outer_radius

    def of_order(order: int) -> Array:
        regular = jv(order, z), ive(order, z) * np.exp(z - k)
        return np.array(
            [*regular, *((yv(order, z), kve(order, z) * np.exp(inner - z)) if inner else ())]
        )

    values = of_order(n)
    return values, n / x * values + k * np.array([[-1], [1], [-1], [-1]])[: len(values)] * of_order(
        n + 1
    )


def _edge_conditions(case: DiscCase, n: int, k: float) -> tuple[Array, Array]:
    """The balanced square matrix, and the sizes by which its columns were divided."""
    disc, nu = case.disc, case.material.elasticity.isotropic("exact").poisson_ratio
    first = int(disc.is_solid)
    x = np.array([disc.radius_ratio, 1.0])[first:]
    w, slope = _solutions(case, n, k, x)
    slope, wave = slope * x, np.maximum(k * x, max(n, 1))
    laplacian = np.array([[-1], [1], [-1], [1]])[: len(w)] * (k * x) ** 2
    moment = (laplacian * w - (1 - nu) * (slope - n**2 * w)) / wave**2
    shear = (laplacian * slope - (1 - nu) * n**2 * (slope - w)) / wave**3
    # With the normal outwards, an edge has V = k w and M = -k_a w'.
    rows = []
    for i, (edge, outward) in enumerate(list(zip(disc.supports, (-1, 1)))[first:]):
        length = x[i] * disc.outer_radius / wave[i]
        linear, angular = np.arctan(
            np.array([edge.stiffness * length**3, edge.angular_stiffness * length])
            / _rigidity(case)
        )
        rows.append(np.cos(linear) * shear[:, i] - outward * np.sin(linear) * w[:, i])
        rows.append(
            np.cos(angular) * moment[:, i] + outward * np.sin(angular) * slope[:, i] / wave[i]
        )
    matrix = np.array(rows)
    sizes = np.hypot(w, slope / wave).max(axis=1)
    return matrix / sizes, sizes
