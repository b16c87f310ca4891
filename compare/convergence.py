"""Convergence studies: the same modes on ever finer meshes, or with ever more terms."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

import numpy as np

from ..methods.analysis import Result, analysis
from ..methods.choice import AppliedMethod, MethodSpec, choose_one
from ..methods.selection import Numbers, for_solver, listed, select
from ..methods.single import thickness_warning
from ..methods.strength import strength_warning
from ..model import Case, Mode, ceilings
from ..model.errors import Argument, require
from ..model.kinds import Task
from ..model.measurements import Frequencies
from ..model.messages import sentences
from ..model.parts.states import in_state, state_of
from ..model.results import Selection, Settings, Spectrum
from .bushings import readings
from .outside.refinement import Refinement, element_sizes, refinement
from .richardson import gci

_NEAR = 0.8  # An order this share of the true one still halves the error, at these mesh ratios.
_OF_BEHAVIOUR = {
    "oscillatory": "Values that oscillate get Celik's order and band, which are then only a guide.",
    "divergent": "Values whose steps do not shrink have no order and no band; check the sizes.",
    "round-off": "Values that the two finest meshes share have no band; print more digits.",
}
_OUTSIDE = (
    "Where the reference lies outside a band, the meshes tend to another value: that of another "
    "model, such as a thick plate, or they are too coarse to follow a power law yet."
)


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
    # Of the user's own meshes: whether the reference, `mode`, lies within the GCI of the finest.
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
        Of each level: its relative element size, or one over the terms; and its unknowns.
    series : tuple
        For each mode or stress: its `values` (Hz, 1/s^2 if buckled, or Pa), `behaviour`,
        `observed_order`, `expected_order`, `extrapolated` value and relative `gci`.
    notes : tuple of str
        What a reader of the numbers should know.
    reference, files : str or None, tuple of str
        Of a study of your own meshes: the reference's name, and the files from coarse to fine.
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
    diameters: Numbers = None,
    circles: Numbers = None,
    count: int | None = None,
    element: str = "p4",
    whole: bool = False,
    terms: int | None = None,
    against: Sequence[Frequencies] | None = None,
    sizes: Sequence[float] | None = None,
    cells: Sequence[float] | None = None,
    dimension: int = 2,
    at_rest: bool = False,
    hung_free: bool = False,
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
        How many: by default 4, or 3 for a blade.
    diameters, circles : int or iterable of int, optional
        A disc's nodal diameters (default 0 to 5) and nodal circles (default 0).
    count : int, optional
        The lowest so many modes instead, a disc's double modes twice. A shaft's default is 8.
    element : {"p4", "morley"}
        The element of fem.
    whole : bool
        Make fem solve the whole disc, rather than one sector.
    terms : int, optional
        The first `size` of a function of your own. By default its own default, or 8.
    against : sequence, optional
        The results of three or more meshes of your own, each as `compare` takes one. They are
        studied instead, and `method` is their reference.
    sizes, cells : sequence of float, optional
        Each of those meshes' element size, in any one unit; or else its number of elements.
    dimension : int
        In how many directions `cells` were refined.
    at_rest, hung_free : bool
        Take the case as it is tapped: with no spin and no heat; and also off its arbor.

    Returns
    -------
    Convergence
        With values in Hz, or a bushing's stresses in Pa.

    Examples
    --------
    >>> round(converge(load_example("kholodar")).series[-1].observed_order)
    8
    """
    case, taken = in_state(case, state_of(at_rest, hung_free))
    taken += strength_warning(case)
    selection, choice = select(case, diameters, circles, count), (diameters, circles, count)
    settings = Settings(terms=terms, element=element, whole=whole)
    if against is None:
        for key, given in (("sizes", sizes), ("cells", cells)):
            require(given is None, Argument(key), "is for your own meshes; name them in `against`")
        found = _of_method(case, method, levels, selection, settings)
        return replace(found, notes=sentences(taken) + found.notes)
    require(
        levels is None, Argument("levels"), "stands beside `against`, whose files are the levels"
    )
    files = [against] if isinstance(against, str | Path) else list(against)
    steps, named = (
        element_sizes(len(files), sizes, cells, dimension),
        any(x is not None for x in choice),
    )
    reference = choose_one(case, method, Task.MODES, settings)
    found = _of_files(
        case, reference, refinement(files, steps, reference, settings, selection if named else None)
    )
    return replace(found, notes=sentences(taken) + found.notes)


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
    notes = [note for behaviour, note in _OF_BEHAVIOUR.items() if behaviour in behaviours]
    if any(item.reference_in_band is False for item in series):
        notes += [_OUTSIDE, *thickness_warning(reference.case, tuple(m for m, _ in found.hertz))]
    return Convergence(
        case=case,
        method="your meshes",
        sizes=found.sizes,
        unknowns=(),
        series=tuple(series),
        notes=(*found.notes, *notes),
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
    # Trial functions may be too few for the default, and three levels then serve.
    least, levels = (3, 3 if case.is_blade else 4) if levels is None else (levels, levels)
    require(
        3 <= levels <= ceilings.LEVELS, Argument("levels"), f"must be from 3 to {ceilings.LEVELS}"
    )
    settings = replace(settings, levels=levels)
    chosen = choose_one(case, method, Task.CONVERGENCE, settings)
    order, notes = chosen.method.solvers.order(settings), list[str]()
    if case.kind.compared is Task.STRESSES:
        sizes, unknowns, series = _stress_series(chosen, settings, order)
    else:
        wanted = for_solver(chosen, selection, settings)
        spectra = list(islice(chosen.method.solvers.study(chosen.case, wanted, settings), levels))
        require(
            len(spectra) >= least,
            Argument("levels"),
            f"only {len(spectra)} fit the largest mesh or the trial functions; ask for fewer",
        )
        sizes, unknowns = zip(*((s.size, s.unknowns) for s in spectra))
        series, notes = _mode_series(chosen, spectra, selection, order)
    return Convergence(
        case=case,
        method=chosen.name,
        sizes=sizes,
        unknowns=unknowns,
        series=tuple(series),
        notes=(
            *notes,
            *_remarks(
                series, order or chosen.method.is_users, case.is_blade and settings.element == "p4"
            ),
        ),
    )


def _stress_series(
    chosen: AppliedMethod, settings: Settings, order: float | None
) -> tuple[tuple[float, ...], tuple[int, ...], list[Series]]:
    r = np.linspace(chosen.case.annulus.inner_radius, chosen.case.annulus.outer_radius, 3)
    sizes, unknowns, profiles = zip(
        *islice(chosen.method.solvers.study(chosen.case, r, settings), settings.levels)
    )
    table = [readings(profile) for profile in profiles]
    series = [_series(name, [row[name] for row in table], sizes, order) for name in table[0]]
    return sizes, unknowns, series


def _remarks(series: list[Series], order: float | None, corners: bool) -> Iterator[str]:
    if not order:
        yield (
            "A series converges faster than any power, so no order is claimed for it, and it is "
            "not extrapolated."
        )
    elif any(item.extrapolated is None for item in series):
        yield "Values that do not yet follow a power law are not extrapolated."
    if corners:
        yield "Corners limit the order on a blade; the expected one is for a smooth outline."


def _mode_series(
    chosen: AppliedMethod, spectra: list[Spectrum], selection: Selection, order: float | None
) -> tuple[list[Series], list[str]]:
    modes, sizes = listed(chosen, spectra[-1], selection).modes, tuple(s.size for s in spectra)
    series, notes = [], list(sentences(spectra[-1].notes))
    corners = chosen.case.is_blade
    for i, mode in enumerate(modes):
        place = sum(other.label == mode.label for other in modes[:i])
        members = [[m for m in spectrum.modes if m.label == mode.label] for spectrum in spectra]
        if not all(members):
            notes.append(
                f"The mode {mode.subject} is not among the lowest at every level, and is left out."
            )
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

    Too low an order overshoots. So it has to be near the expected one, or have held over the
    coarser levels too. Corners lower the true order, though not below two.
    """
    if observed >= (2 if corners else _NEAR * expected):
        return True
    before = gci(values[:-1], sizes[:-1]) if len(values) > 3 else None
    return bool(before and before.order and _NEAR < observed / before.order < 1 / _NEAR)
