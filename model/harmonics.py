"""What a solver hands to the search for operating limits."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from .case import DiscCase
from .messages import Message
from .results import Label, Mode
from .schema import Array
from .shapes import FieldShape

# A factor on each load. That of "spin" is the speed squared; the others multiply the case's loads.
Loads = dict[str, float]
NO_LOADS: Loads = {"spin": 0.0, "heat": 0.0, "tensioning": 0.0, "pressure": 0.0}


def running_loads(case: DiscCase) -> Loads:
    """The load factors of the case as it runs."""
    return {"spin": case.speed**2, "heat": 1.0, "tensioning": 1.0, "pressure": 1.0}


@dataclass(frozen=True, eq=False)
class Harmonic:
    """The dense matrices of one harmonic, which has n nodal diameters.

    `prestress` holds one stiffness for each load: per unit speed squared for spin, and at the
    case's value for the others. Integrals run over the radius, with weight r.
    """

    n: int
    bending: Array
    mass: Array
    prestress: dict[str, Array]
    rim: Array = field(default_factory=lambda: np.zeros(0))  # each function's value at the rim
    deflections: Callable[[Array], Array] | None = None  # radii to each function's value

    def in_basis(self, basis: Array) -> "Harmonic":
        """The harmonic reduced to a smaller set of functions, one for each column of `basis`."""

        def reduced(matrix: Array) -> Array:
            return basis.conj().T @ (matrix @ basis)

        deflections = self.deflections
        return Harmonic(
            n=self.n,
            bending=reduced(self.bending),
            mass=reduced(self.mass),
            prestress={load: reduced(matrix) for load, matrix in self.prestress.items()},
            rim=self.rim @ basis if len(self.rim) else self.rim,
            deflections=deflections and (lambda r: deflections(r) @ basis),
        )

    def stiffness(self, loads: Loads, standing: bool = False) -> Array:
        """Bending plus prestress, minus (n Omega)^2 M if the shape is `standing` in space."""
        total = self.bending + sum(loads[name] * g for name, g in self.prestress.items())
        return total - self.n**2 * loads["spin"] * self.mass if standing else total


Harmonics = Callable[[int], Harmonic]  # one level of refinement of a plain disc, by n


class BladeExtent(NamedTuple):
    """The range of modes that a blade's model must represent."""

    mesh: Label  # the highest n and m that its mesh is sized for
    omega_squared: float  # its reduced model has every mode below this
    diameters: int  # the highest n that a mode can be labelled with


class BladeModel(Protocol):
    """One level of refinement of a blade. Its modes are labelled, and come lowest first."""

    @property
    def metal_fraction(self) -> float:
        """The blade's area outside the collar, as a fraction of the plain disc's."""

    def reduced_modes(self, n: int, loads: Loads) -> Iterator[Mode]:
        """The lowest modes that symmetry couples with harmonic n, from a small, fast model."""

    def modes(self, label: Label, loads: Loads) -> list[Mode]:
        """The modes with the label's n, at least up to its m, from the full model."""

    def count_below(self, omega_squared: float, loads: Loads) -> int:
        """The number of modes of the full model below `omega_squared`, by inertia."""

    def modes_below(self, omega_squared: float, loads: Loads, diameters: int) -> list[Mode]:
        """All modes below `omega_squared`, from the full model. Inertia confirms their number.

        Their labels can have at least as many nodal `diameters` as are given.
        """


class FourierSum(NamedTuple):
    """A point load's compliance is the sum of `weights` times that of the harmonics `orders`."""

    orders: list[Any]  # integers, except for the floats that represent the tail of the sum
    weights: Array


@dataclass(frozen=True, eq=False)
class RimResponse:
    """The response at one speed to a point load on the rim that is fixed in space.

    A value that does not exist at that speed is NaN.
    """

    stiffness: float  # N/m, across the plate
    force: float  # N, the radial force that buckles the plate
    shape: FieldShape | None = None
    notes: tuple[Message, ...] = ()
    # The parts of the errors of the stiffness and the force that a finer mesh does not remove.
    stiffness_model_error: float = 0.0
    force_model_error: float = 0.0
    # The stiffness without a blade's weak resonances. Refinement stops when this value converges.
    smoothed_stiffness: float | None = None


RimModel = Callable[[float], RimResponse | None]  # one level of refinement, by speed
