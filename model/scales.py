"""Nondimensional quantities, as the literature prints them, and cases that are given by them.

R is the outer radius. Where they vary, rho, h and D are those at the outer edge.
"""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import ceilings
from .errors import require

if TYPE_CHECKING:
    from .case import DiscCase

# Each ratio, and the value that it stands in place of.
RATIOS = {
    "disc.radius_ratio": "disc.inner_diameter",
    "disc.thickness_ratio": "disc.thickness",
    "rotation.speed_parameter": "rotation.speed",
    "rotation.rim_speed": "rotation.speed",
}
RIM_SPEED = "rotation.rim_speed"  # the one that has a dimension
THIN = 1e-3  # h / R of a nondimensional case that gives none; no thin plate's result depends on it


class Scales(NamedTuple):
    length: float  # R
    frequency: float  # sqrt(D / (rho h)) / R^2, in rad/s
    rigidity: float  # D
    thickness: float


def scales_of(case: "DiscCase") -> Scales:
    """Of a disc whose diameters are known."""
    radius = case.disc.outer_radius
    h = float(case.disc.thickness_at(np.array(radius * (1 - 1e-13))))
    rigidity = case.rigidity(h)
    frequency = math.sqrt(rigidity / (case.rim_density * h)) / radius**2
    return Scales(length=radius, frequency=frequency, rigidity=rigidity, thickness=h)


def ratio_of(case: Any, path: str) -> float:
    """To 14 digits, which is what was typed."""
    scales = scales_of(case)
    values = (
        case.disc.radius_ratio,
        scales.thickness / scales.length,
        case.speed / scales.frequency,
        case.speed * scales.length,
    )
    return float(f"{dict(zip(RATIOS, values))[path]:.14g}")


def lengths_for(ratios: Mapping[str, float], outer_diameter: float | None) -> dict[str, float]:
    """The values for which the ratios of lengths stand."""
    found, (low, high) = {}, ceilings.RADIUS_RATIOS
    for path in ratios:
        require(outer_diameter, path, "needs disc.outer_diameter; add that")
    if (ratio := ratios.get("disc.radius_ratio")) is not None:
        mend = f"must be from {low} to {high}, or 0 for a solid disc"
        require(low <= ratio <= high or ratio == 0, "disc.radius_ratio", mend)
        found["disc.inner_diameter"] = float(f"{ratio * (outer_diameter or 0):.15g}")
    if (ratio := ratios.get("disc.thickness_ratio")) is not None:
        require(1e-7 <= ratio <= 1, "disc.thickness_ratio", "must be from 1e-7 to 1")
        found["disc.thickness"] = float(f"{ratio * (outer_diameter or 0) / 2:.15g}")
    return found


def kind_of_ratio(path: str) -> str:
    return "rim speed" if path == RIM_SPEED else "number"


def speed_for(case: Any, path: str, value: float) -> float:
    require(0 <= value < 1e6, path, "must be from 0 to a million")
    scales = scales_of(case)
    return value / scales.length if path == RIM_SPEED else value * scales.frequency


def unit_material(thickness: float, nu: float) -> dict[str, float]:
    """With R = 1 m, that which makes D and rho h one, so that omega is the frequency parameter."""
    require(-1 < nu < 0.5, "material.poisson_ratio", "must lie between -1 and 0.5")
    modulus = 12 * (1 - nu**2) / thickness**3
    return {"material.youngs_modulus": modulus, "material.density": 1 / thickness}


def given_ratios(case: Any) -> list[str]:
    """The paths of those that a case is described by."""
    given = set(getattr(case, "ratios", ()))
    if given and isinstance(case.disc.thickness, tuple):
        given.discard("disc.thickness_ratio")
    if given and case.nondimensional and case.speed:
        given.add("rotation.speed_parameter")
    return [path for path in RATIOS if path in given]


def ratio_keys(tables: Iterable[object]) -> list[str]:
    return [path.split(".")[1] for path in RATIOS if path.split(".")[0] in tables]
