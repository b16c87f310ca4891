"""How far in n a search has to go: bounds past which no mode can be at a limit."""

import math
from functools import cache, cached_property, partial

import numpy as np

from ...methods.bound import first_stiff_harmonic
from ...model import DiscCase, ceilings
from ...model.errors import variant
from ...model.harmonics import BladeModel, Loads
from ...model.parts.theories import PlateTheory
from ...model.results import Settings
from ...model.schema import Array

_CANTILEVER = 3.516  # omega L^2 sqrt(rho h / D) of a strip that is clamped at one end
# These two constants change only the time taken. Up to this n, it is cheaper to solve for all the
# modes than to count them first.
_FEW_DIAMETERS = 16
_WORTH_COUNTING = 0.95  # Counting stops when it leaves more than this fraction of the bound.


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
        # The bound of the uncut disc at a given frequency is known for a thin plate only.
        by_theory = {PlateTheory.KIRCHHOFF: PlainBound.thin}
        uncut = variant(case.disc.plate_theory, by_theory, "disc.theory")
        self.case, self.plain = case, PlainBound(case.without_cutouts())
        self._uncut = partial(uncut, self.plain)
        self._ring_matrices = cache(self.plain.ring.matrices)

    @cached_property
    def _cuts(self) -> tuple[Array, Array]:
        """Radii, and for each the largest number of cuts that a circle within it crosses."""
        from ...fem.plate.levels import levels
        from ...meshes.harmonics import cuts_crossed

        disc, mesh = self.case.disc, next(levels(self.case, (5, 0), Settings())).mesh
        r = np.linspace(disc.inner_radius, disc.outer_radius, 1002)[1:-1]
        return r, np.maximum.accumulate(cuts_crossed(mesh, r))

    def __call__(self, loads: Loads, standing: bool = True) -> int:
        """From this n on, no mode is buckled or, if `standing`, slower than n times the speed."""
        if not (standing and loads["spin"]):
            return self._uncut(loads) + int(self._cuts[1][-1])
        return max(self._not_ruled_out(loads)) + 1

    def _not_ruled_out(self, loads: Loads) -> list[int]:
        """The n, in ascending order, whose modes the cuts could make slower than n Omega."""
        case, (r, cuts), speed = self.case, self._cuts, math.sqrt(loads["spin"])
        h = case.disc.thickness_range[0]
        strip = _CANTILEVER * math.sqrt(case.rigidity(h) / (case.rim_density * h))
        # Tips lower a tooth's frequency by no more than they would if all their mass lay on the
        # outer fiftieth of the radius.
        strip /= math.sqrt(
            1 + 4 * case.tip_mass / (0.04 * math.pi * r[-1] ** 2 * case.rim_density * h)
        )
        found = [1]
        for n in range(2, ceilings.HARMONICS_SEARCHED + 1):
            uncut = self._uncut(loads, omega_squared=(n * speed) ** 2)
            if n >= uncut + cuts[-1]:
                return found
            tooth = math.sqrt(strip / (2 * n * speed))
            if n < uncut + np.interp(case.disc.outer_radius - tooth, r, cuts):
                found.append(n)
        return [*found, ceilings.HARMONICS_SEARCHED]

    def counted(self, loads: Loads, model: BladeModel) -> int:
        """The bound for standing waves, tightened by counting the modes of the blade itself.

        Of the 2 S constraints that the cuts free, only some bring a mode below a given frequency.
        Their number is the blade's count of modes there, less the plain disc's. So no mode below
        n Omega has more nodal diameters than the plain disc allows, plus half of that excess. This
        rules out a range of n, and the next count is made at the highest n that is left.
        """
        left = self._not_ruled_out(loads)
        while left[-1] > _FEW_DIAMETERS:
            n, level = left[-1], left[-1] ** 2 * loads["spin"]
            uncut = self._uncut(loads, omega_squared=level)
            # The metal that is cut away takes its share of the plain disc's modes with it.
            plain = model.metal_fraction * self._plain_count(loads, level, uncut)
            excess = max(model.count_below(level, loads) - plain, 0)
            left = [k for k in left if k < uncut + excess / 2]
            if left[-1] > _WORTH_COUNTING * n:
                break
        return left[-1] + 1

    def _plain_count(self, loads: Loads, level: float, harmonics: int) -> int:
        """The plain disc's number of modes below `level`. The coarse mesh errs on the low side."""
        from ...fem.eigen import count_below

        return sum(
            (2 if matrices.n else 1) * count_below(matrices.stiffness(loads), matrices.mass, level)
            for matrices in map(self._ring_matrices, range(harmonics))
        )
