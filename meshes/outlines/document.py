"""Opening a DXF file with ezdxf, in any version and encoding."""

import logging
import re
from collections.abc import Iterator
from io import BytesIO, StringIO
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from ...model import InputError, ceilings
from ...model.errors import require
from ...model.io.files import read_bytes
from ...model.messages import Message

if TYPE_CHECKING:
    from ezdxf.document import Drawing

Tag = tuple[str, str]  # a group code and its value

# These entities are newer than release 12, and ezdxf reads them only with their subclass markers.
# OpenSCAD and many scripts leave the markers out, or state an older release.
_SUBCLASSES = {"LWPOLYLINE": "AcDbPolyline", "SPLINE": "AcDbSpline", "ELLIPSE": "AcDbEllipse"}
_COMMON_CODES = ("6", "8", "48", "60", "62", "67", "370", "420")  # the layer, the colour and so on
# The group codes of coordinates, lengths, angles and directions.
_NUMBER_CODES = frozenset(map(str, [*range(10, 60), *range(210, 240)]))
_FIRST_WITH_MARKERS = "AC1012"


def open_drawing(path: Path) -> tuple["Drawing", int]:
    """The document, and the number of the unit that it states. That is 0 if it states none."""
    import ezdxf

    data = read_bytes(path, ceilings.MESH_FILE_BYTES)
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    require(not data.startswith(b"AC10"), "", "dxf.is_dwg")
    try:
        if data.startswith(b"AutoCAD Binary"):
            require(b"EOF" in data[-200:], "", "dxf.cut_short")
            document = ezdxf.readfile(path)
            return document, document.header.get("$INSUNITS", 0) if b"$INSUNITS" in data else 0
        tags = _tags(_decoded(data))
        # ezdxf gives a file without a header the unit m, so the unit is read from the tags.
        return _parsed(_with_markers(tags)), int(float(_variable(tags, "$INSUNITS") or 0))
    except InputError:
        raise
    except Exception as error:  # On a damaged file, ezdxf can raise any kind of error.
        raise InputError("", Message.error("dxf.unreadable", detail=str(error)[:80])) from None


def _decoded(data: bytes) -> str:
    from ezdxf.tools.codepage import toencoding

    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        page = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", data)
        return data.decode(toencoding(page[1].decode()) if page else "cp1252", "replace")


def _tags(text: str) -> list[Tag]:
    lines = [line.strip() for line in re.split(r"\r*\n|\r", text.strip("\0\x1a \t\r\n"))]
    require("EOF" in lines, "", "dxf.cut_short")
    return [
        (code, _number(value, 2 * i + 2) if code in _NUMBER_CODES else value)
        for i, (code, value) in enumerate(zip(lines[::2], lines[1::2]))
        if code != "999"  # a comment
    ]


def _number(text: str, line: int) -> str:
    """A number with a decimal point. A repair by ezdxf would read "1,5" and "1.5x2" as numbers.

    Some programs write the decimal comma of their language. None of them groups thousands.
    """
    try:
        float(number := text.replace(",", "."))
    except ValueError:
        raise InputError("", Message.error("dxf.not_a_number", text=text[:30], line=line)) from None
    return number


def _variable(tags: list[Tag], name: str) -> str | None:
    return next((value for tag, (_, value) in pairwise(tags) if tag == ("9", name)), None)


def _with_markers(tags: list[Tag]) -> list[Tag]:
    """The tags with any missing subclass markers added, in a release that has such markers."""
    if not any(code == "0" and value in _SUBCLASSES for code, value in tags):
        return tags
    starts = [i for i, (code, _) in enumerate(tags) if code == "0"]
    tags = [tag for a, b in pairwise([*starts, len(tags)]) for tag in _marked(tags[a:b])]
    version = [("9", "$ACADVER"), ("1", "AC1015")]
    if (stated := _variable(tags, "$ACADVER")) is not None:
        if stated < _FIRST_WITH_MARKERS:
            tags[tags.index(version[0]) + 1] = version[1]
        return tags
    if ("2", "HEADER") in tags:
        after = tags.index(("2", "HEADER")) + 1
        return [*tags[:after], *version, *tags[after:]]
    return [("0", "SECTION"), ("2", "HEADER"), *version, ("0", "ENDSEC"), *tags]


def _marked(entity: list[Tag]) -> Iterator[Tag]:
    subclass = _SUBCLASSES.get(entity[0][1])
    if not subclass or {("100", "AcDbEntity"), ("100", subclass)} <= set(entity):
        yield from entity
        return
    own = [tag for tag in entity[1:] if tag[0] not in ("5", "100", "102", "330", "360")]
    yield from (entity[0], ("100", "AcDbEntity"))
    yield from (tag for tag in own if tag[0] in _COMMON_CODES)
    yield "100", subclass
    yield from (tag for tag in own if tag[0] not in _COMMON_CODES)


def _parsed(tags: list[Tag]) -> "Drawing":
    """The document. It is repaired only if it has to be, because a repair deletes entities."""
    import ezdxf
    from ezdxf import recover

    text = "".join(f"{code}\n{value}\n" for code, value in tags)
    try:
        return ezdxf.read(StringIO(text))
    except Exception:  # On a damaged file, ezdxf can raise any kind of error.
        document, audit = recover.read(BytesIO(text.encode()))
    for fix in audit.fixes:
        lost = fix.code.name.startswith(("UNDEFINED_BLOCK", "INVALID_SPLINE", "INVALID_MAJOR"))
        require(not lost, "", "dxf.unreadable", detail=fix.message[:80])
    return document
