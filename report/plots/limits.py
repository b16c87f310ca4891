"""Plots of operating limits."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from ...compare import Campbell, Limits, Tensioning, TensioningFit
from ...limits.tensioning.trial import Candidate
from ...model import ShaftCase
from ...model.results import subject
from ...model.schema import Array
from ..display import Units
from .common import GREY, colour, panels

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_NAMED = 12  # crossings; more names would cover each other


def _column(items: Iterable[object], key: str) -> Array:
    """One attribute of each item, with NaN for None, so that a curve has a gap there."""
    return np.array([getattr(item, key) for item in items], dtype=float)


def _running(result: Limits, units: Units) -> float:
    return units.convert(result.case.speed, "speed")


def critical_speeds(result: Limits, figure: "Figure", units: Units) -> None:
    (axes,), speeds = panels(figure, 1, 1, 2.8), result.critical_speeds
    if isinstance(result.case, ShaftCase):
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
        axes.locator_params(axis="x", integer=True)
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


def rim_curve(result: Limits, figure: "Figure", units: Units) -> None:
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
        units.convert(result.required_stiffness_n_per_m or 0.0, "stiffness"),
        color=GREY,
        linestyle=":",
        label="required stiffness",
    )
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)


def campbell(result: Campbell, figure: "Figure", units: Units) -> None:
    rpm = units.convert(np.array(result.speeds_rpm), "rpm")
    count, height = (2, 3.3) if result.crossings else (1, 4.4)
    whole, *enlarged = panels(figure, count, 1, height)
    for axes in (whole, *enlarged):
        _waves(axes, result, rpm, units)
    whole.set(xlim=(0, rpm[-1]), ylim=(0, None))
    figure.legend(*whole.get_legend_handles_labels(), loc="outside right center")
    for axes in enlarged:
        _enlarge(axes, result, rpm, units)


def _waves(axes: "Axes", result: Campbell, rpm: Array, units: Units) -> None:
    labels = [(b.nodal_diameters, b.nodal_circles, b.rank) for b in result.branches]
    families, order = list(dict.fromkeys(labels)), result.case.kind.critical_order
    for branch, (n, m, rank) in zip(result.branches, labels):
        i, backward = families.index((n, m, rank)), branch.wave == "backward"
        x, hertz = rpm, np.array(branch.frequency_hz, dtype=float)
        # Past its critical speed a backward wave is seen to run forwards: it is reflected there.
        for c in result.crossings if backward and not order else ():
            if (c.nodal_diameters, c.nodal_circles or 0) == (n, m or 0):
                place = np.searchsorted(x, at := units.convert(c.rpm, "rpm"))
                x, hertz = np.insert(x, place, at), np.insert(hertz, place, 0)
        label = subject(n, m, None, rank) if not backward and i < 16 else None
        y = units.convert(np.abs(hertz), "hertz")
        axes.plot(x, y, "--" if backward else "-", color=colour(i), label=label)
    if order:
        axes.plot(rpm, order * rpm / 60, color=GREY, linewidth=0.8, label="once per revolution")
    if result.crossings:
        rpms = units.convert(_column(result.crossings, "rpm"), "rpm")
        (circles,) = axes.plot(rpms, order * rpms / 60, "o", color="black", label="critical speed")
        circles.set(markersize=10, markeredgewidth=1.5, fillstyle="none", clip_on=False)
    if 0 < (running := units.convert(result.running_speed_rpm, "rpm")) <= rpm[-1]:
        axes.axvline(running, color="black", linestyle=":", label="running speed")
    axes.set_xlabel(units.label("speed", "rpm"))
    axes.set_ylabel(units.label("frequency seen at rest", "hertz"))


def _enlarge(axes: "Axes", result: Campbell, rpm: Array, units: Units) -> None:
    """Zoom in on the range of speeds that holds the crossings, and name each crossing."""
    crossings, order = (
        sorted(result.crossings, key=lambda c: c.rpm),
        result.case.kind.critical_order,
    )
    at = np.array([crossing.rpm for crossing in crossings])
    margin = max(0.15 * np.ptp(at), 0.12 * at[0])
    low, high = max(at[0] - margin, 0), min(at[-1] + margin, result.speeds_rpm[-1])
    # A backward wave's frequency falls by about n / 2 Hz for each Hz that the speed rises.
    fall = (high - low) / 60 * max(crossings[0].nodal_diameters or 0, 1) / 3
    band = (low / 60 * 0.8, high / 60 * 1.3) if order else (0, fall)
    axes.set(
        xlim=units.convert(np.array([low, high]), "rpm"),
        ylim=units.convert(np.array(band), "hertz"),
    )
    for i, c in enumerate(crossings[:_MOST_NAMED]):
        axes.annotate(
            f"{subject(c.nodal_diameters, c.nodal_circles, c.whirl, c.rank)}\n{units.speed(c.rpm)}",
            (units.convert(c.rpm, "rpm"), order * c.rpm / 60),
            xytext=(0, 22 + 30 * (i % 3)),
            textcoords="offset points",
            ha="center",
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
            zorder=4 + len(crossings) - i % 3,
            arrowprops={"arrowstyle": "-", "color": GREY, "shrinkB": 6},
        )


def trade_off(result: Tensioning, figure: "Figure", units: Units) -> None:
    def middle(items: Iterable[Candidate]) -> Array:
        return units.convert(
            (_column(items, "from_radius_m") + _column(items, "to_radius_m")) / 2, "length"
        )

    def thinning(items: Iterable[Candidate]) -> Array:
        return units.convert(_column(items, "thinning_m"), "thinning")

    figure.set_size_inches(8, 5)
    grid = figure.subplots(2, 2, sharex="col", sharey="row")
    across = (
        (result.by_position, middle, units.label("radius of the band's middle", "length")),
        (result.by_thinning, thinning, units.label("thinning", "thinning")),
    )
    down = (
        ("permitted_speed_rpm", "permitted speed", "rpm"),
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
                label="chosen" if result.verdict == "pass" else "closest",
            )
            axes.set(ylabel=units.label(name, kind), xlabel=title)
            axes.label_outer()
        running = units.convert(result.case.speed, "speed")
        column[0].axhline(running, color=GREY, linestyle=":")
        column[1].axhline(
            units.convert(result.required_stiffness_n_per_m or 0.0, "stiffness"),
            color=GREY,
            linestyle=":",
            label="required",
        )
    if window := result.window:
        per_share = thinning(result.by_thinning)[-1] / (result.by_thinning[-1].thinning or 1)
        for axes in grid[:, 1]:
            ends = per_share * window.too_little, per_share * window.too_much
            axes.axvspan(*ends, color="#dff0e3", zorder=0, label="allowed range")
    figure.legend(*grid[1, 1].get_legend_handles_labels(), loc="outside upper center", ncols=3)


def residuals(result: TensioningFit, figure: "Figure", units: Units) -> None:
    (axes,) = panels(figure, 1, 1, 2.6)
    names = [subject(r.nodal_diameters, r.nodal_circles) for r in result.residuals]
    axes.axhline(0, color=GREY, linewidth=0.6)
    axes.bar(
        range(len(names)),
        100 * _column(result.residuals, "residual"),
        color=colour(0),
        tick_label=names,
    )
    axes.set_ylabel("(fitted - measured) / measured (%)")
