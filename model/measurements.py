"""The two tables that users bring: frequencies and temperatures."""

from dataclasses import dataclass
from pathlib import Path

from . import ceilings
from .errors import InputError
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


def read_frequencies(path: str | Path) -> tuple[Measurement, ...]:
    """Frequencies from a CSV file, labelled by nodal diameters or only listed."""
    measurements = []
    for line, (n, m, hertz, whirl) in read_table(Path(path), _FREQUENCY_COLUMNS):
        checks = (
            (float(hertz or 0) >= 0, "frequency", "is negative; give it as a positive number"),
            (whirl in (None, "forward", "backward"), "whirl", "must be forward or backward"),
            *(
                (label is None or label in range(most + 1), name, f"must be 0, 1, ... {most}")
                for label, name, most in (
                    (n, "nodal_diameters", ceilings.NODAL_DIAMETERS),
                    (m, "nodal_circles", ceilings.NODAL_CIRCLES),
                )
            ),
        )
        for holds, key, problem in checks:
            if not holds:
                raise InputError(f"line {line}, {key}", problem, str(path))
        labels = [None if label is None else int(label) for label in (n, m)]
        direction = None if whirl is None else str(whirl)
        measurements.append(Measurement(float(hertz or 0), labels[0], labels[1], direction))
    return tuple(measurements)


def read_temperatures(path: Path) -> tuple[tuple[float, float], ...]:
    """(radius, temperature) pairs from a CSV file, listed outwards or inwards."""
    rows = [(float(r or 0), float(t or 0)) for _, (r, t) in read_table(path, _TEMPERATURE_COLUMNS)]
    return tuple(rows if rows[0][0] <= rows[-1][0] else reversed(rows))
