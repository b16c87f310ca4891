"""The figure that a roller's operator works from: the band with its dimensions, and the taps."""

from typing import TYPE_CHECKING

import numpy as np

from ...compare import Tensioning
from ...methods.choice import with_diameters
from ...methods.drawings import first_grid
from ...model import DiscCase
from ..display import Units
from .common import GREY, outline

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_BAND_COLOUR = "#f0b070"
_TURN = np.exp(1j * np.linspace(0, 2 * np.pi, 361))


def sheet(
    result: Tensioning,
    heads: list[str],
    rows: list[list[str]],
    marked: list[bool],
    figure: "Figure",
    units: Units,
) -> None:
    """Draw the band beside a table, whose `marked` rows are the ones to work to."""
    figure.set_size_inches(8, 4.1)
    plan, right = figure.subplots(1, 2, width_ratios=[1, 1.15])
    _band(plan, result, units)
    right.set_axis_off()
    widths = [0.34, 0.2, 0.16, 0.14, 0.16]
    table = right.table(rows, colLabels=heads, colWidths=widths, loc="center", edges="B")
    table.auto_set_font_size(False)
    for (row, column), cell in table.get_celld().items():
        is_marked = row > 0 and marked[row - 1]
        cell.set(height=1 / (len(rows) + 2), edgecolor=GREY, linewidth=0.4)
        cell.PAD = 0.03
        cell.set_text_props(
            fontsize=7.5,
            fontweight="bold" if is_marked else "normal",
            horizontalalignment="right" if column else "left",
        )


def _blade(axes: "Axes", case: DiscCase) -> None:
    disc = case.disc
    edges = [disc.outer_radius * _TURN, disc.bore_radius * _TURN]
    for edge in [outline(first_grid(case).whole())[2]] if case.is_blade else edges:
        axes.plot(edge.real, edge.imag, color="black", linewidth=0.7)
    collar = disc.inner_radius * _TURN
    axes.plot(collar.real, collar.imag, color=GREY, linewidth=0.7, linestyle="--")
    axes.plot(0, 0, "+", color="black")


def _band(axes: "Axes", result: Tensioning, units: Units) -> None:
    """The blade, with the band's radii dimensioned from the axis below it."""
    from matplotlib.patches import Wedge

    assert isinstance(result.limits.case, DiscCase)
    case, best = with_diameters(result.limits.case), result.best
    rim, start, end = case.disc.outer_radius, best.from_radius_m, best.to_radius_m
    axes.add_patch(Wedge((0, 0), end, 0, 360, width=end - start, color=_BAND_COLOUR, linewidth=0))
    _blade(axes, case)
    arrows = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.8}
    for radius, y in ((start, -1.12 * rim), (end, -1.28 * rim)):
        axes.plot([0, 0, np.nan, radius, radius], [0, y, np.nan, 0, y], color=GREY, linewidth=0.5)
        axes.annotate("", (0, y), (radius, y), arrowprops=arrows)
        text = f"radius {units.with_unit(radius, 'radius')} "
        axes.text(0, y, text, ha="right", va="center", fontweight="bold")
    tracks = f", in {result.tracks} tracks" if result.tracks > 1 else ""
    axes.set_title(
        f"Band {units.with_unit(end - start, 'radius')} wide{tracks}, "
        f"thinned by {units.with_unit(best.thinning_m, 'thinning')}",
        fontsize=9,
        fontweight="bold",
    )
    axes.set(xlim=(-1.03 * rim, 1.03 * rim), ylim=(-1.36 * rim, 1.03 * rim), aspect="equal")
    axes.set_axis_off()
