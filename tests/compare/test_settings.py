"""An analysis that is called with the settings of its result gives that result again."""

import json

import pandas
import pytest
from cases import TENSIONED
from platecheck.compare import campbell, compare, converge, limits, modes, stresses
from platecheck.model import Measurement
from platecheck.report import as_json

TAPS = {0: 29.2, 2: 62.3, 3: 117.0}


@pytest.mark.parametrize(
    ("analysis", "options"),
    [
        (modes, {"count": 3, "hung_free": True}),
        (stresses, {"points": 3}),
        (converge, {"diameters": range(2), "levels": 3}),
        (campbell, {"method": "galerkin-1", "diameters": 2, "speeds": 2, "rtol": 1e-3}),
        (limits, {"measured": TAPS, "strict": True}),
        (compare, {"reference": "fem-ring", "against": TAPS}),
        (compare, {"reference": "fem-ring", "against": {(2, 0): 62.3, (0, 1): 240.0}}),
        (compare, {"reference": "fem-ring", "against": [Measurement(62.3, 2)]}),
        (compare, {"reference": "fem-ring", "against": pandas.Series(TAPS).rename_axis("nd")}),
    ],
)
def test_settings_repeat_a_run_after_they_went_through_json(analysis, options):
    first = as_json(analysis(TENSIONED, **options))
    again = as_json(analysis(TENSIONED, **json.loads(json.dumps(first["settings"]))))
    assert again == first
