"""Drawing and saving a figure in our own style, whatever the caller's is."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .display import Units
from .document import Plot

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


def drawn(plot: Plot, units: Units) -> Any:
    from matplotlib.figure import Figure

    with _our_style():
        figure = Figure(figsize=(8, 3.6), layout="constrained")
        figure.set_label(plot.name)
        plot.draw(figure, units)
    return figure


def saved(plot: Plot, units: Units, folder: Path) -> bytes:
    """As PDF and as PNG, whose bytes are returned."""
    with _our_style():
        figure = drawn(plot, units)
        figure.savefig(folder / f"{plot.name}.png", dpi=140)
        figure.savefig(folder / f"{plot.name}.pdf", metadata={"CreationDate": None})
    return (folder / f"{plot.name}.png").read_bytes()
