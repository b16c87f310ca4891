"""The curve of each DXF entity, in the model space: exact lines and arcs, or a smooth curve."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...model import InputError
from ...model.errors import require
from ...model.messages import Message
from ...model.schema import Array
from .arcs import along, between, divided
from .scene import Placed
from .smooth import Smooth

if TYPE_CHECKING:
    from ezdxf.entities import DXFGraphic

_FRAME_VERTEX = 16  # the flag of a control point of a spline-fit polyline, which is not drawn
Path = Callable[[Array], Array]  # from parameters to rows of (x, y, z)


class Curve(NamedTuple):
    arcs: Array  # its exact lines and arcs
    smooth: Smooth | None
    points: Array  # rows of (x, y, z) along it, which show its extent
    is_line: bool = False  # whether it is a single straight line


def curve_of(placed: Placed) -> Curve:
    """The curve of an entity. An entity whose shape cannot be read is refused."""
    entity, matrix = placed
    kind = entity.dxftype()
    require(kind != "INSERT", "", "dxf.unresolved_block", name=_block_name(entity))
    is_surface = kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline)
    require(kind in _READERS and not is_surface, "", "dxf.unknown_entity", kind=kind)
    try:
        with np.errstate(all="raise", under="ignore"):
            curve = _READERS[kind](entity, matrix)
        if np.abs(curve.points).max(initial=0) < 1e15:
            return curve
    except (ArithmeticError, ValueError, IndexError, TypeError):
        pass  # The entity's numbers describe no curve.
    raise InputError("", Message.error("dxf.damaged_entity", kind=kind, layer=entity.dxf.layer))


def _block_name(entity: "DXFGraphic") -> str:
    return entity.dxf.get("name", "") if entity.dxftype() == "INSERT" else ""


def _moved(points: Array, matrix: Array) -> Array:
    return points @ matrix[:3, :3] + matrix[3, :3]


def _in_plane(points: Array) -> Array:
    return points[..., 0] + 1j * points[..., 1]


def _straight(points: Array, matrix: Array) -> Curve:
    points = _moved(points.reshape(-1, 3), matrix)
    z = _in_plane(points)
    arcs = between(z[:-1], z[1:], 0.0)[z[:-1] != z[1:]]
    return Curve(arcs, None, points, is_line=len(arcs) == 1)


def _smooth(path: Path, knots: Array, breaks: Array, matrix: Array) -> Curve:
    smooth = Smooth(lambda t: _in_plane(_moved(path(t), matrix)), knots, breaks)
    samples = np.linspace(knots[:-1], knots[1:], 9).T.ravel()
    return Curve(np.zeros((0, 3), dtype=complex), smooth, _moved(path(samples), matrix))


def _planar(entity: "DXFGraphic", arcs: Array, height: float, matrix: Array) -> Curve:
    """Arcs in the entity's own plane. A block that is stretched one way makes them ellipses."""
    plane = entity.ocs()
    axes = np.array([plane.ux.xyz, plane.uy.xyz, plane.uz.xyz])

    def in_block(z: Array) -> Array:
        return np.stack([z.real, z.imag, np.full(z.shape, height)], axis=-1) @ axes

    def path(t: Array) -> Array:
        rows = np.minimum(t.astype(int), len(arcs) - 1)
        return in_block(along(arcs[rows], (t - rows)[:, None])[:, 0])

    x, y = _in_plane(axes[:2] @ matrix[:3, :3])
    if len(arcs) and min(abs(y - 1j * x), abs(y + 1j * x)) > 1e-9 * abs(x):
        return _smooth(path, np.arange(len(arcs) + 1.0), np.arange(len(arcs) + 1.0), matrix)
    points = _moved(in_block(arcs), matrix)
    return Curve(_in_plane(points), None, points.reshape(-1, 3))


def _line(entity: "DXFGraphic", matrix: Array) -> Curve:
    return _straight(np.array([entity.dxf.start.xyz, entity.dxf.end.xyz]), matrix)


def _sweep(first: float, last: float, full: float) -> float:
    """The angle from `first` to `last`, anticlockwise. Ends a whole turn apart close the curve."""
    span = (last - first) % full
    return full if span < 1e-6 * full and abs(last - first) > full / 2 else span


def _arc(entity: "DXFGraphic", matrix: Array) -> Curve:
    own = entity.dxf
    first, last = (own.start_angle, own.end_angle) if entity.dxftype() == "ARC" else (0, 360)
    span = _sweep(first, last, 360)
    angles = np.radians(np.linspace(first, first + span, 2 * math.ceil(span / 91) + 1))
    z = complex(own.center.x, own.center.y) + abs(own.radius) * np.exp(1j * angles)
    arcs = np.c_[z[:-1:2], z[1::2], z[2::2]]
    return _planar(entity, arcs[(np.diff(arcs) != 0).all(axis=1)], own.center.z, matrix)


def _polyline(entity: "DXFGraphic", matrix: Array) -> Curve:
    if entity.dxftype() == "LWPOLYLINE":
        rows, height = np.reshape(entity.get_points("xyb"), (-1, 3)), entity.dxf.elevation
    else:
        shown = [own.dxf for own in entity.vertices if not own.dxf.flags & _FRAME_VERTEX]
        if entity.is_3d_polyline:
            shown += shown[:1] if entity.is_closed else []
            return _straight(np.array([own.location.xyz for own in shown]), matrix)
        rows = np.reshape([(own.location.x, own.location.y, own.bulge) for own in shown], (-1, 3))
        height = entity.dxf.elevation.z
    rows = np.r_[rows, rows[:1]] if entity.is_closed else rows
    z, angles = _in_plane(rows), -2 * np.arctan(rows[:-1, 2])
    arcs = between(z[:-1], z[1:], angles)
    kept = (np.diff(arcs) != 0).all(axis=1)
    arcs = divided(arcs[kept], 1 + (np.abs(angles[kept]) / 0.8).astype(int))[0]
    curve = _planar(entity, arcs, height, matrix)
    return curve._replace(is_line=len(curve.arcs) == 1 and not angles.any())


def _ellipse(entity: "DXFGraphic", matrix: Array) -> Curve:
    own = entity.dxf
    centre, axes = np.array(own.center.xyz), np.array([own.major_axis.xyz, entity.minor_axis.xyz])
    span = _sweep(own.start_param, own.end_param, math.tau) or math.tau
    knots = own.start_param + np.linspace(0, span, 5)
    return _smooth(lambda t: centre + np.c_[np.cos(t), np.sin(t)] @ axes, knots, knots, matrix)


def _spline(entity: "DXFGraphic", matrix: Array) -> Curve:
    from scipy.interpolate import BSpline

    if not len(entity.control_points) and entity.closed:
        return _closed_through(np.array(entity.fit_points), matrix)
    tool = entity.construction_tool()
    degree, controls = tool.degree, np.array([point.xyz for point in tool.control_points])
    is_given = len(entity.knots) == len(tool.knots())  # The tool rounds the file's knots.
    knots = np.array(entity.knots if is_given and len(entity.control_points) else tool.knots())
    weights = np.array(tool.weights() or np.ones(len(controls)))[:, None]
    spline = BSpline(knots, np.c_[controls * weights, weights], degree)

    def path(t: Array) -> Array:
        values = spline(t)
        return values[:, :3] / values[:, 3:]

    # The curve lies between knots[degree] and knots[count]. A periodic one has more knots outside.
    own, repeats = np.unique(knots[degree : len(controls) + 1], return_counts=True)
    if degree == 1:
        return _straight(path(own), matrix)
    return _smooth(path, own, np.union1d(own[[0, -1]], own[repeats >= degree]), matrix)


def _closed_through(points: Array, matrix: Array) -> Curve:
    """The closed cubic through fit points, with chord lengths as its parameter as in CAD."""
    from scipy.interpolate import CubicSpline

    steps = np.linalg.norm(points - np.roll(points, -1, axis=0), axis=1)
    kept = steps > 1e-9 * steps.max()
    knots = np.r_[0, np.cumsum(steps[kept])]
    spline = CubicSpline(knots, np.r_[points[kept], points[kept][:1]], bc_type="periodic")
    return _smooth(spline, knots, knots[[0, -1]], matrix)


_READERS: dict[str, Callable[["DXFGraphic", Array], Curve]] = {
    "LINE": _line,
    "ARC": _arc,
    "CIRCLE": _arc,
    "LWPOLYLINE": _polyline,
    "POLYLINE": _polyline,
    "ELLIPSE": _ellipse,
    "SPLINE": _spline,
}
