"""A blade's outline from a DXF drawing, as a CAD program shows it."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from importlib import import_module

import numpy as np

from ...model import InputError, MeshFile
from ...model.errors import require
from ...model.messages import Message
from ...model.parts.cutouts import parse_point
from ...model.schema import Array
from ..readers.formats import content_digest
from .arcs import along, width_of
from .axis import Axis, find_axis
from .chords import merged, rounded, without_specks
from .curves import Curve, curve_of
from .document import open_drawing
from .marks import centre_marks
from .scene import MOST_CURVES, Scene
from .sizes import UNITS, Sizes, sizes_of
from .smooth import followed
from .topology import JOINED_WITHIN, fault_of, joined, largest_distance, place

# The next lengths are fractions of the drawing's width. Splines and ellipses are followed within
# the first, which is 0.0035 mm on a 350 mm blade.
_FOLLOWED_WITHIN = 1e-5
NEGLIGIBLE = 5e-7  # A change of the outline below this is the round-off of its coordinates.
_MOST_PLOTTED = 20_000  # ignored curves; more would be slow to draw, and would hide the outline
_NO_ARCS = np.zeros((0, 3), dtype=complex)


@dataclass(frozen=True, eq=False)
class Outline:
    """The shape that a drawing shows.

    Each loop is anticlockwise, in m from the axis, and the rim is the first. Lines and arcs are
    exact, however they were cut up. A spline or an ellipse is a chain of arcs without corners.
    """

    loops: list[Array]
    axis: complex  # in the drawing's own coordinates
    scale: float  # the length of the drawing's unit, in m
    notes: tuple[Message, ...]
    sizes: Sizes
    _scene: Scene = field(repr=False)
    _marks: Array = field(repr=False)

    def ignored(self) -> list[Array]:
        """Points along each curve that is not a part of the outline, in m from the axis."""
        lines = list(self._marks)
        for placed in self._scene.ignored(_MOST_PLOTTED):
            with suppress(InputError):  # An ignored entity need not be readable.
                curve = curve_of(placed)
                lines += list(along(curve.arcs, np.linspace(0, 1, 17)))
                lines += [curve.points[:, :2] @ [1, 1j]] if curve.smooth else []
        return [self.scale * (line - self.axis) for line in lines]


def read_dxf(file: MeshFile) -> Outline:
    """The outline. It is cached until the file's content changes."""
    for package in ("ezdxf", "shapely"):
        try:
            import_module(package)
        except ImportError:
            raise InputError("", Message.error("dxf.package_missing", package=package)) from None
    try:
        return _read(file, content_digest(file.file))
    except InputError as error:
        raise error if error.key.startswith("mesh.") else error.in_file(file.file) from None


@lru_cache(maxsize=2)
def _read(file: MeshFile, content: bytes) -> Outline:
    document, unit_number = open_drawing(file.file)
    scene = Scene(document, file.layer)
    curves, marks = _without_marks([curve_of(placed) for placed in scene.used()])
    width = _width(curves)
    stated = UNITS.get(unit_number)
    unit, scale = (file.unit, file.scale) if file.unit else stated or (None, 1.0)
    loops, changes = _loops(curves, width, scale)
    require(unit, "mesh.unit", "dxf.unit_missing")
    axis = _given_axis(file, loops[0]) or find_axis(loops, width, scale)
    about_axis = [scale * (loop - axis.point) for loop in loops]
    sizes = sizes_of(about_axis, axis.point, scale)
    notes = [
        Message.note(
            "dxf.read",
            holes=len(loops) - 1,
            layers=scene.layers,
            file=file.file.name,
            unit=unit,
            outer_m=sizes.outer,
            bore=Message.note("dxf.bore", bore_m=sizes.bore) if sizes.bore else None,
            place=place(axis.point),
            centre=axis.source,
        ),
        *axis.warnings,
    ]
    if sizes.frame:
        notes.append(Message.warning("dxf.frame_as_rim", place=sizes.frame))
    if stated and not math.isclose(stated[1], scale):
        notes.append(Message.note("dxf.unit_overridden", unit=stated[0]))
    if left_out := list(scene.left_out(len(marks))):
        notes.append(Message.note("dxf.ignored", parts=left_out))
    return Outline(about_axis, axis.point, scale, (*notes, *changes), sizes, scene, marks)


def _given_axis(file: MeshFile, rim: Array) -> Axis | None:
    if file.centre is None:
        return None
    point = parse_point(file.centre)
    is_within = np.abs(rim - point).max() < width_of(rim)
    require(is_within, "mesh.centre", "dxf.centre_outside", place=place(rim.mean()))
    return Axis(point, Message.note("dxf.centre_given"))


def _without_marks(curves: list[Curve]) -> tuple[list[Curve], Array]:
    """The curves that are not centre marks, and the lines of those that are."""
    lines = [curve for curve in curves if curve.is_line]
    others = [curve for curve in curves if not curve.is_line]
    arcs = [np.concatenate([_NO_ARCS, *(curve.arcs for curve in own)]) for own in (lines, others)]
    is_mark = centre_marks(*arcs)
    return others + [line for line, mark in zip(lines, is_mark) if not mark], arcs[0][is_mark]


def _width(curves: list[Curve]) -> float:
    points = np.concatenate([np.zeros((0, 3)), *(curve.points for curve in curves)])
    require(len(points), "", "dxf.no_size")
    *sides, height = np.ptp(points, axis=0)
    require(max(sides) > 0, "", "dxf.no_size")
    if height > JOINED_WITHIN * max(sides):
        own = (curve.points for curve in curves if len(curve.points))
        level = max(own, key=lambda rows: np.ptp(rows, axis=0).max())[0, 2]
        x, y, z = points[np.abs(points[:, 2] - level).argmax()]
        problem = Message.error("dxf.not_flat", place=place(complex(x, y)), z=z, level=level)
        raise InputError("", problem)
    return float(max(sides))


def _loops(curves: list[Curve], width: float, scale: float) -> tuple[list[Array], list[Message]]:
    """The loops in the drawing's coordinates, and a note on each way in which they were changed."""
    fits = [followed(curve.smooth, _FOLLOWED_WITHIN * width) for curve in curves if curve.smooth]
    # The exact curves come first, so that they are used where a spline repeats them.
    arcs = np.concatenate([*(curve.arcs for curve in curves), *(own.arcs for own in fits)])
    count = len(arcs)
    require(count, "", "dxf.no_size")
    require(count <= 4 * MOST_CURVES, "", "dxf.too_many_curves", count=count, most=MOST_CURVES)
    loops, repeated, gap = joined(arcs, width)
    if fault := fault_of(loops, width):
        raise InputError("", fault)
    notes = [Message.note("dxf.repeated")] if repeated else []
    if gap > NEGLIGIBLE * width:
        notes.append(Message.note("dxf.gaps_closed", gap_m=scale * gap))
    if (off := max((own.distance for own in fits), default=0)) > NEGLIGIBLE * width:
        notes.append(Message.note("dxf.smooth_followed", distance_m=scale * off))
    loops = [merged(loop, width) for loop in loops]
    loops, moved = _changed(loops, rounded, width)
    if moved > NEGLIGIBLE * width:
        notes.append(Message.note("dxf.rounded", distance_m=scale * moved))
    loops, moved = _changed(loops, without_specks, width)
    if moved > NEGLIGIBLE * width:
        notes.append(Message.note("dxf.specks_removed", distance_m=scale * moved))
    return loops, notes


def _changed(
    loops: list[Array], change: Callable[[Array, float], Array], width: float
) -> tuple[list[Array], float]:
    """The changed loops, and how far they moved. A change that makes them cross is not made."""
    new = [change(loop, width) for loop in loops]
    pairs = [(a, b) for a, b in zip(loops, new) if not np.array_equal(np.sort(a, 0), np.sort(b, 0))]
    if not pairs or fault_of(new, width):
        return loops, 0.0
    return new, max(largest_distance(a, b, width) for a, b in pairs)
