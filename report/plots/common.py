"""What the plots share. matplotlib's objects are passed in, so nothing here imports it."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from ...model.schema import Array
from ...model.shapes import Grid
from ..tables import one_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
GREY = "#5a6572"


def colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def literal(text: object) -> str:
    """Users' text, which matplotlib must not read as mathematics."""
    return one_line(str(text)).replace("$", r"\$")


def panels(
    figure: Figure, count: int, across: int, height: float, shared: bool = False
) -> list[Axes]:
    """`count` axes in even rows of at most `across`, each row `height` inches high."""
    rows = math.ceil(count / across)
    figure.set_size_inches(8, height * rows + 0.3)
    axes = list(
        figure.subplots(
            rows, math.ceil(count / rows), squeeze=False, sharex=shared, sharey=shared
        ).flat
    )
    for unused in axes[count:]:
        unused.remove()
    return axes[:count]


def outline(grid: Grid) -> tuple[Array, Array, Array]:
    """The indices of a grid's distinct points, its triangles on those, and its edge as a line."""
    # Points between two sectors are listed twice. Once they are joined, only a side on the outline
    # belongs to a single triangle.
    rounded = np.round(grid.points / np.abs(grid.points).max() + 0.123456789123 * (1 + 1j), 7)
    _, first, number = np.unique(rounded, return_index=True, return_inverse=True)
    z, cells = grid.points[first], number[grid.triangles]
    sides = np.sort(np.stack([cells, np.roll(cells, 1, axis=1)], axis=-1).reshape(-1, 2))
    keys, uses = np.unique(sides @ [len(z), 1], return_counts=True)
    ends = z[np.transpose(np.divmod(keys[uses == 1], len(z)))]
    return first, cells, np.c_[ends, np.full(len(ends), complex(np.nan, np.nan))].ravel()
