"""Inferring a blade's tensioning from its frequencies at rest."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from statistics import fmean

import numpy as np

from ...methods.analysis import Result, analysis
from ...methods.choice import AppliedMethod, MethodSpec, choose_one, with_diameters
from ...methods.selection import solve_modes
from ...methods.strength import strength_warning
from ...model import AccuracyError, Band, Case, Mode, Pressure
from ...model.case import as_disc
from ...model.errors import Argument, require
from ...model.kinds import Task
from ...model.measurements import Frequencies
from ...model.messages import sentences, warnings_among
from ...model.parts.loads import largest_thinning
from ...model.parts.states import AT_REST, in_state, state_of
from ...model.results import Label, Selection, Settings, disc_label, discrepancy
from ...model.schema import Array
from .collar import CollarFit, fitted_together, with_collar
from .readings import read_readings

_PROBE = 0.3  # times (h / R)^2, the order of a thinning that matters: it moves omega^2 by about 1%
_LEAST_EFFECT = 1e-7  # of a frequency, under that probe; less is the solver's own error
_MOST_THINNING = 0.09  # which leaves a probe's room below the most that a band may have
_RADIAL_XTOL, _PLATE_XTOL = 1e-7, 1e-3  # of the thinning: ten times each method's own tolerance
_INSEPARABLE = (
    "Warning: These readings cannot tell the collar from the thinning, so trust neither value. The "
    "collar moves n = 0 and 1 most, and the thinning n = 3 and up: tap both."
)
_POOR_FIT = 0.02  # A tap test and a measured thickness are better than this.
_POOR = (
    f"The residuals are over {_POOR_FIT:.0%}: the band may lie elsewhere, or the thickness or "
    "collar differ."
)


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
    case : Case
        As it was given.
    method : str
        The name of the method that was used.
    thinning, thinning_error : float
        The first band's, as a fraction of the thickness, and its standard error. That is None for
        a single frequency.
    bands : tuple of Band
        All, as fitted.
    residuals, rms_residual : tuple, float
        Each `measured_hz` beside its `fitted_hz`, and the root mean square of their relative
        gaps.
    notes : tuple of str
        What a reader of the numbers should know.
    collar : object or None
        If it was fitted: its `angular_stiffness_n_per_rad`, None for a clamp; the `least_n_per_rad`
        and `most_n_per_rad` within a standard error; and whether it is `separable` from the
        thinning.
    state : {"at rest", "hung free"}
        In which the readings were taken.

    Examples
    --------
    >>> tapped = [Measurement(29.17, 0), Measurement(62.28, 2), Measurement(116.97, 3)]
    >>> fit = fit_tension(load_example("zhodzishsky"), tapped)
    >>> fit.rms_residual < 1e-3
    True
    """

    case: Case
    method: str
    thinning: float
    thinning_error: float | None
    bands: tuple[Band, ...]
    residuals: tuple[Residual, ...]
    rms_residual: float
    notes: tuple[str, ...]
    collar: CollarFit | None = None
    state: str = AT_REST


@analysis
def fit_tension(
    case: Case,
    measured: Frequencies,
    method: MethodSpec | None = None,
    *,
    fit_collar: bool = False,
    at_rest: bool = False,
    hung_free: bool = False,
) -> TensioningFit:
    """Scale the case's bands to fit measured frequencies, by least squares.

    Parameters
    ----------
    case : DiscCase
        Its bands give the place and the shape of the thinning. Only the size is fitted.
    measured : str, Path, FrequencyFile or sequence of Measurement
        In Hz, at rest and cold. They need their nodal diameters unless only one pairing fits.
    method : str or TrialFunctions, optional
        A name, or "name:theory". By default fem-ring where it applies, and else fem.
    fit_collar : bool
        Fit the collar's angular stiffness too.
    at_rest, hung_free : bool
        How the blade was tapped: mounted, which is the default, or off its arbor.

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
    case = as_disc(case, "tensioning is for discs; give a case with [disc]")
    require(
        case.tensioning, "tensioning", "is missing; add a [[tensioning]] band to say where it lies"
    )
    state = state_of(at_rest, hung_free, otherwise=AT_REST)
    require(not (fit_collar and hung_free), Argument("fit_collar"), "needs readings on the arbor")
    tapped, taken = in_state(replace(case, pressure=Pressure()), state)
    chosen = choose_one(
        with_collar(tapped, 0.5) if fit_collar else tapped, method, Task.MODES, Settings()
    )
    readings = read_readings(measured, case, state, fit_collar, [method])
    thinning, spread, collar, modes = _fitted(
        replace(chosen, case=tapped), readings.modes, fit_collar
    )
    residuals = tuple(map(_residual, readings.modes, modes))
    rms = math.sqrt(fmean((1 if r.residual is None else r.residual) ** 2 for r in residuals))
    bands, size = _scaled(case.tensioning, thinning), largest_thinning(case.tensioning)
    notes = [*readings.notes, *warnings_among(taken), *[_POOR] * (rms > _POOR_FIT)]
    notes += [_INSEPARABLE] * bool(collar and not collar.separable)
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
    )


def _fitted(
    chosen: AppliedMethod, targets: list[Mode], fit_collar: bool
) -> tuple[float, float | None, CollarFit | None, list[Mode]]:
    """The largest thinning, its standard error, the collar if that is fitted, and the modes."""
    solved = cache(partial(_modes_at_rest, chosen, tuple(map(disc_label, targets))))
    squares, case = (
        np.array([target.omega_squared for target in targets]),
        with_diameters(chosen.case),
    )

    def misfit(thinning: float, softness: float | None = None) -> Array:
        """Half the relative error of omega^2, which is nearly linear in the thinning."""
        return (np.array([m.omega_squared for m in solved(thinning, softness)]) / squares - 1) / 2

    probe = _PROBE * (case.disc.thickness_range[0] / case.disc.outer_radius) ** 2
    if not fit_collar:
        thinning, spread = least_misfit(
            misfit, probe, _RADIAL_XTOL if chosen.method.radial else _PLATE_XTOL
        )
        return thinning, spread, None, solved(thinning, None)
    scatter = max((mode.uncertainty_hz or 0) / (mode.frequency_hz or 1) for mode in targets)
    thinning, softness, spread, collar = fitted_together(
        case, misfit, probe, _MOST_THINNING, scatter
    )
    return thinning, spread, collar, solved(thinning, softness)


def least_misfit(
    misfit: Callable[[float], Array], probe: float, xtol: float
) -> tuple[float, float | None]:
    """The thinning of least squares, and its standard error if there is a value to spare.

    Slopes are taken over `probe`, a step large enough to stand clear of the solver's own error.
    """
    from scipy.optimize import least_squares

    def slopes(x: Array) -> Array:
        step = misfit(float(x[0] + 1) * probe) - misfit(float(x[0]) * probe)
        problem = "hardly moves these frequencies; measure others"
        require(np.abs(step).max() > _LEAST_EFFECT, "tensioning", problem)
        return step[:, None]

    most = _MOST_THINNING / probe
    fit = least_squares(
        lambda x: misfit(float(x[0]) * probe),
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
        raise AccuracyError(
            "The fit does not settle; check the labels and units of the frequencies."
        )
    spare = len(fit.fun) - 1
    spread = probe * math.sqrt(2 * fit.cost / spare / np.sum(fit.jac**2)) if spare else None
    return float(fit.x[0]) * probe, spread


def _scaled(bands: tuple[Band, ...], thinning: float) -> tuple[Band, ...]:
    """With `thinning` as their largest. Bands that have none all get it."""
    if size := largest_thinning(bands):
        return tuple(band.scaled(thinning / size) for band in bands)
    return tuple(replace(band, thinning=thinning, thinning_outer=None) for band in bands)


def _modes_at_rest(
    chosen: AppliedMethod, labels: tuple[Label, ...], thinning: float, softness: float | None
) -> list[Mode]:
    case = replace(chosen.case, tensioning=_scaled(chosen.case.tensioning, thinning))
    case = case if softness is None else with_collar(case, softness)
    modes = solve_modes(replace(chosen, case=case), Selection(tuple(set(labels))), Settings()).modes
    found = {mode.label: mode for mode in modes}
    problem = "has too few trial functions; use galerkin"
    require(len(found) == len(set(labels)), Argument("method"), problem)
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
