"""The rim stiffness of a blade that turns under a point load fixed in space.

On the blade the load runs backwards round the rim: it is the sum over all n of
exp(i n (theta + Omega t)) / (2 pi). Undamped, and averaged over a turn, the deflection under it is

    sum over n and over the modes of  |phi_n|^2 / (omega^2 - n^2 Omega^2),

where phi_n is the n-th Fourier coefficient of a mass-normalised mode along the rim. That is summed
as the static compliance, which holds all modes, and what the speed adds to the low ones.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_matrix

from ..meshes.triangles import RIM
from ..model.harmonics import running_loads
from ..model.results import Selection
from ..model.schema import Array
from .assembly import factorise
from .plate import Plate
from .plate_spectrum import PlateSpectrum, Search

_NARROW_GAPS = 0.1  # If more of the rim than this is cut away, the load is one on the teeth.


# Cut-outs let every harmonic of the load touch every mode, so some weak resonance is always near.
# Within this share of one, an undamped answer hangs on digits that no real blade keeps.
_RESONANT = 0.01
_LEAST_DAMPING = 1e-3  # of critical; bare steel has about this


class Compliance(NamedTuple):
    """In m/N."""

    mean: float  # with the load meeting nothing over a slot, and without the weak resonances
    bridged: float  # the same with the slot's nearer edge bearing the load
    resonant: float  # the most that those resonances add or take away


def turning_compliance(plate: Plate, speed: float, highest_frequency: float) -> Compliance:
    """Modes above `highest_frequency`, in rad/s, are taken as static."""
    loads = running_loads(plate.case) | {"spin": speed**2}
    spectrum = PlateSpectrum(plate, Search(Selection(count=1)), loads)
    unknowns, angles, shares = _rim_nodes(plate)
    sectors, compliance, resonant = plate.sectors, np.zeros(2), 0.0
    for index in range(sectors // 2 + 1):
        solve = factorise(csc_matrix(spectrum.stiffness(index))).solve
        own = [solve(1.0 * (np.arange(plate.unknowns[1]) == i))[i].real for i in unknowns]
        compliance += (1 if 2 * index % sectors == 0 else 2) * shares @ own / sectors
    nyquist = sectors * len(angles) // 2
    for found in spectrum.below(highest_frequency**2):
        n = np.arange(-nyquist, nyquist + 1)
        n = n[(n - found.index) % sectors == 0]
        coefficients = (shares * found.vector[unknowns]) @ np.exp(-1j * np.outer(angles, n))
        square = found.mode.omega_squared
        weights = found.copies * np.abs(coefficients) ** 2 / sectors
        gaps = square - (n * speed) ** 2
        near = (np.abs(gaps) < 2 * _RESONANT * square) & (np.abs(n) != found.mode.nodal_diameters)
        compliance += weights[:, ~near] @ (1 / gaps[~near] - 1 / square)
        resonant += weights[1, near] @ (1 / np.hypot(gaps[near], 2 * _LEAST_DAMPING * square))
    return Compliance(float(compliance[1]), float(compliance[0]), float(resonant))


def _rim_nodes(plate: Plate) -> tuple[Array, Array, Array]:
    """The unknowns and angles of a sector's rim nodes, and the share of a turn for which each
    bears the load: one row with the gaps beside it, and one without."""
    space, period = plate.space, 2 * np.pi / plate.sectors
    on_rim = space.mesh.tags == RIM
    nodes = space.on_sides(on_rim)
    radii = np.abs(space.locations[nodes])
    nodes = nodes[(space.turns[nodes] == 0) & (radii > 0.99 * radii.max())]
    nodes = nodes[np.argsort(np.angle(space.locations[nodes]) % period)]
    angles = np.angle(space.locations[nodes])
    steps = np.diff(angles % period, append=angles[0] % period + period)
    first, second = space.mesh.points[space.mesh.ends[on_rim]].T
    lengths = np.angle(second / first)
    starts = np.angle(np.where(lengths > 0, first, second))
    on_metal = (((angles + steps / 2)[:, None] - starts) % period < np.abs(lengths)).any(axis=1)
    on_metal |= steps[~on_metal].sum() > _NARROW_GAPS * period
    both = np.array([steps, steps * on_metal])
    return plate.unknowns[0][nodes], angles, (both + np.roll(both, 1, axis=1)) / (2 * period)
