"""What the plots share. matplotlib's objects are passed in, so nothing here imports it."""

import math
from typing import Any

from ..tables import one_line

# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
GREY = "#5a6572"


def colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def literal(text: object) -> str:
    """Users' text, which matplotlib must not read as mathematics."""
    return one_line(str(text)).replace("$", r"\$")


def panels(figure: Any, count: int, across: int, height: float, **options: Any) -> list[Any]:
    """`count` axes in even rows of at most `across`, each row `height` inches high."""
    rows = math.ceil(count / across)
    figure.set_size_inches(8, height * rows + 0.3)
    axes = list(figure.subplots(rows, math.ceil(count / rows), squeeze=False, **options).flat)
    for spare in axes[count:]:
        spare.remove()
    return axes[:count]
