"""Heat flow and plane stress on a 2-D mesh. No axial symmetry is assumed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import qr
from scipy.sparse import csc_matrix

from ...meshes.triangles import COLLAR, RIM
from ...model import DiscCase
from ...model.parts.temperature import prescribed_rise
from ...model.schema import Array
from ..assembly import (
    Form,
    Term,
    assemble,
    element_matrices,
    gather,
    load_vector,
    numbering,
    scatter,
    square,
)
from ..fin import face_cooling
from ..matrices import factorise, solve
from ..moduli import in_plane
from .space import Shapes, Space

# A field is evaluated from the functions, positions and triangles of some points.
Field = Callable[[Shapes, Array, Array | slice], Array]


def temperature_rise(case: DiscCase, space: Space) -> Field:
    """The temperature above ambient.

    In the model fin the temperature is fixed at the rim, heat is lost through the faces, and all
    other edges are insulated.
    """
    if len(case.temperature_knots) > 2:
        fitted = space.projected(
            lambda z: prescribed_rise(case, np.abs(z)), len(case.temperature_knots)
        )
        return lambda shapes, z, cells: (
            fitted if z is space.positions else prescribed_rise(case, np.abs(z))
        )
    if case.heating is None or case.heating.model != "fin":
        return lambda shapes, z, cells: prescribed_rise(case, np.abs(z))
    t, r = space.inside.shapes, np.abs(space.positions)
    volume = case.disc.thickness_at(r) * space.area
    loss = face_cooling(case, r) * space.area
    numbers, size = space.unknowns(space.on_sides(space.mesh.tags == RIM))
    dofs = numbers[space.dofs]
    # With d = 1 - T / T_rim and c = 2 a / k: ∫ h ∇d · ∇v + c d v = ∫ c v
    matrix = assemble([square(volume, t.x), square(volume, t.y), square(loss, t.value)], dofs, size)
    drop = gather(solve(matrix, load_vector(loss, t.value, dofs, size)), dofs)[..., None]
    return lambda shapes, z, cells: case.rim_rise * (1 - (shapes.value @ drop[cells])[..., 0])


def strains(by_x: Array, by_y: Array) -> tuple[Array, Array, Array]:
    """e_xx + e_yy, e_xx - e_yy and gamma_xy, from the derivatives of u_x + i u_y."""
    e_xx, e_yy = by_x.real, by_y.imag
    return e_xx + e_yy, e_xx - e_yy, by_x.imag + by_y.real


@dataclass(frozen=True, eq=False)
class Stressed:
    """A displacement, as complex values at each triangle's nodes, and the free strain."""

    case: DiscCase
    displacement: Array
    strain: Field | None = None

    def stress(self, shapes: Shapes, z: Array, cells: Array | slice) -> Array:
        """sigma_xx, sigma_yy and sigma_xy."""
        local = np.stack([(own := self.displacement[cells]).real, own.imag], axis=-1)
        dilatation, distortion, shear = strains(
            *((d @ local).view(complex)[..., 0] for d in (shapes.x, shapes.y))
        )
        free = self.strain(shapes, z, cells) if self.strain else 0.0
        return hooke(self.case, z, dilatation - 2 * free, distortion + 1j * shear)


def hooke(case: DiscCase, z: Array, dilatation: Array, deviator: Array | float) -> Array:
    """sigma_xx, sigma_yy and sigma_xy, from e_xx + e_yy and (e_xx - e_yy) + i gamma_xy."""
    c = in_plane(case, np.abs(z))
    # A deviator turns by twice the angle of the axes. Isotropic material needs no turning.
    turn = np.exp(2j * np.angle(z)) if case.material.elasticity.is_orthotropic else 1 + 0j
    own = deviator * np.conj(turn)
    e_r, e_t = (dilatation + own.real) / 2, (dilatation - own.real) / 2
    radial, hoop = c.rr * e_r + c.rt * e_t, c.rt * e_r + c.tt * e_t
    mean, rest = (radial + hoop) / 2, ((radial - hoop) / 2 + 1j * c.shear * own.imag) * turn
    return np.array([mean + rest.real, mean - rest.real, rest.imag])


class Membrane:
    """The plane-stress problem on one sector.

    Each node moves in two directions. On the far seam, those are rotated by the sector's angle.
    """

    def __init__(self, case: DiscCase, space: Space, fixed_hub: bool) -> None:
        self.case, self.space = case, space
        constrained = space.on_sides((space.mesh.tags == COLLAR) & fixed_hub)
        numbers, count = space.unknowns(np.r_[constrained, space.centre])
        local, self.size = numbers[space.dofs], 2 * count
        self.dofs = np.hstack([local, np.where(local < 0, -1, local + count)])
        rotation = space.mesh.sector_rotation ** space.sectors_ahead[space.dofs]
        self.directions = np.hstack([rotation, 1j * rotation])[:, None, :]
        self.volume = case.disc.thickness_at(np.abs(space.positions)) * space.area
        self.mass = case.density_at(np.abs(space.positions)) * self.volume
        self.floats = not len(constrained)

    def _matrices(self) -> Array:
        """∫ h sigma(u) : epsilon(v) on each triangle"""
        shapes, z = self.space.inside.shapes, self.space.positions
        c, x, y = in_plane(self.case, np.abs(z)), shapes.x, shapes.y
        if self.case.material.elasticity.is_orthotropic:
            return element_matrices(self._polar_form())
        weight, nu = c.rr * self.volume, self.case.material.poisson_ratio
        xx, xy, yy = (element_matrices([Term(weight, *pair)]) for pair in ((x, x), (x, y), (y, y)))
        shear = (1 - nu) / 2
        mixed = nu * xy + shear * xy.swapaxes(1, 2)
        matrices = np.block([[xx + shear * yy, mixed], [mixed.swapaxes(1, 2), yy + shear * xx]])
        turned = np.flatnonzero(self.space.sectors_ahead[self.space.dofs].any(axis=1))
        own = np.tile(np.eye(x.shape[2]), 2) * self.directions[turned]
        to_xy = np.concatenate([own.real, own.imag], axis=1)
        matrices[turned] = to_xy.swapaxes(1, 2) @ matrices[turned] @ to_xy
        return matrices

    def _polar_form(self) -> Form:
        """∫ h [c_rr e_r^2 + 2 c_rt e_r e_t + c_tt e_t^2 + G gamma^2], as a sum of squares."""
        shapes, z = self.space.inside.shapes, self.space.positions
        c = in_plane(self.case, np.abs(z))
        dilatation, distortion, shear = strains(
            *(np.tile(d, 2) * self.directions for d in (shapes.x, shapes.y))
        )
        own = (distortion + 1j * shear) * np.exp(-2j * np.angle(z))[..., None]
        e_r, e_t = (dilatation + own.real) / 2, (dilatation - own.real) / 2
        return [
            square(c.rr * self.volume, e_r + (c.rt / c.rr)[..., None] * e_t),
            square((c.tt - c.rt**2 / c.rr) * self.volume, e_t),
            square(c.shear * self.volume, own.imag),
        ]

    @cached_property
    def _solver(self) -> Callable[[Array], Array]:
        rigid, inertia = self._rigid_motions() if self.floats else np.zeros((2, self.size, 0))
        pinned = np.zeros(self.size, dtype=bool)
        if self.floats:
            pinned[qr(rigid.T, pivoting=True, mode="r")[1][: rigid.shape[1]]] = True
        numbers, size = numbering(pinned)
        matrix = scatter(self._matrices(), np.r_[numbers, -1][self.dofs], size)
        factors = factorise(csc_matrix(matrix))

        def solver(force: Array) -> Array:
            # Inertia relief: a free blade's inertia carries the unbalanced part of the load.
            force = force - inertia @ np.linalg.solve(rigid.T @ inertia, rigid.T @ force)
            u = gather(factors.solve(force[~pinned]), numbers)
            return u - rigid @ np.linalg.solve(inertia.T @ rigid, inertia.T @ u)

        return solver

    def _rigid_motions(self) -> Array:
        """The motions that strain nothing, and the inertia loads that go with them."""
        space = self.space
        kinds = [(1j, 0), (0, 1), (0, 1j)]  # the rotation and the two translations, as a z + b
        motions, loads = [], []
        for a, b in kinds[: 3 if space.mesh.sectors == 1 else 1]:
            motion = np.zeros(self.size)
            motion[self.dofs] = (
                np.tile(a * space.geometry + b, 2) * self.directions[:, 0].conj()
            ).real
            motions.append(motion)
            loads.append(
                self._force((a * space.positions + b) * self.mass, space.inside.shapes.value)
            )
        return np.array([np.transpose(motions), np.transpose(loads)])

    def _force(self, forces: Array, scalar: Array, cells: Array | slice = slice(None)) -> Array:
        """The load vector of complex `forces` at the points at which `scalar` is tabulated."""
        local = (
            np.tile(np.einsum("eq,eqi->ei", forces.conj(), scalar), 2) * self.directions[cells, 0]
        )
        return np.bincount(self.dofs[cells].ravel() + 1, local.real.ravel(), self.size + 1)[1:]

    def _stressed(self, force: Array, strain: Field | None = None) -> Stressed:
        parts = gather(self._solver(force), self.dofs) * self.directions[:, 0]
        return Stressed(self.case, np.add(*np.split(parts, 2, axis=1)), strain)

    def under_spin(self) -> Stressed:
        """∫ rho h x · v, at unit speed."""
        body = self.space.positions * self.mass
        force = self._force(body, self.space.inside.shapes.value)
        if self.case.tips:
            cells, shapes, z, masses = self.space.along_rim(self.case.tip_mass)
            force += self._force(masses * z, shapes.value, cells)
        return self._stressed(force)

    def under_strain(self, strain: Field) -> Stressed:
        """∫ h sigma : ∇v, for the stress that a free strain would cause if it were held back."""
        shapes, z = self.space.inside.shapes, self.space.positions
        xx, yy, xy = hooke(self.case, z, 2 * strain(shapes, z, slice(None)), 0.0) * self.volume
        return self._stressed(
            self._force(xx + 1j * xy, shapes.x) + self._force(xy + 1j * yy, shapes.y), strain
        )

    def under_pressure(self) -> Stressed:
        """-∮ h P n · v"""
        tags, pressure = self.space.mesh.tags.reshape(-1, 1), self.case.pressure
        shapes, normals, lengths, places = self.space.along_sides()
        pressures = pressure.inner * (tags == COLLAR) + pressure.outer * (tags == RIM)
        traction = -pressures * normals * lengths * self.case.disc.thickness_at(np.abs(places))
        count, functions = self.space.dofs.shape
        return self._stressed(
            self._force(traction.reshape(count, -1), shapes.value.reshape(count, -1, functions))
        )

    def under_rim_force(self, node: int) -> Stressed:
        """A unit force at a node, towards the axis."""
        at_node = self.space.dofs == node
        place = self.space.locations[node]
        forces = np.full((len(at_node), 1), -place / abs(place) / at_node.sum())
        return self._stressed(self._force(forces, at_node[:, None, :].astype(float)))
