"""--out loses nothing: inputs stay, only our own stale files go, and a held file stops all."""

import json
import os
import shutil
import stat
from pathlib import Path

import pytest
from cases import HEATED
from platecheck.compare import compare, export, sweep
from platecheck.model import InputError, load_example
from platecheck.model.io.folders import MANIFEST
from platecheck.report import write_report

SWEPT = '[sweep]\n"disc.thickness" = ["3 mm", "4 mm"]'
STEEL = '[material]\npreset = "steel"\n'


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.fixture
def windows_rules(monkeypatch):
    """A file that is open here, or is in the returned set, cannot be moved or deleted."""
    if not Path("/proc/self/fd").is_dir():
        pytest.skip("needs /proc to see the open files")
    held = set()

    def guarded(function):
        def run(*paths, **options):
            opened = {os.path.realpath(link) for link in Path("/proc/self/fd").iterdir()}
            for path in map(os.path.realpath, paths):
                if path in opened or Path(path) in held:
                    raise PermissionError(13, "It is being used by another process", path)
            return function(*paths, **options)

        return run

    for name in ("replace", "rename", "unlink", "remove"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))
    return held


@pytest.mark.parametrize("spelling", ["d/results.csv", "d/../d/results.csv", "link.csv"])
def test_the_list_that_was_read_is_never_replaced(cli, case_file, tmp_path, spelling):
    (tmp_path / "d").mkdir()
    (tmp_path / "d/results.csv").write_text("n,frequency_hz\n2,70\n")
    os.link(tmp_path / "d/results.csv", tmp_path / "link.csv")
    before = contents("d")
    run = cli("compare", case_file("zhodzishsky"), "--against", spelling, "--out", "d")
    assert (run.status, "results.csv" in run.err, contents("d")) == (2, True, before)


def test_nor_by_a_program(tmp_path):
    (tmp_path / "results.csv").write_text("n,frequency_hz\n2,70\n")
    result = compare(load_example("zhodzishsky"), against=tmp_path / "results.csv")
    with pytest.raises(InputError, match="which the run read"):
        write_report(result, tmp_path)
    assert list(contents(tmp_path)) == ["results.csv"]


def test_nor_a_case_a_temperature_file_or_an_included_mesh(cli, tmp_path):
    disc = '[disc]\nthickness = "2 mm"\nouter_diameter = "500 mm"\ninner_diameter = "125 mm"\n'
    Path("results.csv").write_text("radius (mm),temperature (degC)\n0,20\n250,30\n")
    heating = '[heating]\nmodel = "table"\nambient = "20 degC"\nfile = "results.csv"\n'
    Path("a.toml").write_text(STEEL + disc + heating)
    Path("case-as-run.toml").write_text(STEEL + disc)
    cli("export", "case-as-run.toml", "--diameters", "0", "--out", "e")
    Path("e/main.inp").write_text("*INCLUDE, INPUT=plate.inp\n")
    Path("b.toml").write_text(STEEL + disc + '[mesh]\nfile = "e/main.inp"\nunit = "m"\n')
    for words, kept in (
        ("stresses a.toml --out .", "results.csv"),
        ("stresses case-as-run.toml --out .", "case-as-run.toml"),
        ("export b.toml --diameters 0 --rtol 1e-2 --out e", "e/plate.inp"),
    ):
        before, run = Path(kept).read_bytes(), cli(*words.split())
        assert (run.status, kept in run.err, Path(kept).read_bytes()) == (2, True, before)


def test_a_saved_case_can_be_run_into_its_own_folder(cli, case_file):
    cli("stresses", case_file("saw"), "--out", "d")
    assert cli("stresses", "d/case-as-run.toml", "--out", "d").status == 0
    assert Path("d/case-as-run.toml").exists()


@pytest.mark.parametrize("with_manifest", [True, False])
def test_only_our_own_stale_files_go(cli, case_file, with_manifest):
    cli("limits", case_file("saw"), "--method", "galerkin-1", "--out", "d")
    assert len(list(Path("d").glob("results-*.csv"))) > 0
    if not with_manifest:  # as version 0.1 left it
        Path("d", MANIFEST).unlink()
    theirs = {"notes.txt", "photo.png", "results-mine.csv", "rim.png"}  # The last is edited.
    for name in theirs:
        Path("d", name).write_text("mine")
    for folder in ("d", "fresh"):
        cli("stresses", case_file("saw"), "--out", folder)
    assert set(contents("d")) - {"rim.pdf"} == set(contents("fresh")) | theirs
    assert all(Path("d", name).read_text() == "mine" for name in theirs)


def test_a_stale_file_that_was_read_stays(cli, case_file):
    cli("export", case_file("zhodzishsky"), "--diameters", "0", "--out", "d")
    path = case_file("zhodzishsky", add='[mesh]\nfile = "d/plate.msh"\nunit = "m"')
    assert cli("modes", path, "--count", "1", "--rtol", "1e-2", "--out", "d").status == 0
    assert {"plate.msh", "plate.inp"} & set(contents("d")) == {"plate.msh"}


def test_a_manifest_cannot_point_outside_its_folder(cli, case_file):
    cli("stresses", case_file("saw"), "--out", "d")
    shutil.copy("d/stresses.png", "mine.png")
    digest = json.loads(Path("d", MANIFEST).read_text())["stresses.png"]
    Path("d", MANIFEST).write_text(json.dumps({"../mine.png": digest}))
    assert cli("stresses", case_file("saw"), "--out", "d").status == 0
    assert Path("mine.png").exists()


def test_a_programs_export_and_report_share_a_folder(tmp_path):
    write_report(export(HEATED, tmp_path, diameters=0), tmp_path)
    assert {"plate.inp", "report.html"} <= set(contents(tmp_path))


@pytest.mark.parametrize("name", ["results.csv", "stresses.png", "results.tex"])
def test_a_held_file_leaves_the_folder_as_it_was(cli, case_file, tmp_path, windows_rules, name):
    cli("stresses", case_file("vlasov"), "--out", "d")
    before = contents("d")
    windows_rules.add((tmp_path / "d" / name).resolve())
    run = cli("export", case_file("zhodzishsky"), "--diameters", "0", "--out", "d")
    assert (run.status, name in run.err, contents("d")) == (3, True, before)


def test_a_sweep_under_windows_rules(cli, case_file, tmp_path, windows_rules):
    words = "sweep", case_file("vlasov", add=SWEPT), "--diameters", "0", "--json"
    assert len(cli(*words).json["points"]) == 2
    assert not contents(tmp_path / "cache" / "platecheck")
    assert len(cli(*words, "--out", "d").json["points"]) == 2
    assert "earlier run" in cli(*words, "--out", "d").json["notes"][-1]
    cli("stresses", words[1], "--out", "d")
    assert not list(Path("d").glob(".sweep-*"))


def test_a_sweeps_points_outlive_its_folder(tmp_path, windows_rules):
    result = sweep(HEATED, over={"disc.thickness": ["3 mm"]}, diameters=0, save_in=tmp_path / "d")
    result.points.file.unlink()
    assert result.points[0].verdict == "pass"


def test_files_are_not_made_in_a_private_folder(cli, case_file, monkeypatch):
    """On Windows a file keeps the permissions of the folder that it was made in."""
    modes, replace = set(), os.replace

    def watched(source, target):
        modes.add(stat.S_IMODE(Path(source).parent.stat().st_mode))
        replace(source, target)

    monkeypatch.setattr(os, "replace", watched)
    cli("stresses", case_file("saw"), "--out", "d")
    assert modes == {stat.S_IMODE(Path("d").stat().st_mode)}


@pytest.mark.parametrize("path", [r"C:\Users\me\blade.msh", r"meshes\new\blade.msh"])
def test_a_path_with_backslashes_gets_the_right_advice(cli, case_file, path):
    run = cli("modes", case_file("zhodzishsky", add=f'[mesh]\nfile = "{path}"\nunit = "mm"'))
    assert (run.status, "forward slashes" in run.err) == (2, True)
