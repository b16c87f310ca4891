"""What a method declares of itself, and the solvers that stand behind that."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NoReturn

from ..model import Mode
from ..model.harmonics import BladeExtent, BladeModel, FourierSum, Harmonics, RimModel
from ..model.kinds import Kind, Task
from ..model.results import Label, Selection, Settings, Spectrum, StressProfile, Survey
from ..model.schema import Array


def undeclared(*_: object) -> NoReturn:
    raise NotImplementedError("a solver was called for a task that its method does not declare")


@dataclass(frozen=True, kw_only=True)
class Solvers:
    modes: Callable[[Any, Selection, Settings], Spectrum] = undeclared
    stresses: Callable[[Any, Array, Settings], StressProfile] = undeclared
    # A radial method cannot tell by itself which harmonics hold the lowest modes.
    survey: Callable[[Any, Label, Settings], Survey] = undeclared
    study: Callable[[Any, Any, Settings], Iterator[Any]] = undeclared  # ever finer results
    order: Callable[[Settings], float | None] = lambda settings: None  # at which those converge
    harmonics: Callable[[Any, Label, Settings], Iterator[Harmonics]] = undeclared
    point_load: Callable[[int, int], FourierSum] = undeclared
    blades: Callable[[Any, BladeExtent, Settings], Iterator[BladeModel]] = undeclared
    rim: Callable[[Any, int, Settings], Iterator[RimModel]] = undeclared
    critical: Callable[[Any, int, Settings], Spectrum] = undeclared
    over_speeds: Callable[[Any, int, Array, Settings], tuple[list[list[Mode]], list[Mode]]] = (
        undeclared
    )


@dataclass(frozen=True, kw_only=True)
class Method:
    """A named way to solve one kind of case."""

    name: str
    kind: Kind
    summary: str  # what it is, for a report
    side: str  # whose code it is; methods of one side do not check each other
    tasks: frozenset[Task]
    features: frozenset[str] | None  # A case with any other is refused. None leaves that to it.
    solvers: Solvers
    radial: bool = False  # solves a disc a harmonic at a time, rather than in two dimensions
    last_n: int | None = None  # where its sum for a point load stops, if its functions are fixed
    is_users: bool = False  # a function of which nothing more is known, such as its order

    def __post_init__(self) -> None:
        """A declaration that its solvers do not bear out fails at import, not in a user's run."""
        needed = {
            Task.MODES: ["modes", *["survey"] * self.radial],
            Task.STRESSES: ["stresses"],
            Task.CONVERGENCE: ["study"],
            Task.LIMITS: ["harmonics", *(["point_load"] if self.radial else ["blades", "rim"])],
            Task.CRITICAL_SPEEDS: ["critical", "over_speeds"],
        }
        for task in self.tasks:
            if missing := [n for n in needed[task] if getattr(self.solvers, n) is undeclared]:
                raise TypeError(f"{self.name} declares {task.value}, but lacks {missing}")

    def objection(self, case: Any, task: Task) -> str | None:
        """Why it cannot do this, if it cannot."""
        if case.kind is not self.kind:
            return f"it is not for a {case.kind.name}"
        if self.is_users and task is Task.CONVERGENCE and task not in self.tasks:
            return "it has no keyword size to raise"
        if task not in self.tasks:
            return f"it gives no {task.value} of a {case.kind.name}"
        lacking = [feature for feature in case.features if feature not in (self.features or ())]
        return (
            f"it does not take {' or '.join(lacking)}"
            if lacking and self.features is not None
            else None
        )
