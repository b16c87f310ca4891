"""Designing a saw's tensioning: where to put a band, and how much to thin it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...methods.analysis import Result, analysis
from ...methods.choice import AppliedMethod, MethodSpec, choose
from ...model import Case, DiscCase
from ...model.case import as_disc
from ...model.errors import Argument, require
from ...model.io.progress import tell_stage
from ...model.io.quantities import RPM
from ...model.kinds import Task
from ...model.messages import sentences
from ...model.parts.states import AT_REST, HUNG_FREE, in_state
from ...model.results import Settings
from ..operating import CUSTOM, CUSTOMARY_STIFFNESS, limits
from ..results import Limits
from ..search.solver import LimitSolver
from .band import MOST_THINNING, OF_YIELD, BandTrial, Candidate
from .on_blade import Ceilings, body_radius, ceilings_of, peak_stress
from .sheet import Tap, Window, taps_of, window_of

_POSITIONS = 17  # along the radius; the speed has one broad peak, which this many bracket
_HALVINGS = 7  # of their spacing, which places the band to a two-thousandth of the blade's width
_NARROWEST = 0.005  # of the blade's width; no roller is narrower
_INFEASIBLE = (
    "No band keeps the rim stiff enough and the stress under yield; the stiffest is shown. Lower "
    "`required_stiffness` or the speed, or thicken the blade."
)
_ON_BLADE = (
    "The band and its window are sought on the plain disc, clear of slots and gullets. Its stress, "
    "its dishing, its limits and the tap frequencies are then found on the real blade."
)
_WORTH_WIDENING = 0.005  # of the speed or the stiffness: less is not worth another track


@dataclass(frozen=True)
class Tensioning(Result):
    """The result of `tension`.

    Attributes
    ----------
    case : Case
        As it was given.
    method : str
        The name of the method that was used.
    best : object
        A band, with `from_radius_m`, `to_radius_m`, `thinning`, `thinning_m`,
        `critical_speed_rpm`, `rim_stiffness_n_per_m` and `peak_stress_pa`.
        If none is `feasible`, it is the stiffest.
    margin, required_stiffness_n_per_m : float
        As they were asked for.
    untensioned_critical_speed_rpm : float
        With no band.
    by_position, by_thinning : tuple
        Other bands, which show the trade-off.
    limits : Limits
        Those of the best band.
    verdict : {"pass", "fail", "undecided"}
        Whether a band is shown to be stiff enough, and under the yield strength.
    notes : tuple of str
        What a reader of the numbers should know.
    tracks : int
        How many times the width that was asked for the band is. It is more than one where a
        narrower band would yield.
    window : object or None
        The thinnings that are `too_little` and `too_much`, and what happens `below` and `above`.
    taps : tuple
        For each `state` and mode: `untensioned_hz`, `too_little_hz`, `target_hz`, `too_much_hz`.

    Examples
    --------
    >>> found = tension(load_example("saw"), "galerkin-1")
    >>> found.verdict
    'pass'
    """

    case: Case
    method: str
    best: Candidate
    margin: float
    required_stiffness_n_per_m: float
    untensioned_critical_speed_rpm: float
    by_position: tuple[Candidate, ...]
    by_thinning: tuple[Candidate, ...]
    limits: Limits
    notes: tuple[str, ...]
    tracks: int = 1
    window: Window | None = None
    taps: tuple[Tap, ...] = ()

    @property
    def verdict(self) -> str:
        """A pass needs the band's own `limits` to bear the search out."""
        if not self.best.feasible:
            return "fail"
        shown = self.limits.critical_speed_rpm and self.limits.stiff_enough
        shown = shown and self.best.peak_stress_pa is not None and self.best.flat_margin is not None
        shown = shown and all(tap.target_hz for tap in self.taps if tap.state == AT_REST)
        return "pass" if shown else "undecided"


def _merit(candidate: Candidate) -> float:
    """Feasible bands rank by speed; below them, the others by stiffness, and failing that speed."""
    if candidate.feasible:
        return candidate.critical_speed_rpm
    return -1 / (
        candidate.rim_stiffness_n_per_m or 1e-3 * (1 + 1e-6 * candidate.critical_speed_rpm)
    )


@analysis
def tension(
    case: Case,
    method: MethodSpec | None = None,
    *,
    width: float | None = None,
    margin: float = 0.2,
    required_stiffness: float = CUSTOMARY_STIFFNESS,
) -> Tensioning:
    """The position and thinning of one uniform band that give the largest critical speed.

    Parameters
    ----------
    case : DiscCase
        From `load_case` or `load_example`, or built in SI units.
    method : str or TrialFunctions, optional
        A radial one; by default fem-ring.
    width : float, optional
        Of the band, which replaces the case's, in m. By default that of the case's first band, or
        a tenth of the blade's width. Where that would yield, whole multiples of it are tried.
    margin : float
        The share by which the thinning stays below that which dishes the cold blade at rest.
    required_stiffness : float
        Of the rim under a point load, in N/m.

    Returns
    -------
    Tensioning
        With radii in m and speeds in rpm.

    Examples
    --------
    >>> found = tension(load_example("saw"), "galerkin-1")
    >>> found.best.critical_speed_rpm > found.untensioned_critical_speed_rpm
    True
    """
    case = as_disc(case, "tensioning is for discs; give a case with [disc]")
    chosen = choose(case, method or "fem-ring", Task.LIMITS, simplify=True)
    _require_a_saw(chosen)
    require(0 <= margin < 1, Argument("margin"), "must be from 0 to under 1")
    require(required_stiffness >= 0, Argument("required_stiffness"), "must be zero or greater")
    outermost = body_radius(case) if case.is_blade else chosen.case.disc.outer_radius
    search = _Search(chosen, outermost, margin, required_stiffness)
    best, scanned, tracks = search.widened(_band_width(chosen.case, width, outermost))
    trial = search.trial(best.from_radius_m, best.to_radius_m - best.from_radius_m)
    untensioned = max(trial.critical_speed(0), 0) / RPM
    ceilings = Ceilings(trial.dishing, trial.yielding)
    if case.is_blade:
        ceilings, best = _on_blade(case, trial, best, margin)
        bare = LimitSolver(choose(replace(case, tensioning=()), "fem", Task.LIMITS), Settings())
        untensioned = bare.critical_rpm() or untensioned
    band = replace(trial.band, thinning=best.thinning)
    tensioned = replace(case if case.is_blade else chosen.case, tensioning=(band,))
    checked = limits(
        tensioned, None if case.is_blade else method, required_stiffness=required_stiffness
    )
    best = _as_checked(best, checked)
    window = _window(trial, best, ceilings)
    notes = [*[_ON_BLADE] * case.is_blade, *[_INFEASIBLE] * (not best.feasible), *checked.notes]
    notes += [CUSTOM] * (required_stiffness is CUSTOMARY_STIFFNESS and not best.feasible)
    notes += sentences(in_state(case, HUNG_FREE).warnings)
    thinnings = np.linspace(0, min(trial.dishing, trial.yielding or math.inf, MOST_THINNING), 21)
    tell_stage("tap frequencies")
    return Tensioning(
        case=case,
        method=chosen.name,
        best=best,
        margin=margin,
        required_stiffness_n_per_m=float(required_stiffness),
        untensioned_critical_speed_rpm=untensioned,
        by_position=scanned,
        by_thinning=tuple(trial.candidate(float(t)) for t in thinnings),
        limits=checked,
        notes=tuple(dict.fromkeys(notes)),
        tracks=tracks,
        window=window,
        taps=tuple(taps_of(case, band, window)),
    )


class _Search:
    """For bands on the plain disc that stay within the radius `outermost`."""

    def __init__(
        self, chosen: AppliedMethod, outermost: float, margin: float, required: float
    ) -> None:
        self.chosen, self.outermost = chosen, outermost
        self.margin, self.required = margin, required
        bare = replace(chosen, case=replace(chosen.case, tensioning=()))
        self.highest_n = LimitSolver(bare, Settings()).highest_n_for_critical_speed() + 3

    def trial(self, start: float, width: float) -> BandTrial:
        tell_stage(f"a band at the radius {1e3 * start:.0f} mm")
        return BandTrial(self.chosen, float(start), width, self.highest_n, self.required)

    def _of_width(self, width: float) -> tuple[Candidate, tuple[Candidate, ...]]:
        first = self.chosen.case.disc.inner_radius
        return best_position(
            lambda start: self.trial(start, width).best(self.margin),
            first,
            max(self.outermost - width, first),
        )

    def widened(self, width: float) -> tuple[Candidate, tuple[Candidate, ...], int]:
        """The best band, the scan that it came from, and its number of tracks.

        A wider band does as much with less stress. It is doubled for as long as yield is what
        holds it back, and that gains anything.
        """
        most = int((self.outermost - self.chosen.case.disc.inner_radius) / width * (1 + 1e-9))
        (best, scanned), tracks = self._of_width(width), 1
        while tracks < most:
            yielding = self.trial(best.from_radius_m, tracks * width).yielding
            if not 0 < OF_YIELD * yielding <= best.thinning * (1 + 1e-3):
                break
            wider, its_scan = self._of_width((more := min(2 * tracks, most)) * width)
            if _merit(wider) - _merit(best) < _WORTH_WIDENING * abs(_merit(best)):
                break
            best, scanned, tracks = wider, its_scan, more
        return best, scanned, tracks


def _on_blade(
    case: DiscCase, trial: BandTrial, best: Candidate, margin: float
) -> tuple[Ceilings, Candidate]:
    """The blade's own ceilings, and the band with its thinning brought under them."""
    tell_stage("dishing and yield of the blade")
    band = replace(trial.band, thinning=best.thinning or trial.band.thinning)
    ceilings = ceilings_of(case, band, case.material.yield_strength or math.inf)
    allowed = (1 - margin) * ceilings.dishing, OF_YIELD * ceilings.yielding
    thinning = float(np.nanmin([best.thinning, *allowed]))
    peak = peak_stress(replace(case, tensioning=(replace(band, thinning=thinning),)))
    found = best if thinning == best.thinning else trial.candidate(thinning)
    return ceilings, replace(
        found,
        feasible=not peak > (case.material.yield_strength or math.inf),
        peak_stress_pa=None if math.isnan(peak) else peak,
        flat_margin=1 - thinning / ceilings.dishing if ceilings.dishing > 0 else None,
    )


def _window(trial: BandTrial, best: Candidate, ceilings: Ceilings) -> Window | None:
    tops = {"it dishes at rest": ceilings.dishing, "it yields": ceilings.yielding}
    known = {why: top for why, top in tops.items() if top >= 0}
    return window_of(trial, best.thinning, known) if best.feasible else None


def _as_checked(best: Candidate, checked: Limits) -> Candidate:
    """With the values of its own limits. On a blade, those say whether it is stiff enough."""
    if checked.critical_speed_rpm is not None:
        best = replace(best, critical_speed_rpm=checked.critical_speed_rpm)
    if not checked.case.is_blade:
        return best
    serves = checked.stiff_enough is not False and checked.status in ("subcritical", "undecided")
    return replace(
        best, rim_stiffness_n_per_m=checked.rim_stiffness_n_per_m, feasible=best.feasible and serves
    )


def _require_a_saw(chosen: AppliedMethod) -> None:
    disc, too_slow = chosen.case.disc, "fem is too slow to search with; use fem-ring, then limits"
    require(not chosen.case.nondimensional, "disc", "has no size; give the saw its dimensions")
    require(chosen.method.radial, Argument("method"), too_slow)
    is_saw = disc.outer_support.is_free and disc.inner_support.bears_load
    require(is_saw, "disc.outer_edge", "a saw needs a free rim and a supported collar")
    require(not disc.is_thick, "disc.theory", 'must be "kirchhoff" for the rim\'s stiffness')


def _band_width(case: DiscCase, width: float | None, outermost: float) -> float:
    span, whole = (r - case.disc.inner_radius for r in (outermost, case.disc.outer_radius))
    if width is None:
        own = [band.to_radius - band.from_radius for band in case.tensioning]
        width = min(own[0], span) if own else min(whole / 10, span)
    problem = f"must be from {1e3 * _NARROWEST * span:g} mm to {1e3 * span:g} mm"
    require(_NARROWEST * span <= width <= span, Argument("width"), problem)
    return width


def best_position(
    best_at: Callable[[float], Candidate], first: float, last: float
) -> tuple[Candidate, tuple[Candidate, ...]]:
    """The best band that starts between two radii, and those of an even scan.

    The merit jumps where feasibility ends, so the scan's best is improved by a pattern search.
    """
    scanned = tuple(best_at(start) for start in np.unique(np.linspace(first, last, _POSITIONS)))
    best, step = max(scanned, key=_merit), (last - first) / (_POSITIONS - 1)
    for _ in range(_HALVINGS):
        step /= 2
        near = (best.from_radius_m - step, best.from_radius_m + step)
        best = max([best, *(best_at(s) for s in near if first < s < last)], key=_merit)
    return best, scanned
