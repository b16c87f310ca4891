"""Unit symbols and their algebra. A dimension is the powers of (m, kg, s, K, rad)."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from ..errors import InputError
from ..messages import Message


class UnknownUnit(InputError):
    """A symbol that is no unit. The caller adds a hint, as it knows which units would fit."""


class Unit(NamedTuple):
    factor: float
    dimension: tuple[int, ...]

    def times(self, other: "Unit", power: int) -> "Unit":
        powers = tuple(a + power * b for a, b in zip(self.dimension, other.dimension))
        return Unit(self.factor * other.factor**power, powers)


_INCH, _POUND, _GRAVITY, _TURN = 0.0254, 0.45359237, 9.80665, 2 * math.pi
_LBF = _POUND * _GRAVITY
CELSIUS = ("degc", "°c", "c", "celsius", "°с", "с°", "град")
FAHRENHEIT = ("degf", "°f", "f", "fahrenheit")
KELVIN = ("k", "kelvin", "к", "°k")
_FAMILIES: dict[tuple[int, ...], dict[str, float]] = {
    (1, 0, 0, 0, 0): {
        "m м meter metre meters metres": 1,
        "mm мм millimeter millimetre millimeters millimetres": 1e-3,
        "cm см": 1e-2,
        "um μm мкм micron microns": 1e-6,
        'in inch inches " дюйм': _INCH,
        "mil mils thou": _INCH / 1000,
        "ft foot feet": 12 * _INCH,
    },
    (0, 1, 0, 0, 0): {
        "kg кг": 1,
        "g г": 1e-3,
        "t tonne т": 1e3,
        "lb lbm lbs": _POUND,
        "oz": _POUND / 16,
    },
    (0, 0, 1, 0, 0): {"s sec с сек": 1, "min мин": 60, "h hr ч": 3600},
    (0, 0, 0, 1, 0): {" ".join(CELSIUS + KELVIN): 1, " ".join(FAHRENHEIT): 5 / 9},
    (0, 0, 0, 0, 1): {"rad рад": 1, "deg ° degree degrees": _TURN / 360, "rev об r u": _TURN},
    (0, 0, -1, 0, 1): {"rpm cpm": _TURN / 60, "hz гц rps cps": _TURN, "khz кгц": 1e3 * _TURN},
    (1, 0, -1, 0, 0): {"sfpm fpm sfm": 12 * _INCH / 60},
    (1, 1, -2, 0, 0): {"n н": 1, "kn кн": 1e3, "mn мн": 1e6, "kgf кгс": _GRAVITY, "lbf": _LBF},
    (-1, 1, -2, 0, 0): {
        "pa па": 1,
        "kpa кпа": 1e3,
        "mpa мпа": 1e6,
        "gpa гпа": 1e9,
        "bar бар": 1e5,
        "atm атм": 101325,
        "psi": _LBF / _INCH**2,
        "ksi": 1e3 * _LBF / _INCH**2,
        "msi mpsi": 1e6 * _LBF / _INCH**2,
    },
    (2, 1, -2, 0, 0): {"j дж": 1, "btu": 1055.05585262},
    (2, 1, -3, 0, 0): {"w вт": 1, "kw квт": 1e3},
    (2, 0, -1, 0, 0): {"cst сст": 1e-6},
    (0, 0, 0, 0, 0): {"1": 1, "%": 1e-2, "ppm": 1e-6},
}
_SYMBOLS = {
    symbol: Unit(factor, dimension)
    for dimension, family in _FAMILIES.items()
    for symbols, factor in family.items()
    for symbol in symbols.split()
}
_ONE = _SYMBOLS["1"]
_TOKEN = re.compile(r'(°?[^\W\d_]+|[°"%1)])(?:\^?(-?\d)|\^\((-?\d)\))?|[(/*. -]')


def canonical(text: str) -> str:
    """A unit's text in lower case, with degree signs joined to their letter."""
    if re.search(r"\b(mPa|mN)\b", text):
        raise InputError("", Message.error("quantities.milli_or_mega", unit=text))
    text = re.sub(r"\bmK\b", "m K", re.sub(r"\bNm\b", "N m", text)).lower().rstrip(".")
    return re.sub(r"(°|deg|degrees?) ?([cfkс])\b", r"°\2", text.replace("**", "^"))


@lru_cache(maxsize=256)
def parse_unit(text: str) -> Unit:
    """Read a product of units. All that follows a slash divides, as in W/m K."""
    rest = canonical(text)
    stack = [(_ONE, 1)]
    while rest:
        token = _TOKEN.match(rest)
        if token is None or (token[1] == ")" and len(stack) == 1) or len(stack) > 4:
            raise InputError("", Message.error("quantities.unreadable_unit", unit=text))
        rest = rest[token.end() :]
        if token[0] == "(":
            stack.append((_ONE, 1))
        elif token[0] == "/":
            stack[-1] = (stack[-1][0], -1)
        elif token[1]:
            unit = stack.pop()[0] if token[1] == ")" else _symbol(token[1])
            so_far, side = stack[-1]
            try:
                stack[-1] = (so_far.times(unit, side * int(token[2] or token[3] or 1)), side)
            except (OverflowError, ZeroDivisionError):
                problem = Message.error("quantities.unit_out_of_range", unit=text)
                raise InputError("", problem) from None
    if len(stack) > 1:
        raise InputError("", Message.error("quantities.unclosed_bracket", unit=text))
    return stack[0][0]


def _symbol(name: str) -> Unit:
    if name not in _SYMBOLS:
        raise UnknownUnit("", Message.error("quantities.unknown_unit", unit=name))
    return _SYMBOLS[name]
