"""The options that several analyses share, each with one type, one default and one description.

An analysis takes a group of them as `**options: Unpack[Group]`. The decorator `analysis` then puts
each option into its signature and its docstring.
"""

import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from typing import TypedDict, get_args

from ..model import Case
from ..model.parts.states import State, state_of
from ..model.results import Selection, Settings
from .selection import Numbers, select


class CountOption(TypedDict, total=False):
    count: int | None


class SelectionOptions(CountOption, total=False):
    diameters: Numbers
    circles: Numbers


class RtolOption(TypedDict, total=False):
    rtol: float | None


class TermsOption(TypedDict, total=False):
    terms: int | None


class ElementOptions(TypedDict, total=False):
    element: str
    whole: bool


class StateOptions(TypedDict, total=False):
    at_rest: bool
    hung_free: bool


class AllOptions(SelectionOptions, RtolOption, TermsOption, ElementOptions, StateOptions):
    pass


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the user asked for. None means that an option was not given."""

    diameters: Numbers = None
    circles: Numbers = None
    count: int | None = None
    rtol: float | None = None
    terms: int | None = None
    element: str = "p4"
    whole: bool = False
    at_rest: bool = False
    hung_free: bool = False

    @property
    def settings(self) -> Settings:
        return Settings(rtol=self.rtol, terms=self.terms, element=self.element, whole=self.whole)

    @property
    def state(self) -> State:
        return state_of(self.at_rest, self.hung_free)

    @property
    def names_modes(self) -> bool:
        """Whether the user chose the modes, and did not leave that to the default."""
        return any(value is not None for value in (self.diameters, self.circles, self.count))

    def selection(self, case: Case) -> Selection:
        return select(case, self.diameters, self.circles, self.count)


_DESCRIPTIONS = {
    "diameters": (
        "int or iterable of int, optional",
        "A disc's numbers of nodal diameters. The default is 0 to 5.",
    ),
    "circles": (
        "int or iterable of int, optional",
        "A disc's numbers of nodal circles. The default is 0.",
    ),
    "count": (
        "int, optional",
        "Take this many of the lowest modes instead. A disc's double mode counts twice. A shaft's "
        "default is 8.",
    ),
    "rtol": ("float, optional", "The relative error to refine to. Each method has its default."),
    "terms": (
        "int, optional",
        "A fixed number of terms: galerkin's on each smooth segment, or your own method's size.",
    ),
    "element": ('{"p4", "morley"}', "The plate element of fem."),
    "whole": ("bool", "Make fem solve the whole disc, not one sector."),
    "at_rest": ("bool", "Take the case as it is tapped on the arbor, with no spin and no heat."),
    "hung_free": ("bool", "Take the blade off its arbor, with no spin and no heat."),
}


def declare_options(function: Callable[..., object]) -> inspect.Signature:
    """The signature with `**options` written out. Their descriptions join the docstring.

    An analysis in which an option has a special meaning describes that option itself.
    """
    signature = inspect.signature(function)
    if "options" not in signature.parameters:
        return signature
    *own, options = signature.parameters.values()
    (group,) = get_args(options.annotation)
    shared = [
        inspect.Parameter(
            f.name, inspect.Parameter.KEYWORD_ONLY, default=f.default, annotation=f.type
        )
        for f in fields(Options)
        if f.name in group.__annotations__
    ]
    if function.__doc__:
        function.__doc__ = _described(inspect.cleandoc(function.__doc__), (p.name for p in shared))
    return signature.replace(parameters=[*own, *shared])


def _described(docstring: str, names: Iterable[str]) -> str:
    lines = re.findall(r"(?m)^(\w[\w, ]*) : ", docstring)
    own = {name for line in lines for name in line.split(", ")}
    added = "".join(
        "\n{} : {}\n    {}".format(name, *_DESCRIPTIONS[name]) for name in names if name not in own
    )
    return docstring.replace("\n\nReturns\n", f"{added}\n\nReturns\n", 1)
