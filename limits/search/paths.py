"""The ways in which a disc is loaded towards a limit: one load grows, and the others are held."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...model import DiscCase
from ...model.harmonics import NO_LOADS, Loads, running_loads
from ...model.parts.loads import LARGEST_THINNING, largest_thinning

AT_REST = NO_LOADS | {"tensioning": 1.0}  # as a blade is tapped: at rest and cold


@dataclass(frozen=True, eq=False)
class LoadPath:
    """The factor t on one load, from zero to `largest`. For spin, t is the speed squared."""

    load: str
    other_loads: Loads
    typical: float  # the order of magnitude of t at which the load starts to matter
    largest: float
    standing: bool = False  # whether the limit is a wave that stands still, rather than buckling
    sign: float = 1.0

    def at(self, t: float) -> Loads:
        return self.other_loads | {self.load: self.sign * t}

    def swept(self, n: int, t: float) -> float:
        """The omega^2 at which a mode with n nodal diameters is at the limit."""
        return n**2 * self.at(t)["spin"] if self.standing else 0.0


class Crossing(NamedTuple):
    """The factor t at which a mode reaches a limit.

    t is zero if the mode is always past the limit, and infinite if it never reaches the limit.
    """

    t: float
    n: int
    rank: int = 0  # how many of the harmonic's lower modes are past the limit there
    rising: bool = False  # whether the mode becomes stable as t grows


def speed_path(case: DiscCase, standing: bool = True) -> LoadPath:
    """The speed grows until the rim reaches the speed of sound, where strains are not small."""
    sound = case.rim_modulus / (case.rim_density * case.disc.outer_radius**2)
    return LoadPath(
        load="spin",
        other_loads=running_loads(case),
        typical=case.eigenvalue_scale,
        largest=sound,
        standing=standing,
    )


def heat_path(case: DiscCase, standing: bool) -> LoadPath:
    return _strain_path(case, "heat", case.thermal_strain, standing)


def tensioning_path(case: DiscCase) -> LoadPath:
    return _strain_path(case, "tensioning", largest_thinning(case.tensioning), standing=False)


def _strain_path(case: DiscCase, load: str, strain: float, standing: bool) -> LoadPath:
    """The path of a load that imposes a `strain`, which grows until that strain is one.

    A plate buckles at strains of the order of (h / R)^2.
    """
    slenderness = case.disc.thickness_range[0] / case.disc.outer_radius
    return LoadPath(
        load=load,
        other_loads=running_loads(case),
        typical=slenderness**2 / strain,
        largest=1 / strain,
        standing=standing,
    )


def neutral_harmonics(case: DiscCase) -> tuple[int, ...]:
    """The n whose lowest mode is a rigid motion under any multiple of the case's loads.

    A free disc's tilt stays fixed in space unless something pulls on one of its edges.
    """
    disc = case.disc
    if not disc.tilts:
        return case.rigid_harmonics
    mounted_after_tensioning = case.tensioning and disc.bore_radius < disc.inner_radius
    return (0,) if disc.hub_is_fixed or case.pressure.acts or mounted_after_tensioning else (0, 1)


def loaded_case(case: DiscCase, loads: Loads) -> DiscCase:
    """The case with its loads multiplied. The shape of its temperature field does not change."""
    factor, expansion = loads["tensioning"], case.material.thermal_expansion
    # A band's thinning has an upper limit. Bands add, so a larger one is split into equal copies.
    copies = 1 + int(abs(factor) * largest_thinning(case.tensioning) / LARGEST_THINNING)
    bands = tuple(band.scaled(factor / copies) for band in case.tensioning)
    return replace(
        case.at_speed(math.sqrt(loads["spin"])),
        material=replace(case.material, thermal_expansion=expansion and loads["heat"] * expansion),
        tensioning=bands * copies,
        pressure=replace(
            case.pressure,
            outer=loads["pressure"] * case.pressure.outer,
            inner=loads["pressure"] * case.pressure.inner,
        ),
    )
