"""Frequencies from a test or another solver."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from pathlib import Path
from typing import Any

from . import ceilings
from .errors import Argument, InputError, require, unknown_word
from .results import Mode
from .schema import built_in

# Two values of omega^2 within this ratio (10% in frequency) are the members of one pair. One more
# nodal circle would more than double the frequency.
_PAIR = 1.21
_ROUND_OFF = 0.1  # Hz; a solver may give a rigid-body mode a negative frequency up to this size
_RANGES = {
    "nodal_diameters": (0, ceilings.NODAL_DIAMETERS),
    "nodal_circles": (0, ceilings.NODAL_CIRCLES),
    "harmonic_index": (0, ceilings.CUTOUTS),
    "mode_number": (1, 99_999),
}
_WHIRLS = {"fw": "forward", "forward": "forward", "bw": "backward", "backward": "backward"}


@dataclass(frozen=True)
class Measurement:
    """One frequency from a test or another solver, with whatever labels it came with.

    Parameters
    ----------
    frequency_hz : float
        The frequency as seen on the disc, in Hz. It cannot be negative, apart from round-off.
    nodal_diameters, nodal_circles : int, optional
        The labels of a disc's mode.
    whirl : {"forward", "backward"}, optional
        The direction of a shaft's mode.
    harmonic_index : int, optional
        The harmonic index, if the model has cyclic symmetry.
    buckled : bool
        Whether omega^2 is negative. `frequency_hz` is then sqrt(-omega^2) / (2 pi).
    rounding : float
        Half the last printed digit, relative to the frequency. A verdict allows for it.
    uncertainty_hz : float, optional
        The standard uncertainty of the frequency, in Hz.
    mode_number : int, optional
        The number that the solver gave the mode, from 1.

    Examples
    --------
    >>> compare(load_example("zhodzishsky"), against=[Measurement(62.0, nodal_diameters=2)]).verdict
    'pass'
    """

    frequency_hz: float
    nodal_diameters: int | None = None
    nodal_circles: int | None = None
    whirl: str | None = None
    harmonic_index: int | None = None
    buckled: bool = False
    rounding: float = 0.0
    uncertainty_hz: float | None = None
    mode_number: int | None = None

    def __post_init__(self) -> None:
        given = {key: built_in(value) for key, value in vars(self).items()}
        require(isinstance(given["buckled"], bool), "buckled", "measurements.not_true_or_false")
        hertz = checked_frequency(given["frequency_hz"], "frequency_hz")
        given |= {"frequency_hz": abs(hertz), "buckled": given["buckled"] or hertz < 0}
        for key in (*_RANGES, "whirl"):
            given[key] = checked_label(key, given[key])
        given["rounding"] = _number(given["rounding"], "rounding")
        require(0 <= given["rounding"] <= 1, "rounding", "values.not_from_to", low=0, high=1)
        if given["uncertainty_hz"] is not None:
            given["uncertainty_hz"] = checked_uncertainty(given["uncertainty_hz"], "uncertainty_hz")
        for key, value in given.items():
            object.__setattr__(self, key, value)


def checked_frequency(hertz: object, key: str = "") -> float:
    value = _number(hertz, key)
    require(value > -_ROUND_OFF, key, "measurements.negative_frequency")
    return value


def checked_uncertainty(size: object, key: str = "") -> float:
    value = _number(size, key)
    require(value >= 0, key, "measurements.negative_uncertainty")
    return value


def checked_label(key: str, value: object) -> int | str | None:
    """The value for one of a Measurement's labels, in its standard form."""
    if value is None:
        return None
    if key == "whirl":
        whirl = _WHIRLS.get(value.lower()) if isinstance(value, str) else None
        require(whirl, key, "measurements.bad_whirl")
        return whirl
    low, high = _RANGES[key]
    number = value if isinstance(value, int | float) and not isinstance(value, bool) else math.nan
    is_whole = low <= number <= high and number == int(number)
    require(is_whole, key, "values.not_whole_from_to", low=low, high=high)
    return int(number)


def _number(value: Any, key: str) -> float:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    require(is_number and abs(value) < math.inf, key, "values.not_number")
    require(abs(value) <= (most := ceilings.MAGNITUDES[1]), key, "values.too_large", most=most)
    return float(value)


@dataclass(frozen=True)
class FrequencyFile:
    """A file of frequencies, with options that say how to read it where that is not clear.

    Parameters
    ----------
    path : str or Path
        A solver's listing, an .xlsx workbook, or a table in text.
    table : str or int, optional
        The table to read, if there are several: its number from 1, a range like "1-4" of tables
        that complement each other, or a sheet's name.
    column : str or int, optional
        The column of frequencies: its heading, the start of its heading, or its number from 1.
    unit : str, optional
        The frequencies' unit, such as "Hz", "rad/s" or "parameter". It overrides the heading.
    diameters_column : str or int, optional
        The column of nodal diameters, by heading or number, or "none" if there is none.
    decimal : {"comma", "point"}, optional
        The decimal mark. The other mark then groups digits.

    Examples
    --------
    >>> FrequencyFile("job.xlsx", table="Spinning", column="ANSYS", unit="rad/s").table
    'Spinning'
    """

    path: str | Path
    table: str | int | None = None
    column: str | int | None = None
    unit: str | None = None
    diameters_column: str | int | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, *(marks := ("comma", "point"))):
            raise InputError(Argument("decimal"), unknown_word(self.decimal, marks))


# The last Any is a DataFrame or an array. pandas is optional, and has no annotations.
Frequencies = str | Path | FrequencyFile | Sequence[Any] | Mapping[Any, Any] | Any


def is_given(frequencies: Frequencies | None) -> bool:
    """Only None means that none were given. An empty list or name is a fault, which is refused."""
    return frequencies is not None


def as_mode(measurement: Measurement) -> Mode:
    omega = 2 * math.pi * measurement.frequency_hz
    n, m = measurement.nodal_diameters, measurement.nodal_circles
    return Mode(
        omega_squared=-(omega**2) if measurement.buckled else omega**2,
        omega_squared_error=None,
        nodal_diameters=n,
        nodal_circles=m,
        whirl=measurement.whirl,
        rounding=measurement.rounding,
        uncertainty_hz=measurement.uncertainty_hz,
    )


def with_circles(measurements: Sequence[Measurement], rigid: Sequence[int] = ()) -> list[Mode]:
    """The measurements as modes, with any missing numbers of nodal circles filled in.

    The frequencies of each n get m = 0, 1, ... in rising order, and two within 10% are the members
    of one pair. The harmonics listed in `rigid` have a rigid-body mode, so they start from m = 1.
    """
    modes: list[Mode] = []
    for mode in sorted(map(as_mode, measurements), key=lambda mode: mode.omega_squared):
        same = [other for other in modes if other.nodal_diameters == mode.nodal_diameters]
        if mode.nodal_circles is None:
            m = (same[-1].nodal_circles or 0) if same else (mode.nodal_diameters in rigid) - 1
            is_single = sum(other.nodal_circles == m for other in same) == 1
            pairs_up = (
                mode.nodal_diameters
                and is_single
                and mode.omega_squared < _PAIR * same[-1].omega_squared
            )
            mode = replace(mode, nodal_circles=m if pairs_up else m + 1)
        modes.append(mode)
    return modes
