"""Finding the rim of a drawing or of a user's mesh, where heat, pressure and support act."""

from dataclasses import replace

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ...model import DiscCase
from ...model.messages import Message
from ...model.schema import Array
from ...model.shapes import cross
from ..triangles import RIM, PlateMesh, on_circle

_ON_RIM = 1e-3  # a tolerance relative to the radius, which allows for coordinates of four digits
# If the rim spans less than this fraction of a turn, the teeth are pointed.
_LEAST_RIM = 0.1
_TIPS = 0.99  # A tooth's tip lies outside this fraction of the radius.
_BACKS = 0.97  # A tooth's back counts as the rim down to this fraction of the radius.
_STEEPEST_BACK = (
    np.pi / 4
)  # against the circle; a steeper edge is a tooth's face or a gullet's wall
_NOTABLE = 0.02  # Backs that span less than this fraction of a turn are not mentioned.


def with_rim(case: DiscCase, mesh: PlateMesh) -> tuple[PlateMesh, list[Message]]:
    """Tag the rim: the outline on the largest circle and the teeth's backs, or else pointed tips.

    As with `[teeth]`, the backs belong to the rim and the gullets do not. A support holds only
    what reaches the circle, so a supported rim does not take in the backs.
    """
    radius, free = float(np.abs(mesh.points).max()), mesh.on_boundary & (mesh.tags == 0)
    at_tips = free & (np.abs(mesh.points[mesh.ends]).max(axis=-1) > _TIPS * radius)
    circle, backs = free & on_circle(mesh, radius, _ON_RIM), _backs(mesh, free, at_tips)
    is_free = case.disc.outer_support.is_free
    rim, notes = circle | (backs & (np.abs(mesh.middles) > _BACKS * radius) & is_free), []
    if _span(mesh, rim) < _LEAST_RIM:
        rim, notes = at_tips, [Message.note("mesh_file.pointed_rim")]
    elif _span(mesh, rim & ~circle) > _NOTABLE:
        notes = [Message.note("mesh_file.backs_are_rim", share=_span(mesh, rim))]
    if not (case.heating or case.pressure.outer or not is_free):
        notes = []
    left_out = _span(mesh, backs & ~rim)
    if case.heating and case.heating.model == "fin" and left_out > _NOTABLE:
        notes.append(Message.warning("mesh_file.backs_not_heated", share=left_out))
    return replace(mesh, tags=mesh.tags + RIM * rim), notes


def _backs(mesh: PlateMesh, free: Array, at_tips: Array) -> Array:
    """The unbroken runs of sides that face away from the axis and that reach a tip."""
    start, end = mesh.points[mesh.ends[free]].T
    on_left = cross(end - start, mesh.points[mesh.triangles[free]] - start) > 0
    outward = np.where(on_left, -1j, 1j) * (end - start)
    backs = free.copy()
    backs[free] = np.abs(np.angle(outward * mesh.middles[free].conj())) < _STEEPEST_BACK
    ends = mesh.ends[backs]
    graph = coo_matrix((np.ones(len(ends)), ends.T), (len(mesh.points),) * 2)
    runs = connected_components(graph, directed=False)[1][mesh.ends[..., 0]]
    return backs & np.isin(runs, runs[backs & at_tips])


def _span(mesh: PlateMesh, sides: Array) -> float:
    """The fraction of a turn that the sides span, seen from the axis."""
    start, end = mesh.points[mesh.ends[sides]].T
    return float(np.abs(np.angle(end * start.conj())).sum() / (2 * np.pi))
