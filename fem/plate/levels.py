"""The meshes on which the 2-D plate is solved."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...meshes.annulus import annulus_sector
from ...meshes.blade import blade_mesh
from ...meshes.imported import imported_mesh
from ...meshes.radial import REFINEMENTS, RadialGrading, under_collar
from ...meshes.refine import refined
from ...meshes.triangles import PlateMesh
from ...model import DiscCase, ceilings
from ...model.messages import Message
from ...model.results import Label, Selection, Settings
from .quartic import Plate

DEGREES = {"p4": 4, "morley": 2}
# In a cell thinner than this fraction of the span, round-off outweighs a misplaced band edge.
_THINNEST_CELL = 3e-5
_TABLE_KNOTS_FOLLOWED = 100  # More would make even the first mesh large.
_DENSITY = 0.75  # relative to the elements of fem-ring, whose default tolerance is tighter
_REMESHED_DOWN_TO = 1e-5  # At a finer tolerance, simplifying the outline would affect the result.
# With this many sectors, and three for each wave, a quartic converges at nearly its full rate.
_LEAST_SECTORS = 16


@dataclass(frozen=True, eq=False)
class Level:
    case: DiscCase  # with the diameters of an imported mesh filled in
    mesh: PlateMesh
    refinement: float
    notes: tuple[Message, ...] = ()
    misplaced: float = 0.0  # see RadialGrading


def order(settings: Settings) -> int:
    """The order at which the element's eigenvalues converge, where the solution is smooth."""
    return 2 * (DEGREES[settings.element] - 1)


def extent_of(selection: Selection) -> Label:
    """The highest n and m that the first mesh must resolve."""
    if selection.labels:
        return selection.extent
    # The k-th mode of an annulus has about sqrt(2 k) diameters, or else sqrt(k) / pi circles.
    return math.ceil(1.4 * math.sqrt(selection.count)), int(math.sqrt(selection.count) / 3.2)


def levels(case: DiscCase, extent: Label, settings: Settings) -> Iterator[Level]:
    """Ever finer meshes of one pattern, up to the largest that is allowed."""
    if case.is_plain:
        yield from _annulus_levels(case, extent, settings)
        return
    if case.mesh:
        imported = imported_mesh(case, (settings.rtol or 1) >= _REMESHED_DOWN_TO)
        level = Level(imported.case, imported.mesh, 1, imported.notes, imported.misplaced)
    else:
        mesh = blade_mesh(case, extent)
        level = Level(case, mesh.whole() if settings.whole else mesh, 1)
    while True:
        yield level
        if 4 * len(level.mesh.triangles) > most_triangles(settings):
            return
        level = replace(level, mesh=refined(level.mesh), refinement=2 * level.refinement)


def most_triangles(settings: Settings) -> int:
    return ceilings.TRIANGLES * (4 if settings.element == "morley" else 1)


def _annulus_levels(case: DiscCase, extent: Label, settings: Settings) -> Iterator[Level]:
    grading = RadialGrading(case, extent, _THINNEST_CELL, _TABLE_KNOTS_FOLLOWED, _DENSITY)
    is_morley = settings.element == "morley"
    sectors = max(_LEAST_SECTORS, 3 * extent[0]) * (2 if is_morley else 1)
    for refinement in [2**k for k in range(1, 10)] if is_morley else REFINEMENTS[:9]:
        radii = np.r_[under_collar(case, refinement), grading.nodes(refinement)]
        count = int(sectors * refinement)
        if 2 * len(radii) * (count if settings.whole else 4) > most_triangles(settings):
            return
        mesh = annulus_sector(radii, count, case.disc.inner_radius)
        yield Level(
            case=case,
            mesh=mesh.whole() if settings.whole else mesh,
            refinement=float(refinement),
            notes=(),
            misplaced=grading.misplaced,
        )


def plates(case: DiscCase, extent: Label, settings: Settings) -> Iterator[Plate]:
    """Ever more accurate models. A blade's first mesh is already fine, so it starts at degree 3."""
    for level in levels(case, extent, settings):
        if not case.is_plain and level.refinement == 1:
            yield Plate(level.case, level.mesh, 3)
        yield Plate(level.case, level.mesh, 4)
