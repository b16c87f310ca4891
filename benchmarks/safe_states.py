"""Does a permitted speed hold in every state, and does a band do all that its sheet says?

Seeded random saws and blades are checked by solvers that are not ours.

python benchmarks/safe_states.py [--saws 100] [--blades 20] [--bounds 1] [--first 0]
"""

import argparse
import cmath
import math
import tempfile
from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
from other_solvers import NgsolveSaw, SplineSaw
from platecheck.compare import limits, tension
from platecheck.limits.search.paths import speed_path
from platecheck.limits.search.solver import LimitSolver
from platecheck.methods.choice import choose
from platecheck.model import Band, Disc, DiscCase, Heating, Material, MeshFile, Rotation, Slot
from platecheck.model.io.quantities import RPM
from platecheck.model.kinds import Task
from platecheck.model.results import Settings
from threadpoolctl import threadpool_limits

# The relative errors that the two solvers together may have: of a frequency, and of a stress.
DISC_ERRORS, BLADE_ERRORS = (1e-3, 3e-3), (6e-3, 3e-2)


def shop_saw(seed):
    """A plain saw of a usual size, at a speed and a heat that matter, of soft or hard steel."""
    rng = np.random.default_rng([seed, 3])
    outer = rng.uniform(0.2, 0.9)
    collar, h = outer * rng.uniform(0.2, 0.45), outer * rng.uniform(0.004, 0.013)
    steel = Material(2.1e11, 0.3, 7850.0, 1.2e-5, 45.0, yield_strength=rng.choice([3e8, 5e8, 1e9]))
    case = DiscCase(steel, Disc(outer, collar, h, bore_diameter=collar * rng.uniform(0.2, 0.6)))
    case = replace(case, rotation=Rotation(rng.uniform(1.5, 4.5) * case.eigenvalue_scale**0.5))
    rim = 293 + min(rng.uniform(0.3, 4) * (2 * h / outer) ** 2 / 1.2e-5, 90)
    heatings = None, Heating(293, rim), Heating(293, rim, "power", rng.uniform(2, 10))
    return replace(case, heating=heatings[rng.integers(3)])


def with_random_band(case, seed):
    """The band may be strong enough to dish the saw, or to yield it."""
    rng, collar, rim = np.random.default_rng(seed), case.disc.inner_radius, case.disc.outer_radius
    start, width = (rim - collar) * rng.uniform([0, 0.05], [0.6, 0.3])
    thinning = rng.uniform(1, 25) * (case.disc.thickness / rim) ** 2
    return replace(case, tensioning=(Band(collar + start, collar + start + width, thinning),))


def toothed_rim(radius, teeth, slots, depth):
    """The corners of a rim with round gullets, some of which are deep slots, with their bulges."""
    corners, pitch = [], 2 * math.pi / teeth
    is_slot = [tooth % (teeth // slots) == 0 for tooth in range(teeth + 1)]
    half_angles = [math.asin(0.012 if deep else min(pitch / 7, 0.03)) for deep in is_slot]
    for tooth in range(teeth):
        mouth = cmath.rect(radius, half_angles[tooth])
        side, bottom = mouth.imag, radius * (1 - depth if is_slot[tooth] else 0.95)
        # The tooth's back lies exactly on the rim, so that both solvers heat all of it.
        back = math.tan((pitch - half_angles[tooth] - half_angles[tooth + 1]) / 4)
        own = (
            (mouth.conjugate(), 0),
            (bottom - side * 1j, -1),
            (bottom + side * 1j, 0),
            (mouth, back),
        )
        corners += [(z * cmath.rect(1, tooth * pitch), bulge) for z, bulge in own]
    return corners


def drawn(case, corners, folder):
    import ezdxf

    drawing, path = ezdxf.new(units=ezdxf.units.MM), Path(folder) / "blade.dxf"
    outline = [(1e3 * z.real, 1e3 * z.imag, bulge) for z, bulge in corners]
    drawing.modelspace().add_lwpolyline(outline, "xyb", close=True)
    drawing.modelspace().add_circle((0, 0), 1e3 * case.disc.bore_radius)
    drawing.saveas(path)
    return replace(case, mesh=MeshFile(path))


def shop_blade(seed, folder):
    """A `shop_saw` with slots, and the corners of its rim. Every third one is a toothed drawing."""
    case, rng = shop_saw(1000 + seed), np.random.default_rng([seed, 4])
    case = replace(case, rotation=Rotation(0.8 * case.speed))
    radius, count, depth = case.disc.outer_radius, int(rng.integers(3, 7)), rng.uniform(0.12, 0.25)
    if seed % 3 < 2:
        return replace(
            case, slot=(Slot(count, depth * radius, rng.uniform(0.01, 0.03) * radius),)
        ), None
    corners = toothed_rim(radius, count * int(rng.integers(3, 6)), count, depth)
    return drawn(case, corners, folder), corners


def faults_of_limits(found, other, errors, inside=(0.5,)):
    """The states that are beyond a limit, and that the limits call safe.

    `inside` holds fractions of the speed and of the heat, to show that the corners suffice.
    """
    top, strength = (found.permitted_speed_rpm or 0) * RPM, found.case.material.yield_strength
    bottom = (1 + 3 * errors[1]) * (found.least_safe_speed_rpm or 0) * RPM
    speeds = [bottom + share * (top - bottom) for share in (0, *inside, 1)] if top > bottom else []
    speeds = speeds if top else []
    for speed, heat in product(speeds, (0, *inside, 1) if found.case.heating else (0,)):
        if not other.is_stable(speed, heat, 1):
            yield f"unstable at {speed / RPM:.0f} rpm with the heat {heat}"
        if other.peak_stress(speed, heat, 1) > (1 + errors[1]) * strength:
            yield f"yields at {speed / RPM:.0f} rpm with the heat {heat}"
    if found.dishes_off_arbor is other.is_stable(0, 0, 1, hung=True):
        yield "dishing off the arbor is misjudged"
    if not found.at_rest and other.peak_stress(0, 0, 1, hung=True) > (1 + errors[1]) * strength:
        yield "yields off the arbor"
    if top:  # The limit that governs is really there.
        speed, heat = top / 0.85, int(found.governing_state == "hot")
        if found.governs == "strength":
            if not math.isclose(other.peak_stress(speed, heat, 1), strength, rel_tol=errors[1]):
                yield "the speed of first yield is wrong"
        elif [other.is_stable(speed * (1 + s * errors[0]), heat, 1) for s in (-1, 1)] != [
            True,
            False,
        ]:
            yield "the critical speed is wrong"


def faults_of_sheet(sheet, other, errors):
    """Each statement of a sheet that passed, which the other solver does not confirm."""
    best, window, case = sheet.best, sheet.window, sheet.limits.case
    heats, strength = (0, 1) if case.heating else (0,), case.material.yield_strength
    places = [False] if sheet.settings["allow_dishing"] else [False, True]
    if best.permitted_speed_rpm < (1 - errors[0]) * sheet.untensioned_permitted_speed_rpm:
        yield "the band is worse than none"
    kept = (1 - errors[0]) / (1 - sheet.margin)
    if not all(other.is_stable(0, 0, kept, hung) for hung in places):
        yield "the margin to dishing is not kept"
    peak = max(other.peak_stress(s, heat, 1) for s in (0, case.speed) for heat in heats)
    if peak > (1 + errors[1]) * best.peak_stress_pa:
        yield "the largest stress is understated"
    factors = [0, window.too_little / best.thinning, 1, window.too_much / best.thinning]
    for t in factors[1:]:
        for speed, heat in product((0, case.speed / 0.85), heats):
            if not other.is_stable(speed, heat, t):
                yield f"unstable at {t:.3f} of the thinning and {speed / RPM:.0f} rpm"
            if other.peak_stress(speed, heat, t) > (1 + errors[1]) * strength:
                yield f"yields at {t:.3f} of the thinning and {speed / RPM:.0f} rpm"
        if True in places and not other.is_stable(0, 0, t, hung=True):
            yield f"dishes off the arbor at {t:.3f} of the thinning"
        required = 0.999 * sheet.required_stiffness_n_per_m
        if required and min(other.rim_stiffness(case.speed, h, t) for h in heats) < required:
            yield f"the rim is too soft at {t:.3f} of the thinning"
    for tone in sheet.tones:
        yield from _faults_of_tone(tone, factors, other, errors[0])


def _faults_of_tone(tone, factors, other, error):
    taps = [other.taps(t, tone.tap.state == "hung free") for t in factors]
    for tap in filter(None, (tone.tap, tone.divided_by)):
        said = tap.untensioned_hz, tap.too_little_hz, tap.target_hz, tap.too_much_hz
        true = [each[tap.nodal_diameters] for each in taps]
        # An error of omega^2 does not shrink as a tone falls, so it is scaled by the highest.
        if any(
            a and abs(a**2 - b**2) > 2 * error * max(true[0], b) ** 2 for a, b in zip(said, true)
        ):
            yield f"the tap n={tap.nodal_diameters} {tap.state} is wrong"
    below = tone.divided_by.nodal_diameters if tone.divided_by else None
    steps = np.diff(np.log([each[tone.tap.nodal_diameters] / each.get(below, 1) for each in taps]))
    if (steps.min() < 0 < steps.max()) or abs(steps[1:].sum()) < 3 * 2e-3:
        yield f"the tone {tone.tap.state} does not show the thinning"


def faults_of_a_saw(seed):
    """The faults of the limits with a random band, and of the sheet, with the sheet's outcome."""
    case, rng = shop_saw(seed), np.random.default_rng([seed, 5])
    banded = with_random_band(case, rng)
    width = banded.tensioning[0].to_radius - banded.tensioning[0].from_radius
    faults = list(faults_of_limits(limits(banded), SplineSaw(banded), DISC_ERRORS))
    stiffness = float(rng.choice([0, 0.9, 1.05])) * SplineSaw(case).rim_stiffness(0, 0, 0)
    sheet = tension(case, width=width, required_stiffness=stiffness, allow_dishing=seed % 4 == 3)
    return _with_sheet(faults, sheet, SplineSaw(sheet.limits.case), DISC_ERRORS)


def faults_of_a_blade(seed):
    """NGSolve's model has no load that turns, so no rim stiffness is required of a blade."""
    with tempfile.TemporaryDirectory() as folder:
        case, corners = shop_blade(seed, folder)
        sheet = tension(case, required_stiffness=0, allow_dishing=seed % 4 == 3)
    return _with_sheet([], sheet, NgsolveSaw(sheet.limits.case, corners), BLADE_ERRORS)


def faults_of_the_bound(seed):
    """A tensioned blade of 54 teeth, whose lowest 160 modes reach past those of the teeth."""
    rng, steel = np.random.default_rng([seed, 6]), Material(2.1e11, 0.3, 7850.0, 1.2e-5, 45.0)
    band = Band(0.0875, 0.1085, rng.uniform(2e-3, 5e-3))
    case = DiscCase(steel, Disc(0.35, 0.11, 2.5e-3, bore_diameter=0.03), tensioning=(band,))
    corners = toothed_rim(0.175, 54, 6, rng.uniform(0.15, 0.25))
    with tempfile.TemporaryDirectory() as folder:
        blade = choose(drawn(case, corners, folder), "fem", Task.LIMITS)
        solver = LimitSolver(blade, Settings())
        speed = solver.lowest(speed_path(solver.case), first=1).value ** 0.5
    other = NgsolveSaw(case, corners, count=160)
    faults = [] if other.is_stable(0.997 * speed, 0, 1) else ["a mode is critical at a lower speed"]
    other.count = 24
    if other.is_stable(1.003 * speed, 0, 1):
        faults.append("no mode is critical there")
    return f"{speed / RPM:.0f} rpm", faults


def _with_sheet(faults, sheet, other, errors):
    inside = () if sheet.case.is_blade else (0.5,)
    faults += faults_of_limits(sheet.limits, other, errors, inside)
    if sheet.verdict == "pass" and sheet.best.thinning:
        return "band", faults + list(faults_of_sheet(sheet, other, errors))
    return "no band" if sheet.verdict == "pass" else sheet.verdict, faults


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--saws", type=int, default=100)
    parser.add_argument("--blades", type=int, default=20)
    parser.add_argument("--bounds", type=int, default=1)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    args, wrong = parser.parse_args(), 0
    kinds = (
        ("saw", faults_of_a_saw, args.saws),
        ("blade", faults_of_a_blade, args.blades),
        ("bound", faults_of_the_bound, args.bounds),
    )
    for name, function, count in kinds:
        outcomes = Counter()
        for seed in range(args.first, args.first + count):
            with threadpool_limits(1):
                outcome, faults = function(seed)
            outcomes[outcome] += 1
            wrong += len(faults)
            print(f"{name} {seed}: {outcome}", *faults, sep="; ", flush=True)
        print(f"{count} {name}s: {dict(outcomes)}")
    print(f"{wrong} faults")
    return int(wrong > 0)


if __name__ == "__main__":
    raise SystemExit(main())
