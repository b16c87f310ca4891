"""A result in a notebook: as HTML, as a DataFrame and as figures."""

from typing import Any

from ..model import PlatecheckError
from .drawing import drawn
from .output import document_of, units_for
from .page import fragment


def html(result: Any) -> str:
    return fragment(document_of(result, units_for(result)), units_for(result))


def dataframe(result: Any) -> Any:
    try:
        import pandas
    except ImportError:
        raise PlatecheckError("to_dataframe needs pandas; run pip install pandas") from None
    document = document_of(result, units_for(result))
    return pandas.DataFrame(list(document.tidy or document.tables[0].records))


def figures(result: Any, units: str | None) -> list[Any]:
    shown_in = units_for(result, units)
    return [drawn(plot, shown_in) for plot in document_of(result, shown_in).plots]
