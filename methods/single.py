"""Analyses by one method: modes and stresses."""

import math
from dataclasses import dataclass

import numpy as np

from ..model import AccuracyError, Case, DiscCase, Mode, NotApplicableError, ceilings
from ..model.errors import Argument, require
from ..model.kinds import Task
from ..model.results import Selection, Settings, StressProfile, disc_label
from ..model.schema import Array
from .analysis import Result, analysis
from .choice import AppliedMethod, MethodSpec, choose, choose_one, plain_disc
from .selection import Numbers, select, solve_modes

_SHEAR_MATTERS = 0.01  # of a frequency
# Below both of these, shear lowers no frequency by that much, and need not be solved for.
_THIN_WAVE = 0.1  # thickness times wavenumber
_THIN_COLLAR = 0.2  # thickness over the inner radius


@dataclass(frozen=True)
class Modes(Result):
    """The result of `modes`."""

    case: Case
    method: str
    modes: tuple[Mode, ...]
    unknowns: int
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Stresses(Result):
    """The result of `stresses`. Values are NaN where the radius crosses a hole."""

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
    *,
    diameters: Numbers = None,
    circles: Numbers = None,
    count: int | None = None,
    rtol: float | None = None,
    terms: int | None = None,
    element: str = "p4",
    whole: bool = False,
) -> Modes:
    """Natural frequencies and shapes, by `method` (default: fem-ring where it applies, else fem).

    Choose a disc's modes by `diameters` (default 0 to 5) and `circles` (default 0), or take the
    lowest `count`. `rtol` bounds the error. `terms` fixes galerkin's series. `element` and
    `whole` (no use of cyclic symmetry) are for fem.
    """
    settings = Settings(rtol, terms, element, whole)
    chosen = choose_one(case, method, Task.MODES, settings)
    selection = select(case, diameters, circles, count)
    spectrum = solve_modes(chosen, selection, settings)
    found = {mode.label for mode in spectrum.modes}
    for n, m in (label for label in selection.labels if label not in found):
        problem = f"{chosen.name} has too few trial functions for n = {n} with {m} nodal circles"
        raise NotApplicableError(Argument("circles"), f"{problem}; use galerkin, with enough terms")
    notes = spectrum.notes + thickness_warning(chosen.case, spectrum.modes)
    if selection.count and chosen.method.last_n:
        notes += (f"{chosen.name} has only its trial functions' modes; others may lie between.",)
    return Modes(case, chosen.name, spectrum.modes, spectrum.unknowns, notes)


def thickness_warning(case: Case, found: tuple[Mode, ...]) -> tuple[str, ...]:
    """Where shear might matter, measure it on the plain disc, and warn past one per cent."""
    if not isinstance(case, DiscCase) or case.disc.is_thick or not found:
        return ()
    case = plain_disc(case)
    h, disc = case.disc.thickness_range[1], case.disc
    labels = {disc_label(mode) for mode in found}
    span = disc.outer_radius - disc.inner_radius
    wavenumber = max(n / disc.outer_radius + math.pi * (m + 1) / span for n, m in labels)
    if h * wavenumber < _THIN_WAVE and h < _THIN_COLLAR * disc.inner_radius:
        return ()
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
    """Radial and hoop stress at `points` even steps from the inner edge to the outer."""
    require(
        2 <= points <= ceilings.PLOT_POINTS,
        Argument("points"),
        f"must be 2 to {ceilings.PLOT_POINTS}",
    )
    chosen = choose_one(case, method, Task.STRESSES, Settings())
    p = solve_stresses(chosen, points, Settings(rtol))
    return Stresses(
        case, chosen.name, p.radius_m, p.radial_pa, p.hoop_pa, p.temperature_k, p.error_pa, p.notes
    )


def solve_stresses(chosen: AppliedMethod, points: int, settings: Settings) -> StressProfile:
    case, ring = chosen.case, plain_disc(chosen.case).annulus
    r = np.linspace(ring.inner_radius, ring.outer_radius, points)
    return chosen.method.solvers.stresses(case, r, settings)
