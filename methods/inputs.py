"""The files that an analysis reads, which its report records and must not replace."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from ..model import Case, FrequencyFile, InputError
from ..resultfiles.recorded import restored


def files_named(arguments: Mapping[str, object]) -> Iterator[Path]:
    """The files that the arguments of a call to an analysis name."""
    if isinstance(case := arguments.get("case"), Case):
        yield from case.inputs
        if case.mesh_file:
            yield case.mesh_file.absolute()
    for key in ("against", "measured"):
        given = arguments.get(key)
        for item in given if isinstance(given, list | tuple) else [given]:
            item = restored(item) if isinstance(item, Mapping) else item
            path = item.path if isinstance(item, FrequencyFile) else item
            if isinstance(path, str | Path) and Path(path).is_file():
                yield Path(path).absolute()
    for key in ("method", "methods", "reference", "peers"):
        given = arguments.get(key)
        for item in given if isinstance(given, list | tuple) else [given]:
            for name in item.split(",") if isinstance(item, str) else ():
                if (file := name.strip().rpartition(":")[0]).lower().endswith(".py"):
                    yield Path(file).absolute()


def checksum(path: Path) -> str | None:
    """SHA-256, or None if the file cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def files_read(named: Iterable[Path]) -> Iterator[Path]:
    """The named files, and any further files that a named mesh file includes."""
    from ..meshes.readers.formats import files_of

    for path in named:
        yield path
        with suppress(InputError):  # One of a sweep's meshes may be unreadable.
            yield from files_of(path)
