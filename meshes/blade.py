"""Meshing one sector of a blade with slots, holes and teeth, by Gmsh."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..model import AccuracyError, DiscCase, InputError, PlatecheckError, ceilings
from ..model.cutouts import Cut
from ..model.results import Label
from ..model.schema import Array
from ..model.temperature import fin_parameter
from .follow import following
from .radial import merged
from .triangles import COLLAR, RIM, PlateMesh, mesh_of, on_circle


def blade_mesh(case: DiscCase, extent: Label) -> PlateMesh:
    """A sector of the blade, fine enough to start on modes up to `extent`."""
    gmsh = _gmsh()
    started = not gmsh.isInitialized()
    if started:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        # A circle that touches a cut-out leaves a cusp, which Gmsh cannot fill. Cutting the
        # circles into the finished mesh copes with that, at the price of worse triangles.
        for scale, cut_in in ((1.0, False), (0.7, False), (0.7, True), (0.4, True)):
            outline = _Outline(case, cut_in)
            gmsh.model.add("platecheck")
            try:
                outline.draw(gmsh)
                mesh = _tagged(case, _generate(gmsh, outline, extent, scale))
            finally:
                gmsh.model.remove()
            mesh = following(mesh, outline.left_out)
            if not mesh.folded.any() and not outline.has_open_seam(mesh):
                return mesh
    except PlatecheckError:
        raise
    except Exception as error:  # Gmsh raises nothing narrower.
        raise AccuracyError(f"Gmsh could not mesh the blade ({error}); move a cut-out.") from None
    finally:
        if started:
            gmsh.finalize()
    raise AccuracyError("The blade has a sliver too thin to mesh; move a slot, hole or band edge.")


def _gmsh() -> Any:
    try:
        import gmsh
    except ImportError:
        mend = "run pip install gmsh, or install platecheck with its [gmsh] extra"
        raise InputError("", f"slots, holes and teeth need Gmsh; {mend}") from None
    except OSError as error:
        mend = "apt-get install libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libgomp1"
        raise InputError("", f"Gmsh lacks a system library ({error}); on Debian, {mend}") from None
    return gmsh


class _Outline:
    """The blade scaled to a rim of radius one."""

    def __init__(self, case: DiscCase, cut_in: bool) -> None:
        disc, groups = case.disc, case.cutouts.values()
        self.case, self.rim = case, disc.outer_radius
        self.sectors = math.gcd(*(group.count for group in groups))
        cuts = [cut for group in groups for feature in group.cuts(self.rim) for cut in feature]
        self.cuts = [Cut(*(part / self.rim for part in cut)) for cut in cuts]  # type: ignore[arg-type]
        start = disc.bore_radius if case.tensioning else disc.inner_radius
        drawn = merged([start, self.rim], [disc.inner_radius], 1e-5 * self.rim)
        every = merged(drawn, [*disc.thickness_knots, *case.band_edges], 1e-5 * self.rim)
        self.circles = (drawn if cut_in else every) / self.rim
        self.left_out = list(np.setdiff1d(every, drawn)) if cut_in else []
        self.span = 2 * math.pi / self.sectors
        self.start = self._clearest_angle()
        middle = np.exp(1j * (self.start + self.span / 2))
        self.near = [c for c in self.cuts if abs(np.angle(c.start / middle)) < self.span / 2 + 1]

    def _clearest_angle(self) -> float:
        """Where a seam misses the cut-outs, or else crosses them squarely."""
        angles = np.linspace(0, self.span, 240, endpoint=False)
        rays = np.outer(np.exp(1j * angles), np.linspace(self.circles[0], 1, 120))
        clearance = np.full(len(angles), np.inf)
        for cut in self.cuts:
            if min(abs(np.angle(cut.start / rays[:, -1]))) < 1:
                gap = cut.distance(rays).min(axis=1)
                clearance = np.minimum(clearance, np.where(gap > 0, gap, -gap / 10))
        return float(angles[clearance.argmax()])

    def has_open_seam(self, mesh: PlateMesh) -> bool:
        """A seam that failed to close would pass for a crack, and lower every frequency."""
        free = mesh.points[mesh.ends[mesh.on_boundary & (mesh.tags == 0)]]
        off_seam = np.abs(np.sin((np.angle(free) - self.start) * self.sectors / 2)).max(axis=1)
        return self.sectors > 1 and bool((off_seam < 1e-7).any())

    def draw(self, gmsh: Any) -> None:
        occ = gmsh.model.occ
        middle = self.start + self.span / 2

        def outside(entity: tuple[int, int]) -> tuple[int, int]:
            """Turn a circle's own vertex out of the sector."""
            occ.rotate([entity], 0, 0, 0, 0, 0, 1, middle + math.pi)
            return entity

        rim, bore = ([outside((2, occ.addDisk(0, 0, 0, r, r)))] for r in self.circles[[-1, 0]])
        shape = occ.cut(rim, bore)[0]
        if self.sectors > 1:
            fan = [0j, *(2 * np.exp(1j * (self.start + self.span * np.linspace(0, 1, 5))))]
            shape = occ.intersect(shape, [_face(occ, fan, None)])[0]
        shape = occ.cut(shape, [_cut_face(occ, cut) for cut in self.near])[0]
        if len(self.circles) > 2:
            occ.fragment(
                shape, [outside((1, occ.addCircle(0, 0, 0, r))) for r in self.circles[1:-1]]
            )
        occ.synchronize()
        stray = [c for c in gmsh.model.getEntities(1) if not len(gmsh.model.getAdjacencies(*c)[0])]
        occ.remove(stray, recursive=True)
        occ.synchronize()
        if self.sectors > 1:
            self._tie_seams(gmsh)

    def _tie_seams(self, gmsh: Any) -> None:
        cos, sin = math.cos(self.span), math.sin(self.span)
        turn = [cos, -sin, 0, 0, sin, cos, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
        lines = {
            tag: complex(*gmsh.model.occ.getCenterOfMass(1, tag)[:2])
            for _, tag in gmsh.model.getEntities(1)
        }
        for near, centre in lines.items():
            if abs(np.angle(centre / np.exp(1j * self.start))) < 1e-8:
                far = min(lines, key=lambda tag: abs(lines[tag] - centre * complex(cos, sin)))
                gmsh.model.mesh.setPeriodic(1, [far], [near], turn)


def _face(occ: Any, corners: list[complex], centre: complex | None) -> tuple[int, int]:
    """A polygon; with a centre, its first two sides are arcs about it."""
    points = [occ.addPoint(z.real, z.imag, 0) for z in corners]
    ends = list(zip(points, points[1:] + points[:1]))
    sides = []
    if centre is not None:
        pivot = occ.addPoint(centre.real, centre.imag, 0)
        sides = [occ.addCircleArc(a, pivot, b) for a, b in ends[:2]]
        occ.remove([(0, pivot)])
    sides += [occ.addLine(a, b) for a, b in ends[len(sides) :]]
    return 2, occ.addPlaneSurface([occ.addCurveLoop(sides)])


def _cut_face(occ: Any, cut: Cut) -> tuple[int, int]:
    if cut.start == cut.end:
        disc = 2, occ.addDisk(abs(cut.start), 0, 0, cut.radius, cut.radius)
        occ.rotate([disc], 0, 0, 0, 0, 0, 1, float(np.angle(cut.start)))
        return disc
    along = (cut.end - cut.start) / abs(cut.end - cut.start) * cut.radius
    round_end = [cut.start + along * turn for turn in (1j, -1, -1j)]
    return _face(occ, [*round_end, cut.end - 1j * along, cut.end + 1j * along], cut.start)


def _generate(gmsh: Any, outline: _Outline, extent: Label, scale: float) -> PlateMesh:
    (n, m), circles = extent, outline.circles
    decay = float(fin_parameter(outline.case, np.array([outline.rim]))[0]) * outline.rim
    widest = min(0.2, 0.6 * (1 - circles[0]) / (1 + m))
    between = np.sqrt(2 * circles[:-1] * np.diff(circles))  # keeps an arc within a narrow band

    rounds = [(complex(cut.start), cut.radius) for cut in outline.near]
    bands = list(zip(between.tolist(), circles.tolist(), circles[1:].tolist()))
    rim_size = min(1.2 / (n + 1), 2.5 / (decay + 1))

    def size(dim: int, tag: int, x: float, y: float, z: float, given: float) -> float:
        r, point = math.hypot(x, y), complex(x, y)
        at_cuts = min(
            0.85 * radius + 0.8 * abs(abs(point - centre) - radius) for centre, radius in rounds
        )
        at_bands = min(own + 0.7 * max(low - r, r - high, 0) for own, low, high in bands)
        return scale * min(widest, 0.35 * r + 1e-4, rim_size + 0.5 * abs(1 - r), at_cuts, at_bands)

    for option, value in (("MeshSizeExtendFromBoundary", 0), ("LcIntegrationPrecision", 1e-3)):
        gmsh.option.setNumber(f"Mesh.{option}", value)
    mesher = gmsh.model.mesh
    mesher.clear()
    mesher.setSizeCallback(size)
    mesher.generate(2)
    mesher.setOrder(2)
    tags, coordinates, _ = mesher.getNodes()
    points = np.zeros(int(tags.max()) + 1, dtype=complex)
    points[tags] = outline.rim * (coordinates[::3] + 1j * coordinates[1::3])
    cells: Array = mesher.getElementsByType(9)[1].astype(int).reshape(-1, 6)
    if len(cells) > ceilings.TRIANGLES:
        problem = f"needs {len(cells)} triangles and the limit is {ceilings.TRIANGLES}"
        raise InputError("", f"the blade {problem}; give its cut-outs a common symmetry")
    return mesh_of(points, cells[:, :3], points[cells[:, [4, 5, 3]]], outline.sectors)


def _tagged(case: DiscCase, mesh: PlateMesh) -> PlateMesh:
    if mesh.pieces().max() > 0:
        raise InputError("slot", "cuts a piece off the blade; turn it with angle, or the teeth")
    collar, rim = case.disc.inner_radius, case.disc.outer_radius
    at_rim = on_circle(mesh, rim) & (np.abs(mesh.middles) > rim * (1 - 1e-6))
    return replace(
        mesh,
        tags=COLLAR * on_circle(mesh, collar) + RIM * at_rim,
        held=np.abs(mesh.points[mesh.triangles]).max(axis=1) < collar * (1 + 1e-6),
    )
