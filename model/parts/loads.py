"""What prestresses a disc: spin, heat, tensioning and edge pressure."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from .. import ceilings
from ..errors import require
from ..io.quantities import example_of
from ..schema import Array, Checked, Points, choice, entry, non_negative, positive

if TYPE_CHECKING:
    from .disc import Disc

LARGEST_THINNING = 0.1


class LostThickness(float):
    """A thinning that was given as a `length` in m. Its value is the fraction of the thickness.

    That value is calculated again when the thickness changes. It is zero until a disc is known.
    """

    length: float

    @classmethod
    def of(cls, length: float, thickness: float = math.inf) -> "LostThickness":
        thinning = cls(length / thickness)
        thinning.length = length
        return thinning


@dataclass(frozen=True)
class Rotation(Checked):
    """The running speed.

    Parameters
    ----------
    speed : float
        In rad/s.

    Examples
    --------
    >>> round(Rotation(parse_quantity("3000 rpm", "speed")).speed, 2)
    314.16
    """

    speed: float = non_negative("speed")


@dataclass(frozen=True)
class Pressure(Checked):
    """Compressive pressure on the edges.

    Parameters
    ----------
    outer, inner : float
        In Pa. A negative pressure pulls on the edge.

    Examples
    --------
    >>> Pressure(outer=2e6).acts
    True
    """

    outer: float = entry("stress", 0.0)
    inner: float = entry("stress", 0.0)

    @property
    def acts(self) -> bool:
        """Whether there is pressure on either edge."""
        return bool(self.outer or self.inner)


@dataclass(frozen=True)
class Heating(Checked):
    """A temperature field. The defaults for the air are Vlasov's, at 20 degC.

    Parameters
    ----------
    ambient, rim : float
        The temperatures of the air and of the rim, in K. The model "table" needs no `rim`.
    model : {"fin", "local-bessel", "power", "table"}
        "fin" solves for conduction with cooling by the air. "local-bessel" is Vlasov's formula for
        that problem. "power" is a power of the radius, and "table" interpolates `points`.
    exponent : float, optional
        The power of the radius in the model "power".
    points : sequence of (float, float), optional
        Radii in m, with temperatures in K.
    film_coefficient, film_exponent : float
        c and psi of the air's Nusselt number, c Re^psi.
    air_conductivity, air_viscosity : float
        The air's conductivity in W/(m K), and its kinematic viscosity in m^2/s.
    cooling_speed : float, optional
        The speed that sets the cooling, in rad/s, if it is not the running speed.

    Examples
    --------
    >>> Heating(ambient=293.15, rim=333.15, model="power", exponent=4).is_cooled
    False
    """

    ambient: float = positive("temperature")
    rim: float | None = positive("temperature", None)
    model: str = choice("fin", "fin", "local-bessel", "power", "table")
    exponent: float | None = non_negative("number", None)
    points: Points | None = positive("temperature", None, profile=True)
    film_coefficient: float = positive("number", 0.0287)
    film_exponent: float = positive("number", 0.8)
    air_conductivity: float = positive("conductivity", 0.0259)
    air_viscosity: float = positive("viscosity", 15.06e-6)
    # Set while the speed is varied with the temperature field held.
    cooling_speed: float | None = field(default=None, repr=False)

    def check(self) -> None:
        if self.model == "table":
            require(isinstance(self.points, tuple), "points", "parts.temperatures_missing")
            most = ceilings.TABLE_ROWS
            require(len(self.points or ()) <= most, "points", "values.too_many_points", most=most)
        else:
            require(
                self.rim, "rim", "values.missing_like", key="rim", example=example_of("temperature")
            )
        if self.model == "power":
            require(
                self.exponent is not None,
                "exponent",
                "values.missing_like",
                key="exponent",
                example="4",
            )
        require((self.exponent or 0) <= 200, "exponent", "values.too_large", most=200)
        require(self.film_exponent <= 2, "film_exponent", "values.too_large", most=2)

    @property
    def table(self) -> Points:
        """The points if the model is "table", and otherwise none."""
        return (self.points or ()) if self.model == "table" else ()

    @property
    def power(self) -> float:
        """The exponent if the model is "power", and otherwise zero."""
        return (self.exponent or 0.0) if self.model == "power" else 0.0

    @property
    def is_cooled(self) -> bool:
        """Whether the model includes cooling by the air."""
        return self.model in ("fin", "local-bessel")

    def film(self, r: Array, speed: float) -> Array:
        """The heat transfer coefficient of one face, in W/(m^2 K)."""
        speed = speed if self.cooling_speed is None else self.cooling_speed
        # c k Re^psi / r with Re = speed r^2 / viscosity, in a form that holds at the centre too
        power = self.film_exponent
        size = self.film_coefficient * self.air_conductivity * (speed / self.air_viscosity) ** power
        return size * r ** (2 * power - 1)


@dataclass(frozen=True)
class Band(Checked):
    """A hammered or rolled band, thinned by p r^(exponent - 1) + q r^exponent.

    Parameters
    ----------
    from_radius, to_radius : float
        The radii of the band's edges, in m.
    thinning : float
        The fraction of the thickness that is lost, at the band's inner edge.
    thinning_outer : float, optional
        The fraction that is lost at the band's outer edge. The default is `thinning`.
    exponent : float
        The exponent of the thinning between the edges. With the default, 1, it is linear.

    Examples
    --------
    >>> Band(0.10, 0.15, thinning=2e-4).scaled(2).thinning
    0.0004
    """

    from_radius: float = non_negative("length")
    to_radius: float = positive("length")
    thinning: float = entry("number", or_length=True)
    thinning_outer: float | None = entry("number", None, or_length=True)
    exponent: float = entry("number", 1.0)

    def check(self) -> None:
        require(self.to_radius > self.from_radius * (1 + 1e-6), "to_radius", "parts.band_reversed")
        require(self.from_radius or self.exponent == 1, "exponent", "parts.band_from_centre")
        require(abs(self.exponent) <= 20, "exponent", "values.not_between", low=-20, high=20)
        for key in ("thinning", "thinning_outer"):
            is_small = abs(getattr(self, key) or 0) <= LARGEST_THINNING
            require(is_small, key, "parts.thinning_range", most=LARGEST_THINNING)

    def scaled(self, factor: float) -> "Band":
        """The band with its thinning multiplied by `factor`."""
        outer = self.thinning_outer and factor * self.thinning_outer
        return replace(self, thinning=factor * self.thinning, thinning_outer=outer)

    def strain(self, r: Array) -> Array:
        """The permanent in-plane strain. It is half the thinning, as the volume is constant."""
        start, end, power = self.from_radius, self.to_radius, self.exponent - 1
        outer = self.thinning if self.thinning_outer is None else self.thinning_outer
        inside = np.clip(r, start, end)
        share = (inside - start) / (end - start)
        thinning = (1 - share) * self.thinning * (inside / (start or end)) ** power
        thinning += share * outer * (inside / end) ** power
        return np.where((r >= start) & (r < end), thinning / 2, 0.0)


def thickness_under(band: Band, disc: "Disc", key: str = "thinning") -> float:
    """The thickness of which a band's thinning is a fraction, when it is written as a length.

    For a band with one thinning, that is the thickness at its middle. Otherwise it is the thickness
    at the edge that `key` belongs to.
    """
    share = 0.5 if band.thinning_outer is None else 1e-9 if key == "thinning" else 1 - 1e-9
    radius = band.from_radius + share * (band.to_radius - band.from_radius)
    return float(disc.thickness_at(np.array(radius)))


def largest_thinning(bands: Iterable[Band]) -> float:
    values = (value for band in bands for value in (band.thinning, band.thinning_outer))
    return max((abs(value or 0) for value in values), default=0.0)
