"""Recognising a user's own words for keys, and the units that the user works in."""

import re

from ..errors import suggestion
from ..messages import Message

# A saw shop's words for some keys. The closest spelling would suggest the wrong key for these.
_MEANT = {
    r"(collar|flange|clamp|washer)(_dia(meter)?|_size)?": "inner_diameter",
    r"(arbou?r|hole|eye|spindle|bore)(_dia(meter)?|_size|_hole)?": "bore_diameter",
    r"((blade|saw|disc|outside)_)?dia(meter)?|od": "outer_diameter",
    r"(plate|body|blade)(_thickness)?|gauge|gage": "thickness",
    r"(tip|cutting|surface|peripheral)_speed|sfpm": "rim_speed",
    r"rpm": "speed",
    r"yield(_stress|_point)?|strength": "yield_strength",
}


def key_hint(key: str, known: list[str]) -> Message:
    """The hint for an unknown key: the key that was probably meant, or else all known keys."""
    meant = (name for words, name in _MEANT.items() if re.fullmatch(words, key) and name in known)
    name = next(meant, None)
    if name == "inner_diameter" and "bore_diameter" in known:
        return Message.note("case_file.did_you_mean_collar", word=name)
    return Message.note("general.did_you_mean", word=name) if name else suggestion(key, known)


def is_in_inches(length: object) -> bool:
    return bool(re.search(r'(?i)(?<![a-z])(in|inch|inches|ft|дюйм)\.?\s*$|["″”]\s*$', str(length)))
