"""A count agrees with its noun."""

import pytest
from platecheck.compare import sweep
from platecheck.model import load_example
from platecheck.report import as_text


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ([2e-3], "of 1 row."),
        ([2e-3], "Of 1 point: "),
        ([2e-3, -1.0, -2.0], "Of 3 points: 2 errors"),
    ],
)
def test_the_tally_of_a_sweep(values, words):
    over = {"disc.thickness": values}
    result = sweep(load_example("zhodzishsky"), ["galerkin-1"], over=over, diameters=2)
    assert words in as_text(result)
