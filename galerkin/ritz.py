"""Galerkin's equations for one set of trial functions, in their symmetric (energy) form."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.linalg import LinAlgError, eigh, lapack

from ..model import AccuracyError, InputError
from ..model.harmonics import Harmonic, running_loads
from ..model.messages import Message
from ..model.schema import Array
from ..model.shapes import LineShape, radial_shape, sample_points
from .panels import break_points
from .properties import flexural_rigidity
from .stress import Prestress
from .trial import Trial

_GAUSS_POINTS, _GAUSS_WEIGHTS = leggauss(16)
_ZERO = 1e-11  # A value below this fraction of a function's largest value is round-off.


@dataclass(frozen=True, eq=False)
class Solution:
    """The lowest modes of one harmonic."""

    omega_squared: Array
    unstressed: Array
    shapes: list[LineShape]
    unknowns: int


class Ritz:
    def __init__(self, prestress: Prestress, trial: Trial) -> None:
        self.case, self.trial = prestress.case, trial
        disc = self.case.disc
        a, b = disc.inner_radius, disc.outer_radius
        edges = np.array(break_points(a, b, [*prestress.panels.edges, *trial.cuts]))
        half = np.diff(edges)[:, None] / 2
        self.r = (edges[:-1, None] + half * (_GAUSS_POINTS + 1)).ravel()
        h, area = disc.thickness_at(self.r), (half * _GAUSS_WEIGHTS).ravel() * self.r
        radial, hoop, shear = self.case.moduli_at(self.r)
        self._coupling = (self.case.material.poisson_ratio * hoop / radial)[:, None]
        uncoupled = (1 - self.case.material.poisson_ratio * self._coupling[:, 0]) / radial
        shares = np.array([1 + 0 * h, hoop * uncoupled, 4 * shear * uncoupled])  # relative to D_r
        self._roots = np.sqrt(shares * flexural_rigidity(self.case, h, self.r) * area)[..., None]
        self._mass = (self.case.density_at(self.r) * h * area)[:, None]
        self._foundation = (disc.foundation or 0.0) * area[:, None]
        self._forces = {k: s * h * area for k, s in prestress.of_each_load(self.r).items()}
        self._samples = sample_points(a, b)
        self._shift = self.case.span_scale
        self._shared: list[Array] | None = None

    def _tabulate(self, n: int) -> list[Array]:
        if self._shared and n >= self.trial.alike_from:
            return self._shared
        table = np.split(self.trial.at(n, np.r_[self.r, self._samples]), [len(self.r)], axis=1)
        self._shared = table if n >= self.trial.alike_from else self._shared
        return table

    def harmonic(self, n: int) -> Harmonic:
        return self._assemble(n)[0]

    def _assemble(self, n: int) -> tuple[Harmonic, Array]:
        """The matrices, and each function's values at the sample points.

        bending    ∫ [D_r (w'' + nu k_t E_t / E_r)^2 + (E_t k_t^2 + 4 G k_rt^2) h^3 / 12] r dr,
                   with the supports' energy
        prestress  ∫ [N_r w'^2 + N_t (n w / r)^2] r dr
        mass       ∫ rho h w^2 r dr

        where k_t = w'/r - n^2 w/r^2 and k_rt = n (w'/r - w/r^2).
        """
        (w, slope, curvature), sampled = self._tabulate(n)
        r = self.r[:, None]
        hoop, twist = slope / r - n**2 * w / r**2, n * (slope / r - w / r**2)
        curvatures = curvature + self._coupling * hoop, hoop, twist
        bending = np.vstack([*(self._roots * curvatures), *self._supports(w, sampled)])
        mass = np.sqrt(self._mass) * w
        if tips := self.case.tip_mass:  # A ring of mass M adds M w^2 / (2 pi).
            mass = np.vstack([mass, np.sqrt(tips / (2 * np.pi)) * sampled[0, -1]])
        mix = _orthonormalising(np.vstack([bending, np.sqrt(self._shift) * mass]))
        bending, mass, slope, across = (a @ mix for a in (bending, mass, slope, n * w / r))
        prestress = {
            load: (slope.T * radial) @ slope + (across.T * hoop_force) @ across
            for load, (radial, hoop_force) in self._forces.items()
        }
        samples = sampled[0] @ mix
        harmonic = Harmonic(
            n=n,
            bending=bending.T @ bending,
            mass=mass.T @ mass,
            prestress=prestress,
            rim=samples[-1],
            deflections=lambda radii: self.trial.at(n, radii)[0] @ mix,
        )
        return harmonic, samples

    def _supports(self, w: Array, sampled: Array) -> Iterator[Array]:
        """Rows whose squares sum to ∫ k_f w^2 r dr, and to r (k w^2 + k_a w'^2) at each edge."""
        if self.case.disc.foundation:
            yield np.sqrt(self._foundation) * w
        for end, edge in zip((0, -1), self.case.disc.supports):
            for order, spring in enumerate(edge.springs):
                if spring:
                    # A stiff spring would magnify the round-off of a function that is zero there.
                    at_edge, size = sampled[order, end], np.abs(sampled[order]).max(axis=0)
                    yield (
                        np.sqrt(spring * self._samples[end])
                        * at_edge
                        * (abs(at_edge) > _ZERO * size)
                    )

    def solve(self, n: int, count: int, unstressed_too: bool = False) -> Solution:
        harmonic, samples = self._assemble(n)
        values, vectors = self._lowest(harmonic.stiffness(running_loads(self.case)), harmonic.mass)
        unstressed = (
            self._lowest(harmonic.bending, harmonic.mass)[0]
            if unstressed_too and self.case.is_loaded
            else values
        )
        r = self._samples
        mass = self.case.mass_per_area(r)
        shapes = [radial_shape(r, w, mass) for w in (samples @ vectors[:, :count]).T]
        return Solution(
            omega_squared=values[:count],
            unstressed=unstressed[:count],
            shapes=shapes,
            unknowns=len(harmonic.mass),
        )

    def _lowest(self, stiffness: Array, mass: Array) -> tuple[Array, Array]:
        """The eigenvalues in ascending order, and their vectors.

        The problem is solved for 1 / (omega^2 + shift), which makes the low modes the accurate
        ones.
        """
        for shift in self._shift * 4.0 ** np.arange(60):
            try:
                inverses, vectors = eigh(mass, stiffness + shift * mass, check_finite=False)
            except LinAlgError:
                continue
            vectors = vectors[:, inverses > 1e-15 * inverses[-1]][:, ::-1]
            energies = [np.sum(vectors * (a @ vectors), axis=0) for a in (stiffness, mass)]
            return energies[0] / energies[1], vectors
        raise AccuracyError(Message.error("solvers.prestress_too_large"))


def _orthonormalising(rows: Array) -> Array:
    """The change of basis that makes the columns orthonormal, without squaring their condition."""
    sizes = np.linalg.norm(rows, axis=0)
    triangle = np.linalg.qr(rows / sizes, mode="r")
    if np.abs(np.diag(triangle)).min() < 1e-13:
        raise InputError("trial functions", Message.error("galerkin.functions_dependent"))
    return lapack.dtrtri(triangle)[0] / sizes[:, None]
