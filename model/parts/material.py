"""Materials, and the elastic constants that solvers take from them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import NotApplicableError, require
from ..schema import Checked, entry, non_negative, positive


class Isotropic(NamedTuple):
    youngs_modulus: float
    poisson_ratio: float
    shear_modulus: float


@dataclass(frozen=True, kw_only=True)
class Elasticity:
    """Polar-orthotropic constants in Pa, at the rim. They go as (r / outer radius)^grading."""

    radial_modulus: float
    hoop_modulus: float
    poisson_ratio: float  # the hoop contraction under radial stress
    shear_modulus: float | None = None  # An axisymmetric problem needs none.
    grading: float = 0.0

    def isotropic(self, solver: str) -> Isotropic:
        """For a `solver` that treats no other material."""
        if self.symmetry != "isotropic" or self.shear_modulus is None:
            problem = f"{solver} has no {self.symmetry} material; use another method"
            raise NotApplicableError("material", problem)
        return Isotropic(self.radial_modulus, self.poisson_ratio, self.shear_modulus)

    @property
    def symmetry(self) -> str:
        shear = self.radial_modulus / (2 * (1 + self.poisson_ratio))
        if self.hoop_modulus != self.radial_modulus or not math.isclose(
            self.shear_modulus or 0, shear
        ):
            return "polar-orthotropic"
        return "graded" if self.grading else "isotropic"


@dataclass(frozen=True)
class Material(Checked):
    """A linear elastic, isotropic material.

    Parameters
    ----------
    youngs_modulus : float
        In Pa.
    poisson_ratio : float
        Between -1 and 0.5.
    density : float
        In kg/m^3.
    thermal_expansion : float, optional
        In 1/K. Heating needs it.
    conductivity : float, optional
        In W/(m K). A heating model with cooling needs it.

    Examples
    --------
    >>> Material(youngs_modulus=200e9, poisson_ratio=0.25, density=7800).shear_modulus
    80000000000.0
    """

    youngs_modulus: float = positive("stress")
    poisson_ratio: float = entry("number")
    density: float = non_negative("density")
    thermal_expansion: float | None = entry("expansion", None)
    conductivity: float | None = positive("conductivity", None)

    def check(self) -> None:
        require(-1 < self.poisson_ratio < 0.5, "poisson_ratio", "must lie between -1 and 0.5")

    @property
    def shear_modulus(self) -> float:
        """In Pa."""
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @property
    def elasticity(self) -> Elasticity:
        """The constants that solvers take."""
        return Elasticity(
            radial_modulus=self.youngs_modulus,
            hoop_modulus=self.youngs_modulus,
            poisson_ratio=self.poisson_ratio,
            shear_modulus=self.youngs_modulus / (2 * (1 + self.poisson_ratio)),
        )


# Saw steel is the 9KhF of Vlasov's paper; the others are round, typical values.
PRESETS = {
    "saw-steel": Material(210e9, 0.27, 7850.0, 11.5e-6, 44.7),
    "steel": Material(210e9, 0.3, 7850.0, 12e-6, 50.0),
    "stainless-steel": Material(193e9, 0.29, 8000.0, 17e-6, 16.0),
    "aluminium": Material(69e9, 0.33, 2700.0, 23e-6, 167.0),
}
