"""From a method's name to the method, and to the form of the case that it is to solve."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ..galerkin import TrialFunctions
from ..model import BushingCase, Case, DiscCase, InputError, NotApplicableError, ShaftCase
from ..model.errors import nearest
from ..model.parts.shaft import THEORIES
from ..model.results import Settings
from ..model.variation import with_values
from .interface import Method
from .registry import METHODS, supplied_method

MethodSpec = str | TrialFunctions
KIND_NAMES: dict[type, str] = {DiscCase: "disc", ShaftCase: "shaft", BushingCase: "bushing"}
_VARIANTS: dict[type, dict[str, dict[str, Any]]] = {
    DiscCase: {theory: {"disc.theory": theory} for theory in ("kirchhoff", "mindlin")},
    ShaftCase: {theory: {"shaft.theory": theory} for theory in THEORIES},
    BushingCase: {"uniform": {"bushing.grading": 0.0}},
}
_TASKS = {
    "modes": "frequencies",
    "stresses": "stresses",
    "study": "convergence study",
    "harmonics": "operating limits",
    "critical": "critical speeds",
}


@dataclass(frozen=True)
class AppliedMethod:
    name: str
    method: Method
    case: Any
    notes: tuple[str, ...] = ()


def choose(case: Case, spec: MethodSpec, task: str, simplify: bool = False) -> AppliedMethod:
    """`spec` is a name, perhaps with a theory after a colon. `task` is a field of Method.

    With `simplify`, a method that cannot treat a blade or a thick disc gets the plain, thin one.
    """
    method, name, case = _look_up(case, spec)
    reason = _objection(method, case, task)
    if reason and simplify and isinstance(case, DiscCase):
        for simpler, notes in _simplifications(case):
            if not _objection(method, simpler, task):
                return AppliedMethod(name, method, simpler, notes)
    if reason:
        able = [m.name for m in METHODS if not _objection(m, case, task)]
        mend = f"use {' or '.join(able)}" if able else "no method can"
        raise NotApplicableError("--method", f"{name} cannot treat this case: {reason}; {mend}")
    return AppliedMethod(name, method, case)


def _look_up(case: Case, spec: MethodSpec) -> tuple[Method, str, Case]:
    if isinstance(spec, TrialFunctions):
        return supplied_method(spec), spec.name, case
    full_name = spec.strip().lower()
    name, _, variant = full_name.partition(":")
    named = [method for method in METHODS if method.name == name]
    if not named:
        known = dict.fromkeys(method.name for method in METHODS)
        raise InputError("--method", f'"{name}" is not known; {nearest(name, known)}')
    if variant:
        variants = _VARIANTS[type(case)]
        if variant not in variants:
            raise InputError("--method", f'"{variant}" is not known; {nearest(variant, variants)}')
        case = with_values(case, variants[variant])
    return next((m for m in named if isinstance(case, m.kind)), named[0]), full_name, case


def _objection(method: Method, case: Case, task: str) -> str | None:
    kind = KIND_NAMES[type(case)]
    if not isinstance(case, method.kind):
        return f"it is not for a {kind}"
    if getattr(method, task) is None:
        return f"it gives no {_TASKS[task]} of a {kind}"
    return method.objection(case)


def plain_disc(case: DiscCase) -> DiscCase:
    """The annulus that a blade is cut from."""
    return with_diameters(case).without_cutouts()


def with_diameters(case: DiscCase) -> DiscCase:
    if case.mesh is None:
        return case
    from ..meshes.imported import imported_mesh

    return imported_mesh(case).case


def _simplifications(case: DiscCase) -> Iterable[tuple[DiscCase, tuple[str, ...]]]:
    notes: tuple[str, ...] = ()
    if case.disc.theory == "mindlin":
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


def first_able(case: Case, names: Sequence[str], task: str) -> AppliedMethod:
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
    return (
        "galerkin"
        if settings.terms
        else "fem"
        if settings.element != "p4" or settings.whole
        else None
    )


def choose_one(case: Case, spec: MethodSpec | None, task: str, settings: Settings) -> AppliedMethod:
    """The method asked for or implied, or else fem-ring where it applies, then fem."""
    spec = spec or implied_method(settings)
    if isinstance(case, BushingCase) and task not in ("stresses", "study"):
        raise InputError("", f"a bushing has no {_TASKS[task]}; use stresses or compare")
    if isinstance(case, ShaftCase) and task == "stresses":
        raise InputError("", "a shaft has no in-plane stresses; use modes or limits")
    return (
        choose(case, spec, task) if spec else first_able(case, ("fem-ring", "fem", "exact"), task)
    )


def choose_sides(
    case: Case,
    methods: Sequence[MethodSpec] | None,
    reference: MethodSpec | None,
    task: str,
    prefer: str = "fem",
) -> tuple[list[AppliedMethod], AppliedMethod]:
    """The methods to be judged and their reference, with the defaults that apply filled in."""
    fallbacks = (prefer, "fem-ring", "fem", *(["fem:timoshenko"] * isinstance(case, ShaftCase)))
    judge = choose(case, reference, task) if reference else first_able(case, fallbacks, task)
    if methods is not None:
        specs = methods.split(",") if isinstance(methods, str) else methods
        return [choose(case, spec, task, simplify=True) for spec in specs], judge
    chosen = []
    for name in ("galerkin-2", "galerkin") if isinstance(case, DiscCase) else ("exact",):
        try:
            chosen.append(choose(case, name, task, simplify=True))
        except NotApplicableError:
            continue
    return chosen, judge
