"""One description of each kind of case: its labels, default selection, methods and views."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from . import ceilings
from .parts.theories import BeamTheory, PlateTheory


class Task(Enum):
    """What can be asked of a method. The values are the words that messages use."""

    MODES = "frequencies"
    STRESSES = "stresses"
    CONVERGENCE = "convergence study"
    LIMITS = "operating limits"
    CRITICAL_SPEEDS = "critical speeds"


@dataclass(frozen=True, kw_only=True, eq=False)
class Kind:
    name: str
    material_table: str = "material"  # where its moduli are given

    # How its modes are labelled, and which are taken when none are named
    by_harmonic: bool = False  # by nodal diameters and circles, rather than by whirl and rank
    pairing: str | None = None
    default_diameters: range = range(0)
    default_count: int = 8
    most_modes: int = ceilings.SHAFT_MODE_COUNT
    too_few_modes: str | None = None  # why there may be fewer than were asked for
    campbell_count: int | None = None  # branches of each whirl

    # Its methods
    compared: Task = Task.MODES
    limits: Task = Task.LIMITS
    lacks: Mapping[Task, str] = field(default_factory=dict)  # with what to do instead
    judged: tuple[str, ...] = ("exact",)  # by default
    references: tuple[str, ...] = ("fem-ring", "fem")  # the first that applies is the default
    variants: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # of "name:variant"

    # Its views
    shapes_caption: str = "Mode shapes."
    shapes_across: int = 4
    convergence_key: str = "modes"  # of the JSON
    critical_order: int = 0  # a speed is critical where a wave at rest has this multiple of it


DISC = Kind(
    name="disc",
    by_harmonic=True,
    pairing="by nodal diameters and circles",
    default_diameters=range(6),
    most_modes=ceilings.MODE_COUNT,
    judged=("galerkin-2", "galerkin"),
    variants={theory: {"disc.theory": theory.value} for theory in PlateTheory},
    shapes_caption="Mode shapes, with nodal lines in black.",
    shapes_across=5,
)
SHAFT = Kind(
    name="shaft",
    pairing="by whirl and rank",
    too_few_modes="A massless shaft has only as many modes as inertias",
    campbell_count=4,
    limits=Task.CRITICAL_SPEEDS,
    lacks={Task.STRESSES: "a shaft has no in-plane stresses; use modes or limits"},
    references=("fem", "fem:timoshenko"),
    variants={theory: {"shaft.theory": theory.value} for theory in BeamTheory},
    critical_order=1,
)
BUSHING = Kind(
    name="bushing",
    material_table="bushing",
    compared=Task.STRESSES,
    lacks={
        Task.MODES: "a bushing has no frequencies; use stresses or compare",
        Task.LIMITS: "a bushing has no limits; use stresses or compare",
    },
    variants={"uniform": {"bushing.grading": 0.0}},
    convergence_key="quantities",
)
