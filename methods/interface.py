"""What the harness needs to know of a method."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from ..model import Mode
from ..model.harmonics import BladeExtent, BladeModel, FourierSum, Harmonics, RimModel
from ..model.results import Label, Selection, Settings, Spectrum, StressProfile, Survey
from ..model.schema import Array


@dataclass(frozen=True)
class Method:
    """A named way to solve one kind of case. What it does not offer is None."""

    name: str
    kind: type
    objection: Callable[[Any], str | None] = lambda case: None  # why it cannot treat a case
    modes: Callable[[Any, Selection, Settings], Spectrum] | None = None
    stresses: Callable[[Any, Array, Settings], StressProfile] | None = None
    # Methods that work a harmonic at a time cannot tell by themselves which modes are lowest.
    survey: Callable[[Any, Label, Settings], Survey] | None = None
    study: Callable[[Any, Any, Settings], Iterator[Any]] | None = None  # ever finer results
    order: Callable[[Settings], float | None] = lambda settings: None
    harmonics: Callable[[Any, Label, Settings], Iterator[Harmonics]] | None = None
    blades: Callable[[Any, BladeExtent, Settings], Iterator[BladeModel]] | None = None
    # A point load is summed over the harmonics, or else the method has a 2-D model of its own.
    point_load: Callable[[int, int], FourierSum] | None = None
    rim: Callable[[Any, int, Settings], Iterator[RimModel]] | None = None
    last_n: int | None = None
    critical: Callable[[Any, int, Settings], Spectrum] | None = None
    over_speeds: (
        Callable[[Any, int, Array, Settings], tuple[list[list[Mode]], list[Mode]]] | None
    ) = None
    side: str = "galerkin"  # whose code it is; methods of one side do not check each other
