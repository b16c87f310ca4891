"""The same problems in NGSolve and ROSS, written from their public interfaces."""

import contextlib
import io
import math

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh


def ngsolve_frequencies(case, order, size, count=9):
    """The Hellan-Herrmann-Johnson plate on curved elements, in Hz. `size` is of the outer radius.

    The moments are broken and condensed, which leaves a positive definite system.
    """
    import ngsolve as ng
    from netgen import occ

    disc, nu = case.disc, case.material.poisson_ratio
    hub = occ.Circle((0, 0), disc.inner_radius / disc.outer_radius).Face()
    hub.edges.name = "hub"
    face = occ.Circle((0, 0), 1).Face() - hub
    for slot in case.slot:
        for (cut,) in slot.cuts(disc.outer_radius):
            x, radius = abs(cut.start) / disc.outer_radius, cut.radius / disc.outer_radius
            tool = (
                occ.MoveTo(x, -radius).Rectangle(1, 2 * radius).Face()
                + occ.Circle((x, 0), radius).Face()
            )
            face -= tool.Rotate(occ.Axis((0, 0, 0), occ.Z), math.degrees(np.angle(cut.start)))
    mesh = ng.Mesh(
        occ.OCCGeometry(face, dim=2).GenerateMesh(maxh=size, curvaturesafety=1, grading=0.7)
    )
    mesh.Curve(order)
    moments = ng.Discontinuous(ng.HDivDiv(mesh, order=order - 1))
    space = ng.H1(mesh, order=order, dirichlet="hub") * ng.Hidden(moments)
    space *= ng.NormalFacetFESpace(mesh, order=order - 1, dirichlet="hub")
    (w, m, slope), (v, t, turn) = space.TnT()
    normal = ng.specialcf.normal(2)

    def coupling(moment, deflection, rotation):
        kink = (moment * normal * normal) * ((ng.grad(deflection) - rotation) * normal)
        return ng.InnerProduct(moment, deflection.Operator("hesse")) * ng.dx - kink * ng.dx(
            element_boundary=True
        )

    compliance = (ng.InnerProduct(m, t) - nu / (1 + nu) * ng.Trace(m) * ng.Trace(t)) / (1 - nu)
    stiffness = ng.BilinearForm(space, eliminate_hidden=True, symmetric=True)
    stiffness += coupling(m, v, turn) + coupling(t, w, slope) - compliance * ng.dx
    stiffness.Assemble()
    w, v = space.components[0].TnT()
    mass = ng.BilinearForm(w * v * ng.dx, symmetric=True).Assemble()
    first = space.embeddings[0]
    inverse = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    given, result = stiffness.mat.CreateColVector(), stiffness.mat.CreateColVector()

    def operator(matrix):
        def apply(x):
            given.FV().NumPy()[:] = x
            result.data = matrix * given
            return result.FV().NumPy().copy()

        return LinearOperator((len(given),) * 2, apply, dtype=float)

    start = np.random.default_rng(0).standard_normal(len(given))
    values = eigsh(
        operator(stiffness.mat),
        count,
        operator(first @ mass.mat @ first.T),
        0.0,
        v0=start,
        OPinv=operator(inverse),
        tol=1e-9,
    )[0]
    return np.sqrt(np.sort(values) * case.eigenvalue_scale) / (2 * np.pi)


def import_ross():
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        import ross
    return ross


def ross_campbell(elements, speeds):
    """Friswell's rotor: the six lowest frequencies at each speed, in Hz."""
    ross = import_ross()
    steel = ross.Material(name="steel", rho=7810, E=211e9, G_s=81.2e9)
    shaft = [
        ross.ShaftElement(L=1.5 / elements, idl=0, odl=0.05, material=steel)
        for _ in range(elements)
    ]
    discs = [
        ross.DiskElement.from_geometry(
            n=k * elements // 3, material=steel, width=0.07, i_d=0.05, o_d=diameter
        )
        for k, diameter in ((1, 0.28), (2, 0.35))
    ]
    bearings = [ross.BearingElement(n=node, kxx=1e6, cxx=0) for node in (0, elements)]
    rotor = ross.utils.convert_6dof_to_4dof(ross.Rotor(shaft, discs, bearings))
    return np.sort(rotor.run_campbell(speeds, frequencies=6).wd, axis=1) / (2 * np.pi)
