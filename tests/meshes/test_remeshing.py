"""A fine mesh file gives only the shape. The truth is fem-ring's, or the file's own mesh."""

import sys
from dataclasses import replace

import meshio
import numpy as np
import pytest
from cases import hertz, vary
from meshing import PLAIN, needs_gmsh, write_annulus
from platecheck.compare import modes
from platecheck.meshes.imported import imported_mesh
from platecheck.meshes.outlines import remeshing
from platecheck.meshes.triangles import RIM
from platecheck.model import Band, Heating, InputError, MeshFile, ceilings

pytestmark = needs_gmsh
TENSIONED = replace(vary(PLAIN, disc__bore_diameter=0.04), tensioning=(Band(0.1, 0.13, 3e-4),))


def is_remeshed(found):
    return any(message.code == "mesh_file.remeshed" for message in found.messages)


@pytest.mark.parametrize(
    ("case", "shape", "clamp"),
    [
        (PLAIN, {"order": 1}, None),
        (PLAIN, {"order": 2}, "hub"),
        (TENSIONED, {"order": 2, "bore": 20}, "flange"),
        (TENSIONED, {"order": 2, "bore": 20, "collar": False}, None),
    ],
)
def test_a_fine_mesh_costs_what_its_outline_does(tmp_path, case, shape, clamp):
    path = write_annulus(tmp_path / "a.msh", size=8, **shape)
    found = modes(replace(case, mesh=MeshFile(path, "mm", clamp)), diameters=range(3))
    assert is_remeshed(found)
    assert found.unknowns < 12_000  # The file's 4,000 triangles would have 32,000.
    for mode, true in zip(found.modes, hertz(case, diameters=range(3))):
        assert abs(mode.frequency_hz - true) < mode.frequency_error_hz < 2e-4 * true


def pointed_star(path):
    """Twelve pointed teeth and a polygon for a bore, in straight triangles."""
    rings, around = np.linspace(0, 1, 6), np.arange(48)
    rim = 200 - 6 * np.abs((around + 2) % 4 - 2)
    z = ((50 + np.outer(rings, rim - 50)) * np.exp(2j * np.pi * around / 48)).ravel()
    a = np.arange(48 * 5)
    b = a - a % 48 + (a + 1) % 48
    cells = np.r_[np.c_[a, b, b + 48], np.c_[a, b + 48, a + 48]]
    meshio.write(path, meshio.Mesh(np.c_[z.real, z.imag, 0 * z.real], [("triangle", cells)]))
    return path


def test_pointed_teeth_keep_their_rim_and_a_polygon_its_corners(tmp_path, monkeypatch):
    monkeypatch.setattr(remeshing, "_WORTH_TRYING", 0)
    monkeypatch.setattr(remeshing, "_WORTH_KEEPING", 100)
    file = MeshFile(pointed_star(tmp_path / "a.vtu"), "mm")
    case = vary(replace(PLAIN, mesh=file, heating=Heating(293, 320)), disc__outer_diameter=None)
    new, old = (imported_mesh(case, may_remesh).mesh for may_remesh in (True, False))
    assert len(new.triangles) != len(old.triangles)
    for part in (lambda m: m.tags == RIM, lambda m: m.on_boundary):
        lengths = [
            (abs(m.chords) / np.sinc(m.half_angles / np.pi))[part(m)].sum() for m in (new, old)
        ]
        assert lengths[0] == pytest.approx(lengths[1], rel=1e-5)


def test_without_gmsh_a_mesh_is_solved_as_it_is_up_to_the_limit(tmp_path, monkeypatch):
    case = replace(PLAIN, mesh=MeshFile(write_annulus(tmp_path / "a.msh", size=9), "mm"))
    monkeypatch.setitem(sys.modules, "gmsh", None)
    assert len(imported_mesh(case).mesh.triangles) > 3000
    monkeypatch.setattr(ceilings, "TRIANGLES", 3000)
    with pytest.raises(InputError, match="Remeshing it needs Gmsh"):
        modes(vary(case, disc__thickness=0.0021))
