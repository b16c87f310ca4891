"""The datasets of a universal file, as numbers.

pyuff is not used, because it cannot read several valid forms: complex scalars, six complex
components, lines that are padded with spaces, and fields that touch.
"""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.errors import require
from ...model.schema import Array
from ..lists.fortran import real
from .raw import NodalField

_INTEGER, _SINGLE, _DOUBLE = 10, 13, 25  # the widths of fields
_PARTS_OF_VALUE = {2: 1, 4: 1, 5: 2, 6: 2}  # by type of data: real or complex, single or double
_AT_NODES = 1
# The closing line of dataset 58b may follow its binary data with no line break.
_BINARY = re.compile(r"(-1 *\n {0,4}58b[^\n]*\n).*? {4}-1 *(?:\n|\Z)", re.DOTALL)


class Dataset(NamedTuple):
    """Its methods raise ValueError or IndexError if it is damaged."""

    type: str
    lines: list[str]

    def nodes(self) -> NodalField:
        """Of dataset 15 or 2411: each node's two coordinate systems, followed by x, y and z."""
        if self.type == "15":
            rows = [_node_of_15(line) for line in self.lines if line.strip()]
            table = np.array(rows).reshape(-1, 7)
        else:
            table = _numbers(self.lines, _DOUBLE).reshape(-1, 7)
        return _whole(table[:, 0]), table[:, [1, 2, 4, 5, 6]]

    def units_per_metre(self) -> float:
        """Of dataset 164."""
        return float(_numbers(self.lines[1:2], _DOUBLE)[0])

    def systems(self) -> Iterator[tuple[list[int], Array]]:
        """Of dataset 18 or 2420: each system's whole numbers, and its three or four vectors."""
        start, size, vectors, width = (
            (0, 4, 3, _SINGLE) if self.type == "18" else (2, 6, 4, _DOUBLE)
        )
        for i in range(start, len(self.lines), size):
            values = _numbers(self.lines[i + 2 : i + size], width)
            yield _integers(self.lines[i : i + 1]), values.reshape(vectors, 3)


class Analysis(NamedTuple):
    """The heading of dataset 55 or 2414."""

    kind: int  # the type of analysis
    result: int  # the type of result
    is_at_nodes: bool
    case: tuple[int, ...]  # the load case, or the solution set
    number: int  # of the mode
    hertz: float  # of a normal mode
    eigenvalue: complex  # of a damped mode, in rad/s
    data_type: int
    components: int
    body: list[str]

    def field(self) -> NodalField:
        if self.data_type not in _PARTS_OF_VALUE or self.components < 1:
            raise ValueError("unknown type of data")
        parts = _PARTS_OF_VALUE[self.data_type]
        table = _numbers(self.body, _SINGLE).reshape(-1, 1 + parts * self.components)
        # A node's number has a line of its own, so a lost or an extra value shows here.
        if len(table) != sum(line.strip().isdecimal() for line in self.body):
            raise ValueError("a node lacks values")
        values = table[:, 1:]
        return _whole(table[:, 0]), values if parts == 1 else values[:, ::2] + 1j * values[:, 1::2]


def datasets_in(text: str) -> list[Dataset]:
    text = _BINARY.sub("\\1    -1\n", re.sub("\r+\n?", "\n", text))
    parts = re.split(r"(?m)^(?:ï»¿)? {0,4}-1[ \t]*$\n?", text)
    require(len(parts) % 2, "", "shapefiles.unv_cut_short")
    found = (part.rstrip().split("\n") for part in parts[1::2] if part.strip())
    return [Dataset((first.split() or ["?"])[0][:8], lines) for first, *lines in found]


def kind_of_analysis(dataset: Dataset) -> int:
    return _integers([dataset.lines[5 if dataset.type == "55" else 8]])[1]


def analysis_of(dataset: Dataset) -> Analysis:
    """The heading of a dataset of normal or damped modes."""
    lines = dataset.lines
    if dataset.type == "55":
        _, kind, _, result, data_type, components = _integers(lines[5:6])
        integer_count, real_count = _integers(lines[6:7])[:2]
        middle = 6 + math.ceil((2 + integer_count) / 8)
        end = middle + math.ceil(real_count / 6)
        load_case, number = [*_integers(lines[6:middle]), 0, 0][2:4]
        reals = _numbers(lines[middle:end], _SINGLE)
        is_at_nodes, case, hertz, root = True, [load_case], reals[0], reals[:2]
    else:
        _, kind, _, result, data_type, components = _integers(lines[8:9])
        integers, reals, end = _integers(lines[9:10]), _numbers(lines[11:13], _SINGLE), 13
        is_at_nodes, number = _integers(lines[2:3]) == [_AT_NODES], integers[5]
        case, hertz, root = integers[:5], reals[1], reals[6:8]
    return Analysis(
        kind=kind,
        result=result,
        is_at_nodes=is_at_nodes,
        case=tuple(case),
        number=number,
        hertz=float(hertz),
        eigenvalue=complex(*root),
        data_type=data_type,
        components=components,
        body=lines[end:],
    )


def _node_of_15(line: str) -> list[float]:
    if len(words := line.split()) == 7:
        return [real(word) for word in words]
    start, rest = line[: 4 * _INTEGER], line[4 * _INTEGER :]
    if len(values := _in_columns(start, _INTEGER) + _in_line(rest, _SINGLE)) != 7:
        raise ValueError("not a node")
    return values


def _integers(lines: list[str]) -> list[int]:
    return [int(word) for line in lines for word in line.split()]


def _whole(values: Array) -> Array:
    if not ((np.abs(values) < 10**_INTEGER) & (values == np.round(values))).all():
        raise ValueError("not the numbers of nodes")
    return values.astype(np.int64)


def _numbers(lines: list[str], width: int) -> Array:
    """All the numbers in some lines. Their fields have this width, or are separated by spaces."""
    try:
        return np.array(" ".join(lines).upper().replace("D", "E").split(), dtype=float)
    except ValueError:
        return np.array([value for line in lines for value in _in_line(line, width)])


def _in_line(line: str, width: int) -> list[float]:
    try:  # A sign after a digit starts a number, unless it is that of an exponent with no E.
        return [real(word) for word in re.sub(r"(?<=\d)(?=[-+]\d*\.)", " ", line).split()]
    except ValueError:
        return _in_columns(line, width)


def _in_columns(line: str, width: int) -> list[float]:
    if len(line := line.rstrip()) % width:
        raise ValueError("not a row of numbers")
    return [real(line[i : i + width]) for i in range(0, len(line), width)]
