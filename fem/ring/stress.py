"""Axisymmetric heat flow and plane stress by radial elements, for discs and bushings."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...model import BushingCase, DiscCase
from ...model.parts.material import Elasticity
from ...model.parts.temperature import prescribed_rise
from ...model.schema import Array
from ..assembly import Term, assemble, cell_forces, load_vector, numbering, square, summed
from ..elements import continuous_line
from ..fin import face_cooling
from ..line import LineSpace, gauss_points
from ..matrices import solve
from ..moduli import stiffnesses

DEGREE = 7  # so that the stress converges at order 7, and the eigenvalues keep their order 8
# In a ring narrower than this fraction of its outer radius, round-off shows in the hoop stress.
_NARROW_RING = 0.3
# An element narrower than this fraction of the outer radius also causes such round-off.
_SLIVER = 1e-4
Field = Callable[[Array], Array]  # a function of radii that are given as cells x points


def _zero(r: Array) -> Array:
    return np.zeros(r.shape)


@dataclass(frozen=True)
class Load:
    strain: Field = _zero  # free, isotropic
    spin: Field = _zero  # rho Omega^2
    inner_pressure: float = 0.0
    outer_pressure: float = 0.0
    rim_inertia: float = 0.0  # Omega^2 times a mass round the rim


class Membrane:
    """A ring whose radial, coupling and hoop moduli and whose thickness vary with the radius."""

    def __init__(self, nodes: Array, moduli: Field, thickness: Field, fixed_hub: bool) -> None:
        self.space = LineSpace(nodes, continuous_line(DEGREE))
        self.moduli, self.thickness = moduli, thickness
        self.r, dr = gauss_points(nodes)
        self.volume = thickness(self.r) * self.r * dr
        self.u = self.space.inside
        self.numbers, self.size = numbering(
            (np.arange(self.space.size) == 0) & (fixed_hub or nodes[0] == 0)
        )
        radial, hoop = self.u.slope, self.u.value / self.r[..., None]
        c_rr, c_rt, c_tt = moduli(self.r) * self.volume
        # With e_r = u' and e_t = u / r: ∫ h (c_rr e_r^2 + 2 c_rt e_r e_t + c_tt e_t^2) r dr
        self.form = [
            square(c_rr, radial),
            Term(c_rt, radial, hoop),
            Term(c_rt, hoop, radial),
            square(c_tt, hoop),
        ]
        self.stiffness = assemble(self.form, self.numbers[self.u.dofs], self.size)

    def displacement(self, load: Load) -> Array:
        """The radial displacement under a load.

        The load vector is ∫ h [e (c_rr + c_rt) v' + e (c_rt + c_tt) v / r + rho Omega^2 r v] r dr
        for a free strain e, plus each edge's pressure on its face.
        """
        r, u, space = self.r, self.u, self.space
        c_rr, c_rt, c_tt = self.moduli(r) * self.volume * load.strain(r)
        force = load_vector(c_rr + c_rt, u.slope, u.dofs, space.size)
        force += load_vector(
            (c_rt + c_tt) / r + load.spin(r) * r * self.volume, u.value, u.dofs, space.size
        )
        edges = space.nodes[[0, -1]]
        faces = edges * self.thickness(edges * [1 + 1e-13, 1 - 1e-13])
        force[space.nodal[0, [0, -1]]] += faces * [load.inner_pressure, -load.outer_pressure]
        force[space.nodal[0, -1]] += load.rim_inertia * edges[1] / (2 * np.pi)
        free = self.numbers >= 0
        displacement = np.zeros(space.size)
        displacement[free] = solve(self.stiffness, force[free])
        if (
            np.diff(edges) < _NARROW_RING * edges[1]
            or np.diff(space.nodes).min() < _SLIVER * edges[1]
        ):
            # The large radial stiffness hides the hoop stiffness in round-off. One step of
            # iterative refinement recovers it.
            internal = summed(
                cell_forces(self.form, displacement[u.dofs, None]), u.dofs, space.size
            )
            displacement[free] += solve(self.stiffness, (force - internal[:, 0])[free])
        return displacement

    def stress(self, load: Load) -> Field:
        """Radial and hoop stress, as a function of the radius."""
        displacement = self.displacement(load)

        def field(r: Array) -> Array:
            u, slope = self.space.evaluate(displacement, r)
            free, (c_rr, c_rt, c_tt) = load.strain(r), self.moduli(r)
            # At a solid disc's centre, u / r is u'.
            radial, hoop = slope - free, np.divide(u, r, out=slope.copy(), where=r > 0) - free
            return np.array([c_rr * radial + c_rt * hoop, c_rt * radial + c_tt * hoop])

        return field


def temperature_rise(case: DiscCase, nodes: Array) -> Field:
    """The temperature above ambient, as a function of the radius.

    The model fin balances conduction along the blade against the loss from its faces. The collar is
    insulated.
    """
    if case.heating is None or case.heating.model != "fin":
        return lambda r: prescribed_rise(case, r)
    space = LineSpace(nodes, continuous_line(DEGREE))
    r, dr = gauss_points(nodes)
    t, volume = space.inside, case.disc.thickness_at(r) * r * dr
    loss = face_cooling(case, r) * r * dr
    # With d = 1 - T / T_rim and c = 2 a / k: ∫ (h d' v' + c d v) r dr = ∫ c v r dr
    numbers, size = numbering(np.arange(space.size) == space.nodal[0, -1])
    matrix = assemble([square(volume, t.slope), square(loss, t.value)], numbers[t.dofs], size)
    drop = np.zeros(space.size)
    drop[numbers >= 0] = solve(matrix, load_vector(loss, t.value, numbers[t.dofs], size))
    return lambda radii: case.rim_rise * (1 - space.evaluate(drop, radii)[0])


def plane_stress_moduli(elasticity: Elasticity, outer_radius: float) -> Field:
    """c_rr, c_rt and c_tt, as a function of the radius."""
    return lambda r: np.array(stiffnesses(elasticity, r, outer_radius)[:3])


def disc_membrane(case: DiscCase, nodes: Array, fixed_hub: bool) -> Membrane:
    moduli = plane_stress_moduli(case.material.elasticity, case.disc.outer_radius)
    return Membrane(nodes, moduli, case.disc.thickness_at, fixed_hub)


def disc_stresses(
    case: DiscCase, nodes: Array, under_collar: Array, rise: Field, together: bool = False
) -> dict[str, Field]:
    """The stress of each load that the case has. That of spin is per unit speed squared.

    With `together`, the loads on the mounted disc are solved as one, at the case's speed.
    """
    mounted = disc_membrane(case, nodes, case.disc.hub_is_fixed)
    density, expansion = case.density_at, case.material.thermal_expansion or 0.0
    pressures = case.pressure.inner, case.pressure.outer

    def heat(r: Array) -> Array:
        return expansion * rise(r)

    loads = {
        "mounted": Load(
            heat, lambda r: density(r) * case.speed**2, *pressures, case.tip_mass * case.speed**2
        )
    }
    if not together:
        loads = {"spin": Load(spin=density, rim_inertia=case.tip_mass)}
        loads |= {"heat": Load(heat)} if case.heating else {}
        loads |= {"pressure": Load(_zero, _zero, *pressures)} if case.pressure.acts else {}
    fields = {name: mounted.stress(load) for name, load in loads.items()}
    if case.tensioning:
        unmounted = disc_membrane(case, np.r_[under_collar, nodes], fixed_hub=False)
        fields["tensioning"] = unmounted.stress(Load(case.tensioning_strain))
    return fields


def bushing_stress(case: BushingCase, nodes: Array) -> Field:
    bushing, pressure = case.bushing, case.pressure
    moduli = plane_stress_moduli(bushing.elasticity, bushing.outer_radius)
    membrane = Membrane(nodes, moduli, np.ones_like, fixed_hub=False)
    return membrane.stress(Load(inner_pressure=pressure.inner, outer_pressure=pressure.outer))
