"""CalculiX as the outside check. Its shells include shear, which costs it up to 0.2% here."""

import subprocess
from dataclasses import replace

import pytest
from cases import BUCKLED, HEATED, SPINNING, TENSIONED, first_quick, needs_ccx, vary
from meshing import needs_gmsh
from platecheck.compare import compare, export, modes
from platecheck.model import Band, Hole, NotApplicableError, Pressure, Slot, Teeth, load_example
from platecheck.resultfiles.lists.frequencies import frequencies_from

STEP = ((0.08, 4e-3), (0.25, 3.5e-3), (0.25, 2.5e-3), (0.5, 2.5e-3))


@needs_ccx
@pytest.mark.parametrize(
    "case",
    [
        vary(HEATED, heating__model="fin", heating__rim=330.0),
        vary(SPINNING, disc__thickness=STEP),
        replace(
            vary(TENSIONED, disc__bore_diameter=0.04), tensioning=(Band(0.04, 0.15, 2e-4, 1e-4, 2),)
        ),
        replace(
            vary(TENSIONED, disc__bore_diameter=0.04, disc__hub="free"), pressure=Pressure(3e5, 1e5)
        ),
    ],
    ids=["spin and heat", "taper and step", "tensioning", "pressure, free hub"],
)
@pytest.mark.slow
def test_each_load_is_within_0_3_percent_of_the_ring(case):
    result = compare(case, ["calculix"], "fem-ring", tolerance="0.3%", diameters=range(4))
    assert result.verdict == "pass"
    assert min(row.mac for row in result.rows) > 0.999


@needs_ccx
@needs_gmsh
@pytest.mark.slow
def test_a_whole_saw_is_within_0_5_percent():
    cutouts = {
        "teeth": Teeth(12, 0.012),
        "slot": (Slot(2, 0.04, 0.004),),
        "hole": (Hole(2, 0.016, 0.28, 1.2),),
    }
    result = compare(
        replace(load_example("toothed"), **cutouts),
        ["calculix"],
        tolerance="0.5%",
        count=7,
        rtol=3e-4,
    )
    assert result.verdict == "pass"
    assert min(row.mac for row in result.rows) > 0.99


@needs_ccx
def test_the_exported_deck_runs_whatever_the_title(tmp_path):
    export(replace(SPINNING, title="Пила\n*INCLUDE, INPUT=x\n"), tmp_path, diameters=0)
    subprocess.run(["ccx", "plate"], cwd=tmp_path, check=True, capture_output=True)
    assert frequencies_from(tmp_path / "plate.dat").measurements[0].frequency_hz == pytest.approx(
        modes(SPINNING, diameters=0).modes[0].frequency_hz, rel=3e-3
    )
    assert "\n*INCLUDE" not in (tmp_path / "plate.inp").read_text()


@needs_ccx
@pytest.mark.parametrize("example", ["zhodzishsky", pytest.param("saw", marks=pytest.mark.slow)])
def test_the_exported_deck_has_a_nonlinear_preload_and_writes_shapes(tmp_path, example):
    """Abaqus carries stress into a frequency step only from a step with NLGEOM."""
    export(case := load_example(example), tmp_path, count=5)
    assert "*STEP, NLGEOM\n*STATIC" in (tmp_path / "plate.inp").read_text()
    subprocess.run(["ccx", "plate"], cwd=tmp_path, check=True, capture_output=True)
    found = [m.frequency_hz for m in frequencies_from(tmp_path / "plate.dat").measurements]
    assert found == pytest.approx([m.frequency_hz for m in modes(case, count=5).modes], rel=5e-3)
    assert (tmp_path / "plate.frd").read_text().count(" DISP ") == 5


@needs_ccx
def test_a_buckled_disc_is_refused():
    with pytest.raises(NotApplicableError, match="Use fem-ring") as caught:
        modes(BUCKLED, "calculix")
    assert caught.value.message.code == "calculix.not_stable"


@pytest.mark.parametrize(
    ("script", "status", "said"),
    [
        (None, 2, "apt-get install calculix-ccx"),
        ("echo '*ERROR in input'; exit 201", 3, "*ERROR in input"),
        ("echo rubbish > plate.dat", 3, "cannot be trusted"),
        ("sleep 60", 3, "did not finish"),
    ],
)
def test_a_missing_failing_or_hanging_ccx(
    cli, case_file, tmp_path, monkeypatch, script, status, said
):
    if script:
        (tmp_path / "ccx").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "ccx").chmod(0o755)
    monkeypatch.setenv("PLATECHECK_CCX", str(tmp_path / "ccx"))
    monkeypatch.setenv("PLATECHECK_CCX_SECONDS", "1" if said == "did not finish" else "60")
    (tmp_path / "results.json").write_text("earlier")
    run = cli("modes", case_file("zhodzishsky"), "--method", "calculix", "--out", ".")
    assert (run.status, said in run.err) == (status, True)
    assert (tmp_path / "results.json").read_text() == "earlier"


@needs_ccx
@pytest.mark.parametrize(
    "thickness", first_quick(1, [3e-3, ((0.08, 4e-3), (0.5, 2.5e-3))]), ids=["uniform", "taper"]
)
def test_calculix_finds_its_own_temperatures(thickness, monkeypatch):
    """The expected values are the series'. The elements' own temperatures are removed."""
    from cases import HEATED, hertz, vary
    from platecheck.methods.calculix import modes as calculix

    case = vary(HEATED, heating__model="fin", heating__rim=320.0, disc__thickness=thickness)
    shells_of = calculix.shells_of
    monkeypatch.setattr(calculix, "shells_of", lambda *args: replace(shells_of(*args), rise=None))
    expected = hertz(case, "galerkin", diameters=[0, 3])
    assert hertz(case, "calculix", diameters=[0, 3]) == pytest.approx(expected, rel=3e-3)
