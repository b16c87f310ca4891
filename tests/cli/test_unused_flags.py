"""A command refuses a flag that it would not use."""

import pytest


@pytest.mark.parametrize(
    ("example", "words", "flag"),
    [
        ("saw", "modes --method fem-ring --element morley", "--element"),
        ("saw", "limits --methods galerkin --permitted 0.5", "--permitted"),
        ("saw", "limits --methods galerkin --stiffness 20N/mm", "--stiffness"),
        ("saw", "limits --reference fem-ring --curve", "--curve"),
        ("saw", "limits --reference fem-ring --strict", "--strict"),
        ("saw", "limits --methods galerkin --method galerkin-1", "--method"),
        ("saw", "limits --methods ,", "--methods"),
        ("saw", "limits --tolerance 5%", "--tolerance"),
        ("kholodar", "limits --stiffness 20N/mm", "--stiffness"),
        ("kholodar", "limits --curve", "--curve"),
        ("annulus", "limits --stiffness 20N/mm", "--stiffness"),
        ("saw", "tension --measured tap.csv --width 20mm", "--width"),
        ("saw", "tension --measured tap.csv --margin 0", "--margin"),
        ("saw", "tension --fit-collar", "--fit-collar"),
        ("saw", "tension --column 2", "--measured"),
    ],
)
def test_a_flag_with_no_effect_is_refused_by_name(cli, case_file, example, words, flag):
    command, *options = words.split()
    run = cli(command, case_file(example), *options)
    assert (run.status, run.out, f" {flag}: " in run.err) == (2, "", True)


@pytest.mark.parametrize(
    ("words", "flag", "status"),
    [
        ("modes --author Workshop", "--author", 0),
        ("stresses --document-number 12", "--document-number", 0),
        ("converge --dimension 3", "--dimension", 0),
        # This case has no [sweep], and the scheduler is no address, so nothing can be contacted.
        ("sweep --scheduler none:// --jobs 2", "--jobs", 2),
    ],
)
def test_a_flag_that_no_result_depends_on_gets_a_warning(cli, case_file, words, flag, status):
    command, *options = words.split()
    run = cli(command, case_file("saw"), *options)
    assert run.status == status
    assert f"warning: {flag}" in (run.err + run.out).lower()


@pytest.mark.parametrize(("options", "tolerance"), [([], 0.05), (["--tolerance", "1%"], 0.01)])
def test_a_comparison_of_limits_uses_its_tolerance(cli, case_file, options, tolerance):
    run = cli("limits", case_file("kholodar"), "--methods=exact", "--count=1", *options, "--json")
    assert run.json["tolerance"] == tolerance
