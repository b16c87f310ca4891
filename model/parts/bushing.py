"""Polar-orthotropic, graded bushings."""

from dataclasses import dataclass

from ..errors import require
from ..schema import Array, Checked, entry, positive
from .material import Elasticity


@dataclass(frozen=True)
class Bushing(Checked):
    """A ring in plane stress whose moduli vary as (r / outer radius)^grading."""

    outer_diameter: float = positive("length")
    inner_diameter: float = positive("length")
    hoop_modulus: float = positive("stress")
    poisson_ratio: float = entry("number")
    anisotropy: float = positive("number", 1.0)
    grading: float = entry("number", 0.0)

    def check(self) -> None:
        require(
            0.01 - 1e-12 <= self.inner_diameter / self.outer_diameter <= 0.999,
            "inner_diameter",
            "must be from 0.01 to 0.999 of outer_diameter",
        )
        require(
            abs(self.poisson_ratio) * self.anisotropy < 1,
            "poisson_ratio",
            "the material is not positive definite; poisson_ratio times anisotropy must lie "
            "between -1 and 1",
        )
        require(0.01 <= self.anisotropy <= 100, "anisotropy", "must be from 0.01 to 100")
        require(abs(self.grading) <= 50, "grading", "must lie between -50 and 50")

    @property
    def elasticity(self) -> Elasticity:
        return Elasticity(
            radial_modulus=self.hoop_modulus / self.anisotropy**2,
            hoop_modulus=self.hoop_modulus,
            poisson_ratio=self.poisson_ratio,
            grading=self.grading,
        )

    def hoop_modulus_at(self, r: Array) -> Array:
        return self.hoop_modulus * (r / self.outer_radius) ** self.grading

    @property
    def outer_radius(self) -> float:
        return self.outer_diameter / 2

    @property
    def inner_radius(self) -> float:
        return self.inner_diameter / 2
