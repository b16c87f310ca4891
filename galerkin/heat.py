"""The temperature of a disc cooled by air: the fin equation."""

import numpy as np
from scipy.special import i0e, i1e, k0e, k1e

from ..model import DiscCase
from ..model.parts.temperature import prescribed_rise
from ..model.schema import Array
from .panels import Panels


def decay_rate(case: DiscCase, r: Array) -> Array:
    """m(r) in the fin equation (r h T')' = r h m^2 T, in 1/m. It is zero without cooling by air.

    Each face cools half of the thickness, so m^2 = a / (k h / 2) for the air's film a and the
    conductivity k. The finite elements derive their own terms, and must not use this function.
    """
    heating, conductivity = case.heating, case.material.conductivity
    if not (heating and heating.is_cooled and conductivity):
        return np.zeros(np.shape(r))
    half_thickness = case.disc.thickness_at(r) / 2
    return np.sqrt(heating.film(r, case.speed) / (conductivity * half_thickness))


def temperature_rise(case: DiscCase, panels: Panels) -> Array:
    """Temperature above ambient at the panels' nodes."""
    if case.heating is None or case.heating.model != "fin":
        return prescribed_rise(case, panels.nodes)
    if not decay_rate(case, panels.edges).any():
        return np.full(panels.nodes.shape, case.rim_rise)
    if case.disc.is_uniform:
        return case.rim_rise * closed_form_fin(case, panels.nodes, case.heating.film_exponent)
    return case.rim_rise * marched_fin(case, panels)


def closed_form_fin(case: DiscCase, r: Array, film_exponent: float) -> Array:
    """The temperature of a uniform disc, as a fraction of the rim's rise above ambient.

    m^2 is a power of r, so the solution combines I0 and K0 of z = r m(r) / (psi + 1/2).
    """

    def argument(radius: Array) -> Array:
        return radius * decay_rate(case, radius) / (film_exponent + 0.5)

    collar, rim = argument(np.array([case.disc.inner_radius, case.disc.outer_radius]))

    def insulated(z: Array) -> Array:
        if case.disc.is_solid:
            return i0e(z) * np.exp(z - rim)
        decaying = i1e(collar) / k1e(collar) * k0e(z) * np.exp(2 * (collar - z))
        return (i0e(z) + decaying) * np.exp(z - rim)

    return insulated(argument(r)) / insulated(rim)


def marched_fin(case: DiscCase, panels: Panels) -> Array:
    """Integrate (r h T')' = r h m^2 T outwards, the direction in which the solution grows."""
    r = panels.nodes
    section = r * case.disc.thickness_at(r)
    section *= case.disc.outer_radius / section.mean()
    matrix = np.zeros((*r.shape, 2, 2))
    matrix[..., 0, 1], matrix[..., 1, 0] = 1 / section, section * decay_rate(case, r) ** 2
    state, rise = np.array([1.0, 0.0]), np.zeros(r.shape)
    for panel, (inside, across) in enumerate(zip(*panels.propagators(matrix))):
        rise[panel] = inside[:, 0] @ state
        state = across @ state
        rise, state = rise / state[0], state / state[0]
    return rise
