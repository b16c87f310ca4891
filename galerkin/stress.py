"""Axisymmetric plane stress: in closed form for a uniform annulus, and else by integration."""

from dataclasses import dataclass

import numpy as np

from ..model import AccuracyError, DiscCase
from ..model.features import Feature
from ..model.messages import Message
from ..model.results import StressProfile
from ..model.schema import Array
from .heat import decay_rate, temperature_rise
from .panels import Panels, break_points

# The most that ln h changes across a panel. It keeps the pole of 1 / h two panels away.
_TAPER_STEP = 0.4
# The highest power of r that a panel resolves if its ends are a factor of e^0.5 apart.
_POWER_PER_PANEL = 3
# In a solid disc, integration starts from a uniform stress at this fraction of the radius.
_CENTRE = 1e-8
# The largest ratio of the radius to the heated layer's depth. It takes 5,000 panels.
_THINNEST_LAYER = 2e4


@dataclass(frozen=True, eq=False)
class _Load:
    strain: Array | float = 0.0  # free, isotropic
    spin: float = 0.0  # Omega^2
    inner_stress: float | None = 0.0  # None where the hub holds the disc
    outer_stress: float = 0.0


@dataclass(frozen=True, eq=False)
class Prestress:
    """The radial and hoop stress of each load. That of spin is per unit speed squared."""

    case: DiscCase
    panels: Panels
    rise: Array
    fields: dict[str, tuple[Panels, Array]]

    def of_each_load(self, r: Array) -> dict[str, Array]:
        return {load: panels.evaluate(field, r) for load, (panels, field) in self.fields.items()}

    def total(self, r: Array) -> Array:
        stresses = self.of_each_load(r)
        spin = self.case.speed**2 * stresses.pop("spin")
        return sum(stresses.values(), spin)

    def profile(self, r: Array) -> StressProfile:
        heating = self.case.heating
        temperature = heating.ambient + self.panels.evaluate(self.rise, r) if heating else None
        radial, hoop = self.total(r)
        return StressProfile(radius_m=r, radial_pa=radial, hoop_pa=hoop, temperature_k=temperature)


def prestress(case: DiscCase) -> Prestress:
    disc, pressure = case.disc, case.pressure
    panels = _panels(case, disc.inner_radius)
    rise = temperature_rise(case, panels)
    hub = None if disc.hub_is_fixed else 0.0
    # The tips pull with M Omega^2 b on a face of 2 pi b h.
    pull = case.tip_mass / (2 * np.pi * float(disc.thickness_at(panels.edges[-1] * (1 - 1e-14))))
    loads = {"spin": (panels, _Load(spin=1.0, inner_stress=hub, outer_stress=pull))}
    if case.heating:
        strain = (case.material.thermal_expansion or 0.0) * rise
        loads["heat"] = (panels, _Load(strain, inner_stress=hub))
    if case.tensioning:
        unmounted = _panels(case, disc.bore_radius)
        loads["tensioning"] = (unmounted, _Load(case.tensioning_strain(unmounted.nodes)))
    if pressure.acts:
        inner = None if disc.hub_is_fixed else -pressure.inner
        loads["pressure"] = (panels, _Load(inner_stress=inner, outer_stress=-pressure.outer))
    solve = _closed_form if _has_closed_form(case) else _marched
    fields = {name: (on, solve(case, on, load)) for name, (on, load) in loads.items()}
    return Prestress(case=case, panels=panels, rise=rise, fields=fields)


def _has_closed_form(case: DiscCase) -> bool:
    is_homogeneous = case.material.features == (Feature.ISOTROPIC_MATERIAL,)
    return is_homogeneous and case.disc.is_uniform and not case.disc.is_solid


def _panels(case: DiscCase, start: float) -> Panels:
    disc = case.disc
    knots = [*case.knots, *case.band_edges, *case.temperature_knots]
    start, tapers = (
        start or _CENTRE * disc.outer_radius,
        [disc.thickness, *case.material.tables.values()],
    )
    # Stresses vary as powers of r, and a higher power needs shorter panels.
    if (finer := _highest_power(case) / _POWER_PER_PANEL) > 1:
        knots.extend(
            np.geomspace(
                start, disc.outer_radius, 2 + int(2 * finer * np.log(disc.outer_radius / start))
            )
        )
    for points in (table for table in tapers if isinstance(table, tuple)):
        # 1 / h and 1 / E have a pole where a taper would reach zero, so panels shrink towards it.
        for (r0, h0), (r1, h1) in zip(points, points[1:]):
            steps = np.geomspace(h0, h1, 2 + int(abs(np.log(h1 / h0)) / _TAPER_STEP))[1:-1]
            knots.extend(r0 + (r1 - r0) * (h - h0) / (h1 - h0) for h in steps)
    r = np.linspace(disc.inner_radius, disc.outer_radius, 50)
    power = case.heating.power if case.heating else 0.0
    rate = 2 * float(decay_rate(case, r).max()) + power / disc.outer_radius
    if rate * disc.outer_radius > _THINNEST_LAYER:
        raise AccuracyError(Message.error("galerkin.heated_layer_too_thin"))
    return Panels.between(break_points(start, disc.outer_radius, knots), rate)


def _highest_power(case: DiscCase) -> float:
    radial, hoop, _ = case.moduli_at(np.array([case.disc.outer_radius, *filter(None, case.knots)]))
    gradings = case.material.grading, case.material.density_grading
    return float(np.sqrt(hoop / radial).max()) + sum(abs(power or 0) for power in gradings)


def _closed_form(case: DiscCase, panels: Panels, load: _Load) -> Array:
    """Lamé's A + B / r^2, plus the particular solutions of spin and of a free strain."""
    modulus, nu, _ = case.material.elasticity.isotropic("galerkin")
    r, a, b = panels.nodes, panels.edges[0], panels.edges[-1]
    moment, total = panels.integral(modulus * load.strain * r)
    spin = case.material.density * load.spin
    radial_spin, hoop_spin = (3 + nu) / 8 * spin, (1 + 3 * nu) / 8 * spin
    if load.inner_stress is None:  # no hoop strain at the collar
        inner = [1 - nu, -(1 + nu), (hoop_spin - nu * radial_spin) * a**2]
    else:
        inner = [1, 1, load.inner_stress + radial_spin * a**2]
    outer = [1, (a / b) ** 2, load.outer_stress + radial_spin * b**2 + total / b**2]
    conditions = np.array([inner, outer])
    uniform, decaying = np.linalg.solve(conditions[:, :2], conditions[:, 2])
    deviator = (decaying * a**2 - moment) / r**2
    radial = uniform + deviator - radial_spin * r**2
    hoop = uniform - deviator - hoop_spin * r**2 - modulus * load.strain
    return np.array([radial, hoop])


def _marched(case: DiscCase, panels: Panels, load: _Load) -> Array:
    """Equilibrium and Hooke's law for the state (E u, r h sigma_r, 1), with E the rim's modulus.

        sigma_t = E_t (u / r - e) + mu sigma_r,    u' = e + (sigma_r - nu sigma_t) / E_r,
        (r h sigma_r)' = h sigma_t - rho Omega^2 h r^2,    where mu = nu E_t / E_r.

    The moduli are relative to that of the rim, and h is relative to the largest thickness.
    """
    r, (a, b), nu = panels.nodes, panels.edges[[0, -1]], case.material.poisson_ratio
    thickest, (radial, hoop, _) = (
        case.disc.thickness_range[1],
        np.divide(case.moduli_at(r), case.rim_modulus),
    )
    h, mu = case.disc.thickness_at(r) / thickest, nu * hoop / radial
    h_inner, h_outer = case.disc.thickness_at(np.array([a + 1e-14 * b, b - 1e-14 * b])) / thickest
    free, body = case.rim_modulus * load.strain + 0 * r, load.spin * case.density_at(r) * r**2
    matrix = np.zeros((*r.shape, 3, 3))
    matrix[..., 0, :] = np.stack(
        [-mu / r, (1 - nu * mu) / (radial * r * h), (1 + mu) * free], axis=-1
    )
    matrix[..., 1, :] = np.stack([hoop * h / r, mu / r, -h * (hoop * free + body)], axis=-1)
    # The third state is scaled to the size of the loads, so that the others lose no digits.
    size = b * float(np.abs(matrix[..., 2]).max()) or 1.0
    matrix[..., 2] /= size
    inside, across = panels.propagators(matrix)
    if case.disc.is_solid:  # The stress is the same in all directions.
        unknown = np.array([(1 - nu) / radial[0, 0], h_inner, 0.0])
        start = np.array([a * free[0, 0], 0.0, size])
    else:
        unknown = np.eye(3)[1 if load.inner_stress is None else 0]
        start = np.array([0.0, a * h_inner * (load.inner_stress or 0.0), size])
    states = _by_shooting(across, start, unknown, b * h_outer * load.outer_stress)
    stretch, force, _ = np.einsum("pjab,pb->apj", inside, states)
    stress = force / (r * h)
    return np.array([stress, hoop * (stretch / r - free) + mu * stress])


def _by_shooting(across: Array, start: Array, unknown: Array, rim_force: float) -> Array:
    """The state at each panel's start: `start` plus the multiple of `unknown` that fits the rim.

    The unknown part grows as a power of r, and would hide the known part in round-off. So it is
    projected out of the known part at each panel, and is added back in a pass from the rim inwards.
    """
    known, free, steps = [start], [unknown], []
    for step in across:
        grown, loaded = step @ free[-1], step @ known[-1]
        growth = float(np.linalg.norm(grown))
        share = float(loaded @ grown) / growth
        free.append(grown / growth)
        known.append(loaded - share * free[-1])
        steps.append((growth, share))
    amounts = [(rim_force - known[-1][1]) / free[-1][1]]
    for growth, share in reversed(steps):
        amounts.append((amounts[-1] - share) / growth)
    return (np.array(known) + np.array(amounts[::-1])[:, None] * np.array(free))[:-1]
