"""Mesh files made by Gmsh, as a user would make them. Sizes are in millimetres."""

from dataclasses import replace

import pytest
from cases import BARE, hertz, vary
from platecheck.compare import modes
from platecheck.model import MeshFile

try:
    import gmsh
except (ImportError, OSError):
    gmsh = None

needs_gmsh = pytest.mark.skipif(gmsh is None, reason="Gmsh or one of its libraries is missing")


def write_annulus(path, order=1, quads=False, bore=None, collar=True, size=30, options=()):
    """Radii 50 and 200. With a `bore` it runs on under the collar, whose circle may be left out.

    Groups: hub (the collar's edge), flange (the surface under it), rim and blade. The tag 1 is
    used both for a curve and for a surface.
    """
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        model, occ = gmsh.model, gmsh.model.occ
        radii = [200, *[50] * collar, *[bore] * bool(bore)]
        circles = [occ.addCircle(0, 0, 0, radius) for radius in radii]
        loops = [occ.addCurveLoop([circle]) for circle in circles]
        faces = [occ.addPlaneSurface(list(pair)) for pair in zip(loops, loops[1:])]
        occ.synchronize()
        model.addPhysicalGroup(1, [circles[1]], 1, "hub")
        model.addPhysicalGroup(2, faces[:1], 1, "blade")
        if not dict(options).get("SaveAll"):
            model.addPhysicalGroup(1, circles[:1], 2, "rim")
        if len(faces) > 1:
            model.addPhysicalGroup(2, faces[1:], 2, "flange")
        settings = {"MeshSizeMax": size, "ElementOrder": order, "RecombineAll": quads}
        for name, value in (settings | {"MeshSizeFromCurvature": 14} | dict(options)).items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        model.mesh.generate(2)
        gmsh.write(str(path))
    finally:
        gmsh.finalize()
    return path


PLAIN = vary(
    BARE, disc__outer_diameter=0.4, material__thermal_expansion=1.2e-5, material__conductivity=45.0
)


def assert_meets_the_ring(path, clamp, case=PLAIN):
    found = modes(replace(case, mesh=MeshFile(path, "mm", clamp)), diameters=range(3)).modes
    for mode, true in zip(found, hertz(case, diameters=range(3))):
        assert abs(mode.frequency_hz - true) < mode.frequency_error_hz < 2e-4 * true
