"""Frequencies from a test or another solver."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .errors import Argument, require
from .results import Mode
from .schema import built_in

_PAIR = 1.21  # of omega^2: two frequencies within 10%. Another nodal circle more than doubles one.


@dataclass(frozen=True)
class Measurement:
    """One frequency from a test or another solver, with whatever labels it came with.

    Parameters
    ----------
    frequency_hz : float
        On the disc, in Hz.
    nodal_diameters, nodal_circles : int, optional
        Of a disc's mode.
    whirl : {"forward", "backward"}, optional
        Of a shaft's.
    harmonic_index : int, optional
        Of a model with cyclic symmetry.
    buckled : bool
        Whether omega^2 is negative. `frequency_hz` is then from the root of its size.
    rounding : float
        Half its last printed digit, relative, which a verdict allows for.
    uncertainty_hz : float, optional
        Its standard uncertainty, in Hz.

    Examples
    --------
    >>> compare(load_example("zhodzishsky"), against=[Measurement(62.0, nodal_diameters=2)]).verdict
    'pass'
    """

    frequency_hz: float
    nodal_diameters: int | None = None
    nodal_circles: int | None = None
    whirl: str | None = None
    harmonic_index: int | None = None  # of a model with cyclic symmetry
    buckled: bool = False  # omega^2 is negative, and `frequency_hz` is the root of its size
    rounding: float = 0.0
    uncertainty_hz: float | None = None

    def __post_init__(self) -> None:
        for key, value in vars(self).items():
            object.__setattr__(self, key, built_in(value))
        require(math.isfinite(self.frequency_hz), "frequency_hz", "must be a finite number")
        require(
            0 <= (self.uncertainty_hz or 0) < math.inf, "uncertainty_hz", "must be zero or more"
        )


@dataclass(frozen=True)
class FrequencyFile:
    """A file of frequencies, with whatever settles what the reader could not tell by itself.

    Parameters
    ----------
    path : str or Path
        A solver's listing, an .xlsx workbook, or a table in text.
    table : str or int, optional
        Of several tables: its number from 1, or a sheet's name.
    column : str or int, optional
        The frequencies' column: its heading, the start of that, or its place from 1.
    unit : str, optional
        Their unit, such as "Hz", "rad/s" or "parameter", in place of the heading's.
    diameters_column : str or int, optional
        The column of nodal diameters, likewise; "none" if there is none.
    decimal : {"comma", "point"}, optional
        The decimal mark. The other one then groups digits.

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
        require(
            self.decimal in (None, "comma", "point"), Argument("decimal"), "must be comma or point"
        )


Frequencies = str | Path | FrequencyFile | Sequence[Any] | Mapping[Any, Any] | Any  # or a DataFrame


def is_given(frequencies: Frequencies | None) -> bool:
    """An array or a DataFrame has no truth value of its own."""
    return hasattr(frequencies, "ndim") or bool(frequencies)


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
    """Give each n's frequencies m = 0, 1, ... upwards; two within 10% are the members of a pair.

    The harmonics that have a `rigid` mode start from m = 1.
    """
    modes: list[Mode] = []
    for mode in sorted(map(as_mode, measurements), key=lambda mode: mode.omega_squared):
        same = [other for other in modes if other.nodal_diameters == mode.nodal_diameters]
        if mode.nodal_circles is None:
            m = (same[-1].nodal_circles or 0) if same else (mode.nodal_diameters in rigid) - 1
            lone = sum(other.nodal_circles == m for other in same) == 1
            pairs_up = (
                mode.nodal_diameters
                and lone
                and mode.omega_squared < _PAIR * same[-1].omega_squared
            )
            mode = replace(mode, nodal_circles=m if pairs_up else m + 1)
        modes.append(mode)
    return modes
