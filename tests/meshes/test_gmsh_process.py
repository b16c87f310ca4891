"""Gmsh's process answers with data, and the caller turns each outcome into its own error."""

import sys

import pytest
from meshing import needs_gmsh
from platecheck.meshes import gmsh_process, gmsh_worker
from platecheck.meshes.gmsh_worker import Drawing, Outcome
from platecheck.model import AccuracyError, InputError

pytestmark = needs_gmsh
RING = Drawing(circles=[0.3, 1.0], spots=[], widest=0.5, rim_size=0.5, scale=1.0)


def test_an_error_of_gmsh_comes_back_with_its_own_text():
    with pytest.raises(AccuracyError, match="could not mesh.*radius") as caught:
        gmsh_process.meshed(RING._replace(circles=[0.3, -1.0]))
    assert caught.value.message.code == "meshing.gmsh_failed"


def test_a_process_that_ends_without_an_answer_is_reported_and_replaced(monkeypatch):
    def no_answer(pipe):
        raise EOFError

    with monkeypatch.context() as patch, pytest.raises(AccuracyError, match="stopped") as caught:
        patch.setattr(gmsh_process.pickle, "load", no_answer)
        gmsh_process.meshed(RING)
    assert caught.value.message.code == "meshing.gmsh_stopped"
    points, triangles = gmsh_process.meshed(RING)
    assert abs(points[triangles]).max() == pytest.approx(1.0)


def test_a_gmsh_that_cannot_be_loaded_names_the_system_packages(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "gmsh", None)
        answer = gmsh_worker.answer(RING._asdict())
    assert answer.outcome is Outcome.NOT_LOADED
    monkeypatch.setattr(gmsh_process._gmsh, "ask", lambda drawing: answer)
    with pytest.raises(InputError, match="apt-get install libglu1-mesa") as caught:
        gmsh_process.meshed(RING)
    assert caught.value.message.values["detail"] == answer.detail


def test_meshing_stops_at_its_time_limit_and_the_next_mesh_is_made(monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(AccuracyError, match="limit of 0.2 s"):
        patch.setattr(gmsh_process, "TIME_LIMIT_S", 0.2)
        gmsh_process.meshed(RING._replace(widest=1e-4))  # This would be 700 million triangles.
    assert len(gmsh_process.meshed(RING)[1])
