"""Polar-orthotropic, graded bushings."""

from dataclasses import dataclass

from ..errors import require
from ..schema import Array, Checked, entry, positive
from .material import Elasticity, Material


@dataclass(frozen=True)
class Bushing(Checked):
    """A polar-orthotropic ring in plane stress, whose moduli vary as (r / outer radius)^grading.

    Parameters
    ----------
    outer_diameter, inner_diameter : float
        In m.
    hoop_modulus : float
        The hoop modulus at the outer face, in Pa.
    poisson_ratio : float
        The hoop contraction under radial stress.
    anisotropy : float
        The square root of the hoop modulus over the radial one.
    grading : float
        The power of the radius with which the moduli vary.

    Examples
    --------
    >>> Bushing(0.1, 0.05, hoop_modulus=20e9, poisson_ratio=0.2, grading=1).hoop_modulus_at(0.025)
    10000000000.0
    """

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
            "parts.bushing_diameter_range",
        )
        is_definite = abs(self.poisson_ratio) * self.anisotropy < 1
        require(is_definite, "poisson_ratio", "parts.bushing_not_definite")
        require(
            0.01 <= self.anisotropy <= 100, "anisotropy", "values.not_from_to", low=0.01, high=100
        )
        require(abs(self.grading) <= 50, "grading", "values.not_between", low=-50, high=50)

    @property
    def elasticity(self) -> Elasticity:
        """The elastic constants, in the form that solvers take."""
        return Elasticity(
            radial_modulus=self.hoop_modulus / self.anisotropy**2,
            hoop_modulus=self.hoop_modulus,
            poisson_ratio=self.poisson_ratio,
            grading=self.grading,
        )

    def material(self, density: float, shear_modulus: float) -> Material:
        """The bushing's material for a disc, which also needs a density and a shear modulus."""
        radial, nu = self.hoop_modulus / self.anisotropy**2, self.poisson_ratio
        orthotropy = {"hoop_modulus": self.hoop_modulus, "shear_modulus": shear_modulus}
        return Material(radial, nu, density, grading=self.grading, **orthotropy)

    def hoop_modulus_at(self, r: Array) -> Array:
        """The hoop modulus in Pa, at radii in m."""
        return self.hoop_modulus * (r / self.outer_radius) ** self.grading

    @property
    def outer_radius(self) -> float:
        """The outer radius, in m."""
        return self.outer_diameter / 2

    @property
    def inner_radius(self) -> float:
        """The inner radius, in m."""
        return self.inner_diameter / 2
