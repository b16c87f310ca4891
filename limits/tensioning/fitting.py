"""Inferring a blade's tensioning from its frequencies at rest."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...methods.analysis import Result, analysis
from ...methods.choice import MethodSpec, choose_one, with_diameters
from ...methods.selection import solve_modes
from ...model import AccuracyError, Band, Case, DiscCase, InputError, Mode
from ...model.errors import require
from ...model.io.tables.frequencies import frequencies_from
from ...model.measurements import Frequencies, with_circles
from ...model.parts.loads import largest_thinning
from ...model.results import Selection, Settings, disc_label, discrepancy
from ...model.schema import Array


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
    """The result of `fit_tension`. `thinning` is the first band's; its error is one sigma."""

    case: Case
    method: str
    thinning: float
    thinning_error: float | None
    bands: tuple[Band, ...]
    residuals: tuple[Residual, ...]
    rms_residual: float
    notes: tuple[str, ...]


@analysis
def fit_tension(
    case: Case, measured: Frequencies, method: MethodSpec | None = None
) -> TensioningFit:
    """Scale the case's bands to fit frequencies measured at rest and cold, by least squares.

    The bands give the place and the shape of the thinning; only its size is fitted.
    """
    if not isinstance(case, DiscCase) or not case.tensioning:
        raise InputError("tensioning", "is missing; add a [[tensioning]] band to say where it lies")
    name, measurements, read = frequencies_from(measured)
    if any(m.nodal_diameters is None or m.frequency_hz <= 0 or m.buckled for m in measurements):
        raise InputError("nodal_diameters", "label each frequency, and give it above zero", name)
    targets = with_circles(measurements)
    labels = [disc_label(target) for target in targets]
    squares = np.array([target.omega_squared for target in targets])
    chosen = choose_one(case, method, "modes", Settings())
    size = largest_thinning(case.tensioning)

    def bands(thinning: float) -> tuple[Band, ...]:
        return tuple(
            replace(
                band,
                thinning=thinning * (band.thinning / size if size else 1),
                thinning_outer=band.thinning_outer and thinning * band.thinning_outer / size
                if size
                else None,
            )
            for band in case.tensioning
        )

    def solved(thinning: float) -> list[Mode]:
        trial = replace(chosen, case=replace(chosen.case.unloaded(), tensioning=bands(thinning)))
        found = {
            m.label: m for m in solve_modes(trial, Selection(tuple(set(labels))), Settings()).modes
        }
        require(
            len(found) == len(set(labels)), "--method", "has too few trial functions; use galerkin"
        )
        return [found[label] for label in labels]

    def misfit(thinning: float) -> Array:
        """Half the relative error of omega^2, which is nearly linear in the thinning."""
        return (np.array([mode.omega_squared for mode in solved(thinning)]) / squares - 1) / 2

    probe = 0.3 * (case.disc.thickness_range[0] / with_diameters(case).disc.outer_radius) ** 2
    thinning = 0.0
    for _ in range(30):  # Gauss and Newton's iteration
        now = misfit(thinning)
        slope = (misfit(thinning + probe) - now) / probe
        require(
            np.abs(slope).max() * probe > 1e-7,
            "tensioning",
            "hardly moves these frequencies; measure others",
        )
        step = -float(slope @ now / (slope @ slope))
        thinning = float(np.clip(thinning + step, -0.09, 0.09))
        if abs(step) < (1e-6 if case.is_plain and not chosen.method.rim else 1e-2) * probe:
            break
    else:
        raise AccuracyError(
            "The fit does not settle; check the labels and units of the frequencies."
        )
    residuals = tuple(
        Residual(
            n,
            m,
            target.frequency_hz or 0,
            mode.frequency_hz,
            discrepancy(mode.frequency_hz, target.frequency_hz),
        )
        for (n, m), target, mode in zip(labels, targets, solved(thinning))
    )
    rms = math.sqrt(
        float(np.mean([(r.residual if r.residual is not None else 1) ** 2 for r in residuals]))
    )
    spread = float(np.sqrt(now @ now / (len(now) - 1) / (slope @ slope))) if len(now) > 1 else None
    poor = (
        "The residuals are over 2%: the band may lie elsewhere, or the thickness or collar differ."
    )
    fitted = bands(thinning)
    error = spread and spread * (abs(case.tensioning[0].thinning) / size if size else 1)
    return TensioningFit(
        case,
        chosen.name,
        fitted[0].thinning,
        error,
        fitted,
        residuals,
        rms,
        read + (poor,) * (rms > 0.02),
    )
