"""A verdict accounts for everything.

The true frequencies are those of tests/reference, whose corpus also writes the files.
"""

import os
import subprocess
import sys
from collections import Counter
from xml.etree import ElementTree

import decks
import numpy as np
import pytest
import verdicts as benchmark
from cases import BARE, BUCKLED, first_quick, needs_ccx, vary
from decks import CASE, solved
from meshing import gmsh
from platecheck.compare import compare
from platecheck.compare.outside.in_plane import lowest_in_plane
from platecheck.model import FrequencyFile, InputError, Measurement
from platecheck.report import as_json, as_junit, write_report
from reference.corpus import correct_file, mistaken_model, spoiled_file
from reference.plate import Plate
from test_shapes import DISC, LOWEST, bessel_mode, tapped, universal

FREE = vary(BARE, disc__inner_edge="free")


def judged(values, case=BARE, **options):
    return compare(case, reference="fem-ring", against=values, **options)


def reasons(result, fate):
    return [e.reason.code.removeprefix("record.") for e in result.record if e.fate == fate]


def samples(make, start, folder, count, with_blades):
    """A blade's reference takes seconds, so only the slow tests have blades."""
    for seed in range(start, start + count):
        (own := folder / str(seed)).mkdir()
        sample = make(seed, own)
        if sample.case.is_plain or (with_blades and gmsh):
            yield seed, sample


@pytest.mark.parametrize("start", first_quick(1, [20_000, 20_100]))
def test_a_correct_file_passes_and_a_spoiled_one_never_does(tmp_path, start):
    is_slow, found = start > 20_000, {}
    for make in (correct_file, spoiled_file):
        (folder := tmp_path / make.__name__).mkdir()
        drawn = samples(make, start, folder, 100 if is_slow else 30, is_slow)
        found[make] = Counter(benchmark.verdict_of(sample) for _, sample in drawn)
    assert set(found[correct_file]) == {"pass"}
    assert set(found[spoiled_file]) == {"fail", "undecided", "refused"}


@pytest.mark.parametrize("seeds", first_quick(1, [range(20_000, 20_004), range(20_010, 20_035)]))
def test_a_seeded_mistake_is_named(tmp_path, seeds):
    drawn = samples(mistaken_model, seeds.start, tmp_path, len(seeds), with_blades=False)
    found = Counter(benchmark.diagnosis_of(sample) for _, sample in drawn)
    # About one model in twenty gets no cause, so even a small sample may have one.
    assert found["right"] >= min(0.85 * found.total(), found.total() - 1) > 0
    assert not found["wrong"]


def test_the_record_has_every_value_and_every_mode_in_range(tmp_path):
    plate = Plate(BARE)
    result = judged({1: plate.hertz(1), 3: plate.hertz(3)})
    record = as_json(result)["record"]
    fates = Counter((entry["nodal_diameters"], entry["fate"]) for entry in record)
    assert result.verdict == "pass"
    assert fates == {
        **{(n, fate): 1 for n in (1, 3) for fate in ("paired", "excluded")},
        (0, "excluded"): 1,
        (2, "excluded"): 2,
    }
    assert all(entry["reason"] for entry in record if entry["fate"] != "paired")
    page = write_report(result, tmp_path).read_text(encoding="utf-8")
    assert "2 paired, 5 excluded, 0 unexplained" in page


def test_a_pass_needs_an_elastic_mode():
    in_kilohertz = [Plate(FREE).hertz(*label) / 1e3 for label in ((2, 0), (0, 1), (3, 0))]
    result = judged(in_kilohertz, FREE)
    assert result.verdict == "undecided"
    assert "kHz" in result.explanations[0].text
    assert compare(FREE, ["galerkin"], "fem-ring", diameters=(0, 1)).verdict == "undecided"


def test_a_zero_is_rigid_only_if_the_case_has_such_a_mode():
    values = [0.0, *(Plate(BARE).hertz(n) for n in (1, 0, 2))]
    assert reasons(judged(values), "unexplained") == ["not_rigid"]


def test_a_stray_zero_cannot_stand_for_a_mode_that_a_table_may_leave_out():
    plate = Plate(FREE)
    assert judged([plate.hertz(2), plate.hertz(3)], FREE).verdict == "pass"
    assert judged([plate.hertz(2), 0.0, plate.hertz(3)], FREE).verdict == "undecided"


def test_a_mode_number_places_a_lone_value():
    """Modes 1 to 5 are n = 1 twice, n = 0, and n = 2 twice."""
    result = judged([Measurement(Plate(BARE).hertz(3), mode_number=6)])
    assert [(row.nodal_diameters, row.verdict) for row in result.rows] == [(3, "pass")]
    assert (result.verdict, reasons(result, "unexplained")) == ("undecided", ["passed_over"] * 3)
    assert not result.explanations


def test_mode_numbers_that_fit_no_mode_prevent_a_pass():
    plate = Plate(BARE)
    values = [Measurement(plate.hertz(n), mode_number=90_001 + i) for i, n in enumerate((1, 0))]
    assert reasons(judged(values), "unexplained") == ["numbers_too_high"]


def test_a_numbering_that_starts_too_high_shows_a_lost_member():
    hertz = [Plate(BARE).hertz(n) for n in (1, 1, 0, 2, 2, 3, 3)]
    listed = [Measurement(value, mode_number=number) for number, value in enumerate(hertz, 1)]
    assert judged(listed).verdict == "pass"
    assert reasons(judged(listed[1:]), "unexplained") == ["member_missing"]


def test_buckled_modes_alone_do_not_pass():
    assert Plate(BUCKLED).omega_squared(2) < 0
    assert "only_buckled" in reasons(judged([0.0], BUCKLED), "unexplained")


def test_a_tap_test_with_a_copied_mode_does_not_pass(tmp_path):
    points, modes = tapped([(2, 0), (3, 0)])
    (file := tmp_path / "a.unv").write_text(universal(points, modes))
    assert judged(file, DISC).verdict == "pass"
    file.write_text(universal(points, [*modes, modes[-1]]))
    assert judged(file, DISC).verdict == "undecided"


@pytest.mark.parametrize("seed", [200_328, 203_288])
def test_a_lost_standing_wave_and_a_complex_root_of_zero_prevent_a_pass(tmp_path, seed):
    assert benchmark.verdict_of(spoiled_file(seed, tmp_path)) == "undecided"


def test_a_table_with_harmonic_indices_may_give_a_standing_pair_once(tmp_path):
    assert benchmark.verdict_of(correct_file(300_761, tmp_path)) == "pass"


def mesh_file(path, places, inner=0.05, zeroed=()):
    """A mesh with some of the nine lowest modes, by Bessel's solution."""
    points = tapped([], 48, np.linspace(inner, 0.2, 9))[0]
    z, modes = points[:, 0] + 1j * points[:, 1], []
    for place in places:
        (n, m), is_second = LOWEST[place], place and LOWEST[place - 1] == LOWEST[place]
        hertz, profile = bessel_mode(n, m, a=inner)
        shape = profile(np.abs(z)) * np.cos(n * np.angle(z) - is_second * np.pi / 2)
        modes.append((0.0 if place in zeroed else hertz, shape))
    path.write_text(universal(points, modes))
    return path


@pytest.mark.parametrize("deleted", range(7))
def test_a_mesh_that_lacks_a_low_mode_passes_only_if_other_modes_were_selected(tmp_path, deleted):
    file = mesh_file(tmp_path / "a.unv", [place for place in range(9) if place != deleted])
    result = judged(file, DISC)
    assert result.verdict == "undecided"
    assert [(u.nodal_diameters, u.nodal_circles) for u in result.unpaired] == [LOWEST[deleted]]
    assert judged(file, DISC, diameters=4).verdict == "pass"


def test_a_whole_mesh_passes_and_one_with_a_copy_or_a_zero_does_not(tmp_path):
    file = tmp_path / "a.unv"
    assert judged(mesh_file(file, range(8)), DISC).verdict == "pass"
    assert judged(mesh_file(file, [0, 1, 2, 3, 3]), DISC).verdict == "undecided"
    assert judged(mesh_file(file, range(5), zeroed=(0, 1)), DISC).verdict == "fail"


def test_the_collar_that_the_nodes_show_goes_before_any_fitted_cause(tmp_path):
    result = judged(mesh_file(tmp_path / "a.unv", range(9), inner=0.053), DISC, tolerance="1%")
    assert [item.mistake for item in result.explanations] == ["collar"]
    assert "106 mm, as the nodes show" in result.explanations[0].text


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"disc__inner_diameter": 0.11}, ["collar"]),
        ({"material__poisson_ratio": 0.1}, ["poisson ratio"]),
        (
            {"disc__inner_edge": "simply-supported", "disc__thickness": 2.4e-3},
            ["edge", "common factor"],
        ),
    ],
)
def test_a_cause_or_a_pair_of_causes_is_fitted_to_a_list(changes, named):
    plate = Plate(vary(BARE, **changes))
    found = judged({n: plate.hertz(n) for n in range(6)}, tolerance="1%").explanations
    assert [item.mistake for item in found if item.group == 0] == named
    assert found[0].together_with == (named[1] if named[1:] else None)


@needs_ccx
def test_a_coarse_mesh_of_calculix_is_named(tmp_path):
    result = compare(DISC, against=solved(tmp_path, solid=True, cells=(2, 10)), tolerance="1%")
    assert result.explanations[0].mistake == "mesh"


def test_another_sheet_is_in_the_record_and_in_the_finding(cli, tmp_path):
    import openpyxl

    book, true = openpyxl.Workbook(), [bessel_mode(n)[0] for n in (2, 3)]
    for sheet, factor in ((book.active, 1.0), (book.create_sheet("Hot"), 1.2)):
        for row in [("nd", "frequency"), *zip((2, 3), (factor * f for f in true))]:
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    (tmp_path / "disc.toml").write_text(CASE)
    words = "compare", "disc.toml", "--against", "a.xlsx", "--reference", "fem-ring"
    assert "Another 2 of its frequencies were not judged" in cli(*words).out
    record = cli(*words, "--json").json["record"]
    left = [e["frequency_hz"] for e in record if e["reason_code"] == "record.part_not_judged"]
    assert left == pytest.approx([1.2 * f for f in true])


def test_junit_has_the_reason_as_the_text_of_a_failure():
    result = judged([Plate(BARE).hertz(n) for n in (1, 0, 3)])
    failures = ElementTree.fromstring(as_junit(result)).findall(".//failure")
    assert len(failures) == 2
    assert all("because of n=2" in failure.text for failure in failures)


@pytest.mark.slow
def test_the_order_of_a_shafts_rows_does_not_depend_on_the_hash_seed():
    script = (
        "from platecheck.compare import compare; from platecheck.model import *\n"
        "given = (87.8, 'forward'), (85.39, 'backward'), (251.78, 'backward')\n"
        "values = [Measurement(omega / 6.283185, whirl=whirl) for omega, whirl in given]\n"
        "print(*(row.whirl for row in compare(load_example('friswell'), against=values).rows))"
    )
    for seed in "012":
        environment = os.environ | {"PYTHONHASHSEED": seed}
        said = subprocess.check_output([sys.executable, "-Pc", script], env=environment, text=True)
        assert said.split() == ["backward", "forward", "backward"]


@pytest.mark.parametrize("empty", ["", [], (), {}, {2: 49.8, 3: []}, np.ma.array([37.2], mask=[1])])
def test_nothing_to_judge_is_refused_and_no_method_is_judged_in_its_place(empty):
    with pytest.raises(InputError):
        judged(empty)


def test_an_empty_file_name_is_refused(cli, case_file):
    run = cli("compare", case_file("saw"), "--against", "")
    assert (run.status, "--against" in run.err) == (2, True)


def test_a_sheet_that_cannot_be_read_is_passed_over_only_by_the_user(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for sheet, row in (
        (book.active, (2, Plate(BARE).hertz(2))),
        (book.create_sheet("b"), (3, "9O")),
    ):
        for cells in (("nd", "frequency"), (1 + 3 * (row[0] - 2), 37.2), row):
            sheet.append(cells)
    book.save(path := tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="Table 2 .* cannot be read"):
        judged(path)
    assert judged(FrequencyFile(path, table=1)).verdict == "pass"


def test_a_fitted_cause_does_not_explain_invented_values():
    assert not judged({0: 40.04, 1: 37.2, 2: 49.83, 3: 112.0, 4: 172.0}).explanations


@needs_ccx
def test_a_model_of_another_thickness_and_a_joined_file_do_not_pass(tmp_path):
    """f goes as h sqrt(E), so twice the thickness and a quarter of the modulus give the same."""
    file = solved(tmp_path, solid=True, modes=3)
    result = judged(file, vary(DISC, disc__thickness=1e-3, material__youngs_modulus=840e9))
    assert {row.verdict for row in result.rows} == {"pass"}
    assert reasons(result, "unexplained") == ["other_thickness"]
    file.write_bytes(2 * file.read_bytes())
    with pytest.raises(InputError, match="two files were joined"):
        judged(file, DISC)


@needs_ccx
@pytest.mark.slow
def test_a_listing_with_an_in_plane_mode_is_undecided_and_its_shapes_pass(tmp_path, monkeypatch):
    monkeypatch.setattr(decks, "THICKNESS", 20.0)
    file = solved(tmp_path, solid=True, modes=14)
    thick = vary(DISC, disc__thickness=0.02, disc__theory="mindlin")
    shapes, listing = judged(file, thick), judged(file.with_suffix(".dat"), thick)
    assert (shapes.verdict, listing.verdict) == ("pass", "undecided")
    lowest = min(mode.frequency_hz for mode in shapes.shapes.set_aside)
    assert 0.8 * lowest < np.sqrt(lowest_in_plane(thick)) / (2 * np.pi) < lowest
