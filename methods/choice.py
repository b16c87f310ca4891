"""From a method's name to the method, and to the form of the case that it is to solve."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, cast

from ..galerkin import TrialFunctions
from ..model import Case, DiscCase, InputError, NotApplicableError, ShaftCase
from ..model.case import SameCase
from ..model.errors import Argument, nearest
from ..model.kinds import Task
from ..model.messages import Note
from ..model.results import Settings
from ..model.variation import with_values
from .interface import Method
from .registry import METHODS, supplied_method
from .user.loading import UserFunction, user_function
from .user.method import function_method

MethodSpec = str | TrialFunctions | Callable[..., Any] | UserFunction
_BUILT_IN = list(dict.fromkeys(method.name for method in METHODS))


@dataclass(frozen=True)
class AppliedMethod:
    """A method, with the form of the case that it is to solve and what to say about that."""

    name: str
    method: Method
    case: Case
    notes: tuple[Note, ...] = ()

    @property
    def disc_case(self) -> DiscCase:
        """The case, for code that only a disc reaches."""
        assert isinstance(self.case, DiscCase)
        return self.case

    @property
    def shaft_case(self) -> ShaftCase:
        """The case, for code that only a shaft reaches."""
        assert isinstance(self.case, ShaftCase)
        return self.case


def choose(case: Case, spec: MethodSpec, task: Task, simplify: bool = False) -> AppliedMethod:
    """`spec` is a name, perhaps with a theory after a colon.

    With `simplify`, a method that cannot treat a blade or a thick disc gets the plain, thin one.
    """
    method, name, case = _look_up(case, spec)
    reason = method.objection(case, task)
    if reason and simplify and isinstance(case, DiscCase):
        for simpler, notes in _simplifications(case):
            if not method.objection(simpler, task):
                return AppliedMethod(name=name, method=method, case=simpler, notes=notes)
    if reason:
        able = [m.name for m in METHODS if not m.objection(case, task)]
        mend = f"use {' or '.join(able)}" if able else "no method can"
        raise NotApplicableError(
            Argument("method"), f"{name} cannot treat this case: {reason}; {mend}"
        )
    return AppliedMethod(name, method, case)


def resolved(spec: MethodSpec) -> str | UserFunction:
    """One of our names, or else the user's function, loaded."""
    return user_function(spec, _BUILT_IN) or str(spec).strip().lower()


def name_of_method(spec: str | UserFunction) -> str:
    return spec if isinstance(spec, str) else spec.name


def all_resolved(methods: Sequence[MethodSpec] | MethodSpec) -> list[str | UserFunction]:
    """Rows go by their method's name, so a user's functions that share one are numbered."""
    listed = methods.split(",") if isinstance(methods, str) else methods
    specs = [resolved(spec) for spec in (listed if isinstance(listed, Iterable) else [listed])]
    names = list(map(name_of_method, specs))
    return [
        replace(spec, name=f"{spec.name} ({1 + names[:i].count(spec.name)})")
        if isinstance(spec, UserFunction) and names.count(spec.name) > 1
        else spec
        for i, spec in enumerate(specs)
    ]


def _look_up(case: Case, spec: MethodSpec) -> tuple[Method, str, Case]:
    if isinstance(full_name := resolved(spec), UserFunction):
        name, function = full_name.name, full_name.function
        if isinstance(function, TrialFunctions):
            return supplied_method(function), name, case
        return function_method(name, function), name, with_diameters(case)
    name, _, variant = full_name.partition(":")
    named = [method for method in METHODS if method.name == name]
    if variant:
        variants = case.kind.variants
        if variant not in variants:
            raise InputError(
                Argument("method"), f'"{variant}" is not known; {nearest(variant, variants)}'
            )
        case = with_values(case, variants[variant])
    return next((m for m in named if m.kind is case.kind), named[0]), full_name, case


def plain_disc(case: SameCase) -> SameCase:
    """The annulus that a blade is cut from. Any other case is its own."""
    if isinstance(case, DiscCase) and case.is_blade:
        return cast(SameCase, with_diameters(case).without_cutouts())
    return case


def with_diameters(case: SameCase) -> SameCase:
    """A case with a mesh file gets the mesh's."""
    if not isinstance(case, DiscCase) or case.mesh_file is None:
        return case
    from ..meshes.imported import imported_mesh

    return cast(SameCase, imported_mesh(case).case)


def _simplifications(case: DiscCase) -> Iterable[tuple[DiscCase, tuple[Note, ...]]]:
    notes: tuple[Note, ...] = ()
    if case.disc.is_thick:
        case = with_values(case, {"disc.theory": "kirchhoff"})
        notes = (
            "Methods that have only Kirchhoff's theory solve this disc as a thin plate, so their "
            "discrepancy holds the theory's error as well as their own.",
        )
        yield case, notes
    if not case.is_plain:
        note = (
            "The axisymmetric methods solve the plain disc, without slots, holes or teeth, and are "
            "set beside the real blade; their discrepancy includes that simplification."
        )
        yield plain_disc(case), (*notes, note)


def first_able(case: Case, names: Sequence[str], task: Task) -> AppliedMethod:
    """The first of some default methods that can treat the case."""
    errors = []
    for name in names:
        try:
            return choose(case, name, task)
        except NotApplicableError as error:
            errors.append(error)
    raise errors[0]


def implied_method(settings: Settings) -> str | None:
    """The method that an option belongs to."""
    if settings.terms:
        return "galerkin"
    return "fem" if settings.element != "p4" or settings.whole else None


def choose_one(
    case: Case, spec: MethodSpec | None, task: Task, settings: Settings
) -> AppliedMethod:
    """The method asked for or implied, or else fem-ring where it applies, then fem."""
    _require_task(case, task)
    if spec := spec or implied_method(settings):
        return choose(case, spec, task)
    return first_able(case, ("fem-ring", "fem", "exact"), task)


def choose_sides(
    case: Case,
    methods: Sequence[MethodSpec] | None,
    reference: MethodSpec | None,
    task: Task,
    prefer: str = "fem",
) -> tuple[list[AppliedMethod], AppliedMethod]:
    """The methods to be judged and their reference, with the defaults that apply filled in."""
    _require_task(case, task)
    defaults = (prefer, *case.kind.references)
    judge = choose(case, reference, task) if reference else first_able(case, defaults, task)
    if methods is not None:
        specs = all_resolved(methods)
        return [choose(case, spec, task, simplify=True) for spec in specs], judge
    chosen = []
    for name in case.kind.judged:
        with suppress(NotApplicableError):
            chosen.append(choose(case, name, task, simplify=True))
    return chosen, judge


def _require_task(case: Case, task: Task) -> None:
    if task in case.kind.lacks:
        raise InputError("", case.kind.lacks[task])
