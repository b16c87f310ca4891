"""What a column's heading says that it holds."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ...model.errors import Argument, InputError, require
from ...model.io.quantities import to_si
from ...model.messages import Message

# How clearly a heading names the frequencies: "frequency", "rim frequency", or only "ANSYS (Hz)".
NAMED, QUALIFIED, BY_UNIT = 3, 2, 1
# These take the place of a unit, for omega R^2 sqrt(rho h / D) and for omega^2 in 1/s^2.
PARAMETER, SQUARED = "parameter", "omega^2"

_FREQUENCY = (
    r"(?:eigen ?)?(?:frequenc(?:y|ies)|freq\.?|frequenz(?:en)?|fr[ée]quences?(?: propres?)?)|"
    r"time/freq|частот[аы]|f[nd]?|omega|ω"
)
_PARAMETER = r"freq(?:uency|\.)? param(?:eter)?|(?:non ?dimensional|dimensionless) frequency"
_ADJECTIVES = (
    r"natural|measured|(?:un)?damped|angular|circular|resonan(?:t|ce)|modal|mode|собственн\w+"
)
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
_UNIT_WORD = re.compile(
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
    """The heading of a column of frequencies."""

    confidence: int
    unit: str | None  # empty if the heading gives no unit, and None if it cannot be read
    name: str = ""


def normalised(heading: str) -> str:
    """The heading in lower case, with single spaces between its words."""
    text = re.sub("_per_|(?<=rad)_(?=s)", "/", heading.lower())
    return " ".join(re.sub(r"_|(?<=[a-z])-(?=[a-z])", " ", text).split())


def column_named(header: list[str], column: str | int, argument: Argument) -> int:
    """The index of the column that the user names by its heading, or by its number from 1."""
    wanted, headings = normalised(str(column)), [normalised(heading) for heading in header]
    found = [i for i, heading in enumerate(headings) if heading == wanted]
    if not found and wanted.isdecimal():
        found = [i for i in range(len(headings)) if i + 1 == int(wanted)]
    if not found and wanted:
        found = [i for i, heading in enumerate(headings) if heading.startswith(wanted)]
    columns = numbered_columns(header, range(len(header)))
    require(len(found) == 1, argument, "lists.unknown_column", wanted=str(column), columns=columns)
    return found[0]


def numbered_columns(header: list[str], indices: Iterable[int]) -> list[Message]:
    return [Message.note("lists.numbered_column", number=i + 1, heading=header[i]) for i in indices]


def label_of(heading: str) -> str | None:
    """The field of Measurement that this heading names, or None if it names no label."""
    name = re.sub(r" ?[(\[](.?|\w)[)\]]$", "", normalised(heading))
    return next((key for key, pattern in LABELS.items() if re.fullmatch(pattern, name)), None)


def frequency_unit(text: str) -> str | None:
    """The unit in a form that `parse_quantity` reads, or None if it is not one of frequency."""
    text = text.strip(" ()[].")
    if text.lower() in (PARAMETER, SQUARED):
        return text.lower()
    text = next((unit for p, unit in _SPELLINGS.items() if re.fullmatch(p, text.lower())), text)
    try:
        to_si(1.0, text, "frequency")
    except InputError:
        return None
    return {"hz": "Hz", "khz": "kHz", "кгц": "kHz"}.get(text.lower(), text)


def plain_frequency_unit(given: str | None) -> str:
    """The unit that the user gave for a solver's file, or Hz. A parameter or omega^2 is refused."""
    unit = frequency_unit(given or "Hz")
    if unit is None or unit in (PARAMETER, SQUARED):
        raise InputError(Argument("unit"), Message.error("lists.not_a_frequency_unit", unit=given))
    return unit


def hertz_per(unit: str) -> float:
    return to_si(1.0, unit, "frequency")


def frequency_heading(heading: str) -> Heading | None:
    """What the heading says about its frequencies, or None if its column holds something else."""
    text = normalised(heading)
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
        # A heading that says only "rpm" is the speed of rotation.
        return Heading(NAMED, unit) if unit in ("Hz", "kHz", "rad/s") else None
    if unit == "" and re.search(r"angular|circular|omega|ω", name):
        unit = "rad/s"
    if re.fullmatch(rf"(?:(?:{_ADJECTIVES}) )*(?:{_FREQUENCY})", name):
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
    # Brackets that hold no word, such as (1/s), or that hold a unit's name are an unknown unit.
    unread = any(
        _UNIT_WORD.search(inside) or not re.fullmatch(r"[^\W\d]{4,}[\w ]*", inside)
        for inside in brackets
    )
    return name, unit or (None if unread else "")
