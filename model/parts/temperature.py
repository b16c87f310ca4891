"""The temperature fields that a case gives by a formula or a table.

The heating model fin is not here, because each side solves that equation by itself.
"""

import numpy as np
from scipy.special import i0e, i1e, k0e, k1e

from ..case import DiscCase
from ..errors import require
from ..schema import Array, interpolate


def _local_decay_rate(case: DiscCase, r: Array) -> Array:
    """m(r) = sqrt(2 a / (h k)) in Vlasov's formula. No solver may use it for the fin equation."""
    assert case.heating and case.material.conductivity
    conductance = case.disc.thickness_at(r) * case.material.conductivity
    return np.sqrt(2 * case.heating.film(r, case.speed) / conductance)


def prescribed_rise(case: DiscCase, r: Array) -> Array:
    """Temperature above ambient for the models power, table and local-bessel."""
    heating, disc = case.heating, case.disc
    if heating is None:
        return np.zeros(np.shape(r))
    if heating.table:
        return interpolate(heating.table, r) - heating.ambient
    if heating.model == "power":
        return case.rim_rise * (r / disc.outer_radius) ** heating.power
    require(
        heating.model == "local-bessel",
        "heating.model",
        "solvers.no_prescribed_field",
        model=heating.model,
    )
    edges = np.array([disc.inner_radius, disc.outer_radius * (1 - 1e-15)])
    collar, rim = edges * _local_decay_rate(case, edges)
    if rim == 0:
        return np.full(np.shape(r), case.rim_rise)

    if disc.is_solid:
        x = r * _local_decay_rate(case, r)
        return case.rim_rise * i0e(x) / i0e(rim) * np.exp(x - rim)

    def vlasov(x: Array) -> Array:
        """K1(collar) I0(x) + I1(collar) K0(x), divided by exp(rim - collar) to stay finite."""
        growing = k1e(collar) * i0e(x) * np.exp(x - rim)
        return growing + i1e(collar) * k0e(x) * np.exp(2 * collar - x - rim)

    return case.rim_rise * vlasov(r * _local_decay_rate(case, r)) / vlasov(rim)
