"""Stepped shafts with discs and supports."""

import math
from dataclasses import dataclass
from itertools import accumulate

from ..errors import require, variant
from ..schema import Checked, choice, non_negative, positive, tables
from .theories import BeamTheory


@dataclass(frozen=True)
class Section(Checked):
    """A length of round bar or tube.

    Parameters
    ----------
    length, outer_diameter : float
        In m.
    inner_diameter : float
        In m; zero for a bar.

    Examples
    --------
    >>> round(Section(length=0.5, outer_diameter=0.02).area * 1e6, 1)  # mm^2
    314.2
    """

    length: float = positive("length")
    outer_diameter: float = positive("length")
    inner_diameter: float = non_negative("length", 0.0)

    def check(self) -> None:
        require(self.inner_diameter < self.outer_diameter, "inner_diameter", "parts.inner_not_less")

    @property
    def area(self) -> float:
        """The area of the cross-section, in m^2."""
        return math.pi / 4 * (self.outer_diameter**2 - self.inner_diameter**2)

    @property
    def second_moment(self) -> float:
        """The second moment of area about a diameter, in m^4."""
        return math.pi / 64 * (self.outer_diameter**4 - self.inner_diameter**4)

    def cowper_coefficient(self, nu: float) -> float:
        """Cowper's (1966) shear coefficient of a tube."""
        square = (self.inner_diameter / self.outer_diameter) ** 2
        factor = (1 + square) ** 2
        return 6 * (1 + nu) * factor / ((7 + 6 * nu) * factor + (20 + 12 * nu) * square)


@dataclass(frozen=True)
class ShaftDisc(Checked):
    """A rigid disc, given by its inertias or by its size in the shaft's material.

    Parameters
    ----------
    position : float
        The distance from the start of the shaft, in m.
    mass : float, optional
        In kg.
    diametral_inertia, polar_inertia : float, optional
        In kg m^2.
    outer_diameter, inner_diameter, width : float, optional
        In m, in place of the mass and the inertias.

    Examples
    --------
    >>> ShaftDisc(0.5, mass=3.0, diametral_inertia=0.01, polar_inertia=0.02).inertias(7800)
    (3.0, 0.01, 0.02)
    """

    position: float = non_negative("length")
    mass: float | None = non_negative("mass", None)
    diametral_inertia: float | None = non_negative("inertia", None)
    polar_inertia: float | None = non_negative("inertia", None)
    outer_diameter: float | None = positive("length", None)
    inner_diameter: float | None = non_negative("length", None)
    width: float | None = positive("length", None)

    def check(self) -> None:
        by_inertia = (self.mass, self.diametral_inertia, self.polar_inertia) != (None,) * 3
        by_size = (self.outer_diameter, self.inner_diameter, self.width) != (None,) * 3
        require(not (by_inertia and by_size), "mass", "parts.mass_with_size")
        for key in ("outer_diameter", "width") if by_size else ("mass",):
            require(getattr(self, key) is not None, key, "parts.mass_or_size_missing")
        require(
            (self.inner_diameter or 0) < (self.outer_diameter or math.inf),
            "inner_diameter",
            "parts.inner_not_less",
        )
        require(
            self.diametral_inertia or not self.polar_inertia,
            "diametral_inertia",
            "parts.diametral_inertia_missing",
        )

    def inertias(self, density: float) -> tuple[float, float, float]:
        """Mass, diametral inertia and polar inertia."""
        if self.outer_diameter is None or self.width is None:
            return self.mass or 0.0, self.diametral_inertia or 0.0, self.polar_inertia or 0.0
        ring = Section(self.width, self.outer_diameter, self.inner_diameter or 0.0)
        mass = density * self.width * ring.area
        polar = 2 * density * self.width * ring.second_moment
        return mass, polar / 2 + mass * self.width**2 / 12, polar


@dataclass(frozen=True)
class Support(Checked):
    """An isotropic bearing. An infinite stiffness is rigid.

    Parameters
    ----------
    position : float
        The distance from the start of the shaft, in m.
    stiffness : float
        In N/m.
    angular_stiffness : float
        In N m/rad.

    Examples
    --------
    >>> Support(position=0.0, stiffness=1e6).angular_stiffness
    0.0
    """

    position: float = non_negative("length")
    stiffness: float = non_negative("stiffness", rigid=True)
    angular_stiffness: float = non_negative("angular stiffness", 0.0, rigid=True)


@dataclass(frozen=True)
class Shaft(Checked):
    """Sections end to end from position 0, with their discs and supports.

    Parameters
    ----------
    section : sequence of Section
        At least one section.
    disc : sequence of ShaftDisc
        Rigid discs.
    support : sequence of Support
        Bearings. With none, the shaft is free.
    theory : {"timoshenko", "euler-bernoulli", "timoshenko-scalar", "rayleigh"}
        The beam theory. Rayleigh's has rotary inertia and the gyroscopic moment, but no shear.
    shear_coefficient : float, optional
        The shear correction factor. The default is Cowper's value for each section.

    Examples
    --------
    >>> Shaft([Section(0.5, 0.02), Section(0.25, 0.03)]).length  # m
    0.75
    """

    section: tuple[Section, ...] = tables(Section)
    disc: tuple[ShaftDisc, ...] = tables(ShaftDisc)
    support: tuple[Support, ...] = tables(Support)
    theory: str = choice("timoshenko", *BeamTheory)
    shear_coefficient: float | None = positive("number", None)

    def check(self) -> None:
        require(self.section, "section", "parts.section_missing")
        for name in ("disc", "support"):
            for i, item in enumerate(getattr(self, name)):
                require(
                    item.position <= self.length * (1 + 1e-9),
                    f"{name}[{i}].position",
                    "parts.beyond_shaft",
                    length_m=self.length,
                )

    @property
    def beam_theory(self) -> BeamTheory:
        """`theory` as an enum."""
        return variant(self.theory, {theory.value: theory for theory in BeamTheory}, "shaft.theory")

    @property
    def joints(self) -> list[float]:
        """The positions of the sections' ends, in m."""
        return [0.0, *accumulate(section.length for section in self.section)]

    @property
    def length(self) -> float:
        """The total length, in m."""
        return self.joints[-1]
