"""The temperature and the in-plane stress, by quadratic elements. All sectors are alike."""

import numpy as np
from scipy.linalg import qr
from scipy.sparse import kron
from skfem import Basis, ElementTriP2, ElementVector, condense, solve, solver_direct_scipy
from skfem.helpers import eye, sym_grad

from ....meshes.triangles import COLLAR, RIM, PlateMesh
from ....model import DiscCase
from ....model.parts.temperature import prescribed_rise
from ....model.schema import Array
from ...fin import face_cooling
from ...matrices import Matrix
from . import forms
from .sector import Sector

_SYMMETRIC = solver_direct_scipy(permc_spec="MMD_AT_PLUS_A")  # half the fill of the default order


def stress(case: DiscCase, blade: PlateMesh, plate: Sector) -> Array:
    """The stress at the integration points of `plate`, the part of `blade` outside the collar."""
    total = np.zeros((2, 2, *plate.radii.shape))
    if case.tensioning:  # Tensioning is done before the blade is mounted.
        whole = Sector(blade) if blade.under_collar.any() else plate
        worked = _plane_stress(case, whole, case.tensioning_strain(whole.radii), mounted=False)
        total += worked[:, :, ~blade.under_collar]
    if case.speed or case.heating or case.pressure.acts:
        thermal = (case.material.thermal_expansion or 0.0) * temperature_rise(case, plate)
        total += _plane_stress(case, plate, thermal, mounted=True)
    return total


def temperature_rise(case: DiscCase, sector: Sector) -> Array:
    if case.heating is None or case.heating.model != "fin":
        return prescribed_rise(case, sector.radii)
    cooling = face_cooling(case, sector.radii)
    conduction = forms.fin.assemble(sector.scalar, cooling=cooling, **sector.coefficients(case))
    own, image = sector.ties(constrained=sector.dofs(sector.mesh.tags == RIM).all())
    tie, at_rim = own + image, np.full(sector.scalar.N, case.rim_rise)
    rest = solve(tie.T @ conduction @ tie, -tie.T @ (conduction @ at_rim), solver=_SYMMETRIC)
    return np.asarray(sector.scalar.interpolate(at_rim + tie @ rest))


def _plane_stress(case: DiscCase, sector: Sector, free_strain: Array, mounted: bool) -> Array:
    """The stress of a free strain. A `mounted` disc also has spin, edge pressures and its hub."""
    basis = sector.scalar.with_element(ElementVector(ElementTriP2()))
    p = sector.coefficients(case)
    load = forms.expansion.assemble(basis, free_strain=free_strain, **p)
    if mounted:
        load += forms.spin.assemble(basis, speed=float(case.speed), **p)
        load += _edge_loads(case, sector, basis)
    hub = sector.dofs((sector.mesh.tags == COLLAR) & (mounted and case.disc.hub_is_fixed)).all()
    own, image = sector.ties(constrained=hub)
    angle = 2 * np.pi / sector.mesh.sectors
    rotation = [[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]
    tie = (kron(own, np.eye(2)) + kron(image, rotation)).tocsr()
    stiffness, load = tie.T @ forms.plane_stress.assemble(basis, **p) @ tie, tie.T @ load
    pinned = np.zeros(0, dtype=int)
    if not len(hub):
        mass = tie.T @ forms.in_plane_mass.assemble(basis, **p) @ tie
        load, pinned = _inertia_relief(_rigid_motions(sector, own.T @ sector.nodes), mass, load)
    displacement = tie @ solve(*condense(stiffness, load, D=pinned), solver=_SYMMETRIC)
    strain = sym_grad(basis.interpolate(displacement)) - eye(free_strain, 2)
    return forms.hooke(strain, p["E"], p["nu"])


def _edge_loads(case: DiscCase, sector: Sector, basis: Basis) -> Array:
    load, mesh = np.zeros(basis.N), sector.mesh
    for tag, pressure, inwards in (
        (COLLAR, case.pressure.inner, 1),
        (RIM, case.pressure.outer, -1),
    ):
        for edge, normals in sector.along((mesh.tags == tag) & bool(pressure), basis.elem):
            # Just inside the plate, so that a step on the edge has one thickness.
            h = case.disc.thickness_at(np.hypot(*edge.global_coordinates()) * (1 + inwards * 1e-5))
            load += forms.pressure.assemble(edge, n=normals, h=h, pressure=float(pressure))
    return load


def _rigid_motions(sector: Sector, nodes: Array) -> Array:
    """The rigid motions as columns: the rotation, and for a whole disc the two translations."""
    motions = [1j * nodes, np.ones_like(nodes), 1j * np.ones_like(nodes)]
    return np.transpose([u.view(float) for u in motions[: 3 if sector.mesh.sectors == 1 else 1]])


def _inertia_relief(rigid: Array, mass: Matrix, load: Array) -> tuple[Array, Array]:
    """The balanced part of a free blade's load, and dofs that can be fixed without reaction."""
    inertia = mass @ rigid
    balanced = load - inertia @ np.linalg.solve(rigid.T @ inertia, rigid.T @ load)
    return balanced, qr(rigid.T, pivoting=True, mode="r")[1][: rigid.shape[1]]
