"""A method takes only what it declares, and a solver never takes one variant for another."""

import copy
from dataclasses import replace

import pytest
from cases import BARE, HEATED
from platecheck.compare import limits, modes
from platecheck.methods.interface import Solvers
from platecheck.methods.registry import METHODS
from platecheck.model import InputError, NotApplicableError, load_example
from platecheck.model.kinds import DISC, SHAFT, Task
from platecheck.model.results import Selection, Settings

DISC_METHODS = {method.name: method for method in METHODS if method.kind is DISC}
SOLVERS = [(name, "p4") for name in DISC_METHODS if not name.startswith(("galerkin-", "calc"))]
SOLVERS += [("fem", "morley")]


def forced(case, table, key, value):
    """Past the case's own checks, as if a later version had added the word."""
    case, part = copy.copy(case), copy.copy(getattr(case, table))
    object.__setattr__(part, key, value)
    object.__setattr__(case, table, part)
    return case


@pytest.mark.parametrize("name", DISC_METHODS)
@pytest.mark.parametrize("key", ["inner_edge", "outer_edge", "theory", "hub"])
def test_the_registry_refuses_a_variant_that_is_not_declared(name, key):
    with pytest.raises(NotApplicableError, match="does not take .*novel"):
        modes(forced(BARE, "disc", key, "novel"), name)


@pytest.mark.parametrize(("name", "element"), SOLVERS)
def test_so_does_each_solver_by_itself(name, element):
    case = forced(BARE, "disc", "outer_edge", edge := "novel")
    with pytest.raises(NotApplicableError, match=edge):
        DISC_METHODS[name].solvers.modes(case, Selection(((0, 0),)), Settings(element=element))


@pytest.mark.parametrize("name", ["galerkin", "fem-ring", "fem"])
def test_and_a_model_of_heating(name):
    case = forced(HEATED, "heating", "model", "novel")
    with pytest.raises(InputError, match="heating.model"):
        DISC_METHODS[name].solvers.modes(case, Selection(((0, 0),)), Settings())


@pytest.mark.parametrize("method", [m for m in METHODS if m.kind is SHAFT], ids=lambda m: m.name)
def test_and_a_theory_of_beams(method):
    case = forced(load_example("kholodar"), "shaft", "theory", "novel")
    with pytest.raises(NotApplicableError, match="novel"):
        method.solvers.modes(case, Selection(count=1), Settings())


def test_a_task_is_declared_not_inferred():
    ring = DISC_METHODS["fem-ring"]
    reason = replace(ring, tasks={Task.MODES}).objection(BARE, Task.LIMITS)
    assert (reason.code, "no operating limits" in str(reason)) == ("methods.other_task", True)
    with pytest.raises(TypeError, match="declares frequencies"):
        replace(ring, tasks={Task.MODES}, solvers=Solvers())


def test_the_library_names_an_argument_and_the_command_line_its_flag(cli, case_file):
    with pytest.raises(InputError) as caught:
        limits(BARE, permitted_fraction=2)
    assert (caught.value.key, "--" in str(caught.value)) == ("permitted_fraction", False)
    assert ": --permitted: " in cli("limits", case_file("saw"), "--permitted", "2").err
    said = cli("modes", case_file("saw"), "--count", "2", "--circles", "1").err
    assert "--count: This option cannot be given together with --diameters or --circles" in said
    # A case's own key is never taken for a flag.
    assert "pressure.count: " in cli("modes", case_file("saw", add="[pressure]\ncount = 1")).err
