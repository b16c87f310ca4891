"""What a true mode is, and the modes of a plain disc from the B-spline solver."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import eigh

from ..plate import HELD, Plate, is_definite

DIAMETERS, CIRCLES = 28, 6  # How many of each are solved: far more than any file lists.


@dataclass(frozen=True, eq=False)
class Mode:
    """One eigenvalue. A double mode stands once, and its field is complex.

    `hertz` is zero for a rigid mode, and -sqrt(-eigenvalue) / 2 pi for a buckled one.
    `field(r, theta)` is the deflection on a polar grid. Its real and imaginary parts are the two
    shapes of a double mode. It is None for a rigid motion in the plane.
    """

    hertz: float
    n: int
    m: int
    double: bool
    field: Callable | None
    odd: bool = False  # Whether it is the member of a split pair that has a node on a slot.
    clear: bool = True  # Whether one n holds enough of the shape for a person to label it.

    @property
    def key(self):
        return self.n, self.m, self.odd

    def index(self, sectors):
        """Its harmonic index in a cyclic model."""
        return min(self.n % sectors, -self.n % sectors)


def signed_hertz(eigenvalue):
    return math.copysign(math.sqrt(abs(eigenvalue)), eigenvalue) / (2 * math.pi)


def is_rigid(case, n, m):
    """A free disc can move along its axis, and it can tilt unless it spins."""
    is_free = case.disc.inner_edge == case.disc.outer_edge == "free"
    return is_free and m == 0 and (n == 0 or (n == 1 and not case.rotation.speed))


def _polynomials(case, terms):
    """The lowest polynomials in r that meet the conditions on deflection and slope."""
    disc = case.disc
    a, b = disc.inner_diameter / 2, disc.outer_diameter / 2
    x = np.polynomial.Polynomial([0, 1], domain=[a, b], window=[0, 1])
    held = x ** HELD[disc.inner_edge] * (1 - x) ** HELD[disc.outer_edge]
    functions = [held * x**k for k in range(terms)]
    return lambda n, r, derivative: np.transpose([f.deriv(derivative)(r) for f in functions])


def _field(plate, n, vector):
    def field(r, theta):
        if plate.trial:
            radial = plate.functions(n, r) @ vector
        else:
            radial = BSpline(plate.w.t, plate.mix @ vector, plate.w.k)(r)
        return np.outer(radial, np.exp(1j * n * theta))

    return field


def plain_modes(case, terms=None):
    """Every mode below a high frequency, in order. `terms` asks for a coarse Ritz model."""
    plate, found = Plate(case, terms and _polynomials(case, terms)), []
    for n in range(DIAMETERS):
        stiffness, mass = plate.stiffness(n), plate.matrices(n)["mass"]
        shift = 12 * plate.low_omega_squared
        while not is_definite(stiffness + shift * mass):
            shift *= 4
        inverses, vectors = eigh(mass, stiffness + 2 * shift * mass)
        for m in range(terms or CIRCLES):
            hertz = 0.0 if is_rigid(case, n, m) else signed_hertz(1 / inverses[-1 - m] - 2 * shift)
            found.append(Mode(hertz, n, m, n > 0, _field(plate, n, vectors[:, -1 - m].copy())))
    last = min(mode.hertz for mode in found if mode.n == DIAMETERS - 1 or mode.m == CIRCLES - 1)
    return tuple(sorted((mode for mode in found if mode.hertz <= last), key=lambda x: x.hertz))
