"""A saw in any state, by solvers that are not ours: splines for a plain disc, NGSolve for a blade.

A state is a speed in rad/s, a factor on the heating and a factor on the tensioning. It may be hung
free, in which case it has no speed and no heat.
"""

import math
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from peers import NgsolvePlate
from platecheck.model import Disc, Rotation
from scipy.linalg import eigh
from scipy.sparse.linalg import LinearOperator, eigs

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from reference.plate import Plate, is_definite  # noqa: E402


def off_the_arbor(case):
    disc = case.disc
    bore = disc.bore_diameter or disc.inner_diameter
    free = Disc(disc.outer_diameter, bore, disc.thickness, "free")
    return replace(case, disc=free, rotation=Rotation(0.0), heating=None)


class SplineSaw:
    """Every n up to 60 is solved."""

    def __init__(self, case):
        self.plates = {False: Plate(case), True: Plate(off_the_arbor(case))}

    def is_stable(self, speed, heat, tensioning, hung=False):
        """Whether the saw is flat, with no wave slower than n times the speed."""
        if hung:
            pencils = (self.plates[True].pencil(n, "tensioning") for n in range(60))
            return all(is_definite(a + tensioning * b) for a, b in pencils)
        loads = {"spin": speed**2, "heat": heat, "tensioning": tensioning}
        return all(is_definite(self.plates[False].stiffness(n, True, **loads)) for n in range(60))

    def peak_stress(self, speed, heat, tensioning, hung=False):
        plate, loads = self.plates[hung], {"spin": speed**2, "heat": heat, "tensioning": tensioning}
        radial, hoop = sum(t * plate.forces[name] for name, t in loads.items()) / plate.h
        return np.sqrt(radial**2 + hoop**2 - radial * hoop).max()

    def taps(self, tensioning, hung):
        """The lowest elastic frequency of each n up to 5, in Hz. A dished one is negative."""
        plate, found = self.plates[hung], {}
        for n in range(6):
            stiffness = plate.stiffness(n, spin=0, heat=0, tensioning=tensioning)
            mass, shift = plate.matrices(n)["mass"], 1e3 * plate.low_omega_squared
            squares = 1 / eigh(mass, stiffness + shift * mass, eigvals_only=True)[:-3:-1] - shift
            square = max(squares, key=abs) if hung and n < 2 else squares[0]
            found[n] = math.copysign(math.sqrt(abs(square)), square) / (2 * math.pi)
        return found

    def rim_stiffness(self, speed, heat, tensioning):
        """The sum over n of the rim's compliance, by the trapezoidal rule past n = 60."""
        plate, n = self.plates[False], np.r_[0:60, np.geomspace(60, 2e4, 120)]
        loads = {"spin": speed**2, "heat": heat, "tensioning": tensioning}
        rim = plate.functions(0, np.array([plate.b]))[0]
        each = [rim @ np.linalg.solve(plate.stiffness(k, True, **loads), rim) for k in n]
        return 1 / np.sum(np.gradient(n) * each / np.where(n, np.pi, 2 * np.pi))


class _NgsolveBlade(NgsolvePlate):
    """`corners` are a drawn rim's points in m, each with the bulge of the side that follows it."""

    def __init__(self, case, corners, hung, **meshing):
        self.corners, self.hung = corners, hung
        super().__init__(case, order=4, size=0.16, **meshing)
        self.fields = {"tensioning": self._rolled()}
        if not hung:
            self.case, self.spin = replace(case, heating=None, tensioning=()), 1.0
            self.fields["spin"] = super().prestress()
        if case.heating:
            self.case, self.spin = replace(case, tensioning=()), 0.0
            self.fields["heat"] = super().prestress()
        self.case = case

    def _outline(self, at_load):
        from netgen import occ

        case, rim = self.case, self.case.disc.outer_radius
        shape = super()._outline(at_load).shape
        if self.corners:
            points = [z / rim for z, _ in self.corners]
            edges = []
            for start, end, (_, bulge) in zip(points, points[1:] + points[:1], self.corners):
                middle = (start + end) / 2 - 0.5j * bulge * (end - start)
                a, b, c = (occ.Pnt(z.real, z.imag, 0) for z in (start, middle, end))
                edges.append(occ.ArcOfCircle(a, b, c) if bulge else occ.Segment(a, c))
            outline = occ.Face(occ.Wire(edges))
            parts = [(face * outline, face.name) for face in shape.faces]
            for part, name in parts:
                part.faces.name = name
            shape = occ.Glue([part for part, _ in parts])
        circles = np.array([case.disc.inner_radius, *case.band_edges])
        for edge in shape.edges:
            radii = [math.hypot(p.x, p.y) * rim for p in (edge.start, edge.end)]
            gaps = np.sort(np.abs(circles - radii[0]))
            if gaps[0] < 1e-6 * rim < gaps[1]:  # A long curved side would cross the next circle.
                edge.maxh = min(math.sqrt(gaps[1] * radii[0]), 3 * gaps[1]) / rim
            on_collar = np.allclose(radii, case.disc.inner_radius) and not self.hung
            edge.name = "hub" if on_collar else "rim" if np.allclose(radii, rim) else "free"
        return occ.OCCGeometry(shape, dim=2)

    def _temperature(self):
        if self.case.heating.model != "power":
            return super()._temperature()
        return (self.ng.x**2 + self.ng.y**2) ** (self.case.heating.exponent / 2)

    def _rolled(self):
        ng, case = self.ng, self.case
        slenderness = 12 * (case.disc.outer_radius / case.disc.thickness) ** 2
        strains = {f"plate_band{i}": band.thinning / 2 for i, band in enumerate(case.tensioning)}
        held = (1 + case.material.poisson_ratio) * slenderness
        held *= self.mesh.MaterialCF(strains, default=0)
        forces = self.membrane_forces(lambda v: held * ng.div(v) * ng.dx, mounted=False)
        return forces - held * ng.Id(2)

    def set_state(self, speed, heat, tensioning):
        square = speed**2 / self.case.eigenvalue_scale
        self.factors = {"spin": square, "heat": heat, "tensioning": tensioning}

    def prestress(self):
        first, *others = (self.factors[name] * field for name, field in self.fields.items())
        return sum(others, first)

    def peak_stress(self):
        ng, case = self.ng, self.case
        lattice = [(i / 4, j / 4) for i in range(5) for j in range(5 - i)]
        rule = ng.IntegrationRule(lattice, [0.0] * len(lattice))
        points = self.mesh.MapToAllElements(rule, self.mesh.Materials("plate.*"))
        xx, xy, _, yy = self.prestress()(points).T
        scale = case.rigidity(case.disc.thickness) / case.disc.outer_radius**2 / case.disc.thickness
        return scale * np.sqrt(xx**2 + yy**2 - xx * yy + 3 * xy**2).max()

    def modes(self, count, shift=100.0):
        """The lowest omega^2, each with the n of the harmonic that holds most of its shape."""
        ng, first, deflections = self.ng, self.space.embeddings[0], self.space.components[0]
        (w, v), stiffness = deflections.TnT(), self.stiffness(shift=shift)
        mass = ng.BilinearForm(w * v * self.dx, symmetric=True).Assemble().mat
        inverse = stiffness.Inverse(self.space.FreeDofs(), inverse="sparsecholesky")
        product, shape = first.T @ inverse @ first @ mass, ng.GridFunction(deflections)
        result = shape.vec.CreateVector()

        def apply(x):
            shape.vec.FV().NumPy()[:] = x
            result.data = product * shape.vec
            return result.FV().NumPy().copy()

        start = np.random.default_rng(0).standard_normal(len(result))
        operator = LinearOperator((len(result),) * 2, apply, dtype=float)
        inverses, vectors = eigs(operator, count, which="LM", v0=start, tol=1e-6)
        r = np.linspace(self.case.disc.inner_radius / self.case.disc.outer_radius, 1, 26)[1:] - 5e-3
        z = np.outer(r, np.exp(2j * np.pi * (np.arange(256) + 0.37) / 256)).ravel()
        points = self.mesh(z.real, z.imag)
        inside, found = points["nr"] >= 0, []
        for value, vector in zip(inverses.real, vectors.T):
            shape.vec.FV().NumPy()[:] = max(vector.real, vector.imag, key=np.linalg.norm)
            values = np.zeros(len(z))
            values[inside] = shape(points[inside]).ravel()
            energies = r @ np.abs(np.fft.rfft(values.reshape(len(r), -1))) ** 2
            energies[0] /= 2
            found.append((self.case.eigenvalue_scale * (1 / value - shift), int(energies.argmax())))
        return sorted(found)


class NgsolveSaw:
    """A uniform, clamped blade with a band. Its lowest `count` modes are solved at each speed."""

    def __init__(self, case, corners=None, count=24):
        case, self.count = replace(case, mesh=None), count
        self._modes = {}

        @cache
        def blade(hung, for_stress):
            """The stress at a notch needs the finer mesh. The coarser one can be 4% off there."""
            meshing = {"per_radius": 3, "grading": 0.4} if for_stress else {"per_radius": 1.0}
            return _NgsolveBlade(off_the_arbor(case) if hung else case, corners, hung, **meshing)

        self._blade = blade

    def modes(self, speed, heat, tensioning, hung):
        if (state := (speed, heat, tensioning, hung)) not in self._modes:
            (blade := self._blade(hung, for_stress=False)).set_state(speed, heat, tensioning)
            modes = blade.modes(self.count if speed else 18)
            rigid = sorted(modes, key=lambda mode: abs(mode[0]))[: 3 if hung else 0]
            self._modes[state] = [mode for mode in modes if mode not in rigid]
        return self._modes[state]

    def is_stable(self, speed, heat, tensioning, hung=False):
        modes = self.modes(speed, heat, tensioning, hung)
        return all(square > (n * speed) ** 2 for square, n in modes)

    def peak_stress(self, speed, heat, tensioning, hung=False):
        (blade := self._blade(hung, for_stress=True)).set_state(speed, heat, tensioning)
        return blade.peak_stress()

    def taps(self, tensioning, hung):
        modes = reversed(self.modes(0.0, 0.0, tensioning, hung))
        return {n: math.copysign(math.sqrt(abs(x)), x) / (2 * math.pi) for x, n in modes}
