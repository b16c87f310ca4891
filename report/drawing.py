"""Drawing and saving a figure in our own style, whatever the caller's is."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from .display import Units
from .document import Plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_drawing = threading.RLock()  # matplotlib's style and Python's warning filters are global.
_LOOK = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
}


@contextmanager
def _our_style() -> Iterator[None]:
    from matplotlib import style

    with _drawing, style.context(["default", _LOOK]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def drawn(plot: Plot, units: Units) -> Figure:
    from matplotlib.figure import Figure

    with _our_style():
        figure = Figure(figsize=(8, 3.6), layout="constrained")
        figure.set_label(plot.name)
        plot.draw(figure, units)
    return figure


def saved(plot: Plot, units: Units, folder: Path) -> bytes:
    """Save the plot as PDF and as PNG, and return the bytes of the PNG."""
    with _our_style():
        figure = drawn(plot, units)
        figure.savefig(folder / f"{plot.name}.png", dpi=140)
        figure.savefig(folder / f"{plot.name}.pdf", metadata={"CreationDate": None})
    return (folder / f"{plot.name}.png").read_bytes()
