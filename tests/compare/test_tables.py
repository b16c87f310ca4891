"""A method that comes as a table. The parameters are the Bessel solution's, rounded."""

import csv
from pathlib import Path

import numpy as np
import pandas
import pytest
from cases import BARE, hertz
from platecheck.compare import compare, limits, modes, sweep
from platecheck.model import InputError, Measurement, load_example, parse_case, with_values
from platecheck.report import as_json, write_report
from platecheck.report.views.paper import last_place, to_place

PLATE = parse_case({"material": {"poisson_ratio": 0.3}, "disc": {"radius_ratio": 0.5}})
PAPER = "b/a,inner edge,n,frequency parameter\n0.3,C,0,6.66\n,,1,6.55\n0.5,C,0,13.0\n,SS,0,4.12\n"
HZ = hertz(BARE, "exact", diameters=range(3))


def judged(tmp_path, text, case=PLATE, **options):
    (tmp_path / "t.csv").write_text(text)
    return sweep(case, against=tmp_path / "t.csv", **options)


def test_a_papers_table_gives_the_axes_and_is_allowed_its_digits(tmp_path):
    result = judged(tmp_path, PAPER, tolerance=1e-5)
    assert (result.verdict, result.counts, result.judged) == ("pass", {"pass": 3, "absent": 1}, 4)
    assert "4 of the values" in " ".join(result.notes)
    for wrong in ("13.00", "13.1"):
        assert judged(tmp_path, PAPER.replace("13.0", wrong), tolerance=1e-5).verdict == "fail"


@pytest.mark.parametrize("ratios", [[0.3, 0.4, 0.5], [0.3]])
def test_a_point_with_no_row_or_a_row_with_no_point_cannot_pass(tmp_path, ratios):
    result = judged(tmp_path, PAPER, over={"disc.radius_ratio": ratios})
    assert (result.verdict, result.judged < result.asked) == ("undecided", True)
    assert "cannot pass" in " ".join(result.notes)


def test_nor_can_a_mode_that_was_named(tmp_path):
    assert judged(tmp_path, PAPER, diameters=[0, 1]).verdict == "undecided"


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("thickness (mm)", (2, 3)),
        ("thickness_mm", (2, 3)),
        ("disc.thickness", (0.002, 0.003)),
        ("Thickness", ("2 mm", "0.3 cm")),
    ],
)
def test_a_parameters_column_in_any_unit(tmp_path, heading, cells):
    rows = [
        f"{h},{n},{f * k:.6f}" for h, k in zip(cells, (1, 1.5 * 1.02)) for n, f in enumerate(HZ)
    ]
    over = {"disc.thickness": np.array([2e-3, 3e-3])}
    result = judged(
        tmp_path, "\n".join([f"{heading},n,frequency_hz", *rows]), BARE, over=over, tolerance=0.01
    )
    assert [point.verdict for point in result.points] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("text", "over", "said"),
    [
        ("thickness,n,f\n2,0,40\n", None, "line 2, thickness: .*unit"),
        ("n,f\n0,40\n", {"disc.thickness": [2e-3, 3e-3]}, "disc.thickness: This value is swept"),
        ("thickness,n,f\n2,0,40\n", {"disc.thickness": [2e-3, 3e-3]}, "no row at any point"),
        ("taper,n,f\n2,0,40\n", None, "names no value of the case"),
    ],
)
def test_a_table_that_leaves_doubt_is_refused(tmp_path, text, over, said):
    with pytest.raises(InputError, match=f"t.csv.*{said}"):
        judged(tmp_path, text, BARE, over=over)


@pytest.mark.slow
def test_a_sweeps_own_results_read_back_and_an_edit_starts_afresh(cli, case_file):
    path = case_file("zhodzishsky", add='[sweep]\n"disc.thickness" = ["2 mm", "3 mm"]')
    cli("sweep", path, "--methods", "galerkin", "--out", "a")
    words = "sweep", path, "--against", "a/results.csv", "--tolerance", "1e-6", "--out", "b"
    assert cli(*words).status == 0
    frame = pandas.read_csv("a/results.csv")
    frame.assign(frequency_hz=frame.frequency_hz * 1.01).to_csv("a/results.csv", index=False)
    assert cli(*words).status == 1
    assert cli(*words[:-1], "a").status == 2


@pytest.mark.parametrize(
    "against",
    [
        sorted(HZ),
        np.sort(HZ),
        dict(enumerate(HZ)),
        {(n, 0): f for n, f in enumerate(HZ)},
        list(enumerate(HZ)),
        modes(BARE, "exact", diameters=range(3)).modes,
        (Measurement(f, n) for n, f in enumerate(HZ)),
        {"nodal_diameters": range(3), "frequency_hz": HZ},
        [{"n": n, "omega_squared": (2 * np.pi * f) ** 2} for n, f in enumerate(HZ)],
        pandas.DataFrame({"nodal_diameters": range(3), "frequency_hz": HZ}),
        pandas.DataFrame({"n": range(3), "frequency_hz": HZ}).set_index("n"),
    ],
)
def test_against_takes_what_a_program_holds(against):
    result = compare(BARE, reference="fem-ring", against=against, tolerance=1e-6)
    assert (as_json(result)["verdict"], len(result.rows)) == ("pass", 3)


def test_a_dataframe_is_swept_and_a_parameter_is_never_read_as_hertz():
    frame = pandas.DataFrame(
        {"radius_ratio": [0.3, 0.5], "n": 0, "frequency_parameter": [6.66, 13.024]}
    )
    assert sweep(BARE, against=frame, tolerance=1e-4).verdict == "pass"
    assert compare(PLATE, against=frame[1:], tolerance=1e-4, reference="exact").verdict == "pass"


@pytest.mark.parametrize("between", [",", ", ", ";", "\t", "   "])
@pytest.mark.parametrize(
    ("heading", "value"), [("frequency parameter", 13.024), ("omega squared", 169.63)]
)
def test_a_heading_of_two_words_is_never_cut_down_to_frequency(tmp_path, between, heading, value):
    (tmp_path / "t.txt").write_text(f"n{between}m{between}{heading}\n0{between}0{between}{value}\n")
    assert (
        compare(PLATE, reference="exact", against=tmp_path / "t.txt", tolerance=1e-4).verdict
        == "pass"
    )


def test_numpys_numbers_are_as_good_as_pythons():
    case = with_values(BARE, {"disc.thickness": np.float32(2e-3), "rotation.speed": np.int64(100)})
    found = limits(
        case, "galerkin-1", permitted_fraction=np.float64(0.5), required_stiffness=np.float32(1)
    )
    assert as_json(found)["stiff_enough"] is True
    assert as_json(modes(case, count=np.int64(2)))["settings"]["count"] == 2


def test_over_takes_si_numbers():
    taper = ((0, 3e-3), (0.25, 2e-3))
    found = sweep(BARE, over={"disc.thickness": [taper, 2e-3]}, diameters=0)
    assert found.axes == (("disc.thickness", (taper, 2e-3)),)
    over = {"disc.thickness": {"from": 2e-3, "to": 3e-3, "step": 1e-3}, "rotation.speed": range(2)}
    assert sweep(BARE, over=over, diameters=0).axes == (
        ("disc.thickness", (2e-3, 3e-3)),
        ("rotation.speed", (0, 1)),
    )


@pytest.mark.parametrize(
    ("value", "error", "shown"),
    [
        (13.024258, 4e-4, "13.024"),
        (13.024258, 6e-4, "13.02"),
        (13.024258, 1e-12, "13.02426"),
        (1234.5, 30, "1.2e+03"),
        (6.66037, None, "6.660"),
    ],
)
def test_only_the_digits_that_the_error_bar_supports(value, error, shown):
    assert to_place(value, last_place(value, error)) == shown


def test_the_table_has_parameters_down_the_side_and_modes_across(tmp_path):
    over = {"disc.inner_edge": ["clamped", "simply-supported"], "disc.radius_ratio": [0.3, 0.5]}
    result = sweep(
        load_example("annulus"), ["galerkin"], "fem", over=over, diameters=[0, 1], rtol=1e-3
    )
    write_report(result, tmp_path)
    with Path(tmp_path, "results-table.csv").open() as file:
        head, *rows = csv.reader(file)
    assert head == [*over, "n=0 galerkin", "n=0 fem", "n=1 galerkin", "n=1 fem"]
    for row, point, true in zip(
        rows, result.points, (6.66037, 13.02426, 3.42230, 4.12096), strict=True
    ):
        digit = 10.0 ** -len(row[3].split(".")[1])
        assert point.rows[0].reference_parameter_error <= digit / 2 < 0.01
        assert abs(float(row[3]) - true) <= digit
    assert " | ".join(rows[1]) in (tmp_path / "results.md").read_text()
    latex = (tmp_path / "results.tex").read_text()
    assert " & ".join(rows[1]) in latex and r"\cmidrule(lr){3-4}" in latex and r"\toprule" in latex
