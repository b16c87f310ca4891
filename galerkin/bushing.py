"""The graded orthotropic bushing in closed form."""

import cmath

import numpy as np

from ..model import BushingCase
from ..model.results import Settings, StressProfile
from ..model.schema import Array


def stresses(case: BushingCase, r: Array, settings: Settings | None = None) -> StressProfile:
    bushing, pressure = case.bushing, case.pressure
    mean = bushing.grading / 2
    spread = cmath.sqrt(
        mean**2 + (1 - bushing.poisson_ratio * bushing.grading) * bushing.anisotropy**2
    )
    a, b = bushing.inner_radius, bushing.outer_radius
    radial, hoop = -pressure.outer * unit_edge_stress(r, b, a, mean, spread) - (
        pressure.inner * unit_edge_stress(r, a, b, mean, spread)
    )
    size = float(np.abs([radial, hoop]).max())
    return StressProfile(r, radial, hoop, error_pa=1e-13 * size)


def unit_edge_stress(r: Array, loaded: float, free: float, mean: float, spread: complex) -> Array:
    """Radial and hoop stress where the radial stress is 1 on one edge and 0 on the other.

    r sigma_r is a sum of powers r^(mean ± spread). Written with sinh, it holds alike for
    distinct, equal and complex exponents.
    """
    s, whole = np.log(r / free), np.log(loaded / free)
    if spread == 0:
        shape, slope = s / whole, np.full_like(s, 1 / whole)
    else:
        shape = (np.sinh(spread * s) / np.sinh(spread * whole)).real
        slope = (spread * np.cosh(spread * s) / np.sinh(spread * whole)).real
    return (r / loaded) ** (mean - 1) * np.array([shape, mean * shape + slope])
