"""What every reader gives: a file's surface cells as it has them, and its named groups."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...model.errors import require
from ...model.messages import Note
from ...model.schema import Array


@dataclass(frozen=True, eq=False)
class Group:
    """What a name stands for: the corner nodes of surface cells and of lines, and single nodes."""

    cells: list[Array] = field(default_factory=list)
    lines: list[Array] = field(default_factory=list)
    nodes: list[Array] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class RawMesh:
    """Each array of `cells` has 3, 4, 6, 8 or 9 columns: the corners, then the sides' middles."""

    points: Array
    cells: list[Array]
    groups: dict[str, Group]
    notes: tuple[Note, ...] = ()
    parts: tuple[str, ...] = ()  # the instances that the cells come from
    moved: bool = False  # whether the file itself placed them
    thicknesses: tuple[float, ...] = ()  # of its sections, in its own unit


def corners(cell: list[int]) -> list[int]:
    return cell[: 3 if len(cell) in (3, 6) else 4]


def blocks(cells: Iterable[list[int]]) -> list[Array]:
    """The cells in one array for each count of nodes."""
    by_size: dict[int, list[list[int]]] = {}
    for cell in cells:
        by_size.setdefault(len(cell), []).append(cell)
    return [np.array(rows, dtype=np.int64) for rows in by_size.values()]


def indices(nodes: Iterable[Hashable], index: Mapping[Any, int], element: object) -> list[int]:
    found = [index.get(node, -1) for node in nodes]
    problem = f"has an element, {element}, whose nodes are missing, so it may be truncated"
    require(min(found) >= 0, "", f"{problem}; export it again")
    return found


def left_out(names: Iterable[str]) -> tuple[str, ...]:
    listed = ", ".join(dict.fromkeys(names))
    return (f"The mesh file gives only the shape, so these are left out: {listed}.",) * bool(listed)
