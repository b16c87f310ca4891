"""Comparing methods, or outside results, with a reference."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Unpack

from ..methods.analysis import analysis
from ..methods.choice import AppliedMethod, MethodSpec, choose, choose_sides
from ..methods.options import AllOptions, Options
from ..methods.selection import solve_modes
from ..methods.single import thickness_warning
from ..methods.strength import strength_warning
from ..model import BushingCase, Case, DiscCase, Mode, NotApplicableError, ShaftCase
from ..model.errors import Argument, require
from ..model.kinds import Task
from ..model.measurements import Frequencies, is_given
from ..model.messages import Message, Sentence
from ..model.parts.states import in_state
from ..model.parts.theories import PlateTheory
from ..model.results import Selection, Settings, disc_label, discrepancy
from .accounting.methods import method_record
from .accounting.record import Entry, outcome
from .bushings import stress_rows, uniform_range
from .diagnosis.search import explained
from .outside.by_mac import SAME_SHAPE
from .outside.reference_modes import ReferenceModes
from .outside.shape_file import ShapeFile, Shown
from .outside.source import Outside, judge_outside, read_outside
from .result import Comparison, concluded, entries_of
from .shared import uncovered
from .uncertainty import with_uncertainty
from .verdicts import ModeRow, by_rounding, read_tolerance, rounding_note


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
        The methods to judge. The default is galerkin-2 and galerkin, or those that apply.
    reference : str, function or TrialFunctions, optional
        The method that they are judged by. The default is fem where it applies.
    tolerance : float or str
        Relative: 0.05, or "5%".
    against : str, Path, FrequencyFile, list, dict or DataFrame, optional
        Frequencies to judge, from a test or another solver: a file, numbers in Hz, `Measurement`s,
        a dict by n or by (n, m), or a table with the column frequency_hz.
        A file may also hold shapes: .frd, .unv, .vtu or .rst. No method is run unless named.

    Returns
    -------
    Comparison
        It passes only if its record explains every value and every mode in their range.

    Examples
    --------
    >>> result = compare(load_example("vlasov"), ["galerkin-2"], diameters=[2, 5])
    >>> [row.verdict for row in result.rows]
    ['pass', 'fail']
    """
    asked, has_values = Options(**options), is_given(against)
    running, (case, state_notes) = case, in_state(case, asked.state)
    limit, settings = read_tolerance(tolerance), asked.settings
    if isinstance(case, BushingCase):
        given = {"against": has_values or None, "count": asked.count}
        for key, value in given.items():
            require(value is None, Argument(key), "compare.needs_frequencies", kind=case.kind.name)
    selection = asked.selection(case)
    methods = [] if has_values and methods is None else methods
    sides, judge = choose_sides(case, methods, reference, case.kind.compared, settings=settings)
    require(sides or has_values, Argument("methods"), "compare.no_methods")
    outside = read_outside(against, case) if against is not None else None
    result = judged(case, sides, judge, selection, settings, limit)
    if isinstance(case, BushingCase):
        return replace(result, uniform_grading_range=uniform_range(case, limit))
    if outside:
        modes = ReferenceModes(judge, replace(settings, terms=None))
        result = with_outside(
            result, modes, outside, selection if asked.names_modes else None, running
        )
    return result.with_messages(
        *state_notes,
        *rounding_note(by_rounding(result.rows, limit)),
        *thickness_warning(judge.case, result.reference_modes),
    )


def with_outside(
    result: Comparison,
    reference: ReferenceModes,
    outside: Outside,
    named: Selection | None,
    running: Case | None = None,
) -> Comparison:
    """The comparison with a test's or another solver's modes judged too.

    With the case as it is when `running`, a gap is explained if it can be.
    """
    found, shapes = judge_outside(outside, reference, result.tolerance, named)
    paired = [entry.mode for entry in found.record if entry.mode and entry.row]
    result = replace(
        result.with_messages(*outside.notes, *found.notes),
        shapes=shapes,
        pairing=Sentence(found.how),
        reference_modes=result.reference_modes or tuple(paired),
        alternative=tuple(found.alternative),
    )
    result = concluded(result, with_uncertainty(reference.case, found.record, is_outside=True))
    if not isinstance(running, DiscCase | ShaftCase):
        return result
    shown = outside.shown if isinstance(outside, ShapeFile) else Shown()
    # Modes that are only missing leave no gap to explain.
    has_failed = outcome([entry for entry in found.record if entry.value]).verdict != "pass"
    causes, notes = explained(found.values, reference, running, shown, result.tolerance, has_failed)
    return replace(result.with_messages(*notes), explanations=tuple(causes))


def judged(
    case: Case,
    sides: list[AppliedMethod],
    judge: AppliedMethod,
    selection: Selection,
    settings: Settings,
    tolerance: float,
) -> Comparison:
    """One comparison, of methods that are chosen already."""
    result = Comparison(
        case=case, reference=judge.name, tolerance=tolerance, verdict="undecided", rows=()
    )
    if isinstance(case, BushingCase):
        rows = stress_rows(sides, judge, settings, tolerance)
        return concluded(result.with_messages(*uncovered(sides, judge)), entries_of(rows))
    if not sides:
        return result.with_messages(*strength_warning(case))
    # `terms` is for the method on trial; a series as reference still has to converge.
    spectrum = solve_modes(judge, selection, replace(settings, terms=None))
    references, notes = spectrum.modes, list(spectrum.notes)
    notes += strength_warning(case, spectrum.peak_stress if judge.case == case else None)
    record = list[Entry]()
    for side in sides:
        # A disc's modes are found by the reference's labels, wherever they lie in its own order.
        wanted = _labels(references) if isinstance(case, DiscCase) else selection
        found = side.method.solvers.modes(side.case, wanted, settings)
        own = method_record(
            case, side.name, found.modes, references, tolerance, bool(selection.count)
        )
        record += _with_theory(own, side, judge, references)
        notes += [*side.notes, *found.notes]
    if not any(entry.row for entry in record):
        raise NotApplicableError(Argument("methods"), Message.error("compare.too_few_functions"))
    notes += [*_remarks(record, selection, judge.name, references), *uncovered(sides, judge)]
    pairing = Sentence(case.kind.pairing) if case.kind.pairing else None
    result = replace(result.with_messages(*notes), pairing=pairing, reference_modes=references)
    return concluded(result, with_uncertainty(judge.case, record, is_outside=False))


def _remarks(
    record: list[Entry], selection: Selection, reference: str, references: Sequence[Mode]
) -> Iterator[Message]:
    rows = [entry.row for entry in record if isinstance(entry.row, ModeRow)]
    if any(row.split for row in rows) and not selection.count:
        yield Message.note("compare.split_pair")
    if any(row.mac is not None and row.mac < SAME_SHAPE and row.verdict == "pass" for row in rows):
        yield Message.note("compare.low_mac", least=SAME_SHAPE)
    if any(row.doubtful for row in rows):
        yield Message.note("compare.doubtful_label")
    if any(mode.omega_squared_error is None for mode in references):
        yield Message.note("compare.no_error_bar", reference=reference)


def _labels(modes: Sequence[Mode]) -> Selection:
    return Selection(tuple(dict.fromkeys(map(disc_label, modes))))


def _with_theory(
    record: list[Entry], side: AppliedMethod, judge: AppliedMethod, references: Sequence[Mode]
) -> list[Entry]:
    """Split a thin-plate method's discrepancy from another theory's reference into two causes."""
    if not isinstance(side.case, DiscCase):
        return record
    theory = side.case.disc.plate_theory
    if theory is not PlateTheory.KIRCHHOFF or judge.disc_case.disc.plate_theory is theory:
        return record
    converged = choose(side.case, "fem-ring", Task.MODES)
    thin = solve_modes(converged, _labels(references), Settings()).modes
    hertz = {mode.label: mode.frequency_hz for mode in thin}

    def split(row: ModeRow) -> ModeRow:
        own = hertz[row.nodal_diameters, row.nodal_circles]
        return replace(
            row,
            theory_discrepancy=discrepancy(own, row.reference_hz),
            method_discrepancy=discrepancy(row.frequency_hz, own),
        )

    return [replace(e, row=split(e.row)) if isinstance(e.row, ModeRow) else e for e in record]
