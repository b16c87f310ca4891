"""What prestresses a disc: spin, heat, tensioning and edge pressure."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from .. import ceilings
from ..errors import require
from ..schema import Array, Checked, Points, choice, entry, non_negative, positive

LARGEST_THINNING = 0.1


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
        In Pa. A negative one pulls.

    Examples
    --------
    >>> Pressure(outer=2e6).acts
    True
    """

    outer: float = entry("stress", 0.0)
    inner: float = entry("stress", 0.0)

    @property
    def acts(self) -> bool:
        """Whether either is not zero."""
        return bool(self.outer or self.inner)


@dataclass(frozen=True)
class Heating(Checked):
    """A temperature field. The film's defaults are Vlasov's, for air at 20 degC.

    Parameters
    ----------
    ambient, rim : float
        In K. A table needs no `rim`.
    model : {"fin", "local-bessel", "power", "table"}
        Conduction against cooling by the air; Vlasov's formula for that; a power of the radius;
        or `points`.
    exponent : float, optional
        Of the model power.
    points : sequence of (float, float), optional
        Radii in m, with temperatures in K.
    film_coefficient, film_exponent : float
        c and psi of the air's Nusselt number, c Re^psi.
    air_conductivity, air_viscosity : float
        In W/(m K), and in m^2/s.
    cooling_speed : float, optional
        In rad/s: the speed that sets the film, if it is not the case's.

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
        is_table, is_power = self.model == "table", self.model == "power"
        require(is_table or self.rim, "rim", 'is missing; add it, like rim = "90 degC"')
        require(not is_table or isinstance(self.points, tuple), "points", "give points or a file")
        most = ceilings.TABLE_ROWS
        require(not is_table or len(self.points or ()) <= most, "points", f"give {most} at most")
        require(not is_power or self.exponent is not None, "exponent", "is missing; add it")
        require((self.exponent or 0) <= 200, "exponent", "must be 200 or less")
        require(self.film_exponent <= 2, "film_exponent", "must be 2 or less")

    @property
    def table(self) -> Points:
        """The points, if the model uses them."""
        return (self.points or ()) if self.model == "table" else ()

    @property
    def power(self) -> float:
        """The exponent, if the model uses it."""
        return (self.exponent or 0.0) if self.model == "power" else 0.0

    @property
    def is_cooled(self) -> bool:
        """Whether the model has the air's film."""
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
        Its edges, in m.
    thinning : float
        The fraction of the thickness that is lost, at its inner edge.
    thinning_outer : float, optional
        The same at its outer edge. By default `thinning`.
    exponent : float
        Of the law between the two. The default, 1, is linear.

    Examples
    --------
    >>> Band(0.10, 0.15, thinning=2e-4).scaled(2).thinning
    0.0004
    """

    from_radius: float = non_negative("length")
    to_radius: float = positive("length")
    thinning: float = entry("number")
    thinning_outer: float | None = entry("number", None)
    exponent: float = entry("number", 1.0)

    def check(self) -> None:
        require(
            self.to_radius > self.from_radius * (1 + 1e-6),
            "to_radius",
            "must be greater than from_radius",
        )
        require(self.from_radius or self.exponent == 1, "exponent", "must be 1 from the centre")
        require(abs(self.exponent) <= 20, "exponent", "must lie between -20 and 20")
        for key in ("thinning", "thinning_outer"):
            problem = "is the fraction of the thickness lost and must be within 0.1, like 2e-4"
            require(abs(getattr(self, key) or 0) <= LARGEST_THINNING, key, problem)

    def scaled(self, factor: float) -> "Band":
        """The band with a multiple of its thinning."""
        outer = self.thinning_outer and factor * self.thinning_outer
        return replace(self, thinning=factor * self.thinning, thinning_outer=outer)

    def strain(self, r: Array) -> Array:
        """The permanent in-plane strain: half the thinning, as the volume is kept."""
        start, end, power = self.from_radius, self.to_radius, self.exponent - 1
        outer = self.thinning if self.thinning_outer is None else self.thinning_outer
        inside = np.clip(r, start, end)
        share = (inside - start) / (end - start)
        thinning = (1 - share) * self.thinning * (inside / (start or end)) ** power
        thinning += share * outer * (inside / end) ** power
        return np.where((r >= start) & (r < end), thinning / 2, 0.0)


def largest_thinning(bands: Iterable[Band]) -> float:
    values = (value for band in bands for value in (band.thinning, band.thinning_outer))
    return max((abs(value or 0) for value in values), default=0.0)
