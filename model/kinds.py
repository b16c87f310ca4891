"""One description of each kind of case: its labels, default selection, methods and views."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

from . import ceilings
from .messages import Message
from .parts.theories import BeamTheory, PlateTheory


class Task(Enum):
    """What can be asked of a method."""

    MODES = "frequencies"
    STRESSES = "stresses"
    CONVERGENCE = "convergence study"
    LIMITS = "operating limits"
    CRITICAL_SPEEDS = "critical speeds"

    @property
    def phrase(self) -> Message:
        """The task's name, as a part of another message."""
        return _TASK_PHRASES[self]


_TASK_PHRASES = {
    Task.MODES: Message.note("kinds.task_modes"),
    Task.STRESSES: Message.note("kinds.task_stresses"),
    Task.CONVERGENCE: Message.note("kinds.task_convergence"),
    Task.LIMITS: Message.note("kinds.task_limits"),
    Task.CRITICAL_SPEEDS: Message.note("kinds.task_critical_speeds"),
}
_SHAPES_CAPTION = Message.note("kinds.shapes_caption")


@dataclass(frozen=True, kw_only=True, eq=False)
class Kind:
    """What differs between discs, shafts and bushings, apart from their keys and solvers."""

    name: str
    material_table: str = "material"  # the table of the case file that has the moduli

    # How modes are labelled, and which modes are solved if the user names none
    by_harmonic: bool = False  # by nodal diameters and circles, rather than by whirl and rank
    pairing: Message | None = None  # how the modes of two methods are paired
    default_diameters: range = range(0)
    default_count: int = 8
    most_modes: int = ceilings.SHAFT_MODE_COUNT
    too_few_modes: Message | None = None  # why there may be fewer modes than were asked for
    campbell_count: int | None = None  # the default number of branches of each whirl

    # Methods
    compared: Task = Task.MODES  # the task that `compare` gives to each method
    limits: Task = Task.LIMITS  # the task that `limits` gives to a method
    lacks: Mapping[Task, Message] = field(default_factory=dict)  # the error for an impossible task
    judged: tuple[str, ...] = ("exact",)  # the methods that `compare` judges by default
    references: tuple[str, ...] = ("fem-ring", "fem")  # the first that applies is the default
    # The values that a method's name sets in the case, if it is written "name:variant".
    variants: Mapping[str, Mapping[str, str | float]] = field(default_factory=dict)

    # Reports
    shapes_caption: Message = _SHAPES_CAPTION
    shapes_across: int = 4  # mode shapes in each row of the figure
    convergence_key: str = "modes"  # the JSON key that holds a convergence study's series
    critical_order: int = 0  # at a critical speed, a fixed observer sees this multiple of the speed


DISC = Kind(
    name="disc",
    by_harmonic=True,
    pairing=Message.note("kinds.disc_pairing"),
    default_diameters=range(6),
    most_modes=ceilings.MODE_COUNT,
    judged=("galerkin-2", "galerkin"),
    variants={theory: {"disc.theory": theory.value} for theory in PlateTheory},
    shapes_caption=Message.note("kinds.disc_shapes_caption"),
    shapes_across=5,
)
SHAFT = Kind(
    name="shaft",
    pairing=Message.note("kinds.shaft_pairing"),
    too_few_modes=Message.note("kinds.massless_shaft"),
    campbell_count=4,
    limits=Task.CRITICAL_SPEEDS,
    lacks={Task.STRESSES: Message.error("kinds.shaft_has_no_stresses")},
    references=("fem", "fem:timoshenko"),
    variants={theory: {"shaft.theory": theory.value} for theory in BeamTheory},
    critical_order=1,
)
BUSHING = Kind(
    name="bushing",
    material_table="bushing",
    compared=Task.STRESSES,
    lacks={
        Task.MODES: Message.error("kinds.bushing_has_no_modes"),
        Task.LIMITS: Message.error("kinds.bushing_has_no_limits"),
    },
    variants={"uniform": {"bushing.grading": 0.0}},
    convergence_key="quantities",
)
