"""One sector of a blade as scikit-fem's meshes, and the ties across its seams."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.sparse import csr_matrix, identity
from skfem import Basis, Element, ElementTriP2, MeshTri1, MeshTri2
from skfem.assembly import DofsView

from ....meshes.triangles import SIDES, PlateMesh, nearest_points
from ....model import DiscCase
from ....model.schema import Array
from ...matrices import Matrix

# The order of the integration rule that every basis shares. It is exact for a quadratic's mass.
ORDER = 4
_SIDES = [2, 0, 1]  # our numbers for a triangle's sides, in scikit-fem's order
_CORNERS = np.array([[0, 0], [1, 0], [0, 1]])  # of the reference triangle
_OUTWARD = np.array([[1, 1], [-1, 0], [0, -1]])  # its sides' normals, times their lengths


class Sector:
    """Heat and stress are solved on `curved` triangles. Morley's element needs `straight` ones.

    Both number their dofs alike: one at each corner, then one on each side.
    """

    def __init__(self, mesh: PlateMesh) -> None:
        self.mesh = mesh
        self.straight = MeshTri1(_xy(mesh.points), np.ascontiguousarray(mesh.triangles.T))
        middles = np.zeros(self.straight.nfacets, dtype=complex)
        middles[self.straight.t2f] = mesh.middles.T[_SIDES]
        self.nodes = np.r_[mesh.points, middles]
        self.curved = replace(MeshTri2.from_mesh(self.straight), doflocs=_xy(self.nodes))
        self.scalar = Basis(self.curved, ElementTriP2(), intorder=ORDER)
        x, y = self.scalar.X
        self.radii = np.abs(mesh.at(np.transpose([1 - x - y, x, y])))  # of the integration points
        self.far, self.near = self._seams()

    def facets(self, sides: Array) -> Array:
        """scikit-fem's numbers for the sides that are marked, as triangles x 3."""
        return np.unique(self.straight.t2f[sides.T[_SIDES]])

    def dofs(self, sides: Array) -> DofsView:
        return self.scalar.get_dofs(self.facets(sides))

    def along(self, sides: Array, element: Element) -> Iterator[tuple[Basis, Array]]:
        """Bases whose integration points lie on the marked sides, with n such that n dx = n ds.

        FacetBasis would invert the curved map by Newton's method, which fails on thin triangles.
        """
        t, weights = leggauss(3)
        for side in np.flatnonzero(sides.any(axis=0)):
            start, end = _CORNERS[SIDES[side]]
            points = (start + np.outer((t + 1) / 2, end - start)).T
            cells = np.flatnonzero(sides[:, side])
            basis = Basis(self.curved, element, elements=cells, quadrature=(points, weights / 2))
            inverse = basis.mapping.invDF(points, cells)
            yield basis, np.einsum("a,aieq->ieq", _OUTWARD[side], inverse)

    def coefficients(self, case: DiscCase) -> dict[str, Any]:
        """The keyword arguments that scikit-fem passes to each form as `p`."""
        modulus, nu, _ = case.material.elasticity.isotropic("fem")
        h = case.disc.thickness_at(self.radii)
        return {"h": h, "E": modulus, "nu": nu, "rho": float(case.material.density)}

    def _seams(self) -> tuple[Array, Array]:
        """The dofs on the far seam, and for each the matching dof on the near seam."""
        mesh = self.mesh
        if mesh.sectors == 1:
            return np.zeros(0, dtype=int), np.zeros(0, dtype=int)
        far = self.dofs(mesh.on_far_seam).all()
        near = self.dofs(np.isin(mesh.edges, mesh.links[mesh.on_far_seam])).all()
        images = self.nodes[far] / mesh.sector_rotation
        return far, near[nearest_points(self.nodes[near], images)[1]]

    def ties(self, constrained: Array) -> tuple[Matrix, Matrix]:
        """Matrices from the unknowns to the dofs: their own, and their images on the far seam.

        The dofs are `own @ x + factor * image @ x`, with the factor from one sector to the next.
        """
        size = len(self.nodes)
        is_unknown = np.ones(size, dtype=bool)
        is_unknown[np.r_[constrained, self.far, self.near[np.isin(self.far, constrained)]]] = False
        own = identity(size, format="csr")[:, is_unknown]
        return own, csr_matrix((np.ones(len(self.far)), (self.far, self.near)), (size, size)) @ own


def _xy(points: Array) -> Array:
    return np.ascontiguousarray([points.real, points.imag])
