"""What the search for modes needs from a 2-D plate, whichever element it uses."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from ...meshes.triangles import PlateMesh
from ...model import DiscCase
from ...model.harmonics import Loads
from ...model.schema import Array
from ...model.shapes import Grid
from ..matrices import Matrix


def phase(index: int, sectors: int) -> complex | float:
    """The factor from one sector to the next; real where it can be."""
    factor = np.exp(2j * np.pi * index / sectors)
    return float(factor.real) if 2 * index % sectors == 0 else complex(factor)


class Stiffness(NamedTuple):
    """Bending and prestress. Each function's last argument is the phase index."""

    at: Callable[[int], Matrix]
    # x^H K x and K x of each column, by the weak form, which keeps digits that the matrix loses.
    energies: Callable[[Array, int], Array]
    forces: Callable[[Array, int], Array]


class PlateModel(Protocol):
    case: DiscCase
    mesh: PlateMesh
    sectors: int
    degree: int

    @property
    def size(self) -> int:
        """The number of unknowns."""

    @property
    def grid(self) -> Grid:
        """The nodes, joined by flat triangles."""

    def mass_at(self, index: int) -> Matrix: ...

    def stiffness_under(self, loads: Loads | None) -> Stiffness:
        """The stiffness under the given load factors. None stands for the case's own loads."""

    def at_nodes(self, vectors: Array, index: int) -> Array:
        """Deflections at the points of the grid."""
