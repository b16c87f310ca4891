"""Finding a disc in a cloud of nodes: its axis, its centre and the unit of length."""

from dataclasses import dataclass

import numpy as np

from ...model import DiscCase
from ...model.errors import require
from ...model.messages import Note
from ...model.schema import Array
from .raw import RawModes

_UNITS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "in": 0.0254, "ft": 0.3048}
# Of the case's outer radius: where the outermost node may lie. A test's points need not reach the
# rim. The range is under 2.54 wide, so no two units fit it.
_REACH = (0.5, 1.25)
_SAME_SIZE = 0.015  # of the radius; a mesh's chords and a file's digits stay within it
_ROUND = 0.03  # of the radius: how far half of the outline's corners may lie from one circle
_FLAT = 0.25  # of the radius: the most that a thin disc's model, with its flanges, may be deep
_SNAP = 2e-4  # in rad, or of the radius: what is this near an axis or the origin is on it
_WIDEST_GAP = np.radians(100)  # between a mesh's nodes round the disc; a sector leaves more
FEW_POINTS = 150  # Up to here the nodes are a test's points rather than a mesh.
_CELLS = 45  # to the radius, of the grid to which a mesh is thinned; four to a wave at n = 70
_AREA_SAMPLES = 120  # to the radius, of the grid by which the points share out the area


@dataclass(frozen=True)
class Placement:
    """Where a file has the disc. Lengths are in its own `unit`."""

    axis: tuple[float, ...]
    centre: tuple[float, ...]
    unit: str
    metres: float  # to that unit
    diameter: float  # of the circle that the outermost nodes lie on
    inner_diameter: float  # likewise of the innermost
    depth: float  # along the axis, at the rim; zero for a shell's mid-surface
    nodes: int


@dataclass(frozen=True, eq=False)
class PlacedModes:
    """A file's modes in the disc's own axes, at an even share of its nodes."""

    placement: Placement
    points: Array  # x + iy, in m
    areas: Array  # that each point stands for
    hertz: Array
    motions: Array  # modes x points x (x, y, along the axis)
    heights: Array  # of the points along the axis, in m
    is_sparse: bool
    doubts: tuple[Note, ...]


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
        depth=float(np.ptp(at_rim)) * bool(np.ptp(at_rim) > _SNAP * reach),
        nodes=len(z),
    )
    size = reach * metres / rim
    # A test's points may stop short of the rim, but then they stop short of the collar too.
    is_whole = (
        not is_sparse and np.abs(z).min() * metres < case.disc.inner_radius + _SAME_SIZE * rim
    )
    is_other_size = size > 1 + _SAME_SIZE or (size < 1 - _SAME_SIZE and is_whole)
    z = z * (rim / reach if is_other_size else metres)
    on_plate = np.flatnonzero(np.abs(z) >= (1 - _SAME_SIZE) * case.disc.inner_radius)
    require(len(on_plate) >= 3, "", "has no points outside the collar; is it of this disc?")
    kept = on_plate[_thinned(z[on_plate] / rim, 1e4 if is_sparse else _CELLS)]
    shapes = raw.shapes[:, kept]
    doubt = (
        f"The file's disc is {2 * reach:.5g} {unit} across and the case's "
        f"{2 * rim / metres:.5g} {unit}, so this cannot pass."
    )
    return PlacedModes(
        placement=placement,
        points=z[kept],
        areas=np.ones(len(kept)) if is_sparse else _areas(z[kept], case),
        hertz=raw.hertz,
        motions=shapes @ axes.T if shapes.shape[2] == 3 else shapes * [0, 0, 1],
        heights=local[kept, 2] * metres,
        is_sparse=is_sparse or not _is_mesh(z),
        doubts=(doubt,) * is_other_size,
    )


def _is_mesh(z: Array) -> bool:
    """Whether they lie on many radii, rather than on a test's few rings."""
    return len(np.unique(np.round(np.abs(z) / np.abs(z).max(), 2))) > 6


def _frame(points: Array) -> tuple[Array, Array, Array]:
    """The disc's axes as rows, its centre, and the points in those."""
    require(len(points) >= 3, "", "has fewer than three nodes, which show no shape")
    mean = points.mean(axis=0)
    spreads, directions = np.linalg.eigh((points - mean).T @ (points - mean))
    problem = "has its nodes on one line, which shows no nodal diameters; measure round the disc"
    require(spreads[1] > 1e-6 * spreads[2], "", problem)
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
    """That on which most of the outline's corners lie."""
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
    problem = "has nodes whose outline is no circle; is it of this disc, and of all of it?"
    require(np.median(np.abs(fit.fun)) < _ROUND * fit.x[2] and fit.x[2] < 3, "", problem)
    return middle + size * complex(fit.x[0], fit.x[1]), float(size * fit.x[2])


def _unit(reach: float, case: DiscCase, stated: float | None) -> tuple[str, float]:
    rim = case.disc.outer_radius
    if case.nondimensional:
        return "units", rim / reach
    is_known = not stated or np.isclose(stated, [*_UNITS.values()]).any()
    units = _UNITS if is_known or not stated else {f"units of {stated:.4g} m": stated} | _UNITS

    def fits(name: str, metres: float) -> bool:
        """Feet are rare, and would lend a size to almost any disc that is not the case's."""
        is_rare = name == "ft" and not np.isclose(stated or 0, metres)
        low, high = (1 - _SAME_SIZE, 1 + _SAME_SIZE) if is_rare else _REACH
        return low < reach * metres / rim < high

    fitting = [unit for unit in units.items() if fits(*unit)]
    require(
        fitting,
        "",
        f"has a disc {2 * reach:.5g} across, which in none of {', '.join(_UNITS)} is near the "
        f"case's {2e3 * rim:.5g} mm; check disc.outer_diameter, and that the file is of this disc",
    )
    return fitting[0]


def _require_whole_disc(z: Array, heights: Array, is_sparse: bool, thickness: float) -> None:
    reach = np.abs(z).max()
    require(
        np.ptp(heights) < max(_FLAT * reach, 2 * thickness),
        "",
        f"has nodes {2 * reach:.4g} across and {np.ptp(heights):.4g} deep, which is not this disc; "
        "write the results of the disc's nodes alone",
    )
    angles = np.sort(np.angle(z[np.abs(z) > 0.5 * reach]))
    gap = np.diff(angles, append=angles[0] + 2 * np.pi).max()
    require(
        is_sparse or gap < _WIDEST_GAP,
        "",
        f"covers only {360 - np.degrees(gap):.0f} deg of the disc; expand a sector's results to "
        "the whole, or give the solver's listing",
    )


def _thinned(z: Array, cells: float) -> Array:
    """The places of one point to each square of a grid, with so many to a unit of length."""
    return np.sort(np.unique(np.round(z * cells + 0.123 + 0.321j), return_index=True)[1])


def _areas(z: Array, case: DiscCase) -> Array:
    """Each point's share of the annulus is what lies nearer to it than to any other."""
    from scipy.spatial import KDTree

    disc = case.disc
    x = np.linspace(-1, 1, 2 * _AREA_SAMPLES) * disc.outer_radius
    grid = (x + 1j * x[:, None]).ravel()
    grid = grid[(np.abs(grid) >= disc.inner_radius) & (np.abs(grid) <= disc.outer_radius)]
    nearest = KDTree(np.c_[z.real, z.imag]).query(np.c_[grid.real, grid.imag])[1]
    return np.bincount(nearest, minlength=len(z)) + 0.1
