"""Plots of operating limits."""

from typing import Any

import numpy as np

from ...compare import Campbell, Limits, Tensioning, TensioningFit
from ...model.results import subject
from ...model.schema import Array
from ..display import Units
from .common import GREY, colour, panels


def _column(items: Any, key: str) -> Array:
    """One attribute of each, with NaN for None, so that a curve has a gap there."""
    return np.array([getattr(item, key) for item in items], dtype=float)


def _running(result: Limits, units: Units) -> float:
    return units.convert(getattr(result.case, "speed", 0.0), "speed")


def critical_speeds(result: Limits, figure: Any, units: Units) -> None:
    (axes,), speeds = panels(figure, 1, 1, 2.8), result.critical_speeds
    if not result.case.kind.by_harmonic:
        names = [subject(None, None, speed.whirl, speed.rank) for speed in speeds]
        axes.plot(
            names,
            units.convert(_column(speeds, "rpm"), "rpm"),
            "o",
            color=colour(0),
            label="critical",
        )
        axes.set_xticks(range(len(names)), names, rotation=40, ha="right")
        axes.set_yscale("log")
    else:
        axes.plot(
            _column(speeds, "nodal_diameters"),
            units.convert(_column(speeds, "rpm"), "rpm"),
            "o-",
            color=colour(0),
            label="critical",
            clip_on=False,
        )
        axes.set(
            xlabel="nodal diameters",
            ylim=(
                0,
                1.1
                * max(1, _running(result, units), *units.convert(_column(speeds, "rpm"), "rpm")),
            ),
        )
        axes.xaxis.get_major_locator().set_params(integer=True)
    for i, (name, rpm) in enumerate(
        (
            ("running", _running(result, units)),
            ("permitted", units.convert(result.permitted_speed_rpm or 0, "rpm")),
        ),
        1,
    ):
        if rpm:
            axes.axhline(rpm, color=colour(i), linestyle=("--", ":")[i - 1], label=name)
    axes.set_ylabel(units.label("speed", "rpm"))
    figure.legend(loc="outside right center")


def rim_curve(result: Limits, figure: Any, units: Units) -> None:
    curves = (
        ("rim_stiffness_n_per_m", "rim stiffness", "stiffness"),
        ("critical_radial_force_n", "critical radial force", "force"),
    )
    axes = panels(figure, 2, 2, 2.9)
    for each, (key, name, kind) in zip(axes, curves):
        each.plot(
            units.convert(_column(result.curve, "rpm"), "rpm"),
            units.convert(_column(result.curve, key), kind),
            ".-",
            color=colour(0),
        )
        each.axvline(
            _running(result, units), color=colour(1), linestyle="--", label="running speed"
        )
        each.axhline(0, color=GREY, linewidth=0.6)
        each.set(xlabel=units.label("speed", "rpm"), ylabel=units.label(name, kind))
    axes[0].axhline(
        units.convert(result.required_stiffness_n_per_m, "stiffness"),
        color=GREY,
        linestyle=":",
        label="required stiffness",
    )
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)


def campbell(result: Campbell, figure: Any, units: Units) -> None:
    (axes,), rpm = panels(figure, 1, 1, 4.4), units.convert(np.array(result.speeds_rpm), "rpm")
    order = result.case.kind.critical_order
    families = list(
        dict.fromkeys((b.nodal_diameters, b.nodal_circles, b.rank) for b in result.branches)
    )
    for branch in result.branches:
        n, m, rank = family = branch.nodal_diameters, branch.nodal_circles, branch.rank
        i, backward = families.index(family), branch.wave == "backward"
        label = subject(n, m, None, rank) if not backward and i < 16 else None
        # Past its critical speed a backward wave is seen to run forwards: it is reflected.
        axes.plot(
            rpm,
            units.convert(np.abs(np.array(branch.frequency_hz, dtype=float)), "hertz"),
            "--" if backward else "-",
            color=colour(i),
            label=label,
        )
    if order:
        axes.plot(rpm, order * rpm / 60, color=GREY, linewidth=0.8, label="once a turn")
    if result.crossings:
        at = units.convert(_column(result.crossings, "rpm"), "rpm")
        axes.plot(
            at,
            order * at / 60,
            "o",
            color="black",
            fillstyle="none",
            label="critical speed",
            clip_on=False,
        )
    if 0 < (running := units.convert(result.running_speed_rpm, "rpm")) <= rpm[-1]:
        axes.axvline(running, color="black", linestyle=":", label="running speed")
    axes.set(
        xlabel=units.label("speed", "rpm"),
        ylabel=units.label("frequency seen at rest", "hertz"),
        xlim=(0, rpm[-1]),
        ylim=(0, None),
    )
    figure.legend(loc="outside right center")


def trade_off(result: Tensioning, figure: Any, units: Units) -> None:
    def middle(items: Any) -> Array:
        return units.convert(
            (_column(items, "from_radius_m") + _column(items, "to_radius_m")) / 2, "length"
        )

    def thinning(items: Any) -> Array:
        return 1e3 * _column(items, "thinning")

    figure.set_size_inches(8, 5)
    grid = figure.subplots(2, 2, sharex="col", sharey="row")
    across = (
        (result.by_position, middle, units.label("radius of the band's middle", "length")),
        (result.by_thinning, thinning, "thinning x 1000"),
    )
    down = (
        ("critical_speed_rpm", "critical speed", "rpm"),
        ("rim_stiffness_n_per_m", "rim stiffness", "stiffness"),
    )
    for column, (items, x, title) in zip(grid.T, across):
        for axes, (key, name, kind) in zip(column, down):
            axes.plot(x(items), units.convert(_column(items, key), kind), ".-", color=colour(0))
            axes.plot(
                x([result.best]),
                units.convert(_column([result.best], key), kind),
                "*",
                markersize=11,
                color=colour(1),
                label="chosen",
            )
            axes.set(ylabel=units.label(name, kind), xlabel=title)
            axes.label_outer()
        column[1].axhline(
            units.convert(result.required_stiffness_n_per_m, "stiffness"),
            color=GREY,
            linestyle=":",
            label="required stiffness",
        )
    last = thinning(result.by_thinning)[-1]
    for axes in grid[:, 1]:
        axes.axvspan((1 - result.margin) * last, last, color="#f6e3d5", label="too near dishing")
    figure.legend(*grid[1, 1].get_legend_handles_labels(), loc="outside upper center", ncols=3)


def residuals(result: TensioningFit, figure: Any, units: Units) -> None:
    (axes,) = panels(figure, 1, 1, 2.6)
    names = [subject(r.nodal_diameters, r.nodal_circles) for r in result.residuals]
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.bar(
        range(len(names)),
        100 * _column(result.residuals, "residual"),
        color=colour(0),
        tick_label=names,
    )
    axes.set_ylabel("fitted / measured - 1 (%)")
