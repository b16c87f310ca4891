"""The quartic plate's stiffness by scikit-fem's plain forms, timed beside our own assembler."""

from dataclasses import replace

import numpy as np
import skfem
from platecheck.fem.elements import tabulate_triangle
from platecheck.fem.plate.quartic import Plate
from platecheck.meshes.annulus import annulus_sector
from platecheck.model import load_example, with_values
from skfem.helpers import dd, ddot, dot, eye, grad, mul, trace

FREE = with_values(load_example("zhodzishsky").unloaded(), {"disc.inner_edge": "free"})
NU, D = 0.3, FREE.rigidity(2e-3)


def moments(w):
    return D * ((1 - NU) * dd(w) + NU * eye(trace(dd(w)), 2))


@skfem.BilinearForm
def bending(w, v, _):
    return ddot(moments(w), dd(v))


class QuarticWithHessian(skfem.ElementTriP4):
    """scikit-fem's quartic has no second derivatives. These hold on straight triangles only."""

    def gbasis(self, mapping, X, i, tind=None):
        (field,) = super().gbasis(mapping, X, i, tind)
        x, y = X.reshape(2, -1)
        xx, xy, yy = tabulate_triangle(4, np.c_[1 - x - y, x, y])[:, 3:, i].T.reshape(
            3, *X.shape[1:]
        )
        reference = np.array([[a + 0 * field for a in row] for row in ((xx, xy), (xy, yy))])
        inverse = mapping.invDF(X, tind)
        hess = np.einsum("aieq,abeq,bjeq->ijeq", inverse, reference, inverse)
        return (skfem.DiscreteField(field, grad=field.grad, hess=hess),)


def straight_meshes(radii, sectors):
    """One mesh of straight triangles, as ours and as scikit-fem's."""
    mesh = annulus_sector(radii, sectors, radii[0]).whole()
    mesh = replace(mesh, polar=False, middles=mesh.chord_middles)
    return mesh, skfem.MeshTri(
        np.array([mesh.points.real, mesh.points.imag]), mesh.triangles.T.copy()
    )


def plain_stiffness(plain):
    element = QuarticWithHessian()
    inside = skfem.Basis(plain, element)
    sides = [skfem.InteriorFacetBasis(plain, element, side=side) for side in (0, 1)]
    bounds = own_constants(plain, inside)
    first, second = (side.dx.sum(axis=1) * bounds[side.tind] for side in sides)
    lean = np.array([second, first]) / (first + second)
    penalty = lean[0] ** 2 * first + lean[1] ** 2 * second

    @skfem.BilinearForm
    def nitsche(w, v, p):
        jump_w, jump_v = ((-1) ** side * dot(grad(f), p.n) for side, f in zip(p.idx, (w, v)))
        mean_w, mean_v = (
            lean[side, :, None] * dot(mul(moments(f), p.n), p.n) for side, f in zip(p.idx, (w, v))
        )
        return penalty[:, None] * jump_w * jump_v - mean_w * jump_v - mean_v * jump_w

    return bending.assemble(inside) + skfem.asm(nitsche, sides, sides)


def own_constants(plain, inside):
    """1.1 times the most that the sum over a triangle's sides of mean(M_nn^2) is of its energy."""
    energy = bending.elemental(inside).tolocal()
    on_sides = np.zeros_like(energy)
    for basis in (
        skfem.FacetBasis(plain, inside.elem),
        *(skfem.InteriorFacetBasis(plain, inside.elem, side=side) for side in (0, 1)),
    ):
        m = np.array([dot(mul(moments(f), basis.normals), basis.normals) for (f,) in basis.basis])
        weights = basis.dx / basis.dx.sum(axis=1, keepdims=True)
        np.add.at(on_sides, basis.tind, np.einsum("ieq,jeq,eq->eij", m, m, weights))
    ratios = np.linalg.pinv(energy, 1e-10, hermitian=True) @ on_sides
    return 1.1 * np.linalg.eigvals(ratios).real.max(axis=1)


if __name__ == "__main__":
    from speed import timed

    for rings, sectors in ((4, 12), (17, 75)):
        mesh, plain = straight_meshes(np.geomspace(0.05, 0.25, rings), sectors)
        ours = timed(lambda: Plate(FREE, mesh, 4).stiffness.at(0))[0]  # noqa: B023
        theirs = timed(lambda: plain_stiffness(plain))[0]  # noqa: B023
        print(f"{len(mesh.triangles)} triangles: ours {ours:.3g} s, plain forms {theirs:.3g} s")
