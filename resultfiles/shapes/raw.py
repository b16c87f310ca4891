"""Modes with shapes, as a result file holds them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...model import ceilings
from ...model.errors import require
from ...model.messages import Message
from ...model.schema import Array
from ..origin import Origin


@dataclass(frozen=True, eq=False)
class RawModes:
    """A file's modes, in the file's own axes and unit of length."""

    source: Message  # names the file's format
    points: Array  # nodes x 3
    hertz: Array  # A negative one stands for a negative omega^2.
    shapes: Array  # modes x nodes x 3, or x 1 for the deflection alone; perhaps complex
    metres: float | None = None  # the file's unit of length in metres, if the file states it
    notes: tuple[Message, ...] = ()
    numbers: tuple[int, ...] = ()  # of the modes, if the file numbers them
    harmonic_indices: tuple[int, ...] = ()  # of the modes, if the model is cyclic
    origin: Origin = Origin()

    def __post_init__(self) -> None:
        most = ceilings.MODE_COUNT
        require(len(self.hertz) <= most, "", "shapefiles.too_many_modes", most=most)
        require(
            all(np.isfinite(a).all() for a in (self.points, self.hertz, self.shapes)),
            "",
            "shapefiles.not_finite",
        )


NodalField = tuple[Array, Array]  # the nodes' numbers, and a row of values for each


def on_shared_nodes(nodes: NodalField, modes: Sequence[NodalField]) -> tuple[Array, Array]:
    """The points at which every mode has a value, and the modes at those points."""
    for numbers, _ in (nodes, *modes):
        require(len(np.unique(numbers)) == len(numbers), "", "shapefiles.repeated_node")
    shared = nodes[0]
    for numbers, _ in modes:
        require(np.isin(numbers, nodes[0]).all(), "", "shapefiles.unknown_node")
        shared = np.intersect1d(shared, numbers)
    require(
        2 * len(shared) >= max(len(numbers) for numbers, _ in modes) > 0,
        "",
        "shapefiles.few_shared_nodes",
    )
    require(len({v.shape[1] for _, v in modes}) == 1, "", "shapefiles.mixed_shapes")

    def at_shared(numbers: Array, values: Array) -> Array:
        order = np.argsort(numbers)
        return values[order[np.searchsorted(numbers[order], shared)]]

    return at_shared(*nodes), np.array([at_shared(*mode) for mode in modes])


def hertz_of_eigenvalue(eigenvalue: complex) -> float:
    """The frequency of a damped mode, from sigma + i omega. It is negative for a buckled mode,
    which grows faster than it oscillates."""
    grows = eigenvalue.real > abs(eigenvalue.imag)
    return abs(eigenvalue) / (2 * math.pi) * (-1 if grows else 1)
