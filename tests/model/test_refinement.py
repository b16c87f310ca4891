"""The loop that every method refines by."""

import math

import pytest
from platecheck.model import AccuracyError
from platecheck.model.refinement import first_within, refine


def test_no_level_is_solved_past_the_first_that_is_good_enough():
    levels = iter([(math.inf, "a"), (1e-2, "b"), (1e-4, "c"), (1e-6, "d")])
    assert (first_within("fem", 1e-3, levels), next(levels)[1]) == ("c", "d")


def test_a_stall_ends_it_with_the_best_that_was_reached():
    errors = [1e-3, 1e-7, 2e-7, 0.9e-7, 3e-7, 1e-12]
    with pytest.raises(AccuracyError, match="fem reached .* 9.0e-08, but 1.0e-09"):
        first_within("fem", 1e-9, zip(errors, "abcdef"))
    assert first_within("fem", 1e-9, zip(errors, "abcdef"), patience=math.inf) == "f"


def test_levels_that_cannot_be_judged_are_no_stall():
    assert refine(zip([math.inf] * 5 + [0.0], "abcdef"), 0.0) == ("f", 0.0)


@pytest.mark.parametrize("errors", [[], [math.nan] * 3, [1.0]])
def test_no_result_is_returned_unless_it_is_within_the_tolerance(errors):
    with pytest.raises(AccuracyError):
        first_within("fem", 1e-3, zip(errors, "abc"))
