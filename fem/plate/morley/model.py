"""The vibrating plate by Morley's element: quadratics, joined at corners and in mid-side slope."""

from collections.abc import Callable
from functools import cache, cached_property

import numpy as np
from scipy.sparse import csr_matrix, diags
from skfem import Basis, DiscreteField, ElementTriMorley, ElementTriP2, Functional, LinearForm

from ....meshes.triangles import COLLAR, RIM, PlateMesh
from ....model import DiscCase, NotApplicableError
from ....model.errors import Argument
from ....model.features import Feature
from ....model.harmonics import NO_LOADS, Loads
from ....model.messages import Message
from ....model.schema import Array
from ....model.shapes import Grid
from ...matrices import DENSE_UP_TO, Matrix
from ..interface import Stiffness, phase
from . import forms
from .prestress import stress
from .sector import ORDER, Sector

# What the forms and the boundary conditions here can represent. Matrix other feature is refused.
SUPPORTED_FEATURES = frozenset(
    {
        Feature.KIRCHHOFF_THEORY,
        Feature.ISOTROPIC_MATERIAL,
        Feature.CLAMPED_INNER_EDGE,
        Feature.SIMPLY_SUPPORTED_INNER_EDGE,
        Feature.FREE_INNER_EDGE,
        Feature.CLAMPED_OUTER_EDGE,
        Feature.SIMPLY_SUPPORTED_OUTER_EDGE,
        Feature.FREE_OUTER_EDGE,
        Feature.FIXED_HUB,
        Feature.FREE_HUB,
        Feature.PRESTRESS,
        Feature.FIN_HEATING,
        Feature.LOCAL_BESSEL_HEATING,
        Feature.POWER_HEATING,
        Feature.TABLE_HEATING,
        Feature.VARYING_THICKNESS,
        Feature.CUTOUTS,
        Feature.MESH_FILE,
    }
)
_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]  # of a triangle, by its six nodes
_SIDES = [[0, 3, 1], [1, 4, 2], [2, 5, 0]]


class MorleyPlate:
    """One sector of the plate. Each sector repeats the one before, with the phase of an `index`."""

    degree = 2

    def __init__(self, case: DiscCase, mesh: PlateMesh) -> None:
        if lacking := [feature for feature in case.features if feature not in SUPPORTED_FEATURES]:
            problem = Message.error("fem.morley_lacks_features", features=lacking)
            raise NotApplicableError(Argument("element"), problem)
        self.case, self.mesh, self.sectors = case, mesh, mesh.sectors
        self.sector = sector = Sector(mesh.outside_collar())
        element = ElementTriMorley()  # It caches its mesh, so each mesh needs a new element.
        self.basis = Basis(sector.straight, element, intorder=ORDER)
        self._nodal = Basis(
            sector.straight, element, quadrature=(ElementTriP2.doflocs.T, np.ones(6))
        )
        quarters, sides = (
            self.basis.element_dofs.T[:, k].reshape(-1, 3) for k in (_QUARTERS, _SIDES)
        )
        self.grid = Grid(sector.nodes, quarters, mesh.sectors, sides)
        self.p = sector.coefficients(case)
        self.p["D"] = self.p["E"] * self.p["h"] ** 3 / (12 * (1 - self.p["nu"] ** 2))
        self._own, image = sector.ties(self._constrained())
        self._image = diags(self._seam_signs()) @ image
        self.size = self._own.shape[1]

    def _constrained(self) -> Array:
        """The fixed dofs.

        A simple support holds only the corners, which avoids Babuska's paradox.
        """
        dofs = [np.zeros(0, dtype=int)]
        for tag, edge in zip((COLLAR, RIM), self.case.disc.restraints("fem")):
            on_edge = self.basis.get_dofs(self.sector.facets(self.sector.mesh.tags == tag))
            if edge.deflection:
                dofs.append(on_edge.all("u"))
            if edge.slope:
                dofs.append(on_edge.all("u_n"))
        return np.concatenate(dofs)

    def _seam_signs(self) -> Array:
        """-1 for a slope on the far seam whose normal is opposite to that of its image."""
        sector, signs = self.sector, np.ones(self.basis.N)
        unit_slopes = 1.0 * np.isin(np.arange(self.basis.N), self.basis.facet_dofs)
        x, y = self._nodal.interpolate(unit_slopes).grad
        normals = np.ones(self.basis.N, dtype=complex)
        normals[self.basis.element_dofs[3:]] = (x + 1j * y).T[3:]
        turned = normals[sector.far] / normals[sector.near] / sector.mesh.sector_rotation
        signs[sector.far] = np.where(unit_slopes[sector.far], np.sign(turned.real), 1)
        return signs

    def _tie(self, index: int) -> Matrix:
        """The matrix from the unknowns to the dofs, for one phase."""
        return self._own + phase(index, self.sectors) * self._image

    def _by_phase(self, matrix: Matrix) -> Callable[[int], Matrix]:
        """tie^H matrix tie as a function of the index, with the products made only once."""
        own, image = self._own, self._image
        parts = own.T @ matrix @ own + image.T @ matrix @ image, own.T @ matrix @ image
        same, ahead = (a.toarray() if self.size <= DENSE_UP_TO else a.tocsc() for a in parts)

        def at(index: int) -> Matrix:
            coupling = phase(index, self.sectors) * ahead
            return same + coupling + coupling.conj().T

        return at

    @cached_property
    def _mass(self) -> Callable[[int], Matrix]:
        return self._by_phase(forms.mass.assemble(self.basis, **self.p))

    def mass_at(self, index: int) -> Matrix:
        return self._mass(index)

    def stiffness_under(self, loads: Loads | None) -> Stiffness:
        """The stiffness under the case's own loads (None), or under no loads."""
        if loads not in (None, NO_LOADS):
            raise NotImplementedError("only the quartic plate varies its loads")
        p, terms = dict(self.p), [forms.bending]
        if loads is None and self.case.is_loaded:
            p["N"] = p["h"] * stress(self.case, self.mesh, self.sector)
            terms.append(forms.prestress)

        @LinearForm
        def internal_force(v: DiscreteField, p: forms.Coefficients) -> Array | float:
            return sum(term.form(p.w, v, p) for term in terms)

        def forces(vectors: Array, index: int) -> Array:
            tie = self._tie(index)
            parts = np.ascontiguousarray(tie @ vectors).view(float).T  # real and imaginary
            found = [internal_force.assemble(self.basis, w=w, **p) for w in parts]
            return tie.conj().T @ np.column_stack(found).view(np.result_type(tie.dtype, vectors))

        def energies(vectors: Array, index: int) -> Array:
            parts = np.ascontiguousarray(self._tie(index) @ vectors).view(float).T
            energy = Functional(lambda p: sum(term.form(p.w, p.w, p) for term in terms))
            found = [energy.assemble(self.basis, w=w, **p) for w in parts]
            return np.reshape(found, (vectors.shape[1], -1)).sum(axis=1)

        assembled = cache(lambda: self._by_phase(sum(t.assemble(self.basis, **p) for t in terms)))
        return Stiffness(lambda index: assembled()(index), energies, forces)

    @cached_property
    def _to_nodes(self) -> Matrix:
        """The matrix from the dofs to each node's deflection, in the last triangle at that node."""
        dofs = self.basis.element_dofs
        values = np.array([np.asarray(function) for (function,) in self._nodal.basis])
        owner = np.zeros(self.basis.N, dtype=int)
        owner[dofs.T] = np.arange(dofs.size).reshape(dofs.T.shape)
        cell, node = np.divmod(owner, 6)
        rows = np.tile(np.arange(self.basis.N), (6, 1))
        return csr_matrix((values[:, cell, node].ravel(), (rows.ravel(), dofs[:, cell].ravel())))

    def at_nodes(self, vectors: Array, index: int) -> Array:
        return self._to_nodes @ (self._tie(index) @ vectors)
