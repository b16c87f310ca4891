"""Plots of a file's shapes beside the reference's."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...compare import Comparison
from ...compare.outside.shapes import ComparedShapes
from ...compare.verdicts import ModeRow
from ...model.schema import Array
from ..display import Units
from .common import GREY, literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PAIRS_TO_A_FIGURE = 15
_MOST_LABELS = 40  # along a side of the matrix


def mac_matrix(shapes: ComparedShapes, figure: Figure, units: Units) -> None:
    rows, columns = shapes.mac.shape
    figure.set_size_inches(8, min(2.2 + 0.2 * rows, 7.5))
    axes = figure.subplots()
    image = axes.imshow(shapes.mac, cmap="Blues", vmin=0, vmax=1, aspect="auto")
    for (i, j), mac in np.ndenumerate(shapes.mac) if max(rows, columns) <= 32 else ():
        if mac >= 0.05:
            shade = "white" if mac > 0.55 else "black"
            axes.text(j, i, f"{mac:.2f}", ha="center", va="center", fontsize=7, color=shade)
    down, across = (slice(None, None, 1 + count // _MOST_LABELS) for count in (rows, columns))
    axes.set_yticks(range(rows)[down], list(map(str, shapes.numbers[down])))
    axes.set_xticks(range(columns)[across], shapes.subjects[across], rotation=45, ha="right")
    axes.set(ylabel="mode in the file", xlabel="mode of the reference")
    figure.colorbar(image, label="MAC")


def pairs(result: Comparison, rows: list[ModeRow], figure: Figure, units: Units) -> None:
    shapes, lines = result.shapes, -(-len(rows) // 3)
    assert shapes
    figure.set_size_inches(8, 1.75 * lines)
    cells = figure.subfigures(lines, 3, squeeze=False).ravel()
    for cell, row in zip(cells, rows):
        cell.suptitle(f"{row.subject}: MAC {row.mac:.3f}", fontsize=9, fontweight="bold")
        names = f"file's mode {row.file_mode}", literal(result.reference)[:14]
        own = shapes.deflections[row.file_mode or 0]
        peak = own[0][np.nanargmax(np.abs(own[0]))]
        for axes, name, values, hertz in zip(
            cell.subplots(1, 2), names, own, (row.frequency_hz, row.reference_hz)
        ):
            _deflection(axes, shapes, values / peak)
            value = units.with_unit(hertz, "wave", 1e-4 * hertz) if hertz else "buckled or rigid"
            axes.set_title(f"{name}\n{value}", fontsize=7.5, pad=2)


def _deflection(axes: Axes, shapes: ComparedShapes, values: Array) -> None:
    from matplotlib.tri import Triangulation

    z = shapes.points
    look: dict[str, Any] = {"cmap": "RdBu_r", "vmin": -1, "vmax": 1}
    rim = np.abs(z).max()
    if shapes.is_sparse:
        size = float(np.clip(900 / len(z), 4, 36))
        axes.scatter(z.real, z.imag, size, values, edgecolors=GREY, linewidths=0.4, **look)
    else:
        mesh = Triangulation(z.real, z.imag)
        in_bore = (np.abs(z[mesh.triangles]) < 1.03 * np.abs(z).min()).all(axis=1)
        mesh.set_mask(in_bore | np.isnan(values[mesh.triangles]).any(axis=1))
        axes.tripcolor(mesh, np.nan_to_num(values), shading="gouraud", rasterized=True, **look)
    circle = rim * np.exp(1j * np.linspace(0, 2 * np.pi, 181))
    axes.plot(
        circle.real, circle.imag, color=GREY, linewidth=0.5, zorder=0 if shapes.is_sparse else 2
    )
    axes.set(xlim=(-1.12 * rim, 1.12 * rim), ylim=(-1.12 * rim, 1.12 * rim), aspect="equal")
    axes.set_axis_off()
