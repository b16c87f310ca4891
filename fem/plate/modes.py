"""The method fem for discs: the 2-D plate, refined until its error estimate is small enough."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np

from ...meshes.refine import refined
from ...model import AccuracyError, DiscCase, Mode, ceilings
from ...model.errors import Argument, variant
from ...model.harmonics import NO_LOADS, running_loads
from ...model.refinement import first_within
from ...model.results import Selection, Settings, Spectrum, disc_label, with_rigid_modes
from ...model.schema import Array
from ...model.shapes import FieldShape
from ..accuracy import mesh_error
from ..strength import plate_stresses
from .interface import PlateModel
from .levels import Level, extent_of, levels, order
from .quartic import Plate
from .spectrum import PlateSpectrum, Search, SectorMode, selected

DEFAULT_RTOL = 1e-4
# The next constants size the error bar. benchmarks/accuracy.py shows how well it holds. The
# error is 0.5 to 0.8 times the energy of the slope jumps. This factor adds a margin.
_ERROR_PER_JUMP = 1.3
# A user's mesh may be stretched or regular, and its error is then up to 1.1 times that energy.
_ERROR_PER_JUMP_IN_FILE = 1.7
# The fraction of the change from degree 3 to 4 that is added if an edge is held but free to turn.
_SUPPORT_ERROR_SHARE = 0.15
# The error due to the stresses, as a fraction of the change from each lower degree to 4. On a
# smooth outline each degree is about ten times more accurate than the one before.
_STRESS_ERROR_SHARES = {2: 0.04, 3: 0.2}
# An error due to the stresses below this fraction of the tolerance is not examined further.
_NEGLIGIBLE = 0.05
_ARC_ERROR = 2e-3  # A quartic misses an arc of half-angle a by this times a^6 of its radius.
# The relative error of omega^2, divided by the fraction of the span by which a band's edge misses
# its node.
_ERROR_PER_MISPLACED = 3
# The next three constants choose where to refine, and change only the time taken. A pass that
# leaves more than this fraction of the error has gained little.
_LITTLE_GAIN = 0.8
_LEFT_UNREFINED = 0.55  # the fraction of the tolerance that may stay in unmarked triangles
_MOST_MARKED = 0.92  # the largest fraction of the error to mark; the rest is spread widely


@dataclass(frozen=True, eq=False)
class Solved:
    spectrum: Spectrum
    plate: PlateModel


def _plate(level: Level, settings: Settings) -> PlateModel:
    elements = {"p4": _quartic_plate, "morley": _morley_plate}
    return variant(settings.element, elements, Argument("element"))(level)


def _quartic_plate(level: Level) -> PlateModel:
    return Plate(level.case, level.mesh, 4)


def _morley_plate(level: Level) -> PlateModel:
    from .morley.model import MorleyPlate

    return MorleyPlate(level.case, level.mesh)


def plate_modes(case: DiscCase, selection: Selection, settings: Settings) -> Spectrum:
    solved = solve_plate(case, selection, settings)
    if not (case.is_loaded and isinstance(solved.plate, Plate)):
        return solved.spectrum
    peak = plate_stresses(solved.plate).von_mises(running_loads(case)).max()
    return replace(solved.spectrum, peak_stress=float(peak))


def solve_plate(case: DiscCase, selection: Selection, settings: Settings) -> Solved:
    rtol = settings.rtol or DEFAULT_RTOL
    adaptive = not case.is_plain and settings.element == "p4"
    return first_within(
        "fem", rtol, (_adapted if adaptive else _refined)(case, selection, settings, rtol)
    )


class _Scales:
    """The scale of each mode's error: the larger of its stressed and unstressed omega^2.

    The unstressed value is solved for only if it could decide whether the tolerance is met.
    """

    def __init__(self, rtol: float) -> None:
        self.rtol = rtol
        self.unstressed: dict[object, float] = {}

    def of(self, plate: PlateModel, wanted: list[SectorMode], errors: Array) -> Array:
        def bending(found: SectorMode) -> float:
            """The mode's bending energy, which is about the largest possible unstressed omega^2."""
            return plate.stiffness_under(NO_LOADS).energies(found.vector[:, None], found.index)[0]

        case = plate.case
        scales = np.maximum([abs(f.mode.omega_squared) for f in wanted], case.eigenvalue_scale)
        labels = [
            disc_label(f.mode)
            for f, error, scale in zip(wanted, errors / (2 * self.rtol), scales)
            if case.is_loaded and f.mode.label not in self.unstressed and scale < error < bending(f)
        ]
        if labels:
            selection = Selection(tuple(labels))
            with suppress(AccuracyError):
                for f in PlateSpectrum(plate, Search(selection), NO_LOADS).find(selection):
                    self.unstressed.setdefault(f.mode.label, f.mode.omega_squared)
        return np.maximum(scales, [self.unstressed.get(f.mode.label, 0) for f in wanted])


def _round_off(wanted: list[SectorMode]) -> Array:
    return np.array([f.mode.omega_squared_error for f in wanted])


def _values(wanted: list[SectorMode], among: list[SectorMode]) -> Array:
    """The omega^2 of the `wanted` modes `among` those of another mesh, or NaN for a missing one."""
    values = {f.key: f.mode.omega_squared for f in among}
    return np.array([values.get(f.key, np.nan) for f in wanted])


def _refined(
    case: DiscCase, selection: Selection, settings: Settings, rtol: float
) -> Iterator[tuple[float, Solved]]:
    """Results on uniformly refined meshes. The last three meshes give the error."""
    search, scales = Search(selection), _Scales(rtol)
    history: list[list[SectorMode]] = []
    refinements = []
    for level in levels(case, extent_of(selection), settings):
        plate = _plate(level, settings)
        spectrum = PlateSpectrum(plate, search, counted=len(history) != 1)
        history = [*history[-2:], spectrum.find(selection)]
        refinements.append(level.refinement)
        if len(history) == 3:
            wanted = selected(history[-1], selection)
            values = [_values(wanted, found) for found in history]
            errors = mesh_error(values, refinements, order(settings))
            errors = np.nan_to_num(errors, nan=np.inf, posinf=np.inf) + _round_off(wanted)
            errors += (
                _ERROR_PER_MISPLACED
                * level.misplaced
                * np.maximum(np.abs(values[-1]), case.eigenvalue_scale)
            )
            reached = errors / (2 * scales.of(plate, wanted, errors))
            yield float(reached.max()), _solved(plate, level, selection, history[-1], errors)


def _adapted(
    case: DiscCase, selection: Selection, settings: Settings, rtol: float
) -> Iterator[tuple[float, Solved]]:
    """Results on adaptively refined meshes. The slope jumps give the error and mark triangles.

    On a smooth outline the error is a little below the energy of the jumps. At a sharp notch or a
    hinged edge the jumps understate the error, so there degree 3 is solved too. The jumps do not
    show the error due to the stresses, which is estimated separately.
    """
    search, scales = Search(selection, rtol=rtol), _Scales(rtol)
    level, before = next(levels(case, extent_of(selection), settings)), np.inf
    is_hinged = any(edge.bears_load and not edge.rigid.slope for edge in case.disc.supports)
    cubic_share = 1.0 if level.mesh.has_sharp_notch() else _SUPPORT_ERROR_SHARE * is_hinged
    per_jump = _ERROR_PER_JUMP_IN_FILE if case.mesh else _ERROR_PER_JUMP
    while len(level.mesh.triangles) <= ceilings.TRIANGLES:
        plate = Plate(level.case, level.mesh, 4)
        found = PlateSpectrum(plate, search).find(selection)
        wanted = selected(found, selection)
        values = _values(wanted, found)
        jumps = _of_each(wanted, plate.slope_jump_energies)
        outline = _ERROR_PER_MISPLACED * level.misplaced + (
            _ARC_ERROR * np.abs(level.mesh.half_angles[level.mesh.tags > 0]).max(initial=0) ** 6
        )
        errors = per_jump * jumps.sum(axis=0) + outline * np.abs(values) + _round_off(wanted)
        if cubic_share:
            cubic = PlateSpectrum(Plate(level.case, level.mesh, 3), search, counted=False)
            errors += cubic_share * np.nan_to_num(
                np.abs(values - _values(wanted, cubic.find(selection))), nan=np.inf
            )
        elif case.is_loaded:
            errors += _stress_errors(
                plate, wanted, errors / 2 + _NEGLIGIBLE * rtol * np.abs(values)
            )
        reached = errors / (2 * scales.of(plate, wanted, errors))
        worst = float(reached.max())
        yield worst, _solved(plate, level, selection, found, errors)
        needed = len(level.mesh.triangles) * np.cbrt(worst / rtol)
        if 4 * ceilings.TRIANGLES < needed < np.inf:
            return  # Out of reach even at the element's best rate.
        # If the last pass did little, the error lies where the jumps do not show it.
        marked = np.full(len(level.mesh.under_collar), worst > _LITTLE_GAIN * before)
        marked[~level.mesh.under_collar] |= _largest(
            jumps[:, reached > rtol], min(1 - _LEFT_UNREFINED * rtol / worst, _MOST_MARKED)
        )
        level, before = replace(level, mesh=refined(level.mesh, marked)), worst


def _of_each(wanted: list[SectorMode], function: Callable[[Array, int], Array]) -> Array:
    """Apply a function of vectors and their phase to the modes. Each mode gives one column."""
    indices = np.array([f.index for f in wanted])
    blocks = [
        function(np.transpose([f.vector for f in wanted if f.index == index]), int(index))
        for index in np.unique(indices)
    ]
    return np.hstack(blocks)[..., np.argsort(np.argsort(indices, kind="stable"))]


def _stress_errors(plate: Plate, wanted: list[SectorMode], small: Array) -> Array:
    """The error that the stresses cause in each omega^2, from their change with a lower degree.

    Degree 2 is cheap, and is enough if it shows that these errors are below `small`.
    """
    for degree, share in _STRESS_ERROR_SHARES.items():
        change = [plate.prestress_lost(degree)]
        errors = share * np.abs(_of_each(wanted, partial(plate.energies, pieces=change)))
        if (errors < small).all():
            break
    return errors


def _largest(indicators: Array, share: float) -> Array:
    """The fewest rows that hold `share` of each column's sum."""
    ordered = -np.sort(-indicators, axis=0)
    last = (np.cumsum(ordered, axis=0) < share * ordered.sum(axis=0)).sum(axis=0)
    return (indicators >= ordered[last, np.arange(len(last))]).any(axis=1)


def _solved(
    plate: PlateModel,
    level: Level,
    selection: Selection,
    found: list[SectorMode],
    errors: Array | None,
) -> Solved:
    modes: list[Mode] = []
    for i, item in enumerate(selected(found, selection)):
        error = None if errors is None else float(errors[i])
        mode = replace(item.mode, omega_squared_error=error)
        for other in (f.mode for f in found if f.mode.label == mode.label and f is not item):
            mode = mode.with_partner(other, 2 * (error or 0) + 1e-6 * plate.case.eigenvalue_scale)
        modes.append(mode)
        if item.copies == 2 and isinstance(shape := mode.shape, FieldShape):
            modes.append(replace(mode, shape=replace(shape, values=1j * shape.values)))
    modes = with_rigid_modes(modes, plate.case)
    modes.sort(key=lambda m: (m.omega_squared, m.label if m.rigid else ()))  # rigid ones by label
    by_label = [next(m for m in modes if m.label == label) for label in selection.labels]
    listed = modes[: selection.count] if selection.count else by_label
    return Solved(
        Spectrum(
            modes=tuple(listed), unknowns=plate.size, size=1 / level.refinement, notes=level.notes
        ),
        plate,
    )


def mesh_study(case: DiscCase, selection: Selection, settings: Settings) -> Iterator[Spectrum]:
    search = Search(selection)
    # An annulus's first mesh is too coarse to show the element's order.
    first = int(case.is_plain and settings.element == "p4" and not settings.whole)
    for level in islice(levels(case, extent_of(selection), settings), first, None):
        plate = _plate(level, settings)
        yield _solved(
            plate, level, selection, PlateSpectrum(plate, search).find(selection), None
        ).spectrum
