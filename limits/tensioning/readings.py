"""A tap test's readings: labelled where they are not, and refused if no tensioning gives them."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.linalg import eigh

from ...methods.choice import MethodSpec, choose_one, plain_disc, with_diameters
from ...methods.selection import solve_modes
from ...model import Band, DiscCase, InputError, Measurement, Mode, PlatecheckError
from ...model.errors import require
from ...model.harmonics import running_loads
from ...model.kinds import Task
from ...model.measurements import Frequencies, with_circles
from ...model.messages import Note
from ...model.parts.loads import largest_thinning
from ...model.parts.states import AT_REST, HUNG_FREE, RUNNING, in_state
from ...model.results import Label, Selection, Settings, disc_label
from ...model.schema import Array
from ...resultfiles.lists.frequencies import frequencies_from

_RINGS = 6  # of equal width, whose thinnings make up any pattern; more would only add wiggles
_MOST_STRAIN = 10  # of a ring's thinning, times that with which all of them would matter
_IMPOSSIBLE = 0.05  # of a frequency: more than a thickness, a collar and a tap test are out by
_FLAT_UP_TO = 8  # The blade that was tapped was flat; so many harmonics are held to that.
_MUCH_BETTER = 3  # times the residual of another state
_FITS = 0.02  # A tap test and a measured thickness are better than this.
_FEWEST_UNLABELLED = 3  # One unknown thinning pairs any fewer in many ways.
_CIRCLES = 3  # that an unlabelled reading may have
_UNIT = 1e-4  # the thinning at which a pattern's stiffness is assembled


@dataclass(frozen=True)
class Readings:
    modes: list[Mode]  # each with its n and m
    notes: tuple[Note, ...]


class _Taps:
    """A rough, quick model of the case in one state, for any mixture of some patterns of bands.

    It is of the plain disc. A blade's modes are taken to keep their ratios to that disc's.
    """

    def __init__(self, case: DiscCase, patterns: list[tuple[Band, ...]]) -> None:
        from ...fem.ring.model import Ring
        from ...fem.ring.solver import rings

        self.case, self.count, plain = case, len(patterns), plain_disc(case)
        every = replace(plain, tensioning=sum(patterns, ()))
        mesh = next(rings(every, (10, _CIRCLES), first=1))
        self.rings = [
            Ring(replace(plain, tensioning=own), mesh.grading, mesh.refinement) for own in patterns
        ]
        self.loads, self.shift = running_loads(plain) | {"tensioning": 0.0}, plain.span_scale
        self._matrices, self._ratios = cache(self._of_harmonic), dict[Label, float]()

    def _of_harmonic(self, n: int) -> tuple[Array, Array]:
        """The stiffness untensioned and that of each pattern, in the lowest untensioned modes."""
        from ...fem.eigen import EigenSolver

        parts = [ring.matrices(n) for ring in self.rings]
        modes = EigenSolver(self.shift).lowest(parts[0].bending, parts[0].mass, 16)[1]
        reduced = [part.in_basis(modes) for part in parts]
        return reduced[0].stiffness(self.loads), np.array(
            [p.prestress["tensioning"] for p in reduced]
        )

    def squares(self, labels: list[Label], amounts: Array) -> Array:
        values = {}
        for n in {n for n, _ in labels}:
            base, each = self._matrices(n)
            values[n] = eigh(base + np.tensordot(amounts, each, 1), eigvals_only=True)
        return np.array([values[n][m] * self._ratios.get((n, m), 1.0) for n, m in labels])

    def take_cutouts(self, labels: list[Label], method: MethodSpec | None = None) -> None:
        """Or the ratios of an approximate `method` to the plain disc's true modes."""
        if self.case.is_blade or method:
            bare = replace(self.case, tensioning=())
            chosen = choose_one(bare, method, Task.MODES, Settings())
            blade = solve_modes(chosen, Selection(tuple(labels)), Settings(rtol=3e-3)).modes
            plain = self.squares(labels, np.zeros(self.count))
            self._ratios = {
                x: m.omega_squared / p for x, m, p in zip(labels, blade, plain) if p > 0
            }

    @cached_property
    def scale(self) -> float:
        """The multiple of a pattern that matters: a thinning of about 30 (h / R)^2."""
        disc = self.rings[0].case.disc
        return 30 * (disc.thickness_range[0] / disc.outer_radius) ** 2 / _UNIT

    def best(self, modes: list[Mode], lowest: float = 0.0) -> tuple[float, Array]:
        """The largest relative residual that the best flat mixture leaves, and that mixture."""
        from scipy.optimize import least_squares

        labels, squares = list(map(disc_label, modes)), np.array([m.omega_squared for m in modes])
        flat = [(n, int(n in self.case.rigid_harmonics)) for n in range(_FLAT_UP_TO)]

        def residuals(x: Array) -> Array:
            found = self.squares(labels + flat, x * self.scale)
            ratios = found[: len(labels)] / squares
            buckled = np.minimum(found[len(labels) :] / squares.min(), 0)
            return np.r_[np.where(ratios > 1, np.abs(ratios) ** 0.5, (1 + ratios) / 2) - 1, buckled]

        start = np.full(self.count, 0.01)
        fit = least_squares(residuals, start, bounds=(lowest, _MOST_STRAIN), max_nfev=60, ftol=1e-3)
        return float(np.abs(fit.fun).max()), fit.x * self.scale


def _own_pattern(case: DiscCase) -> tuple[Band, ...]:
    """The case's bands; or else one in the middle, where a saw has it."""
    disc = with_diameters(case).disc
    span = disc.outer_radius - disc.inner_radius
    if not case.tensioning:
        return (Band(disc.inner_radius + 0.2 * span, disc.inner_radius + 0.6 * span, _UNIT),)
    size = largest_thinning(case.tensioning)
    return tuple(
        b.scaled(_UNIT / size) if size else replace(b, thinning=_UNIT) for b in case.tensioning
    )


def _any_pattern(case: DiscCase) -> list[tuple[Band, ...]]:
    disc = with_diameters(case).disc
    edges = np.linspace(disc.inner_radius, disc.outer_radius, _RINGS + 1).tolist()
    return [_own_pattern(case), *((Band(a, b, _UNIT),) for a, b in zip(edges, edges[1:]))]


def read_readings(
    measured: Frequencies,
    case: DiscCase,
    state: str,
    any_collar: bool = False,
    methods: Sequence[MethodSpec | None] = (),
) -> Readings:
    """Of the `case` as it runs, taken in a `state`. With `any_collar`, that may be soft.

    Readings that one of the `methods` would give are possible too, as in a study of that method.
    """
    tapped = in_state(case, state).case
    name, measurements, notes = frequencies_from(measured, with_diameters(case))
    try:
        is_vibration = all(m.frequency_hz > 0 and not m.buckled for m in measurements)
        require(is_vibration, "frequency", "must be above zero; leave out a dished or rigid mode")
        if any(m.nodal_diameters is None for m in measurements):
            measurements = _labelled(measurements, tapped, case)
            names = ", ".join(
                f"{m.frequency_hz:g} Hz as n={m.nodal_diameters}"
                + f", m={m.nodal_circles}" * bool(m.nodal_circles)
                for m in measurements
            )
            notes += (f"The readings are labelled in the one way that fits: {names}.",)
        modes = with_circles(measurements, tapped.rigid_harmonics)
        hint = _other_state(measurements, case, state)
        if not any(_is_methods_own(modes, tapped, case, method) for method in methods if method):
            _require_possible(modes, tapped, case, hint, any_collar)
    except InputError as error:
        raise error.in_file(name) from None
    return Readings(modes, notes + (f"Warning: {hint}",) * bool(hint))


def _lowest_members(modes: list[Mode]) -> list[Mode]:
    return list({mode.label: mode for mode in reversed(modes)}.values())


def _is_methods_own(
    modes: list[Mode], tapped: DiscCase, case: DiscCase, method: MethodSpec
) -> bool:
    with suppress(PlatecheckError):
        if choose_one(tapped, method, Task.MODES, Settings()).method.last_n:
            modes, taps = _lowest_members(modes), _Taps(tapped, _any_pattern(case))
            taps.take_cutouts(list(map(disc_label, modes)), method)
            return taps.best(modes)[0] <= _IMPOSSIBLE
    return False


def _require_possible(
    modes: list[Mode], tapped: DiscCase, case: DiscCase, hint: str, any_collar: bool
) -> None:
    from .collar import with_collar

    modes, least = _lowest_members(modes), math.inf
    for softness in (None, *(0.15, 0.3, 0.5, 0.7, 0.85, 1.0) * any_collar):
        taps = _Taps(
            tapped if softness is None else with_collar(tapped, softness), _any_pattern(case)
        )
        taps.take_cutouts(list(map(disc_label, modes)))
        if (least := min(least, taps.best(modes)[0])) <= _IMPOSSIBLE:
            return
    mend = hint or "Check their unit and labels, the thickness, and the collar."
    raise InputError(
        "frequency",
        f"no tensioning of this blade gives these readings: the nearest that leaves it flat is "
        f"{least:.0%} off. {mend}".removesuffix("."),
    )


def _other_state(measurements: tuple[Measurement, ...], case: DiscCase, state: str) -> str:
    """A sentence, if the readings fit the case's own pattern much better in another state."""
    residuals = {}
    if len({m.nodal_diameters for m in measurements}) < 2:  # One reading fits any.
        return ""
    for other in dict.fromkeys((state, AT_REST, HUNG_FREE, RUNNING)):
        try:
            tapped = in_state(case, other).case
            modes = _lowest_members(with_circles(measurements, tapped.rigid_harmonics))
            taps = _Taps(tapped, [_own_pattern(case)])
            taps.take_cutouts(list(map(disc_label, modes)))
            residuals[other] = taps.best(modes, -_MOST_STRAIN)[0]
        except PlatecheckError:
            continue
        if residuals.get(state, 0) < _FITS / 2:
            return ""
    best = min(residuals, key=residuals.__getitem__, default=state)
    if best == state or residuals[best] > min(residuals[state] / _MUCH_BETTER, _FITS):
        return ""
    mend = {
        AT_REST: "leave out `hung_free`",
        HUNG_FREE: "give `hung_free`",
        RUNNING: "tap it at rest",
    }
    return (
        f"The readings fit the blade {best} within {residuals[best]:.1%}, and {state} only within "
        f"{residuals[state]:.0%}. If they were taken so, {mend[best]}."
    )


def _labelled(
    measurements: tuple[Measurement, ...], tapped: DiscCase, case: DiscCase
) -> tuple[Measurement, ...]:
    """Each multiple of the case's pattern pairs them with its nearest modes. Only one such pairing
    may fit."""
    from scipy.optimize import linear_sum_assignment

    mend = "label each frequency with its nodal diameters"
    require(len(measurements) >= _FEWEST_UNLABELLED, "nodal_diameters", f"is missing; {mend}")
    taps, hertz = (
        _Taps(tapped, [_own_pattern(case)]),
        np.array([m.frequency_hz for m in measurements]),
    )
    top = max(len(measurements) + 3, *(m.nodal_diameters or 0 for m in measurements))
    labels = [(n, m) for n in range(top + 1) for m in range(_CIRCLES if case.is_plain else 1)]
    labels = [(n, m + (n in tapped.rigid_harmonics)) for n, m in labels]
    taps.take_cutouts(labels)
    barred = np.array(
        [[m.nodal_diameters not in (None, n) for n, _ in labels] for m in measurements]
    )
    fits: dict[tuple[Label, ...], float] = {}
    for amount in taps.scale * np.sinh(np.linspace(-4, 5, 120)) / np.sinh(5) * _MOST_STRAIN:
        if (squares := taps.squares(labels, np.array([amount]))).min() > 0:
            gaps = np.log(np.sqrt(squares) / (2 * np.pi) / hertz[:, None]) ** 2
            fits[tuple(labels[k] for k in linear_sum_assignment(gaps + 1e6 * barred)[1])] = 0.0
    omegas = (2 * np.pi * hertz) ** 2
    for pairing in fits:
        modes = [Mode(square, None, *label) for square, label in zip(omegas, pairing)]
        fits[pairing] = taps.best(modes, -_MOST_STRAIN)[0]
    ranked = sorted(fits, key=fits.__getitem__)
    require(
        ranked and fits[ranked[0]] <= _FITS,
        "nodal_diameters",
        f"is missing, and no pairing fits the case's band; {mend}, and check their unit and state",
    )
    if len(ranked) > 1 and fits[ranked[1]] <= max(_MUCH_BETTER * fits[ranked[0]], _FITS / 2):
        both = " or ".join(", ".join(str(n) for n, _ in pairing) for pairing in ranked[:2])
        raise InputError("nodal_diameters", f"is missing, and n = {both} fit about as well; {mend}")
    return tuple(
        replace(m, nodal_diameters=n, nodal_circles=k) for m, (n, k) in zip(measurements, ranked[0])
    )
