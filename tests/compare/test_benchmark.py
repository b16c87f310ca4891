"""The scorecard of methods whose faults are put there on purpose."""

import hashlib
import json
from functools import cache

import pytest
from cases import squares
from platecheck.compare import benchmark
from platecheck.compare.benchmark.suite import VERSION, suite
from platecheck.model import InputError
from platecheck.model.io.casefile import case_tables

true = cache(lambda case: squares(case, "galerkin"))


def test_a_change_to_the_suite_needs_a_new_version():
    text = json.dumps([(family, case_tables(case)) for family, case in suite()])
    assert (VERSION, len(suite()), hashlib.sha256(text.encode()).hexdigest()[:12]) == (
        2,
        49,
        "96a5b3e4e8ff",
    )


def test_the_discs_near_buckling_lie_on_either_side_of_it():
    near = [case for family, case in suite() if family == "near buckling"]
    assert [bool(true(case).min() < 0) for case in near] == [False, False, True, True, False, True]


def test_known_errors_come_out_by_family_and_by_n():
    def mine(case, n):
        if not case.disc.is_uniform:
            raise NotImplementedError("no tapers")
        if case.disc.radius_ratio == 0.9:
            raise ValueError("too narrow")
        return abs(true(case)[n]) * (1.005 if n < 3 else 1.03) ** 2

    found = benchmark(mine, peers=["galerkin-1"])
    scores = {family.name: family for family in found.families}
    spin, total = scores["spin"], found.total
    assert (spin.worst_error, spin.median_error) == pytest.approx((0.03, 0.0175))
    assert (spin.diameters_within_1_percent, spin.within_5_percent) == ((0, 1, 2), 24)
    assert (scores["tapers"].declined, scores["ratios"].failed, total.declined, total.failed) == (
        4,
        1,
        4,
        1,
    )
    assert total.missed_buckling == total.buckled == sum((true(c) < 0).sum() for _, c in suite())
    assert (total.upper_bound, found.peers[0].cases, found.peers[0].median_seconds > 0) == (
        True,
        44,
        True,
    )


def test_a_low_method_is_no_bound_and_may_find_buckling_that_is_not_there():
    total = benchmark(lambda case, n: true(case)[n] - 0.5 * case.eigenvalue_scale, peers=[]).total
    assert (total.upper_bound, total.missed_buckling, total.false_buckling > 0) == (False, 0, True)


def test_a_method_that_solves_nothing_is_an_error():
    with pytest.raises(InputError, match="solved no disc.*ZeroDivisionError"):
        benchmark(lambda case, n: 1 / 0, peers=[])
