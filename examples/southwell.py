"""Southwell's formula: the squares of the plate's frequency and the spinning membrane's add."""

from platecheck.compare import modes
from platecheck.model import DiscCase


def southwell(case: DiscCase, n: int) -> float:
    if case.heating or case.tensioning or case.pressure.acts:
        raise NotImplementedError("The formula treats no load except spin.")
    at_rest = modes(case.unloaded(), "exact", diameters=n).modes[0].omega_squared
    nu = case.material.poisson_ratio
    membrane = (1 - nu) / 4 * n**2 + (3 + nu) / 4 * n  # Lamb and Southwell, 1921
    return at_rest + membrane * case.speed**2
