"""Choosing a method by its name, and the form of the case that the method is to solve."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import assert_never, cast

from ..galerkin import TrialFunctions
from ..model import Case, DiscCase, InputError, NotApplicableError, ShaftCase
from ..model.case import SameCase
from ..model.errors import Argument, unknown_word
from ..model.kinds import Task
from ..model.messages import Message
from ..model.parts.theories import PlateTheory
from ..model.results import Settings
from ..model.variation import with_values
from .interface import Method, Option, options_given
from .registry import METHODS, supplied_method
from .user.loading import UserFunction, user_function
from .user.method import function_method

MethodSpec = str | TrialFunctions | Callable[..., object] | UserFunction
BUILT_IN_NAMES = list(dict.fromkeys(method.name for method in METHODS))
_IMPLIED = {Option.TERMS: "galerkin", Option.ELEMENT: "fem", Option.WHOLE: "fem"}


@dataclass(frozen=True)
class AppliedMethod:
    """A method, the form of the case that it solves, and notes on any simplification."""

    name: str
    method: Method[Case]
    case: Case
    notes: tuple[Message, ...] = ()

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
    """The method that `spec` names, such as "fem-ring" or "fem-ring:mindlin".

    With `simplify`, a method that cannot treat a blade or a thick disc gets the plain, thin disc.
    """
    method, name, case = _look_up(case, spec)
    reason = method.objection(case, task)
    if reason and simplify and isinstance(case, DiscCase):
        for simpler, notes in _simplifications(case):
            if not method.objection(simpler, task):
                return AppliedMethod(name=name, method=method, case=simpler, notes=notes)
    if reason:
        able = [m.name for m in METHODS if not m.objection(case, task)]
        advice = Message.note("methods.use_other" if able else "methods.no_other", methods=able)
        problem = Message.error("methods.not_applicable", method=name, reason=reason, advice=advice)
        raise NotApplicableError(Argument("method"), problem)
    return AppliedMethod(name, method, case)


def resolved(spec: MethodSpec) -> str | UserFunction:
    """The name of a built-in method, or else the user's function, loaded."""
    return user_function(spec, BUILT_IN_NAMES) or str(spec).strip().lower()


def name_of_method(spec: str | UserFunction) -> str:
    return spec if isinstance(spec, str) else spec.name


def all_resolved(methods: Sequence[MethodSpec] | MethodSpec) -> list[str | UserFunction]:
    """Resolve each method. A user's functions that share a name get numbers to tell them apart."""
    listed = methods.split(",") if isinstance(methods, str) else methods
    specs = [resolved(spec) for spec in (listed if isinstance(listed, Iterable) else [listed])]
    names = list(map(name_of_method, specs))
    return [
        replace(spec, name=f"{spec.name} ({1 + names[:i].count(spec.name)})")
        if isinstance(spec, UserFunction) and names.count(spec.name) > 1
        else spec
        for i, spec in enumerate(specs)
    ]


def _look_up(case: Case, spec: MethodSpec) -> tuple[Method[Case], str, Case]:
    if isinstance(full_name := resolved(spec), UserFunction):
        name, function = full_name.name, full_name.function
        if isinstance(function, TrialFunctions):
            return supplied_method(function).for_any_case(), name, case
        return function_method(name, function).for_any_case(), name, with_diameters(case)
    name, _, variant = full_name.partition(":")
    named = [method for method in METHODS if method.name == name]
    if variant:
        variants = case.kind.variants
        if variant not in variants:
            raise InputError(Argument("method"), unknown_word(variant, variants))
        case = with_values(case, variants[variant])
    return next((m for m in named if m.kind is case.kind), named[0]), full_name, case


def plain_disc(case: SameCase) -> SameCase:
    """The annulus that a blade is cut from. Any other case is returned unchanged."""
    if isinstance(case, DiscCase) and case.is_blade:
        return cast(SameCase, with_diameters(case).without_cutouts())
    return case


def with_diameters(case: SameCase) -> SameCase:
    """The case with the diameters of its mesh file filled in, if it has such a file."""
    if not isinstance(case, DiscCase) or case.mesh_file is None:
        return case
    from ..meshes.imported import imported_mesh

    return cast(SameCase, imported_mesh(case).case)


def _simplifications(case: DiscCase) -> Iterable[tuple[DiscCase, tuple[Message, ...]]]:
    """Ever simpler forms of a disc, each with the notes that say what was left out."""
    notes: tuple[Message, ...] = ()
    match theory := case.disc.plate_theory:
        case PlateTheory.KIRCHHOFF:
            pass
        case PlateTheory.MINDLIN:
            case = with_values(case, {"disc.theory": PlateTheory.KIRCHHOFF.value})
            notes = (Message.note("methods.solved_as_thin"),)
            yield case, notes
        case _:
            assert_never(theory)
    if not case.is_plain:
        yield plain_disc(case), (*notes, Message.note("methods.solved_as_plain"))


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
    """The method that the options call for, if they call for one."""
    option = _implying_option(settings)
    return _IMPLIED[option] if option else None


def _implying_option(settings: Settings) -> Option | None:
    return next((option for option in options_given(settings) if option in _IMPLIED), None)


def choose_one(
    case: Case, spec: MethodSpec | None, task: Task, settings: Settings
) -> AppliedMethod:
    """The method that is named or that the options imply, or else the first default that applies.

    An option that this method would ignore is refused.
    """
    _require_task(case, task)
    if spec:
        chosen = choose(case, spec, task)
    elif option := _implying_option(settings):
        chosen = _choose_for_option(case, option, task)
    else:
        chosen = first_able(case, ("fem-ring", "fem", "exact"), task)
    require_options_used(settings, task, [chosen])
    return chosen


def _choose_for_option(case: Case, option: Option, task: Task) -> AppliedMethod:
    method, name, _ = _look_up(case, _IMPLIED[option])
    if reason := method.objection(case, task):
        problem = Message.error("options.method_not_applicable", method=name, reason=reason)
        raise NotApplicableError(Argument(option.value), problem)
    return AppliedMethod(name, method, case)


def choose_sides(
    case: Case,
    methods: Sequence[MethodSpec] | None,
    reference: MethodSpec | None,
    task: Task,
    prefer: str = "fem",
    settings: Settings | None = None,
) -> tuple[list[AppliedMethod], AppliedMethod]:
    """The methods to be judged and their reference, with the defaults that apply filled in.

    An option in `settings` that all of them would ignore is refused.
    """
    _require_task(case, task)
    defaults = (prefer, *case.kind.references)
    judge = choose(case, reference, task) if reference else first_able(case, defaults, task)
    if methods is not None:
        chosen = [choose(case, spec, task, simplify=True) for spec in all_resolved(methods)]
    else:
        chosen = []
        for name in case.kind.judged:
            with suppress(NotApplicableError):
                chosen.append(choose(case, name, task, simplify=True))
    if settings:
        require_options_used(settings, task, chosen, judge)
    return chosen, judge


def require_options_used(
    settings: Settings,
    task: Task,
    chosen: Sequence[AppliedMethod],
    reference: AppliedMethod | None = None,
) -> None:
    """Refuse an option unless one of the methods that are given it uses it.

    A reference is given every option except `terms`, because a reference has to converge.
    """
    for option in options_given(settings):
        key = Argument(option.value)
        is_used_by_reference = reference is not None and reference.method.uses(option, task)
        if is_used_by_reference and option is not Option.TERMS:
            continue
        users = [applied.method for applied in chosen if applied.method.uses(option, task)]
        if not users and is_used_by_reference:
            raise NotApplicableError(key, Message.error("options.not_for_reference"))
        if not users:
            names = dict.fromkeys(applied.name for applied in (*chosen, reference) if applied)
            problem = Message.error("options.not_used", methods=names, task=task.phrase)
            raise NotApplicableError(key, problem)
        # With a fixed number of terms, there is nothing to refine but the search for a limit.
        is_fixed = settings.terms and all(method.uses(Option.TERMS, task) for method in users)
        if option is Option.RTOL and task is Task.MODES and is_fixed:
            raise NotApplicableError(key, Message.error("options.rtol_with_terms"))


def _require_task(case: Case, task: Task) -> None:
    if task in case.kind.lacks:
        raise InputError("", case.kind.lacks[task])
