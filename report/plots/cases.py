"""The case itself, to scale."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...methods.choice import with_diameters
from ...methods.drawings import drawn_curves, first_grid, has_drawing
from ...model import BushingCase, DiscCase, PlatecheckError, ShaftCase
from ...model.schema import Array
from ...model.shapes import Grid
from ..display import Units
from .common import GREY, colour, outline

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.patches import Patch

_METAL, _COLLAR, _BAND = "#dfe5ec", "#8b96a3", "#f0b070"
_IGNORED = colour(1)
_WIDEST_VIEW = 1.5  # times the rim's radius; a frame or a title block would make the blade tiny
_MOST_SIDES = 40_000  # More would be drawn as a solid black.


def disc(case: DiscCase, grid: Grid | None, figure: Figure, units: Units) -> None:
    """`grid` has the mesh that was solved on, if a 2-D method ran."""
    figure.set_size_inches(8, 4.9)
    has_mesh = grid is not None or case.is_blade
    axes = figure.subplot_mosaic(
        [["plan", "mesh" if has_mesh else "plan"], ["cut"] * 2], height_ratios=[4, 1]
    )
    try:
        case = with_diameters(case)
        whole = (grid or first_grid(case)).whole() if has_mesh else None
    except PlatecheckError:  # A sweep may start from a case whose own mesh cannot be made.
        axes["plan"].set_title("This blade could not be meshed, so it is not drawn.")
        return
    scale = units.convert(1.0, "length")
    _plan(axes["plan"], case, whole if case.is_blade else None, scale)
    if whole and whole.sides is not None:
        _mesh(axes["mesh"], whole, scale)
    reach = _drawing(axes["plan"], case, scale) if has_drawing(case) else case.disc.outer_radius
    for name in axes.keys() - {"cut"}:
        rim = 1.04 * scale * reach
        axes[name].set(xlim=(-rim, rim), ylim=(-rim, rim), aspect="equal")
    axes["plan"].set(xlabel=units.label("x", "length"), ylabel=units.label("y", "length"))
    _section(axes["cut"], case, units)
    if axes["plan"].get_legend_handles_labels()[0]:
        figure.legend(
            *axes["plan"].get_legend_handles_labels(), loc="outside upper center", ncols=4
        )


def _drawing(axes: Axes, case: DiscCase, scale: float) -> float:
    """Draw a drawing's outline over its ignored curves. Returns the radius to show, in m."""
    used, ignored = (_one_line(curves) for curves in drawn_curves(case))
    if len(ignored):
        z = scale * ignored
        axes.plot(z.real, z.imag, "--", color=_IGNORED, linewidth=0.7, label="ignored")
    z = scale * used
    axes.plot(z.real, z.imag, color="black", linewidth=0.9, label="outline used")
    axes.plot(0, 0, "+", color=colour(0), markersize=11, markeredgewidth=1.5, label="axis")
    sizes, rim = np.maximum(abs(ignored.real), abs(ignored.imag)), case.disc.outer_radius
    return float(sizes[sizes < _WIDEST_VIEW * rim].max(initial=rim))


def _one_line(curves: list[Array]) -> Array:
    """The curves as one line, with a break after each."""
    return np.concatenate([np.zeros(0), *(np.r_[own, complex(np.nan, np.nan)] for own in curves)])


def _ring(axes: Axes, inner: float, outer: float, **look: Any) -> Patch:
    from matplotlib.patches import Wedge

    return axes.add_patch(Wedge((0, 0), outer, 0, 360, width=outer - inner, linewidth=0, **look))


def _circle(
    axes: Axes, radius: float, color: str = "black", linewidth: float = 0.7, label: str = ""
) -> None:
    z = radius * np.exp(1j * np.linspace(0, 2 * np.pi, 361))
    axes.plot(z.real, z.imag, color=color, linewidth=linewidth, label=label or None)


def _plan(axes: Axes, case: DiscCase, blade: Grid | None, scale: float) -> None:
    plate = case.disc
    bore, collar, rim = (
        scale * r for r in (plate.bore_radius, plate.inner_radius, plate.outer_radius)
    )
    metal = None
    if blade:
        metal = _filled(axes, blade, scale)
    else:
        _ring(axes, collar, rim, color=_METAL)
        _circle(axes, rim)
    if not plate.inner_support.is_free and collar:
        label = f"collar: {plate.inner_edge.replace('-', ' ')}"
        _ring(axes, bore if bore < collar else 0.0, collar, color=_COLLAR, label=label)
    for i, band in enumerate(case.tensioning):
        radii = scale * band.from_radius, scale * band.to_radius
        patch = _ring(axes, *radii, color=_BAND, alpha=0.8, label=None if i else "tensioning band")
        if metal and band.from_radius >= plate.inner_radius:
            patch.set_clip_path(metal)
    if not plate.outer_support.is_free:
        _circle(
            axes,
            rim,
            color=colour(0),
            linewidth=2.5,
            label=f"rim: {plate.outer_edge.replace('-', ' ')}",
        )
    # A drawing shows its own bore, which need not be round.
    for radius in ({collar} if has_drawing(case) else {bore, collar}) - {0}:
        _circle(axes, radius)


def _filled(axes: Axes, blade: Grid, scale: float) -> Patch:
    """The metal as one patch, by which the bands are clipped."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    corners = scale * blade.points[blade.triangles[:, [0, 1, 2, 0]]]
    clockwise = ((corners[:, 1] - corners[:, 0]).conj() * (corners[:, 2] - corners[:, 0])).imag < 0
    corners[clockwise] = corners[clockwise, ::-1]
    path = Path.make_compound_path_from_polys(np.stack([corners.real, corners.imag], -1)[:, :3])
    patch = PathPatch(path, color=_METAL, linewidth=0, rasterized=True)
    axes.add_artist(patch)
    edge = scale * outline(blade)[2]
    axes.plot(edge.real, edge.imag, color="black", linewidth=0.7)
    return patch


def _mesh(axes: Axes, grid: Grid, scale: float) -> None:
    assert grid.sides is not None
    z = np.c_[scale * grid.points[grid.sides], np.full(len(grid.sides), np.nan)].ravel()
    width = 0.25 if len(grid.sides) < _MOST_SIDES / 4 else 0.08
    axes.plot(z.real, z.imag, color=GREY, linewidth=width, rasterized=len(grid.sides) > _MOST_SIDES)
    axes.set_axis_off()


def _section(axes: Axes, case: DiscCase, units: Units) -> None:
    plate = case.disc
    knots = np.outer(plate.thickness_knots, [1 - 1e-9, 1 + 1e-9]).ravel()
    r = np.unique(np.clip([0, *knots, plate.outer_radius], plate.bore_radius, plate.outer_radius))
    x, half = (units.convert(v, "length") for v in (r, plate.thickness_at(r * (1 - 1e-12)) / 2))
    axes.fill_between(x, -half, half, facecolor=_METAL, edgecolor="black", linewidth=0.7)
    spans = [(band.from_radius, band.to_radius, _BAND) for band in case.tensioning]
    if not plate.inner_support.is_free:
        spans.append((0.0, plate.inner_radius, _COLLAR))
    for start, end, shade in spans:
        axes.axvspan(*units.convert(np.array([start, end]), "length"), color=shade, alpha=0.5, lw=0)
    axes.set(xlim=(0, 1.02 * x[-1]), ylim=(-1.6 * half.max(), 1.6 * half.max()))
    axes.set(xlabel=units.label("radius", "length"), ylabel=units.label("z", "length"))


def shaft(case: ShaftCase, grid: None, figure: Figure, units: Units) -> None:
    figure.set_size_inches(8, 3)
    axes, scale, own = figure.subplots(), units.convert(1.0, "length"), case.shaft
    look: dict[str, Any] = {"edgecolor": "black", "linewidth": 0.7}
    for section, start in zip(own.section, own.joints):
        for diameter, shade in (
            (section.outer_diameter, _METAL),
            (section.inner_diameter, "white"),
        ):
            size = scale * np.array([diameter, section.length, -diameter / 2])
            if diameter:
                axes.bar(scale * start, *size, align="edge", color=shade, **look)
    thickest = max(section.outer_diameter for section in own.section)
    for i, wheel in enumerate(own.disc):
        # A disc that is given by its inertias is drawn as the uniform one that has them.
        gyration = (wheel.polar_inertia or 0) / wheel.mass if wheel.mass else 0
        diameter = wheel.outer_diameter or max(np.sqrt(8 * gyration), 1.5 * thickest)
        size = scale * np.array([diameter, wheel.width or own.length / 100, -diameter / 2])
        axes.bar(scale * wheel.position, *size, color=_BAND, label=None if i else "disc", **look)
    if own.support:
        x = [scale * support.position for support in own.support]
        axes.plot(
            x,
            [-scale * thickest / 2] * len(x),
            linestyle="",
            marker=6,
            markersize=10,
            color=colour(0),
            label="support",
        )
    axes.use_sticky_edges = False
    axes.set(xlabel=units.label("position", "length"), ylabel=units.label("radius", "length"))
    axes.set_aspect("equal", adjustable="datalim")
    if own.disc or own.support:
        figure.legend(loc="outside upper center", ncols=2)


def bushing(case: BushingCase, grid: None, figure: Figure, units: Units) -> None:
    figure.set_size_inches(8, 3)
    axes, ring = figure.subplots(), case.bushing
    radii = [units.convert(r, "length") for r in (ring.inner_radius, ring.outer_radius)]
    _ring(axes, *radii, color=_METAL)
    for i, (radius, face) in enumerate(zip(radii, ("inner", "outer"))):
        label = f"{face} face: {units.with_unit(getattr(case.pressure, face), 'stress')}"
        _circle(axes, radius, color=colour(i), linewidth=1.5, label=label)
    axes.set(aspect="equal", xlabel=units.label("x", "length"), ylabel=units.label("y", "length"))
    figure.legend(loc="outside right center")
