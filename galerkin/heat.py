"""The temperature of a disc cooled by air: the fin equation."""

import numpy as np
from scipy.special import i0e, i1e, k0e, k1e

from ..model import DiscCase
from ..model.parts.temperature import fin_parameter, prescribed_rise
from ..model.schema import Array
from .panels import Panels


def temperature_rise(case: DiscCase, panels: Panels) -> Array:
    """Temperature above ambient at the panels' nodes."""
    if case.heating is None or case.heating.model != "fin":
        return prescribed_rise(case, panels.nodes)
    if not fin_parameter(case, panels.edges).any():
        return np.full(panels.nodes.shape, case.rim_rise)
    if case.disc.is_uniform:
        return case.rim_rise * closed_form_fin(case, panels.nodes, case.heating.film_exponent)
    return case.rim_rise * marched_fin(case, panels)


def closed_form_fin(case: DiscCase, r: Array, film_exponent: float) -> Array:
    """m^2 is a power of r, so the solution is I0 and K0 of z = r m(r) / (psi + 1/2)."""

    def argument(radius: Array) -> Array:
        return radius * fin_parameter(case, radius) / (film_exponent + 0.5)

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
    matrix[..., 0, 1], matrix[..., 1, 0] = 1 / section, section * fin_parameter(case, r) ** 2
    state, rise = np.array([1.0, 0.0]), np.zeros(r.shape)
    for panel, (inside, across) in enumerate(zip(*panels.propagators(matrix))):
        rise[panel] = inside[:, 0] @ state
        state = across @ state
        rise, state = rise / state[0], state / state[0]
    return rise
