"""Plots of shapes, stresses and temperatures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...compare import Stresses, stresses
from ...methods.drawings import blade_stress
from ...model import Case, DiscCase, Mode
from ...model.schema import Array
from ...model.shapes import FieldShape, Grid, LineShape
from ..display import Units
from .common import GREY, colour, outline, panels

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_SHAPES = 12


def mode_shapes(case: Case, modes: Sequence[Mode], figure: Figure, units: Units) -> None:
    modes, is_disc = modes[:MOST_SHAPES], isinstance(case, DiscCase)
    across = case.kind.shapes_across + (is_disc and len(modes) in (5, 6, 11, 12))
    for i, (axes, mode) in enumerate(zip(panels(figure, len(modes), across, 1.8), modes)):
        value = (
            units.with_unit(mode.frequency_hz, "wave", mode.frequency_error_hz)
            if mode.state == "stable"
            else mode.state
        )
        name = f"{mode.subject} (doubtful)" if mode.doubtful else mode.subject
        axes.set_title(f"{name}\n{value}", fontsize=9)
        if isinstance(mode.shape, FieldShape):
            _contours(axes, mode.shape.grid.whole(), mode.shape.whole())
        elif isinstance(mode.shape, LineShape) and is_disc:
            angles, n = np.linspace(0, 2 * np.pi, 362), mode.nodal_diameters or 0
            # A double mode's second listing is drawn as the sine.
            phase = np.pi / 2 if i and modes[i - 1].label == mode.label else 0.0
            values = np.outer(np.cos(n * angles - phase + 1e-3), mode.shape.values[::4]).ravel()
            _contours(axes, Grid.polar(mode.shape.positions[::4], angles), values)
        elif isinstance(mode.shape, LineShape):
            values = mode.shape.values / mode.shape.values[np.abs(mode.shape.values).argmax()]
            axes.axhline(0, color=GREY, linewidth=0.6)
            axes.plot(units.convert(mode.shape.positions, "length"), values, color=colour(0))
            axes.set(xlabel=units.label("position", "length"), yticks=[], ylim=(-1.1, 1.1))


def _contours(axes: Axes, grid: Grid, values: Array) -> None:
    from matplotlib.tri import Triangulation

    first, cells, edge = outline(grid)
    z, values = grid.points[first], (values / values[np.abs(values).argmax()])[first]
    mesh = Triangulation(z.real, z.imag, cells)
    axes.tripcolor(mesh, values, shading="gouraud", cmap="RdBu_r", vmin=-1, vmax=1, rasterized=True)
    axes.plot(edge.real, edge.imag, color=GREY, linewidth=0.5)
    if values.min() < -1e-6:
        # A supported edge is zero too, but is not a nodal line.
        mesh.set_mask((np.abs(values[cells]) < 1e-13).any(axis=1))
        axes.tricontour(mesh, values, levels=[0], colors="black", linewidths=0.8)
    axes.use_sticky_edges = False
    axes.margins(0.03)
    axes.set_aspect("equal")
    axes.set_axis_off()


def buckled_shape(shape: FieldShape, figure: Figure, units: Units) -> None:
    figure.set_size_inches(8, 3)
    _contours(figure.subplots(), shape.grid.whole(), shape.whole())


def blade_fields(case: DiscCase, figure: Figure, units: Units) -> None:
    grid, fields = blade_stress(case)
    first, cells, edge = outline(whole := grid.whole())
    z = whole.points[first]
    names = {"radial_stress_pa": "radial", "hoop_stress_pa": "hoop", "von_mises_pa": "von Mises"}
    names |= {"temperature_k": "temperature"} if "temperature_k" in fields else {}
    for axes, (key, name) in zip(
        panels(figure, len(names), 3 if len(names) == 3 else 2, 3.3), names.items()
    ):
        kind = "temperature" if key == "temperature_k" else "stress"
        values = units.convert(np.tile(fields[key], grid.sectors)[first], kind)
        # A notch's peak would leave all the rest one colour.
        top = np.quantile(np.abs(values), 0.99)
        look: dict[str, Any] = (
            {"cmap": "RdBu_r", "vmin": -top, "vmax": top}
            if "stress" in key
            else {"cmap": "YlOrRd", "vmax": top}
        )
        image = axes.tripcolor(
            z.real, z.imag, values, triangles=cells, shading="gouraud", rasterized=True, **look
        )
        axes.plot(edge.real, edge.imag, color=GREY, linewidth=0.4)
        axes.set_title(f"{name}: {values.min():.3g} to {values.max():.3g}", fontsize=9)
        axes.set_aspect("equal")
        axes.set_axis_off()
        figure.colorbar(
            image, ax=axes, location="bottom", shrink=0.8, label=units.label(kind, kind)
        )


def case_profiles(case: Case, figure: Figure, units: Units) -> None:
    profiles(stresses(case, "fem-ring", points=401, rtol=1e-4), figure, units)


def profiles(result: Stresses, figure: Figure, units: Units) -> None:
    axes = panels(figure, 1 + (result.temperature_k is not None), 2, 2.8)
    r, marker = units.convert(result.radius_m, "length"), "." if len(result.radius_m) < 60 else None
    axes[0].axhline(0, color=GREY, linewidth=0.6)
    for i, (name, values) in enumerate((("radial", result.radial_pa), ("hoop", result.hoop_pa))):
        axes[0].plot(
            r,
            units.convert(values, "stress"),
            ("-", "--")[i],
            marker=marker,
            color=colour(i),
            label=name,
        )
    axes[0].set_ylabel(units.label("stress", "stress"))
    axes[0].legend()
    if result.temperature_k is not None:
        axes[1].plot(
            r, units.convert(result.temperature_k, "temperature"), marker=marker, color=colour(1)
        )
        axes[1].set_ylabel(units.label("temperature", "temperature"))
    for each in axes:
        each.set_xlabel(units.label("radius", "length"))
