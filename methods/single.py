"""Analyses by one method: modes and stresses."""

import math
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from ..model import AccuracyError, Case, DiscCase, Mode, NotApplicableError, ceilings
from ..model.errors import Argument, require
from ..model.kinds import Task
from ..model.messages import sentences
from ..model.parts.states import in_state
from ..model.results import Selection, Settings, StressProfile, disc_label
from ..model.schema import Array
from .analysis import Result, analysis
from .choice import AppliedMethod, MethodSpec, choose, choose_one, plain_disc
from .options import AllOptions, Options
from .selection import solve_modes
from .strength import UNCHECKED, is_unchecked, strength_warning

_SHEAR_MATTERS = 0.01  # of a frequency
# Below both of these, shear lowers no frequency by that much, and need not be solved for.
_THIN_WAVE = 0.1  # thickness times wavenumber
_THIN_WAVE_AT_FREE_RIM = 0.16  # Shear then takes 0.6% at most; a held rim bears more of it.
_THIN_COLLAR = 0.2  # thickness over the inner radius


@dataclass(frozen=True)
class Modes(Result):
    """The result of `modes`.

    Attributes
    ----------
    case : Case
        As it was given.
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
        As it was given.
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
    case : DiscCase, ShaftCase or BushingCase
        From `load_case` or `load_example`, or built in SI units.
    method : str, function or TrialFunctions, optional
        A name, "name:theory", "FILE.py:FUNCTION", or a function of (case, n) for omega^2.
        By default fem-ring where it applies, and else fem.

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
    (case, taken), settings = in_state(case, asked.state), asked.settings
    chosen = choose_one(case, method, Task.MODES, settings)
    selection = asked.selection(case)
    spectrum = solve_modes(chosen, selection, settings)
    found = {mode.label for mode in spectrum.modes}
    for n, m in (label for label in selection.labels if label not in found):
        if chosen.method.is_users:
            problem = f"gives no value for n = {n} with {m} nodal circles; return {m + 1} or more"
            raise NotApplicableError(chosen.name, problem)
        problem = f"{chosen.name} has too few trial functions for n = {n} with {m} nodal circles"
        raise NotApplicableError(Argument("circles"), f"{problem}; use galerkin, with enough terms")
    notes = taken + spectrum.notes + thickness_warning(chosen.case, spectrum.modes)
    notes += strength_warning(case, spectrum.peak_stress)
    if selection.count and (chosen.method.last_n or chosen.method.is_users):
        own = (
            "the modes that it returns" if chosen.method.is_users else "its trial functions' modes"
        )
        notes += (f"{chosen.name} has only {own}; others may lie between.",)
    return Modes(
        case=case,
        method=chosen.name,
        modes=spectrum.modes,
        unknowns=spectrum.unknowns,
        notes=sentences(notes),
    )


def thickness_warning(case: Case, found: tuple[Mode, ...]) -> tuple[str, ...]:
    """Where shear might matter, measure it on the plain disc, and warn past one per cent."""
    if not isinstance(case, DiscCase) or case.disc.is_thick or not found:
        return ()
    if case.nondimensional and "disc.thickness_ratio" not in case.ratios:
        return ()
    case = plain_disc(case)
    h, disc = case.disc.thickness_range[1], case.disc
    labels = {disc_label(mode) for mode in found}
    span = disc.outer_radius - disc.inner_radius
    wavenumber = max(n / disc.outer_radius + math.pi * (m + 1) / span for n, m in labels)
    thin_wave = _THIN_WAVE_AT_FREE_RIM if disc.outer_support.is_free else _THIN_WAVE
    if h * wavenumber < thin_wave and (h < _THIN_COLLAR * disc.inner_radius or disc.is_solid):
        return ()
    if case.material.elasticity.is_orthotropic:
        return ("The disc is thick enough for shear to matter, which its theory leaves out.",)
    highest = max(labels, key=lambda label: label[0] + 3 * label[1])
    selection = Selection(tuple({min(labels), highest}))
    try:
        thin, thick = (
            solve_modes(choose(case.unloaded(), name, Task.MODES), selection, Settings(1e-3)).modes
            for name in ("fem-ring", "fem-ring:mindlin")
        )
    except AccuracyError:
        return ('The disc is thick enough for shear to matter; try theory = "mindlin".',)
    excess = max(
        math.sqrt(a.omega_squared / b.omega_squared) - 1 if not a.rigid else 0
        for a, b in zip(thin, thick)
    )
    warning = (
        f"The disc is thick enough for shear to matter: unloaded, Kirchhoff's theory is up to "
        f'{excess:.1%} too high for these modes. Set theory = "mindlin" in [disc].'
    )
    return (warning,) if excess > _SHEAR_MATTERS else ()


@analysis
def stresses(
    case: Case, method: MethodSpec | None = None, *, points: int = 21, rtol: float | None = None
) -> Stresses:
    """Radial and hoop stress along a radius.

    Parameters
    ----------
    case : DiscCase, ShaftCase or BushingCase
        From `load_case` or `load_example`, or built in SI units.
    method : str or TrialFunctions, optional
        A name, or "name:theory". By default fem-ring where it applies, and else fem.
    points : int
        How many, evenly spaced from the inner edge to the outer.
    rtol : float, optional
        The relative error to refine to. Each method has its default.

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
        f"must be 2 to {ceilings.PLOT_POINTS}",
    )
    chosen = choose_one(case, method, Task.STRESSES, Settings())
    p = solve_stresses(chosen, points, Settings(rtol))
    return Stresses(
        case=case,
        method=chosen.name,
        radius_m=p.radius_m,
        radial_pa=p.radial_pa,
        hoop_pa=p.hoop_pa,
        temperature_k=p.temperature_k,
        error_pa=p.error_pa,
        notes=sentences(
            p.notes + strength_warning(case) + ((UNCHECKED,) if is_unchecked(case) else ())
        ),
    )


def solve_stresses(chosen: AppliedMethod, points: int, settings: Settings) -> StressProfile:
    case, ring = chosen.case, plain_disc(chosen.case).annulus
    r = np.linspace(ring.inner_radius, ring.outer_radius, points)
    return chosen.method.solvers.stresses(case, r, settings)
