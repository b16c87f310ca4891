"""Comparing methods with a reference."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ..methods.analysis import Result, analysis
from ..methods.choice import Chosen, MethodSpec, choose, choose_sides
from ..methods.selection import Numbers, select, solve_modes
from ..methods.single import thickness_warning
from ..model import BushingCase, Case, DiscCase, Mode, NotApplicableError, ShaftCase
from ..model.errors import require
from ..model.measurements import Frequencies
from ..model.results import Selection, Settings, Spectrum, disc_label, discrepancy
from .bushings import stress_rows, uniform_range
from .mac import mac
from .outside import match_outside
from .pairing import Pair, by_label, partner_of
from .verdicts import ModeRow, QuantityRow, mode_row, overall, read_tolerance


@dataclass(frozen=True)
class Unpaired:
    """A mode that one side has and the other lacks."""

    source: str
    missing_from: str
    frequency_hz: float | None
    nodal_diameters: int | None
    nodal_circles: int | None


@dataclass(frozen=True)
class Comparison(Result):
    """The result of `compare` and of `compare_limits`. The verdict is pass, fail or undecided."""

    case: Case
    reference: str
    tolerance: float
    verdict: str
    rows: tuple[ModeRow | QuantityRow, ...]
    notes: tuple[str, ...] = ()
    pairing: str | None = None
    unpaired: tuple[Unpaired, ...] = ()
    reference_modes: tuple[Mode, ...] = field(default=(), repr=False)
    # Of a bushing: the gradings between which a uniform material is within the tolerance.
    uniform_grading_range: tuple[float | None, float | None] | None = None


@analysis
def compare(
    case: Case,
    methods: Sequence[MethodSpec] | None = None,
    reference: MethodSpec | None = None,
    *,
    tolerance: float | str = 0.05,
    against: Frequencies | None = None,
    diameters: Numbers = None,
    circles: Numbers = None,
    count: int | None = None,
    rtol: float | None = None,
    terms: int | None = None,
    element: str = "p4",
    whole: bool = False,
) -> Comparison:
    """Judge each method's modes (a bushing's stresses) against the reference's.

    By default galerkin-2 and galerkin meet fem, or those that apply do. A method is a name,
    "name:theory", or a TrialFunctions. `against` adds frequencies from a CSV file, and then no
    method is run unless named. The other arguments are those of `modes`.
    """
    selection, limit = select(case, diameters, circles, count), read_tolerance(tolerance)
    settings = Settings(rtol, terms, element, whole)
    is_bushing = isinstance(case, BushingCase)
    require(not (is_bushing and against), "--against", "is for frequencies; a bushing has none")
    methods = [] if against and methods is None else methods
    sides, judge = choose_sides(case, methods, reference, "stresses" if is_bushing else "modes")
    require(sides or against, "--methods", "is empty; name one or more")
    result = judged(case, sides, judge, selection, settings, limit)
    if isinstance(case, BushingCase):
        return replace(result, uniform_grading_range=uniform_range(case, limit))
    if against:
        result = _with_outside(result, against, judge, settings)
    thick = thickness_warning(judge.case, result.reference_modes)
    return replace(result, notes=result.notes + thick)


def judged(
    case: Case,
    sides: list[Chosen],
    judge: Chosen,
    selection: Selection,
    settings: Settings,
    tolerance: float,
) -> Comparison:
    """One comparison, of methods that are chosen already."""
    if isinstance(case, BushingCase):
        stresses = stress_rows(sides, judge, settings, tolerance)
        return Comparison(
            case, judge.name, tolerance, overall(r.verdict for r in stresses), stresses
        )
    if not sides:
        return Comparison(case, judge.name, tolerance, "undecided", ())
    # --terms is for the method on trial; a series as reference still has to converge.
    spectrum = solve_modes(judge, selection, replace(settings, terms=None))
    references, notes = spectrum.modes, list(spectrum.notes)
    rows, unpaired = [], []
    for side in sides:
        found = _counterparts(side, references, selection, settings)
        pairs, missed = by_label(found.modes, references)
        if not selection.count:
            pairs = [_with_further_member(*pair) for pair in pairs]
        own = [mode_row(side.name, a, b, tolerance, mac(case, a, b)) for a, b in pairs]
        rows += _with_theory(own, side, judge, references)
        unpaired += [_unpaired(mode, judge.name, side.name) for mode in missed]
        notes += [*side.notes, *found.notes]
    if not rows:
        raise NotApplicableError(
            "--methods", "have too few trial functions for these modes; use galerkin"
        )
    if any(row.split for row in rows) and not selection.count:
        notes.append(
            "Of a split pair, the member further from the method is judged; --count lists both."
        )
    if any(row.mac is not None and row.mac < 0.8 and row.verdict == "pass" for row in rows):
        notes.append("A mode passes with a MAC under 0.8: its frequency agrees, but not its shape.")
    if any(mode.omega_squared_error is None for mode in references):
        notes.append(
            f"The reference, {judge.name}, has no error bar; the verdicts take it as exact."
        )
    how = "by whirl and rank" if isinstance(case, ShaftCase) else "by nodal diameters and circles"
    verdict = overall(row.verdict for row in rows)
    return Comparison(
        case,
        judge.name,
        tolerance,
        verdict,
        tuple(rows),
        tuple(dict.fromkeys(notes)),
        how,
        tuple(unpaired),
        references,
    )


def _labels(modes: Sequence[Mode]) -> Selection:
    return Selection(tuple(dict.fromkeys(map(disc_label, modes))))


def _counterparts(
    side: Chosen, references: tuple[Mode, ...], selection: Selection, settings: Settings
) -> Spectrum:
    """The method's modes with the reference's labels, wherever they lie in its own order."""
    assert side.method.modes
    if isinstance(side.case, DiscCase):
        selection = _labels(references)
    return side.method.modes(side.case, selection, settings)


def _with_further_member(mode: Mode, reference: Mode) -> Pair:
    if mode.partner_omega_squared is not None and reference.partner_omega_squared is not None:
        return mode, reference
    options = [(a, b) for a in (mode, partner_of(mode)) for b in (reference, partner_of(reference))]
    return max(options, key=lambda pair: abs(pair[0].omega_squared - pair[1].omega_squared))


def _with_theory(
    rows: list[ModeRow], side: Chosen, judge: Chosen, references: tuple[Mode, ...]
) -> list[ModeRow]:
    """Part a thin-plate method's discrepancy from a thick reference into its two causes."""
    if not isinstance(side.case, DiscCase) or (side.case.disc.theory, judge.case.disc.theory) != (
        "kirchhoff",
        "mindlin",
    ):
        return rows
    thin = solve_modes(
        choose(side.case, "fem-ring", "modes"), _labels(references), Settings()
    ).modes
    hertz = {mode.label: mode.frequency_hz for mode in thin}
    return [
        replace(
            row,
            theory_discrepancy=discrepancy(
                hertz[row.nodal_diameters, row.nodal_circles], row.reference_hz
            ),
            method_discrepancy=discrepancy(
                row.frequency_hz, hertz[row.nodal_diameters, row.nodal_circles]
            ),
        )
        for row in rows
    ]


def _unpaired(mode: Mode, source: str, missing_from: str) -> Unpaired:
    return Unpaired(
        source, missing_from, mode.frequency_hz, mode.nodal_diameters, mode.nodal_circles
    )


def _with_outside(
    result: Comparison, against: Frequencies, judge: Chosen, settings: Settings
) -> Comparison:
    matched = match_outside(against, judge, replace(settings, terms=None))
    rows = [row for row in result.rows if isinstance(row, ModeRow)]
    for mode, reference in matched.pairs:
        # Another solver prints a rigid mode as a small number, not as zero.
        noise = 1e-5 * max(other.omega_squared for other in matched.references)
        mode = reference if reference.rigid and mode.omega_squared < noise else mode
        rows.append(mode_row(matched.name, mode, reference, result.tolerance, None))
    unpaired = [_unpaired(mode, matched.name, judge.name) for mode in matched.spare]
    unpaired += [_unpaired(mode, judge.name, matched.name) for mode in matched.missed]
    doubtful = bool(matched.spare) or any(mode.state == "buckled" for mode in matched.missed)
    doubt = "A frequency found no mode, or a buckled mode no frequency, so this cannot pass."
    return replace(
        result,
        verdict=overall([*(row.verdict for row in rows), *["undecided"] * doubtful]),
        rows=tuple(rows),
        notes=result.notes + (doubt,) * doubtful,
        pairing=matched.how,
        unpaired=result.unpaired + tuple(unpaired),
        reference_modes=result.reference_modes or matched.references,
    )
