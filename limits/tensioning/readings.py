"""Reading a tap test: labelling its frequencies, and refusing any that no tensioning can give."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.linalg import eigh

from ...methods.choice import MethodSpec, choose_one, plain_disc, with_diameters
from ...methods.pairing.order import Prior
from ...methods.pairing.pairs import pair
from ...methods.selection import solve_modes
from ...model import Band, DiscCase, InputError, Measurement, Mode, PlatecheckError
from ...model.errors import require
from ...model.harmonics import running_loads
from ...model.kinds import Task
from ...model.measurements import Frequencies, as_mode, with_circles
from ...model.messages import Message
from ...model.parts.loads import largest_thinning
from ...model.parts.states import AT_REST, HUNG_FREE, RUNNING, State, in_state
from ...model.results import Label, Selection, Settings, disc_label, subject
from ...model.schema import Array
from ...resultfiles.lists.frequencies import frequencies_from
from .sheet import TAP_RESOLUTION

GOOD_FIT = 0.02  # A tap test with a measured thickness has a smaller relative error than this.
_IMPOSSIBLE = 0.05  # Errors of the thickness, the collar and the tap test together are smaller.
_RINGS = 6  # Any tensioning is made up of this many rings of equal width. More add only ripples.
_MOST_AMOUNT = 10  # The largest amount of a pattern that is tried, in units of `_QuickModel.scale`.
_FLAT_UP_TO = 8  # The tapped blade was flat, so this many harmonics must not be buckled.
_MUCH_BETTER = 3  # One fit is much better than another if its residual is this many times smaller.
_FEWEST_UNLABELLED = 3  # With the thinning unknown, fewer readings fit many sets of modes.
_MOST_STRAYS = 0.4  # If a larger fraction of the peaks is no mode, the rest may fit by chance.
_NEAR_MODE = 0.025  # A peak that is further than this from its mode is no mode.
_COMPETING = 0.05  # Two peaks on opposite sides of a mode, and both near it, are this far apart.
_CIRCLES = 3  # An unlabelled reading may have fewer nodal circles than this.
_SOFTNESSES = (0.15, 0.3, 0.5, 0.7, 0.85, 1.0)  # the collars to try if the collar is to be fitted
_UNIT = 1e-4  # the thinning at which a pattern's stiffness is assembled


_Labels = tuple[Label | None, ...]  # of each reading; None for a peak that is no mode


@dataclass(frozen=True)
class Readings:
    modes: list[Mode]  # each with its n and m
    notes: tuple[Message, ...]
    unexplained_hz: tuple[float, ...] = ()  # the peaks that are no mode


class _QuickModel:
    """A rough, quick model of the case in one state, for any mixture of some patterns of bands.

    It solves the plain disc. The ratio of a blade's frequency to that of the plain disc is taken
    to be the same for any tensioning.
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
        """The untensioned stiffness and each pattern's, in the basis of the lowest modes."""
        from ...fem.eigen import EigenSolver

        parts = [ring.matrices(n) for ring in self.rings]
        modes = EigenSolver(self.shift).lowest(parts[0].bending, parts[0].mass, 16)[1]
        reduced = [part.in_basis(modes) for part in parts]
        return reduced[0].stiffness(self.loads), np.array(
            [p.prestress["tensioning"] for p in reduced]
        )

    def squares(self, labels: list[Label], amounts: Array) -> Array:
        """The omega^2 of these modes, with these amounts of the patterns."""
        values = {}
        for n in {n for n, _ in labels}:
            base, each = self._matrices(n)
            values[n] = eigh(base + np.tensordot(amounts, each, 1), eigvals_only=True)
        return np.array([values[n][m] * self._ratios.get((n, m), 1.0) for n, m in labels])

    def calibrate(self, labels: list[Label], method: MethodSpec | None = None) -> None:
        """Scale each mode to match the real blade, or an approximate `method`, untensioned."""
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
        """The amount of a pattern that has a large effect: a thinning of about 30 (h / R)^2."""
        disc = self.rings[0].case.disc
        return 30 * (disc.thickness_range[0] / disc.outer_radius) ** 2 / _UNIT

    def best(self, modes: list[Mode], lowest: float = 0.0) -> tuple[float, Array]:
        """Fit a mixture that leaves the blade flat. Return the worst residual and the amounts."""
        from scipy.optimize import least_squares

        labels, squares = list(map(disc_label, modes)), np.array([m.omega_squared for m in modes])
        flat = [(n, int(n in self.case.rigid_harmonics)) for n in range(_FLAT_UP_TO)]

        def residuals(x: Array) -> Array:
            found = self.squares(labels + flat, x * self.scale)
            ratios = found[: len(labels)] / squares
            buckled = np.minimum(found[len(labels) :] / squares.min(), 0)
            return np.r_[np.where(ratios > 1, np.abs(ratios) ** 0.5, (1 + ratios) / 2) - 1, buckled]

        start = np.full(self.count, 0.01)
        fit = least_squares(residuals, start, bounds=(lowest, _MOST_AMOUNT), max_nfev=60, ftol=1e-3)
        return float(np.abs(fit.fun).max()), fit.x * self.scale


def _own_pattern(case: DiscCase) -> tuple[Band, ...]:
    """The case's bands at a unit thinning, or else one band where a saw usually has it."""
    disc = with_diameters(case).disc
    span = disc.outer_radius - disc.inner_radius
    if not case.tensioning:
        return (Band(disc.inner_radius + 0.2 * span, disc.inner_radius + 0.6 * span, _UNIT),)
    size = largest_thinning(case.tensioning)
    return tuple(
        b.scaled(_UNIT / size) if size else replace(b, thinning=_UNIT) for b in case.tensioning
    )


def _any_pattern(case: DiscCase) -> list[tuple[Band, ...]]:
    """Patterns whose mixtures come close to any tensioning: the case's own, and some rings."""
    disc = with_diameters(case).disc
    edges = np.linspace(disc.inner_radius, disc.outer_radius, _RINGS + 1).tolist()
    return [_own_pattern(case), *((Band(a, b, _UNIT),) for a, b in zip(edges, edges[1:]))]


def read_readings(
    measured: Frequencies,
    case: DiscCase,
    state: State,
    any_collar: bool = False,
    methods: Sequence[MethodSpec | None] = (),
) -> Readings:
    """Read and check the frequencies of a tap test that was made with the blade in `state`.

    `case` is the blade as it runs. With `any_collar`, the collar may be softer than the case says.
    Readings that one of the `methods` would give are accepted too, so that it can be studied.
    """
    tapped = in_state(case, state).case
    name, measurements, how_read, _ = frequencies_from(measured, with_diameters(case))
    notes, strays = list(how_read), tuple[float, ...]()
    try:
        is_vibration = all(m.frequency_hz > 0 and not m.buckled for m in measurements)
        require(is_vibration, "frequency", "tap_test.not_a_vibration")
        if any(m.nodal_diameters is None for m in measurements):
            measurements, strays = _labelled(measurements, tapped, case)
            notes.append(Message.note("tap_test.labelled", labels=map(_label, measurements)))
        if strays:
            notes.append(Message.warning("tap_test.unexplained", frequencies_hz=strays))
            notes += _competing(measurements, strays)
        modes = with_circles(measurements, tapped.rigid_harmonics)
        if hint := _other_state(measurements, case, state, any_collar):
            notes.append(hint)
        if not any(_method_can_give(modes, tapped, case, method) for method in methods if method):
            _require_possible(modes, tapped, case, hint, any_collar)
    except InputError as error:
        raise error.in_file(name) from None
    return Readings(modes, tuple(notes), strays)


def _competing(kept: tuple[Measurement, ...], strays: tuple[float, ...]) -> Iterator[Message]:
    """A warning for each peak that was left out, but may be the mode that another peak took."""
    for stray in strays:
        for reading in kept:
            if abs(stray / reading.frequency_hz - 1) <= _COMPETING:
                yield Message.warning(
                    "tap_test.peaks_compete",
                    name=subject(reading.nodal_diameters, reading.nodal_circles),
                    used_hz=reading.frequency_hz,
                    left_out_hz=stray,
                )


def _label(reading: Measurement) -> Message:
    name = subject(reading.nodal_diameters, reading.nodal_circles)
    return Message.note("tap_test.label", frequency_hz=reading.frequency_hz, name=name)


def _lowest_members(modes: list[Mode]) -> list[Mode]:
    """One mode for each label. Where a mode is split in two, the lower is kept."""
    return list({mode.label: mode for mode in reversed(modes)}.values())


def _method_can_give(
    modes: list[Mode], tapped: DiscCase, case: DiscCase, method: MethodSpec
) -> bool:
    """Whether a method with few trial functions gives these readings for some tensioning."""
    with suppress(PlatecheckError):
        if choose_one(tapped, method, Task.MODES, Settings()).method.last_n:
            modes, model = _lowest_members(modes), _QuickModel(tapped, _any_pattern(case))
            model.calibrate(list(map(disc_label, modes)), method)
            return model.best(modes)[0] <= _IMPOSSIBLE
    return False


def _require_possible(
    modes: list[Mode], tapped: DiscCase, case: DiscCase, hint: Message | None, any_collar: bool
) -> None:
    """Refuse readings that are far from those of every flat blade that tensioning could make."""
    from .collar import with_collar

    modes, least = _lowest_members(modes), math.inf
    for softness in (None, *_SOFTNESSES) if any_collar else (None,):
        model = _QuickModel(
            tapped if softness is None else with_collar(tapped, softness), _any_pattern(case)
        )
        model.calibrate(list(map(disc_label, modes)))
        if (least := min(least, model.best(modes)[0])) <= _IMPOSSIBLE:
            return
    advice = hint or Message.note("tap_test.check_inputs")
    raise InputError(
        "frequency", Message.error("tap_test.impossible", residual=least, advice=advice)
    )


def _other_state(
    measurements: tuple[Measurement, ...], case: DiscCase, state: State, any_collar: bool
) -> Message | None:
    """A warning, if the readings fit the case's own pattern much better in another state."""
    residuals = {}
    if len({m.nodal_diameters for m in measurements}) < 2:  # One reading fits any state.
        return None
    for other in dict.fromkeys((state, AT_REST, HUNG_FREE, RUNNING)):
        try:
            tapped = in_state(case, other).case
            modes = _lowest_members(with_circles(measurements, tapped.rigid_harmonics))
            model = _QuickModel(tapped, [_own_pattern(case)])
            model.calibrate(list(map(disc_label, modes)))
            residuals[other] = model.best(modes, -_MOST_AMOUNT)[0]
        except PlatecheckError:
            continue
        if residuals.get(state, 0) < GOOD_FIT / 2:
            return None
    best = min(residuals, key=residuals.__getitem__, default=state)
    if best == state or residuals[best] > min(residuals[state] / _MUCH_BETTER, GOOD_FIT):
        return None
    return Message.warning(
        "tap_test.other_state",
        other=best,
        other_residual=residuals[best],
        state=state,
        residual=residuals[state],
        advice=_how_to_use(best, case, any_collar),
    )


def _how_to_use(state: State, case: DiscCase, any_collar: bool) -> Message:
    """What the user has to change so that readings that were taken in `state` are accepted."""
    if state == AT_REST:
        return Message.note("tap_test.taken_on_arbor")
    if state == RUNNING:
        return Message.note("tap_test.taken_running")
    if any_collar:
        return Message.note("tap_test.taken_hung_free_no_collar")
    return Message.note(
        "tap_test.taken_hung_free" if case.tensioning else "tap_test.taken_hung_free_no_band"
    )


def _labelled(
    measurements: tuple[Measurement, ...], tapped: DiscCase, case: DiscCase
) -> tuple[tuple[Measurement, ...], tuple[float, ...]]:
    """The readings with their labels, if only one set of labels fits, and the peaks left over.

    For each multiple of the case's pattern, the readings are paired with the modes. Each pairing
    that is found in this way is then fitted.
    """
    least = _FEWEST_UNLABELLED
    has_enough = len(measurements) >= least or any(m.nodal_diameters for m in measurements)
    require(has_enough, "nodal_diameters", "tap_test.too_few_to_label", least=least)
    model = _QuickModel(tapped, [_own_pattern(case)])
    top = max(len(measurements) + 3, *(m.nodal_diameters or 0 for m in measurements))
    labels = [(n, m) for n in range(top + 1) for m in range(_CIRCLES if case.is_plain else 1)]
    labels = [(n, m + (n in tapped.rigid_harmonics)) for n, m in labels]
    model.calibrate(labels)
    values = list(map(as_mode, measurements))
    amounts = model.scale * np.sinh(np.linspace(-4, 5, 120)) / np.sinh(5) * _MOST_AMOUNT
    fits: dict[_Labels, float] = {}
    for found in {_paired(values, model, labels, np.array([x])) for x in amounts}:
        if allowed := _allowed_residual(found, measurements):
            modes = [Mode(v.omega_squared, None, *x) for v, x in zip(values, found) if x]
            residual, amount = model.best(modes, -_MOST_AMOUNT)
            # A peak is left out only if it is still no mode once the others have been fitted.
            is_stable = None not in found or _paired(values, model, labels, amount) == found
            if residual <= allowed and is_stable:
                fits[found] = residual
    require(fits, "nodal_diameters", "tap_test.no_labels_fit")
    best = _only_fit(fits)
    labelled = (
        replace(m, nodal_diameters=x[0], nodal_circles=x[1])
        for m, x in zip(measurements, best)
        if x
    )
    return tuple(labelled), tuple(m.frequency_hz for m, x in zip(measurements, best) if not x)


def _paired(values: list[Mode], model: _QuickModel, labels: list[Label], amount: Array) -> _Labels:
    """The label of each value for one amount of the pattern, or None if it is near no mode."""
    if (squares := model.squares(labels, amount)).min() <= 0:
        return (None,) * len(values)
    modes = [Mode(square, None, *label) for square, label in zip(squares, labels)]

    def is_near(value: Mode, k: int) -> bool:
        error = abs(math.sqrt(squares[k] / value.omega_squared) - 1)
        return error <= _NEAR_MODE or value.nodal_diameters is not None

    partners = zip(values, pair(values, modes, prior=Prior(is_partial=True)).partners)
    return tuple(
        labels[k] if k is not None and is_near(value, k) else None for value, k in partners
    )


def _allowed_residual(found: _Labels, measurements: tuple[Measurement, ...]) -> float:
    """How well a pairing has to fit to be believed. It is zero if no fit would do.

    A few peaks out of several often fit some modes by chance, so those have to fit closely.
    """
    given = [x for x, m in zip(found, measurements) if m.nodal_diameters is not None]
    paired = len(found) - found.count(None)
    if None in given:
        return 0.0
    if given and paired == len(given):  # Nothing was guessed.
        return _IMPOSSIBLE
    if paired < max(_FEWEST_UNLABELLED, (1 - _MOST_STRAYS) * len(found)):
        return 0.0
    if None not in found:
        return GOOD_FIT
    return GOOD_FIT / (2 if paired > _FEWEST_UNLABELLED else 4)


def _only_fit(residuals: dict[_Labels, float]) -> _Labels:
    """The labels that explain most peaks best, unless others explain as many about as well."""
    best, *others = sorted(residuals, key=lambda labels: (labels.count(None), residuals[labels]))
    as_good = max(_MUCH_BETTER * residuals[best], GOOD_FIT / 2)
    for other in others:
        if other.count(None) == best.count(None):
            is_rival = residuals[other] <= as_good
        else:  # It leaves more peaks out, so it counts only if it fits the rest much better.
            is_rival = _MUCH_BETTER * max(residuals[other], TAP_RESOLUTION) < residuals[best]
        if is_rival and any(a and b and a != b for a, b in zip(best, other)):
            first, second = ([x[0] for x in labels if x] for labels in (best, other))
            ambiguous = Message.error("tap_test.labels_ambiguous", first=first, second=second)
            raise InputError("nodal_diameters", ambiguous)
    return best
