"""Exact frequencies and critical speeds of a rotor, by transfer matrices."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import lapack
from scipy.optimize import brentq
from scipy.optimize.elementwise import find_root

from ..model import AccuracyError, Mode, ShaftCase
from ..model.errors import variant
from ..model.messages import Message
from ..model.parts.rotor import WHIRLS, Rotor, rotor_of
from ..model.parts.theories import BeamTheory
from ..model.results import Selection, Settings, Spectrum
from ..model.schema import Array
from .properties import SHAFT_PROPERTIES
from .transfer import Chain

_ROUND_OFF = 1e-9  # relative to omega^2: what a count can resolve where two roots nearly coincide
# The relative width of a root's last bracket: a few units in the last place of its logarithm.
_ROOT_WIDTH = 3e-14
# The relative width for a root that only positions a scan, whose steps are far wider.
_ESTIMATE_WIDTH = 1e-3
_SCAN_START = 0.3  # The scan starts at this multiple of the lowest estimated root.
# The scan ends at this multiple of the estimate of the first root that is not asked for.
_SCAN_END = 1.2
_IS_SCALAR_FORM = {
    BeamTheory.TIMOSHENKO: False,
    BeamTheory.TIMOSHENKO_SCALAR: True,
    BeamTheory.RAYLEIGH: False,
    BeamTheory.EULER_BERNOULLI: False,
}


def shaft_modes(case: ShaftCase, selection: Selection, settings: Settings) -> Spectrum:
    """The lowest `count` modes of each whirl, after the rigid ones."""
    rotor = rotor_of(case, SHAFT_PROPERTIES)
    modes = rotor.rigid_modes()
    for whirl, sign in WHIRLS.items() if case.speed else [(None, 1)]:
        spin = sign * case.speed
        nutates = spin > 0 and rotor.nutates
        roots = _Roots(rotor, case.shaft.beam_theory, speed=spin)
        modes += roots.modes(selection.count, len(rotor.rigid_motions()) - nutates, whirl)
    return Spectrum(tuple(modes), 4)


def critical_modes(case: ShaftCase, count: int, settings: Settings) -> Spectrum:
    """The lowest `count` speeds of each whirl at which a frequency equals the speed."""
    rotor = rotor_of(case, SHAFT_PROPERTIES)
    mass, polar = rotor.rigid_inertia()
    modes = []
    for whirl, sign in WHIRLS.items():
        at_zero = int((np.linalg.eigvalsh(mass - sign * polar) > 0).sum())
        modes += _Roots(rotor, case.shaft.beam_theory, ratio=sign).modes(count, at_zero, whirl)
    return Spectrum(tuple(modes), 4)


def over_speeds(
    case: ShaftCase, count: int, speeds: Array, settings: Settings
) -> tuple[list[list[Mode]], list[Mode]]:
    """The modes at each speed, and the critical modes."""
    spectra = (
        shaft_modes(case.at_speed(float(s)), Selection(count=count), settings) for s in speeds
    )
    return [list(s.modes) for s in spectra], list(critical_modes(case, count, settings).modes)


@dataclass(frozen=True)
class _Roots:
    """The positive frequencies omega of a rotor that turns at `speed + ratio * omega`."""

    rotor: Rotor
    theory: BeamTheory
    speed: float = 0.0
    ratio: float = 0.0

    @property
    def scalar(self) -> bool:
        return variant(self.theory, _IS_SCALAR_FORM, "shaft.theory")

    def spin(self, omega: Array) -> Array:
        return self.speed + self.ratio * omega

    def _chain(self, omega: float, scalar: bool = False) -> Chain:
        return Chain.up_to(self.rotor, omega, abs(self.spin(np.array([omega]))[0]), scalar)

    def modes(self, count: int, at_zero: int, whirl: str | None) -> list[Mode]:
        roots = self._scanned(count, at_zero) if self.scalar else self._counted(count, at_zero)
        modes = []
        for rank, omega in enumerate(roots):
            chain, spin = self._chain(omega, self.scalar), self.spin(np.array([omega]))[0]
            shape = self.rotor.shape(chain.deflections(omega, spin, self.rotor.samples, rank))
            square = float(omega**2)
            modes.append(Mode(square, _ROUND_OFF * square, whirl=whirl, rank=rank, shape=shape))
        return modes

    def _counted(self, count: int, at_zero: int, width: float = _ROOT_WIDTH) -> Array:
        """The lowest roots, bracketed by counting, which skips none however close they lie."""
        rotor = self.rotor
        top = np.sqrt(rotor.bending.min() / (rotor.total_mass * rotor.length**3)) * np.ones(1)
        bottom = 1e-9 * top[0]
        for _ in range(40 if rotor.line_mass.any() else 24):  # A massless shaft has few roots.
            top *= 2
            chain = self._chain(top[0])
            available = chain.count_below(top, self.spin(top))[0] - at_zero
            if available >= count:
                break
        ranks, span = np.arange(min(count, available)), np.log(top[0] / bottom)

        def side(x: Array, rank: Array) -> Array:
            """+1 if the frequency bottom e^x lies above the root of that rank, and else -1."""
            omega = bottom * np.exp(x)
            above = chain.count_below(omega, self.spin(omega)) - at_zero > rank
            return np.where((above & (x > 0)) | (x >= span), 1.0, -1.0)

        if not len(ranks):
            return np.zeros(0)
        tolerances = {"xatol": width, "xrtol": 0.0}
        found = find_root(side, (0.0, span), args=(ranks,), tolerances=tolerances)
        return bottom * np.exp(found.bracket[1])

    def _scanned(self, count: int, at_zero: int) -> Array:
        """The lowest roots of the scalar form, found by a scan for changes of sign.

        That form is not symmetric, so its roots cannot be counted. They lie near the roots of the
        two symmetric theories, so the scan is densest there.
        """
        rotor = self.rotor
        classical = replace(rotor, rotary=0 * rotor.rotary, shear_flexibility=0 * rotor.rotary)
        if not rotor.line_mass.any():
            return replace(self, rotor=classical)._counted(count, at_zero)
        theories = (replace(self, rotor=r) for r in (classical, rotor))
        estimates = [theory._counted(count + 1, at_zero, _ESTIMATE_WIDTH) for theory in theories]
        marks = np.unique(
            np.r_[
                _SCAN_START * min(g[0] for g in estimates), *estimates, _SCAN_END * estimates[0][-1]
            ]
        )
        grid = np.unique(np.geomspace(marks[:-1], marks[1:], 16))
        grid = grid[np.r_[True, np.diff(grid) > 1e-9 * grid[1:]]]
        roots = _roots_on(self._determinant(self._chain(grid[-1], scalar=True)), grid)
        if len(roots) < count:
            raise AccuracyError(
                Message.error("galerkin.too_few_real_frequencies", found=len(roots), wanted=count)
            )
        return np.sort(roots)[:count]

    def _determinant(self, chain: Chain) -> Callable[[Array], Array]:
        def determinant(omega: Array) -> Array:
            """The determinant's sign and the logarithm of its size, as two rows."""
            found = []
            for band in chain.system(omega, self.spin(omega)):
                factors, swaps, _ = lapack.dgbtrf(np.vstack([np.zeros_like(band[:5]), band]), 5, 5)
                flips = (swaps != np.arange(len(swaps))).sum() + (factors[10] < 0).sum()
                found.append(((-1.0) ** flips, np.log(np.abs(factors[10]) + 1e-300).sum()))
            return np.transpose(found)

        return determinant


def _roots_on(determinant: Callable[[Array], Array], grid: Array) -> list[float]:
    """The roots at which the determinant changes sign on the grid.

    A minimum without a change of sign may hide a close pair, so it is searched more finely.
    """
    sign, size = determinant(grid)

    def value(omega: float, level: float) -> float:
        (own_sign,), (own_size,) = determinant(np.array([omega]))
        return float(own_sign * np.exp(min(own_size - level, 50)))

    roots = [
        brentq(value, grid[i], grid[i + 1], args=(size[i],), xtol=1e-14 * grid[i], rtol=1e-14)
        for i in np.flatnonzero(sign[1:] != sign[:-1])
    ]
    for i in range(1, len(grid) - 1):
        if sign[i - 1] == sign[i] == sign[i + 1] and size[i] < min(size[i - 1], size[i + 1]):
            if grid[i + 1] - grid[i - 1] > 1e-9 * grid[i]:
                finer = np.interp(np.linspace(i - 1, i + 1, 13), np.arange(len(grid)), grid)
                roots += _roots_on(determinant, finer)
            elif size.max() - size[i] > 1:  # still a sharp zero: a double root
                roots += [grid[i]] * 2
    return roots
