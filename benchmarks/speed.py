"""Time to a given accuracy, platecheck beside its peers, on one thread each.

Times are the best of 3 to 25 runs, and leave out imports. A peer is timed at whichever of its
settings is fastest among those that reach the accuracy; it does not pay for finding that setting,
nor for an error estimate. A peer that is not installed is passed over.
"""

import importlib.util
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import peers
from platecheck.compare import campbell, modes
from platecheck.methods.calculix.deck import deck
from platecheck.methods.calculix.modes import labelled
from platecheck.methods.calculix.process import run_ccx
from platecheck.methods.calculix.results import read_results
from platecheck.methods.calculix.shells import shells_of
from platecheck.model import load_example, new_case


def timed(function, repeats=25):
    times = []
    while len(times) < repeats and (len(times) < 3 or sum(times) < 8):
        start = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - start)
    return min(times), result


def hertz(case, method, **options):
    return np.array([mode.frequency_hz for mode in modes(case, method, **options).modes])


def error(values, truth):
    return float(np.abs(values / truth - 1).max())


def fastest(settings, truth, accuracy):
    """(seconds, error, name) of the quickest setting that is accurate enough, or None."""
    reached = []
    for name, function in settings:
        seconds, values = timed(function, 1)
        if error(values, truth) <= accuracy:
            reached.append((seconds, name, function))
    finalists = [
        (*timed(function), name) for _, name, function in sorted(reached, key=lambda r: r[0])[:3]
    ]
    return min(
        ((seconds, error(values, truth), name) for seconds, values, name in finalists), default=None
    )


def row(work, ours, peer, target):
    own = f"{ours[0]:.3g} s" + (f" (error {ours[1]:.0e})" if ours[1] else "")
    if peer is None:
        return f"| {work} | {own} | not measured | | {target:.3g} |"
    theirs = f"{peer[2]}: {peer[0]:.3g} s (error {peer[1]:.0e})"
    return f"| {work} | {own} | {theirs} | {ours[0] / peer[0]:.3f} | {target:.3g} |"


def measured(function, truth):
    function()  # imports
    seconds, values = timed(function)
    return seconds, error(values, truth)


def against_ngsolve():
    def best(case, truth, accuracy):
        if not importlib.util.find_spec("ngsolve"):
            return None
        settings = (
            (
                f"NGSolve, order {order}, size {size}",
                partial(peers.ngsolve_frequencies, case, order, size),
            )
            for order, size in product(range(3, 9), (1.0, 0.6, 0.4, 0.3, 0.2, 0.14, 0.1))
            if order / size <= 40
        )
        return fastest(settings, truth, accuracy)

    disc, blade = load_example("zhodzishsky").unloaded(), load_example("slotted").unloaded()
    exact = hertz(disc, "exact", count=9)
    for work, case, method, accuracy, target in (
        ("Nine modes of an annulus to 1e-6, `fem-ring`", disc, "fem-ring", 1e-6, 0.1),
        ("The same to 1e-4, `fem`", disc, "fem", 1e-4, 3),
        ("Nine modes of a slotted blade to 1e-4, `fem`", blade, "fem", 1e-4, 1),
    ):
        truth = exact if case is disc else hertz(blade, "fem", count=9, rtol=3e-6)
        ours = measured(partial(hertz, case, method, count=9, rtol=accuracy), truth)
        yield row(work, ours, best(case, truth, accuracy), target)


def against_calculix():
    disc = replace(load_example("vlasov"), heating=None)
    truth = hertz(disc, "galerkin", count=9)

    def ccx(divisions):
        shells = shells_of(disc, (4, 0), divisions)
        found = labelled(
            shells, *read_results(run_ccx(deck(shells, 9)), len(shells.points)), (4, 0)
        )
        return np.array([mode.frequency_hz for mode in found])

    even = graded = coarse = None
    if shutil.which("ccx"):
        grids = ((12, 48), (16, 48), (24, 48), (24, 96))
        even = fastest(
            ((f"CalculiX, even {a} x {b}", partial(ccx, (a, b))) for a, b in grids), truth, 1e-3
        )
        graded = fastest([("CalculiX, graded as `calculix` does", partial(ccx, None))], truth, 1e-3)
        coarse = fastest([("one CalculiX solve, even 12 x 48", partial(ccx, (12, 48)))], truth, 1)
    ours = measured(partial(hertz, disc, "fem", count=9, rtol=1e-3), truth)
    yield row(
        "A spinning disc to 0.1%, `fem`",
        ours,
        min(filter(None, (even, graded)), default=None),
        1 / 30,
    )
    with tempfile.TemporaryDirectory() as folder:
        path = new_case(Path(folder) / "study.toml", "vlasov-study")
        command = [sys.executable, "-m", "platecheck.cli", "sweep", path, "--methods", "galerkin-2"]
        seconds, done = timed(partial(subprocess.run, command, capture_output=True, text=True))
    assert "Of 119 points" in done.stdout, done.stderr
    yield row("Vlasov's 119-point sweep, whole process", (seconds, None), coarse, 1)


def against_ross():
    rotor, speeds = load_example("friswell"), np.linspace(0, 500, 50)

    def diagram(**options):
        branches = campbell(
            rotor, max_speed=speeds[-1], speeds=len(speeds), count=3, **options
        ).branches
        return np.sort(np.array([branch.frequency_hz for branch in branches]).T, axis=1)

    truth, peer = diagram(method="exact"), None
    if importlib.util.find_spec("ross"):
        peers.ross_campbell(3, speeds[:2])  # imports and compiles
        settings = (
            (f"ROSS, {k} elements", partial(peers.ross_campbell, k, speeds))
            for k in (3, 6, 9, 12, 18)
        )
        peer = fastest(settings, truth, 1e-3)
    yield row(
        "A 50-speed Campbell diagram to 0.1%, `fem`",
        measured(partial(diagram, rtol=1e-3), truth),
        peer,
        0.1,
    )


def main():
    print("| Work | platecheck | Peer | Ratio | Target ratio |\n|---|---|---|--:|--:|")
    for rows in (against_ngsolve, against_calculix, against_ross):
        for line in rows():
            print(line, flush=True)


if __name__ == "__main__":
    main()
