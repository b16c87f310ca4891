"""Checking on the real blade a band that was found on the plain disc."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...methods.choice import choose
from ...model import Band, DiscCase
from ...model.harmonics import Loads, running_loads
from ...model.kinds import Task
from ...model.results import Settings
from ..search.paths import AT_REST, tensioning_path
from ..search.solver import LimitSolver


class Ceilings(NamedTuple):
    """The thinnings at which the blade dishes at rest, and at which it yields; NaN if unknown."""

    dishing: float
    yielding: float


def body_radius(case: DiscCase) -> float:
    """The radius at which the slots and gullets end. A roller has to stay inside it."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    from ...fem.plate.levels import levels

    mesh = next(levels(case, (max(case.kind.default_diameters), 0), Settings())).mesh.whole()
    first, second = mesh.ends[mesh.on_boundary].T
    graph = coo_matrix((np.ones(len(first)), (first, second)), (len(mesh.points),) * 2)
    loops, radii = connected_components(graph, directed=False)[1], np.abs(mesh.points)
    on_rim = loops[first] == loops[radii.argmax()]
    return float(
        min(radii[first[on_rim]].min(), np.abs(mesh.middles[mesh.on_boundary])[on_rim].min())
    )


def peak_stress(case: DiscCase) -> float:
    """The largest von Mises stress, at rest and cold or running. NaN if that does not settle."""
    from ...fem.strength import Stresses, settled_peak

    def larger(stresses: Stresses) -> tuple[float, Loads]:
        peaks = [(float(stresses.von_mises(x).max()), x) for x in (AT_REST, running_loads(case))]
        return max(peaks, key=lambda peak: peak[0])

    peak = settled_peak(case, larger)
    return peak.value if math.isfinite(peak.error) else math.nan


def ceilings_of(case: DiscCase, band: Band, allowed_stress: float) -> Ceilings:
    """The thinnings of this band that dish the real blade, and that give `allowed_stress`."""
    from ...fem.strength import Stresses, settled_peak

    case = replace(case, tensioning=(band,))
    cold = replace(case.unloaded(), tensioning=case.tensioning)
    solver = LimitSolver(choose(cold, "fem", Task.LIMITS), Settings())
    dishing = solver.lowest(tensioning_path(solver.case))

    def multiple(stresses: Stresses) -> tuple[float, Loads]:
        found = [
            (stresses.first_yield("tensioning", x, allowed_stress), x)
            for x in (AT_REST, running_loads(case))
        ]
        t, loads = min(found, key=lambda item: item[0])
        return t, loads | {"tensioning": t}

    yielding = settled_peak(case, multiple).value if math.isfinite(allowed_stress) else math.inf
    return Ceilings(
        band.thinning * (math.nan if dishing.reason else dishing.value), band.thinning * yielding
    )
