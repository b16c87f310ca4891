"""What every reader gives: a file's surface cells as it has them, and its named groups."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from ...model.errors import require
from ...model.messages import Message
from ...model.schema import Array

Node = TypeVar("Node", bound=Hashable)  # how a format names a node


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
    notes: tuple[Message, ...] = ()
    parts: tuple[str, ...] = ()  # the instances that the cells come from
    moved: bool = False  # whether the file translates or rotates those instances
    thicknesses: tuple[float, ...] = ()  # of the file's shell sections, in the file's unit


def corners(cell: list[int]) -> list[int]:
    return cell[: 3 if len(cell) in (3, 6) else 4]


def blocks(cells: Iterable[list[int]]) -> list[Array]:
    """The cells in one array for each count of nodes."""
    by_size: dict[int, list[list[int]]] = {}
    for cell in cells:
        by_size.setdefault(len(cell), []).append(cell)
    return [np.array(rows, dtype=np.int64) for rows in by_size.values()]


def indices(nodes: Iterable[Node], index: Mapping[Node, int], element: int | str) -> list[int]:
    """The rows of an element's nodes in the array of points."""
    found = [index.get(node, -1) for node in nodes]
    require(min(found) >= 0, "", "decks.element_nodes_missing", element=element)
    return found


def left_out(names: Iterable[Message | str]) -> tuple[Message, ...]:
    """The note that lists what a file has beyond its shape, if it has anything."""
    listed = list(dict.fromkeys(names))
    return (Message.note("decks.left_out", names=listed),) if listed else ()
