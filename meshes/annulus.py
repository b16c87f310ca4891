"""Structured meshes of a plain disc."""

from dataclasses import replace

import numpy as np

from ..model.schema import Array
from ..model.shapes import Grid
from .triangles import COLLAR, RIM, PlateMesh, mesh_of, on_circle


def annulus_sector(radii: Array, sectors: int, collar: float) -> PlateMesh:
    """One of `sectors` equal sectors of an annulus: a column of cells, each of two triangles."""
    grid = Grid.polar(radii, np.array([0, 2 * np.pi / sectors]))
    triangles = grid.triangles
    if radii[0] == 0:  # A solid disc's first cell is one triangle.
        triangles = np.delete(triangles, 1, axis=0)
        triangles[triangles == len(radii)] = 0
    mesh = mesh_of(grid.points, triangles, sectors=sectors)
    ends = np.abs(mesh.points[mesh.ends])
    along_circle = np.isclose(ends[..., 0], ends[..., 1], rtol=1e-12, atol=0)
    arcs = ends[..., 0] * np.exp(1j * np.angle(mesh.middles))
    mesh = replace(mesh, middles=np.where(along_circle, arcs, mesh.middles), polar=True)
    return replace(
        mesh,
        middles=mesh.at((1 - np.eye(3)) / 2),
        tags=COLLAR * on_circle(mesh, collar, 1e-10) + RIM * on_circle(mesh, radii[-1], 1e-10),
        under_collar=np.abs(mesh.points[mesh.triangles]).mean(axis=1) < collar,
    )
