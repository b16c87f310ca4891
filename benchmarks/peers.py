"""The same problems in NGSolve and ROSS, written from their public interfaces.

python benchmarks/peers.py prints the values that `validate` takes from NGSolve.
"""

import contextlib
import io
import math

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigs


class NgsolvePlate:
    """The Hellan-Herrmann-Johnson plate on curved elements, scaled to R = D = rho h = 1.

    The moments are broken and condensed, which leaves a positive definite system. `size` is of the
    outer radius; `at_load` is the size at the rim's point on the x axis.
    """

    def __init__(self, case, order, size, at_load=None):
        import ngsolve as ng

        self.ng, self.case, self.order = ng, case, order
        self.mesh = ng.Mesh(
            self._outline(at_load).GenerateMesh(maxh=size, curvaturesafety=1, grading=0.7)
        )
        self.mesh.Curve(order)
        moments = ng.Discontinuous(ng.HDivDiv(self.mesh, order=order - 1))
        self.space = ng.H1(self.mesh, order=order, dirichlet="hub") * ng.Hidden(moments)
        self.space *= ng.NormalFacetFESpace(self.mesh, order=order - 1, dirichlet="hub")
        self.spin = case.speed**2 / case.eigenvalue_scale

    def _outline(self, at_load):
        from netgen import occ

        disc = self.case.disc
        hub = occ.Circle((0, 0), disc.inner_radius / disc.outer_radius).Face()
        hub.edges.name = "hub"
        face = occ.Circle((0, 0), 1).Face() - hub
        for slot in self.case.slot:
            for (cut,) in slot.cuts(disc.outer_radius):
                x, radius = abs(cut.start) / disc.outer_radius, cut.radius / disc.outer_radius
                tool = (
                    occ.MoveTo(x, -radius).Rectangle(1, 2 * radius).Face()
                    + occ.Circle((x, 0), radius).Face()
                )
                face -= tool.Rotate(occ.Axis((0, 0, 0), occ.Z), math.degrees(np.angle(cut.start)))
        if at_load:
            face.vertices.Max(occ.X).maxh = at_load
        return occ.OCCGeometry(face, dim=2)

    def membrane_forces(self, work):
        """Of the load whose work on a displacement is `work(v)`, with the hub fixed."""
        ng, nu = self.ng, self.case.material.poisson_ratio
        space = ng.VectorH1(self.mesh, order=self.order, dirichlet="hub")
        (u, v), moved = space.TnT(), ng.GridFunction(space)

        def stress(u):
            return (1 - nu) * ng.Sym(ng.Grad(u)) + nu * ng.div(u) * ng.Id(2)

        matrix = ng.BilinearForm(ng.InnerProduct(stress(u), ng.Grad(v)) * ng.dx).Assemble().mat
        load = ng.LinearForm(space)
        load += work(v)
        moved.vec.data = matrix.Inverse(space.FreeDofs()) * load.Assemble().vec
        return stress(moved)

    def stiffness(self, standing=False):
        ng, nu = self.ng, self.case.material.poisson_ratio
        (w, m, slope), (v, t, turn) = self.space.TnT()
        normal, place = ng.specialcf.normal(2), ng.CF((ng.x, ng.y))

        def coupling(moment, deflection, rotation):
            kink = (moment * normal * normal) * ((ng.grad(deflection) - rotation) * normal)
            return ng.InnerProduct(moment, deflection.Operator("hesse")) * ng.dx - kink * ng.dx(
                element_boundary=True
            )

        compliance = (ng.InnerProduct(m, t) - nu / (1 + nu) * ng.Trace(m) * ng.Trace(t)) / (1 - nu)
        form = ng.BilinearForm(self.space, eliminate_hidden=True, symmetric=True)
        form += coupling(m, v, turn) + coupling(t, w, slope) - compliance * ng.dx
        if self.spin:
            forces, around = self.membrane_forces(lambda v: place * v * ng.dx), ng.CF((-ng.y, ng.x))
            swept = standing * (around * ng.grad(w)) * (around * ng.grad(v))
            form += self.spin * (forces * ng.grad(w) * ng.grad(v) - swept) * ng.dx(bonus_intorder=4)
        return form.Assemble().mat

    def largest_inverses(self, stiffness, integrand, count):
        """Of K x = lambda B x, where B is the integral of `integrand(w, v)`."""
        ng, first = self.ng, self.space.embeddings[0]
        other = ng.BilinearForm(integrand(*self.space.components[0].TnT()) * ng.dx, symmetric=True)
        inverse = stiffness.Inverse(self.space.FreeDofs(), inverse="sparsecholesky")
        product = inverse @ first @ other.Assemble().mat @ first.T
        given, result = stiffness.CreateColVector(), stiffness.CreateColVector()

        def apply(x):
            given.FV().NumPy()[:] = x
            result.data = product * given
            return result.FV().NumPy().copy()

        start = np.random.default_rng(0).standard_normal(len(given))
        operator = LinearOperator((len(given),) * 2, apply, dtype=float)
        return np.sort(eigs(operator, count, which="LR", v0=start, tol=1e-9)[0].real)[::-1]


def ngsolve_frequencies(case, order, size, count=9):
    """In Hz, of a plain or slotted disc, at rest or spinning."""
    plate = NgsolvePlate(case, order, size)
    inverses = plate.largest_inverses(plate.stiffness(), lambda w, v: w * v, count)
    return np.sqrt(case.eigenvalue_scale / inverses) / (2 * np.pi)


def ngsolve_critical_force(case, order=5, size=0.12):
    """In N: the radial force on the rim, of fixed direction, that buckles a plain disc."""
    plate = NgsolvePlate(case, order, size, at_load=2e-3)
    ng = plate.ng
    forces = plate.membrane_forces(lambda v: (-v[0])(1 - 1e-9, 0))
    (inverse,) = plate.largest_inverses(
        plate.stiffness(standing=True), lambda w, v: -forces * ng.grad(w) * ng.grad(v), 1
    )
    return case.rigidity(case.disc.thickness) / case.disc.outer_radius / inverse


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


if __name__ == "__main__":
    from platecheck.model import load_example

    for rpm in (0, 3000):
        blade = load_example("slotted").at_speed(rpm * math.pi / 30)
        print(f"Slotted blade, {rpm} rpm (Hz):", ngsolve_frequencies(blade, 6, 0.06).round(4))
    for rpm in (0, 1000):
        saw = load_example("radial-force").at_speed(rpm * math.pi / 30)
        print(
            f"Critical force, plane-stress model, {rpm} rpm (N): {ngsolve_critical_force(saw):.1f}"
        )
