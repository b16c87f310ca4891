"""A report that is fit to sign, and JUnit XML."""

import hashlib
import re
from datetime import date
from xml.etree import ElementTree

import numpy as np
import pytest
from cases import TENSIONED
from platecheck.compare import campbell, compare, modes
from platecheck.model import load_case, load_example
from platecheck.report import write_report
from platecheck.report.display import Units
from platecheck.report.document import Column, Table
from platecheck.report.page import _table
from platecheck.report.plots.sweeps import border
from test_output import Page


def test_the_page_opens_with_findings_names_its_makers_and_has_no_literal(cli, case_file, tmp_path):
    path = case_file("zhodzishsky")
    cli(
        "compare",
        path,
        "--diameters",
        "0-8",
        "--out",
        "out",
        "--author",
        "<QA>",
        "--document-number",
        "VR-7",
    )
    text = Page(tmp_path / "out" / "report.html").text.partition("platecheck compare")[2]
    in_order = [
        "VR-7",
        "<QA>",
        date.today().isoformat(),
        "Reference: fem",
        "galerkin-2 misses",
        "galerkin is within",
        "Figure 1. Discrepancy",
        "to scale, and the mesh",
        "Young's modulus",
        "band 1, from radius",
        "modal assurance",
        "Vlasov's two trial",
        hashlib.sha256(path.read_bytes()).hexdigest(),
        "Against fem",
    ]
    places = [text.index(words) for words in in_order]
    assert places == sorted(places)
    prose = text.replace(path.read_text().strip(), "").replace(str(path), "")
    assert not re.findall(r"None|True|False|[\[{]['\d]|\w_\w", prose)
    assert (tmp_path / "out" / "input-zhodzishsky.toml").read_bytes() == path.read_bytes()
    assert "  input-zhodzishsky.toml" in (tmp_path / "out" / "inputs.sha256").read_text()


def test_an_input_that_changed_after_the_run_is_not_copied(case_file, tmp_path):
    path = case_file("annulus")
    digest, result = hashlib.sha256(path.read_bytes()).hexdigest(), modes(load_case(path), count=1)
    path.write_text("changed")
    text = Page(write_report(result, tmp_path / "out")).text
    assert digest in text and "not copied" in text and not list(tmp_path.glob("out/input-*"))


def test_a_long_wide_table_is_whole_and_parted_to_fit():
    columns = [Column(f"c{i}", f"c{i}", "number") for i in range(30)]
    records = [{f"c{i}": 100_000 + 30 * k + i for i in range(30)} for k in range(500)]
    html = "".join(_table(Table("t", "T", columns, records), Units()))
    assert set(map(int, re.findall(r">(\d+)<", html))) == set(range(100_000, 115_000))
    assert max(head.count("<th ") for head in html.split("<table>")) <= 14


@pytest.mark.parametrize(
    ("value", "kind", "error", "shown"),
    [
        (97.490650, "hertz", 0.03, "97.49"),
        (97.490650, "hertz", 1e-9, "97.49065"),
        (2199.63, "rpm", 42, "2200"),
        (0.012345, "percent", 2e-3, "+1.2"),
        (7292.4, "stiffness", 120, "7.3"),
    ],
)
def test_digits_follow_the_error_bar(value, kind, error, shown):
    assert Units().text(value, kind, error) == shown


def test_the_tolerances_border_closes_round_any_cells():
    corners = np.stack(np.meshgrid(np.arange(7.0), np.arange(6.0)), axis=-1)
    for holds in np.random.default_rng(0).random((20, 5, 6)) < 0.6:
        ends = border(holds, corners).T
        ends = ends[np.isfinite(ends[:, 0])]
        assert len(ends) and not (np.unique(ends, axis=0, return_counts=True)[1] % 2).any()


def test_a_sweep_over_edges_is_mapped_by_their_names():
    from platecheck.compare import sweep

    edges = ["clamped", "simply-supported", "free"]
    for more in ({}, {"disc.outer_edge": edges}, {"disc.thickness": [2e-3, 3e-3]}):
        found = sweep(
            TENSIONED.unloaded(), ["exact"], over={"disc.inner_edge": edges} | more, diameters=2
        )
        axes = found.figures()[0].axes[0]
        assert [
            t.get_text() for t in (axes.get_yticklabels() if more else axes.get_xticklabels())
        ] == edges


def test_the_campbell_diagram_enlarges_and_names_its_crossings():
    whole, enlarged = campbell(load_example("radial-force"), speeds=5).figures()[0].axes
    assert enlarged.get_ylim()[1] < whole.get_ylim()[1] / 10
    assert "n=2\n1479 rpm" in [text.get_text() for text in enlarged.texts]  # computed: 1479.05


def test_the_demo_opens_with_what_it_found(cli):
    run = cli("demo")
    assert run.out.startswith("On Vlasov's saw, his two-term method is within 5%")
    assert (run.status, "FAIL" in run.out) == (0, False)


@pytest.mark.parametrize(
    ("words", "counts"),
    [
        ("compare --methods galerkin --diameters 0-1", (3, 0, 0)),
        ("compare --methods galerkin-1 --diameters 0,5", (3, 2, 0)),
        ("compare --methods galerkin-1 --diameters 0 --circles 0-1", (3, 2, 0)),
        ("modes", (1, 0, 1)),
    ],
)
def test_junit_fails_unless_the_run_passes(cli, case_file, tmp_path, words, counts):
    command, *options = words.split()
    path = case_file("zhodzishsky", ("Zhodzishsky's", "<&\\u0001"))
    run = cli(command, path, *options, "--junit", "ci/junit.xml")
    suite = ElementTree.parse(tmp_path / "ci" / "junit.xml").find("testsuite")
    assert (
        tuple(len(suite.findall(f".//{tag}")) for tag in ("testcase", "failure", "skipped"))
        == counts
    )
    assert (int(suite.get("failures")), run.status) == (counts[1], bool(counts[1]))


def test_junit_never_replaces_an_input(cli, case_file):
    text = (path := case_file("annulus")).read_text()
    run = cli("modes", path, "--junit", path)
    assert (run.status, "--junit" in run.err, path.read_text()) == (2, True, text)


def test_a_file_barred_by_a_doubt_is_not_shown_as_passing(tmp_path):
    result = compare(TENSIONED, against=[62.28, 116.97])  # The three lowest modes are absent.
    assert '<p class="pass">' not in write_report(result, tmp_path).read_text()


def test_a_single_mode_is_not_called_the_lowest_of_several(cli, case_file):
    assert "The mode n=3 is at " in cli("modes", case_file("saw"), "--diameters", "3").out


@pytest.mark.parametrize(("units", "unit"), [("metric", "N/mm"), ("inch", "lbf/in")])
def test_a_limits_error_has_two_digits_in_any_unit(cli, case_file, units, unit):
    shown = cli("limits", case_file("saw"), "--units", units).out
    error = re.search(rf"rim stiffness +[\d.]+ {unit} +([\d.]+) {unit}", shown)[1]
    assert len(error.replace(".", "").lstrip("0")) == 2
