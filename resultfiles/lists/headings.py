"""What a column's heading says that it holds."""

import re
from typing import NamedTuple

from ...model.errors import InputError
from ...model.io.quantities import to_si

NAMED, QUALIFIED, BY_UNIT = 3, 2, 1  # how surely a heading is that of the frequencies
PARAMETER, SQUARED = "parameter", "omega^2"  # stand for units: omega R^2 sqrt(rho h / D), and 1/s^2

_FREQUENCY = (
    r"(?:eigen ?)?(?:frequenc(?:y|ies)|freq\.?|frequenz(?:en)?|fr[ée]quences?(?: propres?)?)|"
    r"time/freq|частот[аы]|f[nd]?|omega|ω"
)
_PARAMETER = r"freq(?:uency|\.)? param(?:eter)?|(?:non ?dimensional|dimensionless) frequency"
_OWN = r"natural|measured|(?:un)?damped|angular|circular|resonan(?:t|ce)|modal|mode|собственн\w+"
_NOT_A_FREQUENCY = re.compile(
    r"\b(stability|error|err|diff\w*|delta|deviation|uncertainty|std|sigma|bandwidth|resolution|"
    r"tolerance|imag\w*|shift|ratio|number|no|nr|index|speed|rotation\w*|spin|sampling)\b"
)
UNCERTAINTY = re.compile(
    r"uncertaint|unsicherheit|неопредел|погрешност|±|\+/?-|\b(?:unc|std|stdev|sd|sigma|σ)\b|"
    r"standard (?:dev|err)|^u(?:95)?(?: ?[(\[,]|$| (?:f|freq\w*|k?hz|%|in)(?!\w))"
)
_SPELLINGS = {
    r"hertz|гц|cycles?(?:/(?:s|sec|second|time))?|cyc/s|c/s": "Hz",
    r"rad(?:ian)?s?(?:/(?:s|sec|second|time))?|rad s\^?-1|rad s": "rad/s",
}
# Words that make a bracket a unit or a scale, rather than a remark such as "(measured)".
_OF_A_UNIT = re.compile(
    r"\bper\b|hertz|герц|kilo|radian|cycles|\brevs\b|revolution|minute|dimension|normali[sz]ed|"
    r"relative|squared"
)
LABELS = {
    "nodal_diameters": r"(?:(?:number|no\.?) of )?(?:nodal|node) ?dia(?:meter)?s?\.?(?: n)?|"
    r"diameters|nd|n|узловые диаметры|knotendurchmesser",
    "nodal_circles": r"(?:(?:number|no\.?) of )?(?:nodal|node) ?circles?(?: m)?|circles|nc|m|"
    r"узловые окружности|knotenkreise",
    "harmonic_index": r"(?:harmonic|hrm|harm\.?) ?ind(?:ex|ices)|hi|"
    r"cyclic symmetry mode(?: no\.?)?",
    "whirl": r"whirl(?: direction)?",
}


class Heading(NamedTuple):
    """Of frequencies. `unit` is empty if none is given, and None if it cannot be read."""

    sureness: int
    unit: str | None
    name: str = ""


def plain(heading: str) -> str:
    text = re.sub("_per_|(?<=rad)_(?=s)", "/", heading.lower())
    return " ".join(re.sub(r"_|(?<=[a-z])-(?=[a-z])", " ", text).split())


def label_of(heading: str) -> str | None:
    name = re.sub(r" ?[(\[](.?|\w)[)\]]$", "", plain(heading))
    return next((key for key, pattern in LABELS.items() if re.fullmatch(pattern, name)), None)


def frequency_unit(text: str) -> str | None:
    """The unit in a form that `parse_quantity` reads, or None if it is none of frequency."""
    text = text.strip(" ()[].")
    if text.lower() in (PARAMETER, SQUARED):
        return text.lower()
    text = next((unit for p, unit in _SPELLINGS.items() if re.fullmatch(p, text.lower())), text)
    try:
        to_si(1.0, text, "frequency")
    except InputError:
        return None
    return {"hz": "Hz", "khz": "kHz", "кгц": "kHz"}.get(text.lower(), text)


def frequency_heading(heading: str) -> Heading | None:
    text = plain(heading)
    if UNCERTAINTY.search(text):
        return None
    if re.fullmatch(rf"(?:{_PARAMETER})s?( ?[(\[].*| .)?", text):
        return Heading(QUALIFIED, PARAMETER, text)
    if re.fullmatch(r"(?:omega|ω)(?: squared|\^2|2)( ?[(\[](?:1|rad\^2)/s\^2[)\]])?", text):
        return Heading(QUALIFIED, SQUARED, text)
    name, unit = _name_and_unit(text)
    if _NOT_A_FREQUENCY.search(name):
        return None
    if not name:
        # A lone "rpm" is the speed of rotation.
        return Heading(NAMED, unit) if unit in ("Hz", "kHz", "rad/s") else None
    if unit == "" and re.search(r"angular|circular|omega|ω", name):
        unit = "rad/s"
    if re.fullmatch(rf"(?:(?:{_OWN}) )*(?:{_FREQUENCY})", name):
        return Heading(NAMED, unit, name)
    if re.search(rf"(?<!\w)(?:{_FREQUENCY})(?!\w)", name) and len(name.split()) <= 4:
        return Heading(QUALIFIED, unit, name) if unit is not None else None
    return Heading(BY_UNIT, unit, name) if unit in ("Hz", "kHz", "rad/s") else None


def _name_and_unit(text: str) -> tuple[str, str | None]:
    for cut in (0, *(match.end() for match in re.finditer(r"[ ,/(\[]+(?:in )?", text))):
        if (unit := frequency_unit(text[cut:])) and unit not in (PARAMETER, SQUARED):
            return re.sub(r"([ ,/(\[]+(in)?)+$", "", text[:cut]), unit
    brackets = re.findall(r"[(\[]([^)\]]*)[)\]]", text)
    name = re.sub(r" ?[(\[][^)\]]*[)\]]", "", text)
    unit = next(filter(None, map(frequency_unit, brackets)), None)
    # A bracket with no word, such as (1/s), or with a unit's words, is a unit that was not read.
    unread = any(
        _OF_A_UNIT.search(inside) or not re.fullmatch(r"[^\W\d]{4,}[\w ]*", inside)
        for inside in brackets
    )
    return name, unit or (None if unread else "")
