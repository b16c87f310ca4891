"""The search for a band's position and width."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...methods.choice import AppliedMethod, MethodSpec, choose, plain_disc
from ...model import DiscCase
from ...model.errors import Argument, require, variant
from ...model.io.progress import tell_stage
from ...model.kinds import Task
from ...model.parts.theories import PlateTheory
from .on_disc import DiscTrials
from .trial import Candidate, Requirements, Trial, with_unit_band

# How many positions are scanned, which brackets the one broad peak of the speed, and how often the
# step is then halved. That places a band to 1/500 of the body's width, or to 1/64 on a blade.
_DISC_SCAN, _BLADE_SCAN = (17, 5), (9, 3)
_NARROWEST = 0.005  # of the blade's width; no roller is narrower
WORTH_ROLLING = 0.005  # A smaller relative gain is not worth a band, or more tracks.
# Whether a theory gives the rim a finite stiffness under a point load, which the design needs.
_HAS_RIM_STIFFNESS = {PlateTheory.KIRCHHOFF: True, PlateTheory.MINDLIN: False}
Merit = tuple[int, float]  # Bands are ranked by their class first, and then by the number.


class Placed(NamedTuple):
    best: Candidate
    scanned: tuple[Candidate, ...]
    tracks: int


class Saw:
    """A saw that is to be tensioned, with the method that solves it. A blade is solved by fem."""

    def __init__(self, case: DiscCase, method: MethodSpec | None, asked: Requirements) -> None:
        name = "fem" if case.is_blade else method or "fem-ring"
        self.chosen, self.requirements = choose(case, name, Task.LIMITS, simplify=True), asked
        self.case = self.chosen.disc_case
        _require_a_saw(self.chosen)
        disc = plain_disc(self.case).disc
        self.collar, self.rim = disc.inner_radius, disc.outer_radius
        self.trial: Callable[[DiscCase, float], Trial]
        self._rough_trial: Callable[[DiscCase], Trial]
        if self.case.is_blade:
            from .on_blade import BladeTrials, body_radius

            self.outermost = body_radius(self.case)
            blades = BladeTrials(self.chosen, asked, self.outermost)
            self.trial, self._rough_trial = blades.trial, blades.rough_trial
        else:
            self.outermost, discs = self.rim, DiscTrials(self.chosen, asked)
            self.trial, self._rough_trial = discs.trial, discs.rough_trial

    def band_width(self, width: float | None) -> float:
        span = self.outermost - self.collar
        require(span > 0, "disc.inner_diameter", "tension.no_room")
        if width is None:
            own = [band.to_radius - band.from_radius for band in self.case.tensioning]
            width = min(own[0] if own else (self.rim - self.collar) / 10, span)
        least = _NARROWEST * span
        is_valid = least <= width <= span
        key = Argument("width")
        require(is_valid, key, "tension.width_out_of_range", least_m=least, most_m=span)
        return width

    def _of_width(self, width: float, tracks: int) -> tuple[Placed, bool]:
        """The best band of some tracks, and whether the yield strength holds it back."""
        is_held_back = {}

        def best_at(start: float) -> Candidate:
            tell_stage(f"a band at the radius {1e3 * start:.0f} mm")
            trial = self._rough_trial(with_unit_band(self.case, float(start), tracks * width))
            found = trial.candidate(thinning := trial.best_thinning())
            if self.case.is_blade:  # Only a mesh that follows the band gives its stress.
                found = replace(found, peak_stress_pa=None)
            is_held_back[found] = trial.is_limited_by_strength(thinning)
            return found

        last = max(self.outermost - tracks * width, self.collar)
        scan = _BLADE_SCAN if self.case.is_blade else _DISC_SCAN
        best, scanned = best_position(best_at, self.collar, last, self.requirements.stiffness, scan)
        return Placed(best, scanned, tracks), is_held_back[best]

    def placed(self, width: float) -> Placed:
        """The best band whose width is a multiple of `width`.

        A wider band has the same effect with less stress. So the width is doubled for as long as
        the yield strength holds the band back and the wider band is better.
        """
        most = int((self.outermost - self.collar) / width * (1 + 1e-9))
        found, is_held_back = self._of_width(width, 1)
        while is_held_back and found.tracks < most:
            wider, is_held_back = self._of_width(width, min(2 * found.tracks, most))
            rank, value = _merit(found.best, self.requirements.stiffness)
            if _merit(wider.best, self.requirements.stiffness) <= (
                rank,
                value * (1 + WORTH_ROLLING),
            ):
                break
            found = wider
        return found


def _require_a_saw(chosen: AppliedMethod) -> None:
    case, disc = chosen.disc_case, chosen.disc_case.disc
    require(not case.nondimensional, "disc", "tension.needs_dimensions")
    is_quick = chosen.method.radial or case.is_blade
    require(is_quick, Argument("method"), "tension.method_too_slow", method=chosen.name)
    is_saw = disc.outer_support.is_free and disc.inner_support.bears_load and not disc.is_solid
    require(is_saw, "disc.outer_edge", "tension.not_a_saw")
    has_stiffness = variant(disc.plate_theory, _HAS_RIM_STIFFNESS, "disc.theory")
    require(has_stiffness, "disc.theory", "tension.needs_thin_plate")


def _merit(candidate: Candidate, required_stiffness: float) -> Merit:
    """Feasible bands come first, and then those whose rim is stiff enough, by the permitted speed.

    The others follow by their stiffness, or by their permitted speed if they have no stiffness.
    """
    speed, stiffness = candidate.permitted_speed_rpm or 0.0, candidate.rim_stiffness_n_per_m
    if candidate.feasible:
        return 3, speed
    if (stiffness or 0.0) >= required_stiffness:
        return 2, speed
    return (1, stiffness) if stiffness else (0, speed)


def best_position(
    best_at: Callable[[float], Candidate],
    first: float,
    last: float,
    required_stiffness: float,
    scan: tuple[int, int] = _DISC_SCAN,
) -> tuple[Candidate, tuple[Candidate, ...]]:
    """The best band that starts between two radii, and the bands of an evenly spaced scan.

    The merit jumps where feasibility ends, so the scan's best is improved by a pattern search.
    """

    def merit(candidate: Candidate) -> Merit:
        return _merit(candidate, required_stiffness)

    positions, halvings = scan
    scanned = tuple(best_at(start) for start in np.unique(np.linspace(first, last, positions)))
    best, step = max(scanned, key=merit), (last - first) / (positions - 1)
    for _ in range(halvings):
        step /= 2
        near = (best.from_radius_m - step, best.from_radius_m + step)
        best = max([best, *(best_at(s) for s in near if first < s < last)], key=merit)
    return best, scanned
