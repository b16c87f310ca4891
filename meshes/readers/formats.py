"""Reading a mesh file of any known format."""

import hashlib
import re
from pathlib import Path
from tempfile import TemporaryDirectory
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np

from ...model import InputError, ceilings
from ...model.errors import require
from ...model.io.files import decode, read_bytes
from ...model.messages import Message
from ...model.schema import Array
from .abaqus import read_abaqus
from .keywords import Deck
from .msh import read_gmsh
from .nastran import read_nastran
from .raw import Group, RawMesh

if TYPE_CHECKING:
    from meshio import CellBlock, Mesh

SURFACES = {"triangle": 3, "triangle6": 3, "quad": 4, "quad8": 4, "quad9": 4}  # corners of each
_NASTRAN = (".bdf", ".nas", ".fem", ".dat")
_MESHIO = {
    ".msh": "gmsh",
    ".xdmf": "xdmf",
    ".xmf": "xdmf",
    ".mesh": "medit",
    ".meshb": "medit",
    **{f".{name}": name for name in ("vtu", "vtk", "med", "stl", "obj", "ply", "off")},
}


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
    require(suffix in known, "", "mesh_formats.unknown", suffixes=known)
    if suffix == ".inp":
        raw = read_abaqus(path)
    elif suffix in _NASTRAN:
        raw = read_nastran(decode(_bytes(path), path))
    else:
        raw = _of_meshio(read_by_meshio(path, _MESHIO[suffix]))
    require(raw.cells or suffix != ".msh", "", "mesh_formats.no_cells_in_gmsh_file")
    require(raw.cells, "", "mesh_formats.no_cells")
    return raw


def _of_meshio(mesh: "Mesh") -> RawMesh:
    for block in mesh.cells:
        require(block.dim < 3, "", "mesh_formats.solid_elements", kind=block.type)
        require(
            block.dim < 2 or block.type in SURFACES,
            "",
            "mesh_formats.unknown_cells",
            kind=block.type,
        )
    cells = [np.asarray(b.data, dtype=np.int64) for b in mesh.cells if b.dim == 2 and len(b.data)]
    require(
        all(c.ndim == 2 and c.min() >= 0 and c.max() < len(mesh.points) for c in cells),
        "",
        "mesh_formats.nodes_missing",
    )
    return RawMesh(np.asarray(mesh.points, dtype=float), cells, _groups(mesh))


def read_by_meshio(path: Path, name: str, most: int = ceilings.MESH_FILE_BYTES) -> "Mesh":
    """Read a file with meshio's reader of the format `name`.

    `meshio.read` is not used, because it prints, and exits on a bad file.
    """
    import meshio

    data = read_bytes(path, most)
    polydata = name == "vtk" and b"DATASET POLYDATA" in data[:1000]
    require(not polydata, "", "mesh_formats.vtk_polydata")
    try:
        with np.errstate(all="ignore"):
            if name == "gmsh":
                return read_gmsh(path, data)
            if (
                path.suffix.lower() in (".mesh", ".obj", ".off", ".vtk")
                and b"BINARY" not in data[:400]
            ):
                return _read_text(getattr(meshio, name), decode(data, path), path.suffix.lower())
            if name == "xdmf":
                from .xdmf import read_xdmf

                return read_xdmf(path)
            return getattr(meshio, name).read(str(path))
    except InputError:
        raise
    except ImportError as error:
        problem = Message.error("mesh_formats.package_missing", package=error.name)
        raise InputError("", problem) from None
    except Exception as error:  # On a damaged file, meshio's readers can raise any kind of error.
        # A damaged file cannot be told here from a valid one that meshio does not support.
        kind, detail = type(error).__name__, str(error)[:80]
        problem = Message.error("mesh_formats.unreadable", error=kind, detail=detail)
        raise InputError("", problem) from None


def _read_text(reader: ModuleType, text: str, suffix: str) -> "Mesh":
    """Read an ASCII copy of the text, because meshio handles no byte-order mark or code page."""
    with TemporaryDirectory(prefix="platecheck-", ignore_cleanup_errors=True) as folder:
        (copy := Path(folder, f"mesh{suffix}")).write_bytes(text.encode("ascii", "replace"))
        return reader.read(str(copy))


def _groups(mesh: "Mesh") -> dict[str, Group]:
    groups: dict[str, Group] = {}

    def group(name: str) -> Group:
        return groups.setdefault(name, Group())

    def add(name: str, block: "CellBlock", chosen: Array) -> None:
        corners = block.data[chosen, : SURFACES.get(block.type, block.dim + 1)]
        if len(corners):
            (group(name).nodes, group(name).lines, group(name).cells)[block.dim].append(corners)

    for name, blocks in mesh.cell_sets.items():
        for block, chosen in zip(mesh.cells, blocks):
            if chosen is not None and not name.startswith("gmsh:"):
                add(name, block, np.asarray(chosen, dtype=int))
    for name, nodes in mesh.point_sets.items():
        group(name).nodes.append(np.asarray(nodes))
    # One tag number may stand for a curve and for a surface, so the key includes the dimension.
    names = {
        tuple(np.ravel(value)): name for name, value in mesh.field_data.items() if ":" not in name
    }
    families = getattr(mesh, "cell_tags", {})  # A MED family can be in any number of groups.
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
