"""Closed loops from arcs in any order and direction, and whether they bound one blade.

Positions are in the drawing's own coordinates, so that a message can name them.
"""

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ...model import InputError, ceilings
from ...model.errors import require
from ...model.messages import Message
from ...model.schema import Array
from .arcs import (
    along,
    anticlockwise,
    area,
    flattened,
    half_angles,
    lengths,
    located,
    with_ends,
    xy,
)

if TYPE_CHECKING:
    from shapely import LinearRing

# The next tolerances are fractions of the drawing's width. Ends within the first are joined. On a
# 350 mm blade that is 0.05 mm, well under a laser's kerf.
JOINED_WITHIN = 1.5e-4
# Curves this close are the same curve. It allows for two copies of a spline, each followed by arcs.
SAME_WITHIN = 2.5e-5
ROUND_OFF = 1.5e-7
_FLATTENED_WITHIN = 1e-6
_OF_RECTANGLE = 0.99  # of the area of the rectangle round a loop; it allows for rounded corners
_INSIDE_ARC = np.array([0.1, 0.5, 0.9])


class Joined(NamedTuple):
    loops: list[Array]  # anticlockwise, the largest first
    repeated: bool  # whether any part was drawn twice
    gap: float  # the widest gap that was closed


def place(z: complex) -> Message:
    """A point in the drawing's own coordinates. Adding zero turns -0 into 0."""
    return Message.note("dxf.place", x=round(z.real, 4) + 0.0, y=round(z.imag, 4) + 0.0)


def ring_of(loop: Array, width: float) -> "LinearRing":
    import shapely

    points = flattened(loop, _FLATTENED_WITHIN * width)[0][:, 0]
    return shapely.linearrings(xy(points if len(points) > 2 else loop[:, :2].ravel()))


def is_rectangle(loop: Array, width: float) -> bool:
    """Whether the loop has the shape of a sheet's frame."""
    import shapely

    return bool(area(loop) > _OF_RECTANGLE * shapely.oriented_envelope(ring_of(loop, width)).area)


def joined(arcs: Array, width: float) -> Joined:
    """The closed loops of the arcs. Where arcs overlap, the earlier one is used."""
    import shapely

    arcs = arcs[np.abs(arcs[:, 2] - arcs[:, 0]) > ROUND_OFF * width / 10]
    single, repeated = _without_overlaps(arcs, SAME_WITHIN * width)
    closed, gap = _with_gaps_closed(single, width)
    require(len(closed), "", "dxf.no_size")
    ends, counts = np.unique(closed[:, ::2], return_counts=True)
    for end in ends[counts == 1][:1]:
        touching = _beside(closed, np.array([end]), SAME_WITHIN * width)[2]
        if not (np.abs(touching - 0.5) < 0.499).any():
            raise InputError("", Message.error("dxf.open", place=place(end)))
    for end in np.r_[ends[counts == 1], ends[counts % 2 == 1]][:1]:
        raise InputError("", Message.error("dxf.branches", place=place(end)))
    for end in ends[counts > 2][:1]:  # Every curve is closed, so none of them is a stray one.
        raise InputError("", Message.error("dxf.loops_touch", place=place(end)))
    # Each arc is a line of three points, so every second point of a merged line is a middle.
    merged = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(xy(closed))))
    rings, most = shapely.get_parts(merged), ceilings.CUTOUTS + 2  # with the rim and the bore
    require(len(rings) <= most, "", "dxf.loop_count", count=len(rings), most=most)
    points = [shapely.get_coordinates(ring) @ [1, 1j] for ring in rings]
    loops = [anticlockwise(np.c_[z[:-1:2], z[1::2], z[2::2]]) for z in points]
    return Joined(sorted(loops, key=area, reverse=True), repeated, gap)


def _beside(arcs: Array, points: Array, tolerance: float) -> tuple[Array, Array, Array]:
    """Each pair of an arc and a point that lies on it: their indices, and the point's share."""
    import shapely

    rise = lengths(arcs) * np.abs(half_angles(arcs)) / 12  # of an arc over its two half chords
    tree = shapely.STRtree(shapely.points(xy(points)))
    arc, point = tree.query(shapely.linestrings(xy(arcs)), "dwithin", distance=rise + tolerance)
    shares, distances = located(arcs[arc], points[point])
    is_on = (distances < tolerance) & (np.abs(shares - 0.5) < 0.5 + 1e-9)
    return arc[is_on], point[is_on], shares[is_on]


def _without_overlaps(arcs: Array, tolerance: float) -> tuple[Array, bool]:
    """The arcs without the parts that lie on an earlier arc, and whether there were such parts."""
    count = len(arcs)
    arcs = arcs[np.sort(np.unique(xy(arcs).reshape(-1, 6), axis=0, return_index=True)[1])]
    arc, end, shares = _beside(arcs, arcs[:, ::2].ravel(), tolerance)
    is_cut = (end // 2 < arc) & (np.minimum(shares, 1 - shares) * lengths(arcs)[arc] > tolerance)
    every = np.arange(len(arcs))
    cuts = np.c_[np.r_[every, every, arc[is_cut]], np.r_[0 * every, 0 * every + 1, shares[is_cut]]]
    rows, at = np.unique(cuts.round(9), axis=0).T
    same = np.flatnonzero(np.diff(rows) == 0)
    owner = rows[same].astype(int)
    pieces = along(arcs[owner], np.linspace(at[same], at[same + 1], 3).T)
    is_long = np.abs(pieces[:, 2] - pieces[:, 0]) > 1e-4 * tolerance
    pieces, owner = pieces[is_long], owner[is_long]
    arc, sample, _ = _beside(arcs, along(pieces, _INSIDE_ARC).ravel(), tolerance)
    is_covered = np.zeros(pieces.shape, dtype=bool)
    is_covered.flat[sample[arc < owner[sample // 3]]] = True
    is_repeated = is_covered.all(axis=1)
    was_long = (lengths(pieces[is_repeated]) > 10 * tolerance).any()
    return pieces[~is_repeated], bool(was_long or len(arcs) < count)


def _groups(points: Array, distance: float) -> Array:
    """A number for each point, shared by those that lie within `distance` of each other."""
    near = KDTree(xy(points)).query_pairs(distance, output_type="ndarray")
    graph = coo_matrix((np.ones(len(near)), near.T), (len(points),) * 2)
    return connected_components(graph, directed=False)[1]


def _with_gaps_closed(arcs: Array, width: float) -> tuple[Array, float]:
    """The arcs with the ends that belong together moved to one point, and the widest such gap."""
    ends = arcs[:, ::2].ravel()
    joints = _groups(ends, ROUND_OFF * width)
    # Only ends that meet no other are joined across a gap, and the nearest first. So a curve's
    # short steps and a narrow slot stay as they are.
    for reach in JOINED_WITHIN * width / 2.0 ** np.arange(9, -1, -1):
        loose = np.flatnonzero(np.bincount(joints)[joints] % 2)
        joints[loose] = joints.max() + 1 + _groups(ends[loose], reach)
    joints = np.unique(joints, return_inverse=True)[1]
    low, high = np.full((len(ends), 2), np.inf), np.full((len(ends), 2), -np.inf)
    np.minimum.at(low, joints, xy(ends))
    np.maximum.at(high, joints, xy(ends))
    moved = (low[joints] + high[joints]) @ [0.5, 0.5j]
    kept = moved[::2] != moved[1::2]
    gap = 2 * float(np.abs(moved - ends).max(initial=0))
    return with_ends(arcs[kept], moved[::2][kept], moved[1::2][kept]), gap


def fault_of(loops: list[Array], width: float) -> Message | None:
    """Why the loops are not a rim with separate holes inside it, or None if they are."""
    import shapely

    rings = np.array([ring_of(loop, width) for loop in loops])
    faces = shapely.polygons(rings)
    for face in faces[~shapely.is_valid(faces)][:1]:
        x, y = re.findall(r"[-+]?\d[-+.\de]*", shapely.is_valid_reason(face))[:2]
        return Message.error("dxf.crosses_itself", place=place(complex(float(x), float(y))))
    pairs = shapely.STRtree(rings).query(rings, "dwithin", distance=SAME_WITHIN * width)
    for first, second in pairs.T[pairs[0] < pairs[1]][:1]:
        x, y = shapely.get_coordinates(shapely.shortest_line(rings[first], rings[second]))[0]
        return Message.error("dxf.loops_cross", place=place(complex(x, y)))
    starts = np.array([loop[0, 0] for loop in loops[1:]], dtype=complex)
    for start in starts[~shapely.contains_xy(faces[0], starts.real, starts.imag)][:1]:
        return Message.error("dxf.loop_outside_rim", place=place(start))
    for inner in shapely.STRtree(shapely.points(xy(starts))).query(faces[1:], "contains").T:
        if inner[0] == inner[1]:
            continue
        outermost = place(loops[0][0, 0])
        if is_rectangle(loops[0], width):
            return Message.error("dxf.in_frame", place=outermost)
        hole, within = map(place, starts[inner])
        return Message.error("dxf.loop_within_hole", place=hole, inner=within, rim=outermost)
    return None


def distances(arcs: Array, points: Array, width: float) -> Array:
    """The distance of each point from the nearest of the arcs."""
    import shapely

    pieces = flattened(arcs, 10 * _FLATTENED_WITHIN * width)[0]
    tree = shapely.STRtree(shapely.linestrings(xy(pieces[:, ::2])))
    nearest = pieces[tree.nearest(shapely.points(xy(points)))]
    shares, across = located(nearest, points)
    # A chord may be the nearest although the point is beside the next piece, so allow for that.
    beyond = np.abs(nearest[:, ::2] - points[:, None]).min(axis=1)
    return np.where((np.abs(shares - 0.5) < 0.6) | (beyond < across), across, beyond)


def largest_distance(first: Array, second: Array, width: float) -> float:
    """How far two sets of arcs lie apart, at the most. It is measured both ways."""
    shares = np.linspace(0, 1, 5)
    both = ((first, second), (second, first))
    return max(float(distances(a, along(b, shares).ravel(), width).max()) for a, b in both)
