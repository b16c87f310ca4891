"""The harmonic above which a thin, plain disc has no low mode. See docs/theory.md."""

import math

import numpy as np

from ..model import DiscCase, ceilings
from ..model.schema import Array

# The forces come from the integration points of a coarse mesh, which miss a peak by a few per cent.
_MARGIN = 1.1


def first_stiff_harmonic(
    case: DiscCase,
    r: Array,
    forces: tuple[Array, Array],
    speed: float = 0.0,
    omega_squared: float = 0.0,
) -> int:
    """The n from which every mode's omega^2 exceeds (n speed)^2 + omega_squared.

    `forces` are the radial and the hoop membrane force at the radii `r`, in N/m. With s = n^2, at
    every radius and whatever the edges, bending outweighs the forces and the inertia if

        (s - 1)^2 h^3 / r^2 > C_r (s / T + 1 / H) + C_t (1 / T + s / H) + I (1 / (s T) + 1 / H),

    where T = G / 3, H = E_t / 12, C_r = max(-N_r, 0), C_t = max(rho h speed^2 r^2 - N_t, 0)
    and I = rho h omega_squared r^2. Springs and a foundation only add to the left-hand side.
    """
    n, b = _without_tips(case, r, forces, speed, omega_squared), case.disc.outer_radius
    while case.tips:
        # Over a strip of the width d inside the rim, w(b)^2 <= ∫ (2 w^2 / d + d w'^2) dr. So an
        # added mass and compression in that strip bound the effect of the tips. Both grow more
        # slowly with n than bending does.
        width = min(b / n, b - case.disc.inner_radius) / 2
        in_strip = r >= min(b - width, r.max())
        line = in_strip * case.tip_mass / (2 * math.pi * (b - width))
        radial = forces[0] - line * width * ((n * speed) ** 2 + max(omega_squared, 0))
        needed = _without_tips(case, r, (radial, forces[1]), speed, omega_squared, 2 * line / width)
        if needed <= n or n > ceilings.HARMONICS_SEARCHED:
            break
        n = needed
    return n


def _without_tips(
    case: DiscCase,
    r: Array,
    forces: tuple[Array, Array],
    speed: float,
    omega_squared: float,
    added_mass: Array | float = 0.0,
) -> int:
    h, moduli = case.disc.thickness_at(r), case.moduli_at(r)
    twist, hoop = moduli.shear / 3, moduli.hoop / 12
    inertia = (case.mass_per_area(r) + added_mass) * r**2
    c_r, c_t = np.maximum(-forces[0], 0), np.maximum(inertia * speed**2 - forces[1], 0)
    size = _MARGIN * r**2 / h**3
    linear = size * (c_r / twist + c_t / hoop)
    vibration = inertia * max(omega_squared, 0) * (1 / (4 * twist) + 1 / hoop)  # s is 4 or more
    constant = size * (c_r / hoop + c_t / twist + vibration)
    s = 1 + linear / 2 + np.sqrt(linear**2 / 4 + linear + constant)
    return max(2, math.floor(math.sqrt(s.max())) + 1)
