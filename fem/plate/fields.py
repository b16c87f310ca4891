"""The 2-D plate's stresses and temperatures: along a radius, and at its nodes."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...meshes.triangles import PlateMesh
from ...model import DiscCase
from ...model.messages import Message
from ...model.results import Settings, StressProfile
from ...model.schema import Array
from ...model.shapes import Grid, cross
from ..accuracy import converged_profile
from ..elements import tabulate_triangle
from .levels import levels
from .quartic import Plate
from .space import Space, mapped

_PLAIN_RTOL = 1e-4  # as for the modes
_BLADE_RTOL = 1e-2  # Stress converges slowly beside a cut-out.
_NEAR_RAY = 0.02  # in rad: more than a curved side bulges past its triangle's nodes
# The longest Newton step in barycentric coordinates, so that a point stays near its triangle.
_LONGEST_STEP = 0.3
_OUTSIDE = 0.05  # barycentric: how far outside its triangle a point on a polygonal outline may lie


def stresses(case: DiscCase, r: Array, settings: Settings) -> StressProfile:
    rtol = settings.rtol or (_PLAIN_RTOL if case.is_plain else _BLADE_RTOL)
    return converged_profile("fem", rtol, _profiles(case, r, settings))


def _profiles(case: DiscCase, r: Array, settings: Settings) -> Iterator[StressProfile]:
    angle = None
    for level in levels(case, (0, 0), replace(settings, element="p4")):
        plate = Plate(level.case, level.mesh, 4)
        angle = _clearest_ray(plate.space.mesh) if angle is None or case.is_plain else angle
        # Just outside a band's edge, just inside the rim, and just off a solid disc's centre.
        z = np.clip(r * (1 + 1e-7), 1e-6 * r[-1], r[-1] * (1 - 1e-7)) * np.exp(1j * angle)
        on_blade, cells, coordinates = _locate(plate.space, z)
        shapes = mapped(
            plate.space.geometry[cells], tabulate_triangle(4, coordinates)[:, None]
        ).shapes
        xx, yy, xy = plate.stress(shapes, z[on_blade, None], cells)[..., 0]
        deviator = (xx - yy) / 2 * np.cos(2 * angle) + xy * np.sin(2 * angle)
        radial, hoop, kelvin = np.full((3, len(r)), np.nan)
        radial[on_blade], hoop[on_blade] = (xx + yy) / 2 + deviator, (xx + yy) / 2 - deviator
        if case.heating:
            kelvin[on_blade] = (
                case.heating.ambient + plate.rise(shapes, z[on_blade, None], cells)[:, 0]
            )
        along = Message.note("fem.stresses_along_radius", angle_rad=angle)
        notes = () if case.is_plain else (*level.notes, along)
        yield StressProfile(
            radius_m=r,
            radial_pa=radial,
            hoop_pa=hoop,
            temperature_k=kelvin if case.heating else None,
            notes=notes,
        )


def _clearest_ray(mesh: PlateMesh) -> float:
    """The direction within the sector that keeps furthest from slots, holes and seams."""
    avoid = mesh.middles[
        (mesh.on_boundary & (mesh.tags == 0)) | np.isin(mesh.links, mesh.links[mesh.on_far_seam])
    ]
    options = np.angle(mesh.points[mesh.triangles].mean(axis=1))[:: 1 + len(mesh.triangles) // 500]
    if not len(avoid):
        return float(options[0])
    return float(
        options[np.abs(np.angle(avoid / np.exp(1j * options[:, None]))).min(axis=1).argmax()]
    )


def _locate(space: Space, z: Array) -> tuple[Array, Array, Array]:
    """Which points of a ray lie on the mesh, their triangles and their barycentric coordinates."""
    mesh = space.mesh
    angles = np.angle(space.geometry / z[0])
    near = np.flatnonzero(
        (angles.min(axis=1) <= _NEAR_RAY)
        & (angles.max(axis=1) >= -_NEAR_RAY)
        & (np.ptp(angles, axis=1) < np.pi)
    )
    low, high = mesh.radii[near].min(axis=1), mesh.radii[near].max(axis=1)
    point, cell = np.nonzero(np.abs(np.abs(z)[:, None] - (low + high) / 2) <= 0.6 * (high - low))
    cell, coordinates = near[cell], np.full((len(point), 3), 1 / 3)
    copies = mesh.rows(cell)
    steps = np.array([[0, 0, 0], [-1, 1, 0], [-1, 0, 1]])
    for _ in range(12):
        here, along, across = copies.at(coordinates[:, None] + 1e-6 * steps).T
        along, across, miss = (along - here) / 1e-6, (across - here) / 1e-6, z[point] - here
        move = np.c_[cross(miss, across), cross(along, miss)]
        coordinates += (
            np.clip(move / cross(along, across)[:, None], -_LONGEST_STEP, _LONGEST_STEP) @ steps[1:]
        )
        coordinates = np.clip(coordinates, -0.1, 1.1)
        coordinates /= coordinates.sum(axis=1, keepdims=True)
    depth = np.where(np.abs(miss) < 1e-8 * np.abs(z[point]), coordinates.min(axis=1), -1)
    order = np.lexsort((-depth, point))
    best = order[np.unique(point[order], return_index=True)[1]]
    best = best[depth[best] > -_OUTSIDE]
    return point[best], cell[best], coordinates[best]


class StressField(NamedTuple):
    """Values at the points of one sector's grid. Each value's name ends in its unit."""

    grid: Grid
    values: dict[str, Array]


def stress_field(plate: Plate) -> StressField:
    """The stresses and the temperature, averaged over the triangles that meet at each point."""
    space, heating = plate.space, plate.case.heating
    inside = space.nodes + 1e-6 * (1 / 3 - space.nodes)
    points = space.at(inside, hessian=False).shapes, space.mesh.at(inside), slice(None)
    counts = np.bincount(space.dofs.ravel())
    xx, yy, xy, rise = (
        np.bincount(space.dofs.ravel(), field.ravel()) / counts
        for field in (*plate.stress(*points), plate.rise(*points))
    )
    mean = (xx + yy) / 2
    deviator = ((xx - yy) / 2 + 1j * xy) * np.exp(-2j * np.angle(plate.grid.points))
    values = {
        "radial_stress_pa": mean + deviator.real,
        "hoop_stress_pa": mean - deviator.real,
        "shear_stress_pa": deviator.imag,
        "von_mises_pa": np.sqrt(mean**2 + 3 * np.abs(deviator) ** 2),
    }
    return StressField(
        plate.grid, values | ({"temperature_k": heating.ambient + rise} if heating else {})
    )
