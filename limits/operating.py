"""Operating limits by one method."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, Unpack

from ..methods.analysis import analysis
from ..methods.choice import AppliedMethod, MethodSpec, choose_one
from ..methods.options import CountOption, Options, RtolOption, StateOptions, TermsOption
from ..methods.selection import select
from ..model import Case, DiscCase, InputError, ShaftCase
from ..model.errors import Argument, require
from ..model.io.quantities import RPM
from ..model.measurements import Frequencies, is_given
from ..model.messages import Message, Sentence, sentences
from ..model.parts.states import AT_REST, HUNG_FREE
from ..model.results import Settings
from .disc import disc_limits
from .permitted import exceeded, with_permitted_speed
from .results import CriticalSpeed, Limits, SpinningCase
from .rim import with_cold_rim
from .search.confirming import shaft_doubt
from .search.solver import LimitSolver
from .states import with_stability_in_every_state, with_state_off_the_arbor
from .strength import with_strength

PERMITTED_FRACTION = 0.85
CUSTOMARY_STIFFNESS = 50e3  # in N/m; the rule of thumb for the rim of an unguided wood saw
CUSTOMARY_NOTE = Message.note("limits.customary_stiffness", stiffness_n_per_m=CUSTOMARY_STIFFNESS)


class LimitOptions(CountOption, RtolOption, TermsOption, StateOptions):
    """The shared options that `limits` and `compare_limits` take."""


@analysis
def limits(
    case: Case,
    method: MethodSpec | None = None,
    *,
    measured: Frequencies | None = None,
    permitted_fraction: float = PERMITTED_FRACTION,
    required_stiffness: float | None = None,
    curve: bool = False,
    strict: bool = False,
    **options: Unpack[LimitOptions],
) -> Limits:
    """The speed, heat, tensioning and force that a disc can take, or a shaft's critical speeds.

    Parameters
    ----------
    case : DiscCase or ShaftCase
        From `load_case` or `load_example`, or built in SI units.
    method : str or TrialFunctions, optional
        A name, or "name:theory". By default fem-ring where it applies, and else fem.
    measured : str, Path, FrequencyFile or sequence of Measurement, optional
        A disc's frequencies in Hz, measured at rest and cold. The thinning of the case's bands is
        fitted to them, and each mode that was measured on the arbor is then moved to its reading.
    permitted_fraction : float
        The fraction that is permitted of the lowest critical speed or speed of first yield, hot or
        cold.
    required_stiffness : float, optional
        The stiffness that the rim must have under a point load, in N/m. If it is left out, the rim
        is compared with the customary 50 N/mm, and that does not count in the verdict.
    curve : bool
        For a disc, add the rim's stiffness and critical force against the speed.
    strict : bool
        Give a verdict, which is a failure if the case is beyond a limit in any state. It is
        undecided if `measured` shows a tensioning that the case's bands do not describe.
    count : int, optional
        For a shaft, the number of critical speeds of each whirl. The default is 8.
    at_rest, hung_free : bool
        How the blade was held for `measured`: on its arbor, which is the default, or off it.

    Returns
    -------
    Limits
        Each limit is in the unit that ends its name.

    Examples
    --------
    >>> round(limits(load_example("radial-force")).critical_speed_rpm)
    1479
    """
    is_fraction = 0 < permitted_fraction <= 1
    require(is_fraction, Argument("permitted_fraction"), "limits.fraction_out_of_range")
    required, asked = stiffness_to_meet(required_stiffness), Options(**options)
    settings = asked.settings
    tapped = tapped_case(case, measured, asked.at_rest, asked.hung_free, [method])
    chosen = choose_one(tapped.case, method, case.kind.limits, settings)
    assert isinstance(case, SpinningCase)  # No method is chosen for any other kind of case.
    if isinstance(tapped.case, DiscCase):
        solver = _disc_solver(chosen, settings, tapped, asked.count)
        result = _in_every_state(solver, permitted_fraction, required, curve)
        notes = sentences((*tapped.notes, *result.messages))
        result = replace(result, notes=notes, fitted_thinning=tapped.thinning)
        if required_stiffness:
            result = with_cold_rim(result, solver)
    else:
        require(not curve, Argument("curve"), "limits.curve_is_for_discs")
        result = _shaft_limits(chosen, settings, asked.count, permitted_fraction)
    result = _concluded(replace(result, case=case), required_stiffness, strict)
    if result.verdict == "pass" and not tapped.is_described:
        return replace(result, verdict="undecided")
    return result


def lowest_limits_of(chosen: AppliedMethod, required_stiffness: float | None) -> Limits:
    """A disc's limits without those of single harmonics, which are slow to confirm on a blade."""
    solver, required = LimitSolver(chosen, Settings()), stiffness_to_meet(required_stiffness)
    result = _in_every_state(solver, PERMITTED_FRACTION, required, curve=False, lists=False)
    if required_stiffness:
        result = with_cold_rim(result, solver)
    return _concluded(result, required_stiffness, strict=False)


def _concluded(result: Limits, required_stiffness: float | None, strict: bool) -> Limits:
    case = result.case
    if required_stiffness and isinstance(case, DiscCase) and case.nondimensional:
        result = replace(result, stiff_enough=None)
    beyond = sentences(exceeded(result, checks_stiffness=bool(required_stiffness)))
    verdict = ("fail" if beyond else "pass") if strict else None
    result = replace(result, exceeded=beyond, verdict=verdict)
    return result.with_messages(*_closing_notes(result, required_stiffness))


def _in_every_state(
    solver: LimitSolver, fraction: float, required: float, curve: bool, lists: bool = True
) -> Limits:
    case = solver.chosen.disc_case
    result = with_stability_in_every_state(disc_limits(solver, required, curve, lists), solver)
    result = with_state_off_the_arbor(with_strength(result, case), case)
    return with_permitted_speed(result, solver.case, fraction)


def stiffness_to_meet(required_stiffness: float | None) -> float:
    """The rim stiffness that the user asked for, or else the customary one, in N/m."""
    if required_stiffness is None:
        return CUSTOMARY_STIFFNESS
    is_valid = 0 <= required_stiffness < math.inf
    require(is_valid, Argument("required_stiffness"), "limits.stiffness_out_of_range")
    return float(required_stiffness)


def _closing_notes(result: Limits, required_stiffness: float | None) -> Iterator[Message]:
    case = result.case
    is_nondimensional = isinstance(case, DiscCase) and case.nondimensional
    if required_stiffness is None and result.stiff_enough is False:
        yield CUSTOMARY_NOTE
    if required_stiffness and (is_nondimensional or isinstance(case, ShaftCase)):
        yield Message.warning("limits.stiffness_not_checked")
    if isinstance(case, ShaftCase) and case.material.yield_strength:
        yield Message.note("limits.shaft_strength_not_checked")
    if result.permitted_speed_rpm is not None and not is_nondimensional:
        yield Message.note("limits.marked_speed")


class Tapped(NamedTuple):
    """A case together with what a tap test says about it."""

    case: Case
    squares: dict[int, float]  # for each n, the measured omega^2 at rest on the arbor
    notes: tuple[Message, ...] = ()
    thinning: float | None = None  # of the first band, if it was fitted
    is_described: bool = True  # whether the bands of `case` explain the readings


def tapped_case(
    case: Case,
    measured: Frequencies | None,
    at_rest: bool,
    hung_free: bool,
    methods: Sequence[MethodSpec | None],
) -> Tapped:
    """Read the tap test, if there is one. `methods` are those that will use its readings."""
    from .tensioning.fitting import fitted_to, misfit_without_bands
    from .tensioning.readings import GOOD_FIT, read_readings

    if not is_given(measured):
        option = Argument("hung_free" if hung_free else "at_rest")
        require(not (at_rest or hung_free), option, "limits.state_needs_readings")
        return Tapped(case, {})
    if not isinstance(case, DiscCase):
        raise InputError(Argument("measured"), Message.error("limits.measured_is_for_discs"))
    require(case.tensioning or not hung_free, "tensioning", "tap_test.needs_band")
    state = HUNG_FREE if hung_free else AT_REST
    readings = read_readings(measured, case, state, methods=() if hung_free else methods)
    squares = {}
    if not hung_free:  # A hanging blade has other modes, so only its fitted tensioning is used.
        lowest = [mode for mode in reversed(readings.modes) if mode.nodal_circles == 0]
        require(lowest, Argument("measured"), "limits.needs_mode_without_circles")
        squares = {mode.nodal_diameters or 0: mode.omega_squared for mode in lowest}
    # The strength, the dishing and the modes that were not measured all come from the bands.
    if case.tensioning:
        fit = fitted_to(readings, case, state)
        case, thinning, residual = (
            replace(case, tensioning=fit.bands),
            fit.thinning,
            fit.rms_residual,
        )
        fitted = Message.note("limits.bands_from_readings", thinning=thinning, residual=residual)
        notes = (*fit.messages, fitted)
        doubt = Message.warning("limits.bands_do_not_explain_readings")
    else:
        thinning, residual, notes = None, misfit_without_bands(readings, case), readings.notes
        doubt = Message.warning("limits.readings_need_band", residual=residual)
    if residual > GOOD_FIT:
        return Tapped(case, squares, (*notes, doubt), thinning, is_described=False)
    return Tapped(case, squares, notes, thinning)


def limits_by(
    chosen: AppliedMethod, settings: Settings, tapped: Tapped, count: int | None, listed: int = 5
) -> Limits:
    """The limits of stability by one method, with the case's own heating, for a comparison.

    A disc's single harmonics are listed up to n = `listed` at least.
    """
    if isinstance(chosen.case, ShaftCase):
        return _shaft_limits(chosen, settings, count, PERMITTED_FRACTION)
    solver = _disc_solver(chosen, settings, tapped, count, listed)
    result = disc_limits(solver, CUSTOMARY_STIFFNESS, curve=False)
    return replace(result, notes=sentences((*tapped.notes, *result.messages)))


def _disc_solver(
    chosen: AppliedMethod, settings: Settings, tapped: Tapped, count: int | None, listed: int = 5
) -> LimitSolver:
    require(count is None, Argument("count"), "limits.count_is_for_shafts")
    return LimitSolver(chosen, settings, tapped.squares, (listed, 0))


def _shaft_limits(
    chosen: AppliedMethod, settings: Settings, count: int | None, fraction: float
) -> Limits:
    case, key = chosen.shaft_case, "critical_speed_rpm"
    count = select(case, None, None, count).count
    modes = sorted(
        chosen.method.solvers.critical(case, count, settings).modes, key=lambda m: m.omega_squared
    )
    doubts = [shaft_doubt(chosen, mode, settings) for mode in modes]
    speeds = tuple(CriticalSpeed.of_shaft(mode) for mode, doubt in zip(modes, doubts) if not doubt)
    result = Limits(
        case=case,
        method=chosen.name,
        status="subcritical",
        critical_speeds=speeds,
        critical_speed_rpm=None,
        permitted_speed_rpm=None,
    )
    if not modes:
        reason = Sentence(Message.note("limits.no_shaft_critical_speed"))
        return replace(result, reasons={key: reason})
    reasons: dict[str, str] = {}
    if failed := [
        Message.note("limits.for_whirl", name=mode.subject, reason=doubt)
        for mode, doubt in zip(modes, doubts)
        if doubt
    ]:
        reasons["critical_speeds"] = Sentence(
            Message.note("limits.several_reasons", reasons=failed)
        )
    if doubts[0]:
        reasons |= dict.fromkeys((key, "permitted_speed_rpm", "status"), Sentence(doubts[0]))
        return replace(result, status="undecided", reasons=reasons, unresolved=tuple(reasons))
    return replace(
        result,
        status="supercritical" if case.speed / RPM >= speeds[0].rpm else "subcritical",
        critical_speed_rpm=speeds[0].rpm,
        permitted_speed_rpm=fraction * speeds[0].rpm,
        errors={key: speeds[0].error_rpm or 0.0},
        reasons=reasons,
        unresolved=tuple(reasons),
        notes=sentences([Message.note("limits.either_whirl")]),
    )
