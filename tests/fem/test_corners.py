"""The peak stress of a drawing: at a smooth notch, and beside a sharp corner."""

import math

import numpy as np
import pytest
from meshing import needs_gmsh
from platecheck.compare import limits
from platecheck.fem.strength import settled_peak
from platecheck.methods.strength import strength_warning
from platecheck.model.io.quantities import RPM

drawings = pytest.importorskip("drawings")
pytestmark = needs_gmsh
SPINNING = (
    drawings.CASE.replace('"steel"', '"steel"\nmaterial.yield_strength = "600 MPa"')
    + 'rotation.speed = "3000 rpm"'
)


def first_yield(case):
    def speed(stresses):
        return math.sqrt(stresses.first_yield("spin", {}, 600e6)) / RPM, {"spin": 1.0}

    return settled_peak(case, speed)


def with_hole(tmp_path, corners, text=SPINNING):
    document, space = drawings.disc()
    drawings.add_loop(space, 90 + np.asarray(corners))
    return drawings.case_of(tmp_path, document, text=text)


def test_the_stress_at_an_ellipse_converges(tmp_path):
    """NGSolve gives 7496 rpm."""
    document, space = drawings.disc()
    space.add_ellipse((90, 0), (0, 12), 0.25)
    peak = first_yield(drawings.case_of(tmp_path, document, text=SPINNING))
    assert abs(peak.value - 7496) < peak.error < 0.01 * 7496
    assert not peak.has_corners


def test_a_sharp_corner_is_left_out_to_one_thickness(tmp_path):
    corners = drawings.regular(4, 15)
    peak = first_yield(with_hole(tmp_path, corners))
    assert peak.has_corners and peak.error < 0.01 * peak.value
    assert np.abs(1e3 * peak.place - 90 - corners).min() == pytest.approx(2.2, rel=1e-3)


@pytest.mark.slow
def test_the_corners_of_a_polygon_do_not_hide_the_stress_of_its_hole(tmp_path):
    """A hole of 24 sides is nearly round, so it must yield at about the speed of a round hole."""
    polygon = first_yield(with_hole(tmp_path, drawings.regular(24, 4)))
    document, space = drawings.disc()
    space.add_circle((90, 0), 4)
    circle = first_yield(drawings.case_of(tmp_path, document, text=SPINNING))
    assert polygon.has_corners and polygon.value == pytest.approx(circle.value, rel=0.05)


def test_a_warning_of_yield_says_that_the_corners_are_left_out(tmp_path):
    case = with_hole(tmp_path, drawings.regular(4, 15), SPINNING.replace("3000", "15000"))
    codes = [message.code for message in strength_warning(case)]
    assert codes == ["strength.exceeded", "strength.corners_left_out"]


@pytest.mark.slow
def test_a_sharp_corner_does_not_block_the_permitted_speed(tmp_path):
    found = limits(with_hole(tmp_path, drawings.regular(4, 15)))
    assert found.permitted_speed_rpm and found.yield_speed_rpm > found.critical_speed_rpm
    assert "limits.sharp_corners" in [message.code for message in found.messages]
