"""Materials, and the elastic constants that solvers take from them."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .. import ceilings
from ..errors import NotApplicableError, require
from ..features import Feature
from ..messages import Message
from ..schema import Array, Checked, Implied, Points, entry, interpolate, non_negative, positive

_MODULI = ("youngs_modulus", "hoop_modulus", "shear_modulus")
_MOST_GRADING = 10  # Over a ring of ratio 0.1, that is a factor of 1e10.
_MOST_ANISOTROPY = 1e4  # between two moduli; a fibre in a soft resin has a few hundred


class Isotropic(NamedTuple):
    youngs_modulus: float
    poisson_ratio: float
    shear_modulus: float


class Moduli(NamedTuple):
    """The three moduli in Pa, each at the same radii."""

    radial: Array
    hoop: Array
    shear: Array


def over_radius(
    value: float | Points, grading: float | None, r: Array, outer_radius: float
) -> Array:
    """A property at the radii `r`: from its table, or as value (r / outer radius)^grading."""
    if isinstance(value, tuple):
        return interpolate(value, r)
    return value * (r / outer_radius) ** grading if grading else np.full(np.shape(r), float(value))


@dataclass(frozen=True, kw_only=True)
class Elasticity:
    """Polar-orthotropic constants in Pa: tables, or values at the rim with their grading."""

    radial_modulus: float | Points
    hoop_modulus: float | Points
    poisson_ratio: float  # the hoop contraction under radial stress
    shear_modulus: float | Points | None = None  # None means E / (2 (1 + nu))
    grading: float = 0.0

    def at(self, r: Array, outer_radius: float) -> Moduli:
        radial, hoop = (
            over_radius(value, self.grading, r, outer_radius)
            for value in (self.radial_modulus, self.hoop_modulus)
        )
        if self.shear_modulus is None:
            return Moduli(radial, hoop, radial / (2 * (1 + self.poisson_ratio)))
        return Moduli(radial, hoop, over_radius(self.shear_modulus, self.grading, r, outer_radius))

    def isotropic(self, solver: str) -> Isotropic:
        """The constants for a `solver` that treats only uniform, isotropic materials."""
        modulus, nu = self.radial_modulus, self.poisson_ratio
        if self.is_orthotropic or self.grading or isinstance(modulus, tuple):
            feature = (
                Feature.ORTHOTROPIC_MATERIAL if self.is_orthotropic else Feature.VARYING_MODULUS
            )
            problem = Message.error(
                "parts.material_not_uniform", solver=solver, feature=feature.phrase
            )
            raise NotApplicableError("material", problem)
        return Isotropic(modulus, nu, modulus / (2 * (1 + nu)))

    @property
    def is_orthotropic(self) -> bool:
        radial, shear = self.radial_modulus, self.shear_modulus
        if self.hoop_modulus != radial or shear is None:
            return self.hoop_modulus != radial
        if isinstance(radial, tuple) or isinstance(shear, tuple):
            return True
        return not math.isclose(2 * (1 + self.poisson_ratio) * shear, radial)

    @property
    def varies(self) -> bool:
        moduli = self.radial_modulus, self.hoop_modulus, self.shear_modulus
        return bool(self.grading) or any(isinstance(value, tuple) for value in moduli)


@dataclass(frozen=True)
class Material(Checked):
    """A linear elastic material: isotropic or polar-orthotropic, and uniform or graded.

    Parameters
    ----------
    youngs_modulus : float or sequence of (float, float)
        In Pa. With `hoop_modulus`, it is the radial modulus. Any modulus and the density may be
        a table of (radius in m, value) points.
    poisson_ratio : float
        The hoop contraction under radial stress. An isotropic material has -1 to 0.5.
    density : float or sequence of (float, float)
        In kg/m^3.
    thermal_expansion : float, optional
        In 1/K. Heating needs it.
    conductivity : float, optional
        In W/(m K). A heating model with cooling needs it.
    hoop_modulus, shear_modulus : float or sequence of (float, float), optional
        In Pa, in the plate's plane. By default those of an isotropic material.
    grading, density_grading : float, optional
        The moduli and the density are proportional to (r / outer radius) to these powers.
    yield_strength : float, optional
        In Pa. Without it, no strength is checked.

    Examples
    --------
    >>> Material(youngs_modulus=200e9, poisson_ratio=0.25, density=7800).shear_modulus
    80000000000.0
    """

    youngs_modulus: Any = positive("stress", profile=True)
    poisson_ratio: float = entry("number")
    density: Any = non_negative("density", profile=True)
    thermal_expansion: float | None = entry("expansion", None)
    conductivity: float | None = positive("conductivity", None)
    hoop_modulus: Any = positive("stress", None, profile=True)
    shear_modulus: Any = positive("stress", None, profile=True)
    grading: float | None = entry("number", None)
    density_grading: float | None = entry("number", None)
    yield_strength: float | None = positive("stress", None)

    def check(self) -> None:
        nu, modulus = self.poisson_ratio, self.youngs_modulus
        if self.shear_modulus is None or isinstance(self.shear_modulus, Implied):
            require(
                self.hoop_modulus in (None, modulus), "shear_modulus", "parts.shear_modulus_missing"
            )
            require(-1 < nu < 0.5, "poisson_ratio", "values.not_between", low=-1, high=0.5)
            implied = None if isinstance(modulus, tuple) else Implied(modulus / (2 * (1 + nu)))
            object.__setattr__(self, "shear_modulus", implied)
        for key, graded in (("grading", _MODULI), ("density_grading", ("density",))):
            power, most = getattr(self, key) or 0, _MOST_GRADING
            require(abs(power) <= most, key, "values.not_between", low=-most, high=most)
            require(not (power and self.tables.keys() & graded), key, "parts.grading_with_table")
        for key, points in self.tables.items():
            most = ceilings.PROFILE_POINTS
            require(len(points) <= most, key, "values.too_many_points", most=most)
            require(all(value for _, value in points), key, "parts.table_has_zero")
        self._check_definite()

    def _check_definite(self) -> None:
        """Check that the material is positive definite, on both sides of each table point.

        Tables are linear between their points, so no other radius has to be checked.
        """
        r = np.outer([1.0, *self.knots], [1 - 1e-12, 1 + 1e-12]).ravel()
        moduli = np.array(self.elasticity.at(r, 1.0))
        most = math.sqrt((moduli[0] / moduli[1]).min())
        require(
            abs(self.poisson_ratio) < most,
            "poisson_ratio",
            "parts.material_not_definite",
            most=most,
        )
        spread = (moduli.max(axis=0) / moduli.min(axis=0)).max()
        key = "shear_modulus" if self.hoop_modulus is None else "hoop_modulus"
        require(
            spread <= _MOST_ANISOTROPY or not self.elasticity.is_orthotropic,
            key,
            "parts.moduli_far_apart",
            most=_MOST_ANISOTROPY,
        )

    @property
    def tables(self) -> dict[str, Points]:
        """The properties that are given as tables over the radius, by their keys."""
        values = {key: getattr(self, key) for key in (*_MODULI, "density")}
        return {key: value for key, value in values.items() if isinstance(value, tuple)}

    @property
    def knots(self) -> list[float]:
        """The radii of the points of all the material's tables, in m."""
        return [r for points in self.tables.values() for r, _ in points]

    @property
    def features(self) -> tuple[Feature, ...]:
        """The material's variants, which a method must declare in order to treat it."""
        elasticity = self.elasticity
        is_orthotropic = elasticity.is_orthotropic
        found = [Feature.ORTHOTROPIC_MATERIAL if is_orthotropic else Feature.ISOTROPIC_MATERIAL]
        if elasticity.varies:
            found.append(Feature.VARYING_MODULUS)
        if self.density_grading or "density" in self.tables:
            found.append(Feature.VARYING_DENSITY)
        return tuple(found)

    @property
    def elasticity(self) -> Elasticity:
        """The elastic constants, in the form that solvers take."""
        return Elasticity(
            radial_modulus=self.youngs_modulus,
            hoop_modulus=self.hoop_modulus or self.youngs_modulus,
            poisson_ratio=self.poisson_ratio,
            shear_modulus=None if isinstance(self.shear_modulus, Implied) else self.shear_modulus,
            grading=self.grading or 0.0,
        )


# Saw steel is the 9KhF of Vlasov's paper; the others are round, typical values. The yield
# strengths are cautious values for hardened saw steel, mild steel, annealed 304 and a soft alloy.
PRESETS = {
    "saw-steel": Material(210e9, 0.27, 7850.0, 11.5e-6, 44.7, yield_strength=1000e6),
    "steel": Material(210e9, 0.3, 7850.0, 12e-6, 50.0, yield_strength=235e6),
    "stainless-steel": Material(193e9, 0.29, 8000.0, 17e-6, 16.0, yield_strength=190e6),
    "aluminium": Material(69e9, 0.33, 2700.0, 23e-6, 167.0, yield_strength=100e6),
}
