"""Writing meshes and fields for other programs, in metres."""

from pathlib import Path

import meshio
import numpy as np

from ..model.schema import Array
from ..model.shapes import Grid, cross
from .triangles import COLLAR, RIM, PlateMesh


def _xyz(points: Array) -> Array:
    return np.c_[points.real, points.imag, np.zeros(len(points))]


def write_vtu(path: Path, grid: Grid, fields: dict[str, Array], hertz: list[float]) -> None:
    """`hertz` holds the modes' frequencies, which go in as field data."""
    a, b, c = grid.points[grid.triangles].T
    clockwise = cross(b - a, c - a)[:, None] < 0
    cells = [("triangle", np.where(clockwise, grid.triangles[:, ::-1], grid.triangles))]
    meshio.vtu.write(path, meshio.Mesh(_xyz(grid.points), cells, point_data=fields))
    # meshio writes no field data.
    array = f'<DataArray type="Float64" Name="frequency_hz" NumberOfTuples="{len(hertz)}"'
    array += f' format="ascii">{" ".join(map(repr, hertz))}</DataArray>'
    opening = b"<UnstructuredGrid>"
    data = f"\n<FieldData>\n{array}\n</FieldData>".encode()
    path.write_bytes(path.read_bytes().replace(opening, opening + data, 1))


def write_msh(path: Path, mesh: PlateMesh) -> None:
    """Six-node triangles in Gmsh's format 2.2, with groups collar, rim, plate and under_collar."""
    middles = len(mesh.points) + mesh.edges
    points = np.r_[mesh.points, np.zeros(mesh.edges.max() + 1)]
    points[middles] = mesh.middles
    nodes = np.c_[mesh.triangles, middles]
    clockwise = cross(mesh.chords[:, 2], mesh.chords[:, 1])[:, None] < 0
    triangles = np.where(clockwise, nodes[:, [0, 2, 1, 4, 3, 5]], nodes[:, [0, 1, 2, 5, 3, 4]])
    tagged = (mesh.tags > 0) & ~mesh.under_collar[:, None]
    cells = [("line3", np.c_[mesh.ends[tagged], middles[tagged]]), ("triangle6", triangles)]
    tags = [mesh.tags[tagged], 3 + mesh.under_collar]
    names = {"collar": [COLLAR, 1], "rim": [RIM, 1], "plate": [3, 2], "under_collar": [4, 2]}
    data = {"gmsh:physical": tags, "gmsh:geometrical": tags}
    meshio.gmsh.write(
        path,
        meshio.Mesh(_xyz(points), cells, cell_data=data, field_data=names),
        "2.2",
        binary=False,
    )
