"""Isotropic materials."""

from dataclasses import dataclass

from ..errors import require
from ..schema import Checked, entry, non_negative, positive


@dataclass(frozen=True)
class Material(Checked):
    """A linear elastic, isotropic material, in SI units."""

    youngs_modulus: float = positive("stress")
    poisson_ratio: float = entry("number")
    density: float = non_negative("density")
    thermal_expansion: float | None = entry("expansion", None)
    conductivity: float | None = positive("conductivity", None)

    def check(self) -> None:
        require(-1 < self.poisson_ratio < 0.5, "poisson_ratio", "must lie between -1 and 0.5")

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))


# Saw steel is the 9KhF of Vlasov's paper; the others are round, typical values.
PRESETS = {
    "saw-steel": Material(210e9, 0.27, 7850.0, 11.5e-6, 44.7),
    "steel": Material(210e9, 0.3, 7850.0, 12e-6, 50.0),
    "stainless-steel": Material(193e9, 0.29, 8000.0, 17e-6, 16.0),
    "aluminium": Material(69e9, 0.33, 2700.0, 23e-6, 167.0),
}
