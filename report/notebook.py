"""A result in a notebook: as HTML, as a DataFrame and as figures."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..methods.analysis import Result
from ..model import PlatecheckError
from ..model.messages import Message
from .drawing import drawn
from .output import document_of, units_for
from .page import fragment

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def html(result: Result) -> str:
    return fragment(document_of(result, units_for(result)), units_for(result))


def dataframe(result: Result) -> Any:
    try:
        import pandas
    except ImportError:
        raise PlatecheckError(Message.error("report.needs_pandas")) from None
    document = document_of(result, units_for(result))
    return pandas.DataFrame(list(document.tidy or document.tables[0].records))


def figures(result: Result, units: str | None) -> list[Figure]:
    shown_in = units_for(result, units)
    return [drawn(plot, shown_in) for plot in document_of(result, shown_in).plots]
