"""The description of a problem: cases, their files, and the types of results, in SI units."""

from .case import BushingCase, Case, DiscCase, ShaftCase
from .errors import AccuracyError, InputError, NotApplicableError, PlatecheckError
from .io.casefile import load_case, parse_case
from .io.quantities import parse_quantity
from .io.templates import example_names, load_example, new_case
from .measurements import FrequencyFile, Measurement
from .parts.bushing import Bushing
from .parts.cutouts import Hole, MeshFile, Slot, Teeth, Tips
from .parts.disc import Disc
from .parts.loads import Band, Heating, Pressure, Rotation
from .parts.material import Material
from .parts.shaft import Section, Shaft, ShaftDisc, Support
from .results import Mode
from .variation import with_values

__all__ = [
    "AccuracyError",
    "Band",
    "Bushing",
    "BushingCase",
    "Case",
    "Disc",
    "DiscCase",
    "FrequencyFile",
    "Heating",
    "Hole",
    "InputError",
    "Material",
    "Measurement",
    "MeshFile",
    "Mode",
    "NotApplicableError",
    "PlatecheckError",
    "Pressure",
    "Rotation",
    "Section",
    "Shaft",
    "ShaftCase",
    "ShaftDisc",
    "Slot",
    "Support",
    "Teeth",
    "Tips",
    "example_names",
    "load_case",
    "load_example",
    "new_case",
    "parse_case",
    "parse_quantity",
    "with_values",
]
