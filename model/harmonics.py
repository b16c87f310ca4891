"""What a solver hands to the search for operating limits."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np

from .case import DiscCase
from .messages import Note
from .results import Label, Mode
from .schema import Array
from .shapes import FieldShape

# A factor on each load: "spin" is the speed squared, and the others multiply the case's own.
Loads = dict[str, float]
NO_LOADS: Loads = {"spin": 0.0, "heat": 0.0, "tensioning": 0.0, "pressure": 0.0}


def running_loads(case: DiscCase) -> Loads:
    return {"spin": case.speed**2, "heat": 1.0, "tensioning": 1.0, "pressure": 1.0}


@dataclass(frozen=True, eq=False)
class Harmonic:
    """One harmonic's dense matrices.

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
        """On the functions that the columns of `basis` combine."""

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
        """Bending and prestress; for a shape `standing` in space, less (n Omega)^2 the mass."""
        total = self.bending + sum(loads[name] * g for name, g in self.prestress.items())
        return total - self.n**2 * loads["spin"] * self.mass if standing else total


Harmonics = Callable[[int], Harmonic]  # one level of refinement of a plain disc, by n


class BladeExtent(NamedTuple):
    """What a blade's model has to hold."""

    mesh: Label  # the highest n and m that its mesh is sized for
    omega_squared: float  # its reduced model has every mode below this
    diameters: int  # the highest n that a mode can be labelled with


class BladeModel(Protocol):
    """One level of refinement of a blade. Its modes are labelled, and come lowest first."""

    def reduced_modes(self, n: int, loads: Loads) -> Iterator[Mode]:
        """The lowest that symmetry couples with harmonic n, from a small, quick model."""

    def modes(self, label: Label, loads: Loads) -> list[Mode]:
        """Those with the label's n, up to its m at least, from the whole model."""

    def modes_below(self, omega_squared: float, loads: Loads) -> list[Mode]:
        """All below a level, from the whole model, counted by inertia."""


class FourierSum(NamedTuple):
    """A point load's compliance is the sum of `weights` times that of the harmonics `orders`."""

    orders: list[Any]  # whole numbers, but for those that stand for the tail of the sum
    weights: Array


@dataclass(frozen=True, eq=False)
class RimResponse:
    """What a point load on the rim, fixed in space, meets at one speed; NaN where it has none."""

    stiffness: float  # N/m, across the plate
    force: float  # N, the radial force that buckles it
    shape: FieldShape | None = None
    notes: tuple[Note, ...] = ()
    # The parts of their errors that no finer mesh removes.
    stiffness_model_error: float = 0.0
    force_model_error: float = 0.0
    smoothed_stiffness: float | None = None  # without a blade's weak resonances, to refine by


RimModel = Callable[[float], RimResponse | None]  # one level of refinement, by speed
