"""The compared stresses of a bushing: hoop stress at its faces, and radial stress between them."""

import numpy as np

from ..galerkin.bushing import stresses
from ..methods.choice import AppliedMethod
from ..methods.single import solve_stresses
from ..model import BushingCase, with_values
from ..model.results import Settings, StressProfile
from .verdicts import QuantityRow, quantity_row


def readings(profile: StressProfile) -> dict[str, float]:
    """The compared stresses, from a profile at the inner face, the middle and the outer face."""
    return {
        "outer_hoop_pa": float(profile.hoop_pa[2]),
        "inner_hoop_pa": float(profile.hoop_pa[0]),
        "middle_radial_pa": float(profile.radial_pa[1]),
    }


def stress_rows(
    sides: list[AppliedMethod], judge: AppliedMethod, settings: Settings, tolerance: float
) -> tuple[QuantityRow, ...]:
    reference = solve_stresses(judge, 3, settings)
    return tuple(
        quantity_row(
            name, side.name, value, readings(reference)[name], reference.error_pa, tolerance
        )
        for side in sides
        for name, value in readings(solve_stresses(side, 3, settings)).items()
    )


def uniform_range(case: BushingCase, tolerance: float) -> tuple[float | None, float | None]:
    """The negative and the positive grading at which a uniform material's hoop stress is first
    wrong by the tolerance, on either face. An end is None if that never happens."""
    from scipy.optimize import brentq

    faces = np.array([case.bushing.inner_radius, case.bushing.outer_radius])
    uniform = stresses(with_values(case, {"bushing.grading": 0.0}), faces).hoop_pa

    def excess(grading: float) -> float:
        graded = stresses(with_values(case, {"bushing.grading": grading}), faces).hoop_pa
        return float((np.abs(uniform - graded) - tolerance * np.abs(graded)).max())

    def limit(sign: float) -> float | None:
        gradings = sign * np.r_[0, np.geomspace(1e-3, 50, 60)]
        for near, far in zip(gradings, gradings[1:]):
            if excess(far) > 0:
                return float(brentq(excess, near, far))
        return None

    return limit(-1), limit(1)
