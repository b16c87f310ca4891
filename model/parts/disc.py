"""The annular plate's geometry and supports."""

from dataclasses import dataclass

import numpy as np

from .. import ceilings
from ..errors import require, variant
from ..schema import Array, Checked, Points, choice, interpolate, non_negative, positive
from .edges import EDGES, ELASTIC, FREE, Edge, Restraint
from .theories import PlateTheory

_SPRINGS = ("stiffness", "angular_stiffness")


@dataclass(frozen=True)
class Disc(Checked):
    """An annulus or a solid disc, and its supports.

    Parameters
    ----------
    outer_diameter, inner_diameter : float
        In m; the inner is the collar's, or zero for a solid disc. They may be None only where
        a mesh file gives the shape.
    thickness : float or sequence of (float, float)
        In m, or (radius, thickness) points in m. A radius that stands twice is a step.
    inner_edge, outer_edge : {"clamped", "simply-supported", "free", "guided", "elastic"}
        By default a clamped collar and a free rim.
    hub : {"fixed", "free"}, optional
        Whether the collar holds the disc in its plane. By default it does unless its edge is
        free.
    bore_diameter : float, optional
        Of the unmounted blade, on which tensioning is solved, in m. By default the collar's.
    theory : {"kirchhoff", "mindlin"}
        Thin plate or thick.
    shear_coefficient : float
        Of Mindlin's theory.
    inner_stiffness, outer_stiffness : float, optional
        Of an elastic edge against deflection, per length of edge, in N/m^2. It may be infinite.
    inner_angular_stiffness, outer_angular_stiffness : float, optional
        The same against turning, in N/rad.
    foundation : float, optional
        Winkler's, in N/m^3.

    Examples
    --------
    >>> Disc(outer_diameter=0.5, inner_diameter=0.125, thickness=2e-3).outer_radius
    0.25
    """

    outer_diameter: float | None = positive("length", None)
    inner_diameter: float | None = non_negative("length", None)
    thickness: float | Points = positive("length", None, profile=True)
    inner_edge: str = choice("clamped", *EDGES, ELASTIC)
    outer_edge: str = choice("free", *EDGES, ELASTIC)
    hub: str | None = choice(None, "fixed", "free")
    bore_diameter: float | None = positive("length", None)
    theory: str = choice("kirchhoff", *PlateTheory)
    shear_coefficient: float = positive("number", 5 / 6)
    inner_stiffness: float | None = non_negative("edge stiffness", None, rigid=True)
    outer_stiffness: float | None = non_negative("edge stiffness", None, rigid=True)
    inner_angular_stiffness: float | None = non_negative("edge angular stiffness", None, rigid=True)
    outer_angular_stiffness: float | None = non_negative("edge angular stiffness", None, rigid=True)
    foundation: float | None = non_negative("foundation", None)

    def check(self) -> None:
        require(self.thickness, "thickness", 'is missing; add it, like thickness = "3 mm"')
        if self.inner_diameter and self.bore_diameter:
            require(
                1e-3 * self.inner_diameter <= self.bore_diameter <= self.inner_diameter,
                "bore_diameter",
                "must lie between a thousandth of inner_diameter and inner_diameter",
            )
        if self.inner_diameter is not None and self.outer_diameter:
            low, high = ceilings.RADIUS_RATIOS
            ratio = self.inner_diameter / self.outer_diameter
            require(
                self.is_solid or low - 1e-12 <= ratio <= high + 1e-12,
                "inner_diameter",
                f"is {ratio:.3g} of outer_diameter; it must be from {low} to {high} of it, or zero",
            )
            self._check_thickness()

    def _check_thickness(self) -> None:
        if isinstance(self.thickness, tuple):
            most = ceilings.PROFILE_POINTS
            require(len(self.thickness) <= most, "thickness", f"may have {most} points at most")
            self.require_covered("thickness", self.thickness)
        thinnest, thickest = self.thickness_range
        require(
            1e-7 * self.outer_radius <= thinnest and thickest <= self.outer_radius,
            "thickness",
            "must lie between 1e-7 of the outer radius and the outer radius; check its unit",
        )

    def require_covered(self, key: str, points: Points) -> None:
        """Refuse a table over the radius that does not reach both edges."""
        slack = 1e-6 * self.outer_radius
        require(
            points[0][0] <= self.inner_radius + slack
            and points[-1][0] >= self.outer_radius - slack,
            key,
            f"must cover the radii from {self.inner_radius * 1e3:g} mm to "
            f"{self.outer_radius * 1e3:g} mm; add points (radii, not diameters)",
        )

    @property
    def outer_radius(self) -> float:
        """In m."""
        return (self.outer_diameter or 0.0) / 2

    @property
    def inner_radius(self) -> float:
        """In m."""
        return (self.inner_diameter or 0.0) / 2

    @property
    def radius_ratio(self) -> float:
        """The inner radius over the outer."""
        return self.inner_radius / self.outer_radius

    @property
    def bore_radius(self) -> float:
        """In m."""
        return (
            self.bore_diameter / 2
            if self.bore_diameter and not self.is_solid
            else self.inner_radius
        )

    @property
    def hub_is_fixed(self) -> bool:
        """Whether the collar holds it in its plane."""
        if self.hub is None or self.is_solid:
            return not self.inner_support.is_free
        return variant(self.hub, {"fixed": True, "free": False}, "disc.hub")

    @property
    def plate_theory(self) -> PlateTheory:
        """`theory` as an enum."""
        return PlateTheory(self.theory)

    @property
    def is_thick(self) -> bool:
        """Whether its theory has shear and rotary inertia. Solvers choose by `plate_theory`."""
        return self.plate_theory is not PlateTheory.KIRCHHOFF

    @property
    def inner_support(self) -> Edge:
        """`inner_edge` as springs. Nothing holds a solid disc's centre."""
        return FREE if self.is_solid else self._support("inner")

    @property
    def outer_support(self) -> Edge:
        """`outer_edge` as springs."""
        return self._support("outer")

    def _support(self, side: str) -> Edge:
        name = getattr(self, f"{side}_edge")
        if name == ELASTIC:
            return Edge(name, *(getattr(self, f"{side}_{key}") or 0.0 for key in _SPRINGS))
        return variant(name, EDGES, f"disc.{side}_edge")

    @property
    def supports(self) -> tuple[Edge, Edge]:
        """The inner one and the outer."""
        return self.inner_support, self.outer_support

    @property
    def is_solid(self) -> bool:
        """Whether it has no hole."""
        return self.inner_diameter == 0

    @property
    def unused_keys(self) -> dict[str, str]:
        """Those that have no effect on this disc, each with the reason and the mend."""
        unused = {
            f"{side}_{key}": f'is for an elastic edge; set {side}_edge = "elastic", or leave it out'
            for side in ("inner", "outer")
            for key in _SPRINGS
            if getattr(self, f"{side}_edge") != ELASTIC
        }
        keys = ("inner_edge", "hub", "bore_diameter", *(f"inner_{key}" for key in _SPRINGS))
        solid = "is not for a solid disc, whose centre nothing holds; leave it out"
        return unused | dict.fromkeys(keys * self.is_solid, solid)

    @property
    def floats(self) -> bool:
        """Whether nothing resists its moving along its axis."""
        return not (self.foundation or any(edge.bears_load for edge in self.supports))

    @property
    def tilts(self) -> bool:
        """Whether nothing resists its tilting."""
        return not self.foundation and all(edge.is_free for edge in self.supports)

    def restraints(self, solver: str) -> tuple[Restraint, Restraint]:
        """Of the inner edge and the outer, for a `solver` that treats only the classical edges."""
        return self.inner_support.restraint(solver), self.outer_support.restraint(solver)

    @property
    def thickness_range(self) -> tuple[float, float]:
        """The least and the largest, in m."""
        if not isinstance(self.thickness, tuple):
            return self.thickness, self.thickness
        values = [h for _, h in self.thickness]
        return min(values), max(values)

    @property
    def is_uniform(self) -> bool:
        """Whether its thickness is."""
        return self.thickness_range[0] == self.thickness_range[1]

    @property
    def thickness_knots(self) -> list[float]:
        """The radii of its thickness points, in m."""
        return [r for r, _ in self.thickness] if isinstance(self.thickness, tuple) else []

    def thickness_at(self, r: Array) -> Array:
        """In m, at radii in m. At a step, the outer side counts."""
        if isinstance(self.thickness, tuple):
            return interpolate(self.thickness, r)
        return np.full(np.shape(r), float(self.thickness))
