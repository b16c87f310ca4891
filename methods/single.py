"""Analyses by one method: modes and stresses."""

import math
from dataclasses import dataclass
from typing import Unpack, assert_never

import numpy as np

from ..model import (
    AccuracyError,
    Case,
    DiscCase,
    InputError,
    Mode,
    NotApplicableError,
    ShaftCase,
    ceilings,
)
from ..model.errors import Argument, require
from ..model.kinds import Task
from ..model.messages import Message, sentences
from ..model.parts.states import in_state
from ..model.parts.theories import PlateTheory
from ..model.results import Label, Selection, Settings, StressProfile, disc_label
from ..model.schema import Array
from .analysis import Result, analysis
from .choice import AppliedMethod, MethodSpec, choose, choose_one, plain_disc
from .options import AllOptions, Options, RtolOption
from .selection import solve_modes
from .strength import UNCHECKED, is_unchecked, strength_warning

_SHEAR_MATTERS = 0.01  # the relative change of a frequency that is worth a note
# Shear changes no frequency by that much, and is not solved for, if the disc is below two limits.
_THIN_WAVE = 0.1  # the limit of thickness times wavenumber
_THIN_WAVE_AT_FREE_RIM = 0.16  # that limit for a free rim, where shear then changes 0.6% at most
_THIN_COLLAR = 0.2  # the limit of thickness divided by inner radius


@dataclass(frozen=True)
class Modes(Result):
    """The result of `modes`.

    Attributes
    ----------
    case : Case
        The case, as it was given.
    method : str
        The name of the method that was used.
    modes : tuple of Mode
        In the order asked for; for a count, lowest first. Frequencies are in Hz.
    unknowns : int
        The size of the last model that was solved.
    notes : tuple of str
        What a reader of the numbers should know.

    Examples
    --------
    >>> modes(load_example("zhodzishsky")).method
    'fem-ring'
    """

    case: Case
    method: str
    modes: tuple[Mode, ...]
    unknowns: int
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Stresses(Result):
    """The result of `stresses`. Values are NaN where the radius crosses a hole.

    Attributes
    ----------
    case : Case
        The case, as it was given.
    method : str
        The name of the method that was used.
    radius_m : ndarray
        In m.
    radial_pa, hoop_pa : ndarray
        In Pa; tension is positive.
    temperature_k : ndarray or None
        In K, if the disc is heated.
    error_pa : float or None
        The estimated error of the stresses, in Pa.
    notes : tuple of str
        What a reader of the numbers should know.

    Examples
    --------
    >>> bool(stresses(load_example("vlasov")).hoop_pa[-1] < 0)  # A hot rim is compressed.
    True
    """

    case: Case
    method: str
    radius_m: Array
    radial_pa: Array
    hoop_pa: Array
    temperature_k: Array | None
    error_pa: float | None
    notes: tuple[str, ...]


@analysis
def modes(
    case: Case,
    method: MethodSpec | None = None,
    **options: Unpack[AllOptions],
) -> Modes:
    """Natural frequencies and mode shapes.

    Parameters
    ----------
    case : DiscCase or ShaftCase
        From `load_case` or `load_example`, or built in SI units.
    method : str, function or TrialFunctions, optional
        A name, "name:theory", "FILE.py:FUNCTION", or a function of (case, n) for omega^2.
        By default fem-ring where it applies, and otherwise fem.

    Returns
    -------
    Modes
        With frequencies in Hz, as seen on the disc.

    Examples
    --------
    >>> found = modes(load_example("zhodzishsky"), diameters=[2, 3])
    >>> [round(mode.frequency_hz, 1) for mode in found.modes]
    [62.3, 117.0]
    """
    asked = Options(**options)
    (case, state_notes), settings = in_state(case, asked.state), asked.settings
    chosen = choose_one(case, method, Task.MODES, settings)
    selection = asked.selection(case)
    spectrum = solve_modes(chosen, selection, settings)
    found = {mode.label for mode in spectrum.modes}
    for n, m in (label for label in selection.labels if label not in found):
        if chosen.method.is_users:
            problem = Message.error("user_method.too_few_values", n=n, circles=m, needed=m + 1)
            raise NotApplicableError(chosen.name, problem)
        problem = Message.error("methods.too_few_functions", method=chosen.name, n=n, circles=m)
        raise NotApplicableError(Argument("circles"), problem)
    notes = state_notes + spectrum.notes + thickness_warning(chosen.case, spectrum.modes)
    notes += strength_warning(case, spectrum.peak_stress)
    if selection.count and chosen.method.is_users:
        notes += (Message.note("user_method.modes_may_be_missing", method=chosen.name),)
    elif selection.count and chosen.method.last_n:
        notes += (Message.note("methods.modes_may_be_missing", method=chosen.name),)
    return Modes(
        case=case,
        method=chosen.name,
        modes=spectrum.modes,
        unknowns=spectrum.unknowns,
        notes=sentences(notes),
    )


def thickness_warning(case: Case, found: tuple[Mode, ...]) -> tuple[Message, ...]:
    """A note if shear, which the case's theory leaves out, would change a mode by over 1%."""
    if not isinstance(case, DiscCase) or not found or _includes_shear(case.disc.plate_theory):
        return ()
    if case.nondimensional and "disc.thickness_ratio" not in case.ratios:
        return ()
    plain, labels = plain_disc(case), {disc_label(mode) for mode in found}
    if _is_clearly_thin(plain, labels):
        return ()
    excess = _thin_plate_excess(plain, labels)
    if excess is not None and excess <= _SHEAR_MATTERS:
        return ()
    try:
        choose(case, "fem-ring:mindlin", Task.MODES)
        advice = Message.note("methods.use_mindlin")
    except InputError:
        advice = Message.note("methods.allow_for_shear")
    if excess is None:
        return (Message.note("methods.shear_may_matter", advice=advice),)
    return (Message.note("methods.shear_matters", excess=excess, advice=advice),)


def _includes_shear(theory: PlateTheory) -> bool:
    match theory:
        case PlateTheory.KIRCHHOFF:
            return False
        case PlateTheory.MINDLIN:
            return True
        case _:
            assert_never(theory)


def _is_clearly_thin(case: DiscCase, labels: set[Label]) -> bool:
    h, disc = case.disc.thickness_range[1], case.disc
    span = disc.outer_radius - disc.inner_radius
    wavenumber = max(n / disc.outer_radius + math.pi * (m + 1) / span for n, m in labels)
    thin_wave = _THIN_WAVE_AT_FREE_RIM if disc.outer_support.is_free else _THIN_WAVE
    return h * wavenumber < thin_wave and (h < _THIN_COLLAR * disc.inner_radius or disc.is_solid)


def _thin_plate_excess(case: DiscCase, labels: set[Label]) -> float | None:
    """By how much Kirchhoff's frequencies exceed Mindlin's, unloaded. None if that is unknown."""
    if case.material.elasticity.is_orthotropic:
        return None
    highest = max(labels, key=lambda label: label[0] + 3 * label[1])
    selection = Selection(tuple({min(labels), highest}))
    try:
        thin, thick = (
            solve_modes(choose(case.unloaded(), name, Task.MODES), selection, Settings(1e-3)).modes
            for name in ("fem-ring", "fem-ring:mindlin")
        )
    except (AccuracyError, NotApplicableError):
        return None
    return max(
        math.sqrt(a.omega_squared / b.omega_squared) - 1 if not a.rigid else 0
        for a, b in zip(thin, thick)
    )


@analysis
def stresses(
    case: Case, method: MethodSpec | None = None, *, points: int = 21, **options: Unpack[RtolOption]
) -> Stresses:
    """Radial and hoop stress along a radius.

    Parameters
    ----------
    case : DiscCase or BushingCase
        From `load_case` or `load_example`, or built in SI units.
    method : str or TrialFunctions, optional
        A name, or "name:theory". By default fem-ring where it applies, and otherwise fem.
    points : int
        The number of radii, evenly spaced from the inner edge to the outer edge.

    Returns
    -------
    Stresses
        In Pa, at radii in m.

    Examples
    --------
    >>> stresses(load_example("vlasov"), points=2).radius_m.tolist()
    [0.08, 0.5]
    """
    require(
        2 <= points <= ceilings.PLOT_POINTS,
        Argument("points"),
        "values.not_from_to",
        low=2,
        high=ceilings.PLOT_POINTS,
    )
    settings = Options(**options).settings
    chosen = choose_one(case, method, Task.STRESSES, settings)
    profile = solve_stresses(chosen, points, settings)
    notes = profile.notes + strength_warning(case)
    if is_unchecked(case):
        notes += (UNCHECKED,)
    return Stresses(
        case=case,
        method=chosen.name,
        radius_m=profile.radius_m,
        radial_pa=profile.radial_pa,
        hoop_pa=profile.hoop_pa,
        temperature_k=profile.temperature_k,
        error_pa=profile.error_pa,
        notes=sentences(notes),
    )


def solve_stresses(chosen: AppliedMethod, points: int, settings: Settings) -> StressProfile:
    case = chosen.case
    assert not isinstance(case, ShaftCase)
    ring = plain_disc(case).annulus
    r = np.linspace(ring.inner_radius, ring.outer_radius, points)
    return chosen.method.solvers.stresses(case, r, settings)
