"""How far in n a search has to go: bounds past which no mode can be at a limit."""

import math
from functools import cached_property

import numpy as np

from ...methods.bound import first_stiff_harmonic
from ...model import DiscCase, ceilings
from ...model.errors import variant
from ...model.harmonics import Loads
from ...model.parts.theories import PlateTheory
from ...model.results import Settings
from ...model.schema import Array

_CANTILEVER = 3.516  # omega L^2 sqrt(rho h / D) of a strip that is clamped at one end


class PlainBound:
    """The bound on n for a plain disc. It uses a coarse ring mesh, whichever method searches."""

    def __init__(self, case: DiscCase) -> None:
        from ...fem.ring.solver import rings

        # For each theory: how the bound is found, and the highest n that its mesh must resolve.
        by_theory = {
            PlateTheory.KIRCHHOFF: (self._of_thin_plate, 0),
            PlateTheory.MINDLIN: (self._of_thick_plate, ceilings.NODAL_DIAMETERS),
        }
        self._bound, highest_n = variant(case.disc.plate_theory, by_theory, "disc.theory")
        self.case, self.ring = case, next(rings(case, (highest_n, 0), first=1))
        self._known: dict[tuple[float, ...], int] = {}

    def __call__(self, loads: Loads, standing: bool) -> int:
        """From this n on, no mode is buckled or, if `standing`, slower than n times the speed."""
        return self._bound(loads, standing)

    def _of_thin_plate(self, loads: Loads, standing: bool) -> int:
        return self.thin(loads, speed=math.sqrt(loads["spin"]) if standing else 0.0)

    def _of_thick_plate(self, loads: Loads, standing: bool) -> int:
        key = standing, *loads.values()
        if key not in self._known:
            self._known[key] = self._by_inertia(loads, standing)
        return self._known[key]

    def thin(self, loads: Loads, speed: float = 0.0, omega_squared: float = 0.0) -> int:
        """From this n on, a thin plate has omega^2 > (n speed)^2 + omega_squared in every mode."""
        forms = self.ring.forms
        stress = sum(loads[name] * s for name, s in self.ring.stress_of_each_load.items())
        radial, hoop = stress * forms.h
        return first_stiff_harmonic(self.case, forms.radii, (radial, hoop), speed, omega_squared)

    def _by_inertia(self, loads: Loads, standing: bool) -> int:
        """The bound for a thick plate, whose stiffness is A0 + n A1 + n^2 A2.

        Over a range of n, that stiffness is a weighted mean of three matrices, its Bezier points.
        It is therefore positive definite over the whole range if those three are.
        """
        from ...fem.eigen import count_below

        def is_definite(matrix: Array) -> bool:
            return not count_below(matrix, matrix, 0.0)

        two, three, four = (self.ring.matrices(n).stiffness(loads, standing) for n in (2, 3, 4))
        a2 = (two - 2 * three + four) / 2
        a1 = three - two - 5 * a2
        a0 = two - 2 * a1 - 4 * a2

        def point(low: int, high: int) -> Array:
            return a0 + (low + high) / 2 * a1 + low * high * a2

        beyond = (2**k for k in range(2, 30))
        n = next(
            (n for n in beyond if is_definite(a1 / 2 + n * a2) and is_definite(point(n, n))), 0
        )
        if not n or not is_definite(a2):  # The rim is faster than shear waves.
            return ceilings.HARMONICS_SEARCHED + 1
        step = n // 2
        while step and n > 2:
            low = max(n - step, 2)
            if is_definite(point(low, low)) and (step == 1 or is_definite(point(low, n))):
                n, step = low, 2 * step
            else:
                step //= 2
        return n


class BladeBound:
    """The bound on n for a blade with cut-outs.

    Cutting a circle in S places frees 2 S constraints, so by interlacing a mode has at most S more
    nodal diameters than the plain disc allows at its frequency. Teeth whose own frequency is over
    twice the mode's frequency only follow the body, so their gullets do not count as cuts.
    """

    def __init__(self, case: DiscCase) -> None:
        self.case, self.plain = case, PlainBound(case.without_cutouts())
        # The bound of the uncut disc at a given frequency is known for a thin plate only.
        self._uncut = variant(
            case.disc.plate_theory, {PlateTheory.KIRCHHOFF: self.plain.thin}, "disc.theory"
        )

    @cached_property
    def _cuts(self) -> tuple[Array, Array]:
        """Radii, and for each the largest number of cuts that a circle within it crosses."""
        from ...fem.plate.levels import levels
        from ...meshes.harmonics import cuts_crossed

        disc, mesh = self.case.disc, next(levels(self.case, (5, 0), Settings())).mesh
        r = np.linspace(disc.inner_radius, disc.outer_radius, 1002)[1:-1]
        return r, np.maximum.accumulate(cuts_crossed(mesh, r))

    def __call__(self, loads: Loads, standing: bool = True) -> int:
        """From this n on, no mode is slower than n times the speed."""
        case, (r, cuts), speed = self.case, self._cuts, math.sqrt(loads["spin"])
        h = case.disc.thickness_range[0]
        strip = _CANTILEVER * math.sqrt(case.rigidity(h) / (case.rim_density * h))
        # Tips lower a tooth's frequency by no more than they would if all their mass lay on the
        # outer fiftieth of the radius.
        strip /= math.sqrt(
            1 + 4 * case.tip_mass / (0.04 * math.pi * r[-1] ** 2 * case.rim_density * h)
        )
        if not (standing and speed):
            return self._uncut(loads) + int(cuts[-1])
        first = 2
        for n in range(2, ceilings.HARMONICS_SEARCHED + 2):
            uncut = self._uncut(loads, omega_squared=(n * speed) ** 2)
            if n >= uncut + cuts[-1]:
                return first
            tooth = math.sqrt(strip / (2 * n * speed))
            if n < uncut + np.interp(case.disc.outer_radius - tooth, r, cuts):
                first = n + 1
        return ceilings.HARMONICS_SEARCHED + 1
