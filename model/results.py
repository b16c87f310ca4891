"""What is asked of a solver, and what it gives back."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

from . import ceilings
from .case import DiscCase
from .errors import Argument, InputError, require, unknown_word
from .messages import Message
from .schema import Array
from .shapes import Shape

Label = tuple[int, int]  # nodal diameters, nodal circles
ELEMENTS = ("p4", "morley")
# A rigid mode's omega^2 is below this multiple of D / (rho h R^4). Elastic modes lie far above.
_RIGID = 1e-2


@dataclass(frozen=True)
class Selection:
    """The modes to solve for: those with the given labels, or else the lowest `count`."""

    labels: tuple[Label, ...] = ()
    count: int = 0

    @property
    def per_harmonic(self) -> dict[int, int]:
        """How many of each harmonic's lowest modes are needed."""
        return {n: m + 1 for n, m in sorted(self.labels)}

    @property
    def extent(self) -> Label:
        """The largest numbers of nodal diameters and of nodal circles among the labels."""
        return max(n for n, _ in self.labels), max(m for _, m in self.labels)


@dataclass(frozen=True)
class Settings:
    """How to solve. An `rtol` of None stands for the method's default."""

    rtol: float | None = None
    terms: int | None = None
    element: str = "p4"
    whole: bool = False  # solve the whole disc even where one sector would do
    levels: int = 4  # the number of levels in a convergence study
    checks_units: bool = True  # check a user's function for a wrong unit, by a coarse solve

    def __post_init__(self) -> None:
        if self.rtol is not None:
            require(0 < self.rtol < 1, Argument("rtol"), "values.not_between", low=0, high=1)
        if self.terms is not None:
            most = ceilings.TERMS
            require(
                1 <= self.terms <= most, Argument("terms"), "values.not_from_to", low=1, high=most
            )
        if self.element not in ELEMENTS:
            raise InputError(Argument("element"), unknown_word(self.element, ELEMENTS))


@dataclass(frozen=True)
class Mode:
    """A natural mode.

    Attributes
    ----------
    omega_squared, omega_squared_error : float
        In 1/s^2. omega^2 is negative if the mode has buckled. The error is None if the method
        gives no estimate.
    frequency_hz, frequency_error_hz : float or None
        In Hz, or None if the mode has buckled.
    frequency_parameter : float or None
        For a disc, omega R^2 sqrt(rho h / D), with R, h and D those of the outer edge.
    shape : callable
        `shape(r, theta)` is the deflection at radii in m and angles in rad, and peaks at +1. A
        method of your own may give a function of r, or the pair (radii, deflections).
    state : {"stable", "buckled", "rigid"}
        A `rigid` mode has a frequency of exactly zero.
    nodal_diameters, nodal_circles : int or None
        The labels of a disc's mode.
    whirl, rank : str or None, int or None
        The labels of a shaft's mode. The rank counts from 0 within a whirl, and is negative for
        a rigid mode.
    share : float or None
        The fraction of a 2-D mode's kinetic energy that lies in its own harmonic.
    partner_omega_squared : float or None
        The omega^2 of the other member of a split pair, in 1/s^2.
    doubtful, rival_diameters : bool, tuple of int
        Whether a blade's mode is too mixed for a sure label, and the other n that it could have.
    uncertainty_hz : float or None
        The standard uncertainty of a measured frequency.

    Examples
    --------
    >>> mode = modes(load_example("zhodzishsky"), diameters=2).modes[0]
    >>> mode.subject, mode.state, round(mode.frequency_hz, 2)
    ('n=2', 'stable', 62.28)
    """

    omega_squared: float
    omega_squared_error: float | None = None
    nodal_diameters: int | None = None
    nodal_circles: int | None = None
    whirl: str | None = None
    rank: int | None = None  # among a shaft's modes of one whirl, from 0; rigid ones below 0
    rigid: bool = False
    share: float | None = None
    partner_omega_squared: float | None = None  # the other member of a split pair
    shape: Shape | None = field(default=None, repr=False, compare=False)
    partner_shape: Shape | None = field(default=None, repr=False, compare=False)
    doubtful: bool = False  # a blade's mode that is too mixed for its label to be sure
    rival_diameters: tuple[int, ...] = ()  # the other n that a doubtful mode could be called
    partner_doubtful: bool = False
    scale: float | None = field(
        default=None, repr=False, compare=False
    )  # Scales.frequency, in rad/s
    rounding: float = 0.0  # half the last digit of a printed frequency, relative
    uncertainty_hz: float | None = None

    @property
    def frequency_parameter(self) -> float | None:
        """omega R^2 sqrt(rho h / D) of a disc's mode; None if it has buckled."""
        return self.in_scale(self.frequency_hz)

    def in_scale(self, hertz: float | None) -> float | None:
        """A frequency in Hz, as a frequency parameter of this mode's disc."""
        return None if hertz is None or not self.scale else 2 * math.pi * hertz / self.scale

    @property
    def state(self) -> str:
        """One of "stable", "buckled" and "rigid"."""
        if self.rigid:
            return "rigid"
        return "buckled" if self.omega_squared < 0 else "stable"

    @property
    def frequency_hz(self) -> float | None:
        """The frequency in Hz, or None if the mode has buckled."""
        return hertz(self.omega_squared)

    @property
    def frequency_error_hz(self) -> float | None:
        """The error of the frequency in Hz, or None if the method gives no estimate."""
        if self.omega_squared_error is None or self.frequency_hz is None:
            return None
        low = hertz(self.omega_squared - self.omega_squared_error) or 0.0
        high = hertz(self.omega_squared + self.omega_squared_error) or 0.0
        return max(self.frequency_hz - low, high - self.frequency_hz)

    def with_partner(self, other: "Mode", resolution: float) -> "Mode":
        """A copy that knows the other member of its pair.

        The pair counts as split if the two values of omega^2 differ by more than `resolution`.
        """
        gap = abs(other.omega_squared - self.omega_squared)
        split = other.omega_squared if gap > resolution + 1e-8 * abs(self.omega_squared) else None
        return replace(
            self,
            partner_omega_squared=split,
            partner_shape=other.shape,
            partner_doubtful=other.doubtful,
        )

    @property
    def subject(self) -> str:
        """The name of the mode in a report, such as "n=2"."""
        return subject(self.nodal_diameters, self.nodal_circles, self.whirl, self.rank)

    @property
    def label(self) -> tuple[int | str | None, int | None]:
        """A disc's (n, m), or a shaft's (whirl, rank)."""
        if self.nodal_diameters is None:
            return self.whirl, self.rank
        return self.nodal_diameters, self.nodal_circles


def subject(n: int | None, m: int | None, whirl: str | None = None, rank: int | None = None) -> str:
    """The name of a mode in a report, such as "n=2, m=1" or "forward 1"."""
    if n is not None:
        return f"n={n}" + (f", m={m}" if m else "")
    if rank is None:
        return ""
    return "rigid" if rank < 0 else f"{whirl or 'mode'} {rank + 1}"


def disc_label(mode: Mode) -> Label:
    return mode.nodal_diameters or 0, mode.nodal_circles or 0


def hertz(omega_squared: float | None) -> float | None:
    if omega_squared is None or omega_squared < 0:
        return None
    return math.sqrt(omega_squared) / (2 * math.pi)


def with_rigid_modes(modes: Iterable[Mode], case: DiscCase) -> list[Mode]:
    """Set to exactly zero the modes that the supports leave rigid, if they are among `modes`."""
    found = list(modes)
    for n in case.rigid_harmonics:
        near = [
            mode
            for mode in found
            if mode.nodal_diameters == n
            and abs(mode.omega_squared)
            <= _RIGID * case.eigenvalue_scale + 3 * (mode.omega_squared_error or 0)
        ]
        if near:
            label = min(near, key=lambda mode: abs(mode.omega_squared)).label
            found = [
                replace(m, omega_squared=0.0, omega_squared_error=0.0, rigid=True)
                if m.label == label
                else m
                for m in found
            ]
    return found


@dataclass(frozen=True)
class Spectrum:
    """A solver's modes, with the size of the model that gave them."""

    modes: tuple[Mode, ...]
    unknowns: int = 0
    size: float = 0.0  # the relative element size, which is a convergence study's x axis
    notes: tuple[Message, ...] = ()
    peak_stress: float | None = None  # the largest von Mises stress, if the solver found it anyway


@dataclass(frozen=True, eq=False)
class StressProfile:
    """In-plane stresses along a radius. Temperatures are in kelvin."""

    radius_m: Array
    radial_pa: Array
    hoop_pa: Array
    temperature_k: Array | None = None
    error_pa: float | None = None
    notes: tuple[Message, ...] = ()


@dataclass(frozen=True)
class Survey:
    """A coarse solve of a plain disc, which shows the labels of the lowest modes."""

    eigenvalues: Callable[[int, int], Array]  # gives the lowest omega^2 for (n, how many)
    radii: Array
    compression: Array  # the largest compressive membrane force at `radii`, in N/m


def discrepancy(value: float | None, reference: float | None) -> float | None:
    """(value - reference) / reference, or None if that is not defined."""
    if value is None or reference is None:
        return None
    if reference == 0:
        return None if value else 0.0
    return value / reference - 1


def folded(n: int, sectors: int) -> int:
    """The phase index that contains harmonic n, in a disc of identical sectors."""
    return min(n % sectors, -n % sectors)
