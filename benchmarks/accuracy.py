"""Are the error bars honest, and do the two sides agree? Over seeded random cases.

python benchmarks/accuracy.py [--discs 200] [--blades 110] [--cases 3000] [--rotors 64]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from blades import random_saw
from peers import ngsolve_squares
from platecheck.compare import compare, compare_limits, modes
from platecheck.model import AccuracyError
from random_cases import near_buckling, random_disc, random_plate, random_rotor

# Order, size and elements to a cut-out's radius. The first is usually right to 1e-6.
_PEER_SETTINGS = ((6, 0.1, 1.5), (5, 0.08, 2), (5, 0.05, 4), (5, 0.05, 7), (4, 0.04, 9))
_UNSEEN = 1000  # The constants of a blade's estimate were chosen on seeds below this.


def error_ratios(seed, draw=random_disc):
    """For each method: true error / stated error of each mode, beyond the error bar of galerkin."""
    case = near_buckling(draw(seed), seed) if seed % 3 == 0 else draw(seed)
    options = {"circles": (0, 1) if seed % 4 == 0 else 0}
    try:
        truth = modes(case, "galerkin", rtol=1e-11, **options).modes
    except AccuracyError:  # A table's kinks, or a narrow free ring, allow fewer digits.
        truth = modes(case, "galerkin", **options).modes
    return {
        method: [
            max(abs(mode.omega_squared - true.omega_squared) - true.omega_squared_error, 0)
            / mode.omega_squared_error
            for mode, true in zip(modes(case, method, **options).modes, truth)
            if not mode.rigid
        ]
        for method in ("fem-ring", "fem")
    }


def ngsolve_truth(case):
    """omega^2 from two of NGSolve's settings that agree; None if no two do.

    Netgen now and then turns a curved triangle inside out, and says nothing.
    """
    found = []
    for order, size, per_radius in _PEER_SETTINGS:
        new = ngsolve_squares(case, order, size, 10, 500, per_radius=per_radius, grading=0.5)[:9]
        for old in found:
            if (np.abs(new - old) < 2e-5 * np.maximum(np.abs(new), new[-1] / 10)).all():
                return old if len(found) == 1 else new
        found.append(new)
    return None


def blade_error_ratios(seed):
    """The same for a blade's nine lowest modes, with NGSolve as the truth."""
    case = random_saw(_UNSEEN + seed)
    if (truth := ngsolve_truth(case)) is None:
        raise RuntimeError("NGSolve does not agree with itself")
    return {
        "fem on blades": [
            abs(mode.omega_squared - true) / mode.omega_squared_error
            for mode, true in zip(modes(case, count=9).modes, truth, strict=True)
        ]
    }


def disagreement(seed):
    """The largest gap between galerkin and fem-ring, in units of their error bars' sum."""
    case, rng = random_plate(seed), np.random.default_rng(seed)
    wide = {
        "diameters": rng.integers(0, 61, 3).tolist(),
        "circles": rng.integers(0, 11, 2).tolist(),
    }
    options = ({}, {}, {"count": int(rng.integers(1, 25))}, wide)[seed % 4]
    ours, theirs = (modes(case, method, **options).modes for method in ("galerkin", "fem-ring"))
    return max(
        abs(a.omega_squared - b.omega_squared)
        / (a.omega_squared_error + b.omega_squared_error or 1)
        for a, b in zip(ours, theirs, strict=True)
    )


def rotor_disagreement(seed):
    """The largest relative gap between exact and fem, in frequencies and critical speeds."""
    case = random_rotor(seed)
    rows = compare(case, count=6).rows + compare_limits(case, count=3).rows
    return max(abs(row.discrepancy) for row in rows)


def _guarded(job):
    function, seed = job
    try:
        return function(seed)
    except Exception as error:
        print(f"seed {seed}: {type(error).__name__}: {error}", flush=True)
        return None


def over_seeds(function, count):
    """Results by seed, less the seeds that raised, which are printed."""
    with ProcessPoolExecutor() as pool:
        results = pool.map(_guarded, [(function, seed) for seed in range(count)], chunksize=1)
        return {seed: result for seed, result in enumerate(results) if result is not None}


def report_error_bars(function, count):
    found = over_seeds(function, count)
    sound = len(found) == count
    for method in next(iter(found.values()), ()):
        ratios = np.concatenate([ratios[method] for ratios in found.values()])
        worst = max(found, key=lambda seed: max(found[seed][method]))
        within = np.mean(ratios <= 1)
        print(
            f"{method}: {len(ratios)} modes of {len(found)} cases; {within:.2%} within the "
            f"estimate; true / stated: median {np.median(ratios):.2f}, "
            f"largest {ratios.max():.2f} (seed {worst})"
        )
        sound &= within >= 0.99 and ratios.max() <= 3 and np.median(ratios) > 0.2
    return sound


def report_agreement(function, count, most):
    found = over_seeds(function, count)
    worst = max(found, key=found.get, default=None)
    largest = found.get(worst, 0)
    print(
        f"{function.__name__}: {len(found)} of {count} solved; largest {largest:.2g} (seed {worst})"
    )
    return len(found) == count and largest <= most


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("discs", 200), ("blades", 110), ("cases", 3000), ("rotors", 64)):
        parser.add_argument(f"--{name}", type=int, default=default)
    args = parser.parse_args()
    sound = [
        report_error_bars(partial(error_ratios, draw=random_plate), args.discs),
        report_error_bars(blade_error_ratios, args.blades),
        report_agreement(disagreement, args.cases, 3),
        report_agreement(rotor_disagreement, args.rotors, 1e-6),
    ]
    return int(not all(sound))


if __name__ == "__main__":
    raise SystemExit(main())
