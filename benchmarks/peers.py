"""The same problems in NGSolve and ROSS, written from their public interfaces.

python benchmarks/peers.py prints the values that `validate` takes from NGSolve.
"""

import contextlib
import io
import math

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigs


def _xy(z):
    return z.real, z.imag


def _named(shape, name):
    shape.faces.name = name
    return shape


class NgsolvePlate:
    """The Hellan-Herrmann-Johnson plate on curved elements, scaled to R = D = rho h = 1.

    The moments are broken and condensed, which leaves a positive definite system. `size` is of the
    outer radius; `at_load` is the size at the rim's point on the x axis; and there are about
    `per_radius` elements to a cut-out's radius. The disc is uniform and clamped, its heating a
    fin's, and its bands uniform.
    """

    def __init__(self, case, order, size, at_load=None, per_radius=1.0, grading=0.7):
        import ngsolve as ng

        self.ng, self.case, self.order = ng, case, order
        outline = self._outline(at_load)
        self.mesh = ng.Mesh(
            outline.GenerateMesh(maxh=size, curvaturesafety=per_radius, grading=grading)
        )
        self.mesh.Curve(order)
        self.dx = ng.dx(self.mesh.Materials("plate.*"))
        self.held = {"order": order, "definedon": "plate.*", "dirichlet": "hub"}
        lower = self.held | {"order": order - 1}
        moments = ng.Discontinuous(ng.HDivDiv(self.mesh, order=order - 1))
        self.space = ng.H1(self.mesh, **self.held) * ng.Hidden(moments)
        self.space *= ng.NormalFacetFESpace(self.mesh, **lower)
        self.spin = case.speed**2 / case.eigenvalue_scale

    def _outline(self, at_load):
        from netgen import occ

        case, rim = self.case, self.case.disc.outer_radius

        def disc(radius, name):
            face = occ.Circle((0, 0), radius / rim).Face()
            face.edges.name = name
            return face

        def stadium(start, end, radius):
            if start == end:
                return occ.Circle((start.real, start.imag), radius).Face()
            along = (end - start) / abs(end - start)
            plane = occ.WorkPlane().MoveTo(*_xy(start + 1j * radius * along))
            plane = plane.Direction(*_xy(-along)).Arc(radius, 180).Line(abs(end - start))
            return plane.Rotate(90).Line(2 * radius).Close().Face()

        face = disc(rim, "rim") - disc(case.disc.inner_radius, "hub")
        cuts = [c for group in case.cutouts.values() for member in group.cuts(rim) for c in member]
        if cuts:
            face -= occ.Glue([stadium(*(part / rim for part in cut)) for cut in cuts])
        if at_load:
            face.vertices.Max(occ.X).maxh = at_load
        parts = []
        for i, band in enumerate(case.tensioning):
            ring = disc(band.to_radius, "band") - disc(band.from_radius, "band")
            parts.append(_named(face * ring, f"plate_band{i}"))
            face -= ring
        parts.append(_named(face, "plate"))
        if case.tensioning and case.disc.bore_radius < case.disc.inner_radius:
            hub = disc(case.disc.inner_radius, "hub") - disc(case.disc.bore_radius, "bore")
            parts.append(_named(hub, "under_collar"))
        return occ.OCCGeometry(occ.Glue(parts) if len(parts) > 1 else face, dim=2)

    def membrane_forces(self, work, mounted=True):
        """Of the load whose work on a displacement is `work(v)`: with the hub fixed, or on the
        whole blade, which very soft springs then keep in place."""
        ng, nu = self.ng, self.case.material.poisson_ratio
        space = ng.VectorH1(self.mesh, **(self.held if mounted else {"order": self.order}))
        (u, v), moved = space.TnT(), ng.GridFunction(space)

        def stress(u):
            return (1 - nu) * ng.Sym(ng.Grad(u)) + nu * ng.div(u) * ng.Id(2)

        energy = ng.InnerProduct(stress(u), ng.Grad(v))
        form = energy * self.dx if mounted else (energy + 1e-8 * u * v) * ng.dx
        matrix = ng.BilinearForm(form, symmetric=True).Assemble().mat
        load = ng.LinearForm(space)
        load += work(v)
        inverse = matrix.Inverse(space.FreeDofs(), inverse="sparsecholesky")
        moved.vec.data = inverse * load.Assemble().vec
        return stress(moved)

    def _temperature(self):
        """The rise over the rim's: the Laplacian of T is m^2 T, where m^2 is a power of r."""
        ng, case = self.ng, self.case
        rim, conductance = case.disc.outer_radius, case.disc.thickness * case.material.conductivity
        outer, half = 2 * case.heating.film(np.array([rim, rim / 2]), case.speed) / conductance
        loss = outer * rim**2 * (ng.x**2 + ng.y**2) ** (math.log2(outer / half) / 2)
        space = ng.H1(self.mesh, **self.held | {"dirichlet": "rim"})
        (d, v), drop = space.TnT(), ng.GridFunction(space)
        form = (ng.grad(d) * ng.grad(v) + loss * d * v) * self.dx(bonus_intorder=2)
        matrix = ng.BilinearForm(form, symmetric=True).Assemble().mat
        load = ng.LinearForm(loss * v * self.dx(bonus_intorder=2)).Assemble().vec
        drop.vec.data = matrix.Inverse(space.FreeDofs(), inverse="sparsecholesky") * load
        return 1 - drop

    def prestress(self):
        """The membrane forces of spin, heat and tensioning."""
        ng, case = self.ng, self.case
        slenderness = 12 * (case.disc.outer_radius / case.disc.thickness) ** 2
        per_strain, place = (1 + case.material.poisson_ratio) * slenderness, ng.CF((ng.x, ng.y))
        held = ng.CF(0)  # the pressure that would hold a free strain back
        if case.heating:
            held = (
                per_strain * case.material.thermal_expansion * case.rim_rise * self._temperature()
            )
        forces = self.membrane_forces(
            lambda v: (self.spin * place * v + held * ng.div(v)) * self.dx(bonus_intorder=2)
        )
        if case.tensioning:
            strains = {f"plate_band{i}": b.thinning / 2 for i, b in enumerate(case.tensioning)}
            rolled = per_strain * self.mesh.MaterialCF(strains, default=0)
            forces += self.membrane_forces(lambda v: rolled * ng.div(v) * ng.dx, mounted=False)
            held += rolled
        return forces - held * ng.Id(2)

    def stiffness(self, standing=False, shift=0.0):
        ng, nu = self.ng, self.case.material.poisson_ratio
        (w, m, slope), (v, t, turn) = self.space.TnT()
        normal = ng.specialcf.normal(2)

        def coupling(moment, deflection, rotation):
            kink = (moment * normal * normal) * ((ng.grad(deflection) - rotation) * normal)
            return ng.InnerProduct(moment, deflection.Operator("hesse")) * self.dx - kink * self.dx(
                element_boundary=True
            )

        compliance = (ng.InnerProduct(m, t) - nu / (1 + nu) * ng.Trace(m) * ng.Trace(t)) / (1 - nu)
        form = ng.BilinearForm(self.space, eliminate_hidden=True, symmetric=True)
        form += coupling(m, v, turn) + coupling(t, w, slope) - compliance * ng.dx
        if shift:
            form += shift * w * v * self.dx
        if self.case.is_loaded:
            forces, around = self.prestress(), ng.CF((-ng.y, ng.x))
            swept = standing * (around * ng.grad(w)) * (around * ng.grad(v))
            form += (forces * ng.grad(w) * ng.grad(v) - self.spin * swept) * self.dx(
                bonus_intorder=2
            )
        return form.Assemble().mat

    def largest_inverses(self, stiffness, integrand, count):
        """Of K x = lambda B x, where B is the integral of `integrand(w, v)`."""
        ng, first = self.ng, self.space.embeddings[0]
        other = ng.BilinearForm(
            integrand(*self.space.components[0].TnT()) * self.dx, symmetric=True
        )
        inverse = stiffness.Inverse(self.space.FreeDofs(), inverse="sparsecholesky")
        product = inverse @ first @ other.Assemble().mat @ first.T
        given, result = stiffness.CreateColVector(), stiffness.CreateColVector()

        def apply(x):
            given.FV().NumPy()[:] = x
            result.data = product * given
            return result.FV().NumPy().copy()

        start = np.random.default_rng(0).standard_normal(len(given))
        operator = LinearOperator((len(given),) * 2, apply, dtype=float)
        return np.sort(eigs(operator, count, which="LR", v0=start, tol=1e-7)[0].real)[::-1]


def ngsolve_squares(case, order, size, count=9, shift=0.0, **meshing):
    """The lowest omega^2, in 1/s^2. A buckled blade needs a `shift` past its lowest, as scaled."""
    plate = NgsolvePlate(case, order, size, **meshing)
    inverses = plate.largest_inverses(plate.stiffness(shift=shift), lambda w, v: w * v, count)
    return case.eigenvalue_scale * (1 / inverses - shift)


def ngsolve_frequencies(case, order, size, count=9, **meshing):
    return np.sqrt(ngsolve_squares(case, order, size, count, **meshing)) / (2 * np.pi)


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
