"""Answering a user in their own words and units."""

import re

from ..errors import nearest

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


def key_hint(key: str, known: list[str]) -> str:
    meant = (name for words, name in _MEANT.items() if re.fullmatch(words, key) and name in known)
    name = next(meant, None)
    collar = ", which is the collar's" * (name == "inner_diameter" and "bore_diameter" in known)
    return f'did you mean "{name}"{collar}?' if name else nearest(key, known)


def is_in_inches(length: object) -> bool:
    return bool(re.search(r'(?i)(?<![a-z])(in|inch|inches|ft|дюйм)\.?\s*$|["″”]\s*$', str(length)))
