"""A blade's outline from a DXF drawing, by ezdxf."""

import logging
import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ...model import InputError, MeshFile, ceilings
from ...model.errors import require
from ...model.io.files import read_bytes
from ...model.messages import Message
from ...model.schema import Array
from .arcs import area, centres, centroid, encloses, half_angles, polygon, simplified

if TYPE_CHECKING:
    from ezdxf.document import Drawing
    from ezdxf.entities import DXFGraphic

_UNITS = {1: ("in", 0.0254), 2: ("ft", 0.3048), 4: ("mm", 1e-3), 5: ("cm", 1e-2), 6: ("m", 1.0)}
_CURVES = ("LINE", "ARC", "CIRCLE", "SPLINE", "ELLIPSE")
_COMPOUND = ("LWPOLYLINE", "POLYLINE", "INSERT")
# Ends within this fraction of the drawing's width are joined. On a 350 mm blade that is 0.05 mm,
# well under a laser's kerf.
_JOINED_WITHIN = 1.5e-4
# Curves are followed within this fraction of the width, which is 0.01 mm on a 350 mm blade.
_FOLLOWED_WITHIN = 3e-5
_DEEPEST = 8  # the most levels of blocks within blocks
_MOST_CURVES = 200_000


def read_dxf(file: MeshFile) -> tuple[list[Array], list[Message]]:
    """The drawing's loops, and notes.

    The loops are in m from the bore's centre, with the rim first.
    """
    document = _document(file)
    curves, layers = _on_layers(list(_curves(document.modelspace(), "0", 0)), file.layer)
    size = _width(curves)
    arcs = np.array([arc for curve in curves for arc in _arcs(curve, _FOLLOWED_WITHIN * size / 4)])
    loops = sorted(_chained(arcs, _JOINED_WITHIN * size), key=area, reverse=True)
    loops = [simplified(loop, _FOLLOWED_WITHIN * size) for loop in loops]
    _require_one_blade(loops)
    stated = _UNITS.get(document.header.get("$INSUNITS", 0))
    require(file.unit or stated, "mesh.unit", "dxf.unit_missing")
    unit, scale = (file.unit, file.scale) if file.unit or not stated else stated
    centre, found_by = _centre(loops)
    notes = [
        Message.note(
            "dxf.read",
            holes=len(loops) - 1,
            layers=layers,
            file=file.file.name,
            unit=unit,
            place=_place(centre),
            centre=found_by,
        )
    ]
    if stated and not math.isclose(stated[1], scale):
        notes.append(Message.note("dxf.unit_overridden", unit=stated[0]))
    return [scale * (loop - centre) for loop in loops], notes


def _document(file: MeshFile) -> "Drawing":
    try:
        import ezdxf
    except ImportError:
        raise InputError("", Message.error("dxf.ezdxf_missing")) from None
    from io import BytesIO, StringIO

    from ezdxf import recover

    data = read_bytes(file.file, ceilings.MESH_FILE_BYTES)
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    is_binary, is_wide = data.startswith(b"AutoCAD Binary"), data[:2] in (b"\xff\xfe", b"\xfe\xff")
    require(not data.startswith(b"AC10"), "", "dxf.is_dwg")
    text = data.decode("utf-16", "replace") if is_wide else data[-200:].decode("latin-1")
    require("EOF" in text[-200:], "", "dxf.cut_short")
    try:
        if is_binary:
            return ezdxf.readfile(file.file)  # type: ignore[attr-defined,unused-ignore]
        if is_wide:
            return ezdxf.read(StringIO(text, newline=None))  # type: ignore[attr-defined,unused-ignore]
        lines = data.removeprefix(b"\xef\xbb\xbf").splitlines()
        return recover.read(BytesIO(b"".join(line.rstrip() + b"\n" for line in lines)))[0]
    except Exception as error:  # On a damaged file, ezdxf can raise any kind of error.
        raise InputError("", Message.error("dxf.unreadable", detail=str(error)[:80])) from None


def _curves(
    entities: Iterable["DXFGraphic"], parent_layer: str, depth: int
) -> Iterator[tuple[str, "DXFGraphic"]]:
    """Each curve with its layer. Text, dimensions and hatches are not cut, so they are skipped."""
    require(depth <= _DEEPEST, "", "dxf.nested_too_deep", most=_DEEPEST)
    for entity in entities:
        kind, own = entity.dxftype(), entity.dxf.get("layer", "0")
        layer = parent_layer if own == "0" else own
        if kind in _CURVES:
            yield layer, entity
        elif kind in _COMPOUND:
            for copy in (
                entity.multi_insert() if kind == "INSERT" and entity.mcount > 1 else [entity]
            ):
                yield from _curves(copy.virtual_entities(), layer, depth + 1)
        else:
            require(kind not in ("REGION", "3DSOLID", "BODY"), "", "dxf.solid_entity", kind=kind)


def _on_layers(
    curves: list[tuple[str, "DXFGraphic"]], wanted: str | None
) -> tuple[list["DXFGraphic"], str]:
    layers = list(dict.fromkeys(layer for layer, _ in curves))
    require(layers, "", "dxf.no_curves")
    require(len(curves) <= _MOST_CURVES, "", "dxf.too_many_curves", most=_MOST_CURVES)
    is_chosen = wanted or len(layers) == 1
    require(is_chosen, "mesh.layer", "dxf.layer_missing", layers=layers, first=layers[0])
    names = [name.strip().lower() for name in (wanted or layers[0]).split(",")]
    for name in names:
        known = name in map(str.lower, layers)
        require(known, "mesh.layer", "dxf.empty_layer", name=name, layers=layers)
    return [curve for layer, curve in curves if layer.lower() in names], wanted or layers[0]


def _width(curves: list["DXFGraphic"]) -> float:
    from ezdxf import bbox

    size = bbox.extents(curves, fast=True).size
    width = max(size.x, size.y)
    require(0 < width < math.inf, "", "dxf.no_size")
    require(size.z <= _JOINED_WITHIN * width, "", "dxf.not_flat")
    return float(width)


def _arcs(curve: "DXFGraphic", tolerance: float) -> Iterator[tuple[complex, ...]]:
    kind = curve.dxftype()
    if kind in ("ARC", "CIRCLE"):
        first, last = (curve.dxf.start_angle, curve.dxf.end_angle) if kind == "ARC" else (0, 360)
        span = (last - first) % 360 or (0 if last == first else 360)
        count = math.ceil(span / 91)
        z = [
            complex(p.x, p.y)
            for p in curve.vertices(np.linspace(first, first + span, 2 * count + 1))
        ]
        yield from zip(z[::2], z[1::2], z[2::2])
        return
    points = (curve.dxf.start, curve.dxf.end) if kind == "LINE" else curve.flattening(tolerance)
    z = [complex(p.x, p.y) for p in points]
    yield from ((a, (a + b) / 2, b) for a, b in zip(z, z[1:]))


def _place(z: complex) -> Message:
    """A point in the drawing's own coordinates. Adding zero turns -0 into 0."""
    return Message.note("dxf.place", x=round(z.real, 4) + 0.0, y=round(z.imag, 4) + 0.0)


def _joints(ends: Array, gap: float) -> Array:
    """A number for each end, shared by those that lie within `gap` of each other."""
    near = KDTree(np.c_[ends.real, ends.imag]).query_pairs(gap, output_type="ndarray")
    graph = coo_matrix((np.ones(len(near)), near.T), (len(ends),) * 2)
    return connected_components(graph, directed=False)[1]


def _chained(arcs: Array, gap: float) -> Iterator[Array]:
    """Closed loops, from arcs in any order and direction. One that is drawn twice counts once."""
    require(len(arcs), "", "dxf.no_size")
    ends = arcs[:, ::2].ravel()
    joints = _joints(ends, gap / 1e3)
    # Only ends that meet no other are joined across a gap, so that a curve's short steps stay.
    loose = np.flatnonzero(np.bincount(joints)[joints] % 2)
    for group in _groups(_joints(ends[loose], gap)) if len(loose) else ():
        joints[np.isin(joints, joints[loose[group]])] = joints[loose[group[0]]]
    pairs = joints.reshape(-1, 2)
    kept = np.unique(
        np.c_[np.sort(pairs), _joints(arcs[:, 1], gap / 1e3)], axis=0, return_index=True
    )[1]
    kept = kept[pairs[kept, 0] != pairs[kept, 1]]
    arcs, joints = arcs[kept], pairs[kept].ravel()
    for end in np.flatnonzero(np.bincount(joints)[joints] != 2)[:1]:
        is_open = np.count_nonzero(joints == joints[end]) == 1
        place = _place(arcs[:, ::2].ravel()[end])
        problem = Message.error("dxf.open" if is_open else "dxf.branches", place=place)
        raise InputError("", problem)
    order = np.argsort(joints, kind="stable").reshape(-1, 2)
    partner, left = np.zeros(len(joints), dtype=int), set(range(len(arcs)))
    partner[order] = order[:, ::-1]
    while left:
        loop, end = [], 2 * min(left)
        while end // 2 in left:
            left.remove(end // 2)
            loop.append(arcs[end // 2, :: -1 if end % 2 else 1])
            end = partner[end ^ 1]
        yield _closed(np.array(loop))


def _groups(numbers: Array) -> list[Array]:
    return [np.flatnonzero(numbers == n) for n in np.flatnonzero(np.bincount(numbers) > 1)]


def _closed(loop: Array) -> Array:
    """The loop with its gaps closed: the two ends at each joint move to their midpoint."""
    starts = (loop[:, 0] + np.roll(loop[:, 2], 1)) / 2
    ends = np.roll(starts, -1)
    return np.c_[starts, loop[:, 1] + (starts - loop[:, 0] + ends - loop[:, 2]) / 2, ends]


def _require_one_blade(loops: list[Array]) -> None:
    most = ceilings.CUTOUTS
    require(0 < len(loops) <= most + 1, "", "dxf.loop_count", count=len(loops), most=most + 1)
    points = [polygon(loop)[4::8] for loop in loops]
    for i, own in enumerate(points[1:], 1):
        for place in own[~encloses(loops[0], own)][:1]:
            raise InputError("", Message.error("dxf.loop_outside_rim", place=_place(place)))
        others = np.concatenate([*points[1:i], *points[i + 1 :], np.zeros(0)])
        for place in others[encloses(loops[i], others)][:1]:
            raise InputError("", Message.error("dxf.loop_within_hole", place=_place(place)))


def _centre(loops: list[Array]) -> tuple[complex, Message]:
    """The blade's axis, and what it is the centre of.

    The centre of the bore's longest arc is used, so that a keyway does not move the axis.
    """
    middle, of_bore = centroid(loops[0]), Message.note("dxf.centre_of_bore")
    for loop in (loop for loop in loops[1:] if encloses(loop, np.array([middle]))[0]):
        arcs = loop[np.abs(half_angles(loop)) > 0.1]
        if len(arcs):
            return complex(centres(arcs)[np.abs(arcs[:, 2] - arcs[:, 0]).argmax()]), of_bore
        return centroid(loop), of_bore
    return middle, Message.note("dxf.centre_of_area")
