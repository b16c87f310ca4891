"""Solving one point of a sweep, wherever that runs."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ... import __version__
from ...meshes.readers.formats import content_digest
from ...methods.analysis import analysis
from ...methods.choice import (
    AppliedMethod,
    MethodSpec,
    choose_sides,
    implied_method,
    with_diameters,
)
from ...methods.strength import YIELD_CODES
from ...model import (
    Case,
    DiscCase,
    InputError,
    Mode,
    PlatecheckError,
)
from ...model.io.casefile import case_tables
from ...model.messages import Message, warnings_among
from ...model.parts.states import RUNNING, State, in_state
from ...model.results import Selection, Settings
from ...model.variation import Axes, with_values
from ...resultfiles.lists.frequencies import FrequencyList, in_hertz
from ...resultfiles.lists.studies import Study
from ..accounting.record import Entry, Fate
from ..comparison import judged, with_outside
from ..outside.reference_modes import ReferenceModes
from ..result import concluded
from .cluster import PackedMesh
from .journal import Record
from .points import Parameters

_YIELDS = Message.warning("strength.exceeded_in_sweep")


@dataclass(frozen=True)
class PointSolver:
    """All that a worker needs to solve any point."""

    case: Case
    methods: Sequence[MethodSpec] | None
    reference: MethodSpec | None
    selection: Selection
    settings: Settings
    tolerance: float
    study: Study | None = None
    is_named: bool = False  # whether the user chose the modes, which a table then has to have
    state: State = RUNNING

    def sides(self, case: Case) -> tuple[list[AppliedMethod], AppliedMethod]:
        prefer = implied_method(replace(self.settings, terms=None)) or "fem-ring"
        return choose_sides(
            case, self.methods, self.reference, case.kind.compared, prefer, self.settings
        )

    @analysis
    def __call__(self, parameters: Parameters, mesh: Path | None = None) -> Record:
        listed = self.study.at(parameters) if self.study else ()
        if listed is None:
            return {"verdict": "absent"}
        try:
            case = with_values(self.case, parameters | ({"mesh.file": mesh} if mesh else {}))
            case = in_state(case, self.state).case
            sides, judge = self.sides(case)
            result = judged(case, sides, judge, self.selection, self.settings, self.tolerance)
            if self.study and listed:
                values = in_hertz(listed, self.study.is_parameter, with_diameters(case))
                named = self.selection if self.is_named else None
                modes = ReferenceModes(judge, replace(self.settings, terms=None))
                result = with_outside(result, modes, FrequencyList(self.study.name, values), named)
            elif self.study:
                result = concluded(result, [_missing_point(self.study.name)])
        except Exception as error:  # One point's fault, of any kind, must not lose the rest.
            return failure(error, mesh and mesh.parent)
        notes = [_YIELDS if m.code in YIELD_CODES else m for m in warnings_among(result.messages)]
        if self.study and not listed:
            notes.append(Message.note("sweep.table_lacks_points"))
        status = _status(case.speed, result.reference_modes) if isinstance(case, DiscCase) else None
        rows = [vars(row) for row in result.rows]
        return {
            "verdict": result.verdict,
            "rows": rows,
            "reference": result.reference,
            "status": status,
            "judged": result.judged,
            "asked": result.asked,
            "notes": [message.as_data() for message in notes],
        }

    def with_mesh(self, sent: tuple[Parameters, PackedMesh | InputError]) -> Record:
        """Solve a point on a machine that may lack its mesh file."""
        parameters, mesh = sent
        if isinstance(mesh, InputError):
            return failure(mesh)
        with mesh.unpacked() as copy:
            return self(parameters, copy)

    def fingerprint(self, axes: Axes) -> str:
        """A digest of everything that could change a point's result, including a user's code."""
        digest = hashlib.sha256(
            repr(
                (
                    __version__,
                    case_tables(self.case),
                    self.case.uncertainty,
                    *list(vars(self).values())[1:],
                )
            ).encode()
        )
        for file in mesh_files(self.case, axes):
            with suppress(InputError):  # Its points will say what is wrong with it.
                digest.update(content_digest(file))
        return digest.hexdigest()[:20]


def _missing_point(source: str) -> Entry:
    """It counts as one value that was asked for."""
    reason = Message.note("record.point_missing")
    return Entry(source=source, fate=Fate.UNEXPLAINED, reason=reason, mode=Mode(0.0))


def mesh_files(case: Case, axes: Axes) -> list[Path]:
    return [case.mesh_file, *dict(axes).get("mesh.file", ())] if case.mesh_file else []


def failure(error: BaseException, copies_in: Path | None = None) -> Record:
    """The record of a point that could not be solved.

    `copies_in` is the scratch folder of a worker's mesh files, which the user knows without it.
    """
    if isinstance(error, InputError) and copies_in and Path(error.file).is_relative_to(copies_in):
        error = InputError(error.key, error.message, str(Path(error.file).relative_to(copies_in)))
    if isinstance(error, PlatecheckError):
        message = error.full_message
    else:
        message = Message.error(
            "sweep.unexpected_error", kind=type(error).__name__, text=str(error)
        )
    return {"verdict": "error", "error": message.as_data()}


def _status(speed: float, modes: Sequence[Mode]) -> str | None:
    """Whether a mode has buckled, or is supercritical: its backward wave runs forward.

    The margin is for a free disc's tilt, whose wave stands exactly still in space.
    """
    if any(mode.state == "buckled" for mode in modes):
        return "buckled"
    slow = (m.omega_squared < (1 - 1e-6) * ((m.nodal_diameters or 0) * speed) ** 2 for m in modes)
    return "supercritical" if any(slow) else None
