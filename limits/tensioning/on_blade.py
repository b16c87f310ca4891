"""Trials of a band on a blade with cut-outs, by a reduced model of the blade itself."""

import math
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ...fem.plate.levels import levels
from ...fem.plate.membrane import Stressed
from ...fem.plate.rolled import Phase, ReducedPlate, ReducedRim, RolledBlade
from ...fem.strength import Stresses, ring_stresses, settled_peak
from ...methods.choice import AppliedMethod, plain_disc
from ...model import Band, DiscCase, ceilings, with_values
from ...model.harmonics import Loads
from ...model.io.progress import tell_stage
from ...model.parts.states import State, in_state
from ...model.results import Settings
from ...model.schema import Array
from ..search.lowest import lowest_limit
from ..search.paths import AT_REST, speed_path, tensioning_path
from ..search.pencils import roots_about, stable_point
from ..search.solver import LimitSolver
from ..strength import elastic_range, last_elastic_square
from .trial import UNIT, YIELDS, Accuracy, Range, Requirements, Trial, with_unit_band

# The model has the modes up to this many nodal diameters past the plain disc's critical one.
# Tensioning moves that by two or three, and the rim's stiffness needs a few more.
_PAST_CRITICAL = 6
_HUNG_DIAMETERS = 6  # one more than is tapped
_PROBES = (0.1, 0.5, 0.9)  # where the bands that shape the scan's model lie, across the body
_NEWTON_STEPS = 12  # Three are usual. The labels of two modes can make the steps alternate.
_NEWTON_RTOL = 1e-3  # of the last step, whose error is about the square of that
# The mesh is refined for a limit of strength if that is below this many times the other limits.
_NEAR_YIELD = 1.3
_ROLLER_CLEARANCE = 0.005  # of the radius, between a band and the end of a slot or a gullet


def body_radius(case: DiscCase) -> float:
    """The radius that a roller has to stay inside, which is just clear of the slots and gullets."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    mesh = next(levels(case, (max(case.kind.default_diameters), 0), Settings())).mesh.whole()
    first, second = mesh.ends[mesh.on_boundary].T
    graph = coo_matrix((np.ones(len(first)), (first, second)), (len(mesh.points),) * 2)
    loops, radii = connected_components(graph, directed=False)[1], np.abs(mesh.points)
    on_rim = loops[first] == loops[radii.argmax()]
    deepest = min(radii[first[on_rim]].min(), np.abs(mesh.middles[mesh.on_boundary])[on_rim].min())
    return float(deepest - _ROLLER_CLEARANCE * radii.max())


class _Model(NamedTuple):
    blade: RolledBlade
    mounted: ReducedPlate
    hung: ReducedPlate
    rim: ReducedRim


class BladeTrials:
    """Makes the trials of bands on one blade, inside the radius `outermost`."""

    def __init__(self, chosen: AppliedMethod, requirements: Requirements, outermost: float) -> None:
        self.case, self.requirements = chosen.disc_case, requirements
        self.plain, self.outermost = replace(plain_disc(self.case), tensioning=()), outermost
        solver = LimitSolver(replace(chosen, case=self.plain), Settings())
        critical = lowest_limit(solver.coarse_disc, solver.plain_bound, speed_path(self.plain), 1)
        self.highest_n = max(critical.n, 2) + _PAST_CRITICAL

    def _blade(self, case: DiscCase, degree: int) -> RolledBlade:
        level = next(levels(case, (self.highest_n, 0), Settings()))
        plain = level.case.without_cutouts()
        # The plain disc only names the modes, so it may have a bore where a drawing has none.
        least = 1.01 * ceilings.RADIUS_RATIOS[0] * plain.disc.outer_radius
        if case.mesh and plain.disc.bore_radius < least:
            plain = with_values(plain.unloaded(), {"disc.bore_diameter": 2 * least})
        return RolledBlade(level.case, in_state(plain, State.HUNG_FREE).case, level.mesh, degree)

    def _model(self, blade: RolledBlade, probes: list[Stressed], is_rough: bool) -> _Model:
        on_arbor, off_arbor = zip(*map(blade.at_points, probes))
        mounted = ReducedPlate(blade.mounted, self.highest_n, on_arbor, is_rough)
        hung = ReducedPlate(blade.hung, _HUNG_DIAMETERS, off_arbor, is_rough)
        return _Model(blade, mounted, hung, ReducedRim(mounted))

    @cached_property
    def _scanned(self) -> _Model:
        """One model of degree 3 for bands at any position."""
        tell_stage("a reduced model of the blade")
        collar = self.plain.disc.inner_radius
        span = self.outermost - collar
        # A case is meshed under its collar only if it has a band.
        blade = self._blade(with_unit_band(self.case, collar, span / 2), degree=3)
        middles = (collar + share * span for share in _PROBES)
        bands = (Band(r - span / 10, r + span / 10, UNIT) for r in middles)
        return self._model(blade, [blade.blurred(band) for band in bands], is_rough=True)

    def rough_trial(self, case: DiscCase) -> Trial:
        """A quick trial, on a mesh that does not follow the band. It only ranks the positions."""
        model, (band,) = self._scanned, case.tensioning
        rolled = model.blade.blurred(band)
        trial = BladeTrial(case, self.requirements, model, rolled)
        trial.accuracy = trial.accuracy._replace(search=2e-2)
        # That mesh cannot show the stress within the band, so the plain disc's stands in for it.
        trial.hung_stresses = _within(band, ring_stresses(replace(self.plain, tensioning=(band,))))
        trial.mounted_stresses = [trial.hung_stresses]
        if case.material.yield_strength:
            trial.mounted_stresses.append(model.blade.stresses_beside(band, rolled))
        return trial

    def trial(self, case: DiscCase, likely_thinning: float) -> Trial:
        """An accurate trial, on a mesh that follows the bands."""
        tell_stage("the band on the blade")
        blade = self._blade(case, degree=4)
        rolled = blade.followed(case)
        model = self._model(blade, [rolled], is_rough=False)
        trial = BladeTrial(case, self.requirements, model, rolled)
        trial.hung_stresses = blade.hung_stresses(rolled)
        trial.refine_stresses(likely_thinning)
        return trial


def _within(band: Band, stresses: Stresses) -> Stresses:
    inside = (stresses.places > band.from_radius) & (stresses.places < band.to_radius)
    return replace(stresses, of_load={k: s * inside for k, s in stresses.of_load.items()})


class BladeTrial(Trial):
    # These cover the reduced model's error, and the error bars of the limits that then check it.
    accuracy = Accuracy(speed=4e-3, stress=1.5e-2, stiffness=2e-2, search=2e-3)

    def __init__(
        self, case: DiscCase, requirements: Requirements, model: _Model, rolled: Stressed
    ) -> None:
        super().__init__(case, requirements)
        on_arbor, off_arbor = model.blade.at_points(rolled)
        self._phases = {
            State.AT_REST: model.mounted.with_band(on_arbor),
            State.HUNG_FREE: model.hung.with_band(off_arbor),
        }
        self._rim, self._sized = model.rim, model.blade.mounted.case
        self.mounted_stresses = []
        self._solved = lru_cache(maxsize=16)(self._solve)
        self._square = self._sized.speed**2  # The last critical speed starts the next search.

    def refine_stresses(self, thinning: float) -> None:
        """Refine the mesh where the stress decides: at rest, and perhaps at the yield speed."""
        strength, running = self.case.material.yield_strength, self.running(thinning)
        at_rest = [loads | {"spin": 0.0} for loads in running]

        def peak(stresses: Stresses) -> tuple[float, Loads]:
            peaks = [(float(stresses.von_mises(x).max()), x) for x in (*at_rest, *running)]
            return max(peaks, key=lambda item: item[0])

        def first_of(load: str, states: list[Loads], stresses: Stresses) -> tuple[float, Loads]:
            assert strength
            if load == "spin":
                ends = [last_elastic_square(stresses, x, strength) for x in states]
            else:
                ends = [(elastic_range(stresses, load, x, strength) or (0, 0))[1] for x in states]
            return min(ends), states[int(np.argmin(ends))] | {load: min(ends)}

        peaks = [settled_peak(self.case, peak)]
        self.mounted_stresses = [peaks[0].stresses]
        if strength:
            ends = {why: own[1] for why, own in self.ranges.items() if own}
            top = ends.get(YIELDS, 0.0)
            # Close to the thinning that yields, the mesh has been refined at the right place.
            if _NEAR_YIELD * thinning < top <= _NEAR_YIELD * min(ends.values()):
                peaks.append(settled_peak(self.case, lambda s: first_of("tensioning", at_rest, s)))
            if self.yield_speed(thinning) < _NEAR_YIELD * self.critical_speed(running[0]):
                peaks.append(settled_peak(self.case, lambda s: first_of("spin", running, s)))
            del self.ranges
        self.mounted_stresses = [found.stresses for found in peaks]
        self.is_stress_known = all(math.isfinite(found.error) for found in peaks)

    def _solve(
        self, state: State, factors: tuple[tuple[str, float], ...]
    ) -> list[tuple[Phase, Array, Array, Array]]:
        found = []
        for phase in self._phases[state]:
            squares, vectors = np.linalg.eigh(phase.matrices.stiffness(dict(factors)))
            diameters = np.fromiter(phase.diameters(vectors[:, : phase.accurate_modes]), int)
            found.append((phase, squares, vectors, diameters))
        return found

    def _modes(self, loads: Loads, state: State = State.AT_REST) -> tuple[Array, Array, Array]:
        """Each accurate mode's omega^2, its n, and its slope against the speed squared."""
        rows = []
        for phase, squares, vectors, n in self._solved(state, tuple(loads.items())):
            low, spin = vectors[:, : len(n)], phase.matrices.prestress.get("spin")
            slopes = 0 * n if spin is None else np.sum(low.conj() * (spin @ low), axis=0).real
            rows.append([squares[: len(n)], n, slopes])
        squares, n, slopes = np.hstack(rows)
        return squares, n, slopes

    def critical_speed(self, loads: Loads) -> float:
        """By Newton's method on omega^2 - n^2 Omega^2, for all the modes at once."""
        square, largest = self._square, speed_path(self._sized).largest
        for _ in range(_NEWTON_STEPS):
            squares, n, slopes = self._modes(loads | {"spin": square})
            falls = n**2 > slopes
            steps = (squares - n**2 * square)[falls] / (n**2 - slopes)[falls]
            before, square = square, max(square + float(steps.min(initial=largest - square)), 0.0)
            if square == before == 0:
                return -math.sqrt(max(-squares.min(), 0))
            if abs(square - before) <= _NEWTON_RTOL * square:
                break
        else:
            square = min(square, before)
        self._square = square
        return math.sqrt(square)

    def rim_stiffness(self, loads: Loads) -> float:
        squares, n, _ = self._modes(loads)
        if (lowest := float((squares - n**2 * loads["spin"]).min())) <= 0:
            return lowest
        modes = self._solved(State.AT_REST, tuple(loads.items()))
        return 1 / self._rim.compliance(modes, math.sqrt(loads["spin"]))

    def flat_range(self, state: State, loads: Loads) -> Range | None:
        path = tensioning_path(replace(self._sized, tensioning=self.case.tensioning))
        start, end = 0.0, math.inf
        for matrices in (phase.matrices for phase in self._phases[state]):
            a, b = matrices.stiffness(loads | {"tensioning": 0.0}), matrices.prestress["tensioning"]
            if (stable := stable_point(a, b, path.typical, path.largest)) is None:
                return None
            below, above = roots_about(a, b, stable)
            start, end = float(below.max(initial=start)), float(above.min(initial=end))
        return (start, end) if start < end else None

    def tap_squares(self, state: State, thinning: float, diameters: list[int]) -> list[float]:
        loads = AT_REST | {"tensioning": thinning / UNIT, "pressure": 1.0}
        squares, n, _ = self._modes(loads, state)
        return [float(min(squares[n == own], default=math.nan)) for own in diameters]
