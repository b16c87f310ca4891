"""A long run says what it is at, on standard error alone."""

import threading

import pytest
from platecheck.compare import modes
from platecheck.model import load_example
from platecheck.model.io import progress


@pytest.fixture
def at_once(monkeypatch):
    monkeypatch.delenv("PLATECHECK_PROGRESS")
    monkeypatch.setattr(progress, "_QUIET", 0.0)
    monkeypatch.setattr(progress, "_IN_LOG", 1e-3)


def test_a_command_shows_its_stage_and_leaves_the_json_clean(cli, case_file, at_once):
    before = threading.active_count()
    run = cli("limits", case_file("vlasov"), "--json")
    assert run.json["analysis"] == "limits"
    assert "limits, 0 s: critical speeds" in run.err
    assert threading.active_count() == before


def test_it_can_be_turned_off_and_a_program_is_left_quiet(
    cli, case_file, at_once, monkeypatch, capsys
):
    modes(load_example("vlasov"), "fem")
    assert not capsys.readouterr().err
    monkeypatch.setenv("PLATECHECK_PROGRESS", "0")
    assert not cli("limits", case_file("vlasov")).err
