"""Nondimensional quantities, as the literature prints them, and cases that are given by them.

R is the outer radius. Where they vary, rho, h and D are those at the outer edge.
"""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from . import ceilings
from .case import Case, DiscCase
from .errors import require

# Each ratio, and the key that it replaces.
RATIOS = {
    "disc.radius_ratio": "disc.inner_diameter",
    "disc.thickness_ratio": "disc.thickness",
    "rotation.speed_parameter": "rotation.speed",
    "rotation.rim_speed": "rotation.speed",
}
RIM_SPEED = "rotation.rim_speed"  # the only entry of RATIOS that has a dimension
# h / R of a nondimensional case that does not give it. No result of a thin plate depends on it.
THIN = 1e-3


class Scales(NamedTuple):
    length: float  # R
    frequency: float  # sqrt(D / (rho h)) / R^2, in rad/s
    rigidity: float  # D
    thickness: float


def scales_of(case: DiscCase) -> Scales:
    """The scales of a disc. If it has a mesh file, its diameters must be filled in first."""
    radius = case.disc.outer_radius
    h = float(case.disc.thickness_at(np.array(radius * (1 - 1e-13))))
    rigidity = case.rigidity(h)
    frequency = math.sqrt(rigidity / (case.rim_density * h)) / radius**2
    return Scales(length=radius, frequency=frequency, rigidity=rigidity, thickness=h)


def ratio_of(case: DiscCase, path: str) -> float:
    """The value of one of RATIOS, rounded to 14 digits so that it equals what the user typed."""
    scales = scales_of(case)
    values = (
        case.disc.radius_ratio,
        scales.thickness / scales.length,
        case.speed / scales.frequency,
        case.speed * scales.length,
    )
    return float(f"{dict(zip(RATIOS, values))[path]:.14g}")


def lengths_for(ratios: Mapping[str, float], outer_diameter: float | None) -> dict[str, float]:
    """The inner diameter and the thickness that the given ratios stand for, by their paths."""
    found, (low, high) = {}, ceilings.RADIUS_RATIOS
    for path in ratios:
        require(outer_diameter, path, "case.ratio_needs_diameter")
    if (ratio := ratios.get("disc.radius_ratio")) is not None:
        is_valid = low <= ratio <= high or ratio == 0
        require(is_valid, "disc.radius_ratio", "case.radius_ratio_range", low=low, high=high)
        found["disc.inner_diameter"] = float(f"{ratio * (outer_diameter or 0):.15g}")
    if (ratio := ratios.get("disc.thickness_ratio")) is not None:
        require(1e-7 <= ratio <= 1, "disc.thickness_ratio", "values.not_from_to", low=1e-7, high=1)
        found["disc.thickness"] = float(f"{ratio * (outer_diameter or 0) / 2:.15g}")
    return found


def kind_of_ratio(path: str) -> str:
    return "rim speed" if path == RIM_SPEED else "number"


def speed_for(case: DiscCase, path: str, value: float) -> float:
    """The speed in rad/s that a speed parameter or a rim speed stands for."""
    require(0 <= value < 1e6, path, "values.not_from_to", low=0, high=1e6)
    scales = scales_of(case)
    return value / scales.length if path == RIM_SPEED else value * scales.frequency


def unit_material(thickness: float, nu: float) -> dict[str, float]:
    """The material that makes D and rho h 1. With R = 1 m, omega is the frequency parameter."""
    require(-1 < nu < 0.5, "material.poisson_ratio", "values.not_between", low=-1, high=0.5)
    modulus = 12 * (1 - nu**2) / thickness**3
    return {"material.youngs_modulus": modulus, "material.density": 1 / thickness}


def given_ratios(case: Case) -> list[str]:
    """The paths of the ratios by which the user described the case."""
    if not isinstance(case, DiscCase) or not case.ratios:
        return []
    given = set(case.ratios)
    if isinstance(case.disc.thickness, tuple):
        given.discard("disc.thickness_ratio")
    if case.nondimensional and case.speed:
        given.add("rotation.speed_parameter")
    return [path for path in RATIOS if path in given]


def ratio_keys(tables: Iterable[object]) -> list[str]:
    """The keys of the ratios that the named tables may have."""
    return [path.split(".")[1] for path in RATIOS if path.split(".")[0] in tables]
