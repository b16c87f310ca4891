"""Whatever `against` names, read and then paired with the reference."""

from ...methods.choice import AppliedMethod, with_diameters
from ...model import Case
from ...model.measurements import Frequencies
from ...model.results import Selection, Settings
from ...resultfiles.lists.frequencies import FrequencyList, frequencies_from
from ...resultfiles.shapes.formats import file_with_shapes
from .lists import Matched, Matcher
from .shapes import ComparedShapes, ShapeFile, ShapeMatcher, read_shapes

Outside = FrequencyList | ShapeFile


def read_outside(source: Frequencies, case: Case) -> Outside:
    known = with_diameters(case)
    file = file_with_shapes(source)
    return read_shapes(file, known) if file else frequencies_from(source, known)


def paired(
    outside: Outside,
    reference: AppliedMethod,
    settings: Settings,
    tolerance: float,
    named: Selection | None,
) -> tuple[Matched, ComparedShapes | None]:
    """`named` is the selection that the user gave, if any."""
    if isinstance(outside, ShapeFile):
        return ShapeMatcher(reference, settings, tolerance, named).match_shapes(outside)
    matcher = Matcher(reference, settings, tolerance, named)
    return matcher.match(outside.name, outside.measurements), None
