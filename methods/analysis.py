"""What every public analysis does round its own work."""

import math
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, is_dataclass, replace
from functools import wraps
from importlib import import_module
from pathlib import Path
from typing import Any, ParamSpec, Self, TypeVar, cast

import numpy as np
from threadpoolctl import ThreadpoolController

from ..model import InputError
from ..model.io.progress import shown
from ..model.messages import Message, as_message, sentences
from .inputs import checksum, files_named
from .options import declare_options
from .user.loading import name_of

P = ParamSpec("P")
T = TypeVar("T")
_NOT_RECORDED = ("case", "jobs", "scheduler", "save_in", "keep", "progress")  # change no result


@dataclass(frozen=True, eq=False)
class Result:
    """`settings` holds the arguments that the analysis was called with, to repeat it by.

    `inputs` holds the files that it was given, and `checksums` their SHA-256 at that time.
    """

    settings: dict[str, Any] = field(default_factory=dict, kw_only=True, compare=False, repr=False)
    inputs: tuple[Path, ...] = field(default=(), kw_only=True, compare=False, repr=False)
    checksums: dict[Path, str | None] = field(
        default_factory=dict, kw_only=True, compare=False, repr=False
    )

    @property
    def messages(self) -> tuple[Message, ...]:
        """Its `notes` as data: each has a `code`, a `severity` and its `values`."""
        return tuple(map(as_message, getattr(self, "notes", ())))

    def with_messages(self, *more: Message) -> Self:
        """A copy with more notes after its own."""
        return replace(self, notes=sentences((*self.messages, *more)))  # type: ignore[call-arg]

    def to_dataframe(self) -> Any:
        """Its records as a tidy pandas DataFrame, with the JSON's keys as columns, in SI units."""
        return _notebook().dataframe(self)

    def figures(self, units: str | None = None) -> list[Any]:
        """The report's matplotlib figures, to restyle. Each has its file's name as its label."""
        return _notebook().figures(self, units)

    def _repr_html_(self) -> str:
        return _notebook().html(self)


def _notebook() -> Any:
    """The one way up the layers: a result shows itself, and only the report knows how."""
    return import_module("..report.notebook", __package__)


class _OneBlasThread:
    """The limit is the whole process's, so the first analysis in sets it and the last lifts it."""

    def __init__(self) -> None:
        self._lock, self._running = threading.Lock(), 0
        self._pools: Any = None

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
            case = call.arguments.get("case")
            error = error.shown_in_inches(getattr(case, "in_inches", False))
            raise error.in_file(getattr(case, "source", "")) from None
        if not isinstance(result, Result):
            return result
        settings = {k: _plain(v) for k, v in call.arguments.items() if k not in _NOT_RECORDED}
        inputs = (*result.inputs, *files_named(call.arguments))
        checksums = {path: checksum(path) for path in inputs}
        return cast(T, replace(result, settings=settings, inputs=inputs, checksums=checksums))

    run.__signature__ = signature  # type: ignore[attr-defined]
    return run


def _plain(value: Any) -> Any:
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
