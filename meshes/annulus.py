"""Structured meshes of a plain annulus."""

from dataclasses import replace

import numpy as np

from ..model.schema import Array
from ..model.shapes import Grid
from .triangles import COLLAR, RIM, PlateMesh, mesh_of, on_circle


def annulus_sector(radii: Array, sectors: int, collar: float) -> PlateMesh:
    """One column of cells, two triangles to each, of which `sectors` make the annulus."""
    grid = Grid.polar(radii, np.array([0, 2 * np.pi / sectors]))
    mesh = replace(mesh_of(grid.points, grid.triangles, sectors=sectors), polar=True)
    return replace(
        mesh,
        middles=mesh.at((1 - np.eye(3)) / 2),
        tags=COLLAR * on_circle(mesh, collar, 1e-10) + RIM * on_circle(mesh, radii[-1], 1e-10),
        under_collar=np.abs(mesh.points[mesh.triangles]).mean(axis=1) < collar,
    )
