"""Nastran's bulk data, in small, large and free fields.

meshio's reader mistakes a shell's angle and offset for nodes, and ignores coordinate systems.
"""

import math
import re
from collections.abc import Iterator

import numpy as np

from ...model import InputError
from ...model.errors import require
from ...model.messages import Message
from ...model.schema import Array
from .keywords import real
from .raw import Group, RawMesh, blocks, corners, indices, left_out

_SHELLS = {
    "CTRIA3": 3,
    "CTRIAR": 3,
    "CQUAD4": 4,
    "CQUADR": 4,
    "CTRIA6": 6,
    "CQUAD8": 8,
    "CQUAD9": 9,
}
_LINES = ("CBAR", "CBEAM", "CROD", "PLOTEL")
_SOLIDS = ("CTETRA", "CHEXA", "CPENTA", "CPYRA", "CPYRAM")
_LEFT_OUT = re.compile(r"CONM|CMASS|CELAS|CBUSH|CDAMP|RBE|RBAR|MPC$|NSM")
_UNREAD = re.compile(r"INCLUDE|CQUAD|CTRI|CTRA|CSHEAR|CORD1|=")


def read_nastran(text: str) -> RawMesh:
    """The mesh of a bulk data file.

    A group is named by the number of its property. A set of constraints is named like "SPC 1".
    """
    cards: dict[str, list[list[str]]] = {}
    for name, fields in _cards(text):
        require(name not in _SOLIDS, "", "mesh_formats.solid_elements", kind=name)
        known = name in _SHELLS or not _UNREAD.match(name)
        require(known, name, "decks.unread_card")
        cards.setdefault(name, []).append(fields + [""] * 16)
    try:
        return _mesh(cards)
    except ValueError:
        raise InputError("", Message.error("decks.bad_card")) from None


def _cards(text: str) -> Iterator[tuple[str, list[str]]]:
    name, fields = "", list[str]()
    for line in re.split(r"(?im)^\s*BEGIN +BULK.*", text)[-1].upper().split("\n"):
        line = line.partition("$")[0].rstrip().expandtabs(8)
        if not line:
            continue
        head = (line.partition(",")[0] if "," in line else line[:8]).strip()
        size = 16 if "*" in head else 8
        own = (
            line.split(",")[1:] if "," in line else [line[i : i + size] for i in range(8, 72, size)]
        )
        per_line = 64 // size
        # A long free-field line runs on, with no mark for its continuation.
        marked = len(own) <= per_line or (len(own) == per_line + 1 and own[-1].strip()[:1] in "+*")
        own = [field.strip() for field in ([*own, *[""] * per_line][:per_line] if marked else own)]
        if head[:1] in ("", "+", "*"):
            fields += own
            continue
        if name:
            yield name, fields
        name, fields = head.rstrip("* "), own
        if name == "ENDDATA":
            return
    if name:
        yield name, fields


def _mesh(cards: dict[str, list[list[str]]]) -> RawMesh:
    systems = {int(f[0]): (kind, f) for kind in "RCS" for f in cards.get(f"CORD2{kind}", ())}
    default = next((fields[1] for fields in cards.get("GRDSET", ())), "")
    grids = cards.get("GRID", [])
    index = {int(fields[0]): i for i, fields in enumerate(grids)}
    points = [_basic(fields[2:5], int(fields[1] or default or 0), systems) for fields in grids]
    groups: dict[str, Group] = {}
    cells: dict[str, list[list[int]]] = {}
    for name, size in _SHELLS.items():
        for fields in cards.get(name, ()):
            nodes = fields[2 : 2 + size]
            if not all(nodes):  # A side's middle node is optional.
                nodes = nodes[: 3 if size in (3, 6) else 4]
            cells.setdefault(fields[1], []).append(indices(map(int, nodes), index, fields[0]))
    for number, own in cells.items():
        groups.setdefault(number, Group()).cells.extend(blocks(map(corners, own)))
    for name in _LINES:
        for fields in cards.get(name, ()):
            ends = indices(
                map(int, fields[1:3] if name == "PLOTEL" else fields[2:4]), index, fields[0]
            )
            groups.setdefault(name if name == "PLOTEL" else fields[1], Group()).lines.append(
                np.array([ends])
            )
    for number, constrained in _constraints(cards, index):
        groups.setdefault(f"SPC {number}", Group()).nodes.append(constrained)
    return RawMesh(
        points=np.reshape(points, (-1, 3)),
        cells=blocks(cell for own in cells.values() for cell in own),
        groups=groups,
        notes=left_out(name for name in cards if _LEFT_OUT.match(name) or name in _LINES[:3]),
        thicknesses=tuple(real(fields[2]) for fields in cards.get("PSHELL", ()) if fields[2]),
    )


def _constraints(
    cards: dict[str, list[list[str]]], index: dict[int, int]
) -> Iterator[tuple[str, Array]]:
    listed = [(fields[0], fields[2:]) for fields in cards.get("SPC1", ())]
    for number, nodes in listed + [(fields[0], fields[1:5:3]) for fields in cards.get("SPC", ())]:
        through = nodes[1] == "THRU"
        wanted = (
            range(int(nodes[0]), int(nodes[2]) + 1) if through else {int(k) for k in nodes if k}
        )
        known = (k for k in index if k in wanted) if through else (k for k in wanted if k in index)
        yield number, np.array([index[k] for k in known], dtype=int)


def _basic(
    fields: list[str], system: int, systems: dict[int, tuple[str, list[str]]], depth: int = 0
) -> Array:
    """The basic coordinates of a point that is given in another coordinate system."""
    x, y, z = map(real, fields)
    if system == 0:
        return np.array([x, y, z])
    key = f"coordinate system {system}"
    require(system in systems and depth < 20, key, "decks.system_missing")
    kind, card = systems[system]
    if kind == "S":  # radius, angle from z, and angle round z
        x, y, z = x * math.sin(math.radians(y)), z, x * math.cos(math.radians(y))
    if kind != "R":
        x, y = x * math.cos(math.radians(y)), x * math.sin(math.radians(y))
    # The card holds the origin, a point on the z axis, and one in the x-z plane.
    origin, on_z, in_plane = (
        _basic(card[i : i + 3], int(card[1] or 0), systems, depth + 1) for i in (2, 5, 8)
    )
    along, across = on_z - origin, np.cross(on_z - origin, in_plane - origin)
    require(across.any(), key, "decks.system_on_one_line")
    along, across = along / np.linalg.norm(along), across / np.linalg.norm(across)
    return origin + x * np.cross(across, along) + y * across + z * along
