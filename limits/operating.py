"""Operating limits by one method."""

from dataclasses import replace

from ..methods.analysis import analysis
from ..methods.choice import AppliedMethod, MethodSpec, choose_one, with_diameters
from ..methods.selection import select
from ..model import Case, InputError
from ..model.errors import Argument, require
from ..model.io.quantities import RPM
from ..model.io.tables.frequencies import FrequencyList, frequencies_from
from ..model.kinds import Task
from ..model.measurements import Frequencies, is_given, with_circles
from ..model.results import Settings
from .disc import disc_limits
from .results import CriticalSpeed, Limits
from .search.confirming import shaft_refutation
from .search.solver import LimitSolver

CUSTOMARY_STIFFNESS = 50e3  # N/m


@analysis
def limits(
    case: Case,
    method: MethodSpec | None = None,
    *,
    measured: Frequencies | None = None,
    permitted_fraction: float = 0.85,
    required_stiffness: float = CUSTOMARY_STIFFNESS,
    curve: bool = False,
    count: int | None = None,
    rtol: float | None = None,
    terms: int | None = None,
) -> Limits:
    """How fast, how hot, how much tension and how much force a disc can take; a shaft's speeds.

    Parameters
    ----------
    case : DiscCase, ShaftCase or BushingCase
        From `load_case` or `load_example`, or built in SI units.
    method : str or TrialFunctions, optional
        A name, or "name:theory". By default fem-ring where it applies, and else fem.
    measured : str, Path, FrequencyFile or sequence of Measurement, optional
        Frequencies in Hz, at rest and cold and with their nodal diameters, that give the
        initial stress.
    permitted_fraction : float
        Of the critical speed.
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
    chosen = choose_one(case, method, case.kind.limits, settings)
    result = limits_by(
        chosen, settings, measured, count, permitted_fraction, required_stiffness, curve
    )
    return replace(result, case=case)


def limits_by(
    chosen: AppliedMethod,
    settings: Settings,
    measured: Frequencies | None,
    count: int | None,
    fraction: float = 0.85,
    required: float = CUSTOMARY_STIFFNESS,
    curve: bool = False,
    listed: int = 5,
) -> Limits:
    """A disc's harmonics are `listed` up to that n at least."""
    if chosen.case.kind.limits is Task.CRITICAL_SPEEDS:
        require(
            not is_given(measured),
            Argument("measured"),
            "is for discs; for a shaft give `against` to compare",
        )
        return _shaft_limits(
            chosen, settings, select(chosen.case, None, None, count).count, fraction
        )
    require(count is None, Argument("count"), "is for shafts; a disc's harmonics are all searched")
    listing = (
        frequencies_from(measured, with_diameters(chosen.case)) if is_given(measured) else None
    )
    solver = LimitSolver(
        chosen, settings, _measured_at_rest(listing) if listing else {}, (listed, 0)
    )
    # A stiffness in N/m means nothing to a case that has no dimension.
    result = disc_limits(solver, fraction, 0.0 if chosen.case.nondimensional else required, curve)
    return replace(result, notes=(*listing.notes, *result.notes)) if listing else result


def _measured_at_rest(listing: FrequencyList) -> dict[int, float]:
    name, measurements, _ = listing
    if any(measurement.nodal_diameters is None for measurement in measurements):
        raise InputError("nodal_diameters", "is missing; label each measured frequency", name)
    lowest = [mode for mode in reversed(with_circles(measurements)) if mode.nodal_circles == 0]
    if not lowest or min(mode.omega_squared for mode in lowest) <= 0:
        raise InputError("frequency", "must be above zero, for modes with no nodal circle", name)
    return {mode.nodal_diameters or 0: mode.omega_squared for mode in lowest}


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
