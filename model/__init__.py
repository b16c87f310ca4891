"""What the problem is: cases, their files, and the types of results. All values are in SI."""

from .bushing import Bushing
from .case import BushingCase, Case, DiscCase, ShaftCase
from .cutouts import Hole, MeshFile, Slot, Teeth
from .disc import Disc
from .errors import AccuracyError, InputError, NotApplicableError, PlatecheckError
from .io.casefile import load_case, parse_case
from .io.quantities import parse_quantity
from .io.templates import example_names, load_example, new_case
from .loads import Band, Heating, Pressure, Rotation
from .material import Material
from .measurements import FrequencyFile, Measurement
from .results import Mode
from .shaft import Section, Shaft, ShaftDisc, Support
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
    "example_names",
    "load_case",
    "load_example",
    "new_case",
    "parse_case",
    "parse_quantity",
    "with_values",
]
