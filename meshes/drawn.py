"""The mesh of a drawing, and the check that it has the shape that was drawn."""

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ..model import AccuracyError, DiscCase
from ..model.messages import Message
from ..model.schema import Array
from ..model.shapes import cross
from .outlines.arcs import area, lengths, signed_area, width_of
from .outlines.dxf import NEGLIGIBLE, read_dxf
from .outlines.ligaments import ligament_spots
from .outlines.meshing import outline_mesh
from .outlines.sizes import check_collar
from .outlines.topology import largest_distance
from .triangles import PlateMesh

# Fitting the mesh to a circle of the case may move a point of the outline by a little. A mesh that
# is further than this fraction of the width from the drawing is another shape.
_FURTHEST = 2e-4


def drawn_mesh(case: DiscCase, loops: list[Array]) -> PlateMesh:
    assert case.mesh
    outline = read_dxf(case.mesh)
    check_collar(case, outline.loops, outline.sizes, outline.scale)
    return outline_mesh(case, loops, list(ligament_spots(loops, case.disc.inner_radius)))


def check_shape(mesh: PlateMesh, loops: list[Array]) -> list[Message]:
    """Compare the area, the holes and the edges. A small difference gives a note."""
    drawn, (edges, edge_count) = np.concatenate(loops), _edges(mesh)
    width, drawn_area = width_of(drawn), 2 * area(loops[0]) - sum(map(area, loops))
    distance, mesh_area = largest_distance(drawn, edges, width), signed_area(edges)
    # Edges that are within a distance d change the area by at most d times their length.
    allowed = (distance + NEGLIGIBLE * width) * lengths(drawn).sum()
    is_same = distance < _FURTHEST * width and abs(mesh_area - drawn_area) < allowed
    if not is_same or edge_count != len(loops):
        raise AccuracyError(
            Message.error(
                "dxf.mesh_is_other_shape",
                holes=edge_count - 1,
                drawn_holes=len(loops) - 1,
                area_change=mesh_area / drawn_area - 1,
                distance_m=distance,
            )
        )
    if distance > NEGLIGIBLE * width:
        return [Message.note("dxf.mesh_differs", distance_m=distance)]
    return []


def _edges(mesh: PlateMesh) -> tuple[Array, int]:
    """The free sides as arcs with the metal on their left, and the number of their loops."""
    free = mesh.on_boundary
    ends, (start, end) = mesh.ends[free], mesh.points[mesh.ends[free]].T
    arcs = np.c_[start, mesh.middles[free], end]
    on_left = cross(end - start, mesh.points[mesh.triangles[free]] - start) > 0
    graph = coo_matrix((np.ones(len(ends)), ends.T), (len(mesh.points),) * 2)
    count = len(np.unique(connected_components(graph, directed=False)[1][ends]))
    return np.where(on_left[:, None], arcs, arcs[:, ::-1]), count
