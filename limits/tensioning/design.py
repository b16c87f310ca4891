"""Designing a saw's tensioning: where to put a band, and how much to thin it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...methods.analysis import Result, analysis
from ...methods.choice import MethodSpec, choose
from ...model import Case, DiscCase
from ...model.case import as_disc
from ...model.errors import Argument, require
from ...model.io.progress import tell_stage
from ...model.kinds import Task
from ...model.messages import Message, as_message, sentences
from ...model.parts.states import HUNG_FREE, in_state
from ..operating import CUSTOMARY_NOTE, limits, lowest_limits_of, stiffness_to_meet
from ..permitted import TOO_FAST
from ..results import Limits
from .positions import WORTH_ROLLING, Saw
from .sheet import Tap, Tone, Window, taps_of, tones_of, window_of
from .trial import (
    DISHES_OFF_ARBOR,
    MOST_THINNING,
    NOT_PERMITTED,
    TOO_SOFT,
    Candidate,
    Requirements,
    Trial,
    with_unit_band,
)

_THINNINGS = 21  # that show the trade-off at the best position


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
        `permitted_speed_rpm`, `critical_speed_rpm`, `rim_stiffness_n_per_m` and `peak_stress_pa`.
        Its thinning is zero if the blade is best left as it is. If no band is `feasible`, this is
        the one that comes closest.
    margin, required_stiffness_n_per_m : float
        The margin to dishing and the rim stiffness that the band had to keep.
    untensioned_critical_speed_rpm : float
        The critical speed with no band.
    by_position, by_thinning : tuple
        Bands at other positions and with other thinnings, which show the trade-off.
    limits : Limits
        The limits of the blade with the best band.
    verdict : {"pass", "fail", "undecided"}
        Whether the band is shown to meet every requirement in every state.
    notes : tuple of str
        What a reader of the numbers should know.
    tracks : int
        The band's width as a multiple of the width that was asked for. It is more than one where
        a narrower band would make the blade yield.
    window : object or None
        The thinnings that are `too_little` and `too_much`, and what happens `below` and `above`.
    taps : tuple
        For each `state` and mode: `untensioned_hz`, `too_little_hz`, `target_hz`, `too_much_hz`.
    tones : tuple
        For each state that has one, the `tap` to listen to. It may be `divided_by` another.
    untensioned_permitted_speed_rpm : float
        The permitted speed with no band.
    unmet : tuple of str
        The requirements that the best band does not meet.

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
    tones: tuple[Tone, ...] = ()
    untensioned_permitted_speed_rpm: float = 0.0
    unmet: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        """A band passes only if the check of the tensioned blade confirms it."""
        if not self.best.feasible:
            return "fail"
        return "undecided" if any(doubts_about(self)) else "pass"


def doubts_about(result: Tensioning) -> Iterator[Message]:
    """Each reason why the check of the tensioned blade does not confirm the best band."""
    checked = result.limits
    if checked.critical_speed_rpm is None:
        yield Message.note("tension.critical_speed_not_found")
    elif not checked.critical_speed_rpm:
        yield Message.note("tension.no_subcritical_speed")
    elif checked.permitted_speed_rpm is None:
        yield Message.note("tension.permitted_speed_not_found")
    if result.required_stiffness_n_per_m and not checked.stiff_enough:
        yield Message.note("tension.stiffness_not_shown")
    if result.best.peak_stress_pa is None:
        yield Message.note("tension.stress_not_found")
    if result.best.flat_margin is None:
        yield Message.note("tension.dishing_not_found")
    if result.window is None:
        yield Message.note("tension.window_not_found")


@analysis
def tension(
    case: Case,
    method: MethodSpec | None = None,
    *,
    width: float | None = None,
    margin: float = 0.2,
    required_stiffness: float | None = None,
    allow_dishing: bool = False,
) -> Tensioning:
    """The position and thinning of one uniform band that permit the highest speed.

    The band replaces any bands that the case has. It is never one that is worse than none.

    Parameters
    ----------
    case : DiscCase
        From `load_case` or `load_example`, or built in SI units.
    method : str or TrialFunctions, optional
        A radial method, which solves one harmonic at a time. The default is fem-ring. A blade with
        cut-outs is always solved by fem.
    width : float, optional
        The width of the band in m. The default is the width of the case's first band, or else a
        tenth of the blade's width. If the blade would yield, whole multiples of it are tried.
    margin : float
        The fraction by which the thinning stays below that which dishes the blade at rest, on its
        arbor or off it.
    required_stiffness : float, optional
        The stiffness that the rim must have under a point load, in N/m. If it is left out, the
        customary 50 N/mm is required.
    allow_dishing : bool
        Let the blade dish off its arbor, as large saws do. It must still be flat on the arbor.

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
    require(0 <= margin < 1, Argument("margin"), "tension.margin_out_of_range")
    asked = Requirements(stiffness_to_meet(required_stiffness), margin, allow_dishing)
    saw = Saw(case, method, asked)
    rough, scanned, tracks = saw.placed(saw.band_width(width))
    banded = with_unit_band(saw.case, rough.from_radius_m, rough.to_radius_m - rough.from_radius_m)
    trial = saw.trial(banded, rough.thinning)
    thinning = _worth_rolling(trial, trial.best_thinning())
    tensioned = replace(banded, tensioning=(replace(banded.tensioning[0], thinning=thinning),))
    if case.is_blade:
        checked = lowest_limits_of(replace(saw.chosen, case=tensioned), required_stiffness)
    else:
        checked = limits(tensioned, method, required_stiffness=required_stiffness)
    tell_stage("the window and the tap frequencies")
    unmet = trial.faults(thinning) or list(_refuted(checked, asked))
    best = _as_checked(trial, replace(trial.candidate(thinning), feasible=not unmet), checked)
    window = window_of(trial, thinning) if _is_confirmed(trial, best) else None
    taps = tuple(taps_of(trial, thinning, window))
    top = min(MOST_THINNING, *(own[1] for own in trial.ranges.values() if own))
    by_thinning = tuple(trial.candidate(float(t)) for t in np.linspace(0, top, _THINNINGS))
    result = Tensioning(
        case=case,
        method=saw.chosen.name,
        best=best,
        margin=margin,
        required_stiffness_n_per_m=asked.stiffness,
        untensioned_critical_speed_rpm=by_thinning[0].critical_speed_rpm or 0.0,
        by_position=scanned,
        by_thinning=by_thinning,
        limits=checked,
        notes=(),
        tracks=tracks,
        window=window,
        taps=taps,
        tones=tuple(tones_of(trial, window, taps)) if window and thinning else (),
        untensioned_permitted_speed_rpm=by_thinning[0].permitted_speed_rpm or 0.0,
        unmet=sentences(unmet),
    )
    return result.with_messages(*_notes(result, trial, method, required_stiffness))


def _worth_rolling(trial: Trial, thinning: float) -> float:
    """The thinning, or zero if it gains next to nothing on a blade that needs no band."""
    gains = trial.speed_limit(thinning) > (1 + WORTH_ROLLING) * trial.speed_limit(0.0)
    return thinning if gains or trial.faults(0.0) else 0.0


def _refuted(checked: Limits, asked: Requirements) -> Iterator[Message]:
    """The requirements that the check of the tensioned blade shows not to be met."""
    if TOO_FAST in map(as_message, checked.exceeded):
        yield NOT_PERMITTED
    if checked.stiff_enough is False:
        yield TOO_SOFT
    if checked.at_rest:
        yield Message.note("tension.fails_at_rest")
    if checked.dishes_off_arbor and not asked.allow_dishing:
        yield DISHES_OFF_ARBOR


def _as_checked(trial: Trial, best: Candidate, checked: Limits) -> Candidate:
    """The band with the values that `limits` found, or None for those that it did not find."""
    stiffness, cold = checked.rim_stiffness_n_per_m, checked.cold_rim_stiffness_n_per_m
    return replace(
        best,
        critical_speed_rpm=checked.critical_speed_rpm,
        permitted_speed_rpm=checked.permitted_speed_rpm,
        rim_stiffness_n_per_m=stiffness and min(stiffness, cold or stiffness),
        peak_stress_pa=best.peak_stress_pa if trial.is_stress_known else None,
    )


def _is_confirmed(trial: Trial, best: Candidate) -> bool:
    """Whether the trial's model agrees with the check, so that it can give the window too."""
    if not (best.feasible and best.permitted_speed_rpm and trial.is_stress_known):
        return False
    claimed = trial.candidate(best.thinning).permitted_speed_rpm or 0.0
    return claimed * (1 - 2 * max(trial.accuracy.speed, 1e-3)) <= best.permitted_speed_rpm


def _notes(
    result: Tensioning, trial: Trial, method: MethodSpec | None, required_stiffness: float | None
) -> Iterator[Message]:
    case, unmet = result.case, list(map(as_message, result.unmet))
    if trial.case.disc.plate_theory is not (theory := case.disc.plate_theory):
        yield Message.warning("tension.solved_as_thin_plate", method=result.method, theory=theory)
    if method and (name := choose(case, method, Task.LIMITS, simplify=True).name) != result.method:
        yield Message.warning("tension.method_not_used", method=name)
    if unmet:
        yield Message.note("tension.no_feasible_band")
        most = trial.usable.get(DISHES_OFF_ARBOR, (0.0, MOST_THINNING))[1]
        if result.best.thinning >= 0.99 * most:
            yield Message.note("tension.held_back_by_dishing")
    yield from result.limits.messages
    if required_stiffness is None and TOO_SOFT in unmet:
        yield CUSTOMARY_NOTE
    yield from in_state(case, HUNG_FREE).warnings
