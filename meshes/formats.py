"""Mesh files, through meshio, as plain arrays and named groups."""

import hashlib
import io
import re
import warnings
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from ..model import InputError, ceilings
from ..model.errors import require
from ..model.io.files import decode, read_bytes
from ..model.schema import Array

SURFACES = {"triangle": 3, "triangle6": 3, "quad": 4, "quad8": 4, "quad9": 4}  # their corners


@dataclass(frozen=True, eq=False)
class Group:
    """What a name stands for: the corner nodes of surface cells and of lines, and single nodes."""

    cells: list[Array]
    lines: list[Array]
    nodes: list[Array]


@dataclass(frozen=True, eq=False)
class RawMesh:
    points: Array
    cells: list[Array]
    groups: dict[str, Group]


def content_digest(path: Path) -> bytes:
    """Of a mesh file, and of the HDF5 file in which XDMF keeps its numbers."""
    data = read_bytes(path, ceilings.MESH_FILE_BYTES)
    if path.suffix.lower() in (".xdmf", ".xmf") and path.with_suffix(".h5").is_file():
        data += read_bytes(path.with_suffix(".h5"), ceilings.MESH_FILE_BYTES)
    return hashlib.sha256(data).digest()


def read_raw(path: Path) -> RawMesh:
    mesh = _read(path, read_bytes(path, ceilings.MESH_FILE_BYTES))
    for block in mesh.cells:
        require(block.dim < 3, "", f"has solid elements ({block.type}); mesh the mid-surface")
        require(
            block.dim < 2 or block.type in SURFACES,
            "",
            f"has {block.type} cells; use triangles or quadrilaterals of order 1 or 2",
        )
    cells = [np.asarray(b.data, dtype=np.int64) for b in mesh.cells if b.dim == 2 and len(b.data)]
    require(cells, "", "has no triangles or quadrilaterals; in Gmsh, add a physical surface")
    require(
        all(c.ndim == 2 and c.min() >= 0 and c.max() < len(mesh.points) for c in cells),
        "",
        "has cells whose nodes are missing, so it may be truncated; export it again",
    )
    return RawMesh(np.asarray(mesh.points, dtype=float), cells, _groups(mesh))


def _read(path: Path, data: bytes) -> Any:
    import meshio

    from .abaqus import read_abaqus

    readers = {
        ".msh": lambda: _read_gmsh(path, data),
        ".inp": lambda: read_abaqus(decode(data, path)),
        ".vtu": lambda: meshio.vtu.read(path),
        ".xdmf": lambda: _read_xdmf(path),
        ".xmf": lambda: _read_xdmf(path),
    }
    require(path.suffix.lower() in readers, "", f"is of no known format; use {', '.join(readers)}")
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            redirect_stdout(io.StringIO()),
            redirect_stderr(io.StringIO()),
        ):
            return readers[path.suffix.lower()]()
    except InputError:
        raise
    except ImportError as error:
        raise InputError("", f"needs {error.name}; run pip install {error.name}") from None
    except Exception as error:  # meshio's readers raise whatever a damaged file leads them into.
        reason = f"{type(error).__name__}: {str(error)[:80]}"
        raise InputError("", f"is truncated or damaged ({reason}); export it again") from None


def _read_gmsh(path: Path, data: bytes) -> Any:
    from tempfile import TemporaryDirectory
    from unittest.mock import patch

    import meshio

    if not re.match(rb"\$MeshFormat\s+\S+ 1 ", data):
        text = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", decode(data, path))
        data = re.sub(r"\n+", "\n", text).strip().encode() + b"\n"
    require(
        re.search(rb"\$End\w+\s*$", data[-100:]) and b"$EndElements" in data,
        "",
        "is truncated, or is not a Gmsh mesh; export it again",
    )

    def lenient(points: Array, cells: list[Any], cell_data: dict[str, Any], **rest: Any) -> Any:
        """meshio rejects a file saved with entities outside every physical group."""
        whole = {key: blocks for key, blocks in cell_data.items() if len(blocks) == len(cells)}
        return meshio.Mesh(points, cells, cell_data=whole, **rest)

    with TemporaryDirectory() as folder, patch("meshio.gmsh._gmsh41.Mesh", lenient):
        (copy := Path(folder) / "mesh.msh").write_bytes(data)
        return meshio.gmsh.read(copy)


def _read_xdmf(path: Path) -> Any:
    from unittest.mock import patch

    import meshio

    def mixed_cells(data: Array) -> list[Any]:
        """meshio writes second-order cells in a mixed list, but cannot read them back."""
        cells, start = [], 0
        while start < len(data):
            kind = meshio.xdmf.common.xdmf_idx_to_meshio_type[data[start]]
            start += 2 if kind in ("vertex", "line") else 1  # These state their length first.
            size = meshio._common.num_nodes_per_cell[kind]
            cells.append((kind, data[start : start + size]))
            start += size
        return [
            meshio.CellBlock(kind, [row for _, row in rows])
            for kind, rows in groupby(cells, lambda cell: cell[0])
        ]

    with patch("meshio.xdmf.main.translate_mixed_cells", mixed_cells):
        return meshio.xdmf.read(path)


def _groups(mesh: Any) -> dict[str, Group]:
    groups: dict[str, Group] = {}

    def group(name: str) -> Group:
        return groups.setdefault(re.sub(r"^\d+:", "", name), Group([], [], []))

    def add(name: str, block: Any, chosen: Array) -> None:
        corners = block.data[chosen, : SURFACES.get(block.type, block.dim + 1)]
        if len(corners):
            (group(name).nodes, group(name).lines, group(name).cells)[block.dim].append(corners)

    for name, blocks in mesh.cell_sets.items():
        for block, chosen in zip(mesh.cells, blocks):
            if chosen is not None and not name.startswith("gmsh:"):
                add(name, block, np.asarray(chosen, dtype=int))
    for name, nodes in mesh.point_sets.items():
        group(name).nodes.append(np.asarray(nodes))
    # One tag number may stand for a curve and for a surface, so names go by both.
    names = {tuple(np.ravel(value)): name for name, value in mesh.field_data.items()}
    for key, blocks in mesh.cell_data.items():
        for block, tags in zip(mesh.cells, blocks):
            if (
                key != "gmsh:geometrical"
                and tags.dtype.kind in "iu"
                and tags.size == len(block.data)
            ):
                for tag in np.unique(tags)[:100]:
                    add(names.get((tag, block.dim), str(tag)), block, tags.ravel() == tag)
    return groups
