"""Finding a blade's axis from its rim and its bore together."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...model import InputError
from ...model.messages import Message
from ...model.schema import Array
from .arcs import along, area, between, centres, circle_of, half_angles, lengths, xy
from .topology import SAME_WITHIN, distances, place, ring_of

if TYPE_CHECKING:
    from shapely import Geometry

_AGREES = 1e-4  # Centres within this fraction of the drawing's width are the same.
_OF_PERIMETER = 0.3  # Concentric arcs give the centre if they are this much of a loop.
_FEWEST_CORNERS = 5  # Any mirror-symmetric keyway has four corners on a circle.
_OF_AREA = 0.4  # A circle with less than this fraction of a loop's area is a detail of the loop.
_MOST_TRIED = 60  # the corners from which a search for their circle starts
_SAMPLES, _MOST_SIDES = 400, 12  # the points and the sides with which a half turn is tried
# Two parallel sides match wherever the centre lies between them. So the matching parts must run in
# every direction, by this mean square over the loop. An ellipse with a deep flat has about 0.02.
_IN_ANY_DIRECTION = 0.01
_NEAR_AXIS = 0.1  # A hole within this fraction of the width from the centre may be meant as a bore.


class Axis(NamedTuple):
    point: complex  # in the drawing's own coordinates
    source: Message  # how it was found
    warnings: tuple[Message, ...] = ()


class _Centres(NamedTuple):
    sure: list[complex]  # from the loop's symmetry or its circle, the best first
    rough: list[complex]  # these count only if the other loop confirms them

    @property
    def every(self) -> list[complex]:
        return self.sure + self.rough


def find_axis(loops: list[Array], width: float, scale: float) -> Axis:
    """The axis. The loops are in the drawing's unit, which is `scale` m long."""
    import shapely

    faces = [shapely.Polygon(ring_of(loop, width)) for loop in loops]
    enclosing = shapely.minimum_bounding_circle(faces[0])
    rim = _Centres(list(_sure(loops[0], width)), [_centroid(enclosing), _centroid(faces[0])])
    holes = (i for z in rim.every for i in range(1, len(loops)) if _holds(faces[i], z))
    if (index := next(holes, None)) is None:
        return _without_bore(rim, [_centroid(face) for face in faces[1:]], width, scale)
    inscribed = shapely.maximum_inscribed_circle(faces[index], SAME_WITHIN * width)
    rough = [complex(*inscribed.coords[0]), _centroid(faces[index])]
    sure = list(_sure(loops[index], width))
    opposite = [] if sure else list(_of_opposite_sides(loops[index], rim.every, width))
    bore = _Centres(sure, opposite + rough)
    for own, other in ((bore.sure, rim.every), (rim.sure, bore.rough), (bore.rough, rim.rough)):
        for point in own:
            if min(abs(point - z) for z in other) < _AGREES * width:
                return Axis(point, Message.note("dxf.centre_of_both"))
    disagreement = Message.note(
        "dxf.centres_differ",
        distance_m=scale * abs(bore.every[0] - rim.every[0]),
        bore=place(bore.every[0]),
        rim=place(rim.every[0]),
    )
    if not bore.sure + rim.sure:
        raise InputError("mesh.centre", Message.error("dxf.axis_unknown", centres=disagreement))
    warning = Message.warning("dxf.axis_in_doubt", centres=disagreement)
    if bore.sure:
        return Axis(bore.sure[0], Message.note("dxf.centre_of_bore"), (warning,))
    return Axis(rim.sure[0], Message.note("dxf.centre_of_rim"), (warning,))


def _without_bore(rim: _Centres, holes: list[complex], width: float, scale: float) -> Axis:
    if not rim.sure and abs(rim.rough[0] - rim.rough[1]) > _AGREES * width:
        doubt = Message.warning("dxf.rim_has_no_centre")
        return Axis(rim.rough[-1], Message.note("dxf.centre_of_area"), (doubt,))
    point, source = rim.every[0], Message.note("dxf.centre_without_bore")
    offsets = np.abs(np.array(holes) - point)
    near = np.flatnonzero(offsets < _NEAR_AXIS * width)
    if len(near) != 1:
        return Axis(point, source)
    hole, distance = place(holes[near[0]]), scale * offsets[near[0]]
    doubt = Message.warning("dxf.hole_near_axis", place=hole, distance_m=distance)
    return Axis(point, source, (doubt,))


def _centroid(shape: "Geometry") -> complex:
    return complex(*shape.centroid.coords[0])


def _holds(face: "Geometry", point: complex) -> bool:
    import shapely

    return bool(shapely.contains_xy(face, point.real, point.imag))


def _sure(loop: Array, width: float) -> Iterator[complex]:
    import shapely

    # A loop that repeats round a point has the centroids of its area and its edge at that point.
    ring, tolerance = ring_of(loop, width), SAME_WITHIN * width
    centroid = _centroid(shapely.Polygon(ring))
    circles = [*_of_arcs(loop, tolerance), *_of_corners(loop, tolerance)]
    if abs(centroid - _centroid(ring)) < tolerance / 2:
        # An arc's centre is exact, but the centroid is that of a flattened loop.
        yield next((z for z in circles if abs(z - centroid) < tolerance), centroid)
    yield from circles


def _of_arcs(loop: Array, tolerance: float) -> Iterator[complex]:
    """The centre that most of the loop's arcs share, as in a keyed or a D-shaped bore."""
    from scipy.spatial import KDTree

    arcs = loop[half_angles(loop) < -1e-3]  # the arcs that curve round the inside
    if not len(arcs):
        return
    points, size = centres(arcs), lengths(arcs)
    longest = np.argsort(-size)[: 20 * _MOST_TRIED]
    groups = KDTree(xy(points)).query_ball_point(xy(points[longest]), tolerance)
    best = max(groups, key=lambda group: size[group].sum())
    is_wide = np.pi * np.abs(arcs[best, 0] - points[best]).max() ** 2 > _OF_AREA * area(loop)
    if is_wide and size[best].sum() > _OF_PERIMETER * lengths(loop).sum():
        yield complex(np.average(points[best], weights=size[best]))


def _of_corners(loop: Array, tolerance: float) -> Iterator[complex]:
    """The centre of the circle through the most corners, as of a polygon with a keyway."""
    z, best = loop[:, 0], loop[:0, 0]
    firsts = np.unique(np.linspace(0, len(z) - 1, _MOST_TRIED).astype(int))
    for step in {1, 2, len(z) // 4, len(z) // 3} - {0} if len(z) >= _FEWEST_CORNERS else ():
        triples = z[(firsts[:, None] + step * np.arange(3)) % len(z)]
        triples = triples[np.abs(half_angles(triples)) > 1e-3]
        arcs = between(triples[:, 0], triples[:, 2], half_angles(triples))
        for centre, start in zip(centres(arcs), arcs[:, 0]):
            radius = abs(start - centre)
            on_circle = z[np.abs(np.abs(z - centre) - radius) < 2 * tolerance]
            if len(on_circle) > len(best) and np.pi * radius**2 > _OF_AREA * area(loop):
                angles = np.sort(np.angle(on_circle - centre))
                if np.diff(angles, append=angles[0] + 2 * np.pi).max() < np.pi:
                    best = on_circle
    if len(best) >= max(_FEWEST_CORNERS, _OF_PERIMETER * len(z)):
        # A corner of a keyway may lie near the circle by chance, so the worst fifth is left out.
        centre, radius = circle_of(best)
        order = np.argsort(np.abs(np.abs(best - centre) - radius))
        yield circle_of(best[order[: len(best) - len(best) // 5]])[0]


def _of_opposite_sides(loop: Array, guesses: list[complex], width: float) -> Iterator[complex]:
    """The point about which a half turn puts most of the loop on itself, as for a keyed square."""
    size = lengths(loop)
    ends = np.cumsum(size)
    at = (np.arange(_SAMPLES) + 0.5) / _SAMPLES * ends[-1]
    rows = np.searchsorted(ends, at)
    shares = 1 - (ends[rows] - at) / size[rows]
    points, ahead = along(loop[rows], shares[:, None] + [0, 1e-4]).T
    tangents = xy((ahead - points) / np.abs(ahead - points))
    # The loop's own corners compete with the guesses, so a guess that fits a detail does not win.
    corners = loop[np.argsort(-size)[:_MOST_SIDES], 0]
    first, second = np.triu_indices(len(corners), 1)
    tried = np.r_[(corners[first] + corners[second]) / 2, guesses]
    turned = 2 * tried[:, None] - points
    matches = distances(loop, turned.ravel(), width).reshape(turned.shape) < _AGREES * width
    for index in np.argsort(-matches.sum(axis=1), kind="stable"):
        own = tangents[matches[index]]
        is_fixed = np.linalg.eigvalsh(own.T @ own / _SAMPLES)[0] > _IN_ANY_DIRECTION
        if is_fixed and len(own) > _OF_PERIMETER * _SAMPLES:
            yield complex(tried[index])
            return
