"""Frequencies that a program holds, as the table that a file of them would be."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

from ...model.errors import InputError, require
from ...model.io.tables.text import Table
from ...model.results import Mode

_LABELS = ["nodal_diameters", "nodal_circles"]
_FORMS = (
    "give frequencies in Hz as a list, as a dict by n or by (n, m), or as a DataFrame, a dict of "
    "columns or a list of rows with the key frequency_hz"
)


def table_of(data: Any) -> Table:
    header, rows = _parts(data)
    require(rows, "frequencies", "are empty; give one or more")
    require(all(len(row) == len(header) for row in rows), "frequencies", f"are uneven; {_FORMS}")
    return Table(
        list(map(str, header)),
        [(i, list(map(_cell, row))) for i, row in enumerate(rows, 1)],
        delimiter="memory",
    )


def _parts(data: Any) -> tuple[list[Any], list[Any]]:
    if hasattr(data, "reset_index"):  # a DataFrame or a Series, whose labels may be its index
        frame = data.to_frame(data.name or "frequency_hz") if data.ndim == 1 else data
        frame = frame.reset_index(drop=not any(frame.index.names))
        return list(frame.columns), frame.astype(object).values.tolist()
    if isinstance(data, Mapping) and data and all(isinstance(key, str) for key in data):
        columns = [_items(column) for column in data.values()]
        require(len(set(map(len, columns))) == 1, "frequencies", "have columns of unlike lengths")
        return list(data), list(zip(*columns))
    rows: list[Any]
    if isinstance(data, Mapping):
        rows = [(*_items(label), hz) for label, own in data.items() for hz in _items(own)]
    else:
        rows = [_record(row) if isinstance(row, Mode) else row for row in _items(data)]
        if rows and all(isinstance(row, Mapping) for row in rows):
            header = list(dict.fromkeys(key for row in rows for key in row))
            return header, [[row.get(key) for key in header] for row in rows]
        rows = list(map(_items, rows))
    if rows and not 1 <= len(rows[0]) <= 3:
        raise InputError("frequencies", f"have {len(rows[0])} values to a row; {_FORMS}")
    return [*_LABELS[: len(rows[0]) - 1 if rows else 0], "frequency_hz"], rows


def _record(mode: Mode) -> dict[str, Any]:
    return {key: getattr(mode, key) for key in (*_LABELS, "whirl", "omega_squared")}


def _items(value: Any) -> list[Any]:
    return list(value) if hasattr(value, "__iter__") and not isinstance(value, str) else [value]


def _cell(value: Any) -> str:
    if isinstance(value, Real):
        return (
            str(int(value))
            if isinstance(value, Integral)
            else repr(float(value)).replace("nan", "")
        )
    return "" if value is None or str(value) == "<NA>" else str(value)
