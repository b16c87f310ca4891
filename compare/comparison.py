"""Comparing methods with a reference."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Unpack

from ..methods.analysis import Result, analysis
from ..methods.choice import AppliedMethod, MethodSpec, choose, choose_sides
from ..methods.options import AllOptions, Options
from ..methods.selection import solve_modes
from ..methods.single import thickness_warning
from ..methods.strength import strength_warning
from ..model import BushingCase, Case, Mode, NotApplicableError
from ..model.errors import Argument, require
from ..model.kinds import Task
from ..model.measurements import Frequencies, is_given
from ..model.messages import sentences
from ..model.parts.states import in_state
from ..model.results import Selection, Settings, Spectrum, disc_label, discrepancy
from ..model.shapes import FieldShape
from .bushings import stress_rows, uniform_range
from .mac import mac
from .outside.by_mac import SAME_SHAPE
from .outside.diagnosis import Explanation, explained
from .outside.lists import Matched
from .outside.shapes import ComparedShapes
from .outside.source import Outside, paired, read_outside
from .pairing import Pair, by_label, partner_of
from .shared import uncovered
from .uncertainty import with_uncertainty
from .verdicts import (
    ModeRow,
    QuantityRow,
    by_rounding,
    mode_row,
    overall,
    read_tolerance,
    rounding_note,
)

_ONLY_SHAPE = 0.9  # Two mass-orthogonal modes cannot both have this MAC with a third.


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
    """The result of `compare` and of `compare_limits`.

    Attributes
    ----------
    case : Case
        As it was given.
    reference, tolerance : str, float
        The reference's name, and the relative tolerance.
    verdict : {"pass", "fail", "undecided"}
        Of the whole.
    rows : tuple
        One for each method and mode or quantity, with the fields of the JSON. Frequencies are in
        Hz.
    notes : tuple of str
        What a reader of the numbers should know.
    pairing, unpaired : str or None, tuple
        How the modes were paired, and those that only one side has.
    reference_modes : tuple of Mode
        With their shapes.
    uniform_grading_range : (float, float) or None
        Of a bushing: the gradings between which a uniform material is within the tolerance.
    judged, asked : int
        How many modes or values got a verdict other than undecided, and of how many.
    alternative : tuple
        The rows of a pairing that fits about as well, and ends otherwise.
    explanations : tuple
        Where outside frequencies fail: each usual `mistake` that would give them, with its `text`
        and the relative `residual` that it leaves.
    shapes : object or None
        Of a file with shapes: the `placement` of its disc, the modes `set_aside`, and the `mac`
        matrix of its modes' `numbers` by the reference's `subjects`.
    finding : str
        If set, a report opens with it in place of the verdict.

    Examples
    --------
    >>> result = compare(load_example("zhodzishsky"), ["galerkin"], diameters=[0, 1])
    >>> result.verdict, result.judged, result.asked
    ('pass', 2, 2)
    """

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
    judged: int = 0  # how many modes or quantities got a verdict other than undecided
    asked: int = 0  # of how many, counting each once for each method
    alternative: tuple[ModeRow, ...] = ()  # a pairing that fits as well, and ends otherwise
    explanations: tuple[Explanation, ...] = ()
    shapes: ComparedShapes | None = field(default=None, repr=False, compare=False)
    finding: str = ""


def concluded(
    result: Comparison, unjudged: int = 0, twins: int = 0, doubt: bool = False
) -> Comparison:
    """With the verdict and the counts that its rows come to. Nothing unjudged can pass."""
    verdicts = [row.verdict for row in result.rows] + ["undecided"] * unjudged
    return replace(
        result,
        verdict=overall(verdicts + ["undecided"] * doubt),
        judged=len(verdicts) - verdicts.count("undecided") + twins,
        asked=len(verdicts) + twins,
    )


@analysis
def compare(
    case: Case,
    methods: Sequence[MethodSpec] | None = None,
    reference: MethodSpec | None = None,
    *,
    tolerance: float | str = 0.05,
    against: Frequencies | None = None,
    **options: Unpack[AllOptions],
) -> Comparison:
    """Judge each method's modes, or a bushing's stresses, against a reference's.

    Parameters
    ----------
    case : DiscCase, ShaftCase or BushingCase
        From `load_case` or `load_example`, or built in SI units.
    methods : sequence of str, function or TrialFunctions, optional
        Those to judge. By default galerkin-2 and galerkin, or those that apply.
    reference : str, function or TrialFunctions, optional
        What they are judged by. By default fem where it applies.
    tolerance : float or str
        Relative: 0.05, or "5%".
    against : str, Path, FrequencyFile, list, dict or DataFrame, optional
        Frequencies to judge, from a test or another solver: a file, numbers in Hz, `Measurement`s,
        a dict by n or by (n, m), or a table with the column frequency_hz.
        A file may also hold shapes: .frd, .unv, .vtu or .rst. No method is run unless named.

    Returns
    -------
    Comparison
        It passes only if everything that was asked for was judged.

    Examples
    --------
    >>> result = compare(load_example("vlasov"), ["galerkin-2"], diameters=[2, 5])
    >>> [row.verdict for row in result.rows]
    ['pass', 'fail']
    """
    asked = Options(**options)
    running, (case, taken) = case, in_state(case, asked.state)
    selection, limit = asked.selection(case), read_tolerance(tolerance)
    settings = asked.settings
    task, problem = case.kind.compared, f"is for frequencies; a {case.kind.name} has none"
    has_list = is_given(against)
    require(task is Task.MODES or not has_list, Argument("against"), problem)
    methods = [] if has_list and methods is None else methods
    sides, judge = choose_sides(case, methods, reference, task)
    require(sides or has_list, Argument("methods"), "is empty; name one or more")
    outside = read_outside(against, case) if has_list else None
    result = judged(case, sides, judge, selection, settings, limit)
    if isinstance(case, BushingCase):
        return replace(result, uniform_grading_range=uniform_range(case, limit))
    if outside:
        named = selection if asked.names_modes else None
        result = with_outside(result, judge, settings, named, outside, running)
    notes = taken + rounding_note(by_rounding(result.rows, limit))
    notes += thickness_warning(judge.case, result.reference_modes)
    return replace(result, notes=result.notes + sentences(notes))


def with_outside(
    result: Comparison,
    judge: AppliedMethod,
    settings: Settings,
    named: Selection | None,
    outside: Outside,
    running: Case | None = None,
) -> Comparison:
    """A comparison with a test's or another solver's modes judged too.

    Given the case as it is when `running`, a gap is explained if it can be.
    """
    matched, shapes = paired(outside, judge, replace(settings, terms=None), result.tolerance, named)
    result = replace(result, notes=result.notes + sentences(outside.notes), shapes=shapes)
    result = _with_matched(result, outside.name, matched, judge.case)
    gaps = (row.discrepancy for row in result.rows if row.method == outside.name)
    is_off = matched.spare or any(gap is None or abs(gap) > result.tolerance for gap in gaps)
    if running is None:
        return result
    has_failed = result.verdict != "pass" and bool(is_off or matched.missed)
    explanations, notes = explained(judge.case, running, matched, result.tolerance, has_failed)
    return replace(result, explanations=tuple(explanations), notes=(*result.notes, *notes))


def judged(
    case: Case,
    sides: list[AppliedMethod],
    judge: AppliedMethod,
    selection: Selection,
    settings: Settings,
    tolerance: float,
) -> Comparison:
    """One comparison, of methods that are chosen already."""
    empty = Comparison(
        case=case, reference=judge.name, tolerance=tolerance, verdict="undecided", rows=()
    )
    if case.kind.compared is Task.STRESSES:
        stresses = stress_rows(sides, judge, settings, tolerance)
        return concluded(replace(empty, rows=stresses, notes=uncovered(sides, judge)))
    if not sides:
        return replace(empty, notes=sentences(strength_warning(case)))
    # `terms` is for the method on trial; a series as reference still has to converge.
    spectrum = solve_modes(judge, selection, replace(settings, terms=None))
    references, notes = spectrum.modes, list(spectrum.notes)
    notes += strength_warning(case, spectrum.peak_stress if judge.case == case else None)
    rows, unpaired = [], []
    for side in sides:
        found = _counterparts(side, references, selection, settings)
        pairs, missed = by_label(found.modes, references)
        if not selection.count:
            pairs = [_with_further_member(*pair) for pair in pairs]
        own = [_row(case, side.name, pair, found.modes, tolerance) for pair in pairs]
        rows += _with_theory(own, side, judge, references)
        unpaired += [_unpaired(mode, judge.name, side.name) for mode in missed]
        notes += [*side.notes, *found.notes]
    if not rows:
        raise NotApplicableError(
            Argument("methods"), "have too few trial functions for these modes; use galerkin"
        )
    notes += [*_remarks(rows, selection, judge.name, references), *uncovered(sides, judge)]
    if unpaired:
        notes.append("A method lacks some of the modes asked for, so this cannot pass.")
    result = replace(
        empty,
        rows=tuple(with_uncertainty(judge.case, rows, is_outside=False)),
        notes=sentences(notes),
        pairing=case.kind.pairing,
        unpaired=tuple(unpaired),
        reference_modes=references,
    )
    return concluded(result, len(unpaired))


def _row(case: Case, name: str, pair: Pair, modes: Sequence[Mode], tolerance: float) -> ModeRow:
    """A pair whose label is doubtful is made again by shape; failing that, it is not judged."""
    mode, reference = pair
    if not (mode.doubtful or reference.doubtful):
        return mode_row(name, mode, reference, tolerance, mac(case, mode, reference))
    members = [
        m for own in modes for m in (own, partner_of(own)) if isinstance(m.shape, FieldShape)
    ]
    alike = max(members, key=lambda m: mac(case, m, reference) or 0, default=mode)
    same = alike in members and (mac(case, alike, reference) or 0) > _ONLY_SHAPE
    mode = alike if same else mode
    row = mode_row(name, mode, reference, tolerance, mac(case, mode, reference))
    return replace(row, doubtful=True, verdict=row.verdict if same else "undecided")


def _remarks(
    rows: list[ModeRow], selection: Selection, reference: str, references: tuple[Mode, ...]
) -> list[str]:
    remarks = {
        "Of a split pair, the member further from the method is judged; `count` lists both.": (
            any(row.split for row in rows) and not selection.count
        ),
        f"A mode passes with a MAC under {SAME_SHAPE}: its frequency agrees, not its shape.": any(
            row.mac is not None and row.mac < SAME_SHAPE and row.verdict == "pass" for row in rows
        ),
        "A mode with a doubtful label is judged only against a 2-D mode of the same shape.": any(
            row.doubtful for row in rows
        ),
        f"The reference, {reference}, has no error bar; the verdicts take it as exact.": any(
            mode.omega_squared_error is None for mode in references
        ),
    }
    return [remark for remark, applies in remarks.items() if applies]


def _labels(modes: Sequence[Mode]) -> Selection:
    return Selection(tuple(dict.fromkeys(map(disc_label, modes))))


def _counterparts(
    side: AppliedMethod, references: tuple[Mode, ...], selection: Selection, settings: Settings
) -> Spectrum:
    """The method's modes with the reference's labels, wherever they lie in its own order."""
    if side.case.kind.by_harmonic:
        selection = _labels(references)
    return side.method.solvers.modes(side.case, selection, settings)


def _with_further_member(mode: Mode, reference: Mode) -> Pair:
    if mode.partner_omega_squared is not None and reference.partner_omega_squared is not None:
        # Both sides' pairs are split: lower meets lower, and upper meets upper.
        options = [(mode, reference), (partner_of(mode), partner_of(reference))]
        return max(options, key=lambda pair: abs(pair[0].omega_squared / pair[1].omega_squared - 1))
    options = [(a, b) for a in (mode, partner_of(mode)) for b in (reference, partner_of(reference))]
    return max(options, key=lambda pair: abs(pair[0].omega_squared - pair[1].omega_squared))


def _with_theory(
    rows: list[ModeRow], side: AppliedMethod, judge: AppliedMethod, references: tuple[Mode, ...]
) -> list[ModeRow]:
    """Part a thin-plate method's discrepancy from a thick reference into its two causes."""
    if not side.case.kind.by_harmonic or side.case.disc.is_thick or not judge.case.disc.is_thick:
        return rows
    thin = solve_modes(
        choose(side.case, "fem-ring", Task.MODES), _labels(references), Settings()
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
        source=source,
        missing_from=missing_from,
        frequency_hz=mode.frequency_hz,
        nodal_diameters=mode.nodal_diameters,
        nodal_circles=mode.nodal_circles,
    )


def _with_matched(result: Comparison, name: str, matched: Matched, case: Case) -> Comparison:
    def rows(pairs: list[Pair]) -> tuple[ModeRow, ...]:
        return tuple(mode_row(name, *pair, result.tolerance, None) for pair in pairs)

    # Where two pairings fit, neither one's rows decide anything.
    own = [
        replace(row, verdict="undecided") if pair in matched.disputed else row
        for pair, row in zip(matched.pairs, rows(matched.pairs))
    ]
    own = [replace(row, **more) for row, more in zip(own, matched.details)] or own
    unpaired = (
        *result.unpaired,
        *(_unpaired(mode, name, result.reference) for mode in matched.spare),
        *(_unpaired(mode, result.reference, name) for mode in matched.missed),
    )
    notes = [*matched.notes, *matched.doubts]
    if matched.aside:
        notes.append(f"{len(matched.aside)} values beyond the modes asked for are left aside.")
    if matched.spare:
        notes.append("A frequency found no mode, so this cannot pass.")
    if matched.missed:
        lacking = "; ".join(dict.fromkeys(mode.subject for mode in matched.missed))
        notes.append(f"The list lacks {lacking}, so this cannot pass.")
    whole = replace(
        result,
        rows=(*result.rows, *with_uncertainty(case, own, is_outside=True)),
        notes=(*result.notes, *sentences(notes)),
        pairing=matched.how,
        unpaired=unpaired,
        reference_modes=result.reference_modes or tuple(matched.references),
        alternative=rows(matched.rival),
    )
    return concluded(whole, len(unpaired), matched.twins, doubt=bool(matched.doubts))
