"""Plots of a benchmark."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...compare import Benchmark
from ..display import Units
from .common import GREY, colour, literal, panels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FLOOR = 1e-6  # per cent: the references' own error, at which smaller errors are drawn


def errors(result: Benchmark, figure: Figure, units: Units) -> None:
    (axes,), names = panels(figure, 1, 1, 3.2), [family.name for family in result.families]
    rows = [
        (names.index(t.family), row) for t in result.trials for row in t.rows if row.reference_hz
    ]
    for n in sorted({row.nodal_diameters or 0 for _, row in rows}):
        points = [
            (place + 0.12 * (n - 2.5), max(100 * abs(row.discrepancy), _FLOOR))
            for place, row in rows
            if row.nodal_diameters == n and row.discrepancy is not None
        ]
        axes.plot(*zip(*points), "o", markersize=3.5, color=colour(n), label=f"n={n}")
    for level, style in ((1, ":"), (5, "--")):
        axes.axhline(level, color=GREY, linestyle=style, linewidth=0.8)
    labels = [f.name if f.modes else f"{f.name} (none)" for f in result.families]
    axes.set_xticks(range(len(names)), labels, rotation=30, ha="right")
    axes.set(yscale="log", ylabel="size of the error (%)", xlim=(-0.5, len(names) - 0.5))
    figure.legend(loc="outside right center")


def error_time(result: Benchmark, figure: Figure, units: Units) -> None:
    from matplotlib.ticker import LogLocator

    (axes,) = panels(figure, 1, 1, 3.2)
    for i, score in enumerate((result.total, *result.peers)):
        if score.median_error is None or score.worst_error is None or not score.median_seconds:
            continue
        sizes = [max(100 * error, _FLOOR) for error in (score.median_error, score.worst_error)]
        marker, size = ("o", 6) if i else ("*", 12)
        label = " " + literal(score.name)  # A leading underscore would hide it.
        axes.plot(
            [score.median_seconds] * 2,
            sizes,
            marker=marker,
            markersize=size,
            color=colour(i),
            markevery=[0],
            label=label,
        )
    axes.set(xscale="log", yscale="log", xlabel="seconds a disc", ylabel="size of the error (%)")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_xticks([], minor=True)
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right center")
