"""The units and digits in which values are shown to people."""

import math
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import TypeVar

from ..model.errors import Argument, InputError, unknown_word
from ..model.io.quantities import RPM, ZERO_CELSIUS, to_si
from ..model.scales import Scales
from ..model.schema import Array

Number = TypeVar("Number", float, Array)

# kind: (the kind of quantity, its metric unit, its inch unit)
_UNITS = {
    "length": ("length", "mm", "in"),
    "radius": ("length", "mm", "in"),
    "thinning": ("length", "um", "thou"),
    "rim speed": ("rim speed", "m/s", "ft/min"),
    "stress": ("stress", "MPa", "ksi"),
    "density": ("density", "kg/m^3", "lb/in^3"),
    "expansion": ("expansion", "1/K", "1/degF"),
    "conductivity": ("conductivity", "W/(m*K)", "Btu/(h*ft*degF)"),
    "viscosity": ("viscosity", "m^2/s", "ft^2/s"),
    "speed": ("speed", "rpm", "rpm"),
    "angle": ("angle", "deg", "deg"),
    "mass": ("mass", "kg", "lb"),
    "inertia": ("inertia", "kg*m^2", "lb*in^2"),
    "force": ("force", "N", "lbf"),
    "stiffness": ("stiffness", "N/mm", "lbf/in"),
    "angular stiffness": ("angular stiffness", "N*m/rad", "lbf*in/rad"),
    "edge stiffness": ("edge stiffness", "N/m^2", "lbf/in^2"),
    "edge angular stiffness": ("edge angular stiffness", "N/rad", "lbf/rad"),
    "foundation": ("foundation", "N/m^3", "lbf/in^3"),
}
_FIXED = {
    "hertz": "Hz",
    "hertz error": "Hz",
    "hertz size": "Hz",
    "part": "%",
    "precise hertz": "Hz",
    "wave": "Hz",
    "rpm": "rpm",
    "rpm error": "rpm",
    "size": "%",
    "percent": "%",
    "omega^2": "1/s^2",
}
_FORMATS = {
    "hertz": ".7g",
    "hertz error": ".1e",
    "error": ".1e",
    "rpm error": ".1e",
    "parameter": ".7g",
    "size": ".3g",
    "hertz size": ".2g",
    "part": ".1f",
    "radius": ".4g",
    "thinning": ".3g",
    "three digits": ".3g",
    "rough": ".2g",
    "share": ".4f",
    "order": ".2f",
    "precise": ".10g",
    "precise hertz": ".12g",
    "value": ".8g",
    "omega^2": ".7g",
}


SYSTEMS = ("metric", "inch", "nondimensional")


def _in_scales(scales: Scales) -> dict[str, tuple[str, float]]:
    """By kind: a unit's symbol, and its size in the unit that values of that kind come in."""
    radius, omega, rigidity, h = scales
    hertz = "w0", omega / (2 * math.pi)
    return {
        **dict.fromkeys(("hertz", "hertz error", "hertz size", "precise hertz", "wave"), hertz),
        **dict.fromkeys(("rpm", "rpm error"), ("w0", omega / RPM)),
        "speed": ("w0", omega),
        "omega^2": ("w0^2", omega**2),
        **dict.fromkeys(("length", "radius"), ("R", radius)),
        "velocity": ("w0 R", omega * radius),
        "stress": ("D/(h R^2)", rigidity / (h * radius**2)),
        "force": ("D/R", rigidity / radius),
        "stiffness": ("D/R^2", rigidity / radius**2),
        "edge angular stiffness": ("D/R", rigidity / radius),
    }


def _down_to(value: float, place: int, kind: str) -> str | None:
    """The value rounded to a power of ten, or None if the kind's usual format is shorter."""
    if kind == "percent":
        return f"{round(value, max(-place, 0)) + 0.0:+.{max(-place, 0)}f}" if place >= -3 else None
    first = math.floor(math.log10(abs(value))) if value else place
    if first - place >= int(_FORMATS.get(kind, ".6g")[1:-1]):
        return None
    if not -5 < first < 9:
        return f"{value:.{max(first - place, 0)}e}"
    return f"{round(value, -place) + 0.0:.{max(-place, 0)}f}"


@dataclass(frozen=True)
class Units:
    system: str = "metric"
    scales: Scales | None = None  # the disc's, if values are shown in them
    flags: bool = False  # whether an argument is called by its flag, as on the command line

    def __post_init__(self) -> None:
        if self.system not in SYSTEMS:
            raise InputError(Argument("units"), unknown_word(self.system, SYSTEMS))

    @property
    def is_nondimensional(self) -> bool:
        return self.system == "nondimensional"

    @property
    def for_data(self) -> "Units":
        """The units of the sentences in the JSON, which do not follow the choice of inches."""
        return replace(self, system="metric") if self.system == "inch" else self

    def speed(self, rpm: float) -> str:
        """A speed with its unit, for a sentence."""
        return f"{self.convert(rpm, 'rpm'):.5g} w0" if self.scales else f"{rpm:.0f} rpm"

    def quantity(self, value: float, kind: str, digits: str) -> str:
        """A number and its unit, for a sentence. `digits` is a format such as ".4g"."""
        number = format(self.convert(value, kind) + 0.0, digits)
        if 1 <= abs(float(number)) < 1e9:  # 1.2e+04 rpm reads better as 12000 rpm.
            number = f"{float(number):.12g}"
        return f"{number} {self._scale(kind)[0]}"

    def _scale(self, kind: str) -> tuple[str, float, float]:
        """The unit, and the factor and offset that lead to it."""
        if self.scales and kind in (own := _in_scales(self.scales)):
            return own[kind][0], 1 / own[kind][1], 0.0
        inch = self.system == "inch"
        if kind in _UNITS:
            unit = _UNITS[kind][1 + inch]
            return unit, 1 / to_si(1.0, unit, _UNITS[kind][0]), 0.0
        if kind in ("temperature", "celsius"):
            zero = -ZERO_CELSIUS if kind == "temperature" else 0.0
            return ("degF", 1.8, 32 + 1.8 * zero) if inch else ("degC", 1.0, zero)
        if kind == "rise":
            return ("degF", 1.8, 0.0) if inch else ("K", 1.0, 0.0)
        if kind == "velocity":
            return ("ft/min", 60 / 0.3048, 0.0) if inch else ("m/s", 1.0, 0.0)
        return (
            _FIXED.get(kind, ""),
            100.0 if kind in ("percent", "size", "part") else 1.0,
            float(kind == "rank"),
        )

    def convert(self, value: Number, kind: str) -> Number:
        _, factor, offset = self._scale(kind)
        return value * factor + offset

    def label(self, title: str, kind: str) -> str:
        unit = self._scale(kind)[0]
        return f"{title} ({unit})" if unit else title

    def text(self, value: object, kind: str, error: float | None = None) -> str:
        """A value without its unit, shown down to the first digit of its `error` if it has one."""
        if value is None or (isinstance(value, float) and math.isnan(value)):
            return "" if kind == "text" else "-"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, list | tuple):
            return "; ".join(
                f"{self.with_unit(r, 'length')}: {self.with_unit(v, kind)}" for r, v in value
            )
        if isinstance(value, PurePath):
            return value.name
        if kind == "text" or not isinstance(value, int | float):
            return str(value)
        if math.isinf(value) or (kind == "rank" and value < 0):
            return "rigid"
        shown = self.convert(value, kind) + 0.0
        if error and math.isfinite(error):
            place = math.floor(math.log10(abs(error * self._scale(kind)[1])))
            if (text := _down_to(shown, place, kind)) is not None:
                return text
        if kind == "percent":
            return f"{shown:+.3f}" if abs(shown) >= 5e-4 or not shown else f"{shown:+.1e}"
        return format(shown, _FORMATS.get(kind, ".6g"))

    def with_unit(self, value: object, kind: str, error: float | None = None) -> str:
        plain = isinstance(value, int | float) and math.isfinite(value)
        return f"{self.text(value, kind, error)} {self._scale(kind)[0] if plain else ''}".strip()
