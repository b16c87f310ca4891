"""Gmsh's files, put in a form that meshio reads.

meshio rejects parametric nodes, and files in which only some entities are in a physical group.
"""

import re
import struct
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import numpy as np

from ...model.errors import require
from ...model.io.files import decode

if TYPE_CHECKING:
    from meshio import Mesh

_NO_GROUP = 2**31 - 1  # the physical tag that an entity in no group gets while the file is read


def read_gmsh(path: Path, data: bytes) -> "Mesh":
    import meshio

    binary = bool(re.match(rb"\$MeshFormat\s+\S+ 1 ", data))
    if not binary:
        text = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", decode(data, path))
        data = re.sub(r"\n+", "\n", text).strip().encode() + b"\n"
    require(not data.startswith(b"("), "", "mesh_formats.fluent")
    is_whole = re.search(rb"\$End\w+\s*$", data[-100:]) and b"$EndElements" in data
    require(is_whole, "", "mesh_formats.gmsh_truncated")
    version = re.search(rb"\$MeshFormat\s+(\S+)", data)
    if version and version[1] == b"4.1":
        data = _all_in_groups(_without_parameters(data, binary), binary)
    elif b"$ParametricNodes" in data:
        require(not binary, "", "mesh_formats.gmsh_parametric_binary")
        data = _without_parameters_2(data)
    with TemporaryDirectory() as folder:
        (copy := Path(folder) / "mesh.msh").write_bytes(data)
        mesh = meshio.gmsh.read(copy)
    if any(_NO_GROUP in tags for tags in mesh.cell_data.get("gmsh:physical", ())):
        del mesh.cell_data["gmsh:physical"]  # The named groups are still in the cell sets.
    return mesh


def _all_in_groups(data: bytes, binary: bool) -> bytes:
    """A file of version 4.1, with the tag _NO_GROUP on each entity that has no physical tag.

    The section starts with the number of entities of each dimension. An entity has a tag, a place
    or a bounding box, a list of physical tags and, unless it is a point, a list of its boundaries.
    """
    if b"$Entities\n" not in data:
        return data
    start, end = data.index(b"$Entities\n") + 10, data.index(b"$EndEntities")
    tagged = _binary_entities if binary else _text_entities
    return data[:start] + tagged(data[start:end]) + data[end:]


def _text_entities(section: bytes) -> bytes:
    words, at = section.split(), 4
    for dimension, count in enumerate(map(int, words[:4])):
        for _ in range(count):
            at += 7 if dimension else 4
            if not (groups := int(words[at])):
                words[at] = b"1 %d" % _NO_GROUP
            at += 1 + abs(groups)  # `abs` keeps a damaged file from making this loop endless.
            if dimension:
                at += 1 + abs(int(words[at]))
    return b" ".join(words) + b"\n"


def _binary_entities(section: bytes) -> bytes:
    parts, copied, at = [], 0, 32
    for dimension, count in enumerate(struct.unpack_from("=4Q", section)):
        for _ in range(count):
            at += 4 + 8 * (6 if dimension else 3)
            (groups,) = struct.unpack_from("=Q", section, at)
            if not groups:
                parts += [section[copied:at], struct.pack("=Qi", 1, _NO_GROUP)]
                copied = at + 8
            at += 8 + 4 * groups
            if dimension:
                at += 8 + 4 * struct.unpack_from("=Q", section, at)[0]
    return b"".join(parts) + section[copied:]


def _without_parameters(data: bytes, binary: bool) -> bytes:
    """A file of version 4.1, without the parameters of its nodes.

    After x, y and z, a parametric node has one more number for each dimension of its entity.
    """
    start, end = data.index(b"$Nodes\n") + 7, data.rindex(b"$EndNodes")
    strip = _binary_nodes if binary else _text_nodes
    return data[:start] + strip(data[start:end]) + data[end:]


def _text_nodes(section: bytes) -> bytes:
    words, at = section.split(), 4
    kept = [words[:4]]
    for _ in range(int(words[0])):
        dimension, tag, parametric, count = map(int, words[at : at + 4])
        width, at = 3 + dimension * parametric, at + 4 + count
        kept += [[b"%d %d 0 %d" % (dimension, tag, count)], words[at - count : at]]
        kept += [words[i : i + 3] for i in range(at, at + width * count, width)]
        at += width * count
    return b"\n".join(map(b" ".join, kept)) + b"\n"


def _binary_nodes(section: bytes) -> bytes:
    kept, at = [section[:32]], 32
    for _ in range(int(np.frombuffer(section, np.uint64, 1)[0])):
        dimension, tag, parametric = map(int, np.frombuffer(section, np.int32, 3, at))
        count, width = (
            int(np.frombuffer(section, np.uint64, 1, at + 12)[0]),
            3 + dimension * parametric,
        )
        places = np.frombuffer(section, float, count * width, at + 20 + 8 * count).reshape(
            -1, width
        )
        head = np.array([dimension, tag, 0], np.int32).tobytes()
        kept += [head, section[at + 12 : at + 20 + 8 * count], places[:, :3].tobytes()]
        at += 20 + 8 * count * (1 + width)
    return b"".join(kept) + section[at:]


def _without_parameters_2(data: bytes) -> bytes:
    """A text file of version 2, without the parameters of its nodes."""
    before, _, rest = data.partition(b"$ParametricNodes\n")
    nodes, _, after = rest.partition(b"$EndParametricNodes")
    lines = b"".join(b" ".join(line.split()[:4]) + b"\n" for line in nodes.splitlines())
    return before + b"$Nodes\n" + lines + b"$EndNodes" + after
