"""The annular plate's geometry and supports."""

from dataclasses import dataclass

import numpy as np

from .. import ceilings
from ..errors import require, variant
from ..io.quantities import example_of
from ..messages import Message, Sentence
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
        In m. The inner diameter is that of the collar, or zero for a solid disc. They may be None
        only if a mesh file gives the shape.
    thickness : float or sequence of (float, float)
        In m, or (radius, thickness) points in m. Give a radius twice for a step.
    inner_edge, outer_edge : {"clamped", "simply-supported", "free", "guided", "elastic"}
        By default a clamped collar and a free rim.
    hub : {"fixed", "free"}, optional
        Whether the collar holds the disc in its plane. By default it does, unless the inner edge
        is free.
    bore_diameter : float, optional
        The bore of the unmounted blade, on which tensioning is solved, in m. The default is
        `inner_diameter`.
    theory : {"kirchhoff", "mindlin"}
        Kirchhoff's theory of thin plates, or Mindlin's theory of thick plates.
    shear_coefficient : float
        The shear correction factor of Mindlin's theory.
    inner_stiffness, outer_stiffness : float, optional
        The stiffness of an elastic edge against deflection, per length of edge, in N/m^2. It may
        be infinite.
    inner_angular_stiffness, outer_angular_stiffness : float, optional
        The stiffness of an elastic edge against rotation, per length of edge, in N/rad.
    foundation : float, optional
        The stiffness of a Winkler foundation, in N/m^3.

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
        require(
            self.thickness,
            "thickness",
            "values.missing_like",
            key="thickness",
            example=example_of("length"),
        )
        if self.inner_diameter and self.bore_diameter:
            require(
                1e-3 * self.inner_diameter <= self.bore_diameter <= self.inner_diameter,
                "bore_diameter",
                "parts.bore_range",
            )
        if self.inner_diameter is not None and self.outer_diameter:
            low, high = ceilings.RADIUS_RATIOS
            ratio = self.inner_diameter / self.outer_diameter
            require(
                self.is_solid or low - 1e-12 <= ratio <= high + 1e-12,
                "inner_diameter",
                "parts.inner_diameter_range",
                ratio=ratio,
                low=low,
                high=high,
            )
            self._check_thickness()

    def _check_thickness(self) -> None:
        if isinstance(self.thickness, tuple):
            most = ceilings.PROFILE_POINTS
            require(len(self.thickness) <= most, "thickness", "values.too_many_points", most=most)
            self.require_covered("thickness", self.thickness)
        thinnest, thickest = self.thickness_range
        require(
            1e-7 * self.outer_radius <= thinnest and thickest <= self.outer_radius,
            "thickness",
            "parts.thickness_range",
        )

    def require_covered(self, key: str, points: Points) -> None:
        """Refuse a table over the radius that does not reach both edges."""
        slack = 1e-6 * self.outer_radius
        require(
            points[0][0] <= self.inner_radius + slack
            and points[-1][0] >= self.outer_radius - slack,
            key,
            "values.radii_not_covered",
            inner_m=self.inner_radius,
            outer_m=self.outer_radius,
        )

    @property
    def outer_radius(self) -> float:
        """The outer radius, in m."""
        return (self.outer_diameter or 0.0) / 2

    @property
    def inner_radius(self) -> float:
        """The inner radius, in m."""
        return (self.inner_diameter or 0.0) / 2

    @property
    def radius_ratio(self) -> float:
        """The inner radius divided by the outer radius."""
        return self.inner_radius / self.outer_radius

    @property
    def bore_radius(self) -> float:
        """The radius of the bore in m. Without `bore_diameter`, it is the inner radius."""
        return (
            self.bore_diameter / 2
            if self.bore_diameter and not self.is_solid
            else self.inner_radius
        )

    @property
    def hub_is_fixed(self) -> bool:
        """Whether the collar holds the disc in its plane."""
        if self.hub is None or self.is_solid:
            return not self.inner_support.is_free
        return variant(self.hub, {"fixed": True, "free": False}, "disc.hub")

    @property
    def plate_theory(self) -> PlateTheory:
        """`theory` as an enum."""
        return variant(self.theory, {theory.value: theory for theory in PlateTheory}, "disc.theory")

    @property
    def is_thick(self) -> bool:
        """Whether the theory has shear and rotary inertia. Solvers choose by `plate_theory`."""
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
        """The supports of the inner edge and of the outer edge."""
        return self.inner_support, self.outer_support

    @property
    def is_solid(self) -> bool:
        """Whether the disc has no central hole."""
        return self.inner_diameter == 0

    @property
    def unused_keys(self) -> dict[str, str]:
        """The keys that have no effect on this disc, each with the reason and the fix."""
        return {key: Sentence(error) for key, error in unused_key_errors(self).items()}

    @property
    def floats(self) -> bool:
        """Whether the disc is free to move along its axis."""
        return not (self.foundation or any(edge.bears_load for edge in self.supports))

    @property
    def tilts(self) -> bool:
        """Whether the disc is free to tilt."""
        return not self.foundation and all(edge.is_free for edge in self.supports)

    def restraints(self, solver: str) -> tuple[Restraint, Restraint]:
        """What is held at each edge, for a `solver` that treats only the classical edges."""
        return self.inner_support.restraint(solver), self.outer_support.restraint(solver)

    @property
    def thickness_range(self) -> tuple[float, float]:
        """The least and the largest thickness, in m."""
        if not isinstance(self.thickness, tuple):
            return self.thickness, self.thickness
        values = [h for _, h in self.thickness]
        return min(values), max(values)

    @property
    def is_uniform(self) -> bool:
        """Whether the thickness is the same everywhere."""
        return self.thickness_range[0] == self.thickness_range[1]

    @property
    def thickness_knots(self) -> list[float]:
        """The radii of the points of the thickness table, in m."""
        return [r for r, _ in self.thickness] if isinstance(self.thickness, tuple) else []

    def thickness_at(self, r: Array) -> Array:
        """The thickness in m, at radii in m. At a step, it is the thickness outside the step."""
        if isinstance(self.thickness, tuple):
            return interpolate(self.thickness, r)
        return np.full(np.shape(r), float(self.thickness))


def unused_key_errors(disc: Disc) -> dict[str, Message]:
    """The keys that have no effect on a disc, each with the error for a user who gives it."""
    unused = {
        f"{side}_{key}": Message.error("parts.spring_needs_elastic_edge", side=side)
        for side in ("inner", "outer")
        for key in _SPRINGS
        if getattr(disc, f"{side}_edge") != ELASTIC
    }
    if disc.is_solid:
        keys = ("inner_edge", "hub", "bore_diameter", *(f"inner_{key}" for key in _SPRINGS))
        unused |= dict.fromkeys(keys, Message.error("parts.not_for_solid_disc"))
    return unused
