"""Modes with shapes, as a result file holds them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...model import ceilings
from ...model.errors import Argument, require
from ...model.messages import Note
from ...model.schema import Array


@dataclass(frozen=True, eq=False)
class RawModes:
    """In the file's own axes and unit of length."""

    source: str  # its format, in words
    points: Array  # nodes x 3
    hertz: Array  # A negative one stands for a negative omega^2.
    shapes: Array  # modes x nodes x 3, or x 1 for the deflection alone; perhaps complex
    metres: float | None = None  # to its unit of length, if it states that
    notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        most = ceilings.MODE_COUNT
        require(len(self.hertz) <= most, "", f"has over {most} modes; write fewer")
        require(
            all(np.isfinite(a).all() for a in (self.points, self.hertz, self.shapes)),
            "",
            "has a number that is not finite; did the solver converge?",
        )


NodalField = tuple[Array, Array]  # the nodes' numbers, and a row of values for each


def on_shared_nodes(nodes: NodalField, modes: Sequence[NodalField]) -> tuple[Array, Array]:
    """The points that every mode has a value at, and the modes at those."""
    again = "write it again"
    for numbers, _ in (nodes, *modes):
        require(len(np.unique(numbers)) == len(numbers), "", f"lists a node twice; {again}")
    shared = nodes[0]
    for numbers, _ in modes:
        require(np.isin(numbers, nodes[0]).all(), "", f"has a value at a node it lacks; {again}")
        shared = np.intersect1d(shared, numbers)
    require(
        2 * len(shared) >= max(len(numbers) for numbers, _ in modes) > 0,
        "",
        f"has modes that share few nodes, so it may be cut short; {again}",
    )
    require(len({v.shape[1] for _, v in modes}) == 1, "", "mixes vectors and scalars; use one")

    def at_shared(numbers: Array, values: Array) -> Array:
        order = np.argsort(numbers)
        return values[order[np.searchsorted(numbers[order], shared)]]

    return at_shared(*nodes), np.array([at_shared(*mode) for mode in modes])


def chosen_step(steps: Sequence[int], wanted: str | int | None) -> tuple[int, tuple[str, ...]]:
    """Of several analyses in one file: that which is named, or else the last, and a note."""
    every = list(dict.fromkeys(steps))
    names = ", ".join(map(str, every))
    found = [step for step in every if wanted is None or str(step) == str(wanted)]
    require(found, Argument("table"), f'"{wanted}" is no step with modes; there are: {names}')
    note = f"Steps {names} have modes. Step {found[-1]} was taken, and `table` chooses another."
    return found[-1], (note,) * (len(every) > 1)


def of_eigenvalue(eigenvalue: complex) -> float:
    """In Hz, of a damped mode's sigma + i omega. One that only grows has buckled."""
    grows = eigenvalue.real > abs(eigenvalue.imag)
    return abs(eigenvalue) / (2 * math.pi) * (-1 if grows else 1)
