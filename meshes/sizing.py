"""How large the elements of a blade's first mesh are, and having Gmsh make it."""

import numpy as np

from ..model import DiscCase, InputError, ceilings
from ..model.results import Label
from ..model.schema import Array
from ..model.temperature import fin_parameter
from .gmsh_process import meshed
from .gmsh_worker import Drawing, Spot
from .triangles import PlateMesh, mesh_of

__all__ = ["AT_ARC", "Spot", "drawing_of", "triangles_of"]

# These usually meet the default tolerance at once. Of the radius:
_WIDEST = 0.2
_ACROSS = 0.6  # of the blade's width between two nodal circles
_ALONG_WAVE = 1.2  # in rad of the highest wave round the rim
_IN_HEATED_LAYER = 2.5  # of the length over which the temperature decays
AT_ARC = 0.85  # of a cut-out's radius, so that a side on its outline spans under 50 deg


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
    points, cells = meshed(drawing._asdict())
    if len(cells) > ceilings.TRIANGLES:
        problem = f"needs {len(cells)} triangles and the limit is {ceilings.TRIANGLES}"
        raise InputError("", f"the blade {problem}; give it fewer cut-outs, or a symmetry")
    return mesh_of(rim * points, cells[:, :3], rim * points[cells[:, [4, 5, 3]]], drawing.sectors)
