"""The Galerkin methods for the annular plate."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..model import AccuracyError, DiscCase, Mode
from ..model.harmonics import Harmonics
from ..model.messages import Message
from ..model.refinement import first_within
from ..model.results import (
    Label,
    Selection,
    Settings,
    Spectrum,
    StressProfile,
    Survey,
    with_rigid_modes,
)
from ..model.schema import Array
from .ritz import Ritz, Solution
from .stress import prestress
from .trial import LegendreSeries, Trial, log_lengths, segments

DEFAULT_RTOL = 1e-8
_ROUND_OFF = 2e-12  # relative round-off in omega^2
# The round-off in a narrow ring's softest modes, relative to the omega^2 of bending across it.
_NARROW_RING_ROUND_OFF = 1e-14
_MOST_UNKNOWNS = 1500  # for each harmonic, whose dense eigenproblem then takes about a second
# The terms grow by this factor at each level, so that the change bounds the remaining error.
_GROWTH = 1.45
_MOST_LEVELS = 12  # One segment then has some 600 terms.


def fixed_modes(case: DiscCase, trial: Trial, selection: Selection) -> Spectrum:
    """The modes of given trial functions. There is no error estimate, only an upper bound."""
    ritz = Ritz(prestress(case), trial)
    solutions = {n: ritz.solve(n, count) for n, count in selection.per_harmonic.items()}
    return _spectrum(case, selection, solutions, {})


def series_modes(case: DiscCase, selection: Selection, settings: Settings) -> Spectrum:
    """Add terms to each harmonic until the last ones change it by less than the tolerance."""
    if settings.terms:
        return fixed_modes(case, uniform_series(case, settings.terms), selection)
    rtol = settings.rtol or DEFAULT_RTOL
    # At a slope jump a series may stall for many levels, so only its size and round-off stop it.
    return first_within("galerkin", rtol, _attempts(case, selection, rtol), patience=math.inf)


def _attempts(
    case: DiscCase, selection: Selection, rtol: float
) -> Iterator[tuple[float, Spectrum]]:
    stress, pending = prestress(case), selection.per_harmonic
    solutions: dict[int, Solution] = {}
    errors: dict[int, Array] = {}
    changes: dict[int, Array] = {}
    reached = dict.fromkeys(pending, math.inf)
    for level in range(_MOST_LEVELS):
        series = graded_series(case, level, selection.extent[1])
        if level > 1 and sum(series.terms) > _MOST_UNKNOWNS:
            return
        ritz = Ritz(stress, series)
        for n, count in list(pending.items()):
            coarse, fine = solutions.get(n), ritz.solve(n, count, unstressed_too=True)
            solutions[n] = fine
            if coarse is None or len(coarse.omega_squared) < count:
                continue
            scale = np.maximum(np.abs(fine.omega_squared), fine.unstressed)
            scale = np.maximum(scale, case.eigenvalue_scale)
            change = np.abs(fine.omega_squared - coarse.omega_squared)
            errors[n] = change + _ROUND_OFF * scale
            if len(case.temperature_knots) > 2:
                # A table's slope jumps can stall the series, so the previous change counts too.
                errors[n] += changes.get(n, scale)
            changes[n] = change
            errors[n] += _NARROW_RING_ROUND_OFF * case.span_scale
            reached[n] = min(reached[n], float((errors[n] / (2 * scale)).max()))
            if reached[n] <= rtol:
                del pending[n]
        worst = max(reached.values())
        yield worst, Spectrum(()) if pending else _spectrum(case, selection, solutions, errors)
        if worst < _ROUND_OFF:
            return


def uniform_series(case: DiscCase, terms: int) -> LegendreSeries:
    count = len(segments(case)) - 1
    if terms * count > 2 * _MOST_UNKNOWNS:
        raise AccuracyError(
            Message.error(
                "galerkin.too_many_terms", terms=terms, segments=count, most=2 * _MOST_UNKNOWNS
            )
        )
    return LegendreSeries(case, (terms,) * count)


def graded_series(case: DiscCase, level: int, circles: int = 0) -> LegendreSeries:
    """The series of one level. Every segment gains terms at every level, the long ones most."""
    lengths = log_lengths(case)
    terms = (
        (8 + 2 * circles + 2 * lengths.sum()) * _GROWTH**level * np.sqrt(lengths / lengths.sum())
    )
    return LegendreSeries(case, tuple(int(count) + 2 + level for count in terms))


def _spectrum(
    case: DiscCase, selection: Selection, solutions: dict[int, Solution], errors: dict[int, Array]
) -> Spectrum:
    modes = [
        Mode(
            float(solutions[n].omega_squared[m]),
            float(errors[n][m]) if errors else None,
            nodal_diameters=n,
            nodal_circles=m,
            shape=solutions[n].shapes[m],
        )
        for n, m in selection.labels
        if m < len(solutions[n].omega_squared)
    ]
    unknowns = max(solution.unknowns for solution in solutions.values())
    return Spectrum(tuple(with_rigid_modes(modes, case)), unknowns, 1 / unknowns)


def term_study(case: DiscCase, selection: Selection, settings: Settings) -> Iterator[Spectrum]:
    """The selected modes, solved with ever more terms."""
    for terms in (2, 3, 5, 8, 12, 18, 27, 40):
        terms += selection.extent[1]
        yield replace(fixed_modes(case, uniform_series(case, terms), selection), size=1 / terms)


def survey(case: DiscCase, trial: Trial) -> Survey:
    stress = prestress(case)
    ritz = Ritz(stress, trial)
    compression = -stress.total(ritz.r).min(axis=0) * case.disc.thickness_at(ritz.r)
    return Survey(lambda n, count: ritz.solve(n, count).omega_squared, ritz.r, compression)


def harmonics(case: DiscCase, trial: Trial) -> Harmonics:
    return Ritz(prestress(case), trial).harmonic


def series_survey(case: DiscCase, extent: Label, settings: Settings) -> Survey:
    terms = settings.terms
    return survey(case, uniform_series(case, terms) if terms else graded_series(case, 1, extent[1]))


def harmonic_levels(case: DiscCase, extent: Label, settings: Settings) -> Iterator[Harmonics]:
    if settings.terms:
        yield harmonics(case, uniform_series(case, settings.terms))
    else:
        stress = prestress(case)
        # r^n decays within 1 / n of the rim, which takes about sqrt(n) terms to resolve.
        circles = extent[1] + math.isqrt(extent[0]) // 2
        for level in range(8):
            series = graded_series(case, level, circles)
            if level > 1 and sum(series.terms) > _MOST_UNKNOWNS:
                return
            yield Ritz(stress, series).harmonic


def stresses(case: DiscCase, r: Array, settings: Settings) -> StressProfile:
    return prestress(case).profile(r)
