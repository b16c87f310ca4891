"""Results in a notebook."""

import sys
from dataclasses import replace

import pytest
from cases import TENSIONED
from matplotlib.figure import Figure
from platecheck import compare as harness
from platecheck.model import Measurement, PlatecheckError
from platecheck.report import as_json

SAW = replace(TENSIONED, title="<script>")
RUNS = {
    "modes": (lambda: harness.modes(SAW), "modes", 6),
    "stresses": (lambda: harness.stresses(SAW, points=4), None, 4),
    "compare": (
        lambda: harness.compare(SAW, reference="fem-ring", against=[Measurement(62, 2)]),
        "rows",
        1,
    ),
    "converge": (lambda: harness.converge(SAW, diameters=[0, 1]), "modes", 2),
    "limits": (lambda: harness.limits(SAW, "galerkin-1"), None, 1),
    "fit": (lambda: harness.fit_tension(SAW, {0: 29.2, 2: 62.3}), "residuals", 2),
    "benchmark": (lambda: harness.benchmark("galerkin-1", peers=[]), "rows", 144),
    "gci": (lambda: harness.gci([1.01, 1.04, 1.16], [1, 2, 4]), None, 1),
}


@pytest.mark.parametrize("name", RUNS)
def test_a_result_is_a_table_a_dataframe_and_figures(name):
    run, key, rows = RUNS[name]
    result = run()
    frame, data = result.to_dataframe(), as_json(result)
    assert len(frame) == rows
    assert set(frame.columns) == set(data[key][0]) if key else set(frame.columns) <= set(data)
    assert "<table>" in result._repr_html_() and "<script>" not in result._repr_html_()
    figures = result.figures()
    assert all(isinstance(figure, Figure) and figure.axes for figure in figures)
    assert figures or name == "gci"


def test_a_campbell_diagram_is_tidy():
    frame = harness.campbell(SAW, diameters=2, speeds=3).to_dataframe()
    assert frame.pivot(index="rpm", columns="wave", values="frequency_hz").shape == (3, 2)


def test_pandas_is_needed_only_for_a_dataframe(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    result = harness.modes(SAW)
    assert "Modes by fem-ring" in result._repr_html_()
    with pytest.raises(PlatecheckError, match="pip install pandas"):
        result.to_dataframe()
