"""A spinning annulus by differential quadrature: collocation at Chebyshev's points.

In s = ln r, with ' for d/ds and the membrane forces N_r and N_t, the plate's equation is

    D ((d/ds - 2)^2 - n^2) (w'' - n^2 w) / r^4 - ((N_r w')' - n^2 N_t w) / r^2 = omega^2 rho h w
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from platecheck.model import DiscCase, Mode
from scipy.linalg import eig

Array = NDArray[np.float64]


def quadrature(case: DiscCase, n: int, size: int = 20) -> list[Mode]:
    disc, nu = case.disc, case.material.poisson_ratio
    if case.heating or case.tensioning or case.pressure.acts:
        raise NotImplementedError("This method treats no load except spin.")
    if not (case.is_plain and disc.is_uniform and disc.theory == "kirchhoff"):
        raise NotImplementedError(
            "This method treats only a plain, thin annulus of uniform thickness."
        )
    others = {disc.inner_edge, disc.outer_edge} - {"clamped", "simply-supported", "free"}
    if others or disc.is_solid or disc.foundation or case.tips or len(case.material.features) > 1:
        raise NotImplementedError("This method treats only a uniform annulus with classical edges.")
    if case.material.elasticity.is_orthotropic:
        raise NotImplementedError("This method treats only an isotropic material.")
    # Radii are in units of the outer radius, and forces in units of D / R^2.
    r, d = points_and_derivative(disc.radius_ratio, size)
    one, scale = np.eye(size), case.eigenvalue_scale  # D / (rho h R^4)
    n_r, n_t = spin_forces(r, nu, disc.hub_is_fixed)[..., None] * case.speed**2 / scale
    laplacian, shifted, r2 = d @ d - n**2 * one, d - 2 * one, r[:, None] ** 2
    membrane = n_r * (d @ d) + (d @ n_r) * d - n**2 * n_t * one
    plate = (shifted @ shifted - n**2 * one) @ laplacian / r2**2 - membrane / r2
    moment = d @ d - d + nu * (d - n**2 * one)
    shear = shifted @ laplacian - (1 - nu) * n**2 * (d - one) - r2 * n_r * d
    zero = {"clamped": (one, d), "simply-supported": (one, moment), "free": (moment, shear)}
    edges = [row[0] for row in zero[disc.inner_edge]] + [row[-1] for row in zero[disc.outer_edge]]
    # The four conditions fix the values at the two points nearest each edge.
    conditions, ends, inside = np.array(edges), [0, 1, -2, -1], np.arange(2, size - 2)
    extend = one[:, inside]
    extend[ends] = -np.linalg.solve(conditions[:, ends], conditions[:, inside])
    values, vectors = eig(plate[inside] @ extend)
    shapes: Any = [(r * disc.outer_radius, w) for w in (extend @ vectors).T]
    lowest = np.argsort(np.abs(values))[: size // 4]  # The highest are spurious.
    return [Mode(scale * values[k], shape=shapes[k]) for k in lowest]


def points_and_derivative(start: float, size: int) -> tuple[Array, Array]:
    """Chebyshev's points for the radii from `start` to 1, and the matrix of d/ds at them."""
    s = np.log(start) * (1 + np.cos(np.linspace(0, np.pi, size))) / 2
    weights = (-1.0) ** np.arange(size) * np.r_[0.5, np.ones(size - 2), 0.5]
    d = weights / weights[:, None] / (s[:, None] - s + np.eye(size))
    return np.exp(s), d - np.diag(d.sum(axis=1))


def spin_forces(r: Array, nu: float, fixed_hub: bool) -> Array:
    """N_r and N_t at unit speed: Lame's A +- B / r^2, with the particular solution."""
    radial, hoop, a = (3 + nu) / 8, (1 + 3 * nu) / 8, r[0]
    no_strain = [1 - nu, -(1 + nu) / a**2, (hoop - nu * radial) * a**2]
    rows = np.array([no_strain if fixed_hub else [1, 1 / a**2, radial * a**2], [1, 1, radial]])
    uniform, decaying = np.linalg.solve(rows[:, :2], rows[:, 2])
    return uniform + np.array([decaying / r**2 - radial * r**2, -decaying / r**2 - hoop * r**2])
