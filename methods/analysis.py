"""What every public analysis does before and after its own work."""

import math
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, is_dataclass, replace
from functools import wraps
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, ParamSpec, Self, TypeVar, cast

import numpy as np
from threadpoolctl import ThreadpoolController

from ..model import Case, DiscCase, InputError
from ..model.io.progress import shown
from ..model.messages import Message, as_message, sentences
from ..resultfiles.lists.in_memory import as_recorded
from .arguments import wrong_type
from .inputs import checksum, files_named
from .options import declare_options
from .user.loading import name_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

P = ParamSpec("P")
T = TypeVar("T")
# Arguments that are left out of `settings`. The case is kept apart, and the rest change no result.
_FREQUENCIES = ("against", "measured")
_NOT_RECORDED = ("case", "jobs", "scheduler", "save_in", "keep", "progress")


@dataclass(frozen=True, eq=False)
class Result:
    """The base of every result.

    `settings` holds the arguments that the analysis was called with, so that it can be repeated.
    `inputs` holds the files that it was given, and `checksums` their SHA-256 at that time.
    """

    settings: dict[str, Any] = field(default_factory=dict, kw_only=True, compare=False, repr=False)
    inputs: tuple[Path, ...] = field(default=(), kw_only=True, compare=False, repr=False)
    checksums: dict[Path, str | None] = field(
        default_factory=dict, kw_only=True, compare=False, repr=False
    )

    @property
    def messages(self) -> tuple[Message, ...]:
        """The `notes` as data: each has a `code`, a `severity` and its `values`."""
        return tuple(map(as_message, getattr(self, "notes", ())))

    def with_messages(self, *more: Message) -> Self:
        """A copy of the result with more notes added at the end."""
        return replace(self, notes=sentences((*self.messages, *more)))  # type: ignore[call-arg]

    def to_dataframe(self) -> "DataFrame":
        """The records as a pandas DataFrame, with the JSON's keys as columns, in SI units."""
        return _notebook().dataframe(self)

    def figures(self, units: str | None = None) -> list["Figure"]:
        """The report's matplotlib figures. The label of each figure is the name of its file."""
        return _notebook().figures(self, units)

    def _repr_html_(self) -> str:
        return _notebook().html(self)


def _notebook() -> ModuleType:
    """Import from a higher layer, because only the report knows how to display a result."""
    return import_module("..report.notebook", __package__)


class _OneBlasThread:
    """Limits BLAS to one thread while any analysis runs.

    The limit applies to the whole process, so the first analysis sets it and the last removes it.
    """

    def __init__(self) -> None:
        self._lock, self._running = threading.Lock(), 0
        self._pools: ThreadpoolController | None = None

    def __enter__(self) -> None:
        with self._lock:
            if not self._running:
                self._pools = self._pools or ThreadpoolController()
                self._limit = self._pools.limit(limits=1)
            self._running += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._running -= 1
            if not self._running:
                self._limit.restore_original_limits()


_one_blas_thread = _OneBlasThread()


def analysis(function: Callable[P, T]) -> Callable[P, T]:
    """Run on one BLAS thread, the fastest at these sizes, and name the case's file in errors."""
    signature = declare_options(function)

    @wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> T:
        call = signature.bind(*args, **kwargs)
        call.apply_defaults()
        call.arguments |= {
            k: v.item() for k, v in call.arguments.items() if isinstance(v, np.generic)
        }
        try:
            with _one_blas_thread, shown(function.__name__, "progress" in call.arguments):
                result = function(*call.args, **call.kwargs)
        except InputError as error:
            if not isinstance(case := call.arguments.get("case"), Case):
                raise error from None
            raise error.shown_in_inches(case.in_inches).in_file(case.source) from None
        except (TypeError, ValueError, AttributeError, LookupError) as error:
            # Types are checked only after a failure, so any value that works is accepted.
            if fault := wrong_type(call):
                raise fault from error
            raise
        if not isinstance(result, Result):
            return result
        result = cast(T, _with_shape_notes(result, call.arguments.get("case")))
        assert isinstance(result, Result)
        settings = {
            key: _plain(as_recorded(value) if key in _FREQUENCIES else value)
            for key, value in call.arguments.items()
            if key not in _NOT_RECORDED
        }
        inputs = (*result.inputs, *files_named(call.arguments))
        checksums = {path: checksum(path) for path in inputs}
        return cast(T, replace(result, settings=settings, inputs=inputs, checksums=checksums))

    run.__signature__ = signature  # type: ignore[attr-defined]
    return run


def _with_shape_notes(result: Result, case: object) -> Result:
    """Every analysis of a drawing says how that drawing was read."""
    from .drawings import has_drawing, shape_notes

    notes = shape_notes(case, result.messages) if isinstance(case, Case) else ()
    if isinstance(case, DiscCase) and has_drawing(case):
        notes += _size_warnings(case)
    return result.with_messages(*notes) if notes and hasattr(result, "notes") else result


def _size_warnings(case: DiscCase) -> tuple[Message, ...]:
    from ..meshes.outlines.dxf import read_dxf
    from ..meshes.outlines.sizes import size_warnings

    assert case.mesh
    try:
        return size_warnings(case, read_dxf(case.mesh).sizes)
    except InputError:  # A sweep may start from a case whose drawing cannot be read.
        return ()


def _plain(value: object) -> object:
    """An argument as plain data that JSON can hold."""
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if hasattr(value, "to_dict"):  # a DataFrame or a Series
        return _plain(value.to_dict())
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if is_dataclass(value):
        return getattr(value, "name", None) or _plain(vars(value))
    return name_of(value) if callable(value) else str(value)
