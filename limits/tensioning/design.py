"""Designing a saw's tensioning: where to put a band, and how much to thin it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...methods.analysis import Result, analysis
from ...methods.choice import AppliedMethod, MethodSpec, choose
from ...model import Case, DiscCase
from ...model.case import as_disc
from ...model.errors import Argument, require
from ...model.io.quantities import RPM
from ...model.kinds import Task
from ...model.results import Settings
from ..operating import CUSTOMARY_STIFFNESS, limits
from ..results import Limits
from ..search.solver import LimitSolver
from .band import MOST_THINNING, BandTrial, Candidate

_POSITIONS = 17  # along the radius; the speed has one broad peak, which this many bracket
_HALVINGS = 7  # of their spacing, which places the band to a two-thousandth of the blade's width
_NARROWEST = 0.005  # of the blade's width; no roller is narrower
_INFEASIBLE = (
    "No band keeps the rim stiff enough; the stiffest is shown. Lower `required_stiffness` or the "
    "speed, or thicken the blade."
)


@dataclass(frozen=True)
class Tensioning(Result):
    """The result of `tension`.

    Attributes
    ----------
    case : Case
        As it was given.
    method : str
        The name of the method that was used.
    best : object
        A band, with `from_radius_m`, `to_radius_m`, `thinning`, `critical_speed_rpm` and
        `rim_stiffness_n_per_m`. If none is `feasible`, it is the stiffest.
    margin, required_stiffness_n_per_m : float
        As they were asked for.
    untensioned_critical_speed_rpm : float
        With no band.
    by_position, by_thinning : tuple
        Other bands, which show the trade-off.
    limits : Limits
        Those of the best band.
    verdict : {"pass", "fail", "undecided"}
        Whether a band is shown to be stiff enough.
    notes : tuple of str
        What a reader of the numbers should know.

    Examples
    --------
    >>> found = tension(load_example("saw"), "galerkin-1")
    >>> found.verdict
    'pass'
    """

    case: Case
    method: str
    best: Candidate
    margin: float
    required_stiffness_n_per_m: float
    untensioned_critical_speed_rpm: float
    by_position: tuple[Candidate, ...]
    by_thinning: tuple[Candidate, ...]
    limits: Limits
    notes: tuple[str, ...]

    @property
    def verdict(self) -> str:
        """A pass needs the band's own `limits` to bear the search out."""
        if not self.best.feasible:
            return "fail"
        shown = self.limits.critical_speed_rpm and self.limits.stiff_enough
        return "pass" if shown else "undecided"


def _merit(candidate: Candidate) -> float:
    """Feasible bands rank by speed; below them, the others by stiffness, and failing that speed."""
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
    required_stiffness: float = CUSTOMARY_STIFFNESS,
) -> Tensioning:
    """The position and thinning of one uniform band that give the largest critical speed.

    Parameters
    ----------
    case : DiscCase
        From `load_case` or `load_example`, or built in SI units.
    method : str or TrialFunctions, optional
        A radial one; by default fem-ring.
    width : float, optional
        Of the band, which replaces the case's, in m. By default that of the case's first band, or
        a tenth of the blade's width.
    margin : float
        The share by which the thinning stays below that which dishes the cold blade at rest.
    required_stiffness : float
        Of the rim under a point load, in N/m.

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
    case = as_disc(case, "tensioning is for discs; give a case with [disc]")
    chosen = choose(case, method or "fem-ring", Task.LIMITS, simplify=True)
    _require_a_saw(chosen)
    require(0 <= margin < 1, Argument("margin"), "must be from 0 to under 1")
    require(required_stiffness >= 0, Argument("required_stiffness"), "must be zero or greater")
    width, disc = _band_width(chosen.case, width), chosen.case.disc
    bare = replace(chosen, case=replace(chosen.case, tensioning=()))
    highest_n = LimitSolver(bare, Settings()).highest_n_for_critical_speed() + 3

    def trial_at(start: float) -> BandTrial:
        return BandTrial(chosen, float(start), width, highest_n, required_stiffness)

    best, scanned = best_position(
        lambda start: trial_at(start).best(margin), disc.inner_radius, disc.outer_radius - width
    )
    trial = trial_at(best.from_radius_m)
    tensioned = replace(chosen.case, tensioning=(replace(trial.band, thinning=best.thinning),))
    checked = limits(tensioned, method, required_stiffness=required_stiffness)
    if checked.critical_speed_rpm is not None:
        best = replace(best, critical_speed_rpm=checked.critical_speed_rpm)
    thinnings = np.linspace(0, min(trial.dishing, MOST_THINNING), 21)
    return Tensioning(
        case=case,
        method=chosen.name,
        best=best,
        margin=margin,
        required_stiffness_n_per_m=required_stiffness,
        untensioned_critical_speed_rpm=max(trial.critical_speed(0), 0) / RPM,
        by_position=scanned,
        by_thinning=tuple(trial.candidate(float(t)) for t in thinnings),
        limits=checked,
        notes=chosen.notes + (_INFEASIBLE,) * (not best.feasible),
    )


def _require_a_saw(chosen: AppliedMethod) -> None:
    disc, too_slow = chosen.case.disc, "fem is too slow to search with; use fem-ring, then limits"
    require(not chosen.case.nondimensional, "disc", "has no size; give the saw its dimensions")
    require(chosen.method.radial, Argument("method"), too_slow)
    is_saw = disc.outer_support.is_free and disc.inner_support.bears_load
    require(is_saw, "disc.outer_edge", "a saw needs a free rim and a supported collar")
    require(not disc.is_thick, "disc.theory", 'must be "kirchhoff" for the rim\'s stiffness')


def _band_width(case: DiscCase, width: float | None) -> float:
    span = case.disc.outer_radius - case.disc.inner_radius
    if width is None:
        own = [band.to_radius - band.from_radius for band in case.tensioning]
        width = min(own[0], span) if own else span / 10
    problem = f"must be from {1e3 * _NARROWEST * span:g} to {1e3 * span:g} mm"
    require(_NARROWEST * span <= width <= span, Argument("width"), problem)
    return width


def best_position(
    best_at: Callable[[float], Candidate], first: float, last: float
) -> tuple[Candidate, tuple[Candidate, ...]]:
    """The best band that starts between two radii, and those of an even scan.

    The merit jumps where feasibility ends, so the scan's best is improved by a pattern search.
    """
    scanned = tuple(best_at(start) for start in np.unique(np.linspace(first, last, _POSITIONS)))
    best, step = max(scanned, key=_merit), (last - first) / (_POSITIONS - 1)
    for _ in range(_HALVINGS):
        step /= 2
        near = (best.from_radius_m - step, best.from_radius_m + step)
        best = max([best, *(best_at(s) for s in near if first < s < last)], key=_merit)
    return best, scanned
