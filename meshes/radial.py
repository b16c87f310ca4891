"""Nodes along a radius, graded to the case and following its band edges and steps."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ..model import DiscCase
from ..model.errors import variant
from ..model.features import Feature
from ..model.parts.theories import PlateTheory
from ..model.results import Label
from ..model.schema import Array
from ..model.shapes import sample_points

# How many times finer each level of a study is than the first.
REFINEMENTS = (1, 2, 3, 5, 8, 12, 18, 27, 40, 60, 90, 135)
_SLIVER = 0.08  # An interval shorter than this fraction of the wanted element size is a sliver.
# The next constants set the first level's elements, and change only how many levels a case takes.
_LAYER_DENSITY = 0.7  # elements for each decay length in a boundary layer
# A free bore wider than this fraction of the outer diameter has its own edge waves.
_WIDE_BORE = 0.2
_PER_LOG_RADIUS = 1.1  # elements for each factor of e in the radius
_PER_CIRCLE = 0.8  # elements for each nodal circle
_PER_LOG_THICKNESS = 1.5  # elements for each factor of e in the thickness
_MOST_ON_TAPER = 200  # elements per width of the ring, so that a knife edge does not take them all
_HAS_SHEAR_LAYERS = {PlateTheory.KIRCHHOFF: False, PlateTheory.MINDLIN: True}


def merged(nodes: Iterable[float], extra: Iterable[float], gap: float) -> Array:
    """The nodes, and those of `extra` that lie between them and further than `gap` from any."""
    kept = np.array(sorted(nodes))
    for r in extra:
        place = np.searchsorted(kept, r)
        if 0 < place < len(kept) and min(r - kept[place - 1], kept[place] - r) > gap:
            kept = np.insert(kept, place, r)
    return kept


class RadialGrading:
    """A family of meshes in which all elements shrink together, as error estimates assume."""

    def __init__(
        self, case: DiscCase, extent: Label, gap: float, table_knots: int, density: float = 1.0
    ) -> None:
        """Place nodes on the case's steps, band edges and temperature points.

        A band edge that is closer to a node than `gap` times the span gets no node, because so thin
        an element causes round-off. A temperature table with more than `table_knots` points gets
        nodes only at its steps.
        """
        a, b = case.disc.inner_radius, case.disc.outer_radius
        knots = case.temperature_knots
        if len(knots) > table_knots:
            knots = [r for r, after in pairwise(knots) if r == after]
        breaks = merged([a, b], case.knots, 1e-7 * b)
        edges = [r for r in (*case.band_edges, *knots) if a < r < b]
        self.breaks = merged(breaks, edges, gap * (b - a))
        # The share of the span over which a jump in the stress is therefore misplaced.
        self.misplaced = sum(float(np.abs(self.breaks - r).min()) for r in edges) / (b - a)
        self._r = np.union1d(sample_points(a, b, 300), self.breaks)
        middles = (self._r[1:] + self._r[:-1]) / 2
        self._count = np.r_[
            0, np.cumsum(density * _density(case, extent, middles) * np.diff(self._r))
        ]

    def nodes(self, refinement: int) -> Array:
        nodes = [self.breaks[:1]]
        marks = np.interp(self.breaks, self._r, self._count)
        for end, (low, high) in zip(self.breaks[1:], pairwise(marks)):
            # Splitting a sliver would gain nothing, and cost digits.
            share = max(1, round(high - low)) if high - low > _SLIVER else 12 * (high - low)
            steps = np.linspace(low, high, 1 + math.ceil(share * refinement))[1:-1]
            nodes += [np.interp(steps, self._count, self._r), np.array([end])]
        return np.concatenate(nodes)


def _density(case: DiscCase, extent: Label, r: Array) -> Array:
    """Elements per metre at the first level."""
    disc, (n, m) = case.disc, extent
    a, b = disc.inner_radius, disc.outer_radius
    h = disc.thickness_at(r)

    def layer(distance: Array, rate: float) -> Array:
        rate = max(rate - 6 / (b - a), 0)
        return _LAYER_DENSITY * rate / (1 + 0.5 * rate * distance)

    power = case.heating.power if case.heating else 0.0
    taut = math.sqrt(12 * typical_strain(case)) / h.min() / 2
    rim = max(
        n / b,
        float(thermal_layer_rate(case, r)[-1]),
        power / b,
        taut * (not disc.outer_support.is_free),
    )
    collar = max(n / a if disc.inner_support.is_free and a > _WIDE_BORE * b else 0, taut * bool(a))
    taper = np.abs(disc.thickness_at(r * (1 + 1e-10)) / h - 1) / (1e-10 * r)
    if case.material.tables:  # The rigidity goes as E h^3.
        ahead, here = (case.moduli_at(radii).radial for radii in (r * (1 + 1e-10), r))
        taper += np.abs(ahead / here - 1) / (3e-10 * r)
    density = (
        _PER_LOG_RADIUS * _steepness(case, r) / (r + b * _core(case))
        + (1 + _PER_CIRCLE * m) / (b - a)
        + np.minimum(_PER_LOG_THICKNESS * taper, _MOST_ON_TAPER / (b - a))
    )
    density += layer(b - r, rim) + layer(r - a, collar)
    if variant(disc.plate_theory, _HAS_SHEAR_LAYERS, "disc.theory"):  # They are about h / 3 wide.
        for edge in {a, b, *case.knots} - {0}:
            density += layer(np.abs(r - edge), 3 / float(h.min()))
    return density


def thermal_layer_rate(case: DiscCase, r: Array) -> Array:
    """One over the depth of the heated layer, sqrt(2 a / (h k)), or zero without cooling by air.

    It only sizes elements. No solver takes its temperature from it.
    """
    if case.heating is None or not case.heating.is_cooled:
        return np.zeros(np.shape(r))
    conductance = case.disc.thickness_at(r) * (case.material.conductivity or 0.0)
    return np.sqrt(2 * case.heating.film(r, case.speed) / conductance)


def has_rough_centre(case: DiscCase) -> bool:
    """Whether a solid disc's thickness, material or load is not smooth at the centre."""
    varies = not case.disc.is_uniform or any(
        feature in case.material.features
        for feature in (Feature.VARYING_MODULUS, Feature.VARYING_DENSITY)
    )
    return case.disc.is_solid and bool(varies or case.heating or 0 in case.band_edges)


def _core(case: DiscCase) -> float:
    """The fraction of the outer radius within which a solid disc's elements stop shrinking."""
    return 0.0 if not case.disc.is_solid else 0.03 if has_rough_centre(case) else 0.5


def _steepness(case: DiscCase, r: Array) -> Array:
    """A factor on the density of elements.

    Orthotropy and grading raise the solution's powers of r.
    """
    radial, hoop, _ = case.moduli_at(r)
    return np.maximum(hoop / radial, 1) ** 0.25 + abs(case.material.grading or 0) / 4


def typical_strain(case: DiscCase) -> float:
    """The order of the in-plane strain, which sets how thin the layer at a clamp is."""
    stress = case.rim_density * (case.speed * case.disc.outer_radius) ** 2 / 2
    stress += abs(case.pressure.outer) + abs(case.pressure.inner)
    free = case.thermal_strain / 4
    free += sum(abs(band.thinning) for band in case.tensioning) / 4
    return stress / case.rim_modulus + free


def under_collar(case: DiscCase, refinement: int) -> Array:
    """Nodes from the bore up to, but not at, the collar. Only tensioning reaches there."""
    bore, collar = case.disc.bore_radius, case.disc.inner_radius
    if not case.tensioning or bore >= collar * (1 - 1e-6):
        return np.zeros(0)
    breaks = merged([bore, collar], [*case.knots, *case.band_edges], 1e-7 * collar)
    return np.concatenate(
        [
            np.geomspace(a, b, refinement * math.ceil(1.5 * math.log(b / a)), endpoint=False)
            for a, b in pairwise(breaks)
        ]
    )
