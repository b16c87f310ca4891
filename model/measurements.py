"""The two tables that users bring: frequencies and temperatures."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from . import ceilings
from .errors import InputError
from .results import Mode
from .tables import Column, read_table

_FREQUENCY_COLUMNS = (
    Column(("nodal_diameters", "nodal_diameter", "diameters", "nd", "n", "узловые_диаметры"),
           "number", required=False),
    Column(("nodal_circles", "nodal_circle", "circles", "nc", "m", "узловые_окружности"),
           "number", required=False),
    Column(("frequency", "natural_frequency", "measured_frequency", "frequencies", "freq",
            "time/freq", "frequenz", "fréquence", "частота", "hz", "f"),
           "frequency", default_unit="Hz"),
    Column(("whirl",), "text", required=False),
    Column(("harmonic_index", "harmonic_indices", "cyclic_symmetry_mode", "hi"), "number",
           required=False),
)  # fmt: skip
_TEMPERATURE_COLUMNS = (
    Column(("radius", "радиус", "rayon", "r"), "length"),
    Column(("temperature", "temp", "temperatur", "température", "температура", "t"), "temperature"),
)


@dataclass(frozen=True)
class Measurement:
    """One frequency from a test or another solver, with whatever labels it came with."""

    frequency_hz: float
    nodal_diameters: int | None = None
    nodal_circles: int | None = None
    whirl: str | None = None
    harmonic_index: int | None = None  # of a model with cyclic symmetry
    buckled: bool = False  # omega^2 is negative, and `frequency_hz` is the root of its size


def read_frequencies(path: str | Path) -> tuple[Measurement, ...]:
    """Frequencies from a CSV file, labelled by nodal diameters or only listed."""
    measurements = []
    for line, (n, m, hertz, whirl, index) in read_table(Path(path), _FREQUENCY_COLUMNS):
        checks = (
            (float(hertz or 0) >= 0, "frequency", "is negative; give it as a positive number"),
            (whirl in (None, "forward", "backward"), "whirl", "must be forward or backward"),
            *(
                (label is None or label in range(most + 1), name, f"must be 0, 1, ... {most}")
                for label, name, most in (
                    (n, "nodal_diameters", ceilings.NODAL_DIAMETERS),
                    (m, "nodal_circles", ceilings.NODAL_CIRCLES),
                    (index, "harmonic_index", ceilings.CUTOUTS),
                )
            ),
        )
        for holds, key, problem in checks:
            if not holds:
                raise InputError(f"line {line}, {key}", problem, str(path))
        labels = [None if label is None else int(label) for label in (n, m, index)]
        direction = None if whirl is None else str(whirl)
        measurements.append(
            Measurement(float(hertz or 0), labels[0], labels[1], direction, labels[2])
        )
    return tuple(measurements)


def read_temperatures(path: Path) -> tuple[tuple[float, float], ...]:
    """(radius, temperature) pairs from a CSV file, listed outwards or inwards."""
    rows = [(float(r or 0), float(t or 0)) for _, (r, t) in read_table(path, _TEMPERATURE_COLUMNS)]
    return tuple(rows if rows[0][0] <= rows[-1][0] else reversed(rows))


Frequencies = str | Path | Sequence[Measurement]


def frequencies_from(source: Frequencies) -> tuple[str, tuple[Measurement, ...]]:
    if isinstance(source, str | Path):
        return Path(source).name, read_frequencies(source)
    if not source:
        raise InputError("frequencies", "are empty; give one or more")
    return "measured", tuple(source)


def as_mode(measurement: Measurement) -> Mode:
    omega = 2 * math.pi * measurement.frequency_hz
    n, m = measurement.nodal_diameters, measurement.nodal_circles
    return Mode(-(omega**2) if measurement.buckled else omega**2, None, n, m, measurement.whirl)


def with_circles(measurements: Sequence[Measurement]) -> list[Mode]:
    """Give each n's frequencies m = 0, 1, ... upwards; two within 10% are the members of a pair."""
    modes: list[Mode] = []
    for mode in sorted(map(as_mode, measurements), key=lambda mode: mode.omega_squared):
        same = [other for other in modes if other.nodal_diameters == mode.nodal_diameters]
        if mode.nodal_circles is None:
            m = (same[-1].nodal_circles or 0) if same else -1
            lone = sum(other.nodal_circles == m for other in same) == 1
            pairs_up = (
                mode.nodal_diameters and lone and mode.omega_squared < 1.21 * same[-1].omega_squared
            )
            mode = replace(mode, nodal_circles=m if pairs_up else m + 1)
        modes.append(mode)
    return modes
