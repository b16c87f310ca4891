"""The types in which operating limits are returned."""

from dataclasses import dataclass, field

from ..methods.analysis import Result
from ..model import Case, Mode
from ..model.shapes import FieldShape


@dataclass(frozen=True)
class CriticalSpeed:
    """Of a disc's harmonic, or of a shaft's whirl. Zero means that no speed is subcritical."""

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
    """The rim's stiffness and critical force at one speed; None where the disc has neither."""

    rpm: float
    rim_stiffness_n_per_m: float | None
    critical_radial_force_n: float | None


@dataclass(frozen=True)
class Limits(Result):
    """The result of `limits`. A limit that is not given is None, and `reasons` says why.

    Attributes
    ----------
    case : Case
        As it was given.
    method : str
        The name of the method that was used.
    status : {"subcritical", "supercritical", "buckled", "undecided"}
        At the case's speed.
    critical_speeds, tensioning_factors : tuple
        Those of single harmonics or whirls.
    critical_speed_rpm, permitted_speed_rpm, minimum_speed_rpm : float or None
        The lowest of all; the permitted fraction of it or of the yield speed; and that below
        which the disc is not flat.
    rim_speed_m_per_s, permitted_rim_speed_m_per_s : float or None
        At the running speed, and at the permitted one.
    critical_rim_temperature_c, supercritical_rim_temperature_c : float or None
        In degC: that which buckles the disc, and that which makes its speed critical.
    critical_tensioning_factor : float or None
        The multiple of the case's tensioning that buckles it.
    rim_stiffness_n_per_m, required_stiffness_n_per_m : float or None
        Under a point load that is fixed in space.
    stiff_enough : bool or None
        None also where the error bar straddles what is required.
    critical_radial_force_n, force_model, buckled_shape : float, str, object
        The force that buckles the disc, by the line or the plane-stress model, and the shape.
    curve : tuple
        The stiffness and the force against the speed.
    errors, reasons : dict
        By a limit's name: its estimated error, in its own unit; or why it is not given.
    unresolved : tuple of str
        The limits that may exist, but could not be established.
    notes : tuple of str
        What a reader of the numbers should know.
    yield_speed_rpm, yield_radius_m, peak_stress_pa : float or None
        Where the von Mises stress first reaches the yield strength, other loads held; and the
        largest such stress at the running speed.
    governs : {"stability", "strength"} or None
        Which of the two sets the permitted speed.
    exceeded, verdict : tuple of str, str or None
        The limits that the case runs beyond; and, if it was held to them, pass or fail.

    Examples
    --------
    >>> found = limits(load_example("radial-force"))
    >>> found.minimum_speed_rpm, found.reasons["minimum_speed_rpm"]
    (None, 'the disc is flat at rest')
    """

    case: Case
    method: str
    status: str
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
