"""Frequencies that a program holds, arranged as a table."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ...model.errors import require
from ...model.io.tables.cells import cell_of
from ...model.io.tables.splitting import Layout
from ...model.io.tables.table import Table
from ...model.messages import Message
from ...model.results import Mode

_LABELS = ["nodal_diameters", "nodal_circles"]
_FORMS = Message.note("lists.forms")

_HeaderAndRows = tuple[Sequence[object], Sequence[Sequence[object]]]


def table_of(data: object) -> Table:
    header, rows = _header_and_rows(data)
    require(rows, "frequencies", "lists.empty")
    is_even = all(len(row) == len(header) for row in rows)
    require(is_even, "frequencies", "lists.uneven_rows", forms=_FORMS)
    cells = enumerate(([cell_of(value) for value in row] for row in rows), 1)
    return Table([str(heading) for heading in header], list(cells), Layout.MEMORY)


def as_recorded(data: object) -> object:
    """Labels that JSON would lose become columns: a dict's whole-number keys, or a pandas index."""
    has_labels_as_keys = isinstance(data, Mapping) and not all(isinstance(key, str) for key in data)
    if not (has_labels_as_keys or hasattr(data, "reset_index")):
        return data
    header, rows = _header_and_rows(data)
    return {str(heading): [row[i] for row in rows] for i, heading in enumerate(header)}


def _header_and_rows(data: object) -> _HeaderAndRows:
    if hasattr(data, "reset_index"):
        return _from_pandas(data)
    if isinstance(data, Mapping):
        if data and all(isinstance(key, str) for key in data):
            return _from_columns(data)
        return _from_values(
            [
                [*_items(label), hz]
                for label, values in data.items()
                for hz in _items(values) or [None]
            ]
        )
    rows = [_record(row) if isinstance(row, Mode) else row for row in _items(data)]
    records = [row for row in rows if isinstance(row, Mapping)]
    if rows and len(records) == len(rows):
        header = list(dict.fromkeys(key for record in records for key in record))
        return header, [[record.get(key) for key in header] for record in records]
    return _from_values([_items(row) for row in rows])


def _from_pandas(data: Any) -> _HeaderAndRows:
    """A DataFrame or a Series. An index that has a name holds labels, and becomes a column."""
    frame = data.to_frame(data.name or "frequency_hz") if data.ndim == 1 else data
    frame = frame.reset_index(drop=not any(frame.index.names))
    return list(frame.columns), frame.astype(object).values.tolist()


def _from_columns(data: Mapping[str, object]) -> _HeaderAndRows:
    """A column is a sequence, or a dict by row such as `DataFrame.to_dict` gives."""
    row_keys = {tuple(column) for column in data.values() if isinstance(column, Mapping)}
    columns = [_items(c.values() if isinstance(c, Mapping) else c) for c in data.values()]
    is_even = len({len(column) for column in columns}) == 1 and len(row_keys) < 2
    require(is_even, "frequencies", "lists.uneven_columns")
    return list(data), list(zip(*columns))


def _from_values(rows: list[list[object]]) -> _HeaderAndRows:
    """Rows without headings, of the form (f), (n, f) or (n, m, f)."""
    width = len(rows[0]) if rows else 1
    require(1 <= width <= 3, "frequencies", "lists.wrong_width", count=width, forms=_FORMS)
    return [*_LABELS[: width - 1], "frequency_hz"], rows


def _record(mode: Mode) -> dict[str, object]:
    return {key: getattr(mode, key) for key in (*_LABELS, "whirl", "omega_squared")}


def _items(value: object) -> list[object]:
    if isinstance(value, np.ndarray):
        value = value.tolist()  # A masked value becomes None, like an empty cell.
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
