"""Structured meshes of a plain annulus."""

from dataclasses import replace

import numpy as np

from ..model.schema import Array
from .triangles import COLLAR, RIM, PlateMesh, mesh_of, on_circle


def polar_mesh(radii: Array, angles: Array, collar: float, sectors: int = 1) -> PlateMesh:
    """Two triangles in each cell of a polar grid. With one sector, the angles close a circle."""
    number = np.arange(len(radii) * len(angles)).reshape(len(angles), -1)
    if sectors == 1:
        number[-1] = number[0]
    a, b, c, d = number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]
    triangles = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    mesh = mesh_of(np.outer(np.exp(1j * angles), radii).ravel(), triangles, sectors=sectors)
    mesh = replace(mesh, polar=True)
    return replace(
        mesh,
        middles=mesh.at((1 - np.eye(3)) / 2),
        tags=COLLAR * on_circle(mesh, collar, 1e-10) + RIM * on_circle(mesh, radii[-1], 1e-10),
        held=np.abs(mesh.points[mesh.triangles]).mean(axis=1) < collar,
    )


def annulus_sector(radii: Array, sectors: int, collar: float) -> PlateMesh:
    """One column of cells, of which `sectors` make the annulus."""
    return polar_mesh(radii, np.array([0, 2 * np.pi / sectors]), collar, sectors)
