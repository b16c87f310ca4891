"""Reading a mesh file of any known format."""

import hashlib
import re
import threading
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from ...model import InputError, ceilings
from ...model.errors import require
from ...model.io.files import decode, read_bytes
from ...model.schema import Array
from .abaqus import read_abaqus
from .keywords import Deck
from .msh import read_gmsh
from .nastran import read_nastran
from .raw import Group, RawMesh

SURFACES = {"triangle": 3, "triangle6": 3, "quad": 4, "quad8": 4, "quad9": 4}  # their corners
_NASTRAN = (".bdf", ".nas", ".fem", ".dat")
_MESHIO = {
    ".msh": "gmsh",
    ".xdmf": "xdmf",
    ".xmf": "xdmf",
    ".mesh": "medit",
    ".meshb": "medit",
    **{f".{name}": name for name in ("vtu", "vtk", "med", "stl", "obj", "ply", "off")},
}
_patching = threading.Lock()  # Two of meshio's faults are patched for the length of a read.


def files_of(path: Path) -> list[Path]:
    """A mesh file, and the others that hold a part of it."""
    if path.suffix.lower() == ".inp" and re.search(
        rb"(?i)INPUT\s*=", _bytes(path).replace(b"\0", b"")
    ):
        try:
            return Deck(path).files
        except InputError as error:
            raise error.in_file(path) from None
    if path.suffix.lower() in (".xdmf", ".xmf"):
        names = dict.fromkeys(re.findall(r">\s*([^<>:]+):/", _bytes(path).decode(errors="replace")))
        return [path, *filter(Path.is_file, (path.parent / name for name in names))]
    return [path]


def _bytes(path: Path) -> bytes:
    return read_bytes(path, ceilings.MESH_FILE_BYTES)


def content_digest(path: Path) -> bytes:
    return hashlib.sha256(b"".join(map(_bytes, files_of(path)))).digest()


def read_raw(path: Path) -> RawMesh:
    suffix, known = path.suffix.lower(), (".inp", *_NASTRAN, *_MESHIO)
    require(suffix in known, "", f"is of no known format; use {', '.join(known)}")
    if suffix == ".inp":
        raw = read_abaqus(path)
    elif suffix in _NASTRAN:
        raw = read_nastran(decode(_bytes(path), path))
    else:
        raw = _of_meshio(read_by_meshio(path, _MESHIO[suffix]))
    mend = "in Gmsh, add a physical surface" if suffix == ".msh" else "it may be truncated"
    require(raw.cells, "", f"has no triangles or quadrilaterals; {mend}")
    return raw


def _of_meshio(mesh: Any) -> RawMesh:
    for block in mesh.cells:
        require(block.dim < 3, "", f"has solid elements ({block.type}); mesh the mid-surface")
        require(
            block.dim < 2 or block.type in SURFACES,
            "",
            f"has {block.type} cells; use triangles or quadrilaterals of order 1 or 2",
        )
    cells = [np.asarray(b.data, dtype=np.int64) for b in mesh.cells if b.dim == 2 and len(b.data)]
    require(
        all(c.ndim == 2 and c.min() >= 0 and c.max() < len(mesh.points) for c in cells),
        "",
        "has cells whose nodes are missing, so it may be truncated; export it again",
    )
    return RawMesh(np.asarray(mesh.points, dtype=float), cells, _groups(mesh))


def read_by_meshio(path: Path, name: str, most: int = ceilings.MESH_FILE_BYTES) -> Any:
    """By the format's own reader, as `meshio.read` prints, and exits on a bad file."""
    import meshio

    data = read_bytes(path, most)
    polydata = name == "vtk" and b"DATASET POLYDATA" in data[:1000]
    require(not polydata, "", "holds VTK's polygonal data; save it as an unstructured grid")
    try:
        with _patching, np.errstate(all="ignore"):
            if name == "gmsh":
                return read_gmsh(path, data)
            if (
                path.suffix.lower() in (".mesh", ".obj", ".off", ".vtk")
                and b"BINARY" not in data[:400]
            ):
                return _read_text(getattr(meshio, name), decode(data, path), path.suffix.lower())
            return _read_xdmf(path) if name == "xdmf" else getattr(meshio, name).read(str(path))
    except InputError:
        raise
    except ImportError as error:
        raise InputError("", f"needs {error.name}; run pip install {error.name}") from None
    except Exception as error:  # meshio's readers raise whatever a file leads them into.
        reason = f"{type(error).__name__}: {str(error)[:80]}"
        # From here a damaged file cannot be told from a valid one that meshio does not know.
        problem = f"could not be read by meshio ({reason}). It may be truncated, or of a variant"
        raise InputError("", f"{problem} that meshio lacks; export it again, or as .inp") from None


def _read_text(reader: Any, text: str, suffix: str) -> Any:
    """From a plain copy, as meshio knows no byte-order mark or code page."""
    with TemporaryDirectory(prefix="platecheck-", ignore_cleanup_errors=True) as folder:
        (copy := Path(folder, f"mesh{suffix}")).write_bytes(text.encode("ascii", "replace"))
        return reader.read(str(copy))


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
        return groups.setdefault(name, Group())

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
    names = {
        tuple(np.ravel(value)): name for name, value in mesh.field_data.items() if ":" not in name
    }
    families = getattr(mesh, "cell_tags", {})  # MED's, each in any number of groups
    for key, blocks in mesh.cell_data.items():
        for block, tags in zip(mesh.cells, blocks):
            if (
                key != "gmsh:geometrical"
                and tags.dtype.kind in "iu"
                and tags.size == len(block.data)
            ):
                for tag in np.unique(tags)[:100]:
                    own = families.get(tag) or [names.get((tag, block.dim), str(tag))]
                    for name in own:
                        add(name, block, tags.ravel() == tag)
    for tag, own in getattr(mesh, "point_tags", {}).items():
        for name in own:
            group(name).nodes.append(np.flatnonzero(mesh.point_data["point_tags"] == tag))
    return groups
