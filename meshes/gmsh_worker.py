"""The script that `gmsh_process` runs. It imports nothing of platecheck, so that it starts fast."""

import cmath
import math
import os
import pickle
import queue
import sys
import threading
from collections.abc import Callable, Sequence
from enum import StrEnum
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from ..model.schema import Array

Kernel = Any  # gmsh.model.occ, which has no type annotations
Entity = tuple[int, int]
# A start, an end and a radius. The cut removes all points within that radius of the segment.
Cut = tuple[complex, complex, float]
Spot = tuple[complex, float, float]  # a centre, a radius, and the element size in that circle
_BINS = 24  # the squares across the blade in the grid that speeds up the search for nearby spots
_FROM_CUT = 0.7  # The growth of the element size with the distance from a cut-out.
_FROM_BAND = 0.7  # The growth of the element size with the distance from a narrow band.
_FROM_RIM = 0.5  # The growth with the distance from the rim. A quartic tolerates this much.
_OF_RADIUS = 0.3  # The largest size relative to r, as stress varies with 1 / r^2 near the collar.
_EVEN = 2  # A short curve whose sizes differ by less than this factor is divided evenly.
_ROUNDED_UP = 0.25  # This is added to a curve's count of elements before it is rounded.
_MOST_TURN = 0.8  # in rad along one side of an element; a more curved side is far less accurate


class Drawing(NamedTuple):
    """One sector of a blade, scaled to a rim of radius one."""

    circles: list[float]  # the bore, those that the mesh has to follow, and the rim
    spots: list[Spot]
    widest: float  # the largest element
    rim_size: float
    scale: float  # a factor on all element sizes
    cuts: Sequence[Cut] = ()
    sectors: int = 1
    start: float = 0.0  # the angle of the first seam
    # The whole outline, as three points for each arc. It replaces the bore, the rim and the cuts.
    loops: Sequence[Sequence[Sequence[complex]]] = ()

    @property
    def span(self) -> float:
        return 2 * math.pi / self.sectors


class Outcome(StrEnum):
    MESHED = "meshed"
    NOT_LOADED = "not-loaded"  # Gmsh could not be imported.
    FAILED = "failed"  # Gmsh raised an error.
    STOPPED = "stopped"  # The process ended without an answer.
    TIMED_OUT = "timed-out"  # The process was ended, because it took too long.


class Answer(NamedTuple):
    """What became of one drawing. The caller makes any message from it."""

    outcome: Outcome
    mesh: tuple["Array", "Array"] | None = None  # the points and the triangles
    detail: str = ""  # the error text of Gmsh or of the system, unchanged


def draw(gmsh: ModuleType, drawing: Drawing) -> None:
    occ, circles = gmsh.model.occ, drawing.circles

    def outside(entity: Entity) -> Entity:
        """Turn a circle's own vertex out of the sector."""
        occ.rotate([entity], 0, 0, 0, 0, 0, 1, drawing.start + drawing.span / 2 + math.pi)
        return entity

    if drawing.loops:
        shape = [(2, occ.addPlaneSurface([_loop(occ, arcs) for arcs in drawing.loops]))]
    else:
        edges = circles[-1], circles[0]
        rim, *bore = (outside((2, occ.addDisk(0, 0, 0, r, r))) for r in edges if r)
        shape = occ.cut([rim], bore)[0] if bore else [rim]
    if drawing.sectors > 1:
        fan = [0j, *(cmath.rect(2, drawing.start + drawing.span * k / 4) for k in range(5))]
        shape = occ.intersect(shape, [_face(occ, _straight([*fan, 0j]))])[0]
    if drawing.cuts:
        shape = occ.cut(shape, [_cut_face(occ, *cut) for cut in drawing.cuts])[0]
    if len(circles) > 2:
        occ.fragment(shape, [outside((1, occ.addCircle(0, 0, 0, r))) for r in circles[1:-1]])
    occ.synchronize()
    stray = [c for c in gmsh.model.getEntities(1) if not len(gmsh.model.getAdjacencies(*c)[0])]
    occ.remove(stray, recursive=True)
    occ.synchronize()
    if drawing.sectors > 1:
        _tie_seams(gmsh, drawing)


def _tie_seams(gmsh: ModuleType, drawing: Drawing) -> None:
    cos, sin = math.cos(drawing.span), math.sin(drawing.span)
    rotation = [cos, -sin, 0, 0, sin, cos, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
    lines = {
        tag: complex(*gmsh.model.occ.getCenterOfMass(1, tag)[:2])
        for _, tag in gmsh.model.getEntities(1)
    }
    for near, centre in lines.items():
        if abs(cmath.phase(centre / cmath.rect(1, drawing.start))) < 1e-8:
            far = min(lines, key=lambda tag: abs(lines[tag] - centre * complex(cos, sin)))
            gmsh.model.mesh.setPeriodic(1, [far], [near], rotation)


def _loop(occ: Kernel, arcs: Sequence[Sequence[complex]]) -> int:
    points, sides = [occ.addPoint(arc[0].real, arc[0].imag, 0) for arc in arcs], []
    for (start, middle, end), a, b in zip(arcs, points, points[1:] + points[:1]):
        if abs(cmath.phase((middle - start) / (end - middle))) < 1e-5:
            sides.append(occ.addLine(a, b))
        else:
            on_arc = occ.addPoint(middle.real, middle.imag, 0)
            sides.append(occ.addCircleArc(a, on_arc, b, center=False))
            occ.remove([(0, on_arc)])
    return int(occ.addCurveLoop(sides))


def _face(occ: Kernel, sides: list[tuple[complex, complex, complex]]) -> Entity:
    return 2, occ.addPlaneSurface([_loop(occ, sides)])


def _straight(corners: list[complex]) -> list[tuple[complex, complex, complex]]:
    return [(a, (a + b) / 2, b) for a, b in zip(corners, corners[1:])]


def _cut_face(occ: Kernel, start: complex, end: complex, radius: float) -> Entity:
    if start == end:
        disc = 2, occ.addDisk(abs(start), 0, 0, radius, radius)
        occ.rotate([disc], 0, 0, 0, 0, 0, 1, cmath.phase(start))
        return disc
    along = (end - start) / abs(end - start) * radius
    left, tip, right = (start + along * rotation for rotation in (1j, -1, -1j))
    return _face(
        occ, [(left, tip, right), *_straight([right, end - 1j * along, end + 1j * along, left])]
    )


def _binned(spots: list[Spot]) -> list[list[list[Spot]]]:
    """For each square of a grid over the blade, the spots that can give the least size in it."""
    import numpy as np

    middles = (np.arange(_BINS) + 0.5) * 2.1 / _BINS - 1.05
    centres, radii, sizes = np.reshape(spots, (-1, 3)).T
    gaps = np.abs((middles[:, None] + 1j * middles)[..., None] - centres) - radii.real
    slack = 1.5 / _BINS  # half a square's diagonal
    low, high = (sizes.real + _FROM_CUT * np.maximum(gaps + s, 0) for s in (-slack, slack))
    matters = low <= high.min(axis=2, keepdims=True, initial=1.0)
    return [[[spots[k] for k in np.flatnonzero(own)] for own in row] for row in matters]


def element_size(drawing: Drawing) -> Callable[..., float]:
    """Gmsh's size callback.

    Elements are small at round ends, in narrow bands, at the rim and at the bore, and grow with the
    distance from those.
    """
    circles = drawing.circles
    # An arc whose chord is this long stays within its band.
    bands = [
        (math.sqrt(2 * (low or high) * (high - low)), low, high)
        for low, high in zip(circles, circles[1:])
    ]

    near, step = _binned(drawing.spots), 2.1 / _BINS

    def size(dim: int, tag: int, x: float, y: float, z: float, given: float) -> float:
        r, point = math.hypot(x, y), complex(x, y)
        at_cuts = 1.0
        for centre, radius, own in near[int((x + 1.05) / step)][int((y + 1.05) / step)]:
            at_cuts = min(at_cuts, own + _FROM_CUT * max(abs(point - centre) - radius, 0))
        at_bands = min(own + _FROM_BAND * max(low - r, r - high, 0) for own, low, high in bands)
        at_rim = drawing.rim_size + _FROM_RIM * abs(1 - r)
        return drawing.scale * min(
            drawing.widest,
            _OF_RADIUS * r + (1e-4 if circles[0] else 0.1),
            at_rim,
            at_cuts,
            at_bands,
        )

    return size


def _divide_short_curves(gmsh: ModuleType, size: Callable[..., float]) -> None:
    """Divide short curves evenly.

    Otherwise Gmsh asks for the size a hundred times on each, and halves even the shortest.
    """
    model = gmsh.model
    for _, tag in model.getEntities(1):
        (low,), (high,) = model.getParametrizationBounds(1, tag)
        xyz = model.getValue(1, tag, [low + (high - low) * k / 4 for k in range(5)]).tolist()
        points = [complex(*xyz[k : k + 2]) for k in range(0, 15, 3)]
        steps = [b - a for a, b in zip(points, points[1:])]
        sizes = [size(1, tag, z.real, z.imag, 0, 0) for z in points]
        count = sum(2 * abs(step) / (a + b) for step, a, b in zip(steps, sizes, sizes[1:]))
        if max(map(abs, steps)) < min(sizes) > max(sizes) / _EVEN:  # No small size lies between.
            turn = 4 * abs(cmath.phase(steps[1] / steps[0]))
            sides = max(round(count + _ROUNDED_UP), math.ceil(turn / _MOST_TURN), 1)
            model.mesh.setTransfiniteCurve(tag, sides + 1)


def mesh(gmsh: ModuleType, drawing: Drawing) -> tuple["Array", "Array"]:
    import numpy as np

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        draw(gmsh, drawing)
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-3)
        mesher = gmsh.model.mesh
        _divide_short_curves(gmsh, size := element_size(drawing))
        mesher.setSizeCallback(size)
        mesher.generate(2)
        mesher.setOrder(2)
        tags, coordinates, _ = mesher.getNodes()
        points = np.zeros(int(tags.max()) + 1, dtype=complex)
        points[tags] = coordinates[::3] + 1j * coordinates[1::3]
        return points, mesher.getElementsByType(9)[1].astype(int).reshape(-1, 6)
    finally:
        gmsh.finalize()


def answer(request: dict[str, Any]) -> Answer:
    try:
        import gmsh
    except (ImportError, OSError) as error:
        return Answer(Outcome.NOT_LOADED, detail=str(error))
    try:
        return Answer(Outcome.MESHED, mesh(gmsh, Drawing(**request)))
    except Exception as error:  # Gmsh raises nothing narrower.
        return Answer(Outcome.FAILED, detail=str(error))


def serve() -> None:
    # The pipes get descriptors of their own, out of reach of what Gmsh's libraries print or read.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    sys.path[:] = pickle.load(requests)
    waiting: queue.SimpleQueue[dict[str, Any]] = queue.SimpleQueue()

    def listen() -> None:
        """Queue the requests. When they end, the caller has gone, so exit even during meshing."""
        try:
            while True:
                waiting.put(pickle.load(requests))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        outcome, *values = answer(waiting.get())
        # This script's classes belong to __main__, so the caller could not unpickle them.
        pickle.dump((outcome.value, *values), answers)
        answers.flush()


if __name__ == "__main__":
    serve()
