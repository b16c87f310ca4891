"""The von Mises stress all over a disc or a blade, under any multiples of its loads."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..model import DiscCase, ceilings
from ..model.harmonics import Loads
from ..model.refinement import refine
from ..model.results import Settings
from ..model.schema import Array

if TYPE_CHECKING:
    from .plate.quartic import Plate

_ALONG_CELL = 1e-9 + (1 - 2e-9) * np.linspace(0, 1, 17)  # Both ends are just inside, for a step.
_PLAIN_RTOL, _BLADE_RTOL = 1e-4, 1e-2
_NEAR_PEAK = 0.75  # of it: a coarse mesh misses a notch's peak by less than this leaves
_PASSES = 5  # A smooth notch settles in two or three, and a sharp corner never.


@dataclass(frozen=True, eq=False)
class Stresses:
    """Each load's sigma_11, sigma_22 and sigma_12 at some places; spin's per unit speed squared."""

    places: Array  # x + iy, as cells x points
    of_load: dict[str, Array]

    def _under(self, loads: Loads) -> Array:
        return np.sum([loads[name] * stress for name, stress in self.of_load.items()], axis=0)

    def von_mises(self, loads: Loads) -> Array:
        stress = self._under(loads)
        return np.sqrt(_product(stress, stress))

    def first_yield(self, load: str, others: Loads, strength: float) -> float:
        """The least multiple of one load, from zero, at which the stress reaches the strength.

        At each place, |A + t B|^2 = strength^2 is a quadratic in t.
        """
        held, unit = self._under(others | {load: 0.0}), self.of_load[load]
        a, b, c = _product(unit, unit), _product(held, unit), _product(held, held) - strength**2
        if (c >= 0).any():
            return 0.0
        largest = float(((b + np.sqrt(b**2 - a * c)) / -c).max())  # of the roots' inverses
        return 1 / largest if largest > 0 else math.inf


def _product(a: Array, b: Array) -> Array:
    """That whose norm is von Mises's: s11^2 + s22^2 - s11 s22 + 3 s12^2."""
    return a[0] * b[0] + a[1] * b[1] - (a[0] * b[1] + a[1] * b[0]) / 2 + 3 * a[2] * b[2]


class Peak(NamedTuple):
    """A measure of the stress, on the mesh at which that settled."""

    value: float
    error: float  # the last refinement's change; infinite if it did not settle
    place: complex  # of the largest stress
    stresses: Stresses
    has_corners: bool = False  # sharp ones, at which no elastic stress is finite


# A value, and the loads under which the peak that governs it stands.
Measure = Callable[[Stresses], tuple[float, Loads]]


def ring_stresses(case: DiscCase, level: int = 1) -> Stresses:
    from .ring.solver import rings

    ring = next(rings(case, (0, 0), first=level))
    r = ring.cells[:-1, None] + np.diff(ring.cells)[:, None] * _ALONG_CELL
    fields = ring.stress_fields(together=False).items()
    return Stresses(r, {name: np.array([*field(r), 0 * r]) for name, field in fields})


def plate_stresses(plate: "Plate") -> Stresses:
    """At each triangle's own nodes, which run along every slot end and hole."""
    space = plate.space
    inside = space.nodes + 1e-6 * (1 / 3 - space.nodes)
    shapes, z = space.at(inside, hessian=False).shapes, space.mesh.at(inside)
    return Stresses(
        z, {name: load.stress(shapes, z, slice(None)) for name, load in plate.loads.items()}
    )


def settled_peak(case: DiscCase, measure: Measure, matters_from: float = 0.0) -> Peak:
    """A first value under `matters_from` is not refined."""
    rtol = _PLAIN_RTOL if case.is_plain else _BLADE_RTOL

    def attempts() -> Iterator[tuple[float, Peak]]:
        before = math.nan
        for stresses, has_corners in (_of_rings if case.is_plain else _of_plates)(case, measure):
            value, loads = measure(stresses)
            change = 0.0 if value == before else abs(value - before)
            is_settled = change <= rtol * value and math.isfinite(change)
            place = stresses.places.ravel()[stresses.von_mises(loads).argmax()]
            # Two meshes may agree by chance, so half the tolerance is the least error claimed.
            error = max(change, rtol * value / 2) if is_settled else math.inf
            yield (
                0.0 if is_settled or value < matters_from else math.inf,
                Peak(value, error, complex(place), stresses, has_corners),
            )
            before = value

    peak = refine(attempts(), tolerance=0.0).result
    assert peak
    return peak


def _of_rings(case: DiscCase, measure: Measure) -> Iterator[tuple[Stresses, bool]]:
    return ((ring_stresses(case, level), False) for level in range(1, 1 + _PASSES))


def _of_plates(case: DiscCase, measure: Measure) -> Iterator[tuple[Stresses, bool]]:
    """Refined only where the stress is near its peak."""
    from ..meshes.refine import refined
    from .plate.levels import levels
    from .plate.quartic import Plate

    first = next(levels(case, (max(case.kind.default_diameters), 0), Settings()))
    mesh, has_corners = first.mesh, first.mesh.has_sharp_notch()
    for _ in range(_PASSES):
        yield (stresses := plate_stresses(Plate(first.case, mesh, 4))), has_corners
        own = stresses.von_mises(measure(stresses)[1]).max(axis=1)
        marked = np.zeros(len(mesh.triangles), dtype=bool)
        marked[~mesh.under_collar] = own >= _NEAR_PEAK * own.max()
        if len((mesh := refined(mesh, marked)).triangles) > ceilings.TRIANGLES:
            return
