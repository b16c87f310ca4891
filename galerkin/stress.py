"""Axisymmetric plane stress: closed forms at constant thickness, else the equation marched."""

from dataclasses import dataclass

import numpy as np

from ..model import AccuracyError, DiscCase
from ..model.results import StressProfile
from ..model.schema import Array
from ..model.temperature import fin_parameter
from .heat import temperature_rise
from .panels import Panels, break_points
from .properties import isotropic

_TAPER_STEP = 0.4  # of ln h across a panel, which keeps the pole of 1 / h two panels away
_THINNEST_LAYER = 2e4  # the radius over the heated layer's depth; it then takes 5,000 panels


@dataclass(frozen=True, eq=False)
class _Load:
    strain: Array | float = 0.0  # free, isotropic
    spin: float = 0.0  # rho Omega^2
    inner_stress: float | None = 0.0  # None where the hub holds the disc
    outer_stress: float = 0.0


@dataclass(frozen=True, eq=False)
class Prestress:
    """Radial and hoop stress of each load that the case has; spin's is per unit speed squared."""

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
    loads = {"spin": (panels, _Load(spin=case.material.density, inner_stress=hub))}
    if case.heating:
        strain = (case.material.thermal_expansion or 0.0) * rise
        loads["heat"] = (panels, _Load(strain, inner_stress=hub))
    if case.tensioning:
        unmounted = _panels(case, disc.bore_radius)
        loads["tensioning"] = (unmounted, _Load(case.tensioning_strain(unmounted.nodes)))
    if pressure.acts:
        inner = None if disc.hub_is_fixed else -pressure.inner
        loads["pressure"] = (panels, _Load(inner_stress=inner, outer_stress=-pressure.outer))
    solve = _closed_form if disc.is_uniform else _marched
    fields = {name: (on, solve(case, on, load)) for name, (on, load) in loads.items()}
    return Prestress(case=case, panels=panels, rise=rise, fields=fields)


def _panels(case: DiscCase, start: float) -> Panels:
    disc = case.disc
    knots = [*disc.thickness_knots, *case.band_edges, *case.temperature_knots]
    if isinstance(disc.thickness, tuple):
        # 1 / h has a pole where a taper would run out, so panels shrink towards a thin end.
        for (r0, h0), (r1, h1) in zip(disc.thickness, disc.thickness[1:]):
            steps = np.geomspace(h0, h1, 2 + int(abs(np.log(h1 / h0)) / _TAPER_STEP))[1:-1]
            knots.extend(r0 + (r1 - r0) * (h - h0) / (h1 - h0) for h in steps)
    r = np.linspace(disc.inner_radius, disc.outer_radius, 50)
    power = case.heating.power if case.heating else 0.0
    rate = 2 * float(fin_parameter(case, r).max()) + power / disc.outer_radius
    if rate * disc.outer_radius > _THINNEST_LAYER:
        raise AccuracyError("The heated layer at the rim is too thin to resolve; check [heating].")
    return Panels.between(break_points(start, disc.outer_radius, knots), rate)


def _closed_form(case: DiscCase, panels: Panels, load: _Load) -> Array:
    """Lamé's A + B / r^2, plus the particular solutions of spin and of a free strain."""
    modulus, nu, _ = isotropic(case)
    r, a, b = panels.nodes, panels.edges[0], panels.edges[-1]
    moment, total = panels.integral(modulus * load.strain * r)
    radial_spin, hoop_spin = (3 + nu) / 8 * load.spin, (1 + 3 * nu) / 8 * load.spin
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
    """Equilibrium and Hooke's law for the state (E u, r h sigma_r, 1), with h relative."""
    modulus, nu, _ = isotropic(case)
    r, (a, b) = panels.nodes, panels.edges[[0, -1]]
    thickest = case.disc.thickness_range[1]
    h = case.disc.thickness_at(r) / thickest
    h_inner, h_outer = case.disc.thickness_at(np.array([a + 1e-14 * b, b - 1e-14 * b])) / thickest
    free = modulus * load.strain + 0 * r
    matrix = np.zeros((*r.shape, 3, 3))
    matrix[..., 0, :] = np.stack([-nu / r, (1 - nu**2) / (r * h), (1 + nu) * free], axis=-1)
    matrix[..., 1, :] = np.stack([h / r, nu / r, -h * (free + load.spin * r**2)], axis=-1)
    # The constant state carries the loads' size, so that it costs the others no digits.
    size = b * float(np.abs(matrix[..., 2]).max()) or 1.0
    matrix[..., 2] /= size
    inside, across = panels.propagators(matrix)
    transfers = [np.eye(3)]
    for step in across:
        transfers.append(step @ transfers[-1])
    unknown = np.eye(3)[1 if load.inner_stress is None else 0]
    start = np.array([0.0, a * h_inner * (load.inner_stress or 0.0), size])
    rim = transfers[-1][1]
    start += unknown * (b * h_outer * load.outer_stress - rim @ start) / (rim @ unknown)
    stretch, force, _ = np.einsum("pjab,pb->apj", inside, np.array(transfers[:-1]) @ start)
    radial = force / (r * h)
    return np.array([radial, stretch / r - free + nu * radial])
