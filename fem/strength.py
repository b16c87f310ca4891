"""The von Mises stress all over a disc or a blade, under any multiples of its loads."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..model import DiscCase, ceilings
from ..model.harmonics import Loads
from ..model.results import Settings
from ..model.schema import Array

if TYPE_CHECKING:
    from .corners import Zones
    from .plate.quartic import Plate

# Both ends lie just inside the cell, because the stress jumps at a step in the thickness.
_ALONG_CELL = 1e-9 + (1 - 2e-9) * np.linspace(0, 1, 17)
_PLAIN_RTOL, _BLADE_RTOL = 1e-4, 1e-2
# Triangles with this fraction of the peak stress are refined. A coarse mesh misses the peak at a
# notch by less than a quarter.
_NEAR_PEAK = 0.75
_PASSES = 5  # A smooth notch settles in two or three passes.
_BY_CORNER = 2.0  # A triangle within this many radii of a corner's zone is affected by the corner.


@dataclass(frozen=True, eq=False)
class Stresses:
    """The stresses sigma_11, sigma_22 and sigma_12 of each load, at some places.

    The stresses of the load "spin" are per unit of the speed squared.
    """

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
        largest = float(((b + np.sqrt(b**2 - a * c)) / -c).max())  # the largest 1 / t
        return 1 / largest if largest > 0 else math.inf


def _product(a: Array, b: Array) -> Array:
    """The inner product whose norm is the von Mises stress: s11^2 + s22^2 - s11 s22 + 3 s12^2."""
    return a[0] * b[0] + a[1] * b[1] - (a[0] * b[1] + a[1] * b[0]) / 2 + 3 * a[2] * b[2]


class Peak(NamedTuple):
    """A quantity that depends on the peak stress, from the last mesh that was solved."""

    value: float
    error: float  # the last refinement's change; infinite if it did not settle
    place: complex  # where the stress is largest
    stresses: Stresses
    has_corners: bool = False  # sharp corners, which are left out because their stress is infinite


# From the stresses, a measure gives a value and the loads whose peak stress decides that value.
Measure = Callable[[Stresses], tuple[float, Loads]]


def ring_stresses(case: DiscCase, level: int = 1) -> Stresses:
    """The stresses along the radius of a plain disc, at one level of refinement."""
    from .ring.solver import rings

    ring = next(rings(case, (0, 0), first=level))
    r = ring.cells[:-1, None] + np.diff(ring.cells)[:, None] * _ALONG_CELL
    fields = ring.stress_fields(together=False).items()
    return Stresses(r, {name: np.array([*field(r), 0 * r]) for name, field in fields})


def plate_stresses(plate: "Plate") -> Stresses:
    """The stresses at the nodes of each triangle, which include the edges of slots and holes."""
    space = plate.space
    inside = space.nodes + 1e-6 * (1 / 3 - space.nodes)
    shapes, z = space.at(inside, hessian=False).shapes, space.mesh.at(inside)
    return Stresses(
        z, {name: load.stress(shapes, z, slice(None)) for name, load in plate.loads.items()}
    )


def _stresses_outside(plate: "Plate", zones: "Zones") -> Stresses:
    """The stresses of `plate_stresses`, without those in the zones round sharp corners."""
    from .corners import outside_zones
    from .elements import tabulate_triangle
    from .plate.space import mapped

    if not len(zones.centres):
        return plate_stresses(plate)
    space = plate.space
    inside = space.nodes + 1e-6 * (1 / 3 - space.nodes)
    points, is_hidden = outside_zones(space.mesh, zones, inside)
    table = tabulate_triangle(space.degree, points.reshape(-1, 3))
    table = table.reshape(*points.shape[:2], *table.shape[1:])
    shapes, z = mapped(space.geometry, table, hessian=False).shapes, space.mesh.at(points)
    stresses = {name: load.stress(shapes, z, slice(None)) for name, load in plate.loads.items()}
    return Stresses(z, {k: np.where(is_hidden[:, None], 0.0, own) for k, own in stresses.items()})


def settled_peak(case: DiscCase, measure: Measure, matters_from: float = 0.0) -> Peak:
    """Refine the mesh until the value of `measure` stops changing, or no finer mesh is left.

    A value below `matters_from` is returned at once, even if it has not settled.
    """
    rtol = _PLAIN_RTOL if case.is_plain else _BLADE_RTOL
    meshes = _on_finer_rings(case) if case.is_plain else _on_finer_plates(case, measure)
    before = math.nan
    for stresses, has_corners in meshes:
        value, loads = measure(stresses)
        change = 0.0 if value == before else abs(value - before)
        is_settled = change <= rtol * value and math.isfinite(change)
        place = stresses.places.ravel()[stresses.von_mises(loads).argmax()]
        # Two meshes may agree by chance, so the error is at least half the tolerance.
        error = max(change, rtol * value / 2) if is_settled else math.inf
        peak = Peak(value, error, complex(place), stresses, has_corners)
        if is_settled or value < matters_from:
            break
        before = value
    return peak


def _on_finer_rings(case: DiscCase) -> Iterator[tuple[Stresses, bool]]:
    """The stresses of a plain disc on ever finer meshes. It has no sharp corners."""
    return ((ring_stresses(case, level), False) for level in range(1, 1 + _PASSES))


def _on_finer_plates(case: DiscCase, measure: Measure) -> Iterator[tuple[Stresses, bool]]:
    """The stresses of a blade on ever finer meshes, and whether it has sharp corners.

    The mesh is refined only where the stress is near its peak. A small zone round each sharp
    corner is left out.
    """
    from ..meshes.refine import refined
    from .corners import corner_zones, graded
    from .plate.levels import levels
    from .plate.quartic import Plate

    first = next(levels(case, (max(case.kind.default_diameters), 0), Settings()))
    zones = corner_zones(first.case, first.mesh)
    mesh, has_corners = graded(first.mesh, zones), bool(len(zones.centres))
    for _ in range(_PASSES):
        yield (stresses := _stresses_outside(Plate(first.case, mesh, 4), zones)), has_corners
        own = stresses.von_mises(measure(stresses)[1]).max(axis=1)
        marked = np.zeros(len(mesh.triangles), dtype=bool)
        marked[~mesh.under_collar] = own >= _NEAR_PEAK * own.max()
        # The error at a corner spreads to the edge of its zone, so that corner is refined too.
        places = mesh.points[mesh.triangles]
        marked |= zones.near(places[marked], _BY_CORNER).depth(places).min(axis=1) < 1
        if len((mesh := refined(mesh, marked)).triangles) > ceilings.TRIANGLES:
            return
