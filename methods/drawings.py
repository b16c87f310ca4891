"""A blade's first mesh and the stress on that mesh, which the report of any analysis draws."""

from typing import TYPE_CHECKING

from ..model import DiscCase
from ..model.results import Settings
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


def first_grid(case: DiscCase) -> Grid:
    """The nodes and triangles of the first mesh that `fem` solves."""
    return _first_plate(case).grid


@analysis
def blade_stress(case: DiscCase) -> "StressField":
    from ..fem.plate.fields import stress_field

    return stress_field(_first_plate(case))
