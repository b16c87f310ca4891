"""VTK's .vtu file. A mode's frequency is read from its array's name, or from field data."""

import re
from pathlib import Path

import numpy as np

from ...meshes.readers.formats import read_by_meshio
from ...model import ceilings, parse_quantity
from ...model.errors import require
from ...model.io.files import read_bytes
from ...model.messages import Message
from ...model.schema import Array
from ..parts import unread_note
from .raw import RawModes

_NUMBER = r"(\d+(?:\.\d+)?(?:e[-+]?\d+)?)"
_WITH_UNIT = re.compile(rf"(?<![\d.,]){_NUMBER}[ _]?(k?hz|rad/s)(?![a-z])")
_AFTER_WORD = re.compile(
    rf"(?<![a-z])(?:(?:eigen)?freq(?:uency)?[ _=:]*|f ?= ?){_NUMBER}(?![\d,.])"
)
_A_MODE = re.compile(r"mode|eigen|shape|disp|^u(?![a-z])|^phi")
_NUMBERED = re.compile(r"\D*(?:mode|eigen|shape|disp|u|phi)[a-z]*[ _#-]*(\d{1,6})\D*")
_NO_MODE = re.compile(r"stress|strain|rot|temp|thick|force|energy|magnitude|freq")
_HINT = Message.note("shapefiles.vtu_hint")


def read_vtu(path: Path) -> RawModes:
    mesh = read_by_meshio(path, "vtu", ceilings.RESULT_FILE_BYTES)
    count, declared = len(mesh.points), _count_of_arrays(path)
    require(declared <= len(mesh.point_data), "", "shapefiles.vtu_damaged_array")
    arrays = {
        name: np.reshape(values, (count, -1))[:, :3].astype(float)
        for name, values in sorted(mesh.point_data.items(), key=lambda item: _in_order(item[0]))
        if values.size in (count, 3 * count, 6 * count)
        and not _NO_MODE.search(_AFTER_WORD.sub("", name.lower()))
    }
    hertz, source = _frequencies(list(arrays), mesh.field_data)
    shapes = [arrays[name] for name in hertz]
    require(len({s.shape[1] for s in shapes}) == 1, "", "shapefiles.mixed_shapes")
    points = np.pad(np.asarray(mesh.points, float), ((0, 0), (0, 3 - mesh.points.shape[1])))
    unread = [
        Message.note("parts_of_files.array", array=name)
        for name in mesh.point_data
        if name not in hertz
    ]
    return RawModes(
        source=source,
        points=points,
        hertz=np.array([*hertz.values()]),
        shapes=np.array(shapes),
        notes=tuple(unread_note(unread)),
        numbers=_mode_numbers(list(hertz)),
    )


def _count_of_arrays(path: Path) -> int:
    """How many point arrays the file declares. meshio skips a damaged array, and of two with the
    same name it keeps only one."""
    data = read_bytes(path, ceilings.RESULT_FILE_BYTES)
    start, end = data.find(b"<PointData"), data.find(b"</PointData")
    return data.count(b"<DataArray", start, end) if 0 <= start < end else 0


def _mode_numbers(names: list[str]) -> tuple[int, ...]:
    """The numbers from 1, if each name holds one whole number beside its frequency."""
    numbers = []
    for name in names:
        rest = _AFTER_WORD.sub(" ", _WITH_UNIT.sub(" ", name.lower()))
        if not (found := _NUMBERED.fullmatch(rest)):
            return ()
        numbers.append(int(found[1]))
    shift = 1 if 0 in numbers else 0  # Some programs count from zero.
    return tuple(number + shift for number in numbers) if len({*numbers}) == len(names) else ()


def _in_order(name: str) -> list[str]:
    """A key for sorting that puts mode_2 before mode_10."""
    return [part.zfill(12) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _frequencies(names: list[str], fields: dict[str, Array]) -> tuple[dict[str, float], Message]:
    """The frequencies in Hz by the name of each mode's array, and where they were found."""
    modes = [name for name in names if _A_MODE.search(name.lower())]
    lists = [
        key for key in fields if re.fullmatch(r"(\w*_|eigen)?freq\w*?( ?\(hz\))?", key.lower())
    ]
    lists = [key for key in lists if not re.search("rad|omega|angular|khz|\\d", key.lower())]
    require(len(lists) < 2, ", ".join(lists), "shapefiles.vtu_several_fields")
    if lists and modes:
        values = np.ravel(fields[lists[0]]).astype(float)
        require(
            len(values) == len(modes),
            lists[0],
            "shapefiles.vtu_wrong_count",
            values=len(values),
            arrays=len(modes),
        )
        source = Message.note("shapefiles.vtu_with_field", field=lists[0])
        return dict(zip(modes, values.tolist())), source
    named = {name: value for name in names if (value := _hertz_in_name(name.lower())) is not None}
    for name in modes:
        require(name in named, name, "shapefiles.vtu_no_frequency", hint=_HINT)
    require(named, "", "shapefiles.vtu_no_shapes", hint=_HINT)
    return named, Message.note("shapefiles.vtu_with_names")


def _hertz_in_name(name: str) -> float | None:
    if found := _WITH_UNIT.search(name):
        return parse_quantity(f"{found[1]} {found[2]}", "frequency")
    # With no unit and no decimals, "freq_1" is more likely to count the modes.
    found = _AFTER_WORD.search(name)
    return float(found[1]) if found and ("." in found[1] or "=" in found[0]) else None
