"""Gmsh's files, put in a form that meshio reads."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ...model.errors import require
from ...model.io.files import decode
from ...model.schema import Array


def read_gmsh(path: Path, data: bytes) -> Any:
    from tempfile import TemporaryDirectory
    from unittest.mock import patch

    import meshio

    binary = bool(re.match(rb"\$MeshFormat\s+\S+ 1 ", data))
    if not binary:
        text = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", decode(data, path))
        data = re.sub(r"\n+", "\n", text).strip().encode() + b"\n"
    fluent = "is an ANSYS Fluent mesh, not Gmsh's; export it as Abaqus .inp or Nastran .bdf"
    require(not data.startswith(b"("), "", fluent)
    require(
        re.search(rb"\$End\w+\s*$", data[-100:]) and b"$EndElements" in data,
        "",
        "is truncated, or is not a Gmsh mesh; export it again",
    )
    version = re.search(rb"\$MeshFormat\s+(\S+)", data)
    if version and version[1] == b"4.1":
        data = _without_parameters(data, binary)
    elif b"$ParametricNodes" in data:
        require(not binary, "", "has parametric nodes in binary version 2; save it as version 4.1")
        data = _without_parameters_2(data)

    def lenient(points: Array, cells: list[Any], cell_data: dict[str, Any], **rest: Any) -> Any:
        """meshio rejects a file saved with entities outside every physical group."""
        whole = {key: blocks for key, blocks in cell_data.items() if len(blocks) == len(cells)}
        return meshio.Mesh(points, cells, cell_data=whole, **rest)

    with TemporaryDirectory() as folder, patch("meshio.gmsh._gmsh41.Mesh", lenient):
        (copy := Path(folder) / "mesh.msh").write_bytes(data)
        return meshio.gmsh.read(copy)


def _without_parameters(data: bytes, binary: bool) -> bytes:
    """A parametric node has, after x, y and z, one more number for each dimension of its entity."""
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
    before, _, rest = data.partition(b"$ParametricNodes\n")
    nodes, _, after = rest.partition(b"$EndParametricNodes")
    lines = b"".join(b" ".join(line.split()[:4]) + b"\n" for line in nodes.splitlines())
    return before + b"$Nodes\n" + lines + b"$EndNodes" + after
