"""Laying a file's mesh in the x-y plane, and checking that it is the whole disc."""

import numpy as np

from ..model.errors import require
from ..model.schema import Array
from .readers.raw import RawMesh
from .triangles import PlateMesh

# A tolerance relative to the mesh's size. It allows for a tilted plane written with six digits.
_FLAT = 2e-5
_ROUND = 1e-3  # a tolerance relative to a radius, which allows for rounded coordinates
# This multiple of the distance from the middle to the nearest outline includes the bore, but no
# other hole.
_BORE_BAND = 1.3
# In a sector model, the bore or the rim is one arc over at least this fraction of the angle. That
# distinguishes it from a toothed disc with a slit.
_ARC_OF_SECTOR = 0.8


def in_plane(raw: RawMesh) -> tuple[Array, Array, bool]:
    """The points as x + iy in the cells' plane, which of them lie in it, and whether it is tilted.

    The origin of x and y is the point of the plane that is nearest the file's origin.
    """
    used = np.unique(np.concatenate([cells.ravel() for cells in raw.cells]))
    points = np.c_[raw.points, np.zeros((len(raw.points), 3 - raw.points.shape[1]))]
    finite = np.isfinite(points[used]).all() and np.abs(points[used]).max() < 1e15
    require(finite, "", "mesh_file.not_finite")
    points = np.clip(np.nan_to_num(points), -1e15, 1e15)
    middle, size = points[used].mean(axis=0), np.ptp(points[used], axis=0).max()
    tilted = bool(np.ptp(points[used, 2]) > _FLAT * size)
    normal = (
        np.linalg.svd(points[used] - middle, full_matrices=False)[2][-1] if tilted else np.eye(3)[2]
    )
    on_plane = np.abs((points - middle) @ normal) <= _FLAT * size
    require(on_plane[used].all(), "", "mesh_file.not_flat")
    x = np.eye(3)[np.abs(normal).round(6).argmin()]
    x = (x - (x @ normal) * normal) / np.linalg.norm(np.cross(x, normal))
    return points @ x + 1j * (points @ np.cross(normal, x)), on_plane, tilted


def bore_centre(mesh: PlateMesh) -> complex:
    """The centre of the round hole in the middle of a mesh.

    It is zero if there is no such hole, or if the hole is already at the origin.
    """
    outline = mesh.points[np.unique(mesh.ends[mesh.on_boundary])]
    x, y = outline.real, outline.imag
    middle = complex(x.min() + x.max(), y.min() + y.max()) / 2
    near = outline[np.abs(outline - middle) < _BORE_BAND * np.abs(outline - middle).min()] - middle
    if len(near) < 5:
        return 0j
    # |z|^2 = 2 Re(z conj(centre)) + constant
    fit = np.linalg.lstsq(
        np.c_[2 * near.real, 2 * near.imag, np.ones(len(near))], np.abs(near) ** 2
    )[0]
    radii, centre = np.abs(near - complex(*fit[:2])), middle + complex(*fit[:2])
    return centre if np.ptp(radii) < _ROUND * radii.max() < abs(centre) else 0j


def refuse_sector(mesh: PlateMesh) -> None:
    """Refuse a sector model, because its cut edges would be solved as free edges."""
    corners = mesh.points[mesh.triangles]
    angles = np.angle(corners * corners[:, :1].conj())
    starts = (np.angle(corners[:, 0]) + angles.min(axis=1)) % (2 * np.pi)
    order = np.argsort(starts)
    starts, ends = starts[order], (starts + np.ptp(angles, axis=1))[order]
    reached = np.maximum.accumulate(np.maximum(ends, ends.max() - 2 * np.pi))
    gaps = np.r_[starts[1:], starts[0] + 2 * np.pi] - reached
    if gaps.max() < np.radians(0.5):
        return
    covered, first = 2 * np.pi - gaps.max(), reached[gaps.argmax()] + gaps.max()
    outline = mesh.points[np.unique(mesh.ends[mesh.on_boundary])]
    for radius in (np.abs(outline).min(), np.abs(outline).max()):
        arc = outline[np.abs(np.abs(outline) - radius) <= _ROUND * radius]
        along = (np.angle(arc) - first + 1e-3) % (2 * np.pi)
        require(
            np.ptp(along) < _ARC_OF_SECTOR * covered,
            "",
            "mesh_file.sector_model",
            angle_rad=covered,
        )


def refuse_dropped_part(unused: Array, mesh: PlateMesh) -> None:
    """Refuse a mesh with many unused nodes beyond its cells, as they belong to a lost part."""
    middle = mesh.points.mean()
    beyond = int((np.abs(unused - middle) > 1.01 * np.abs(mesh.points - middle).max()).sum())
    require(
        beyond < 12,  # Fewer may be points of construction or reference.
        "",
        "mesh_file.part_dropped",
        count=beyond,
    )
