"""Recognising a file that holds mode shapes, and reading it in its format."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from ...model import FrequencyFile, InputError, ceilings
from ...model.errors import Argument, require
from ...model.io.files import decode, read_bytes
from ...model.messages import Message
from ..lists.headings import hertz_per, plain_frequency_unit
from ..recorded import restored
from .frd import read_frd
from .raw import RawModes
from .rst import read_rst
from .universal import read_universal
from .vtu import read_vtu

_UNIVERSAL = (".unv", ".uff", ".uf")
_SUFFIXES = (".frd", ".vtu", ".rst", *_UNIVERSAL)


def file_with_shapes(source: object) -> FrequencyFile | None:
    """The file that `source` names, or None if that is not a file with mode shapes."""
    if isinstance(source, Mapping):
        source = restored(source)
    file = FrequencyFile(source) if isinstance(source, str | Path) else source
    if isinstance(file, FrequencyFile) and Path(file.path).suffix.lower() in _SUFFIXES:
        return file
    return None


def read_modes(file: FrequencyFile) -> RawModes:
    for key in ("column", "diameters_column", "decimal"):
        require(getattr(file, key) is None, Argument(key), "shapefiles.option_for_tables")
    scale = hertz_per(plain_frequency_unit(file.unit))
    raw = _read(Path(file.path), file.table)
    parts = tuple(
        replace(part, hertz=tuple(scale * value for value in part.hertz))
        for part in raw.origin.other_parts
    )
    return replace(raw, hertz=raw.hertz * scale, origin=replace(raw.origin, other_parts=parts))


def _read(path: Path, step: str | int | None) -> RawModes:
    suffix = path.suffix.lower()
    if suffix == ".rst":
        try:
            path.open("rb").close()
        except OSError as error:
            problem = Message.error("shapefiles.cannot_open", detail=error.strerror)
            raise InputError("", problem) from None
        return read_rst(path, step)
    if suffix == ".frd":
        data = read_bytes(path, ceilings.RESULT_FILE_BYTES)
        is_utf16 = data[:200].count(0) > 20  # An editor may have saved the file in that way.
        return read_frd(decode(data, path).encode() if is_utf16 else data, step)
    if suffix == ".vtu":
        require(step is None, Argument("table"), "shapefiles.option_for_steps")
        return read_vtu(path)
    return read_universal(read_bytes(path, ceilings.RESULT_FILE_BYTES), path, step)
