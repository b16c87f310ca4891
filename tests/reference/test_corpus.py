"""The corpus itself: its solver, its rules, and that a seed always gives the same file."""

from dataclasses import replace

import numpy as np
import pytest

from .corpus import DISCS, LAYOUTS, correct_file, mistaken_model, spoiled_file
from .corpus.contents import Content, Row
from .corpus.rules import is_correct
from .corpus.spectra import true_modes

# The lowest nine frequencies in Hz, from NGSolve on the real outline, converged to 2e-5.
NGSOLVE = {
    "slotted": "76.7874 76.7874 79.6064 94.0767 96.4584 166.591 166.591 273.859 280.235",
    "slotted-spinning": "96.1818 97.0473 97.0473 118.8225 121.0323 188.916 188.916 292.6728 "
    "299.6225",
}


def shapes_of(disc):
    return [mode for mode in true_modes(DISCS[disc]) for _ in range(1 + mode.double)]


@pytest.mark.parametrize("disc", NGSOLVE)
def test_the_slotted_solver_agrees_with_ngsolve(disc):
    """A tenth of the smallest tolerance. Leaving the slots out would move a mode by over 2%."""
    expected = [float(word) for word in NGSOLVE[disc].split()]
    assert [mode.hertz for mode in shapes_of(disc)[:9]] == pytest.approx(expected, rel=1e-3)


def test_a_shape_has_the_nodal_lines_of_its_label():
    r, theta = np.linspace(0.051, 0.2, 200), np.linspace(0.01, 0.01 + 2 * np.pi, 361)
    for mode in true_modes(DISCS["held"])[:12]:
        signs = np.sign(mode.field(r, theta).real)
        assert np.count_nonzero(np.diff(signs[-1])) == 2 * mode.n
        assert np.count_nonzero(np.diff(signs[:, 0])) == mode.m


def test_only_the_discs_that_are_named_so_are_buckled_or_free():
    for name, case in DISCS.items():
        lowest = true_modes(case)[0].hertz
        assert (lowest < 0, lowest == 0) == ("buckled" in name, "free" in name), name


@pytest.mark.parametrize("draw", [correct_file, spoiled_file, mistaken_model])
def test_a_seed_always_gives_the_same_file(draw, tmp_path):
    seen = set()
    for seed in range(12):
        first = draw(seed, tmp_path)
        data = first.path.read_bytes()
        assert draw(seed, tmp_path) == first
        assert first.path.read_bytes() == data
        seen.add(data)
    assert len(seen) == 12


# The held disc has n = 1, 1, 0, 2, 2, 3, 3, 4, 4, 5, 5, then (0, 1), (1, 1), (1, 1), then n = 6, 6.
@pytest.mark.parametrize(
    ("layout", "places", "expected"),
    [
        ("abaqus", [0, 1, 2, 3], True),  # It is cut within a pair.
        ("abaqus", [0, 2, 3, 5], True),  # Every pair stands once.
        ("frd", [0, 2, 3, 5], False),
        ("abaqus", [0, 1, 2, 3, 5], False),  # Some pairs stand once and some twice.
        ("csv, bare", [0, 1, 2, 3, 5], True),
        ("csv, bare", [0, 1, 3, 4, 5], False),  # It lacks n = 0.
        ("csv, bare", [0, 2, 2, 3], False),  # It has n = 0 twice.
        ("csv, bare", [0, 2, 3, 5, 7, 9, 14], True),  # It lacks the modes with nodal circles.
        ("abaqus", [0, 2, 3, 5, 7, 9, 14], False),
        ("csv, n", [3, 7], True),
        ("csv, n", [3, 7, 11], False),  # It has (0, 1) without (0, 0).
        ("csv, n and m", [3, 7, 11], True),
    ],
)
def test_the_rules_on_lists_worked_by_hand(layout, places, expected):
    case, modes = DISCS["held"], shapes_of("held")
    rows = [Row(mode.hertz, mode, i, mode.n, mode.m) for i, mode in enumerate(modes)]
    rows = tuple(replace(rows[i], number=number) for number, i in enumerate(places, 1))
    content = Content(case, next(x for x in LAYOUTS if x.name == layout), rows)
    assert is_correct(content, case, true_modes(case), 0.01) is expected
