"""Meshing one sector of a blade with slots, holes and teeth, by Gmsh."""

import math
from dataclasses import replace

import numpy as np

from ..model import AccuracyError, DiscCase, InputError
from ..model.messages import Message
from ..model.parts.cutouts import Cut
from ..model.results import Label
from .follow import following
from .radial import merged
from .sizing import ATTEMPTS, drawing_of, size_at_arc, triangles_of
from .triangles import COLLAR, RIM, PlateMesh, on_circle


def blade_mesh(case: DiscCase, extent: Label) -> PlateMesh:
    """A sector of the blade, fine enough to start on modes up to `extent`."""
    # A circle that touches a cut-out leaves a cusp, which Gmsh cannot fill. Cutting the circles
    # into the finished mesh avoids that, but gives worse triangles.
    for scale, cut_in in ATTEMPTS:
        outline = _Outline(case, cut_in)
        mesh = following(_tagged(case, _generate(outline, extent, scale)), outline.left_out)
        if not mesh.folded.any() and not outline.has_open_seam(mesh):
            return mesh
    raise AccuracyError(Message.error("meshing.sliver_in_blade"))


class _Outline:
    """The blade scaled to a rim of radius one."""

    def __init__(self, case: DiscCase, cut_in: bool) -> None:
        disc, groups = case.disc, case.cutouts.values()
        self.case, self.rim = case, disc.outer_radius
        # Seams cannot meet at a solid disc's centre in Gmsh, so such a disc is meshed whole.
        self.sectors = 1 if disc.is_solid else math.gcd(*(group.count for group in groups))
        cuts = [cut for group in groups for feature in group.cuts(self.rim) for cut in feature]
        self.cuts = [Cut(c.start / self.rim, c.end / self.rim, c.radius / self.rim) for c in cuts]
        start = disc.bore_radius if case.tensioning else disc.inner_radius
        drawn = merged([start, self.rim], [disc.inner_radius], 1e-5 * self.rim)
        every = merged(drawn, [*case.knots, *case.band_edges], 1e-5 * self.rim)
        self.circles = (drawn if cut_in else every) / self.rim
        self.left_out = list(np.setdiff1d(every, drawn)) if cut_in else []
        self.span = 2 * math.pi / self.sectors
        self.start = self._clearest_angle()
        middle = np.exp(1j * (self.start + self.span / 2))
        self.near = [c for c in self.cuts if abs(np.angle(c.start / middle)) < self.span / 2 + 1]

    def _clearest_angle(self) -> float:
        """The angle at which a seam misses the cut-outs, or else crosses them squarely."""
        angles = np.linspace(0, self.span, 240, endpoint=False)
        rays = np.outer(np.exp(1j * angles), np.linspace(self.circles[0], 1, 120))
        clearance = np.full(len(angles), np.inf)
        for cut in self.cuts:
            if min(abs(np.angle(cut.start / rays[:, -1]))) >= 1:
                continue
            # The distance to a ray's infinite line is a cheap lower bound that rules out most rays.
            ends = np.outer([cut.start, cut.end], rays[:, -1].conj()).imag
            least = np.where(ends.prod(axis=0) > 0, np.abs(ends).min(axis=0), 0) - cut.radius
            near = np.flatnonzero(least < clearance)
            gap = cut.distance(rays[near]).min(axis=1)
            clearance[near] = np.minimum(clearance[near], np.where(gap > 0, gap, -gap / 10))
        return float(angles[clearance.argmax()])

    def has_open_seam(self, mesh: PlateMesh) -> bool:
        """Whether a seam failed to close. It would act as a crack, and lower every frequency."""
        free = mesh.points[mesh.ends[mesh.on_boundary & (mesh.tags == 0)]]
        off_seam = np.abs(np.sin((np.angle(free) - self.start) * self.sectors / 2)).max(axis=1)
        return self.sectors > 1 and bool((off_seam < 1e-7).any())


def _generate(outline: _Outline, extent: Label, scale: float) -> PlateMesh:
    cuts = [(complex(cut.start), complex(cut.end), float(cut.radius)) for cut in outline.near]
    spots = [(centre, radius, size_at_arc(centre, radius)) for centre, _, radius in cuts]
    drawing = drawing_of(outline.case, outline.rim, outline.circles, extent, spots, scale)
    sector = drawing._replace(cuts=cuts, sectors=outline.sectors, start=outline.start)
    return triangles_of(sector, outline.rim)


def _tagged(case: DiscCase, mesh: PlateMesh) -> PlateMesh:
    if mesh.pieces().max() > 0:
        raise InputError("slot", Message.error("meshing.piece_cut_off"))
    collar, rim = case.disc.inner_radius, case.disc.outer_radius
    at_rim = on_circle(mesh, rim) & (np.abs(mesh.middles) > rim * (1 - 1e-6))
    return replace(
        mesh,
        tags=COLLAR * on_circle(mesh, collar) + RIM * at_rim,
        under_collar=np.abs(mesh.points[mesh.triangles]).max(axis=1) < collar * (1 + 1e-6),
    )
