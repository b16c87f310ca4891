"""Comparisons over all combinations of a case's swept values."""

from collections import Counter
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Unpack

from ...methods.analysis import Result, analysis
from ...methods.choice import MethodSpec, all_resolved, resolved
from ...methods.options import AllOptions, Options
from ...model import (
    Case,
    InputError,
    NotApplicableError,
    ceilings,
)
from ...model.errors import Argument, require
from ...model.measurements import Frequencies, is_given
from ...model.messages import Message, as_message, sentences
from ...model.parts.states import in_state
from ...model.variation import Axes, read_sweep, with_values
from ...resultfiles.lists.studies import read_study
from ..shared import uncovered
from ..verdicts import by_rounding, overall, read_tolerance, rounding_note
from .cluster import Outcome, PackedMesh
from .journal import Journal, Record
from .points import Parameters, Points, combinations, key_of
from .solving import PointSolver, failure, mesh_files
from .tally import Tallies, Tally
from .workers import run_tasks


@dataclass(frozen=True)
class Sweep(Result):
    """The result of `sweep`.

    Attributes
    ----------
    case : Case
        As it was given.
    axes : tuple
        Each swept path with its values, in SI units.
    tolerance, verdict : float, str
        As of a comparison.
    counts, statuses : dict
        How many points got each verdict, and how many are buckled or supercritical.
    summary : tuple
        How each method did on each mode.
    points : sequence
        Each with its `parameters`, `verdict` and `rows`, read from disk when asked for.
    resumed : int
        How many were found saved.
    notes : tuple of str
        What a reader of the numbers should know.
    judged, asked : int
        How many modes or values got a verdict other than undecided, and of how many.

    Examples
    --------
    >>> over = {"disc.thickness": ["3 mm", "4 mm"]}
    >>> result = sweep(load_example("vlasov"), ["galerkin"], over=over, diameters=0)
    >>> result.points[1].parameters
    {'disc.thickness': 0.004}
    """

    case: Case
    axes: Axes
    tolerance: float
    verdict: str
    counts: dict[str, int]
    statuses: dict[str, int]
    summary: tuple[Tally, ...]
    points: Points
    resumed: int  # points that were found saved
    notes: tuple[str, ...]
    judged: int = 0  # of the modes `asked` for, over all points that could be solved
    asked: int = 0


@analysis
def sweep(
    case: Case,
    methods: Sequence[MethodSpec] | None = None,
    reference: MethodSpec | None = None,
    *,
    over: Mapping[str, object] | None = None,
    tolerance: float | str = 0.05,
    jobs: int = 1,
    scheduler: str | None = None,
    save_in: str | Path | None = None,
    keep: bool = True,
    progress: bool = False,
    against: Frequencies | None = None,
    **options: Unpack[AllOptions],
) -> Sweep:
    """`compare` at every combination of some values of a case.

    Parameters
    ----------
    case : DiscCase, ShaftCase or BushingCase
        From `load_case` or `load_example`, or built in SI units.
    methods : sequence of str, function or TrialFunctions, optional
        Those to judge. By default galerkin-2 and galerkin, or those that apply.
    reference : str, function or TrialFunctions, optional
        What they are judged by. By default fem-ring where it applies.
    over : mapping, optional
        Shaped like a [sweep] table. Numbers and arrays are in SI units. By default the case's own.
    tolerance : float or str
        Relative: 0.05, or "5%".
    jobs : int
        Local processes.
    scheduler : str, optional
        The address of a Dask cluster to use instead.
    save_in : str or Path, optional
        A folder in which points are saved as they finish, for a later call to reuse.
    keep : bool
        If false, those are deleted once all are done.
    progress : bool
        Show a bar on standard error.
    against : str, Path, FrequencyFile, dict or DataFrame, optional
        Another method's results to judge, with columns for the parameters, the labels and the
        frequency. Then no method is run unless named.

    Returns
    -------
    Sweep
        A point that cannot be solved has the verdict error.

    Examples
    --------
    >>> over = {"disc.thickness": ["3 mm", "4 mm"]}
    >>> result = sweep(load_example("vlasov"), ["galerkin"], over=over, diameters=0)
    >>> result.counts
    {'pass': 2}
    """
    axes = read_sweep(case, over, Path(), in_si=True) if over else case.sweep
    study = read_study(against, case, axes) if is_given(against) else None
    axes = study.axes if study else axes
    require(axes, "sweep", "sweep.no_axes")
    require(1 <= jobs <= ceilings.JOBS, Argument("jobs"), "sweep.jobs", most=ceilings.JOBS)
    asked = Options(**options)
    task = PointSolver(
        case=replace(case, sweep=()),
        methods=all_resolved(methods) if methods is not None else [] if study else None,
        reference=resolved(reference) if reference else None,
        selection=asked.selection(case),
        settings=asked.settings,
        tolerance=read_tolerance(tolerance),
        study=study,
        is_named=asked.names_modes,
        state=asked.state,
    )
    notes = (
        *(study.notes if study else ()),
        *in_state(case, task.state).notes,
        *_notes(task, axes),
    )
    journal = Journal(Path(save_in) / f".sweep-{task.fingerprint(axes)}.jsonl" if save_in else None)
    resumed = _fill(journal, task, axes, jobs, scheduler, progress)
    journal.release(keep)
    points = Points(axes, journal)
    return _summed_up(case, axes, task, points, resumed, notes)


def _fill(
    journal: Journal,
    task: PointSolver,
    axes: Axes,
    jobs: int,
    scheduler: str | None,
    progress: bool,
) -> int:
    """Solve the points that the journal lacks, and return how many it had."""
    resumed = sum(key_of(parameters) in journal for parameters in combinations(axes))
    pending = (p for p in combinations(axes) if key_of(p) not in journal)
    with closing(_solved(task, pending, jobs, scheduler)) as finished:
        for parameters, record in (
            _with_bar(finished, len(Points(axes, journal)), resumed) if progress else finished
        ):
            saved = failure(record) if isinstance(record, BaseException) else record
            journal.add(key_of(parameters), saved)
    return resumed


def _with_bar(items: Iterable[Outcome], total: int, done: int) -> Iterable[Outcome]:
    from tqdm import tqdm

    return tqdm(items, total=total, initial=done, unit="point", mininterval=0.5)


def _summed_up(
    case: Case,
    axes: Axes,
    task: PointSolver,
    points: Points,
    resumed: int,
    notes: tuple[Message, ...],
) -> Sweep:
    counts, statuses, tallies = Counter[str](), Counter[str](), Tallies()
    judged, asked, rounded = 0, task.study.unmatched if task.study else 0, 0
    verdicts = ["undecided"] if asked else []
    for point in points:
        judged, asked = judged + point.judged, asked + point.asked
        counts[point.verdict] += 1
        statuses.update(filter(None, [point.status]))
        tallies.add(point.rows)
        rounded += by_rounding(point.rows, task.tolerance)
        notes += tuple(note for note in map(as_message, point.notes) if note not in notes)
    verdicts += ["undecided" if name == "error" else name for name in counts]
    return Sweep(
        case=case,
        axes=axes,
        tolerance=task.tolerance,
        verdict=overall(verdicts),
        counts=dict(counts),
        statuses=dict(statuses),
        summary=tallies.all(),
        points=points,
        resumed=resumed,
        notes=sentences(notes + rounding_note(rounded)),
        judged=judged,
        asked=asked,
        inputs=tuple(file.absolute() for file in mesh_files(case, axes)),
    )


def _solved(
    task: PointSolver, pending: Iterable[Parameters], jobs: int, scheduler: str | None
) -> Generator[tuple[Parameters, Record | BaseException], None, None]:
    """Each point with its record. On a cluster, its mesh travels with it."""
    meshes = mesh_files(task.case, ())
    if not (scheduler and meshes):
        yield from run_tasks(task, pending, jobs, scheduler)
        return

    @lru_cache(maxsize=4)
    def packed(file: Path) -> PackedMesh | InputError:
        try:
            return PackedMesh.of(file)
        except InputError as error:
            return error

    sent = ((point, packed(point.get("mesh.file", meshes[0]))) for point in pending)
    with closing(run_tasks(task.with_mesh, sent, jobs, scheduler)) as finished:
        yield from ((point, record) for (point, _), record in finished)


def _notes(task: PointSolver, axes: Axes) -> tuple[Message, ...]:
    """The notes on the methods. A method that no point could use is refused here, at once."""
    try:
        sides, judge = task.sides(task.case)
        notes = dict.fromkeys(note for side in sides for note in side.notes)
        return (*notes, *uncovered(sides, judge))
    except NotApplicableError:
        task.sides(with_values(task.case, next(combinations(axes))))
        return ()
