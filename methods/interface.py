"""What a method declares about itself, and the solvers that it runs."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Generic, NoReturn, cast

from ..model import Case, DiscCase, Mode, ShaftCase
from ..model.case import SameCase
from ..model.features import Feature
from ..model.harmonics import BladeExtent, BladeModel, FourierSum, Harmonics, RimModel
from ..model.kinds import Kind, Task
from ..model.messages import Message
from ..model.results import Label, Selection, Settings, Spectrum, StressProfile, Survey
from ..model.schema import Array
from .keys import Keys, undeclared_keys


class Option(StrEnum):
    """An option that only some methods use. The values are the names of the arguments."""

    RTOL = "rtol"
    TERMS = "terms"
    ELEMENT = "element"
    WHOLE = "whole"


def options_given(settings: Settings) -> list[Option]:
    """The options that differ from their defaults."""
    default = Settings()
    return [option for option in Option if getattr(settings, option) != getattr(default, option)]


def undeclared(*_: object) -> NoReturn:
    raise NotImplementedError("a solver was called for a task that its method does not declare")


def _unknown_order(settings: Settings) -> None:
    return None


@dataclass(frozen=True, kw_only=True)
class Solvers(Generic[SameCase]):
    """The functions behind a method, for the one type of case that the method takes."""

    modes: Callable[[SameCase, Selection, Settings], Spectrum] = undeclared
    stresses: Callable[[SameCase, Array, Settings], StressProfile] = undeclared
    # The results of ever finer models. For a Selection, each is a Spectrum. For a bushing's radii,
    # each is the element size, the number of unknowns and a StressProfile.
    study: Callable[[SameCase, Any, Settings], Iterator[Any]] = undeclared
    order: Callable[[Settings], float | None] = _unknown_order  # the order at which they converge

    # For discs. A radial method needs `survey` to find the harmonics that have the lowest modes.
    survey: Callable[[DiscCase, Label, Settings], Survey] = undeclared
    harmonics: Callable[[DiscCase, Label, Settings], Iterator[Harmonics]] = undeclared
    point_load: Callable[[int, int], FourierSum] = undeclared
    blades: Callable[[DiscCase, BladeExtent, Settings], Iterator[BladeModel]] = undeclared
    rim: Callable[[DiscCase, int, Settings], Iterator[RimModel]] = undeclared

    # For shafts
    critical: Callable[[ShaftCase, int, Settings], Spectrum] = undeclared
    over_speeds: Callable[
        [ShaftCase, int, Array, Settings], tuple[list[list[Mode]], list[Mode]]
    ] = undeclared


@dataclass(frozen=True, kw_only=True)
class Method(Generic[SameCase]):
    """A named way to solve one kind of case."""

    name: str
    kind: Kind
    summary: str  # a description for the report
    side: str  # the family of solvers; methods of one family are no independent check of each other
    tasks: frozenset[Task]
    # A case with any other key or feature is refused. With None, a user's function decides itself.
    keys: Keys | None
    features: frozenset[Feature] | None
    options: Mapping[Option, frozenset[Task]]  # the tasks in which it uses each option
    solvers: Solvers[SameCase]
    radial: bool = False  # solves a disc one harmonic at a time, rather than in two dimensions
    last_n: int | None = None  # for fixed trial functions: the last harmonic of a point load's sum
    is_users: bool = False  # a user's function, of which nothing more is known, such as its order

    def __post_init__(self) -> None:
        """A task that lacks its solvers fails at import, and not later in a user's run."""
        needed = {
            Task.MODES: ["modes", "survey"] if self.radial else ["modes"],
            Task.STRESSES: ["stresses"],
            Task.CONVERGENCE: ["study"],
            Task.LIMITS: ["harmonics", *(["point_load"] if self.radial else ["blades", "rim"])],
            Task.CRITICAL_SPEEDS: ["critical", "over_speeds"],
        }
        for task in self.tasks:
            if missing := [n for n in needed[task] if getattr(self.solvers, n) is undeclared]:
                raise TypeError(f"{self.name} declares {task.value}, but lacks {missing}")

    def for_any_case(self) -> "Method[Case]":
        """The method as a name finds it. `objection` then keeps other kinds from its solvers."""
        return cast(Method[Case], self)

    def objection(self, case: Case, task: Task) -> Message | None:
        """The reason why the method cannot do this task for this case, or None if it can."""
        if case.kind is not self.kind:
            return Message.note("methods.other_kind", kind=case.kind.name)
        if task not in self.tasks:
            if self.is_users and task is Task.CONVERGENCE:
                return Message.note("methods.no_size")
            return Message.note("methods.other_task", task=task.phrase, kind=case.kind.name)
        lacking: list[Message] = []
        if self.keys is not None:
            lacking = list(dict.fromkeys(undeclared_keys(case, self.keys)))
        if self.features is not None and not lacking:
            lacking = [feature.phrase for feature in case.features if feature not in self.features]
        return Message.note("methods.does_not_take", lacking=lacking) if lacking else None

    def uses(self, option: Option, task: Task) -> bool:
        """Whether the option has an effect on this task. An exact result meets any `rtol`."""
        return task in self.options.get(option, ())
