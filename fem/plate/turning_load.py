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

from ...meshes.triangles import RIM
from ...model.harmonics import running_loads
from ...model.results import Selection
from ...model.schema import Array
from ..matrices import factorise
from .quartic import Plate
from .spectrum import PlateSpectrum, Search

_MOST_HARMONICS = 400  # Higher harmonics of the load are left to the static compliance.
# If more than this fraction of the rim is cut away, the load is taken to act on the teeth.
_NARROW_GAPS = 0.1


# Cut-outs couple every harmonic of the load to every mode, so a weak resonance is always near.
# Those are smoothed over this fraction of omega^2, so that the convergence of the rest can be seen.
SMOOTHING_WIDTH = 0.02
_MODE_ERROR = 5e-4  # the typical relative error of omega^2 in the modes that resonate
_LEAST_DAMPING = 1e-3  # as a fraction of critical damping; bare steel has about this much
_TIPS = 0.99  # The load can touch a tooth outside this fraction of the largest radius.


class Compliance(NamedTuple):
    """The rim's deflection per unit load, averaged over a turn, in m/N."""

    mean: float  # if nothing carries the load while it is over a slot
    bridged: float  # if the slot's nearer edge carries the load
    smoothed: float  # `mean` with the weak resonances smoothed
    uncertainty: float  # how much the errors of the resonant frequencies could change `mean`


def turning_compliance(plate: Plate, speed: float, highest_frequency: float) -> Compliance:
    """The compliance at a speed. Modes above `highest_frequency`, in rad/s, are taken as static."""
    loads = running_loads(plate.case) | {"spin": speed**2}
    spectrum = PlateSpectrum(plate, Search(Selection(count=1)), loads)
    rim, sectors, compliance = Rim(plate), plate.sectors, np.zeros(2)
    shares = rim.transform(np.zeros(1))[..., 0].real
    for index in range(sectors // 2 + 1):
        solve = factorise(csc_matrix(spectrum.stiffness(index))).solve
        own = [solve(1.0 * (np.arange(plate.unknowns[1]) == i))[i].real for i in rim.unknowns]
        compliance += (1 if 2 * index % sectors == 0 else 2) * shares @ own / sectors
    smoothed, uncertainty = compliance[1], 0.0
    for found in spectrum.below(highest_frequency**2):
        n = np.arange(-rim.highest, rim.highest + 1)
        n = n[(n - found.index) % sectors == 0]
        coefficients = found.vector[rim.unknowns] @ rim.transform(n)
        square = found.mode.omega_squared
        weights = found.copies * np.abs(coefficients) ** 2 / sectors
        gaps = square - (n * speed) ** 2
        weak = np.abs(n) != found.mode.nodal_diameters
        # A term that is too near a resonance to know its sign is left out, and damping bounds it.
        on = weak & (np.abs(gaps) < 3 * _MODE_ERROR * square)
        compliance += weights @ np.where(on, 0, 1 / gaps - 1 / square)
        rounded_off = gaps / (gaps**2 + weak * (SMOOTHING_WIDTH * square) ** 2)
        smoothed += weights[1] @ (rounded_off - 1 / square)
        moved = np.where(on, 1 / (2 * _LEAST_DAMPING * square), _MODE_ERROR * square / gaps**2)
        uncertainty += weights[1] @ (weak * moved)
    return Compliance(
        mean=float(compliance[1]),
        bridged=float(compliance[0]),
        smoothed=float(smoothed),
        uncertainty=float(uncertainty),
    )


class Rim:
    """A sector's nodes along the rim, and the steps from each to the next."""

    def __init__(self, plate: Plate) -> None:
        space, self.period = plate.space, 2 * np.pi / plate.sectors
        reach = np.abs(space.mesh.points[space.mesh.ends]).max(axis=-1)
        on_rim = (space.mesh.tags == RIM) & (reach > _TIPS * reach.max())
        nodes = space.on_sides(on_rim)
        radii = np.abs(space.locations[nodes])
        nodes = nodes[(space.sectors_ahead[nodes] == 0) & (radii > _TIPS * radii.max())]
        nodes = nodes[np.argsort(np.angle(space.locations[nodes]) % self.period)]
        self.unknowns, self.angles = plate.unknowns[0][nodes], np.angle(space.locations[nodes])
        self.steps = np.diff(self.angles, append=self.angles[0]) % self.period
        first, second = space.mesh.points[space.mesh.ends[on_rim]].T
        lengths = np.angle(second / first)
        starts = np.angle(np.where(lengths > 0, first, second))
        middles = (self.angles + self.steps / 2)[:, None]
        self.on_metal = ((middles - starts) % self.period < np.abs(lengths)).any(axis=1)
        # Three nodes for each wave are enough to sample it.
        self.highest = int(min(2 * np.pi / (3 * self.steps[self.on_metal].max()), _MOST_HARMONICS))

    def transform(self, n: Array) -> Array:
        """Matrices from the nodes' deflections to the Fourier coefficients n, as 2 x nodes x n.

        In the first, the nearer edge carries the load over a gap. In the second, nothing carries it
        there if the gaps are narrow.
        """
        half = self.steps[:, None] / 2
        over_gap = half * np.sinc(n * half / (2 * np.pi)) * np.exp(-0.5j * n * half)
        narrow = self.steps[~self.on_metal].sum() < _NARROW_GAPS * self.period
        ahead = np.where(self.on_metal[:, None], half, [over_gap, over_gap * (not narrow)])
        both_sides = ahead + np.roll(ahead, 1, axis=1).conj()
        return both_sides * np.exp(-1j * np.outer(self.angles, n)) / self.period
