"""Users' functions as methods, against the Bessel solution and integrals done by hand."""

import importlib
import math
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from cases import BARE, SPINNING, TENSIONED, hertz, squares
from platecheck.compare import campbell, compare, converge, limits, matrices, modes, sweep
from platecheck.examples.quadrature import quadrature
from platecheck.examples.southwell import southwell
from platecheck.galerkin import TrialFunctions
from platecheck.model import InputError, Mode, NotApplicableError, load_example, with_values
from scipy.linalg import eigvalsh

TRUE = squares(BARE, "exact")
OVER = {"disc.thickness": [2e-3, 3e-3]}


def scaled(case, n):
    """Exact, as omega^2 goes with the square of a uniform thickness."""
    return TRUE[n] * (case.disc.thickness / 2e-3) ** 2


def powers(case, n, size=5):
    a, b = case.disc.inner_radius, case.disc.outer_radius
    return [lambda r, k=k: ((r - a) / (b - a)) ** (2 + k) for k in range(size)]


@pytest.mark.parametrize(
    "form",
    [
        float,
        np.float32,
        lambda v: [v, 9 * v],
        lambda v: np.array([v + 0j, np.inf]),
        Mode,
        lambda v: [Mode(v)],
    ],
)
def test_each_form_of_answer_is_judged(form):
    result = compare(BARE, [lambda case, n: form(1.03**2 * TRUE[n])], "exact")
    assert [row.discrepancy for row in result.rows] == pytest.approx([0.03] * 6, abs=1e-6)
    assert not any("Warning" in note for note in result.notes)


def test_two_lambdas_stay_apart_and_a_function_may_be_the_reference():
    result = compare(BARE, [lambda c, n: TRUE[n], lambda c, n: 2 * TRUE[n]], scaled, diameters=0)
    assert [(row.method, row.verdict) for row in result.rows] == [
        ("<lambda> (1)", "pass"),
        ("<lambda> (2)", "fail"),
    ]
    assert "no error bar" in " ".join(result.notes)


def test_a_mode_that_it_lacks_is_not_passed():
    assert compare(BARE, [scaled], "exact", circles=[0, 1]).verdict == "undecided"
    with pytest.raises(
        NotApplicableError, match="scaled: The function gives no value for n = 0 with 1"
    ):
        modes(BARE, scaled, circles=1)
    with pytest.raises(NotApplicableError, match="no operating limits"):
        limits(BARE, scaled)


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (lambda: 1 / 0, r"raised ZeroDivisionError.*test_user.py, line \d+"),
        (lambda: sys.exit(3), "raised SystemExit"),
        (lambda: math.nan, "NaN"),
        (lambda: [1.0, math.nan], "NaN"),
        (lambda: math.inf, "infinite"),
        (lambda: np.eye(2), r"shape \(2, 2\)"),
        (lambda: [], r"shape \(0,\)"),
        (lambda: None, "None, which is not a number"),
        (lambda: (1.0, [2.0, 3.0]), "different forms"),
        (lambda: [9.0, 1.0], "out of order"),
        (lambda: 1 + 1j, "complex"),
        (lambda: Mode(1.0, nodal_diameters=5), "labelled"),
        (lambda: Mode(1.0, shape=[1, 2, 3]), "shape that cannot be read"),
    ],
)
def test_a_fault_names_the_method_the_case_and_n(answer, said):
    def mine(case, n):
        return answer() if n == 3 and case.disc.thickness == 2e-3 else scaled(case, n)

    with pytest.raises(InputError, match=f'mine: For n = 3 on "Zhodzishsky.*{said}'):
        modes(BARE, mine)
    assert [point.verdict for point in sweep(BARE, [mine], over=OVER).points] == ["error", "pass"]


@pytest.mark.parametrize(("unit", "factor"), [("rad/s", 1), ("Hz", 1 / (2 * math.pi))])
def test_values_in_another_unit_bring_a_warning(unit, factor):
    def mine(case, n):
        return 1.04 * factor * scaled(case, n) ** 0.5

    for result in (
        modes(BARE, mine),
        compare(BARE, [mine], "exact"),
        sweep(BARE, [mine], over=OVER),
    ):
        assert sum(f"look like {unit}." in note for note in result.notes) == 1


def test_converge_finds_a_functions_own_order():
    def second_order(case, n, size=10):
        return TRUE[n] * (1 + 3 / size**2) ** 2

    study = converge(BARE, second_order, diameters=2)
    assert study.unknowns == (10, 15, 23, 35)
    assert (study.series[0].observed_order, study.series[0].extrapolated) == pytest.approx(
        (2, TRUE[2] ** 0.5 / (2 * math.pi))
    )
    assert squares(BARE, second_order, diameters=0, terms=1) == pytest.approx(16 * TRUE[0])
    with pytest.raises(NotApplicableError, match="no keyword size"):
        converge(BARE, scaled)


@pytest.mark.parametrize(
    ("functions", "terms"),
    [
        (powers, (2, 3, 5, 8)),
        (lambda c, n: powers(c, n, 7), (1, 3, 5, 7)),
        (lambda c, n: powers(c, n, 3), (1, 2, 3)),
    ],
)
def test_trial_functions_converge_from_above_by_their_number(functions, terms):
    study = converge(BARE, TrialFunctions("powers", functions), diameters=2)
    values = np.array(study.series[0].values) / hertz(BARE, "exact", diameters=2)
    assert (
        study.unknowns,
        (np.diff(values) < 0).all(),
        1 < values[-1] < 1 + (values[0] - 1) / 2,
    ) == (
        terms,
        True,
        True,
    )


def test_lambdas_run_in_other_processes():
    factor, parent = 1.02**2, os.getpid()
    true = TRUE.tolist()
    method = [
        lambda c, n: (os.getpid() != parent) * factor * true[n] * (c.disc.thickness / 2e-3) ** 2
    ]
    result = sweep(BARE, method, over=OVER, jobs=2)
    assert [point.rows[0].discrepancy for point in result.points] == pytest.approx([0.02] * 2)


def test_and_from_a_script_with_no_file_and_no_guard():
    script = """
from platecheck.compare import sweep
from platecheck.model import load_example
def mine(case, n): return 7.0
found = sweep(load_example("saw"), [mine], over={"disc.thickness": [3e-3]}, diameters=0, jobs=2)
print(found.points[0].rows[0].omega_squared)
"""
    assert subprocess.check_output([sys.executable, "-P", "-"], input=script, text=True) == "7.0\n"


def test_a_campbell_diagram_says_whose_its_crossings_are():
    found = campbell(SPINNING, southwell, diameters=2, speeds=2)
    assert "crossings are those of fem-ring" in " ".join(found.notes)


def test_a_files_function_resumes_until_it_or_its_helper_is_edited(cli, case_file):
    Path("Mine.py").write_text(
        "from helper import K\ndef f(case, n):\n    print('busy')\n    return K\n"
    )
    Path("helper.py").write_text("K = 4e4")
    path, before = (
        case_file("zhodzishsky", add='[sweep]\n"disc.thickness" = ["2 mm"]'),
        list(sys.path),
    )

    def run(*more):
        found = cli(
            "sweep",
            path,
            "--methods",
            "Mine.py:f",
            "--diameters",
            "0",
            "--out",
            "d",
            "--json",
            *more,
        ).json
        return found["points"][0]["rows"][0]["omega_squared"], "earlier run" in str(found["notes"])

    assert [run("--jobs", "2"), run()] == [(4e4, False), (4e4, True)]
    Path("helper.py").write_text("K = 50000.0")
    assert run() == (5e4, False)
    Path("Mine.py").write_text(Path("Mine.py").read_text().replace("return K", "return 2 * K"))
    assert (run(), sys.path, "helper" in sys.modules) == ((1e5, False), before, False)


@pytest.mark.parametrize(
    ("text", "spec", "said"),
    [
        ("def solve(case, n): return 1", "m.py:solv", 'Did you mean "solve"'),
        ("def f(:", "m.py:f", "m.py: The file could not be loaded: SyntaxError"),
        ("f = 3", "m.py:f", "is not a method"),
        ("", "m.py", "names no function"),
        ("", "none.py:f", "none.py: The file cannot be read"),
    ],
)
def test_a_file_that_gives_no_method(cli, case_file, text, spec, said):
    Path("m.py").write_text(text)
    run = cli("modes", case_file("saw"), "--method", spec)
    assert (run.status, said in run.err) == (2, True)


def test_a_plug_in_is_loaded_only_when_it_is_named(cli, case_file, tmp_path, monkeypatch):
    (info := tmp_path / "site" / "plug-1.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Name: plug\nVersion: 1")
    (info / "entry_points.txt").write_text("[platecheck.methods]\nmine = plug:f\nbroken = none:f")
    (info.parent / "plug.py").write_text("def f(case, n): return 7.0")
    monkeypatch.syspath_prepend(info.parent)
    importlib.invalidate_caches()
    path = case_file("saw")
    assert 'Did you mean "mine"' in cli("modes", path, "--method", "mien").err
    assert "plug" not in sys.modules
    assert cli("modes", path, "--method", "mine", "--json").json["modes"][0]["omega_squared"] == 7
    assert "broken could not be loaded" in cli("modes", path, "--method", "broken").err


@pytest.mark.parametrize(
    "edges", [("clamped", "free"), ("simply-supported", "clamped"), ("free", "free")]
)
def test_the_quadrature_example_meets_the_ring_with_its_shapes(edges):
    case = with_values(SPINNING, dict(zip(("disc.inner_edge", "disc.outer_edge"), edges)))
    result = compare(
        case, [quadrature], "fem-ring", diameters=[0, 1, 3], circles=[0, 1], tolerance=1e-3
    )
    assert result.verdict == "pass"
    assert min(row.mac for row in result.rows) > 0.9999
    assert squares(case, quadrature, count=7) == pytest.approx(
        squares(case, count=7), rel=2e-3, abs=1e-3
    )


def test_southwells_example_is_as_the_manual_says():
    case = with_values(
        load_example("annulus"), {"disc.radius_ratio": 0.2, "rotation.speed_parameter": 4}
    )
    gaps = [row.discrepancy for row in compare(case, [southwell], "fem-ring").rows]
    assert (round(gaps[0], 1), max(map(abs, gaps[2:])) < 0.01) == (-0.2, True)


def test_matrices_are_in_the_users_own_functions():
    """The integrals of w = (r - a)^2, by hand."""
    a, b = BARE.disc.inner_radius, BARE.disc.outer_radius
    square = TrialFunctions("square", lambda case, n: [lambda r: (r - a) ** 2])
    found, c, nu = matrices(BARE, 0, square), b - a, 0.3
    assert found.mass.item() == pytest.approx(7800 * 2e-3 * (c**6 / 6 + a * c**5 / 5))
    hoop = (b**2 - a**2) / 2 - 2 * a * c + a**2 * math.log(b / a)
    bending = 4 * BARE.rigidity(2e-3) * ((b**2 - a**2) / 2 + nu * c**2 + hoop)
    assert (found.bending.item(), found.prestress.item()) == pytest.approx((bending, 0))
    assert found.functions(b).item() == pytest.approx(c**2)


@pytest.mark.parametrize("method", ["galerkin", "fem-ring"])
def test_matrices_give_the_prestressed_frequency(method):
    found = matrices(TENSIONED, 3, method)
    lowest = eigvalsh(found.bending + found.prestress, found.mass)[0]
    assert lowest**0.5 / (2 * math.pi) == pytest.approx(116.97386, rel=1e-6)  # tests/reference
