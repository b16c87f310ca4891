"""Converting a typed quantity, such as "2,54 mm", to a number in SI units."""

import math
import re
from difflib import get_close_matches

from .. import ceilings
from ..errors import InputError, require
from ..messages import Message
from .numerals import split_number, tidy
from .units import CELSIUS, FAHRENHEIT, KELVIN, Unit, UnknownUnit, canonical, parse_unit

ZERO_CELSIUS = 273.15
RPM = math.pi / 30

# kind: (its SI unit, an example for messages)
KINDS = {
    "number": ("", "0.3"),
    "length": ("m", '"3 mm"'),
    "angle": ("rad", '"45 deg"'),
    "speed": ("rad/s", '"1200 rpm"'),
    "rim speed": ("m/s", '"50 m/s"'),
    "frequency": ("Hz", '"40 Hz"'),
    "temperature": ("K", '"90 degC"'),
    "stress": ("Pa", '"210 GPa"'),
    "density": ("kg/m^3", '"7850 kg/m^3"'),
    "expansion": ("1/K", '"11.5e-6 1/K"'),
    "conductivity": ("W/(m*K)", '"44.7 W/(m*K)"'),
    "viscosity": ("m^2/s", '"15e-6 m^2/s"'),
    "mass": ("kg", '"200 kg"'),
    "inertia": ("kg*m^2", '"20 kg*m^2"'),
    "force": ("N", '"5 kN"'),
    "stiffness": ("N/m", '"50 N/mm"'),
    "angular stiffness": ("N*m/rad", '"1e4 N*m/rad"'),
    "edge stiffness": ("N/m^2", '"1e6 N/m^2"'),
    "edge angular stiffness": ("N/rad", '"2e4 N/rad"'),
    "foundation": ("N/m^3", '"2e6 N/m^3"'),
}

# These examples are shown in the units of the case. They are by key, or else by kind.
_EXAMPLES = {
    "length": Message.note("quantities.a_length", value_m=3e-3),
    "temperature": Message.note("quantities.a_temperature", value_k=ZERO_CELSIUS + 90),
    "ambient": Message.note("quantities.a_temperature", value_k=ZERO_CELSIUS + 20),
    "stress": Message.note("quantities.a_stress", value_pa=210e9),
    "density": Message.note("quantities.a_density", value_kg_per_m3=7850),
    "rim speed": Message.note("quantities.a_velocity", value_m_per_s=50),
    "mass": Message.note("quantities.a_mass", value_kg=200),
    "force": Message.note("quantities.a_force", value_n=5e3),
    "stiffness": Message.note("quantities.a_stiffness", value_n_per_m=50e3),
}

# kind: the units that a hint suggests
_USUAL = {
    "length": "mm cm m um in inch mil ft BWG",
    "angle": "deg rad",
    "speed": "rpm rad/s Hz",
    "rim speed": "m/s m/min ft/min sfpm",
    "frequency": "Hz kHz rad/s rpm",
    "stress": "Pa MPa GPa N/mm^2 psi ksi kgf/cm^2",
    "density": "kg/m^3 g/cm^3 lb/in^3",
    "expansion": "1/K 1/degF",
    "mass": "kg g lb oz",
    "force": "N kN kgf lbf",
    "stiffness": "N/mm N/m lbf/in",
}

# Birmingham Wire Gauge, numbers 0 to 26, in thousandths of an inch.
_BIRMINGHAM = (340, 300, 284, 259, 238, 220, 203, 180, 165, 148, 134, 120, 109, 95, 83, 72, 65, 58,
               49, 42, 35, 32, 28, 25, 22, 20, 18)  # fmt: skip
_GAUGE = r"(?:bwg|ga|gauge|gage|birmingham(?: gauge)?)\.?"


def example_of(kind: str, key: str = "") -> Message | str:
    """A value that suits the key, as a user would write it."""
    return _EXAMPLES.get(key) or _EXAMPLES.get(kind) or KINDS[kind][1]


def parse_quantity(value: object, kind: str, decimal_comma: bool = False) -> float:
    """Read a number with its unit, and convert it to SI units.

    Parameters
    ----------
    value : str or number
        The text to read, such as "3/32 in", "90 degC" or "5%".
    kind : str
        The kind of quantity, such as length, stress, speed, frequency, temperature or number.
    decimal_comma : bool
        Take the comma of "1,234" for a decimal mark, rather than refuse it as ambiguous.

    Returns
    -------
    float
        In m, Pa, rad/s, Hz, K and so on.

    Examples
    --------
    >>> parse_quantity("3/32 in", "length")
    0.00238125
    """
    example = example_of(kind)
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError("", Message.error("quantities.wrong_type", kind=kind, example=example))
    require(
        len(str(value)) <= ceilings.QUANTITY_CHARACTERS, "", "quantities.too_long", example=example
    )
    text = re.sub(rf"^({_GAUGE}) ?(\d+)$", r"\2 \1", tidy(str(value)), flags=re.IGNORECASE)
    number, unit = split_number(text, decimal_comma)
    require(unit or kind == "number", "", "quantities.no_unit", text=text, example=example)
    result = to_si(number, unit, kind)
    check_magnitude(result)
    return result


def parse_difference(value: object, kind: str) -> float:
    """Read a difference of two quantities. For a temperature, "2 degC" is then 2 K."""
    size = parse_quantity(value, kind)
    if kind != "temperature":
        return size
    return size - to_si(0.0, split_number(tidy(str(value)), False)[1], kind)


def check_magnitude(value: float, key: str = "") -> None:
    low, high = ceilings.MAGNITUDES
    require(
        value == 0 or low <= abs(value) <= high,
        key,
        "quantities.out_of_range",
        value=value,
        low=low,
        high=high,
    )


def to_si(number: float, unit: str, kind: str) -> float:
    si_unit = KINDS[kind][0]
    if kind == "temperature":
        return _kelvin(number, canonical(unit))
    if kind == "length" and re.fullmatch(_GAUGE, unit.lower()):
        require(number in range(len(_BIRMINGHAM)), "", "quantities.unknown_gauge")
        return _BIRMINGHAM[int(number)] * 25.4e-6
    try:
        given, wanted = parse_unit(unit), parse_unit(si_unit)
    except UnknownUnit as error:
        hint = _unit_hint(kind, unit)
        problem = Message.error("quantities.with_hint", problem=error.message, hint=hint)
        raise InputError("", problem) from None
    if given.dimension == (0, 0, -1, 0, 0) and kind in ("speed", "frequency"):
        require(given.factor != 1, "", "quantities.ambiguous_unit", unit=unit)
        given = Unit(2 * math.pi * given.factor, wanted.dimension)
    if kind.endswith("angular stiffness") and given.dimension == (*wanted.dimension[:4], 0):
        given = Unit(given.factor, wanted.dimension)
    if given.dimension != wanted.dimension:
        hint = _unit_hint(kind, "")
        if kind == "speed" and given.dimension == parse_unit("m/s").dimension:
            hint = Message.note("quantities.is_rim_speed", hint=hint)
        raise InputError(
            "", Message.error("quantities.wrong_unit", unit=unit, kind=kind, hint=hint)
        )
    if given.factor == wanted.factor:
        return number
    # Rounding makes "80 mm" and "0.08 m" the same number, so that equal radii compare equal.
    return float(f"{number * given.factor / wanted.factor:.15g}")


def _unit_hint(kind: str, given: str) -> Message:
    """The hint for a wrong unit: the usual unit that is spelt most like it, or else all of them."""
    si_unit, example = KINDS[kind][0], example_of(kind)
    usual = {unit.lower(): unit for unit in _USUAL.get(kind, si_unit).split()}
    if close := get_close_matches(given.lower(), usual, n=1):
        return Message.note("general.did_you_mean", word=usual[close[0]])
    if len(usual) > 1:
        return Message.note("quantities.usual_units", example=example, units=usual.values())
    return Message.note("quantities.write_like", example=example)


def _kelvin(number: float, unit: str) -> float:
    if unit in (*CELSIUS, "с"):
        return number + ZERO_CELSIUS
    if unit in FAHRENHEIT:
        return (number - 32) / 1.8 + ZERO_CELSIUS
    require(unit in KELVIN, "", "quantities.not_a_temperature", unit=unit)
    return number
