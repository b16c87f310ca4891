"""Which files hold shapes, and reading any of them."""

from dataclasses import replace
from pathlib import Path

from ...model import FrequencyFile, InputError, ceilings, parse_quantity
from ...model.errors import Argument, require
from ...model.io.files import decode, read_bytes
from ..lists.headings import PARAMETER, SQUARED, frequency_unit
from .frd import read_frd
from .raw import RawModes
from .rst import read_rst
from .universal import read_universal
from .vtu import read_vtu

_UNIVERSAL = (".unv", ".uff", ".uf")
_SUFFIXES = (".frd", ".vtu", ".rst", *_UNIVERSAL)


def file_with_shapes(source: object) -> FrequencyFile | None:
    """What `against` names, if that is a file of a format that holds shapes."""
    file = FrequencyFile(source) if isinstance(source, str | Path) else source
    has_shapes = isinstance(file, FrequencyFile) and Path(file.path).suffix.lower() in _SUFFIXES
    return file if has_shapes and isinstance(file, FrequencyFile) else None


def read_modes(file: FrequencyFile) -> RawModes:
    for key in ("column", "diameters_column", "decimal"):
        require(getattr(file, key) is None, Argument(key), "is for a table, not a file of shapes")
    unit = frequency_unit(file.unit or "Hz")
    require(unit not in (None, PARAMETER, SQUARED), Argument("unit"), "must be like Hz or rad/s")
    raw = _read(Path(file.path), file.table)
    return replace(raw, hertz=raw.hertz * parse_quantity(f"1 {unit}", "frequency"))


def _read(path: Path, step: str | int | None) -> RawModes:
    suffix = path.suffix.lower()
    if suffix == ".rst":
        try:
            path.open("rb").close()
        except OSError as error:
            raise InputError("", f"cannot be read ({error.strerror}); check the path") from None
        return read_rst(path, step)
    if suffix == ".frd":
        data = read_bytes(path, ceilings.RESULT_FILE_BYTES)
        is_wide = data[:200].count(0) > 20  # saved again by an editor, as UTF-16
        return read_frd(decode(data, path).encode() if is_wide else data, step)
    require(step is None, Argument("table"), "is for a file of several steps; leave it out")
    if suffix == ".vtu":
        return read_vtu(path)
    return read_universal(read_bytes(path, ceilings.RESULT_FILE_BYTES), path)
