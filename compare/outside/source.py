"""Whatever `against` names, read and then judged against the reference."""

from ...methods.choice import with_diameters
from ...model import Case
from ...model.measurements import Frequencies
from ...model.results import Selection
from ...resultfiles.lists.frequencies import FrequencyList, frequencies_from
from ...resultfiles.shapes.formats import file_with_shapes
from ..accounting.rules import Terms
from .judgement import Judgement
from .lists import judge_list
from .reference_modes import ReferenceModes
from .shape_file import ShapeFile, read_shapes
from .shapes import ComparedShapes, judge_shapes

Outside = FrequencyList | ShapeFile


def read_outside(source: Frequencies, case: Case) -> Outside:
    known = with_diameters(case)
    file = file_with_shapes(source)
    return read_shapes(file, known) if file else frequencies_from(source, known)


def judge_outside(
    outside: Outside, reference: ReferenceModes, tolerance: float, named: Selection | None = None
) -> tuple[Judgement, ComparedShapes | None]:
    """`named` is the selection that the user gave, if any."""
    terms = Terms(tolerance, reference.selected(named))
    if isinstance(outside, ShapeFile):
        return judge_shapes(outside, reference, terms)
    return judge_list(outside, reference, terms), None
