"""Comparisons over all combinations of a case's swept values."""

import hashlib
import json
import math
import os
import uuid
from collections import Counter
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product
from pathlib import Path
from typing import Any, overload

import numpy as np

from ... import __version__
from ...meshes.readers.formats import content_digest
from ...methods.analysis import Result, analysis
from ...methods.choice import AppliedMethod, MethodSpec, choose_sides, implied_method
from ...methods.selection import Numbers, select
from ...model import (
    BushingCase,
    Case,
    DiscCase,
    InputError,
    NotApplicableError,
    PlatecheckError,
    ceilings,
)
from ...model.errors import require
from ...model.io.casefile import case_tables
from ...model.results import Selection, Settings
from ...model.variation import Axes, read_sweep, with_values
from ..comparison import judged
from ..shared import uncovered
from ..verdicts import ModeRow, QuantityRow, overall, read_tolerance
from .cluster import PackedMesh
from .journal import Journal
from .tally import Tallies, Tally
from .workers import run_tasks


@dataclass(frozen=True)
class Point:
    """One combination, in SI units. Its verdict is "error" if it could not be solved.

    `status` is buckled or supercritical if one of the compared modes shows that, else None.
    """

    parameters: dict[str, Any]
    verdict: str
    rows: tuple[ModeRow | QuantityRow, ...] = ()
    reference: str | None = None
    status: str | None = None
    error: str | None = None
    judged: int = 0  # of the modes `asked` for, as in a comparison
    asked: int = 0


class Points(Sequence[Point]):
    """A sweep's points, the last axis varying fastest. Each is read from disk when asked for."""

    def __init__(self, axes: Axes, journal: Journal) -> None:
        self._axes, self._journal = axes, journal

    @property
    def file(self) -> Path | None:
        """Where they are saved, if they are kept."""
        return self._journal.path

    def __len__(self) -> int:
        return math.prod(len(values) for _, values in self._axes)

    @overload
    def __getitem__(self, index: int) -> Point: ...
    @overload
    def __getitem__(self, index: slice) -> list[Point]: ...
    def __getitem__(self, index: int | slice) -> Point | list[Point]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        places = np.unravel_index(range(len(self))[index], [len(v) for _, v in self._axes])
        parameters = {path: values[i] for (path, values), i in zip(self._axes, places)}
        record = self._journal[_key(parameters)]
        rows = tuple(
            (QuantityRow if "quantity" in row else ModeRow)(**row) for row in record.pop("rows", ())
        )
        return Point(parameters, rows=rows, **record)


@dataclass(frozen=True)
class Sweep(Result):
    """The result of `sweep`. `counts` says how many points got each verdict, `statuses` how many
    are buckled or supercritical, and `summary` how each method did on each mode.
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


@dataclass(frozen=True)
class _Task:
    """All that a worker needs to solve any point."""

    case: Case
    methods: Sequence[MethodSpec] | None
    reference: MethodSpec | None
    selection: Selection
    settings: Settings
    tolerance: float

    def sides(self, case: Case) -> tuple[list[AppliedMethod], AppliedMethod]:
        task = "stresses" if isinstance(case, BushingCase) else "modes"
        prefer = implied_method(replace(self.settings, terms=None)) or "fem-ring"
        return choose_sides(case, self.methods, self.reference, task, prefer)

    @analysis
    def __call__(self, parameters: dict[str, Any]) -> dict[str, Any]:
        try:
            case = with_values(self.case, parameters)
            result = judged(case, *self.sides(case), self.selection, self.settings, self.tolerance)
        except Exception as error:  # One point's fault, of any kind, must not lose the rest.
            return _failure(error)
        status = None
        if isinstance(case, DiscCase):
            modes = result.reference_modes
            if any(
                m.omega_squared < ((m.nodal_diameters or 0) * case.speed) ** 2 * (1 - 1e-6)
                for m in modes
            ):
                status = "buckled" if any(m.state == "buckled" for m in modes) else "supercritical"
        rows = [vars(row) for row in result.rows]
        return {
            "verdict": result.verdict,
            "rows": rows,
            "reference": result.reference,
            "status": status,
            "judged": result.judged,
            "asked": result.asked,
        }

    def with_mesh(self, sent: tuple[dict[str, Any], PackedMesh | InputError]) -> dict[str, Any]:
        """Solve a point on a machine that may lack its mesh file."""
        parameters, mesh = sent
        if isinstance(mesh, InputError):
            return _failure(mesh)
        with mesh.unpacked() as copy:
            record = self(parameters | {"mesh.file": copy})
        if "error" in record:
            record["error"] = record["error"].replace(f"{copy.parent}{os.sep}", "")
        return record

    def fingerprint(self, axes: Axes) -> str:
        """Changes with whatever could change a point's result."""
        digest = hashlib.sha256(
            repr((__version__, case_tables(self.case), *list(vars(self).values())[1:])).encode()
        )
        if not all(
            isinstance(spec, str | None) for spec in (*(self.methods or ()), self.reference)
        ):
            digest.update(uuid.uuid4().bytes)  # A user's function may have changed unseen.
        for file in _mesh_files(self.case, axes):
            with suppress(InputError):  # Its points will say what is wrong with it.
                digest.update(content_digest(file))
        return digest.hexdigest()[:20]


def _mesh_files(case: Case, axes: Axes) -> list[Path]:
    mesh = getattr(case, "mesh", None)
    return [mesh.file, *dict(axes).get("mesh.file", ())] if mesh else []


def _failure(error: BaseException) -> dict[str, Any]:
    known = isinstance(error, PlatecheckError)
    return {
        "verdict": "error",
        "error": str(error) if known else f"{type(error).__name__}: {error}",
    }


def _key(parameters: dict[str, Any]) -> str:
    return hashlib.blake2s(json.dumps(parameters, default=str).encode(), digest_size=10).hexdigest()


@analysis
def sweep(
    case: Case,
    methods: Sequence[MethodSpec] | None = None,
    reference: MethodSpec | None = None,
    *,
    over: Mapping[str, Any] | None = None,
    tolerance: float | str = 0.05,
    diameters: Numbers = None,
    circles: Numbers = None,
    count: int | None = None,
    rtol: float | None = None,
    terms: int | None = None,
    element: str = "p4",
    whole: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    save_in: str | Path | None = None,
    keep: bool = True,
    progress: bool = False,
) -> Sweep:
    """`compare` at every combination of the case's [sweep] table, or of `over`, a table like it.

    The reference defaults to fem-ring where it applies. Points run in `jobs` local processes or
    on the Dask cluster at `scheduler`. With `save_in`, a folder, they are saved as they finish
    and reused by a later call for the same case; `keep=False` deletes them once all are done.
    """
    axes = read_sweep(case, over, Path()) if over else case.sweep
    require(
        axes,
        "sweep",
        'is missing; add [sweep] with a line like "disc.thickness" = ["2 mm", "3 mm"]',
    )
    require(1 <= jobs <= ceilings.JOBS, "--jobs", f"must be from 1 to {ceilings.JOBS}")
    settings, selection = (
        Settings(rtol, terms, element, whole),
        select(case, diameters, circles, count),
    )
    task = _Task(
        replace(case, sweep=()), methods, reference, selection, settings, read_tolerance(tolerance)
    )
    notes = _notes(task, axes)
    journal = Journal(Path(save_in) / f".sweep-{task.fingerprint(axes)}.jsonl" if save_in else None)
    points = Points(axes, journal)
    resumed = sum(_key(parameters) in journal for parameters in _combinations(axes))
    pending = (p for p in _combinations(axes) if _key(p) not in journal)
    with closing(_solved(task, pending, jobs, scheduler)) as finished:
        shown: Iterable[tuple[dict[str, Any], Any]] = finished
        if progress:
            from tqdm import tqdm

            shown = tqdm(
                finished, total=len(points), initial=resumed, unit="point", mininterval=0.5
            )
        for parameters, record in shown:
            failed = isinstance(record, BaseException)
            journal.add(_key(parameters), _failure(record) if failed else record)
    journal.release(keep)
    counts, statuses, tallies = Counter[str](), Counter[str](), Tallies()
    judged_in_all = asked = 0
    for point in points:
        judged_in_all, asked = judged_in_all + point.judged, asked + point.asked
        counts[point.verdict] += 1
        statuses.update(filter(None, [point.status]))
        tallies.add(point.rows)
    verdict = overall("undecided" if name == "error" else name for name in counts)
    return Sweep(
        case,
        axes,
        task.tolerance,
        verdict,
        dict(counts),
        dict(statuses),
        tallies.all(),
        points,
        resumed,
        notes,
        judged_in_all,
        asked,
        inputs=tuple(file.absolute() for file in _mesh_files(case, axes)),
    )


def _solved(
    task: _Task, pending: Iterable[dict[str, Any]], jobs: int, scheduler: str | None
) -> Generator[tuple[dict[str, Any], Any], None, None]:
    """Each point with its record. On a cluster, its mesh travels with it."""
    meshes = _mesh_files(task.case, ())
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


def _combinations(axes: Axes) -> Iterator[dict[str, Any]]:
    paths = [path for path, _ in axes]
    return (dict(zip(paths, values)) for values in product(*(values for _, values in axes)))


def _notes(task: _Task, axes: Axes) -> tuple[str, ...]:
    """Also refuses a wrong method at once, unless the sweep might make it apply."""
    try:
        sides, judge = task.sides(task.case)
        notes = dict.fromkeys(note for side in sides for note in side.notes)
        return (*notes, *uncovered(sides, judge))
    except NotApplicableError:
        task.sides(with_values(task.case, next(_combinations(axes))))
        return ()
