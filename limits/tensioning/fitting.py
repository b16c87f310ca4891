"""Inferring a blade's tensioning from its frequencies at rest."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from statistics import fmean
from typing import Unpack

import numpy as np

from ...methods.analysis import Result, analysis
from ...methods.choice import AppliedMethod, MethodSpec, choose_one, with_diameters
from ...methods.options import Options, StateOptions
from ...methods.selection import solve_modes
from ...methods.strength import strength_warning
from ...model import AccuracyError, Band, Case, DiscCase, Mode, Pressure
from ...model.case import as_disc
from ...model.errors import Argument, require
from ...model.kinds import Task
from ...model.measurements import Frequencies
from ...model.messages import Message, sentences, warnings_among
from ...model.parts.loads import largest_thinning
from ...model.parts.states import AT_REST, State, in_state, state_of
from ...model.results import Label, Selection, Settings, disc_label, discrepancy
from ...model.schema import Array
from ..operating import stiffness_to_meet
from .acceptance import WITHIN, acceptance_of
from .collar import CollarFit, fitted_together, with_collar, with_collar_of
from .readings import GOOD_FIT, Readings, read_readings
from .sheet import Window
from .trial import UNIT
from .weights import Weights

# Slopes are taken over a thinning of this many times (h / R)^2, which moves omega^2 by about 1%.
_PROBE = 0.3
_LEAST_EFFECT = 1e-7  # A smaller relative change of a frequency is the solver's own error.
_MOST_THINNING = 0.09  # This leaves room for one probe below the most that a band may have.
# The relative tolerances of the thinning, which are ten times those of the methods.
_RADIAL_XTOL, _PLATE_XTOL = 1e-7, 1e-3


@dataclass(frozen=True)
class Residual:
    """A measured frequency beside the fitted one; `residual` is fitted / measured - 1."""

    nodal_diameters: int
    nodal_circles: int
    measured_hz: float
    fitted_hz: float | None
    residual: float | None


@dataclass(frozen=True)
class TensioningFit(Result):
    """The result of `fit_tension`.

    Attributes
    ----------
    case : DiscCase
        The case as it was given.
    method : str
        The name of the method that was used.
    thinning, thinning_error : float
        The first band's thinning as a fraction of the thickness, and its standard error. The error
        includes the uncertainty of the readings.
    bands : tuple of Band
        All the bands, with their fitted thinnings.
    residuals, rms_residual : tuple, float
        Each `measured_hz` beside its `fitted_hz`, and the root mean square of their relative
        differences.
    notes : tuple of str
        What a reader of the numbers should know.
    collar : object or None
        The collar, if it was fitted. Its `angular_stiffness_n_per_rad` is None for a rigid clamp.
        `least_n_per_rad` and `most_n_per_rad` are one standard error to either side. `separable`
        says whether the readings can tell the collar from the thinning.
    state : {"at rest", "hung free"}
        The state in which the readings were taken.
    unexplained_hz : tuple of float
        The peaks that are no mode of the blade, such as mains hum. They were not fitted.
    acceptance : {"within", "too little", "too much"} or None
        Where the thinning lies in the `window`. It is None if the case is not a saw.
    window : object or None
        The first band's thinnings that are `too_little` and `too_much`, as `tension` gives them.
    verdict : {"pass", "fail"} or None
        Whether the `acceptance` is "within". It is None unless `strict` was given.

    Examples
    --------
    >>> tapped = [Measurement(29.17, 0), Measurement(62.28, 2), Measurement(116.97, 3)]
    >>> fit = fit_tension(load_example("zhodzishsky"), tapped)
    >>> fit.rms_residual < 1e-3
    True
    """

    case: DiscCase
    method: str
    thinning: float
    thinning_error: float | None
    bands: tuple[Band, ...]
    residuals: tuple[Residual, ...]
    rms_residual: float
    notes: tuple[str, ...]
    collar: CollarFit | None = None
    state: str = AT_REST.value
    unexplained_hz: tuple[float, ...] = ()
    acceptance: str | None = None
    window: Window | None = None
    verdict: str | None = None


@analysis
def fit_tension(
    case: Case,
    measured: Frequencies,
    method: MethodSpec | None = None,
    *,
    fit_collar: bool = False,
    required_stiffness: float | None = None,
    allow_dishing: bool = False,
    strict: bool = False,
    **options: Unpack[StateOptions],
) -> TensioningFit:
    """Scale the case's bands to fit measured frequencies, and say if that thinning is acceptable.

    The fit is by least squares, with each reading weighted by its uncertainty.

    Parameters
    ----------
    case : DiscCase
        Its bands give the place and the shape of the thinning. Only the size is fitted.
    measured : str, Path, FrequencyFile or sequence of Measurement
        The frequencies in Hz, measured at rest and cold. Each needs its nodal diameters, unless
        only one set of modes fits them.
    method : str or TrialFunctions, optional
        A name, or "name:theory". By default fem-ring where it applies, and else fem.
    fit_collar : bool
        Fit the collar's angular stiffness too.
    required_stiffness : float, optional
        The stiffness in N/m that the rim must have for the thinning to be accepted. If it is left
        out, the customary 50 N/mm is required, unless no thinning gives it.
    allow_dishing : bool
        Accept a blade that dishes off its arbor.
    strict : bool
        Give a verdict, which is a failure unless the thinning is within its window.
    at_rest, hung_free : bool
        How the blade was held for `measured`: on its arbor, which is the default, or off it.

    Returns
    -------
    TensioningFit
        With the thinning as a fraction of the thickness.

    Examples
    --------
    >>> tapped = [Measurement(29.17, 0), Measurement(62.28, 2), Measurement(116.97, 3)]
    >>> fit = fit_tension(load_example("zhodzishsky"), tapped)
    >>> round(fit.thinning, 6)
    0.0002
    """
    case, asked = as_disc(case, Message.error("tension.needs_disc")), Options(**options)
    state = state_of(asked.at_rest, asked.hung_free, otherwise=AT_REST)
    stiffness_to_meet(required_stiffness)  # An impossible value is refused before the fit.
    fit = fitted_tensioning(case, measured, state, method, fit_collar)
    if fit.collar and fit.collar.separable:
        case = with_collar_of(case, fit.collar.angular_stiffness_n_per_rad or math.inf)
    pattern = _scaled(case.tensioning, UNIT)
    first = pattern[0].thinning / UNIT  # the first band's share of the largest thinning
    accepted = acceptance_of(
        replace(case, tensioning=pattern),
        _signed_size(fit.bands, pattern),
        (fit.thinning_error or 0.0) / (abs(first) or 1.0),
        required_stiffness,
        allow_dishing,
    )
    window = accepted.window and replace(
        accepted.window,
        too_little=first * accepted.window.too_little,
        too_much=first * accepted.window.too_much,
    )
    verdict = ("pass" if accepted.word == WITHIN else "fail") if strict else None
    fit = replace(fit, acceptance=accepted.word, window=window, verdict=verdict)
    return fit.with_messages(*accepted.notes)


def _signed_size(fitted: tuple[Band, ...], pattern: tuple[Band, ...]) -> float:
    """The largest fitted thinning, which is negative if the fit has reversed the case's bands."""
    pairs = zip(fitted, pattern)
    agreement = sum(
        a.thinning * b.thinning + (a.thinning_outer or 0) * (b.thinning_outer or 0)
        for a, b in pairs
    )
    return math.copysign(largest_thinning(fitted), agreement)


def fitted_tensioning(
    case: DiscCase,
    measured: Frequencies,
    state: State,
    method: MethodSpec | None = None,
    fit_collar: bool = False,
) -> TensioningFit:
    """The fit alone, without its acceptance."""
    require(case.tensioning, "tensioning", "tap_test.needs_band")
    is_possible = not fit_collar or state == AT_REST
    require(is_possible, Argument("fit_collar"), "tap_test.collar_needs_arbor")
    readings = read_readings(measured, case, state, fit_collar, [method])
    return fitted_to(readings, case, state, method, fit_collar)


def misfit_without_bands(readings: Readings, case: DiscCase) -> float:
    """The relative difference (root mean square) of readings on the arbor from the bare blade."""
    tapped = in_state(replace(case, pressure=Pressure()), AT_REST).case
    chosen = choose_one(tapped, None, Task.MODES, Settings())
    modes = _modes_at_rest(chosen, tuple(map(disc_label, readings.modes)), 0.0, None)
    return _rms(tuple(map(_residual, readings.modes, modes)))


def _rms(residuals: tuple[Residual, ...]) -> float:
    return math.sqrt(fmean((1 if r.residual is None else r.residual) ** 2 for r in residuals))


def fitted_to(
    readings: Readings,
    case: DiscCase,
    state: State,
    method: MethodSpec | None = None,
    fit_collar: bool = False,
) -> TensioningFit:
    """The fit of the case's bands to readings that have been checked."""
    tapped, taken = in_state(replace(case, pressure=Pressure()), state)
    chosen = choose_one(
        with_collar(tapped, 0.5) if fit_collar else tapped, method, Task.MODES, Settings()
    )
    thinning, spread, collar, modes = _fitted(
        replace(chosen, case=tapped), readings.modes, fit_collar
    )
    residuals = tuple(map(_residual, readings.modes, modes))
    rms = _rms(residuals)
    bands, size = _scaled(case.tensioning, thinning), largest_thinning(case.tensioning)
    notes = [*readings.notes, *warnings_among(taken)]
    if rms > GOOD_FIT:
        notes.append(Message.note("tap_test.poor_fit", most=GOOD_FIT))
    if collar and not collar.separable:
        notes.append(Message.warning("tap_test.inseparable"))
    return TensioningFit(
        case=case,
        method=chosen.name,
        thinning=bands[0].thinning,
        thinning_error=spread and spread * (abs(case.tensioning[0].thinning) / size if size else 1),
        bands=bands,
        residuals=residuals,
        rms_residual=rms,
        notes=sentences((*notes, *strength_warning(replace(case, tensioning=bands)))),
        collar=collar,
        state=state,
        unexplained_hz=readings.unexplained_hz,
    )


def _fitted(
    chosen: AppliedMethod, targets: list[Mode], fit_collar: bool
) -> tuple[float, float | None, CollarFit | None, list[Mode]]:
    """The largest thinning, its standard error, the collar if that is fitted, and the modes."""
    solved = cache(partial(_modes_at_rest, chosen, tuple(map(disc_label, targets))))
    squares, case = (
        np.array([target.omega_squared for target in targets]),
        with_diameters(chosen.disc_case),
    )

    def misfit(thinning: float, softness: float | None = None) -> Array:
        """Half the relative error of omega^2, which is nearly linear in the thinning."""
        return (np.array([m.omega_squared for m in solved(thinning, softness)]) / squares - 1) / 2

    weights = Weights.of(targets)
    probe = _PROBE * (case.disc.thickness_range[0] / case.disc.outer_radius) ** 2
    spread: float | None
    if not fit_collar:
        thinning, spread = least_misfit(
            misfit, weights, probe, _RADIAL_XTOL if chosen.method.radial else _PLATE_XTOL
        )
        return thinning, spread, None, solved(thinning, None)
    thinning, softness, spread, collar = fitted_together(
        case, misfit, probe, _MOST_THINNING, weights
    )
    return thinning, spread, collar, solved(thinning, softness)


def least_misfit(
    misfit: Callable[[float], Array], weights: Weights, probe: float, xtol: float
) -> tuple[float, float]:
    """The thinning of weighted least squares, and its standard error.

    Slopes are taken over the step `probe`, whose effect is well above the solver's own error.
    """
    from scipy.optimize import least_squares

    def slopes(x: Array) -> Array:
        step = misfit(float(x[0] + 1) * probe) - misfit(float(x[0]) * probe)
        require(np.abs(step).max() > _LEAST_EFFECT, "tensioning", "tap_test.band_has_no_effect")
        return (step / weights.uncertainties)[:, None]

    most = _MOST_THINNING / probe
    fit = least_squares(
        lambda x: misfit(float(x[0]) * probe) / weights.uncertainties,
        x0=[0.0],
        jac=slopes,
        bounds=(-most, most),
        method="dogbox",
        x_scale=most,
        xtol=xtol,
        ftol=None,
        gtol=None,
    )
    if not fit.success or fit.active_mask.any():
        raise AccuracyError(Message.error("tap_test.fit_does_not_settle"))
    spread = probe * weights.widening(fit.fun, unknowns=1) / float(np.linalg.norm(fit.jac))
    return float(fit.x[0]) * probe, spread


def _scaled(bands: tuple[Band, ...], thinning: float) -> tuple[Band, ...]:
    """The bands scaled so that `thinning` is the largest. If none is thinned, all get that."""
    if size := largest_thinning(bands):
        return tuple(band.scaled(thinning / size) for band in bands)
    return tuple(replace(band, thinning=thinning, thinning_outer=None) for band in bands)


def _modes_at_rest(
    chosen: AppliedMethod, labels: tuple[Label, ...], thinning: float, softness: float | None
) -> list[Mode]:
    case = replace(chosen.disc_case, tensioning=_scaled(chosen.disc_case.tensioning, thinning))
    case = case if softness is None else with_collar(case, softness)
    modes = solve_modes(replace(chosen, case=case), Selection(tuple(set(labels))), Settings()).modes
    found = {mode.label: mode for mode in modes}
    has_all = len(found) == len(set(labels))
    require(has_all, Argument("method"), "tap_test.too_few_trial_functions", method=chosen.name)
    return [found[label] for label in labels]


def _residual(target: Mode, fitted: Mode) -> Residual:
    n, m = disc_label(target)
    return Residual(
        nodal_diameters=n,
        nodal_circles=m,
        measured_hz=target.frequency_hz or 0,
        fitted_hz=fitted.frequency_hz,
        residual=discrepancy(fitted.frequency_hz, target.frequency_hz),
    )
