"""A sweep's points, and the keys under which they are saved."""

import hashlib
import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import overload

import numpy as np

from ...model.messages import Message, Sentence, sentences
from ...model.variation import Axes
from ..verdicts import ModeRow, QuantityRow
from .journal import Journal

Parameters = dict[str, object]  # by their paths in the case, in SI units


@dataclass(frozen=True)
class Point:
    """One combination, in SI units. Its verdict is "error" if it could not be solved.

    It is "absent" at a gap in a table that gave the sweep its axes.
    `status` is buckled or supercritical if one of the compared modes shows that, else None.
    """

    parameters: Parameters
    verdict: str
    rows: tuple[ModeRow | QuantityRow, ...] = ()
    reference: str | None = None
    status: str | None = None
    error: str | None = None
    judged: int = 0  # of the modes `asked` for, as in a comparison
    asked: int = 0
    notes: tuple[str, ...] = ()


class Points(Sequence[Point]):
    """A sweep's points, the last axis varying fastest. Each is read from disk when asked for."""

    def __init__(self, axes: Axes, journal: Journal) -> None:
        self._axes, self._journal = axes, journal

    @property
    def file(self) -> Path | None:
        """Where they are saved, if they are kept."""
        return self._journal.path

    def __len__(self) -> int:
        return math.prod(len(values) for _, values in self._axes)

    @overload
    def __getitem__(self, index: int) -> Point: ...
    @overload
    def __getitem__(self, index: slice) -> list[Point]: ...
    def __getitem__(self, index: int | slice) -> Point | list[Point]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        places = np.unravel_index(range(len(self))[index], [len(v) for _, v in self._axes])
        parameters = {path: values[i] for (path, values), i in zip(self._axes, places)}
        record = self._journal[key_of(parameters)]
        rows = tuple(
            (QuantityRow if "quantity" in row else ModeRow)(**row) for row in record.pop("rows", ())
        )
        notes = sentences(map(Message.from_data, record.pop("notes", ())))
        if "error" in record:
            record["error"] = Sentence(Message.from_data(record["error"]))
        return Point(parameters, rows=rows, notes=notes, **record)


def key_of(parameters: Parameters) -> str:
    return hashlib.blake2s(json.dumps(parameters, default=str).encode(), digest_size=10).hexdigest()


def combinations(axes: Axes) -> Iterator[Parameters]:
    paths = [path for path, _ in axes]
    return (dict(zip(paths, values)) for values in product(*(values for _, values in axes)))
