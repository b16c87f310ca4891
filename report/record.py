"""What makes a report traceable: who made it and when, from which files, and by which versions."""

import platform
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .. import __version__
from ..methods.analysis import Result
from ..methods.inputs import checksum, files_read
from ..model import InputError
from ..model.io.files import decode
from .words import argument_in_words, value_in_words

_PRINTED_BYTES = 16_000  # An input up to this size is also printed in the page: some eight pages.
_PRINTED = (".toml", ".csv", ".txt", ".py", ".tsv")


@dataclass(frozen=True)
class Input:
    name: str
    sha256: str | None  # as the analysis read it
    copy: str | None  # its name beside the report; None if it has changed or gone since
    text: str | None = None


def copied_inputs(result: Result, folder: Path) -> list[Input]:
    """Copy each input as input-NAME, and write their checksums for `sha256sum -c`."""
    inputs = list[Input]()
    for path in dict.fromkeys(files_read(result.inputs)):
        now = checksum(path)
        then = result.checksums.get(path, now)
        if now is None or now != then:
            inputs.append(Input(path.name, then, None))
            continue
        repeats = sum(other.name.lower() == path.name.lower() for other in inputs)
        copy = f"input-{repeats + 1}-{path.name}" if repeats else f"input-{path.name}"
        shutil.copyfile(path, folder / copy)
        inputs.append(Input(path.name, now, copy, _text(path)))
    if lines := [f"{item.sha256}  {item.copy}\n" for item in inputs if item.copy]:
        (folder / "inputs.sha256").write_bytes("".join(lines).encode(errors="replace"))
    return inputs


def _text(path: Path) -> str | None:
    if path.suffix.lower() not in _PRINTED or path.stat().st_size > _PRINTED_BYTES:
        return None
    try:
        return decode(path.read_bytes(), path)
    except InputError:
        return None


def versions() -> dict[str, object]:
    from importlib.metadata import version

    libraries = {name: version(name) for name in ("numpy", "scipy", "scikit-fem", "matplotlib")}
    return {"platecheck": __version__, "python": platform.python_version(), **libraries}


def settings_in_words(result: Result) -> Iterator[tuple[str, str]]:
    for name, value in result.settings.items():
        if value is not None and value is not False and (name, value) != ("dimension", 2):
            yield argument_in_words(name), value_in_words(value)
