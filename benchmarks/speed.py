"""Time to a given accuracy, platecheck beside its peers, on one thread each.

Times leave out imports. A blade's sizes change from run to run, and each side's time is the median
over those runs, which alternate between the two; other times are the best of 3 to 25 runs. A peer
is timed at whichever of its settings is fastest among those that reach the accuracy; it does not
pay for finding that setting, nor for an error estimate. A peer that is missing is passed over.
"""

import importlib.util
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from itertools import product, takewhile
from pathlib import Path

import blades
import numpy as np
import peers
from accuracy import ngsolve_truth
from platecheck.compare import campbell, limits, modes
from platecheck.methods.calculix.deck import deck
from platecheck.methods.calculix.modes import labelled
from platecheck.methods.calculix.process import run_ccx
from platecheck.methods.calculix.shells import shells_of
from platecheck.model import load_case, load_example, new_case, with_values
from platecheck.resultfiles.shapes.calculix_dat import read_results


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


def row(work, ours, peer):
    own = f"{ours[0]:.2g} s" + (f" (error {ours[1]:.0e})" if ours[1] else "")
    if peer is None:
        return f"| {work} | {own} | not measured | |"
    theirs = f"{peer[2]}: {peer[0]:.2g} s" + (f" (error {peer[1]:.0e})" if peer[1] else "")
    return f"| {work} | {own} | {theirs} | {ours[0] / peer[0]:.2g} |"


def measured(function, truth):
    function()  # imports
    seconds, values = timed(function)
    return seconds, error(values, truth)


def once(function, *arguments):
    start = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - start, result


def side_by_side(work, cases, ours, settings, accuracy):
    """A row for nine modes of each case. The peer's setting has to serve on the first two."""
    plain = cases[0].is_plain
    truths = [
        hertz(case, "galerkin", count=9) if plain else np.sqrt(ngsolve_truth(case)) / (2 * np.pi)
        for case in cases
    ]

    def peer(setting, case):
        order, size, per_radius, grading = setting
        return peers.ngsolve_frequencies(case, order, size, per_radius=per_radius, grading=grading)

    serving = []
    for setting in settings:
        runs = (once(peer, setting, case) for case in cases[:2])
        good = list(takewhile(lambda x: error(x[0][1], x[1]) <= accuracy, zip(runs, truths)))
        serving += [(min(run[0] for run, _ in good), setting)] if len(good) == 2 else []
    finalists = [setting for _, setting in sorted(serving)[:3]]
    ours(cases[0])  # imports
    functions = [ours, *(partial(peer, setting) for setting in finalists)]
    runs = [[once(function, case) for function in functions] for case in cases[1:]]
    own, *others = (
        (
            np.median([t for t, _ in side]),
            np.median([error(v, x) for (_, v), x in zip(side, truths[1:])]),
        )
        for side in zip(*runs)
    )
    names = (f"NGSolve, order {order}, size {size}" for order, size, *_ in finalists)
    return row(work, own, min(((*x, name) for x, name in zip(others, names)), default=None))


def against_ngsolve():
    if not importlib.util.find_spec("ngsolve"):
        return
    smooth = [
        (order, size, 1, 0.7)
        for order, size in product(range(4, 9), (1.0, 0.6, 0.4, 0.3, 0.2, 0.14))
        if order / size <= 40
    ]
    toothed = list(product((4, 5), (0.3, 0.2, 0.14), (0.8, 1, 1.3), (0.5, 0.7)))
    fem, ring = partial(hertz, method="fem", count=9), partial(hertz, method="fem-ring", count=9)
    for work, make, ours, settings, accuracy, runs in (
        (
            "The plain disc to 1e-6, `fem-ring`",
            blades.plain,
            partial(ring, rtol=1e-6),
            smooth,
            1e-6,
            21,
        ),
        ("The plain disc, `fem`", blades.plain, fem, smooth, 1e-4, 21),
        ("With four slots", blades.slotted, fem, smooth, 1e-4, 9),
        ("With 50 teeth, 5 slots and 2 holes", blades.toothed, fem, toothed, 1e-4, 7),
        ("The same, heated and tensioned", blades.loaded_toothed, fem, toothed, 1e-4, 7),
        ("The same with 5 holes, and so 5 sectors", blades.symmetric, fem, toothed, 1e-4, 7),
    ):
        yield side_by_side(work, list(map(make, range(runs + 1))), ours, settings, accuracy)


def on_mesh_files():
    """NGSolve meshes the same blade to about as many triangles as the smaller file has."""
    times = {2_000: [], 20_000: [], "peer": []}
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(5):
            case = blades.toothed(seed)
            for count in (2_000, 20_000):
                path = blades.as_mesh_file(case, count, Path(folder))
                times[count].append(once(partial(hertz, load_case(path), "fem", count=9))[0])
            if importlib.util.find_spec("ngsolve"):
                times["peer"].append(once(peers.ngsolve_frequencies, case, 4, 0.068)[0])
    small, large, peer = (np.median(own) if own else None for own in times.values())
    theirs = peer and (peer, None, "NGSolve, order 4, on as many")
    yield row("The spinning toothed blade from a file of 2,000 triangles", (small, None), theirs)
    yield row("From a file of 20,000", (large, None), (small, None, "platecheck, from the 2,000"))


def limits_against_modes():
    cases = [
        with_values(load_example("toothed"), {"teeth.depth": 0.012 + 1e-4 * k}) for k in range(3)
    ]
    ours, own_modes = (np.median([once(f, case)[0] for case in cases]) for f in (limits, modes))
    yield row("`limits` on the `toothed` example", (ours, None), (own_modes, None, "its `modes`"))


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
    )
    with tempfile.TemporaryDirectory() as folder:
        path = new_case(Path(folder) / "study.toml", "vlasov-study")
        command = [sys.executable, "-m", "platecheck.cli", "sweep", path, "--methods", "galerkin-2"]
        seconds, done = timed(partial(subprocess.run, command, capture_output=True, text=True))
    assert "Of 119 points" in done.stdout, done.stderr
    yield row("Vlasov's 119-point sweep, whole process", (seconds, None), coarse)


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
    )


def main():
    print("| Work | platecheck | Peer | Ratio |\n|---|---|---|--:|")
    for rows in (
        against_ngsolve,
        on_mesh_files,
        limits_against_modes,
        against_calculix,
        against_ross,
    ):
        for line in rows():
            print(line, flush=True)


if __name__ == "__main__":
    main()
