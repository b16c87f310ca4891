"""CalculiX's .frd, as text or binary. Its layout is in the manual of CalculiX GraphiX."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model import InputError
from ...model.errors import require
from ...model.messages import Message
from ...model.schema import Array
from .raw import NodalField, RawModes, chosen_step, on_shared_nodes

_BLOCK = re.compile(rb"(    2C|    3C|  100C|    1PSTEP| 9999)([^\n]*)\n?")
_ENTITIES = re.compile(rb" -4 +(\S+)[^\n]*\n((?: -5[^\n]*\n)*)")
# Some Windows builds write three digits of exponent, which shifts the later columns.
_NUMBER = re.compile(rb"[-+]?\d\.\d+E[-+]\d\d(?:\d(?![.\d]))?")
_SHORT, _LONG, _SINGLE, _DOUBLE = range(4)  # the formats of a block; the last two are binary
_FREQUENCY_STEP = 2
_DAMAGED = Message.error("shapefiles.frd_damaged")
_JUST_BUCKLED = -1e-12  # Hz; stands for the zero that ccx writes for a negative eigenvalue


class _Result(NamedTuple):
    name: bytes
    step: int
    hertz: float
    field: NodalField


def read_frd(data: bytes, step: str | int | None) -> RawModes:
    try:
        nodes, results = _blocks(data)
    except (ValueError, IndexError):
        raise InputError("", _DAMAGED) from None
    require(nodes, "", _DAMAGED)
    require(any(result.name == b"DISP" for result in results), "", "shapefiles.frd_no_shapes")
    chosen, notes = chosen_step([result.step for result in results], step)
    hertz, fields = list[float](), list[NodalField]()
    for result in (result for result in results if result.step == chosen):
        if result.name == b"DISP":
            hertz.append(result.hertz or _JUST_BUCKLED)
            fields.append(result.field)
        else:  # The imaginary part follows the real one.
            require(fields and np.array_equal(fields[-1][0], result.field[0]), "", _DAMAGED)
            fields[-1] = result.field[0], fields[-1][1] + 1j * result.field[1]
    points, shapes = on_shared_nodes(nodes[0], fields)
    return RawModes(Message.note("shapefiles.frd"), points, np.array(hertz), shapes, notes=notes)


def _blocks(data: bytes) -> tuple[list[NodalField], list[_Result]]:
    nodes, results, step, place = list[NodalField](), list[_Result](), 0, 0
    while header := _BLOCK.search(data, place):
        key, line, place = header[1].strip(), header[2], header.end()
        if key == b"9999":
            return nodes, results
        if key == b"1PSTEP":
            step = int(line.split()[-1])
        elif key == b"2C":
            count, form = int(line[18:30]), int(line[67:].strip() or _SHORT)
            field, place = _field(data, place, count, 3, form)
            nodes.append(field)
        elif key == b"3C" and int(line[67:].strip() or _SHORT) <= _LONG:
            place = data.index(b"\n -3", place - 1)
        elif key == b"100C":
            result, place = _result(data, line, place, step)
            if result is not None:
                results.append(result)
    raise ValueError("no closing line")


def _result(data: bytes, line: bytes, place: int, step: int) -> tuple[_Result | None, int]:
    """The mode in a block of results, or None if it holds no mode, and where the block ends."""
    if not (entities := _ENTITIES.match(data, place)):
        raise ValueError("no entities")
    count, form = int(line[18:30]), int(line[67:].strip() or _SHORT)
    # An entity that is flagged 1 is computed by the viewer, and is not in the file.
    width = sum(row[33:38].strip() != b"1" for row in entities[2].splitlines())
    is_mode = int(line[50:52]) == _FREQUENCY_STEP and entities[1] in (b"DISP", b"DISPI")
    if not is_mode and form <= _LONG:
        return None, data.index(b"\n -3", entities.end() - 1)
    (numbers, values), end = _field(data, entities.end(), count, width, form)
    result = _Result(entities[1], step, float(line[6:18]), (numbers, values[:, :3]))
    return (result if is_mode else None), end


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
