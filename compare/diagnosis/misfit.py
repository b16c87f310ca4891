"""How far the frequencies of a mistaken model lie from the outside ones."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ...fem.ring.plain_modes import plain_spectrum
from ...methods.choice import choose_one, plain_disc
from ...methods.pairing.order import Prior
from ...methods.pairing.pairs import allowed_by_labels, both_members, pair
from ...methods.selection import solve_modes
from ...model import DiscCase, Measurement, Mode, PlatecheckError, ceilings
from ...model.harmonics import running_loads
from ...model.kinds import Task
from ...model.measurements import with_circles
from ...model.results import Selection, Settings, disc_label, with_rigid_modes
from ...model.schema import Array
from ..outside.reference_modes import ReferenceModes
from .causes import Model, Vibrating

_MOST_UNLABELLED = 16  # values that are looked at; the order of higher ones is too uncertain
_RIGID_GAP = 30  # Values below a jump by this factor are rigid modes; no spectrum has such a jump.
_BUCKLED = 0.05  # of the value: what a mode that has buckled counts as, to keep the misfit finite
_RAMPS = 4  # over the range of n; the error of a very coarse mesh rises and then levels off
_LEAST_RISE = 0.2  # of the largest error; an error that rises less is a common factor
_WIDEST_PAIR = 0.01  # A list without labels has both members of a pair that is split by more.
_SETTINGS = Settings(rtol=1e-3)
_IN_ORDER = Prior(is_labelled=True, is_gapless=True)


class Misfit(NamedTuple):
    gaps: Array  # ln(observed / predicted) of each value
    modes: list[Mode]  # that the values are paired with

    @property
    def worst(self) -> float:
        """The largest gap, relative."""
        return float(np.abs(np.expm1(self.gaps)).max())


class Observed:
    """The outside values that vibrate, and their misfit from any model."""

    def __init__(self, values: Sequence[Mode], reference: ReferenceModes) -> None:
        self.reference, self.is_disc = reference, isinstance(reference.case, DiscCase)
        elastic = _elastic(values)
        labelled = [v for v in elastic if self.is_disc and v.nodal_diameters is not None]
        self.values, self.is_labelled = labelled or elastic[:_MOST_UNLABELLED], bool(labelled)
        self.omegas = np.sqrt([value.omega_squared for value in self.values])
        self._spectrum = cache(self._solved)

    @property
    def distinct(self) -> int:
        """How many different frequencies there are."""
        return 1 + int(np.count_nonzero(np.diff(np.log(self.omegas)) > 0.005))

    def misfit(self, model: Model) -> Misfit | None:
        """None if the model cannot be solved, or has no mode for some value."""
        modes = self.predicted(model)
        widest = math.inf if self.is_labelled else _WIDEST_PAIR
        candidates = self._candidates(modes)
        partners = pair(
            self.values, modes, candidates, prior=_IN_ORDER, widest_pair=widest
        ).partners
        paired = [modes[k] for k in partners if k is not None]
        if len(paired) < len(partners):
            return None
        squares = np.array([mode.omega_squared for mode in paired])
        squares = np.where(squares > 0, squares, (_BUCKLED * self.omegas) ** 2)
        gaps = np.log(self.omegas) - np.log(squares) / 2
        return Misfit(gaps - mesh_error(gaps, paired) if model.is_coarse else gaps, paired)

    def _candidates(self, modes: list[Mode]) -> list[tuple[int, ...]]:
        """A value that is labelled as a mode that is rigid here takes the next one of its n."""
        found = []
        for value in self.values:
            own = allowed_by_labels(value, modes)
            found.append(own or allowed_by_labels(replace(value, nodal_circles=None), modes))
        return found

    def predicted(self, model: Model) -> list[Mode]:
        """The model's modes that the values could be, as its user would have listed them."""
        modes = self._spectrum(model.case)
        if model.wave:
            modes = _as_waves(modes, model.wave * model.case.speed)
        return [
            Mode(model.factor**2 * mode.omega_squared, None, *disc_label(mode))
            if self.is_disc
            else replace(mode, omega_squared=model.factor**2 * mode.omega_squared)
            for mode in modes
            if not mode.rigid and (self.is_labelled or mode.omega_squared > 0)
        ]

    def _solved(self, case: Vibrating) -> list[Mode]:
        with suppress(PlatecheckError, np.linalg.LinAlgError):
            if not isinstance(case, DiscCase):
                modes = self._by_default_method(case, Selection(count=len(self.values) + 2))
                return [mode for mode in modes for _ in range(1 if case.speed else 2)]
            if case.is_blade:
                return self._of_blade(case)
            return (
                self._scaled_to_blade(case) if self.reference.case.is_blade else self._plain(case)
            )
        return []

    def _by_default_method(self, case: Vibrating, selection: Selection) -> list[Mode]:
        method = choose_one(case, None, Task.MODES, Settings())
        return list(solve_modes(method, selection, _SETTINGS).modes)

    def _extent(self) -> dict[int, int]:
        """For each n, how many of its lowest modes the values could need."""
        count, most = len(self.values), ceilings.NODAL_CIRCLES + 1
        if not self.is_labelled:
            return dict.fromkeys(range(count + 3), 3 + count // 6)
        orders = [value.nodal_diameters or 0 for value in self.values]
        circles = max(value.nodal_circles or 0 for value in self.values)
        return {n: min(max(orders.count(n), circles + 1) + 1, most) for n in orders}

    def _plain(self, case: DiscCase) -> list[Mode]:
        of_harmonic = plain_spectrum(case, running_loads(case))
        found = (of_harmonic(n)[:count] for n, count in self._extent().items())
        return both_members(with_rigid_modes((mode for own in found for mode in own), case))

    def _blade_modes(self) -> list[Mode]:
        if not self.is_labelled:
            return self.reference.lowest(math.inf, len(self.values) + 1)
        rigid = self.reference.method.disc_case.rigid_harmonics
        listed = with_circles([_as_measurement(value) for value in self.values], rigid)
        labels = [(n, max(m, int(n in rigid))) for n, m in map(disc_label, listed)]
        return self.reference.by_label(labels)

    def _of_blade(self, case: DiscCase) -> list[Mode]:
        labels = tuple(dict.fromkeys(map(disc_label, self._blade_modes())))
        if set(case.rigid_harmonics) - set(self.reference.method.disc_case.rigid_harmonics):
            labels += tuple((n, 1) for n, m in labels if n < 2 and (n, 1) not in labels and not m)
        return both_members(self._by_default_method(case, Selection(labels)))

    def _scaled_to_blade(self, case: DiscCase) -> list[Mode]:
        """A blade's modes are taken to move as those of its plain disc do, which is quick."""
        before = {m.label: m for m in self._plain_before}
        blade = self._blade_modes()
        found = []
        for mode in {mode.label: mode for mode in self._plain(case)}.values():
            own = [m.omega_squared for m in blade if m.label == mode.label]
            base = before[mode.label].omega_squared if mode.label in before else 0.0
            ratios = [x / base for x in own] if own and min(base, *own) > 0 else [1.0, 1.0]
            count = 2 if mode.nodal_diameters else 1
            found += [replace(mode, omega_squared=r * mode.omega_squared) for r in ratios[:count]]
        return found

    @cached_property
    def _plain_before(self) -> list[Mode]:
        return self._plain(plain_disc(self.reference.method.disc_case))


def _as_measurement(value: Mode) -> Measurement:
    return Measurement(value.frequency_hz or 0.0, value.nodal_diameters, value.nodal_circles)


def _elastic(values: Sequence[Mode]) -> list[Mode]:
    vibrating = sorted((v for v in values if v.omega_squared > 0), key=lambda v: v.omega_squared)
    squares = np.array([value.omega_squared for value in vibrating])
    jumps = np.flatnonzero(squares[1:] > _RIGID_GAP**2 * squares[:-1])
    return vibrating[int(jumps[-1]) + 1 :] if len(jumps) else vibrating


def _as_waves(modes: Sequence[Mode], speed: float) -> list[Mode]:
    """As seen at rest: a pair's first member at omega + n speed, and its second the other way."""
    waves, seen = [], set()
    for mode in (mode for mode in modes if mode.omega_squared > 0):
        sign = -1 if mode.label in seen else 1
        seen.add(mode.label)
        omega = math.sqrt(mode.omega_squared) + sign * (mode.nodal_diameters or 0) * speed
        waves.append(replace(mode, omega_squared=omega**2))
    return waves


def mesh_terms(modes: Sequence[Mode]) -> Array:
    """Columns whose positive sums are the errors of a coarse or locking mesh, in ln f.

    Such a mesh is too stiff, and more so the more waves a mode has around or across the disc.
    """
    n = np.array([m.rank or 0 if m.nodal_diameters is None else m.nodal_diameters for m in modes])
    circles = np.array([mode.nodal_circles or 0 for mode in modes])
    n = np.maximum(n, 0) / max(n.max(), 1)
    steps = [np.clip(_RAMPS * n - k, 0, 1) for k in range(_RAMPS)]
    return np.transpose([np.ones(len(n)), *steps, n**2, n**4, circles, circles * n, circles**2])


def mesh_error(gaps: Array, modes: Sequence[Mode]) -> Array:
    """The part of the gaps that a coarse mesh gives. It is zero unless it clearly rises."""
    from scipy.optimize import nnls

    terms = mesh_terms(modes)
    error = terms @ nnls(terms, gaps)[0]
    return error if np.ptp(error) > _LEAST_RISE * error.max() else np.zeros(len(gaps))
