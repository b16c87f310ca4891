"""CalculiX's .frd, as text or binary. Its layout is in the manual of CalculiX GraphiX."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model import InputError
from ...model.errors import require
from ...model.messages import Message
from ...model.schema import Array
from ..origin import Origin
from ..parts import unread_note
from .raw import NodalField, RawModes, on_shared_nodes
from .steps import Stored, chosen_steps

_BLOCK = re.compile(rb"(    2C|    3C|  100C|    1P(?:STEP|HID|MODE)| 9999)([^\n]*)\n?")
_ENTITIES = re.compile(rb" -4 +(\S+)[^\n]*\n((?: -5[^\n]*\n)*)")
# Some Windows builds write three digits of exponent, which shifts the later columns.
_NUMBER = re.compile(rb"[-+]?\d\.\d+E[-+]\d\d(?:\d(?![.\d]))?")
_SHORT, _LONG, _SINGLE, _DOUBLE = range(4)  # the formats of a block; the last two are binary
_FREQUENCY, _GENERAL, _BUCKLING = 2, 3, 4  # the types of a block's step
_DAMAGED = Message.error("shapefiles.frd_damaged")
_JUST_BUCKLED = -1e-12  # Hz; stands for the zero that ccx writes for a negative eigenvalue


class _Result(NamedTuple):
    """A block of results. Only a block that holds a mode's shape has a `field`."""

    name: bytes
    kind: int
    total: int  # of the file's increments and modes up to this one
    mode: Stored
    field: NodalField | None


def read_frd(data: bytes, step: str | int | None) -> RawModes:
    try:
        nodes, results = _blocks(data)
    except (ValueError, IndexError):
        raise InputError("", _DAMAGED) from None
    require(nodes, "", _DAMAGED)
    stored, fields = _modes(results)
    is_buckling = any(result.kind == _BUCKLING for result in results)
    require(stored or not is_buckling, "", "parts_of_files.only_buckling")
    require(stored, "", "shapefiles.frd_no_shapes")
    chosen, with_modes = chosen_steps(stored, step), {mode.step for mode in stored}
    points, shapes = on_shared_nodes(nodes[0], [fields[i] for i in chosen.modes])
    unread = [
        Message.note(
            "parts_of_files.buckling_step" if r.kind == _BUCKLING else "parts_of_files.other_step",
            step=r.mode.step,
        )
        for r in results
        if r.mode.step not in with_modes
    ]
    return RawModes(
        source=Message.note("shapefiles.frd"),
        points=points,
        hertz=np.array([stored[i].hertz for i in chosen.modes]),
        shapes=shapes,
        notes=(*chosen.notes, *unread_note(unread)),
        numbers=chosen.numbers,
        harmonic_indices=chosen.harmonic_indices,
        origin=Origin(is_solver=True, other_parts=chosen.other_parts),
    )


def _modes(results: list[_Result]) -> tuple[list[Stored], list[NodalField]]:
    """The modes of all steps, and their shapes. An imaginary part follows its real part."""
    stored, fields, first_totals = list[Stored](), list[NodalField](), dict[int, int]()
    for name, _, total, mode, field in results:
        if field is None:
            continue
        if name == b"DISP":
            in_step = total - first_totals.setdefault(mode.step, total) + 1
            stored.append(mode._replace(number=mode.number or in_step))
            fields.append(field)
        else:
            require(fields and np.array_equal(fields[-1][0], field[0]), "", _DAMAGED)
            fields[-1] = field[0], fields[-1][1] + 1j * field[1]
    return stored, fields


def _blocks(data: bytes) -> tuple[list[NodalField], list[_Result]]:
    nodes, results, place = list[NodalField](), list[_Result](), 0
    parameters = {b"1PSTEP": 0}  # They stand before each block of results.
    while header := _BLOCK.search(data, place):
        key, line, place = header[1].strip(), header[2], header.end()
        if key == b"9999":
            require(not _BLOCK.search(data, place), "", "shapefiles.frd_joined")
            return nodes, results
        if key.startswith(b"1P"):
            parameters[key] = int(line.split()[-1])
        elif key == b"2C":
            count, form = int(line[18:30]), int(line[67:].strip() or _SHORT)
            field, place = _field(data, place, count, 3, form)
            nodes.append(field)
        elif key == b"3C" and int(line[67:].strip() or _SHORT) <= _LONG:
            place = data.index(b"\n -3", place - 1)
        elif key == b"100C":
            result, place = _result(data, line, place, parameters)
            results.append(result)
            parameters = {b"1PSTEP": parameters[b"1PSTEP"]}
    raise ValueError("no closing line")


def _result(
    data: bytes, line: bytes, place: int, parameters: dict[bytes, int]
) -> tuple[_Result, int]:
    """A block of results, and where it ends."""
    if not (entities := _ENTITIES.match(data, place)):
        raise ValueError("no entities")
    count, kind, form = int(line[18:30]), int(line[50:52]), int(line[67:].strip() or _SHORT)
    index = parameters.get(b"1PHID", -1)  # It is -1 unless the model is cyclic.
    mode = Stored(
        step=parameters[b"1PSTEP"],
        hertz=float(line[6:18]) or _JUST_BUCKLED,
        number=parameters.get(b"1PMODE"),
        harmonic_index=index if index >= 0 else None,
        is_complex=kind == _GENERAL and b"1PMODE" in parameters,
    )
    result = _Result(entities[1], kind, int(line[52:57]), mode, None)
    is_mode = (kind == _FREQUENCY or mode.is_complex) and entities[1] in (b"DISP", b"DISPI")
    if not is_mode and form <= _LONG:
        return result, data.index(b"\n -3", entities.end() - 1)
    # An entity that is flagged 1 is computed by the viewer, and is not in the file.
    width = sum(row[33:38].strip() != b"1" for row in entities[2].splitlines())
    (numbers, values), end = _field(data, entities.end(), count, width, form)
    return (result._replace(field=(numbers, values[:, :3])) if is_mode else result), end


def _field(data: bytes, start: int, count: int, width: int, form: int) -> tuple[NodalField, int]:
    if form >= _SINGLE:
        record = np.dtype([("node", "<i4"), ("values", "<f8" if form == _DOUBLE else "<f4", width)])
        rows = np.frombuffer(data, record, count, start)
        return (rows["node"], rows["values"].astype(float)), start + count * record.itemsize
    end = data.index(b"\n -3", start - 1)
    lines, first = data[start:end].splitlines(), 13 if form == _LONG else 8
    numbers = np.array([line[3:first] for line in lines]).astype(int)
    return (numbers, _values([line[first:].rstrip() for line in lines], count, width)), end


def _values(lines: list[bytes], count: int, width: int) -> Array:
    if all(len(line) == 12 * width for line in lines):
        return np.frombuffer(b"".join(lines), "S12").astype(float).reshape(count, width)
    return np.array(list(_shifted_rows(lines))).astype(float).reshape(count, width)


def _shifted_rows(lines: list[bytes]) -> Iterator[list[bytes]]:
    """The numbers of lines whose columns do not have the usual width."""
    for line in lines:
        if _NUMBER.sub(b"", line).strip():
            raise ValueError("not a row of numbers")
        yield _NUMBER.findall(line)
