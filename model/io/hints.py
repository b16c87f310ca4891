"""Answering a user in their own words and units."""

import re

from ..errors import InputError, nearest

# What a saw shop calls a key, where its spelling would lead to another.
_MEANT = {
    r"(collar|flange|clamp|washer)(_dia(meter)?|_size)?": "inner_diameter",
    r"(arbou?r|hole|eye|spindle|bore)(_dia(meter)?|_size|_hole)?": "bore_diameter",
    r"((blade|saw|disc|outside)_)?dia(meter)?|od": "outer_diameter",
    r"(plate|body|blade)(_thickness)?|gauge|gage": "thickness",
    r"(tip|cutting|surface|peripheral)_speed|sfpm": "rim_speed",
    r"rpm": "speed",
    r"yield(_stress|_point)?|strength": "yield_strength",
}
_METRIC = re.compile(r"(?<![\w\".])(\d+(?:\.\d+)?(?:e[-+]?\d+)?) (mm|MPa)\b(?![/\"^])")
_INCH = {"mm": ("in", 25.4), "MPa": ("ksi", 6.894757)}


class _Default(str):
    """A system of units that was not asked for, and so yields to the case's own."""


DEFAULT_SYSTEM: str = _Default("metric")


def key_hint(key: str, known: list[str]) -> str:
    meant = (name for words, name in _MEANT.items() if re.fullmatch(words, key) and name in known)
    name = next(meant, None)
    collar = ", which is the collar's" * (name == "inner_diameter" and "bore_diameter" in known)
    return f'did you mean "{name}"{collar}?' if name else nearest(key, known)


def is_in_inches(length: object) -> bool:
    return bool(re.search(r'(?i)(?<![a-z])(in|inch|inches|ft|дюйм)\.?\s*$|["″”]\s*$', str(length)))


def in_inches(text: str) -> str:
    """With its lengths and stresses converted. An example, between quotes, stays as it is."""
    return _METRIC.sub(lambda m: f"{float(m[1]) / _INCH[m[2]][1]:.5g} {_INCH[m[2]][0]}", text)


def answered_in(inches: bool, error: InputError) -> InputError:
    return type(error)(error.key, in_inches(error.problem), error.file) if inches else error
