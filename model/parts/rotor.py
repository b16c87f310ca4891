"""A shaft case as the solvers see it: stations joined by uniform spans."""

import math
from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..case import ShaftCase
from ..errors import require, variant
from ..results import Mode
from ..schema import Array
from ..shapes import LineShape
from .material import Material
from .shaft import Section, ShaftDisc
from .theories import BeamTheory

WHIRLS = {"forward": 1, "backward": -1}


@dataclass(frozen=True, eq=False)
class Rotor:
    """A shaft as arrays over its stations and over the spans between them.

    A span array has one entry fewer than a station array. Terms that the theory neglects are zero.
    """

    positions: Array
    lumped_mass: Array  # stations x (mass, diametral inertia)
    lumped_polar: Array
    springs: Array  # stations x (linear, angular); infinite where rigid
    bending: Array  # E I
    shear_flexibility: Array  # 1 / (kappa G A)
    line_mass: Array  # rho A
    rotary: Array  # rho I

    @property
    def length(self) -> float:
        return float(self.positions[-1])

    @property
    def total_mass(self) -> float:
        """The mass, plus the discs' inertia divided by the length squared.

        It scales frequencies.
        """
        lumped = self.lumped_mass.sum(axis=0) @ [1, self.length**-2]
        return float(lumped + self.line_mass @ np.diff(self.positions))

    @property
    def samples(self) -> Array:
        """The positions at which shapes are sampled: evenly spaced ones, then the stations."""
        return np.r_[np.linspace(0, self.length, 241), self.positions]

    def shape(self, motion: Array) -> LineShape:
        """The shape with the given deflection and slope at `samples`.

        Several shapes may be given as rows.
        """
        (w, slope), (w_at, slope_at) = np.split(motion, [-len(self.positions)], axis=-1)
        x = self.samples[: w.shape[-1]]
        span = np.searchsorted(self.positions[1:-1], x)
        masses = (self.line_mass[span] * x[1], self.rotary[span] * x[1], *self.lumped_mass.T)
        parts = [part * np.sqrt(mass) for part, mass in zip((w, slope, w_at, slope_at), masses)]
        return LineShape(x, w, np.concatenate(parts, axis=-1))

    def rigid_modes(self) -> list[Mode]:
        x, motions = self.samples, self.rigid_motions()
        shapes = [self.shape(np.array([w + slope * x, slope + 0 * x])) for w, slope in motions]
        return [
            Mode(0.0, 0.0, rank=i - len(shapes), rigid=True, shape=shape)
            for i, shape in enumerate(shapes)
        ]

    def rigid_motions(self) -> Array:
        """Rows (deflection at position 0, slope) of the motions that no support resists."""
        pins = self.positions[self.springs[:, 0] > 0]
        translation = [[self.length, 0.0]] if len(pins) == 0 else []
        can_tilt = len(pins) < 2 and not self.springs[:, 1].any()
        tilt = [[-float(pins.sum()), 1.0]] if can_tilt else []
        return np.reshape(translation + tilt, (-1, 2))

    @property
    def nutates(self) -> bool:
        """Whether a free tilt becomes a forward nutation once the rotor spins."""
        return bool(self.rigid_inertia()[1].any())

    def rigid_inertia(self) -> tuple[Array, Array]:
        """The mass and gyroscopic matrices of the rigid motions."""
        x, spans = self.positions, np.diff(self.positions)
        moments = [
            self.lumped_mass[:, 0] @ x ** (k - 1) + self.line_mass @ np.diff(x**k) / k
            for k in (1, 2, 3)
        ]
        turning = self.lumped_mass[:, 1].sum() + self.rotary @ spans
        mass = np.array([moments[:2], [moments[1], moments[2] + turning]])
        polar = np.diag([0.0, self.lumped_polar.sum() + 2 * self.rotary @ spans])
        motions = self.rigid_motions()
        return motions @ mass @ motions.T, motions @ polar @ motions.T


class Span(NamedTuple):
    """A section's properties per unit length. The fields mean the same as those of `Rotor`."""

    bending: float
    shear_flexibility: float
    line_mass: float
    rotary: float


class Properties(NamedTuple):
    """The formulas of one side for a section's properties and for a disc's mass and inertias."""

    span: Callable[[Section, Material, float | None], Span]
    disc: Callable[[ShaftDisc, float], tuple[float, float, float]]


def _span(section: Section, material: Material, shear_coefficient: float | None) -> Span:
    kappa = shear_coefficient or section.cowper_coefficient(material.poisson_ratio)
    return Span(
        bending=material.youngs_modulus * section.second_moment,
        shear_flexibility=1 / (kappa * material.shear_modulus * section.area),
        line_mass=material.density * section.area,
        rotary=material.density * section.second_moment,
    )


# The case's own formulas, which the finite elements use. The transfer matrices have others.
CASE_PROPERTIES = Properties(_span, lambda disc, density: disc.inertias(density))

_SHEAR_AND_ROTARY_INERTIA = {
    BeamTheory.TIMOSHENKO: (True, True),
    BeamTheory.TIMOSHENKO_SCALAR: (True, True),
    BeamTheory.RAYLEIGH: (False, True),
    BeamTheory.EULER_BERNOULLI: (False, False),
}


def rotor_of(case: ShaftCase, properties: Properties = CASE_PROPERTIES) -> Rotor:
    shaft, material = case.shaft, case.material
    places = sorted(
        [*shaft.joints, *(d.position for d in shaft.disc), *(s.position for s in shaft.support)]
    )
    gap = 1e-9 * shaft.length
    x = np.array([b for a, b in zip([-math.inf, *places], places) if b - a > gap])
    lumped, springs = np.zeros((len(x), 3)), np.zeros((len(x), 2))
    for disc in shaft.disc:
        lumped[np.abs(x - disc.position).argmin()] += properties.disc(disc, material.density)
    for support in shaft.support:
        stiffness = (support.stiffness, support.angular_stiffness)
        springs[np.abs(x - support.position).argmin()] += stiffness
    spans = [shaft.section[bisect(shaft.joints[1:-1], middle)] for middle in (x[1:] + x[:-1]) / 2]
    bending, flexibility, line_mass, rotary = np.transpose(
        [properties.span(section, material, shaft.shear_coefficient) for section in spans]
    )
    has_shear, has_rotary = variant(shaft.beam_theory, _SHEAR_AND_ROTARY_INERTIA, "shaft.theory")
    rotor = Rotor(
        positions=x,
        lumped_mass=lumped[:, :2],
        lumped_polar=lumped[:, 2],
        springs=springs,
        bending=bending,
        shear_flexibility=has_shear * flexibility,
        line_mass=line_mass,
        rotary=has_rotary * rotary,
    )
    moving = np.linalg.eigvalsh(rotor.rigid_inertia()[0])
    require(
        (material.density or (lumped[:, :2] * np.isfinite(springs)).any())
        and (moving > 1e-12 * moving.max(initial=0)).all(),
        "material.density",
        "solvers.shaft_has_no_inertia",
    )
    return rotor
