"""Which modes are wanted, and finding them by any method."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..model import Case, DiscCase, InputError, Mode, ShaftCase, ceilings
from ..model.errors import AccuracyError, Argument, require
from ..model.messages import Message
from ..model.results import Label, Selection, Settings, Spectrum, Survey
from ..model.scales import scales_of
from ..model.shapes import LineShape
from .bound import first_stiff_harmonic
from .choice import AppliedMethod, with_diameters

Numbers = Iterable[int] | int | None
_SURVEY_MARGIN = 0.03  # of omega^2; several times the error of a survey's coarse model


def select(case: Case, diameters: Numbers, circles: Numbers, count: int | None) -> Selection:
    """The modes that the options ask for, or the default modes of the case's kind."""
    kind, by_label = case.kind, diameters is not None or circles is not None
    if count is None and isinstance(case, DiscCase):
        all_n = _numbers(
            diameters, kind.default_diameters, Argument("diameters"), ceilings.NODAL_DIAMETERS
        )
        all_m = _numbers(circles, [0], Argument("circles"), ceilings.NODAL_CIRCLES)
        return Selection(tuple((n, m) for m in all_m for n in all_n))
    if by_label and not isinstance(case, DiscCase):
        key = Argument("circles" if diameters is None else "diameters")
        is_shaft = isinstance(case, ShaftCase)
        raise InputError(
            key, Message.error("options.not_for_shaft" if is_shaft else "options.only_for_disc")
        )
    require(not by_label, Argument("count"), "options.count_with_labels")
    count, most = kind.default_count if count is None else count, kind.most_modes
    require(1 <= count <= most, Argument("count"), "values.not_from_to", low=1, high=most)
    return Selection(count=count)


def _numbers(given: Numbers, default: Iterable[int], key: str, most: int) -> list[int]:
    numbers = set()
    for number in default if given is None else [given] if isinstance(given, int) else given:
        require(number in range(most + 1), key, "options.numbers_range", most=most)
        numbers.add(int(number))
    require(numbers, key, "options.no_numbers")
    return sorted(numbers)


def solve_modes(chosen: AppliedMethod, selection: Selection, settings: Settings) -> Spectrum:
    spectrum = chosen.method.solvers.modes(
        chosen.case, for_solver(chosen, selection, settings), settings
    )
    return listed(chosen, spectrum, selection)


def for_solver(chosen: AppliedMethod, selection: Selection, settings: Settings) -> Selection:
    """The selection for a solver. A method that solves one harmonic at a time needs labels."""
    if not (selection.count and chosen.method.radial):
        return selection
    extent = round(math.sqrt(selection.count)), int(math.sqrt(selection.count) / 2)
    survey = chosen.method.solvers.survey(chosen.disc_case, extent, settings)
    return Selection(_lowest_labels(chosen.disc_case, survey, selection.count))


def listed(chosen: AppliedMethod, spectrum: Spectrum, selection: Selection) -> Spectrum:
    """The modes as a result lists them. A count gives the lowest first, and double modes twice."""
    if not selection.count:
        return replace(spectrum, modes=on_disc(chosen.case, spectrum.modes))
    modes: list[Mode] = []
    for mode in sorted(spectrum.modes, key=lambda mode: mode.omega_squared):
        modes.append(mode)
        if chosen.method.radial and mode.nodal_diameters:
            modes.append(mode)
    notes = spectrum.notes
    if len(modes) < selection.count and (reason := chosen.case.kind.too_few_modes):
        notes += (Message.note("methods.fewer_modes", count=len(modes), reason=reason),)
    return replace(spectrum, modes=on_disc(chosen.case, modes[: selection.count]), notes=notes)


def on_disc(case: Case, modes: Sequence[Mode]) -> tuple[Mode, ...]:
    """A disc's modes with its frequency scale, and with shapes that work at any angle."""
    if not isinstance(case, DiscCase):
        return tuple(modes)
    scale, placed = scales_of(with_diameters(case)).frequency, list[Mode]()
    for mode in modes:
        shape = mode.shape
        if shape and (case.is_plain or isinstance(shape, LineShape)):
            second = bool(mode.nodal_diameters) and any(m.label == mode.label for m in placed)
            shape = replace(shape, n=mode.nodal_diameters, second=second)
        placed.append(replace(mode, shape=shape, scale=scale))
    return tuple(placed)


def _lowest_labels(case: DiscCase, survey: Survey, count: int) -> tuple[Label, ...]:
    """The labels of the lowest `count` modes, and of any that the coarse survey put just above."""
    found: dict[Label, float] = {}
    level, forces = math.inf, (-survey.compression, -survey.compression)
    for n in range(ceilings.HARMONICS_SEARCHED):
        wanted = 2
        while len(values := survey.eigenvalues(n, wanted)) == wanted <= math.isqrt(2 * count) + 1:
            if values[-1] > level:
                break
            wanted *= 2
        found |= {(n, m): float(value) for m, value in enumerate(values)}
        ranked = np.sort([v for (k, _), v in found.items() for _ in range(2 if k else 1)])
        if len(ranked) >= count:
            last = ranked[count - 1]
            level = last + _SURVEY_MARGIN * (abs(last) + abs(ranked[0])) + case.eigenvalue_scale
        # The bound holds only for a thin plate, so the values found must also be above the level.
        if values[0] > level and n + 1 >= first_stiff_harmonic(
            case, survey.radii, forces, 0, level
        ):
            return tuple(label for label, value in found.items() if value <= level)
    raise AccuracyError(
        Message.error("methods.too_many_diameters", most=ceilings.HARMONICS_SEARCHED)
    )
