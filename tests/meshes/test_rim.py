"""A drawn blade takes in the same heat whether or not its teeth's backs lie on the rim's circle."""

import numpy as np
import pytest
from meshing import needs_gmsh
from platecheck.fem.plate.membrane import temperature_rise
from platecheck.fem.plate.space import Space
from platecheck.meshes.imported import imported_mesh
from platecheck.meshes.triangles import RIM

drawings = pytest.importorskip("drawings")
pytestmark = needs_gmsh
HOT = f"""{drawings.CASE}
rotation.speed = "3000 rpm"
heating.rim = "60 degC"
heating.ambient = "20 degC"
"""
TEETH, BACK = 12, 0.8  # The back spans this fraction of the pitch.


def blade(folder, relief):
    """Each tooth has a short land on the circle, and a back that ends `relief` mm inside it."""
    angles = 2 * np.pi / TEETH * np.array([0, 0, 0.15, BACK, BACK])
    tooth = np.array([185, 200, 200, 200 - relief, 185]) * np.exp(1j * angles)
    document, space = drawings.disc(None)
    bulges = np.tile(np.tan(np.diff(angles, append=angles[-1]) / 4), TEETH)
    drawings.add_loop(space, np.outer(drawings.regular(TEETH, 1), tooth).ravel(), bulges)
    return imported_mesh(drawings.case_of(folder, document, text=HOT))


def mean_rise(found):
    space = Space(found.mesh.outside_collar(), 2)
    rise = temperature_rise(found.case, space)(space.inside.shapes, space.positions, slice(None))
    return np.average(rise, weights=space.area)


def warned(found):
    return "mesh_file.backs_not_heated" in [note.code for note in found.notes]


def test_backs_just_inside_the_circle_are_heated_like_backs_on_it(tmp_path):
    on_circle = mean_rise(blade(tmp_path, 0))
    for relief, tolerance in [(0.3, 0.005), (2, 0.03)]:
        found = blade(tmp_path, relief)
        assert mean_rise(found) == pytest.approx(on_circle, rel=tolerance)
        start, end = found.mesh.points[found.mesh.ends[found.mesh.tags == RIM]].T
        assert np.abs(np.angle(end / start)).sum() == pytest.approx(2 * np.pi * BACK)
        assert not warned(found)


def test_backs_too_deep_to_heat_give_a_warning(tmp_path):
    assert warned(blade(tmp_path, 12))
