"""Operating limits by one method."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ..methods.analysis import analysis
from ..methods.choice import AppliedMethod, MethodSpec, choose_one
from ..methods.selection import select
from ..model import Case
from ..model.case import as_disc
from ..model.errors import Argument, require
from ..model.io.quantities import RPM
from ..model.kinds import Task
from ..model.measurements import Frequencies, is_given
from ..model.messages import sentences
from ..model.parts.states import AT_REST
from ..model.results import Settings
from ..model.schema import Implied
from .disc import disc_limits
from .results import CriticalSpeed, Limits
from .search.confirming import shaft_refutation
from .search.solver import LimitSolver
from .strength import MAKERS_MARK, exceeded, with_strength

CUSTOMARY_STIFFNESS: float = Implied(50e3)  # N/m
PERMITTED_FRACTION = 0.85
CUSTOM = (
    "The 50 N/mm asked of the rim is a rule of thumb for unguided wood saws, as quoted by the "
    "paper on the critical radial force. Small and middling blades can meet it. Large, "
    "thin or guided ones seldom do, and work all the same, as an ordinary 36 in head saw does. Set "
    "`required_stiffness` to that of a saw that cuts well for you."
)


@analysis
def limits(
    case: Case,
    method: MethodSpec | None = None,
    *,
    measured: Frequencies | None = None,
    permitted_fraction: float = PERMITTED_FRACTION,
    required_stiffness: float = CUSTOMARY_STIFFNESS,
    curve: bool = False,
    count: int | None = None,
    rtol: float | None = None,
    terms: int | None = None,
    at_rest: bool = False,
    hung_free: bool = False,
    strict: bool = False,
) -> Limits:
    """How fast, how hot, how much tension and how much force a disc can take; a shaft's speeds.

    Parameters
    ----------
    case : DiscCase, ShaftCase or BushingCase
        From `load_case` or `load_example`, or built in SI units.
    method : str or TrialFunctions, optional
        A name, or "name:theory". By default fem-ring where it applies, and else fem.
    measured : str, Path, FrequencyFile or sequence of Measurement, optional
        Frequencies in Hz, at rest and cold, that give the initial stress.
    permitted_fraction : float
        Of the critical speed, or of that of first yield if it is lower.
    required_stiffness : float
        Of the rim under a point load, in N/m.
    curve : bool
        Add the rim's stiffness and critical force against the speed.
    count : int, optional
        Of a shaft: how many critical speeds of each whirl (default 8).
    rtol : float, optional
        The relative error to refine to. Each method has its default.
    terms : int, optional
        A fixed number of terms for galerkin, on each smooth segment.
    at_rest, hung_free : bool
        How the blade was tapped: mounted, which is the default, or off its arbor.
    strict : bool
        Give a verdict: a failure if the case runs beyond a limit. The rim's stiffness counts only
        if `required_stiffness` is given.

    Returns
    -------
    Limits
        Each in the unit that ends its name.

    Examples
    --------
    >>> round(limits(load_example("radial-force")).critical_speed_rpm)
    1479
    """
    require(
        0 < permitted_fraction <= 1, Argument("permitted_fraction"), "must be above 0 and at most 1"
    )
    require(required_stiffness >= 0, Argument("required_stiffness"), "must be zero or greater")
    settings = Settings(rtol, terms)
    tapped = tapped_case(case, measured, at_rest, hung_free, [method])
    chosen = choose_one(tapped.case, method, case.kind.limits, settings)
    result = limits_by(
        chosen, settings, tapped, count, permitted_fraction, required_stiffness, curve
    )
    if case.kind.by_harmonic:
        result = with_strength(result, as_disc(tapped.case, ""), permitted_fraction)
    is_customary = required_stiffness is CUSTOMARY_STIFFNESS
    beyond = exceeded(result, holds_stiffness=not is_customary and required_stiffness > 0)
    notes = [CUSTOM] * (is_customary and result.stiff_enough is False)
    notes += [MAKERS_MARK] * (
        result.permitted_speed_rpm is not None and not getattr(case, "nondimensional", False)
    )
    verdict = ("fail" if beyond else "pass") if strict else None
    return replace(
        result, case=case, notes=(*result.notes, *notes), exceeded=beyond, verdict=verdict
    )


class Tapped(NamedTuple):
    """A case with what a tap test says of it. `squares` holds omega^2 mounted and at rest, by n."""

    case: Case
    squares: dict[int, float]
    notes: tuple[str, ...] = ()


def tapped_case(
    case: Case,
    measured: Frequencies | None,
    at_rest: bool,
    hung_free: bool,
    methods: Sequence[MethodSpec | None],
) -> Tapped:
    from .tensioning.fitting import fit_tension
    from .tensioning.readings import read_readings

    if not is_given(measured):
        flag = Argument("hung_free" if hung_free else "at_rest")
        require(not (at_rest or hung_free), flag, "says how `measured` was tapped; give that too")
        return Tapped(case, {})
    mend = "is for discs; for a shaft give `against` to compare"
    require(case.kind.by_harmonic, Argument("measured"), mend)
    case = as_disc(case, mend)
    if hung_free:  # Those are not the mounted blade's modes, so only its tensioning carries over.
        fit = fit_tension(case, measured, hung_free=True)
        note = (
            f"The case's bands are scaled to the readings hung free: to a thinning of "
            f"{fit.thinning:.3g}, which leaves residuals of {fit.rms_residual:.1%}."
        )
        return Tapped(replace(case, tensioning=fit.bands), {}, (*fit.notes, note))
    readings = read_readings(measured, case, AT_REST, methods=methods)
    lowest = [mode for mode in reversed(readings.modes) if mode.nodal_circles == 0]
    require(lowest, Argument("measured"), "needs a mode with no nodal circle; tap one")
    return Tapped(
        case, {m.nodal_diameters or 0: m.omega_squared for m in lowest}, sentences(readings.notes)
    )


def limits_by(
    chosen: AppliedMethod,
    settings: Settings,
    tapped: Tapped,
    count: int | None,
    fraction: float = PERMITTED_FRACTION,
    required: float = CUSTOMARY_STIFFNESS,
    curve: bool = False,
    listed: int = 5,
) -> Limits:
    """Those of stability. A disc's harmonics are `listed` up to that n at least."""
    if chosen.case.kind.limits is Task.CRITICAL_SPEEDS:
        return _shaft_limits(
            chosen, settings, select(chosen.case, None, None, count).count, fraction
        )
    require(count is None, Argument("count"), "is for shafts; a disc's harmonics are all searched")
    solver = LimitSolver(chosen, settings, tapped.squares, (listed, 0))
    # A stiffness in N/m means nothing to a case that has no dimension.
    result = disc_limits(
        solver, fraction, 0.0 if chosen.case.nondimensional else float(required), curve
    )
    return replace(result, notes=(*tapped.notes, *result.notes))


def _shaft_limits(chosen: AppliedMethod, settings: Settings, count: int, fraction: float) -> Limits:
    case, key = chosen.case, "critical_speed_rpm"
    modes = sorted(
        chosen.method.solvers.critical(case, count, settings).modes, key=lambda m: m.omega_squared
    )
    if not modes:
        reasons = {key: "no frequency ever equals the speed"}
        return Limits(
            case=case,
            method=chosen.name,
            status="subcritical",
            critical_speeds=(),
            critical_speed_rpm=None,
            permitted_speed_rpm=None,
            reasons=reasons,
        )
    doubts = [shaft_refutation(chosen, mode, settings) for mode in modes]
    speeds = tuple(CriticalSpeed.of_shaft(mode) for mode, doubt in zip(modes, doubts) if not doubt)
    failed = "; ".join(f"{mode.subject}: {doubt}" for mode, doubt in zip(modes, doubts) if doubt)
    reasons = {"critical_speeds": failed} if failed else {}
    if doubts[0]:
        reasons |= dict.fromkeys((key, "permitted_speed_rpm", "status"), doubts[0])
        unknown = Limits(
            case=case,
            method=chosen.name,
            status="undecided",
            critical_speeds=speeds,
            critical_speed_rpm=None,
            permitted_speed_rpm=None,
            reasons=reasons,
        )
        return replace(unknown, unresolved=tuple(reasons))
    return Limits(
        case=case,
        method=chosen.name,
        status="supercritical" if case.speed / RPM >= speeds[0].rpm else "subcritical",
        critical_speeds=speeds,
        critical_speed_rpm=speeds[0].rpm,
        permitted_speed_rpm=fraction * speeds[0].rpm,
        errors={key: speeds[0].error_rpm or 0.0},
        reasons=reasons,
        unresolved=tuple(reasons),
        notes=(
            "The lowest of either whirl counts, though unbalance excites only the forward ones.",
        ),
    )
