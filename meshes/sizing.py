"""How large the elements of a blade's first mesh are, and having Gmsh make it."""

import numpy as np

from ..model import DiscCase, InputError, ceilings
from ..model.io.progress import tell_step
from ..model.parts.temperature import fin_parameter
from ..model.results import Label
from ..model.schema import Array
from .gmsh_process import meshed
from .gmsh_worker import Drawing, Spot
from .triangles import PlateMesh, mesh_of

__all__ = ["ATTEMPTS", "Spot", "drawing_of", "size_at_arc", "triangles_of"]

# These usually meet the default tolerance at once. Of the radius:
_WIDEST = 0.2
_ACROSS = 0.6  # of the blade's width between two nodal circles
_ALONG_WAVE = 1.2  # in rad of the highest wave round the rim
_IN_HEATED_LAYER = 2.5  # of the length over which the temperature decays
_AT_ARC = 0.85  # of a cut-out's radius, so that a side on its outline spans under 50 deg
_AT_GULLET = 1.7  # likewise; its outline is divided by its turning, and a tooth needs no more
_GULLET_DEPTH = 3  # radii: a round end that lies deeper is stressed as a slot's end or a hole is
# Of all sizes, and whether circles are cut in afterwards. A little change mostly mends a fold.
ATTEMPTS = ((1.0, False), (0.93, False), (0.85, False), (0.7, False), (0.7, True), (0.4, True))


def size_at_arc(centre: complex, radius: float) -> float:
    """All in units of the rim's radius."""
    return radius * (_AT_GULLET if 1 - abs(centre) < _GULLET_DEPTH * radius else _AT_ARC)


def drawing_of(
    case: DiscCase, rim: float, circles: Array, extent: Label, spots: list[Spot], scale: float
) -> Drawing:
    """Of the whole blade, with no cut-outs yet. `circles` and `spots` are in units of its `rim`."""
    (n, m), decay = extent, float(fin_parameter(case, np.array([rim]))[0]) * rim
    return Drawing(
        circles=circles.tolist(),
        spots=spots,
        widest=float(min(_WIDEST, _ACROSS * (1 - circles[0]) / (1 + m))),
        rim_size=min(_ALONG_WAVE / (n + 1), _IN_HEATED_LAYER / (decay + 1)),
        scale=scale,
    )


def triangles_of(drawing: Drawing, rim: float) -> PlateMesh:
    tell_step("meshing")
    points, cells = meshed(drawing._asdict())
    if len(cells) > ceilings.TRIANGLES:
        problem = f"needs {len(cells)} triangles and the limit is {ceilings.TRIANGLES}"
        raise InputError("", f"the blade {problem}; give it fewer cut-outs, or a symmetry")
    return mesh_of(rim * points, cells[:, :3], rim * points[cells[:, [4, 5, 3]]], drawing.sectors)
