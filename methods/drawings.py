"""What the report of any analysis shows of a blade: its drawing, its first mesh and its stress."""

from typing import TYPE_CHECKING

from ..model import Case, DiscCase
from ..model.results import Settings
from ..model.schema import Array
from ..model.shapes import Grid
from .analysis import analysis

if TYPE_CHECKING:
    from ..fem.plate.fields import StressField
    from ..fem.plate.quartic import Plate


def _first_plate(case: DiscCase) -> "Plate":
    from ..fem.plate.levels import levels
    from ..fem.plate.quartic import Plate

    level = next(levels(case, (max(case.kind.default_diameters), 0), Settings()))
    return Plate(level.case, level.mesh, 4)


def drawn_curves(case: DiscCase) -> tuple[list[Array], list[Array]]:
    """Points along each loop of a drawing's outline, and along each curve that was ignored.

    They are in m from the axis.
    """
    from ..meshes.outlines.arcs import flattened
    from ..meshes.outlines.dxf import read_dxf

    assert case.mesh
    outline = read_dxf(case.mesh)
    tolerance = 1e-4 * abs(outline.loops[0]).max()
    return [flattened(loop, tolerance)[0].ravel() for loop in outline.loops], outline.ignored()


def has_drawing(case: Case) -> bool:
    return isinstance(case, DiscCase) and case.mesh is not None and case.mesh.is_drawing


def first_grid(case: DiscCase) -> Grid:
    """The nodes and triangles of the first mesh that `fem` solves."""
    return _first_plate(case).grid


@analysis
def blade_stress(case: DiscCase) -> "StressField":
    from ..fem.plate.fields import stress_field

    return stress_field(_first_plate(case))
