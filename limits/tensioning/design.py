"""Designing a saw's tensioning: where to put a band, and how much to thin it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...methods.analysis import Result, analysis
from ...methods.choice import AppliedMethod, MethodSpec, choose
from ...model import Case, DiscCase
from ...model.case import as_disc
from ...model.errors import Argument, require, variant
from ...model.io.progress import tell_stage
from ...model.io.quantities import RPM
from ...model.kinds import Task
from ...model.messages import Message, sentences
from ...model.parts.states import AT_REST, HUNG_FREE, in_state
from ...model.parts.theories import PlateTheory
from ...model.results import Settings
from ..operating import CUSTOMARY_NOTE, limits, stiffness_to_meet
from ..results import Limits
from ..search.solver import LimitSolver
from .band import MOST_THINNING, YIELD_FRACTION, BandTrial, Candidate
from .on_blade import Ceilings, body_radius, ceilings_of, peak_stress
from .sheet import Tap, Window, taps_of, window_of

_POSITIONS = 17  # are scanned along the radius, which brackets the one broad peak of the speed
_HALVINGS = 7  # of the scan's step, which place the band to 1/2000 of the blade's width
_NARROWEST = 0.005  # of the blade's width; no roller is narrower
_WORTH_WIDENING = 0.005  # A smaller relative gain in speed or stiffness is not worth more tracks.
# Whether a theory gives the rim a finite stiffness under a point load, which the design needs.
_HAS_RIM_STIFFNESS = {PlateTheory.KIRCHHOFF: True, PlateTheory.MINDLIN: False}


@dataclass(frozen=True)
class Tensioning(Result):
    """The result of `tension`.

    Attributes
    ----------
    case : DiscCase
        The case as it was given.
    method : str
        The name of the method that was used.
    best : object
        The best band, with `from_radius_m`, `to_radius_m`, `thinning`, `thinning_m`,
        `critical_speed_rpm`, `rim_stiffness_n_per_m` and `peak_stress_pa`.
        If no band is `feasible`, this is the one that gives the stiffest rim.
    margin, required_stiffness_n_per_m : float
        The margin to dishing and the rim stiffness that the band had to keep.
    untensioned_critical_speed_rpm : float
        The critical speed with no band.
    by_position, by_thinning : tuple
        Bands at other positions and with other thinnings, which show the trade-off.
    limits : Limits
        The limits of the blade with the best band.
    verdict : {"pass", "fail", "undecided"}
        Whether the band is shown to keep the rim stiff enough and the stress below yield.
    notes : tuple of str
        What a reader of the numbers should know.
    tracks : int
        The band's width as a multiple of the width that was asked for. It is more than one where
        a narrower band would make the blade yield.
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

    case: DiscCase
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
        """A band passes only if the check of the tensioned blade confirms it."""
        if not self.best.feasible:
            return "fail"
        return "undecided" if any(doubts_about(self)) else "pass"


def doubts_about(result: Tensioning) -> Iterator[Message]:
    """Each reason why the check of the tensioned blade does not confirm the best band."""
    if result.limits.critical_speed_rpm is None:
        yield Message.note("tension.critical_speed_not_found")
    elif not result.limits.critical_speed_rpm:
        yield Message.note("tension.no_subcritical_speed")
    if not result.limits.stiff_enough:
        yield Message.note("tension.stiffness_not_shown")
    if result.best.peak_stress_pa is None:
        yield Message.note("tension.stress_not_found")
    if result.best.flat_margin is None:
        yield Message.note("tension.dishing_not_found")
    if not all(tap.target_hz for tap in result.taps if tap.state == AT_REST):
        yield Message.note("tension.dished_on_arbor")


def _merit(candidate: Candidate) -> float:
    """A number by which bands are ranked.

    Feasible bands come first, by their critical speed. The others follow by their stiffness, or by
    their critical speed if they have no stiffness.
    """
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
    required_stiffness: float | None = None,
) -> Tensioning:
    """The position and thinning of one uniform band that give the largest critical speed.

    The band replaces any bands that the case has.

    Parameters
    ----------
    case : DiscCase
        From `load_case` or `load_example`, or built in SI units.
    method : str or TrialFunctions, optional
        A radial method, which solves one harmonic at a time. The default is fem-ring.
    width : float, optional
        The width of the band in m. The default is the width of the case's first band, or else a
        tenth of the blade's width. If the blade would yield, whole multiples of it are tried.
    margin : float
        The fraction by which the thinning stays below that which dishes the cold blade at rest.
    required_stiffness : float, optional
        The stiffness that the rim must have under a point load, in N/m. If it is left out, the
        customary 50 N/mm is required.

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
    case = as_disc(case, Message.error("tension.needs_disc"))
    chosen = choose(case, method or "fem-ring", Task.LIMITS, simplify=True)
    _require_a_saw(chosen)
    require(0 <= margin < 1, Argument("margin"), "tension.margin_out_of_range")
    plain, required = chosen.disc_case, stiffness_to_meet(required_stiffness)
    outermost = body_radius(case) if case.is_blade else plain.disc.outer_radius
    search = _Search(chosen, outermost, margin, required)
    best, scanned, tracks = search.widened(_band_width(plain, width, outermost))
    trial = search.trial(best.from_radius_m, best.to_radius_m - best.from_radius_m)
    untensioned = max(trial.critical_speed(0), 0) / RPM
    ceilings = Ceilings(trial.dishing, trial.yielding)
    if case.is_blade:
        ceilings, best = _on_blade(case, trial, best, margin)
        bare = LimitSolver(choose(replace(case, tensioning=()), "fem", Task.LIMITS), Settings())
        untensioned = bare.critical_rpm() or untensioned
    band = replace(trial.band, thinning=best.thinning)
    tensioned = replace(case if case.is_blade else plain, tensioning=(band,))
    checked = limits(
        tensioned, None if case.is_blade else method, required_stiffness=required_stiffness
    )
    best = _as_checked(best, checked)
    window = _window(trial, best, ceilings)
    thinnings = np.linspace(0, min(trial.dishing, trial.yielding or math.inf, MOST_THINNING), 21)
    tell_stage("tap frequencies")
    return Tensioning(
        case=case,
        method=chosen.name,
        best=best,
        margin=margin,
        required_stiffness_n_per_m=required,
        untensioned_critical_speed_rpm=untensioned,
        by_position=scanned,
        by_thinning=tuple(trial.candidate(float(t)) for t in thinnings),
        limits=checked,
        notes=sentences(_notes(case, chosen, best, checked, required_stiffness)),
        tracks=tracks,
        window=window,
        taps=tuple(taps_of(case, band, window)),
    )


def _notes(
    case: DiscCase,
    chosen: AppliedMethod,
    best: Candidate,
    checked: Limits,
    required_stiffness: float | None,
) -> Iterator[Message]:
    if chosen.disc_case.disc.plate_theory is not (theory := case.disc.plate_theory):
        yield Message.warning("tension.solved_as_thin_plate", method=chosen.name, theory=theory)
    if case.is_blade:
        yield Message.note("tension.found_on_plain_disc")
    if not best.feasible:
        yield Message.note("tension.no_feasible_band")
    yield from checked.messages
    if required_stiffness is None and not best.feasible:
        yield CUSTOMARY_NOTE
    yield from in_state(case, HUNG_FREE).warnings


class _Search:
    """The search for the best band on the plain disc, inside the radius `outermost`."""

    def __init__(
        self, chosen: AppliedMethod, outermost: float, margin: float, required: float
    ) -> None:
        self.chosen, self.outermost = chosen, outermost
        self.margin, self.required = margin, required
        bare = replace(chosen, case=replace(chosen.disc_case, tensioning=()))
        self.highest_n = LimitSolver(bare, Settings()).highest_n_for_critical_speed() + 3

    def trial(self, start: float, width: float) -> BandTrial:
        tell_stage(f"a band at the radius {1e3 * start:.0f} mm")
        return BandTrial(self.chosen, float(start), width, self.highest_n, self.required)

    def _of_width(self, width: float) -> tuple[Candidate, tuple[Candidate, ...]]:
        first = self.chosen.disc_case.disc.inner_radius
        return best_position(
            lambda start: self.trial(start, width).best(self.margin),
            first,
            max(self.outermost - width, first),
        )

    def widened(self, width: float) -> tuple[Candidate, tuple[Candidate, ...], int]:
        """The best band, the scan that it came from, and its number of tracks.

        A wider band has the same effect with less stress. So the width is doubled for as long as
        the yield strength limits the thinning and the wider band is better.
        """
        most = int((self.outermost - self.chosen.disc_case.disc.inner_radius) / width * (1 + 1e-9))
        (best, scanned), tracks = self._of_width(width), 1
        while tracks < most:
            yielding = self.trial(best.from_radius_m, tracks * width).yielding
            if not 0 < YIELD_FRACTION * yielding <= best.thinning * (1 + 1e-3):
                break
            wider, wider_scan = self._of_width((more := min(2 * tracks, most)) * width)
            if _merit(wider) - _merit(best) < _WORTH_WIDENING * abs(_merit(best)):
                break
            best, scanned, tracks = wider, wider_scan, more
        return best, scanned, tracks


def _on_blade(
    case: DiscCase, trial: BandTrial, best: Candidate, margin: float
) -> tuple[Ceilings, Candidate]:
    """The thinnings that dish and yield the real blade, and the band thinned less if need be."""
    tell_stage("dishing and yield of the blade")
    band = replace(trial.band, thinning=best.thinning or trial.band.thinning)
    ceilings = ceilings_of(case, band, case.material.yield_strength or math.inf)
    allowed = (1 - margin) * ceilings.dishing, YIELD_FRACTION * ceilings.yielding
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
    tops = {
        Message.note("tension.dishes"): ceilings.dishing,
        Message.note("tension.yields"): ceilings.yielding,
    }
    known = {why: top for why, top in tops.items() if top >= 0}
    return window_of(trial, best.thinning, known) if best.feasible else None


def _as_checked(best: Candidate, checked: Limits) -> Candidate:
    """The band with the values that `limits` found. On a blade they decide if it is feasible."""
    if checked.critical_speed_rpm is not None:
        best = replace(best, critical_speed_rpm=checked.critical_speed_rpm)
    if not checked.case.is_blade:
        return best
    is_stiff = checked.stiff_enough is not False and checked.status in ("subcritical", "undecided")
    return replace(
        best,
        rim_stiffness_n_per_m=checked.rim_stiffness_n_per_m,
        feasible=best.feasible and is_stiff,
    )


def _require_a_saw(chosen: AppliedMethod) -> None:
    case, disc = chosen.disc_case, chosen.disc_case.disc
    require(not case.nondimensional, "disc", "tension.needs_dimensions")
    require(chosen.method.radial, Argument("method"), "tension.method_too_slow", method=chosen.name)
    is_saw = disc.outer_support.is_free and disc.inner_support.bears_load
    require(is_saw, "disc.outer_edge", "tension.not_a_saw")
    has_stiffness = variant(disc.plate_theory, _HAS_RIM_STIFFNESS, "disc.theory")
    require(has_stiffness, "disc.theory", "tension.needs_thin_plate")


def _band_width(case: DiscCase, width: float | None, outermost: float) -> float:
    span, whole = (r - case.disc.inner_radius for r in (outermost, case.disc.outer_radius))
    if width is None:
        own = [band.to_radius - band.from_radius for band in case.tensioning]
        width = min(own[0], span) if own else min(whole / 10, span)
    least = _NARROWEST * span
    require(
        least <= width <= span,
        Argument("width"),
        "tension.width_out_of_range",
        least_m=least,
        most_m=span,
    )
    return width


def best_position(
    best_at: Callable[[float], Candidate], first: float, last: float
) -> tuple[Candidate, tuple[Candidate, ...]]:
    """The best band that starts between two radii, and the bands of an evenly spaced scan.

    The merit jumps where feasibility ends, so the scan's best is improved by a pattern search.
    """
    scanned = tuple(best_at(start) for start in np.unique(np.linspace(first, last, _POSITIONS)))
    best, step = max(scanned, key=_merit), (last - first) / (_POSITIONS - 1)
    for _ in range(_HALVINGS):
        step /= 2
        near = (best.from_radius_m - step, best.from_radius_m + step)
        best = max([best, *(best_at(s) for s in near if first < s < last)], key=_merit)
    return best, scanned
