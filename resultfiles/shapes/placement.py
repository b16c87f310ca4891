"""Finding a disc in a cloud of nodes: its axis, its centre and the unit of length."""

from dataclasses import dataclass

import numpy as np

from ...model import DiscCase
from ...model.errors import require
from ...model.messages import Message
from ...model.schema import Array
from .raw import RawModes

_UNITS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "in": 0.0254, "ft": 0.3048}
# Where the outermost node may lie, relative to the case's outer radius. A test's points need not
# reach the rim. The two limits differ by a factor of less than 2.54, so only one unit can fit.
_REACH = (0.5, 1.25)
# The next four are relative to the radius.
_SAME_SIZE = 0.015  # more than the error from a mesh's straight sides and a file's digits
_ROUND = 0.03  # the largest median distance of the outline's corners from their circle
_FLAT = 0.25  # the greatest depth of a thin disc's model, with its flanges
_SNAP = 2e-4  # also in rad; anything this near to an axis or to the origin is taken to lie on it
_WIDEST_GAP = np.radians(100)  # between a mesh's nodes around the disc; a sector has a wider gap
FEW_POINTS = 150  # Up to this number, the nodes are taken as a test's points rather than a mesh.
_CELLS = 45  # per radius, in the grid that thins a mesh; this gives four per wave at n = 70
_AREA_SAMPLES = 120  # per radius, in the grid that divides the area among the points


@dataclass(frozen=True)
class Placement:
    """Where the disc lies in a file's coordinates. Lengths are in the file's `unit`."""

    axis: tuple[float, ...]
    centre: tuple[float, ...]
    unit: str
    metres: float  # the length of that unit in metres
    diameter: float  # of the circle that the outermost nodes lie on
    inner_diameter: float  # of the circle that the innermost nodes lie on
    depth: float  # along the axis, at the rim; zero for a shell's mid-surface
    nodes: int


@dataclass(frozen=True, eq=False)
class PlacedModes:
    """A file's modes in the disc's own axes, at an evenly spread subset of its nodes."""

    placement: Placement
    points: Array  # x + iy, in m
    areas: Array  # the relative area that each point represents
    hertz: Array
    motions: Array  # modes x points x (x, y, along the axis)
    heights: Array  # of the points along the axis, in m
    is_sparse: bool  # whether the points are those of a test, rather than of a mesh
    doubts: tuple[Message, ...]  # reasons why a comparison with this file cannot pass


def placed(raw: RawModes, case: DiscCase) -> PlacedModes:
    axes, centre, local = _frame(raw.points)
    z, rim = local[:, 0] + 1j * local[:, 1], case.disc.outer_radius
    reach = float(np.abs(z).max())
    unit, metres = _unit(reach, case, raw.metres)
    is_sparse = len(_thinned(z / reach, 1e4)) <= FEW_POINTS
    _require_whole_disc(z, local[:, 2], is_sparse, case.disc.thickness_range[1] / metres)
    at_rim = local[np.abs(z) > 0.97 * reach, 2]
    placement = Placement(
        axis=tuple(axes[2].tolist()),
        centre=tuple(centre.tolist()),
        unit=unit,
        metres=metres,
        diameter=2 * reach,
        inner_diameter=2 * float(np.abs(z).min()),
        depth=float(np.ptp(at_rim)) if np.ptp(at_rim) > _SNAP * reach else 0.0,
        nodes=len(z),
    )
    size = reach * metres / rim
    # A test's points may not reach the rim, but then they do not reach the collar either.
    is_whole = (
        not is_sparse and np.abs(z).min() * metres < case.disc.inner_radius + _SAME_SIZE * rim
    )
    is_other_size = size > 1 + _SAME_SIZE or (size < 1 - _SAME_SIZE and is_whole)
    z = z * (rim / reach if is_other_size else metres)
    on_plate = np.flatnonzero(np.abs(z) >= (1 - _SAME_SIZE) * case.disc.inner_radius)
    require(len(on_plate) >= 3, "", "shapefiles.all_under_collar")
    kept = on_plate[_thinned(z[on_plate] / rim, 1e4 if is_sparse else _CELLS)]
    shapes = raw.shapes[:, kept]
    doubt = Message.note(
        "shapefiles.other_size", diameter_m=2 * reach * metres, case_diameter_m=2 * rim
    )
    return PlacedModes(
        placement=placement,
        points=z[kept],
        areas=np.ones(len(kept)) if is_sparse else _areas(z[kept], case),
        hertz=raw.hertz,
        motions=shapes @ axes.T if shapes.shape[2] == 3 else shapes * [0, 0, 1],
        heights=local[kept, 2] * metres,
        is_sparse=is_sparse or not _is_mesh(z),
        doubts=(doubt,) if is_other_size else (),
    )


def _is_mesh(z: Array) -> bool:
    """Whether the points lie at many radii, rather than on the few rings of a test."""
    return len(np.unique(np.round(np.abs(z) / np.abs(z).max(), 2))) > 6


def _frame(points: Array) -> tuple[Array, Array, Array]:
    """The disc's axes as rows, its centre, and the points in those axes."""
    require(len(points) >= 3, "", "shapefiles.too_few_nodes")
    mean = points.mean(axis=0)
    spreads, directions = np.linalg.eigh((points - mean).T @ (points - mean))
    require(spreads[1] > 1e-6 * spreads[2], "", "shapefiles.nodes_on_line")
    axis = np.where(np.abs(directions[:, 0]) < _SNAP, 0, directions[:, 0])
    k = int(np.abs(axis).argmax())
    axis *= np.sign(axis[k]) / np.linalg.norm(axis)
    first = np.eye(3)[(k + 1) % 3] - axis[(k + 1) % 3] * axis
    first /= np.linalg.norm(first)
    axes = np.array([first, np.cross(axis, first), axis]) + 0.0
    x, y, height = axes @ points.T
    middle, radius = _circle(x + 1j * y)
    centre = np.array([middle.real, middle.imag, np.median([height.min(), height.max()])]) @ axes
    centre = np.where(np.abs(centre) < _SNAP * radius, 0.0, centre)
    return axes, centre, (points - centre) @ axes.T


def _circle(z: Array) -> tuple[complex, float]:
    """The centre and radius of the circle on which most of the outline's corners lie."""
    from scipy.optimize import least_squares
    from scipy.spatial import ConvexHull

    middle, size = z.mean(), np.abs(z - z.mean()).max()
    unit = (z - middle) / size
    corners = unit[ConvexHull(np.c_[unit.real, unit.imag], qhull_options="QJ").vertices]
    # |z - c|^2 = R^2 is linear in c and in R^2 - |c|^2.
    linear = np.c_[2 * corners.real, 2 * corners.imag, np.ones(len(corners))]
    x, y, rest = np.linalg.lstsq(linear, np.abs(corners) ** 2)[0]
    fit = least_squares(
        lambda p: np.abs(corners - complex(p[0], p[1])) - p[2],
        [x, y, np.sqrt(rest + x**2 + y**2)],
        loss="cauchy",
        f_scale=1e-3,
    )
    require(
        np.median(np.abs(fit.fun)) < _ROUND * fit.x[2] and fit.x[2] < 3,
        "",
        "shapefiles.not_circular",
    )
    return middle + size * complex(fit.x[0], fit.x[1]), float(size * fit.x[2])


def _unit(reach: float, case: DiscCase, stated: float | None) -> tuple[str, float]:
    """The unit of length that gives the file's disc the case's size, and that unit in metres."""
    rim = case.disc.outer_radius
    if case.nondimensional:
        return "units", rim / reach
    is_known = not stated or np.isclose(stated, [*_UNITS.values()]).any()
    units = _UNITS if is_known or not stated else {f"units of {stated:.4g} m": stated} | _UNITS

    def fits(name: str, metres: float) -> bool:
        """Feet are rare and must fit closely, or almost any wrong disc would fit some unit."""
        is_rare = name == "ft" and not np.isclose(stated or 0, metres)
        low, high = (1 - _SAME_SIZE, 1 + _SAME_SIZE) if is_rare else _REACH
        return low < reach * metres / rim < high

    fitting = [unit for unit in units.items() if fits(*unit)]
    require(
        fitting,
        "",
        "shapefiles.no_unit_fits",
        diameter=2 * reach,
        units=list(_UNITS),
        case_diameter_m=2 * rim,
    )
    return fitting[0]


def _require_whole_disc(z: Array, heights: Array, is_sparse: bool, thickness: float) -> None:
    reach = np.abs(z).max()
    require(
        np.ptp(heights) < max(_FLAT * reach, 2 * thickness),
        "",
        "shapefiles.too_deep",
        diameter=2 * reach,
        depth=np.ptp(heights),
    )
    angles = np.sort(np.angle(z[np.abs(z) > 0.5 * reach]))
    gap = np.diff(angles, append=angles[0] + 2 * np.pi).max()
    require(
        is_sparse or gap < _WIDEST_GAP,
        "",
        "shapefiles.only_a_sector",
        degrees=360 - np.degrees(gap),
    )


def _thinned(z: Array, cells: float) -> Array:
    """The indices of one point in each square of a grid with `cells` squares per unit length."""
    return np.sort(np.unique(np.round(z * cells + 0.123 + 0.321j), return_index=True)[1])


def _areas(z: Array, case: DiscCase) -> Array:
    """For each point, the relative area of the annulus that is nearer to it than to any other."""
    from scipy.spatial import KDTree

    disc = case.disc
    x = np.linspace(-1, 1, 2 * _AREA_SAMPLES) * disc.outer_radius
    grid = (x + 1j * x[:, None]).ravel()
    grid = grid[(np.abs(grid) >= disc.inner_radius) & (np.abs(grid) <= disc.outer_radius)]
    nearest = KDTree(np.c_[z.real, z.imag]).query(np.c_[grid.real, grid.imag])[1]
    return np.bincount(nearest, minlength=len(z)) + 0.1
