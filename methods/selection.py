"""Which modes are wanted, and finding them by any method."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model import Case, DiscCase, Mode, ceilings
from ..model.errors import AccuracyError, Argument, require
from ..model.results import Label, Selection, Settings, Spectrum, Survey
from ..model.scales import scales_of
from ..model.shapes import LineShape
from .bound import first_stiff_harmonic
from .choice import AppliedMethod, with_diameters

Numbers = Iterable[int] | int | None
_SURVEY_MARGIN = 0.03  # of omega^2; several times the error of a survey's coarse model


def select(case: Case, diameters: Numbers, circles: Numbers, count: int | None) -> Selection:
    kind, by_label = case.kind, diameters is not None or circles is not None
    mend = "choose a shaft's modes with `count`"
    require(kind.by_harmonic or not by_label, Argument("diameters"), f"is for discs; {mend}")
    if count is None and kind.by_harmonic:
        along = _numbers(
            diameters, kind.default_diameters, Argument("diameters"), ceilings.NODAL_DIAMETERS
        )
        across = _numbers(circles, [0], Argument("circles"), ceilings.NODAL_CIRCLES)
        return Selection(tuple((n, m) for m in across for n in along))
    require(
        not by_label, Argument("count"), "stands beside `diameters` or `circles`; give one or other"
    )
    count = kind.default_count if count is None else count
    require(
        1 <= count <= kind.most_modes, Argument("count"), f"must be from 1 to {kind.most_modes}"
    )
    return Selection(count=count)


def _numbers(given: Numbers, default: Iterable[int], key: str, most: int) -> list[int]:
    numbers = set()
    for number in default if given is None else [given] if isinstance(given, int) else given:
        require(number in range(most + 1), key, f"must be whole numbers from 0 to {most}")
        numbers.add(int(number))
    require(numbers, key, "is empty; name one number or more")
    return sorted(numbers)


def solve_modes(chosen: AppliedMethod, selection: Selection, settings: Settings) -> Spectrum:
    spectrum = chosen.method.solvers.modes(
        chosen.case, for_solver(chosen, selection, settings), settings
    )
    return listed(chosen, spectrum, selection)


def for_solver(chosen: AppliedMethod, selection: Selection, settings: Settings) -> Selection:
    """A count becomes labels for a method that works a harmonic at a time."""
    if not (selection.count and chosen.method.radial):
        return selection
    extent = round(math.sqrt(selection.count)), int(math.sqrt(selection.count) / 2)
    survey = chosen.method.solvers.survey(chosen.case, extent, settings)
    return Selection(_lowest_labels(chosen.case, survey, selection.count))


def listed(chosen: AppliedMethod, spectrum: Spectrum, selection: Selection) -> Spectrum:
    """For a count: the lowest in order, with a disc's double modes twice."""
    if not selection.count:
        return replace(spectrum, modes=on_disc(chosen.case, spectrum.modes))
    modes: list[Mode] = []
    for mode in sorted(spectrum.modes, key=lambda mode: mode.omega_squared):
        modes += [mode] * (2 if chosen.method.radial and mode.nodal_diameters else 1)
    notes = spectrum.notes
    if len(modes) < selection.count and (reason := chosen.case.kind.too_few_modes):
        notes += (f"{reason}: {len(modes)} here.",)
    return replace(spectrum, modes=on_disc(chosen.case, modes[: selection.count]), notes=notes)


def on_disc(case: Any, modes: Sequence[Mode]) -> tuple[Mode, ...]:
    """With the disc's scale of frequency, and shapes that know how they run round it."""
    if not case.kind.by_harmonic:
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
    """The lowest `count`, and any that the survey's coarseness might have placed just too high."""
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
        # The bound is a thin plate's. A thick one's own values have to have passed the level too.
        if values[0] > level and n + 1 >= first_stiff_harmonic(
            case, survey.radii, forces, 0, level
        ):
            return tuple(label for label, value in found.items() if value <= level)
    raise AccuracyError(
        f"The lowest modes could have over {ceilings.HARMONICS_SEARCHED} nodal diameters, where "
        "the search stops; check the loads and the thickness."
    )
