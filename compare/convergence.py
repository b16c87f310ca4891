"""Convergence studies: the same modes on ever finer meshes, or with ever more terms."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from typing import Unpack

import numpy as np

from ..methods.analysis import Result, analysis
from ..methods.choice import AppliedMethod, MethodSpec, choose_one
from ..methods.options import ElementOptions, Options, SelectionOptions, StateOptions, TermsOption
from ..methods.selection import for_solver, listed
from ..methods.single import thickness_warning
from ..methods.strength import strength_warning
from ..model import BushingCase, Case, Mode, ceilings
from ..model.errors import Argument, require
from ..model.kinds import Task
from ..model.measurements import Frequencies
from ..model.messages import Message, sentences
from ..model.parts.states import in_state
from ..model.results import Selection, Settings, Spectrum
from .bushings import readings
from .outside.refinement import Refinement, element_sizes, refinement
from .richardson import gci

# Extrapolating with this fraction of the true order still halves the error, at our mesh ratios.
_NEAR = 0.8
_BEHAVIOUR_NOTES = {
    "oscillatory": Message.note("converge.oscillatory"),
    "divergent": Message.note("converge.divergent"),
    "round-off": Message.note("converge.round_off"),
}


class _StudyOptions(SelectionOptions, TermsOption, ElementOptions, StateOptions):
    pass


@dataclass(frozen=True)
class Series:
    """One quantity over the levels, coarse to fine.

    `quantity` is frequency_hz, omega_squared for a buckled mode, or a bushing's stress.
    """

    quantity: str
    values: tuple[float, ...]
    behaviour: str
    observed_order: float | None
    expected_order: float | None
    extrapolated: float | None
    gci: float | None
    mode: Mode | None = None
    # For the user's meshes: whether the reference, `mode`, lies within the GCI of the finest.
    reference_in_band: bool | None = None

    @property
    def subject(self) -> str:
        if self.mode is None:
            return self.quantity.removesuffix("_pa").replace("_", " ")
        return self.mode.subject


@dataclass(frozen=True)
class Convergence(Result):
    """The result of `converge`.

    Attributes
    ----------
    case : Case
        As it was given.
    method : str
        The name of the method that was used.
    sizes, unknowns : tuple
        Each level's relative element size (or 1 / terms), and its number of unknowns.
    series : tuple
        For each mode or stress: its `values` (Hz, 1/s^2 if buckled, or Pa), `behaviour`,
        `observed_order`, `expected_order`, `extrapolated` value and relative `gci`.
    notes : tuple of str
        What a reader of the numbers should know.
    reference, files : str or None, tuple of str
        For a study of your own meshes: the reference's name, and the files from coarse to fine.
        Each series then has the reference's `mode`, and `reference_in_band`.

    Examples
    --------
    >>> len(converge(load_example("zhodzishsky"), levels=3).sizes)
    3
    """

    case: Case
    method: str
    sizes: tuple[float, ...]
    unknowns: tuple[int, ...]
    series: tuple[Series, ...]
    notes: tuple[str, ...]
    reference: str | None = None
    files: tuple[str, ...] = ()


@analysis
def converge(
    case: Case,
    method: MethodSpec | None = None,
    *,
    levels: int | None = None,
    against: Sequence[Frequencies] | None = None,
    sizes: Sequence[float] | None = None,
    cells: Sequence[float] | None = None,
    dimension: int = 2,
    **options: Unpack[_StudyOptions],
) -> Convergence:
    """Solve on ever finer meshes, or with ever more terms, and apply `gci` to each mode.

    Parameters
    ----------
    case : DiscCase, ShaftCase or BushingCase
        From `load_case` or `load_example`, or built in SI units.
    method : str, function or TrialFunctions, optional
        galerkin, fem-ring, fem, trial functions, or a function with a keyword `size`.
        By default fem-ring where it applies.
    levels : int, optional
        The number of levels: by default 4, or 3 for a blade.
    terms : int, optional
        The first `size` of a function of your own. The default is the function's own, or 8.
    against : sequence, optional
        The results of three or more meshes of your own, each as `compare` takes one. They are
        studied instead, and `method` is their reference.
    sizes, cells : sequence of float, optional
        Each of those meshes' element size, in any one unit; or else its number of elements.
    dimension : int
        In how many directions `cells` were refined.

    Returns
    -------
    Convergence
        With values in Hz, or a bushing's stresses in Pa.

    Examples
    --------
    >>> round(converge(load_example("kholodar")).series[-1].observed_order)
    8
    """
    asked = Options(**options)
    case, state_notes = in_state(case, asked.state)
    selection, settings = asked.selection(case), asked.settings
    if against is None:
        for key, given in (("sizes", sizes), ("cells", cells)):
            require(given is None, Argument(key), "converge.needs_files")
        found = _of_method(case, method, levels, selection, settings)
    else:
        require(levels is None, Argument("levels"), "converge.levels_with_files")
        files = [against] if isinstance(against, str | Path) else list(against)
        steps = element_sizes(len(files), sizes, cells, dimension)
        reference = choose_one(case, method, Task.MODES, settings)
        named = selection if asked.names_modes else None
        found = _of_files(case, reference, refinement(files, steps, reference, settings, named))
    if dimension != 2 and cells is None:
        found = found.with_messages(Message.warning("converge.dimension_not_used"))
    return replace(found, notes=sentences((*state_notes, *strength_warning(case), *found.messages)))


def _of_files(case: Case, reference: AppliedMethod, found: Refinement) -> Convergence:
    series = []
    for mode, values in found.hertz:
        study = gci(values, found.sizes)
        inside = None
        if study.gci is not None:
            distance = abs((mode.frequency_hz or 0) - values[-1]) - study.gci * values[-1]
            inside = distance < 0 if abs(distance) >= (mode.frequency_error_hz or 0) else None
        series.append(
            Series(
                quantity="frequency_hz",
                values=tuple(values),
                behaviour=study.behaviour,
                observed_order=study.order,
                expected_order=None,
                extrapolated=study.extrapolated,
                gci=study.gci,
                mode=mode,
                reference_in_band=inside,
            )
        )
    behaviours = {item.behaviour for item in series}
    notes = [note for behaviour, note in _BEHAVIOUR_NOTES.items() if behaviour in behaviours]
    if any(item.reference_in_band is False for item in series):
        notes += [Message.note("converge.outside_band")]
        notes += thickness_warning(reference.case, tuple(mode for mode, _ in found.hertz))
    return Convergence(
        case=case,
        method="your meshes",
        sizes=found.sizes,
        unknowns=(),
        series=tuple(series),
        notes=sentences((*found.notes, *notes)),
        reference=reference.name,
        files=found.names,
    )


def _of_method(
    case: Case,
    method: MethodSpec | None,
    levels: int | None,
    selection: Selection,
    settings: Settings,
) -> Convergence:
    # A set of trial functions may be too small for the default number; three levels are enough.
    least, levels = (3, 3 if case.is_blade else 4) if levels is None else (levels, levels)
    require(
        3 <= levels <= ceilings.LEVELS,
        Argument("levels"),
        "converge.levels_range",
        most=ceilings.LEVELS,
    )
    settings = replace(settings, levels=levels)
    chosen = choose_one(case, method, Task.CONVERGENCE, settings)
    order, notes = chosen.method.solvers.order(settings), list[Message]()
    if case.kind.compared is Task.STRESSES:
        sizes, unknowns, series = _stress_series(chosen, settings, order)
    else:
        wanted = for_solver(chosen, selection, settings)
        spectra = list(islice(chosen.method.solvers.study(chosen.case, wanted, settings), levels))
        require(
            len(spectra) >= least,
            Argument("levels"),
            "converge.too_many_levels" if len(spectra) >= 3 else "converge.too_few_levels_possible",
            found=len(spectra),
        )
        sizes, unknowns = zip(*((s.size, s.unknowns) for s in spectra))
        series, notes = _mode_series(chosen, spectra, selection, order)
    has_order = bool(order) or chosen.method.is_users
    notes += _remarks(series, has_order, case.is_blade and settings.element == "p4")
    return Convergence(
        case=case,
        method=chosen.name,
        sizes=sizes,
        unknowns=unknowns,
        series=tuple(series),
        notes=sentences(notes),
    )


def _stress_series(
    chosen: AppliedMethod, settings: Settings, order: float | None
) -> tuple[tuple[float, ...], tuple[int, ...], list[Series]]:
    assert isinstance(chosen.case, BushingCase)
    r = np.linspace(chosen.case.bushing.inner_radius, chosen.case.bushing.outer_radius, 3)
    sizes, unknowns, profiles = zip(
        *islice(chosen.method.solvers.study(chosen.case, r, settings), settings.levels)
    )
    table = [readings(profile) for profile in profiles]
    series = [_series(name, [row[name] for row in table], sizes, order) for name in table[0]]
    return sizes, unknowns, series


def _remarks(series: list[Series], has_order: bool, has_corners: bool) -> Iterator[Message]:
    if not has_order:
        yield Message.note("converge.series")
    elif any(item.extrapolated is None for item in series):
        yield Message.note("converge.not_extrapolated")
    if has_corners:
        yield Message.note("converge.corners")


def _mode_series(
    chosen: AppliedMethod, spectra: list[Spectrum], selection: Selection, order: float | None
) -> tuple[list[Series], list[Message]]:
    modes, sizes = listed(chosen, spectra[-1], selection).modes, tuple(s.size for s in spectra)
    series, notes = [], list(spectra[-1].notes)
    corners = chosen.case.is_blade
    for i, mode in enumerate(modes):
        place = sum(other.label == mode.label for other in modes[:i])
        members = [[m for m in spectrum.modes if m.label == mode.label] for spectrum in spectra]
        if not all(members):
            notes.append(Message.note("converge.mode_left_out", mode=mode.subject))
            continue
        squares = np.array([found[min(place, len(found) - 1)].omega_squared for found in members])
        stable = (squares >= 0).all()
        values = np.sqrt(squares) / (2 * np.pi) if stable else squares
        series.append(
            _series(
                "frequency_hz" if stable else "omega_squared",
                list(values),
                sizes,
                order,
                mode,
                corners and order is not None,
                may_have_order=chosen.method.is_users,
            )
        )
    return series, notes


def _series(
    quantity: str,
    values: list[float],
    sizes: tuple[float, ...],
    order: float | None,
    mode: Mode | None = None,
    corners: bool = False,
    may_have_order: bool = False,
) -> Series:
    found = gci(values, sizes, round_off=2e-11)
    observed = found.order if (order or may_have_order) and found.behaviour == "monotone" else None
    extrapolated, band = found.extrapolated, found.gci
    if found.behaviour != "round-off":
        if not (observed and _is_asymptotic(values, sizes, observed, order or math.inf, corners)):
            extrapolated = None
        if order is None and extrapolated is None and band is not None:
            # No power law holds, so the last step is the band.
            band = max(band, abs(values[-2] / values[-1] - 1))
    return Series(
        quantity=quantity,
        values=tuple(map(float, values)),
        behaviour=found.behaviour,
        observed_order=observed,
        expected_order=order,
        extrapolated=extrapolated,
        gci=band,
        mode=mode,
    )


def _is_asymptotic(
    values: list[float], sizes: tuple[float, ...], observed: float, expected: float, corners: bool
) -> bool:
    """Whether the values follow a power law well enough for Richardson's extrapolation.

    An order that is too low extrapolates too far. The observed order must therefore be near the
    expected one, or hold on the coarser levels too. Corners lower the true order, but not below 2.
    """
    if observed >= (2 if corners else _NEAR * expected):
        return True
    before = gci(values[:-1], sizes[:-1]) if len(values) > 3 else None
    return bool(before and before.order and _NEAR < observed / before.order < 1 / _NEAR)
