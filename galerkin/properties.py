"""Rigidities and inertias. This side has its own formulas, to stay independent of fem."""

import math

from ..model import DiscCase, Material, Section, ShaftDisc
from ..model.parts.rotor import Properties, Span
from ..model.schema import Array


def flexural_rigidity(case: DiscCase, h: Array, r: Array) -> Array:
    """The radial plane-stress modulus times the integral of z^2 through the thickness."""
    (radial, hoop, _), nu = case.moduli_at(r), case.material.poisson_ratio
    compliance = 1 / radial - (nu / radial) ** 2 * hoop  # with no hoop strain
    return 2 * (h / 2) ** 3 / 3 / compliance


def _moment(inner_diameter: float, outer_diameter: float, power: int) -> float:
    """The integral of r^power over a ring's face."""
    a, b = inner_diameter / 2, outer_diameter / 2
    return 2 * math.pi * (b ** (power + 2) - a ** (power + 2)) / (power + 2)


def _span(section: Section, material: Material, shear_coefficient: float | None) -> Span:
    a, b, nu = section.inner_diameter, section.outer_diameter, material.poisson_ratio
    area, second_moment = _moment(a, b, 0), _moment(a, b, 2) / 2
    # Cowper (1966): 1 / kappa of a tube.
    form_factor = (7 + 6 * nu + (20 + 12 * nu) * (a * b / (a**2 + b**2)) ** 2) / (6 + 6 * nu)
    if shear_coefficient:
        form_factor = 1 / shear_coefficient
    return Span(
        bending=material.youngs_modulus * second_moment,
        shear_flexibility=form_factor * 2 * (1 + nu) / (material.youngs_modulus * area),
        line_mass=material.density * area,
        rotary=material.density * second_moment,
    )


def _disc(disc: ShaftDisc, density: float) -> tuple[float, float, float]:
    if disc.outer_diameter is None or disc.width is None:
        return disc.mass or 0.0, disc.diametral_inertia or 0.0, disc.polar_inertia or 0.0
    area, polar = (_moment(disc.inner_diameter or 0.0, disc.outer_diameter, k) for k in (0, 2))
    across = area * disc.width**2 / 12
    per_area = density * disc.width
    return per_area * area, per_area * (polar / 2 + across), per_area * polar


SHAFT_PROPERTIES = Properties(_span, _disc)
