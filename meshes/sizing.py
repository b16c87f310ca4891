"""The element sizes of a blade's first mesh, and the call to Gmsh that makes it."""

import numpy as np

from ..model import DiscCase, ceilings
from ..model.errors import require
from ..model.io.progress import tell_step
from ..model.results import Label
from ..model.schema import Array
from .gmsh_process import meshed
from .gmsh_worker import Drawing, Spot
from .radial import thermal_layer_rate
from .triangles import PlateMesh, mesh_of

__all__ = ["ATTEMPTS", "Spot", "drawing_of", "size_at_arc", "triangles_of"]

# Element sizes that usually meet the default tolerance on the first mesh.
_WIDEST = 0.2  # times the rim's radius
_ACROSS = 0.6  # times the blade's width between two nodal circles
_ALONG_WAVE = 1.2  # in rad of the highest wave round the rim
_IN_HEATED_LAYER = 2.5  # times the length over which the temperature decays
_AT_ARC = 0.85  # times a cut-out's radius, so that a side on its outline spans under 50 deg
_AT_GULLET = 1.7  # times a gullet's radius; the limit on a side's turning divides its outline
# A round end deeper than this many of its radii is stressed like a slot's end, not like a gullet.
_GULLET_DEPTH = 3
# For each attempt: a factor on all sizes, and whether the circles are cut in after meshing. A small
# change of size usually removes a folded triangle.
ATTEMPTS = ((1.0, False), (0.93, False), (0.85, False), (0.7, False), (0.7, True), (0.4, True))


def size_at_arc(centre: complex, radius: float) -> float:
    """The element size at a cut-out's arc. All lengths are in units of the rim's radius."""
    return radius * (_AT_GULLET if 1 - abs(centre) < _GULLET_DEPTH * radius else _AT_ARC)


def drawing_of(
    case: DiscCase, rim: float, circles: Array, extent: Label, spots: list[Spot], scale: float
) -> Drawing:
    """The drawing of the whole blade, without cut-outs.

    `circles` and `spots` are in units of `rim`.
    """
    (n, m), decay = extent, float(thermal_layer_rate(case, np.array([rim]))[0]) * rim
    return Drawing(
        circles=circles.tolist(),
        spots=spots,
        widest=float(min(_WIDEST, _ACROSS * (1 - circles[0]) / (1 + m))),
        rim_size=min(_ALONG_WAVE / (n + 1), _IN_HEATED_LAYER / (decay + 1)),
        scale=scale,
    )


def triangles_of(drawing: Drawing, rim: float) -> PlateMesh:
    tell_step("meshing")
    points, cells = meshed(drawing)
    count, most = len(cells), ceilings.TRIANGLES
    require(count <= most, "", "meshing.too_many_triangles", count=count, most=most)
    return mesh_of(rim * points, cells[:, :3], rim * points[cells[:, [4, 5, 3]]], drawing.sectors)
