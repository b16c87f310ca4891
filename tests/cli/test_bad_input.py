"""Bad input ends in status 2 and a message that names the file and the key."""

import resource
import subprocess
import sys

import pytest

SLOT = '[[slot]]\ncount = {}\nlength = "{} mm"\nwidth = "30 mm"\n'
BAND = '[[tensioning]]\nfrom_radius = "{} mm"\nto_radius = "{} mm"\nthinning = 1e-4\n'


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (
            "thickness",
            "thikness",
            'disc.thikness: This is not a known key here. Did you mean "thickness"',
        ),
        ("[rotation]", "[rotaton]", 'Did you mean "rotation"'),
        ("[disc]", "[disk]", 'Did you mean "disc"'),
        ('thickness = "3 mm"', "", "disc.thickness: This key is missing"),
        ('"3 mm"', "3", "disc.thickness: 3 has no unit"),
        ('"3 mm"', "3 mm", "thickness = 3 mm: This is not valid TOML"),
        ('"3 mm"', '"3 kg"', "disc.thickness"),
        ('"3 mm"', '"0 mm"', "disc.thickness"),
        ('"3 mm"', '"-3 mm"', "disc.thickness"),
        ('"3 mm"', '"inf mm"', "disc.thickness"),
        ('"3 mm"', '"3 m"', "disc.thickness"),
        (
            '"3 mm"',
            '[["80 mm", "3 mm"], ["400 mm", "2 mm"]]',
            "disc.thickness: The table must cover",
        ),
        ('"160 mm"', '"1200 mm"', "disc.inner_diameter"),
        ('"1200 rpm"', '"1,200 rpm"', "rotation.speed"),
        ('"90 degC"', '"-300 degC"', "heating.rim"),
        ("local-bessel", "bessel", 'heating.model: "bessel" is not a known value'),
        ("local-bessel", "power", "heating.exponent"),
        ('"saw-steel"', '"saw-steel"\npoisson_ratio = nan', "material.poisson_ratio"),
        ('"saw-steel"', '"saw-steel"\npoisson_ratio = 0.5', "material.poisson_ratio"),
        ("saw-steel", "sawsteel", "material.preset"),
        ("title", "format_version = 2\ntitle", "format_version"),
        ("[heating]", BAND.format(100, 600) + "[heating]", "tensioning[0].to_radius"),
        ("[heating]", BAND.format(10, 300) + "[heating]", "tensioning[0].from_radius"),
        (
            "[heating]",
            SLOT.format(4, 430) + "[heating]",
            "slot[0].length: The cut-out reaches the collar",
        ),
        (
            "[heating]",
            SLOT.format(90, 100) + "[heating]",
            "slot[0]: Each cut-out overlaps its neighbour",
        ),
        ("[heating]", SLOT.format(4, 100) * 2 + "[heating]", "slot[1]: A cut-out overlaps slot[0]"),
        ("[heating]", '[sweep]\n"disc.thicknes" = ["1 mm"]\n[heating]', 'Did you mean "thickness"'),
    ],
)
def test_a_bad_case_is_refused_by_key(cli, case_file, old, new, said):
    run = cli("modes", case_file("vlasov", (old, new)), "--json")
    assert (run.status, run.out) == (2, "")
    assert "vlasov.toml" in run.err
    assert said in run.err


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("modes --diameters 0-61", "--diameters"),
        ("modes --circles 11", "--circles"),
        ("modes --count 0", "--count"),
        ("modes --rtol nan", "--rtol"),
        ("modes --method exact", "Use galerkin-1, galerkin-2, galerkin, fem-ring"),
        ("modes --method galerkin-1 --circles 1", "Use galerkin"),
        ("modes --method fem-rng", 'Did you mean "fem-ring"'),
        ("compare --tolerance 5", "--tolerance"),
        ("compare --against missing.csv", "missing.csv"),
        ("stresses --points 1", "--points"),
        ("converge --levels 2", "--levels"),
        ("sweep", "[sweep]"),
        ("limits --stiffness 50", "--stiffness"),
    ],
)
def test_a_bad_option_is_refused(cli, case_file, words, said):
    command, *options = words.split()
    run = cli(command, case_file("vlasov"), *options)
    assert run.status == 2
    assert said in run.err


def test_an_unreal_material_gets_a_warning(cli, case_file):
    path = case_file("zhodzishsky", ("7800 kg/m^3", "7850 g/cm^3"))
    run = cli("modes", path, "--json")
    assert run.status == 0
    assert "material.density" in run.err
    assert "material.density" in run.json["warnings"][0]


def test_keys_that_do_nothing_get_a_warning(cli, case_file):
    run = cli(
        "modes", case_file("vlasov", add='exponent = 2\n[pressure]\ninner = "1 MPa"'), "--json"
    )
    assert [warning.split()[0] for warning in run.json["warnings"]] == [
        "pressure.inner",
        "heating.exponent",
    ]
    assert run.json["modes"][0]["frequency_hz"] == pytest.approx(27.037529)


@pytest.mark.parametrize(
    ("option", "method"), [("--terms=3", "galerkin"), ("--element=morley", "fem")]
)
def test_an_option_implies_its_method(cli, case_file, option, method):
    assert (
        cli("modes", case_file("vlasov"), option, "--diameters=0", "--json").json["method"]
        == method
    )


def test_new_never_overwrites(cli, tmp_path):
    assert cli("new", "mine.toml", "--json").json["file"] == "mine.toml"
    assert cli("modes", "mine.toml").status == 0
    (tmp_path / "mine.toml").write_text("my edits")
    assert cli("new", "mine.toml").status == 2
    assert (tmp_path / "mine.toml").read_text() == "my edits"


@pytest.mark.parametrize("method", ["galerkin", "fem-ring"])
def test_an_accuracy_out_of_reach_says_what_was_reached(cli, case_file, method):
    run = cli("modes", case_file("vlasov"), "--method", method, "--rtol", "1e-15", "--diameters", 2)
    assert (run.status, run.out) == (3, "")
    assert "reached a relative accuracy of" in run.err


@pytest.mark.parametrize(
    ("added", "options"),
    [
        ("#" * 2**21, []),
        ('[sweep]\n"disc.thickness" = { from = "1 mm", to = "9 mm", step = "1e-12 mm" }', []),
        ('[teeth]\ncount = 1000000000\ndepth = "1 mm"', []),
        ('[mesh]\nfile = "huge.msh"\nunit = "mm"', []),
        ("", ["--count", "1000000000"]),
        ("", ["--terms", "1000000", "--method", "galerkin"]),
    ],
    ids=["file", "sweep", "teeth", "mesh", "count", "terms"],
)
def test_too_much_is_refused_under_caps_on_memory_and_time(case_file, tmp_path, added, options):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    with (tmp_path / "huge.msh").open("wb") as file:
        file.truncate(2**32)
    command = [sys.executable, "-Pm", "platecheck.cli", "modes", case_file("vlasov", add=added)]
    done = subprocess.run([*command, *options], capture_output=True, text=True, preexec_fn=cap)
    assert done.returncode == 2, done.stderr
    assert "Traceback" not in done.stderr
