"""An option is used or refused, and the advice about thick discs can be followed."""

from dataclasses import replace

import pytest
from cases import BARE, SPINNING, squares
from platecheck.compare import converge, export, limits, matrices, modes, stresses
from platecheck.galerkin import TrialFunctions
from platecheck.methods.choice import choose, choose_one, choose_sides
from platecheck.methods.single import thickness_warning
from platecheck.model import InputError, Mode, NotApplicableError, load_example, with_values
from platecheck.model.kinds import Task
from platecheck.model.results import Selection, Settings

SHAFT, BUSHING, BLADE = map(load_example, ("kholodar", "bushing", "slotted"))
OPTIONS = {"rtol": 1e-2, "terms": 3, "element": "morley", "whole": True}


def powers(case, n, size=5):
    return [lambda r, k=k: (r - case.disc.inner_radius) ** (2 + k) for k in range(size)]


METHODS = {
    **{name: name for name in ("galerkin-1", "galerkin-2", "galerkin", "exact", "fem-ring", "fem")},
    "function": lambda case, n: 1e5,
    "sized function": lambda case, n, size=8: 1e5 * size,
    "trial functions": TrialFunctions("mine", lambda case, n: powers(case, n)),
    "sized trial functions": TrialFunctions("mine", powers),
}


@pytest.mark.parametrize("option", OPTIONS)
@pytest.mark.parametrize("name", METHODS)
def test_an_option_is_accepted_only_if_it_changes_what_the_solver_does(name, option):
    """The truth is the solver itself, called with and without the option."""
    solve = choose(BARE, METHODS[name], Task.MODES).method.solvers.modes
    base = Settings(rtol=1e-3 if name == "fem" else None, checks_units=False)
    given, label = replace(base, **{option: OPTIONS[option]}), (2, 0)
    if (name, option) == ("fem", "rtol"):
        given = replace(base, rtol=1e-8)
    if (name, option) in (("galerkin", "rtol"), ("fem-ring", "rtol")):
        base, label = replace(base, rtol=1e-9), (40, 0)  # A low mode converges at the first try.
    before, after = (solve(BARE, Selection((label,)), settings) for settings in (base, given))
    if before != after or (name, option) == ("exact", "rtol"):  # An exact result meets any rtol.
        choose_one(BARE, METHODS[name], Task.MODES, given)
        return
    with pytest.raises(NotApplicableError) as caught:
        modes(BARE, METHODS[name], **{option: OPTIONS[option]})
    assert (caught.value.key, caught.value.message.code) == (option, "options.not_used")


@pytest.mark.parametrize(
    ("run", "key", "code"),
    [
        (lambda: modes(BARE, "calculix", rtol=1e-3), "rtol", "not_used"),
        (lambda: modes(BARE, terms=4, rtol=1e-3), "rtol", "rtol_with_terms"),
        (lambda: modes(BARE, terms=4, whole=True), "whole", "not_used"),
        (lambda: modes(BLADE, terms=4), "terms", "method_not_applicable"),
        (lambda: modes(SHAFT, element="morley"), "element", "not_used"),
        (lambda: modes(SHAFT, circles=1), "circles", "not_for_shaft"),
        (lambda: converge(BARE, "galerkin", terms=4), "terms", "not_used"),
        (lambda: converge(BUSHING, "fem-ring", whole=True), "whole", "not_used"),
        (lambda: limits(SPINNING, "fem-ring", terms=4), "terms", "not_used"),
        (lambda: matrices(BARE, 2, "galerkin-2", terms=4), "terms", "not_used"),
    ],
)
def test_each_analysis_refuses_an_option_that_its_method_would_ignore(run, key, code):
    with pytest.raises(InputError) as caught:
        run()
    assert (caught.value.key, caught.value.message.code) == (key, f"options.{code}")


def test_the_default_values_are_accepted_by_any_method():
    assert squares(BARE, "galerkin-1", element="p4", whole=False) == pytest.approx(
        squares(BARE, "galerkin-1")
    )


@pytest.mark.parametrize(
    ("methods", "reference", "options", "code"),
    [
        (["galerkin-1"], "fem", {"element": "morley", "whole": True, "rtol": 1e-3}, None),
        (["galerkin-1", "galerkin"], "fem-ring", {"terms": 3, "rtol": 1e-3}, None),
        (["fem"], "galerkin-2", {"whole": True, "rtol": 1e-3}, None),
        (["galerkin"], "galerkin", {"terms": 3, "rtol": 1e-3}, None),
        (["galerkin"], "fem-ring", {"element": "morley"}, "not_used"),
        (["galerkin-1"], "galerkin-2", {"rtol": 1e-3}, "not_used"),
        (["galerkin-1"], "galerkin", {"terms": 3}, "not_for_reference"),
        (["galerkin"], "galerkin-2", {"terms": 3, "rtol": 1e-3}, "rtol_with_terms"),
    ],
)
def test_of_several_methods_one_has_to_use_the_option(methods, reference, options, code):
    def chosen():
        return choose_sides(BARE, methods, reference, Task.MODES, settings=Settings(**options))

    if code is None:
        assert [side.name for side in chosen()[0]] == methods
        return
    with pytest.raises(NotApplicableError) as caught:
        chosen()
    assert caught.value.message.code == f"options.{code}"


@pytest.mark.parametrize(
    ("analysis", "options"),
    [(modes, {}), (stresses, {}), (matrices, {"n": 0}), (export, {"folder": "files"})],
)
@pytest.mark.parametrize("case", [BARE, SHAFT, BUSHING], ids=lambda case: case.kind.name)
def test_a_docstring_lists_the_kinds_of_case_that_are_taken(
    analysis, options, case, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    (line,) = (line for line in analysis.__doc__.splitlines() if "case : " in line)
    if type(case).__name__ in line:
        assert analysis(case, **options) is not None
    else:
        with pytest.raises(InputError):
            analysis(case, **options)


THICK = {"disc.thickness": 0.02}
FIBRES = {"material.hoop_modulus": 1e11, "material.shear_modulus": 3e10}


@pytest.mark.parametrize(
    ("case", "can_be_followed"),
    [
        (with_values(BARE, THICK), True),
        (with_values(BLADE, THICK), False),
        (with_values(BARE, THICK | FIBRES), False),
    ],
    ids=["plain", "blade", "orthotropic"],
)
def test_mindlins_theory_is_advised_only_where_it_is_then_accepted(case, can_be_followed):
    (note,) = thickness_warning(case, (Mode(1.0, nodal_diameters=2, nodal_circles=0),))
    assert ("shear" in str(note), "mindlin" in str(note).lower()) == (True, can_be_followed)

    def followed():
        return modes(with_values(case, {"disc.theory": "mindlin"}), "fem-ring", diameters=2)

    if can_be_followed:
        assert not followed().notes
    else:
        with pytest.raises(InputError):
            followed()
