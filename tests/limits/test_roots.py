"""Root-finding on pencils A + t B built from their roots, and settling on made-up levels."""

import math
from itertools import count

import numpy as np
import pytest
from platecheck.limits.search.pencils import _crossings_by_inertia, roots_about, stable_point
from platecheck.limits.search.settling import settle
from platecheck.model import AccuracyError
from platecheck.model.messages import Message

TOO_LARGE = Message.error("limit_search.prestress_too_large")


def pencil(rising, falling, seed):
    """Congruent to a diagonal of t - root for each rising root, and root - t for each falling."""
    roots, signs = np.r_[rising, falling], np.r_[np.ones(len(rising)), -np.ones(len(falling))]
    mix = np.eye(len(roots)) + 0.3 * np.random.default_rng(seed).normal(size=(len(roots),) * 2)
    return (mix.T @ np.diag(d) @ mix for d in (-signs * roots, signs))


@pytest.mark.parametrize("seed", range(10))
def test_a_narrow_stable_range_far_out_is_found_with_all_roots(seed):
    start = 10 ** np.random.default_rng(seed).uniform(-1, 5)
    rising, falling = start * np.array([1, 0.5, -3]), start * np.array([1 + 1e-4, 2, 40])
    a, b = pencil(rising, falling, seed)
    point = stable_point(a, b, typical=1.0, largest=1e8)
    assert rising[0] < point < falling[0]
    assert np.concatenate(roots_about(a, b, point)) == pytest.approx(
        np.r_[rising, falling], rel=1e-6
    )


@pytest.mark.parametrize("seed", range(5))
def test_with_no_stable_range_the_roots_are_found_by_inertia(seed):
    a, b = pencil([5.0], [2.0, 9.0], seed)
    assert stable_point(a, b, typical=1.0, largest=100.0) is None
    found = list(_crossings_by_inertia(a, b, n=3, largest=100.0, ranks=math.inf))
    assert [crossing.t for crossing in found] == pytest.approx([2, 5, 9])
    assert [(c.rank, c.rising) for c in found] == [(1, False), (1, True), (1, False)]


def settled(levels):
    def evaluate(level):
        if level is None:
            raise AccuracyError(TOO_LARGE)
        return {key: (value, None) for key, value in level.items()}

    return settle(levels, evaluate, lambda key, now: 1e-2)


def test_each_quantity_settles_by_itself():
    rows = (1, 5, math.inf), (1.001, 6, math.inf), (9, 5, 3)
    found = settled(dict(zip("abc", row)) for row in rows)
    assert (found["a"].value, found["a"].error) == (1.001, pytest.approx(1e-3, rel=1e-4))
    assert found["b"].reason.values == {"change": pytest.approx(1 / 5)}
    assert "does not settle" in str(found["b"].reason)
    assert (found["c"].exists, found["c"].reason) == (False, None)


def test_a_level_that_fails_keeps_what_had_settled():
    found = settled([{"a": 1, "b": 1}, {"a": 1, "b": 2}, None])
    assert (found["a"].value, found["b"].reason) == (1, TOO_LARGE)
    with pytest.raises(AccuracyError):
        settled([None])


def test_no_level_is_solved_after_all_have_settled():
    levels = iter([{"a": 1}, {"a": 2}, {"a": 2}, {"a": 3}])
    assert (settled(levels)["a"].value, next(levels)) == (2, {"a": 3})


def test_only_the_essential_quantities_keep_the_refinement_going():
    levels = iter([{"a": (1, None), "b": (k, None)} for k in (1, 2, 3)])
    found = settle(levels, dict, lambda key, now: 1e-2, essential=lambda key: key == "a")
    assert (found["a"].exists, found["b"].exists, len(list(levels))) == (True, False, 1)


def test_a_method_with_one_level_gives_its_value_without_an_error():
    found = settled([{"a": 4}])["a"]
    assert (found.value, found.error, found.exists) == (4, None, True)


def test_a_value_that_never_settles_ends_the_refinement():
    assert not settled({"a": k} for k in count(1))["a"].exists
