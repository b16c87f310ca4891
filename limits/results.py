"""The types in which operating limits are returned."""

from dataclasses import dataclass, field
from typing import Literal

from ..methods.analysis import Result
from ..model import DiscCase, Mode, ShaftCase
from ..model.messages import Message
from ..model.shapes import FieldShape

SpinningCase = DiscCase | ShaftCase  # the kinds of case that have limits
Status = Literal["subcritical", "supercritical", "buckled", "undecided"]
HeatState = Literal["hot", "cold"]  # with all of the case's heating, or with none
HOT: HeatState = "hot"
COLD: HeatState = "cold"

# The name that a reader sees for each field of `Limits`, in the order of a report's table.
LIMIT_NAMES = {
    "status": Message.note("limits.name_status"),
    "critical_speed_rpm": Message.note("limits.name_critical_speed"),
    "cold_critical_speed_rpm": Message.note("limits.name_cold_critical_speed"),
    "critical_speeds": Message.note("limits.name_critical_speeds"),
    "yield_speed_rpm": Message.note("limits.name_yield_speed"),
    "cold_yield_speed_rpm": Message.note("limits.name_cold_yield_speed"),
    "permitted_speed_rpm": Message.note("limits.name_permitted_speed"),
    "minimum_speed_rpm": Message.note("limits.name_minimum_speed"),
    "least_safe_speed_rpm": Message.note("limits.name_least_safe_speed"),
    "rim_speed_m_per_s": Message.note("limits.name_rim_speed"),
    "permitted_rim_speed_m_per_s": Message.note("limits.name_permitted_rim_speed"),
    "critical_rim_temperature_c": Message.note("limits.name_critical_temperature"),
    "supercritical_rim_temperature_c": Message.note("limits.name_supercritical_temperature"),
    "critical_tensioning_factor": Message.note("limits.name_tensioning_factor"),
    "tensioning_factors": Message.note("limits.name_tensioning_factors"),
    "peak_stress_pa": Message.note("limits.name_peak_stress"),
    "rim_stiffness_n_per_m": Message.note("limits.name_rim_stiffness"),
    "cold_rim_stiffness_n_per_m": Message.note("limits.name_cold_rim_stiffness"),
    "critical_radial_force_n": Message.note("limits.name_radial_force"),
}


@dataclass(frozen=True)
class CriticalSpeed:
    """The critical speed of one harmonic of a disc, or of one whirl of a shaft.

    Zero means that no speed is subcritical.
    """

    rpm: float
    error_rpm: float | None = None
    nodal_diameters: int | None = None
    whirl: str | None = None
    rank: int | None = None
    nodal_circles: int | None = None

    @classmethod
    def of_shaft(cls, mode: Mode) -> "CriticalSpeed":
        error = 60 * (mode.frequency_error_hz or 0)
        return cls(60 * (mode.frequency_hz or 0), error, whirl=mode.whirl, rank=mode.rank)


@dataclass(frozen=True)
class TensioningFactor:
    """The multiple of the case's tensioning, nearest zero, at which a harmonic buckles."""

    nodal_diameters: int
    factor: float
    error: float | None = None


@dataclass(frozen=True)
class CurvePoint:
    """The rim's stiffness and critical force at one speed. A value that does not exist is None."""

    rpm: float
    rim_stiffness_n_per_m: float | None
    critical_radial_force_n: float | None


@dataclass(frozen=True)
class Limits(Result):
    """The result of `limits`. A limit that is not given is None, and `reasons` says why.

    Attributes
    ----------
    case : DiscCase or ShaftCase
        The case as it was given.
    method : str
        The name of the method that was used.
    status : {"subcritical", "supercritical", "buckled", "undecided"}
        The state at the case's running speed.
    critical_speeds : tuple
        The critical speed of each harmonic of a disc, or of each whirl of a shaft.
    tensioning_factors : tuple
        For each harmonic, the multiple of the case's tensioning that buckles it.
    critical_speed_rpm : float or None
        The lowest critical speed of all modes, with the case's heating.
    permitted_speed_rpm : float or None
        The permitted fraction of the lowest critical speed or yield speed, hot or cold.
    minimum_speed_rpm : float or None
        The speed below which the disc is not flat.
    rim_speed_m_per_s, permitted_rim_speed_m_per_s : float or None
        The speed of the rim at the running speed, and at the permitted speed.
    critical_rim_temperature_c : float or None
        The rim temperature that buckles the disc, in degC.
    supercritical_rim_temperature_c : float or None
        The rim temperature that makes the running speed critical, in degC.
    critical_tensioning_factor : float or None
        The multiple of the case's tensioning that buckles the disc.
    rim_stiffness_n_per_m, required_stiffness_n_per_m : float or None
        The rim's stiffness under a point load that is fixed in space, and the stiffness required.
    stiff_enough : bool or None
        Whether the rim is as stiff as required. It is None if there is no stiffness, or if the
        required stiffness lies within the error bar.
    critical_radial_force_n, force_model, buckled_shape : float, str, object
        The radial force that buckles the disc, its model ("line" or "plane-stress"), and the shape
        in which the disc buckles.
    curve : tuple
        The rim's stiffness and critical force against the speed.
    errors : dict
        The estimated error of each limit, by the limit's name and in its unit.
    reasons : dict
        Why a limit is not given, by the limit's name.
    unresolved : tuple of str
        The limits that may exist, but could not be established.
    notes : tuple of str
        What a reader of the numbers should know.
    yield_speed_rpm, yield_radius_m : float or None
        The speed and the radius at which spin brings the von Mises stress up to the yield
        strength, with the case's heating.
    peak_stress_pa : float or None
        The largest von Mises stress at the running speed.
    governs : {"stability", "strength"} or None
        Which of the two sets the permitted speed.
    exceeded : tuple of str
        A sentence for each limit that the case is not shown to be within.
    verdict : {"pass", "fail", "undecided"} or None
        Whether the case is within all its limits. It is None unless `strict` was given.
    cold_critical_speed_rpm, cold_yield_speed_rpm : float or None
        The critical speed and the speed of first yield with no heating.
    governing_state : {"hot", "cold"} or None
        The state that sets the permitted speed. A case with no heating is cold.
    at_rest : tuple of str
        A sentence for each way in which the disc buckles or yields when it stands still.
    least_safe_speed_rpm : float or None
        The speed below which the disc buckles or yields in some state, if there is such a speed.
    dishes_off_arbor : bool or None
        Whether the tensioning dishes the cold blade off its arbor. It is None with no tensioning.
    cold_rim_stiffness_n_per_m : float or None
        The rim's stiffness with no heating. It is found if a heated case has a required stiffness.
    fitted_thinning : float or None
        The first band's thinning as a fraction of the thickness, if it was fitted to `measured`.
        The multiples of the tensioning are then multiples of the fitted bands.

    Examples
    --------
    >>> found = limits(load_example("radial-force"))
    >>> found.minimum_speed_rpm, found.reasons["minimum_speed_rpm"]
    (None, 'The disc is flat at rest.')
    """

    case: SpinningCase
    method: str
    status: Status
    critical_speeds: tuple[CriticalSpeed, ...]
    critical_speed_rpm: float | None
    permitted_speed_rpm: float | None
    minimum_speed_rpm: float | None = None
    rim_speed_m_per_s: float | None = None
    permitted_rim_speed_m_per_s: float | None = None
    tensioning_factors: tuple[TensioningFactor, ...] = ()
    critical_rim_temperature_c: float | None = None
    supercritical_rim_temperature_c: float | None = None
    rim_stiffness_n_per_m: float | None = None
    required_stiffness_n_per_m: float | None = None
    stiff_enough: bool | None = None
    critical_radial_force_n: float | None = None
    force_model: str | None = None
    curve: tuple[CurvePoint, ...] = ()
    errors: dict[str, float] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    buckled_shape: FieldShape | None = field(default=None, repr=False, compare=False)
    critical_tensioning_factor: float | None = None
    unresolved: tuple[str, ...] = ()
    yield_speed_rpm: float | None = None
    yield_radius_m: float | None = None
    peak_stress_pa: float | None = None
    governs: str | None = None
    exceeded: tuple[str, ...] = ()
    verdict: str | None = None
    cold_critical_speed_rpm: float | None = None
    cold_yield_speed_rpm: float | None = None
    governing_state: HeatState | None = None
    at_rest: tuple[str, ...] = ()
    least_safe_speed_rpm: float | None = None
    dishes_off_arbor: bool | None = None
    cold_rim_stiffness_n_per_m: float | None = None
    fitted_thinning: float | None = None
