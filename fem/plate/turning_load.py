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

_MOST_HARMONICS = 400  # of the load; those beyond are static, and are in the static compliance
_NARROW_GAPS = 0.1  # If more of the rim than this is cut away, the load is one on the teeth.


# Cut-outs let every harmonic of the load touch every mode, so some weak resonance is always near.
_BLUR = 0.02  # of omega^2: the width to which those are smoothed, to see the rest settle
_UNSURE = 5e-4  # of omega^2: about the error of a quartic mesh at the modes that resonate
_LEAST_DAMPING = 1e-3  # of critical; bare steel has about this
_TIPS = 0.99  # of the largest radius: the part of a tooth that the load can touch


class Compliance(NamedTuple):
    """In m/N."""

    mean: float  # with the load meeting nothing over a slot
    bridged: float  # with the slot's nearer edge bearing it
    smoothed: float  # `mean` with the weak resonances smoothed
    unsure: float  # what the errors of their frequencies could add to `mean`, or take away


def turning_compliance(plate: Plate, speed: float, highest_frequency: float) -> Compliance:
    """Modes above `highest_frequency`, in rad/s, are taken as static."""
    loads = running_loads(plate.case) | {"spin": speed**2}
    spectrum = PlateSpectrum(plate, Search(Selection(count=1)), loads)
    rim, sectors, compliance = _Rim(plate), plate.sectors, np.zeros(2)
    shares = rim.transform(np.zeros(1))[..., 0].real
    for index in range(sectors // 2 + 1):
        solve = factorise(csc_matrix(spectrum.stiffness(index))).solve
        own = [solve(1.0 * (np.arange(plate.unknowns[1]) == i))[i].real for i in rim.unknowns]
        compliance += (1 if 2 * index % sectors == 0 else 2) * shares @ own / sectors
    smoothed, unsure = compliance[1], 0.0
    for found in spectrum.below(highest_frequency**2):
        n = np.arange(-rim.highest, rim.highest + 1)
        n = n[(n - found.index) % sectors == 0]
        coefficients = found.vector[rim.unknowns] @ rim.transform(n)
        square = found.mode.omega_squared
        weights = found.copies * np.abs(coefficients) ** 2 / sectors
        gaps = square - (n * speed) ** 2
        weak = np.abs(n) != found.mode.nodal_diameters
        # Too near a resonance to tell on which side, a term is left out and bounded by damping.
        on = weak & (np.abs(gaps) < 3 * _UNSURE * square)
        compliance += weights @ np.where(on, 0, 1 / gaps - 1 / square)
        blurred = gaps / (gaps**2 + weak * (_BLUR * square) ** 2)
        smoothed += weights[1] @ (blurred - 1 / square)
        moved = np.where(on, 1 / (2 * _LEAST_DAMPING * square), _UNSURE * square / gaps**2)
        unsure += weights[1] @ (weak * moved)
    return Compliance(
        mean=float(compliance[1]),
        bridged=float(compliance[0]),
        smoothed=float(smoothed),
        unsure=float(unsure),
    )


class _Rim:
    """A sector's nodes along the rim, and the steps from each to the next."""

    def __init__(self, plate: Plate) -> None:
        space, self.period = plate.space, 2 * np.pi / plate.sectors
        on_rim = space.mesh.tags == RIM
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
        # Three nodes to a wave still sample it.
        self.highest = int(min(2 * np.pi / (3 * self.steps[self.on_metal].max()), _MOST_HARMONICS))

    def transform(self, n: Array) -> Array:
        """From the nodes' deflections to the Fourier coefficients n, as 2 x nodes x n: with the
        nearer edge bearing the load over a gap, and with nothing bearing it there."""
        half = self.steps[:, None] / 2
        over_gap = half * np.sinc(n * half / (2 * np.pi)) * np.exp(-0.5j * n * half)
        narrow = self.steps[~self.on_metal].sum() < _NARROW_GAPS * self.period
        ahead = np.where(self.on_metal[:, None], half, [over_gap, over_gap * (not narrow)])
        both_sides = ahead + np.roll(ahead, 1, axis=1).conj()
        return both_sides * np.exp(-1j * np.outer(self.angles, n)) / self.period
