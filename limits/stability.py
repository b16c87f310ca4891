"""The limits that are eigenvalues: critical speed, tensioning and temperature, for each n."""

import math
from dataclasses import dataclass, replace

from ..methods.choice import choose, plain_disc
from ..methods.selection import HIGHEST_SEARCHED, harmonics_at_risk
from ..model import AccuracyError, DiscCase
from ..model.loads import largest_thinning
from ..model.results import Harmonic, Harmonics, Settings
from .pencils import crossings, unstable_modes, without_rigid_modes


@dataclass(frozen=True)
class Stability:
    """One harmonic's limits; None where there is none. Speeds are in rad/s."""

    n: int
    status: str
    critical_speed: float | None  # zero if the backward wave never runs backwards
    minimum_speed: float | None  # infinite if no speed makes it stand up
    tensioning_factor: float | None
    buckling_heat: float | None  # factors on the case's temperature rise
    supercritical_heat: float | None
    ends_supercritical: float | None = None  # the speed below which it is supercritical


def stability(case: DiscCase, harmonic: Harmonic) -> Stability:
    n, square = harmonic.n, case.speed**2
    rigid = case.at_speed(0).rigid_harmonics if case.rigid_harmonics else ()
    if n in rigid or (rigid and harmonic.belongs):
        harmonic = without_rigid_modes(harmonic, case.eigenvalue_scale)
    loads, swept = harmonic.prestress, n**2 * harmonic.mass
    material = case.material
    # The speed of sound at the rim: beyond it, the strains are no longer small.
    fastest = material.youngs_modulus / (material.density * case.disc.outer_radius**2)
    at_rest, running = harmonic.stiffness(), harmonic.stiffness(spin=square)
    status = "subcritical"
    if unstable_modes(harmonic, running - square * swept):
        status = "buckled" if unstable_modes(harmonic, running) else "supercritical"

    standing = crossings(harmonic, at_rest, loads["spin"] - swept, fastest)
    start, end = standing.stable_range() or (0.0, 0.0)
    minimum = None
    if standing.unstable:
        flat = crossings(harmonic, at_rest, loads["spin"], fastest).stable_range()
        minimum = math.sqrt(flat[0]) if flat else math.inf
    factor = None
    if "tensioning" in loads:
        others = harmonic.stiffness(spin=square, tensioning=0)
        thinning = largest_thinning(case.tensioning)
        factor = crossings(
            harmonic, others, loads["tensioning"], _factor_to_one(thinning)
        ).nearest_zero()
    heat: list[float | None] = [None, None]
    if "heat" in loads:
        cold = harmonic.stiffness(spin=square, heat=0)
        for i, stiffness in enumerate((cold, cold - square * swept)):
            found = crossings(
                harmonic, stiffness, loads["heat"], _factor_to_one(case.thermal_strain)
            )
            hottest = (found.stable_range() or (0, 0.0))[1]
            heat[i] = hottest if math.isfinite(hottest) else None
    critical = math.sqrt(end) if n and math.isfinite(end) else None
    lifted = math.sqrt(start) if n and start else None
    return Stability(n, status, critical, minimum, factor, heat[0], heat[1], lifted)


def _factor_to_one(strain: float) -> float:
    """No limit lies at a strain over one. A load that causes no stress has its round-off there."""
    return 1 / strain if strain else math.inf


def search_reach(case: DiscCase) -> int:
    """The highest n that can matter, from a coarse look at the plain disc.

    The search passes every n that compression could soften, and goes on until the critical speed
    and temperature have risen three times running. Bending makes them rise for ever after.
    """
    chosen = choose(plain_disc(case), "fem-ring", "harmonics")
    assert chosen.method.survey and chosen.method.harmonics
    least = harmonics_at_risk(chosen.case, chosen.method.survey(chosen.case, (6, 0), Settings()))
    harmonics = next(chosen.method.harmonics(chosen.case, max(least, 8), Settings()))
    lowest, at = [math.inf, math.inf], [1, 1]
    for n in range(2, HIGHEST_SEARCHED):
        found = stability(chosen.case, harmonics(n))
        for i, value in enumerate((found.critical_speed, found.buckling_heat)):
            if value is not None and (value < lowest[i] or value == 0):
                lowest[i], at[i] = value, n
        # A narrow ring, or one held at the rim, has no critical speed at low n.
        if n >= max(least, 5, max(at) + 3) and (math.isfinite(lowest[0]) or n >= 60):
            return n
    raise AccuracyError(f"The limits still fall at n = {HIGHEST_SEARCHED}; check the case.")


def shifted(harmonics: Harmonics, shifts: dict[int, float]) -> Harmonics:
    """With each omega^2 moved by a harmonic's shift, as an initial stress would move it."""

    def harmonic(n: int) -> Harmonic:
        own = harmonics(n)
        return replace(own, prestress={**own.prestress, "measured": shifts.get(n, 0) * own.mass})

    return harmonic
