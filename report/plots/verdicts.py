"""Plots of discrepancies and of convergence."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...compare import Comparison, Convergence
from ...compare.verdicts import ModeRow, QuantityRow
from ..display import Units
from .common import GREY, colour, literal

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def bars(result: Comparison, figure: Figure, units: Units) -> None:
    axes, limit = figure.subplots(), 100 * result.tolerance
    methods = list(dict.fromkeys(row.method for row in result.rows))
    subjects = list(dict.fromkeys(row.subject for row in result.rows))
    handles: list[Artist] = [axes.axhspan(-limit, limit, color="#dff0e3", zorder=0)]
    axes.axhline(0, color=GREY, linewidth=0.6)
    width, few = 0.8 / len(methods), len(subjects) * len(methods) <= 24
    for i, method in enumerate(methods):
        worst = {
            row.subject: row
            for row in sorted(result.rows, key=lambda r: abs(r.discrepancy or 0))
            if row.method == method
        }
        x = [subjects.index(name) + (i + 0.5) * width - 0.4 for name in worst]
        drawn = axes.bar(
            x, [100 * (row.discrepancy or 0) for row in worst.values()], width, color=colour(i)
        )
        handles.append(drawn[0])
        _whiskers(axes, x, list(worst.values()))
        labels = [_bar_label(row, few) for row in worst.values()]
        for text, row in zip(axes.bar_label(drawn, labels, fontsize=7, padding=2), worst.values()):
            text.set_rotation(90 if row.discrepancy is None else 0)
    step = 1 + len(subjects) // 40
    turned = sum(map(len, subjects)) > 80
    axes.set_xticks(
        range(0, len(subjects), step),
        subjects[::step],
        rotation=40 if turned else 0,
        ha="right" if turned else "center",
    )
    figure.set_size_inches(8, 4.6 if turned else 3.6)
    axes.set_ylabel("discrepancy (%)")
    axes.margins(y=0.15)
    figure.legend(
        handles,
        [f"within {limit:.4g}%", *map(literal, methods)],
        loc="outside upper center",
        ncols=4,
    )


def _bar_label(row: ModeRow | QuantityRow, has_room: bool) -> str:
    if row.discrepancy is None:
        return "fail: one side only" if row.verdict == "fail" else row.verdict
    return f"{round(100 * row.discrepancy, 2) + 0.0:.2f}" if has_room else ""


def _whiskers(axes: Axes, x: list[float], rows: list[ModeRow | QuantityRow]) -> None:
    """The validation uncertainty, about zero: a bar that ends within it is not resolvable."""
    shares = [
        100 * row.validation_uncertainty_hz / row.reference_hz
        if isinstance(row, ModeRow) and row.validation_uncertainty_hz and row.reference_hz
        else np.nan
        for row in rows
    ]
    if np.isfinite(shares).any():
        axes.errorbar(x, np.zeros(len(x)), shares, fmt="none", color="black", capsize=2, lw=0.8)


def convergence(result: Convergence, figure: Figure, units: Units) -> None:
    axes, sizes = figure.subplots(), np.array(result.sizes)
    top = 0.0
    for i, series in enumerate(result.series):
        best = series.values[-1] if series.extrapolated is None else series.extrapolated
        errors = np.abs(np.array(series.values) / (best or np.inf) - 1) * bool(best)
        if (seen := errors > 1e-15).any():
            axes.plot(
                sizes[seen],
                errors[seen],
                "o-",
                markersize=4,
                color=colour(i),
                label=series.subject if i < 14 else None,
            )
            top = max(top, errors[0])
    order = result.series[0].expected_order if result.series else None
    if order and top:
        axes.plot(
            sizes, 4 * top * (sizes / sizes[0]) ** order, "--", color=GREY, label=f"slope {order:g}"
        )
    if top:
        axes.set(xscale="log", yscale="log")
        figure.legend(loc="outside right center")
    axes.set_xticks(sizes, [f"1/{1 / size:.4g}" for size in sizes])
    axes.set_xticks([], minor=True)
    axes.set(
        xlabel="relative element size" if order or result.files else "1 / terms",
        ylabel="relative error",
    )
    axes.grid(alpha=0.3)


def bands(result: Convergence, figure: Figure, units: Units) -> None:
    """The user's meshes against the reference, with the finest's band."""
    axes, count = figure.subplots(), len(result.sizes)
    references = np.array([s.mode and s.mode.frequency_hz for s in result.series], dtype=float)
    gaps = 100 * (np.array([s.values for s in result.series]).T / references - 1)
    x, offsets = np.arange(len(references)), np.linspace(-0.3, 0.15, count)
    axes.axhline(0, color="black", linewidth=0.8, label=literal(result.reference))
    for level, name in enumerate(result.files):
        label = " " + literal(name)  # A leading underscore would hide it.
        axes.plot(
            x + offsets[level], gaps[level], "o", color=colour(level), markersize=4, label=label
        )
    widths = [(s.gci or np.nan) * (100 + gap) for s, gap in zip(result.series, gaps[-1])]
    axes.errorbar(
        x + offsets[-1], gaps[-1], widths, fmt="none", color=GREY, capsize=3, label="GCI band"
    )
    limits = np.array([s.extrapolated for s in result.series], dtype=float)
    axes.plot(x + 0.3, 100 * (limits / references - 1), "x", color="black", label="extrapolated")
    step = 1 + len(x) // 40
    axes.set_xticks(x[::step], [s.subject for s in result.series][::step], rotation=40, ha="right")
    # The coarsest mesh may be a hundred times further off than the band is wide.
    near = float(np.nanmax([1e-6, *np.abs(gaps[-1]), *widths]))
    axes.set_yscale("symlog", linthresh=10 ** np.ceil(np.log10(near)), linscale=2)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.set_ylabel("difference from the reference (%)")
    figure.legend(loc="outside right center")
