"""A blade's outline from a DXF drawing, by ezdxf."""

import logging
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ...model import InputError, MeshFile, ceilings
from ...model.errors import require
from ...model.io.files import read_bytes
from ...model.schema import Array
from .arcs import area, centres, centroid, encloses, half_angles, polygon, simplified

_UNITS = {1: ("in", 0.0254), 2: ("ft", 0.3048), 4: ("mm", 1e-3), 5: ("cm", 1e-2), 6: ("m", 1.0)}
_CURVES = ("LINE", "ARC", "CIRCLE", "SPLINE", "ELLIPSE")
_COMPOUND = ("LWPOLYLINE", "POLYLINE", "INSERT")
# Of the drawing's width. On a 350 mm blade, ends within 0.05 mm are joined, well under a laser's
# kerf; and a spline is followed within 0.01 mm.
_LOOSE, _CLOSE = 1.5e-4, 3e-5
_DEEPEST = 8  # blocks within blocks
_MOST_CURVES = 200_000


def read_dxf(file: MeshFile) -> tuple[list[Array], list[str]]:
    """The loops in m about the bore's centre, the rim first; and notes."""
    document = _document(file)
    curves, layers = _on_layers(list(_curves(document.modelspace(), "0", 0)), file.layer)
    size = _width(curves)
    arcs = np.array([arc for curve in curves for arc in _arcs(curve, _CLOSE * size / 4)])
    loops = sorted(_chained(arcs, _LOOSE * size), key=area, reverse=True)
    loops = [simplified(loop, _CLOSE * size) for loop in loops]
    _require_one_blade(loops)
    stated = _UNITS.get(document.header.get("$INSUNITS", 0))
    mend = 'is needed, as the drawing states no unit; give it, like unit = "mm"'
    require(file.unit or stated, "mesh.unit", mend)
    unit, scale = (file.unit, file.scale) if file.unit or not stated else stated
    centre, found_by = _centre(loops)
    notes = [
        f"Read a rim and {len(loops) - 1} holes from the layer {layers} of {file.file.name}, in "
        f"{unit}. The axis is at {_place(centre)}, the centre of {found_by}."
    ]
    if stated and not math.isclose(stated[1], scale):
        notes.append(f"The drawing states its unit as {stated[0]}; mesh.unit is used instead.")
    return [scale * (loop - centre) for loop in loops], notes


def _document(file: MeshFile) -> Any:
    try:
        import ezdxf
    except ImportError:
        mend = "run pip install ezdxf, or install platecheck with its [dxf] extra"
        raise InputError("", f"is a drawing, which needs ezdxf; {mend}") from None
    from io import BytesIO, StringIO

    from ezdxf import recover

    data = read_bytes(file.file, ceilings.MESH_FILE_BYTES)
    logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    is_binary, is_wide = data.startswith(b"AutoCAD Binary"), data[:2] in (b"\xff\xfe", b"\xfe\xff")
    require(not data.startswith(b"AC10"), "", "is a DWG file; save it as DXF")
    text = data.decode("utf-16", "replace") if is_wide else data[-200:].decode("latin-1")
    require("EOF" in text[-200:], "", "is no DXF, or is cut short; save it again as DXF")
    try:
        if is_binary:
            return ezdxf.readfile(file.file)  # type: ignore[attr-defined,unused-ignore]
        if is_wide:
            return ezdxf.read(StringIO(text, newline=None))  # type: ignore[attr-defined,unused-ignore]
        lines = data.removeprefix(b"\xef\xbb\xbf").splitlines()
        return recover.read(BytesIO(b"".join(line.rstrip() + b"\n" for line in lines)))[0]
    except Exception as error:  # A damaged file leads ezdxf into errors of any kind.
        raise InputError(
            "", f"could not be read by ezdxf ({str(error)[:80]}); save it again"
        ) from None


def _curves(entities: Iterable[Any], parent_layer: str, depth: int) -> Iterator[tuple[str, Any]]:
    """With their layers. Text, dimensions and hatches are not cut, and are passed over."""
    require(depth <= _DEEPEST, "", "has blocks nested too deep; explode them")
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
            problem = f"has a {kind}, whose outline cannot be read; explode it into lines and arcs"
            require(kind not in ("REGION", "3DSOLID", "BODY"), "", problem)


def _on_layers(curves: list[tuple[str, Any]], wanted: str | None) -> tuple[list[Any], str]:
    layers = list(dict.fromkeys(layer for layer, _ in curves))
    require(layers, "", "has no lines, arcs or splines in its model space; is it the right file?")
    require(len(curves) <= _MOST_CURVES, "", f"has over {_MOST_CURVES} curves; simplify it")
    listed = ", ".join(layers)
    mend = f'name those that are cut, like layer = "{layers[0]}", or several with commas'
    require(wanted or len(layers) == 1, "mesh.layer", f"is needed, as there are {listed}; {mend}")
    names = [name.strip().lower() for name in (wanted or layers[0]).split(",")]
    for name in names:
        known = name in map(str.lower, layers)
        require(known, "mesh.layer", f'"{name}" has no curves; the layers that have are {listed}')
    return [curve for layer, curve in curves if layer.lower() in names], wanted or layers[0]


def _width(curves: list[Any]) -> float:
    from ezdxf import bbox

    size = bbox.extents(curves, fast=True).size
    width = max(size.x, size.y)
    require(0 < width < math.inf, "", "has curves of no size; is it the right layer?")
    require(size.z <= _LOOSE * width, "", "is not flat; draw the outline in the x-y plane")
    return float(width)


def _arcs(curve: Any, tolerance: float) -> Iterator[tuple[complex, ...]]:
    kind = curve.dxftype()
    if kind in ("ARC", "CIRCLE"):
        first, last = (curve.dxf.start_angle, curve.dxf.end_angle) if kind == "ARC" else (0, 360)
        span = (last - first) % 360 or 360 * (last != first)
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


def _place(z: complex) -> str:
    return f"x = {round(z.real, 4) + 0.0:.7g}, y = {round(z.imag, 4) + 0.0:.7g}"


def _joints(ends: Array, gap: float) -> Array:
    """A number for each end, shared by those that lie within `gap` of each other."""
    near = KDTree(np.c_[ends.real, ends.imag]).query_pairs(gap, output_type="ndarray")
    graph = coo_matrix((np.ones(len(near)), near.T), (len(ends),) * 2)
    return connected_components(graph, directed=False)[1]


def _chained(arcs: Array, gap: float) -> Iterator[Array]:
    """Closed loops, from arcs in any order and direction. One that is drawn twice counts once."""
    require(len(arcs), "", "has curves of no size; is it the right layer?")
    ends = arcs[:, ::2].ravel()
    joints = _joints(ends, gap / 1e3)
    # Only ends that meet no other are drawn together, so that a curve's short steps stay.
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
        problem = "is open" if is_open else "branches"
        mend = "close it, with both sides of a slot drawn" if is_open else "delete the stray curve"
        where = _place(arcs[:, ::2].ravel()[end])
        raise InputError("", f"its outline {problem} at {where}; {mend}, or name the cut layer")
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
    """With each joint half way between its two ends, and each middle moved along."""
    starts = (loop[:, 0] + np.roll(loop[:, 2], 1)) / 2
    ends = np.roll(starts, -1)
    return np.c_[starts, loop[:, 1] + (starts - loop[:, 0] + ends - loop[:, 2]) / 2, ends]


def _require_one_blade(loops: list[Array]) -> None:
    most = ceilings.CUTOUTS
    require(0 < len(loops) <= most + 1, "", f"has {len(loops)} loops; a blade has 1 to {most + 1}")
    mend = "keep one blade, with no frame or guide circle, or name the cut layer"
    points = [polygon(loop)[4::8] for loop in loops]
    for i, own in enumerate(points[1:], 1):
        for place in own[~encloses(loops[0], own)][:1]:
            raise InputError(
                "", f"has a loop outside the rim, or across it, at {_place(place)}; {mend}"
            )
        others = np.concatenate([*points[1:i], *points[i + 1 :], np.zeros(0)])
        for place in others[encloses(loops[i], others)][:1]:
            raise InputError(
                "", f"has a loop within a hole, or across one, at {_place(place)}; {mend}"
            )


def _centre(loops: list[Array]) -> tuple[complex, str]:
    """That of the bore's longest arc, so that a keyway does not move it."""
    middle = centroid(loops[0])
    for loop in (loop for loop in loops[1:] if encloses(loop, np.array([middle]))[0]):
        arcs = loop[np.abs(half_angles(loop)) > 0.1]
        if len(arcs):
            return complex(centres(arcs)[np.abs(arcs[:, 2] - arcs[:, 0]).argmax()]), "its bore"
        return centroid(loop), "its bore"
    return middle, "its area, as it has no bore"
