"""The files that an analysis reads, which its output must not replace."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..model import FrequencyFile, InputError


def files_named(arguments: Mapping[str, Any]) -> Iterator[Path]:
    """By the arguments of a call to an analysis."""
    case = arguments.get("case")
    yield from getattr(case, "inputs", ())
    if case and case.mesh_file:
        yield case.mesh_file.absolute()
    for key in ("against", "measured"):
        given = arguments.get(key)
        path = given.path if isinstance(given, FrequencyFile) else given
        if isinstance(path, str | Path):
            yield Path(path).absolute()


def files_read(named: Iterable[Path]) -> Iterator[Path]:
    """The named files, and those that a mesh among them includes."""
    from ..meshes.readers.formats import files_of

    for path in named:
        yield path
        with suppress(InputError):  # One of a sweep's meshes may be unreadable.
            yield from files_of(path)
