"""Maps of where a method holds."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...compare import Sweep
from ...compare.sweep.tally import is_buckled
from ...model.schema import Array
from ...model.variation import resolve
from ..display import Units
from ..words import key_in_words
from .common import GREY, colour, literal, panels

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.collections import QuadMesh
    from matplotlib.figure import Figure

MOST_PANELS = 12


def maps(result: Sweep, first: int, figure: Figure, units: Units) -> None:
    keys = [(tally.method, tally.subject) for tally in result.summary][first : first + MOST_PANELS]
    shape = [len(values) for _, values in result.axes]
    varied = [i for i, size in enumerate(shape) if size > 1][:2] or [0]
    size, buckled, missed = _layers(result, keys, shape, varied)
    scales = [_scale(result, i, units) for i in varied]
    for axis, (_, _, order, _) in enumerate(scales, 1):
        size, buckled, missed = (np.take(a, order, axis) for a in (size, buckled, missed))
    limit = 100 * result.tolerance
    axes = panels(figure, len(keys), 3, 2.6, shared=True)
    for k, (each, (method, subject)) in enumerate(zip(axes, keys)):
        each.set_title(f"{literal(method)}, {subject}", fontsize=9)
        if len(varied) == 1:
            _line(each, scales[0][1], size[k], buckled[k], missed[k], limit, bool(scales[0][3]))
        else:
            image = _map(each, scales[1][1], scales[0][1], size[k], buckled[k], missed[k], limit)
        for ticks, (_, positions, _, names) in zip(
            (each.set_xticks, each.set_yticks), scales[::-1]
        ):
            if names:
                if ticks == each.set_xticks and sum(map(len, names)) > 20:
                    ticks(positions, names, rotation=30, ha="right")
                else:
                    ticks(positions, names)
    figure.supxlabel(scales[-1][0], fontsize=9)
    figure.supylabel(
        scales[0][0] if len(varied) == 2 else "size of the discrepancy (%)", fontsize=9
    )
    if len(varied) == 2:
        bar = figure.colorbar(
            image, ax=axes, label="size of the discrepancy (%)", extend="both", shrink=0.8
        )
        marks = limit * np.array([0.1, 0.3, 1, 3, 10])
        bar.set_ticks(marks, labels=[f"{mark:.3g}" for mark in marks])
        bar.minorticks_off()
        bar.ax.axhline(limit, color="black")


def _layers(
    result: Sweep, keys: list[tuple[str, str]], shape: list[int], varied: list[int]
) -> tuple[Array, Array, Array]:
    """For each key and cell: the largest discrepancy in per cent, buckling, and a miss."""
    size = np.full((len(keys), *(shape[i] for i in varied)), np.nan)
    buckled, missed = np.zeros((2, *size.shape), dtype=bool)
    for place, point in zip(np.ndindex(*shape), result.points):
        cell = tuple(place[i] for i in varied)
        missed[:, *cell] |= point.verdict == "error"
        for row in point.rows:
            if (row.method, row.subject) in keys:
                at = keys.index((row.method, row.subject)), *cell
                buckled[at] |= is_buckled(row)
                missed[at] |= row.discrepancy is None and row.verdict == "fail"
                if row.discrepancy is not None:
                    size[at] = np.fmax(size[at], 100 * abs(row.discrepancy))
    return size, buckled, missed


def _scale(result: Sweep, axis: int, units: Units) -> tuple[str, Array, Array, list[str]]:
    """An axis's title, ascending positions, their order in the sweep, and names if any."""
    path, values = result.axes[axis]
    kind = resolve(result.case, path)[1].kind
    if all(isinstance(value, int | float) and np.isfinite(value) for value in values):
        positions, order = np.unique(units.convert(np.array(values), kind), return_index=True)
        return units.label(key_in_words(path), kind), positions, order, []
    order = np.arange(len(values))
    names = [literal(units.with_unit(value, kind)) for value in values]
    names = [name if len(name) <= 24 else f"{name[:20]}... {i}" for i, name in enumerate(names, 1)]
    return key_in_words(path), order, order, names


def _line(
    axes: Axes, x: Array, size: Array, buckled: Array, missed: Array, limit: float, named: bool
) -> None:
    """The discrepancy along one axis. Words have no values between them, so they get bars."""
    if named:
        axes.bar(x, size, 0.6, color=colour(0))
    else:
        axes.plot(x, size, ".-", color=colour(0))
    axes.axhline(limit, color="black", linewidth=1)
    axes.bar(
        x[buckled],
        limit,
        np.diff(x).min() if len(x) > 1 else 1,
        fill=False,
        hatch="///",
        edgecolor=GREY,
        linewidth=0,
    )
    axes.plot(x[missed], np.full(missed.sum(), limit), "x", color="black")


def _map(
    axes: Axes, x: Array, y: Array, size: Array, buckled: Array, missed: Array, limit: float
) -> QuadMesh:
    from matplotlib.colors import LogNorm

    floor = np.maximum(size, limit / 1e3)
    image = axes.pcolormesh(
        x, y, floor, shading="nearest", cmap="RdBu_r", norm=LogNorm(limit / 10, limit * 10)
    )
    corners = np.asarray(image.get_coordinates())
    axes.plot(
        *border((size <= limit) & ~missed, corners), color="black", linewidth=1.6, clip_on=False
    )
    if buckled.any():
        hatched = np.ma.masked_where(~buckled, buckled)
        axes.pcolor(
            corners[..., 0],
            corners[..., 1],
            hatched,
            hatch="////",
            facecolor="none",
            edgecolor=GREY,
            linewidth=0,
        )
    rows, columns = np.nonzero(missed)
    axes.plot(x[columns], y[rows], "x", color="black", markersize=4)
    return image


def border(holds: Array, corners: Array) -> Array:
    """The x and y of a line around the cells that are within the tolerance.

    The line follows the cells' sides, so it claims nothing about values between two points.
    """
    padded = np.pad(holds, 1)
    i, j = np.nonzero(np.diff(padded[:, 1:-1], axis=0))
    k, m = np.nonzero(np.diff(padded[1:-1], axis=1))
    starts, ends = np.r_[corners[i, j], corners[k, m]], np.r_[corners[i, j + 1], corners[k + 1, m]]
    return np.stack([starts, ends, np.full(starts.shape, np.nan)], axis=1).reshape(-1, 2).T
