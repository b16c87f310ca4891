"""Is any limit missed or wrong? Against the brute-force solver, over seeded random cases.

python benchmarks/lowest_limits.py [--discs 300] [--blades 20] [--method fem-ring]
"""

import argparse
import sys
from functools import partial
from pathlib import Path

from accuracy import over_seeds
from platecheck.compare import limits, modes
from platecheck.model.io.quantities import RPM
from random_cases import random_blade, random_saw
from threadpoolctl import threadpool_limits

sys.path.append(str(Path(__file__).parent.parent / "tests"))
from reference.limits import lowest_limits  # noqa: E402

# What the brute-force solver itself is good to. Its point load is a slowly converging sum.
TRUTH = {"rim_stiffness_n_per_m": 1e-3, "critical_radial_force_n": 3e-3}
EIGENVALUE_TRUTH = 2e-5


def faults_of_a_disc(seed, method="fem-ring"):
    """The limits that are wrong beyond their error bar, and those that were declined."""
    case = random_saw(seed)
    found = limits(case, method)
    factors = [item.factor for item in found.tensioning_factors]
    ours = vars(found) | {"nearest_tensioning_factor": min(factors, key=abs, default=None)}
    errors = found.errors | {
        "nearest_tensioning_factor": next(
            (
                f.error
                for f in found.tensioning_factors
                if f.factor == ours["nearest_tensioning_factor"]
            ),
            0,
        )
    }
    wrong, declined = [], list(found.unresolved)
    with threadpool_limits(1):
        truth = lowest_limits(case)
    if found.force_model == "plane-stress":  # Brute force has the line model.
        del truth["critical_radial_force_n"]
    if "tensioning_factors" in declined:
        truth.pop("nearest_tensioning_factor", None)
    for key, true in truth.items():
        value = ours[key]
        if key in declined or value == true:
            continue
        if isinstance(true, str) or None in (value, true):
            wrong.append((key, value, true))
            continue
        size = abs(true - 20) if key.endswith("_c") else abs(true)  # the rise above ambient
        if abs(value - true) > (errors.get(key) or 0) + TRUTH.get(key, EIGENVALUE_TRUTH) * size:
            wrong.append((key, value, true))
    return {"wrong": wrong, "declined": [(k, found.reasons[k]) for k in declined], "of": len(truth)}


def faults_of_a_blade(seed, count=60):
    """The modes that `modes` finds slower than n times the speed, just below the critical one."""
    case = random_blade(seed)
    found = limits(case)
    declined = [(key, found.reasons[key]) for key in found.unresolved]
    if not found.critical_speed_rpm:
        return {"wrong": [], "declined": declined, "of": 0}
    rpm = found.critical_speed_rpm - 2 * found.errors["critical_speed_rpm"]
    spectrum = modes(case.at_speed(rpm * RPM), count=count, rtol=1e-3).modes
    standing = [
        m.subject for m in spectrum if (m.frequency_hz or 0) <= m.nodal_diameters * rpm / 60
    ]
    return {"wrong": standing, "declined": declined, "of": len(spectrum)}


def report(name, function, count):
    found = over_seeds(function, count)
    for seed, faults in found.items():
        for kind in ("wrong", "declined"):
            for fault in faults[kind]:
                print(f"{name} {seed}: {kind}: {fault}")
    wrong, declined = (sum(len(f[kind]) for f in found.values()) for kind in ("wrong", "declined"))
    values = sum(faults["of"] for faults in found.values())
    print(f"{len(found)} of {count} {name}s, {values} values: {wrong} wrong, {declined} declined")
    return len(found) == count and not wrong


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--discs", type=int, default=300)
    parser.add_argument("--blades", type=int, default=20)
    parser.add_argument("--method", default="fem-ring")
    args = parser.parse_args()
    sound = [
        report("disc", partial(faults_of_a_disc, method=args.method), args.discs),
        report("blade", faults_of_a_blade, args.blades),
    ]
    return int(not all(sound))


if __name__ == "__main__":
    raise SystemExit(main())
