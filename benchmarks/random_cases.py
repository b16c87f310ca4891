"""Seeded random cases, for the accuracy studies here and for the tests."""

import math
from dataclasses import replace

import numpy as np
from platecheck.compare import limits
from platecheck.model import (
    Band,
    Disc,
    DiscCase,
    Heating,
    Hole,
    Material,
    Pressure,
    Rotation,
    Section,
    Shaft,
    ShaftCase,
    ShaftDisc,
    Slot,
    Support,
    Teeth,
    with_values,
)

EDGES = ("clamped", "simply-supported", "free")


def random_disc(seed):
    """Any edges, radius ratio and thickness profile, under loads about the size that matters."""
    rng = np.random.default_rng(seed)

    def log_uniform(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    b = log_uniform(0.05, 1)
    a = b * (rng.uniform(0.1, 0.6) if rng.random() < 0.7 else rng.choice([0.01, 0.03, 0.8, 0.95]))
    h = b * log_uniform(0.003, 0.02) * min(1, 3 * (1 - a / b))
    step, (h1, h2, h3) = rng.uniform(a, b), h * rng.uniform(0.5, 1.5, 3)
    thickness = (h, h, ((a, h1), (b, h2)), ((a, h1), (step, h2), (step, h3), (b, h3)))
    edges = ("clamped", "free") if rng.random() < 0.5 else map(str, rng.choice(EDGES, 2))
    bore = a * rng.uniform(0.3, 1) if rng.random() < 0.3 else a
    hub = (None, None, "fixed", "free")[rng.integers(4)]
    disc = Disc(2 * b, 2 * a, thickness[rng.integers(4)], *edges, hub, 2 * bore)
    material = Material(
        log_uniform(5e10, 4e11), rng.uniform(0.05, 0.45), log_uniform(2e3, 1e4), 1.2e-5, 45.0
    )
    case, strain = DiscCase(material, disc), (h / b) ** 2
    if rng.random() < 0.7:
        case = replace(case, rotation=Rotation(log_uniform(0.3, 12) * case.eigenvalue_scale**0.5))
    if rng.random() < 0.6:
        rim = 293 + min(log_uniform(0.3, 15) * strain / 1.2e-5, 500)
        radii = np.r_[a, np.sort(rng.uniform(a, b, rng.integers(0, 20))), b]
        points = tuple((r, 293 + (rim - 293) * (r / b) ** 3 * rng.uniform(0.8, 1)) for r in radii)
        models = (
            Heating(293, rim),
            Heating(293, rim, "local-bessel"),
            Heating(293, rim, "power", rng.uniform(0.5, 12)),
            Heating(293, model="table", points=points),
        )
        case = replace(case, heating=models[rng.integers(4)])
    for _ in range(rng.choice([0, 0, 1, 1, 2, 3])):
        start, end = np.sort(rng.uniform(bore, b, 2))
        thinning = log_uniform(0.3, 10) * strain
        shape = (thinning * rng.random(), rng.uniform(0, 3)) if rng.random() < 0.3 else ()
        case = replace(case, tensioning=(*case.tensioning, Band(start, end, thinning, *shape)))
    if rng.random() < 0.15:
        case = replace(
            case, pressure=Pressure(*(rng.uniform(-0.3, 0.3, 2) * strain * material.youngs_modulus))
        )
    return case


def random_plate(seed):
    """A `random_disc`, three times in four with a solid centre, springs or another material."""
    case, rng = random_disc(seed), np.random.default_rng([seed, 2])
    if rng.random() < 0.25:
        return case
    b, solid = case.disc.outer_radius, rng.random() < 0.3
    rigidity, span = case.rigidity(case.disc.thickness_range[0]), b - case.disc.inner_radius
    values = {}
    for side in ("inner", "outer"):
        edge = rng.choice(["", "guided", "elastic", "elastic"])
        values |= {f"disc.{side}_edge": str(edge)} if edge else {}
        for key, power in (("stiffness", 3), ("angular_stiffness", 1)) if edge == "elastic" else ():
            sizes = 0, math.inf, 10 ** rng.uniform(-2, 4), 10 ** rng.uniform(-2, 14)
            values[f"disc.{side}_{key}"] = rng.choice(sizes) * rigidity / span**power
    if rng.random() < 0.25:
        values["disc.foundation"] = 10 ** rng.uniform(-1, 4) * rigidity / b**4
    values |= _random_material(case, rng, solid)
    if solid:
        values |= {"disc.inner_diameter": 0.0, "pressure.inner": 0.0}
        tables = {
            "disc.thickness": case.disc.thickness,
            "heating.points": case.heating and case.heating.points,
        }
        values |= {k: ((0.0, t[0][1]), *t[1:]) for k, t in tables.items() if isinstance(t, tuple)}
    return with_values(case, values)


def _random_material(case, rng, solid):
    modulus, density = case.material.youngs_modulus, case.material.density
    a, b, values = case.disc.inner_radius * (not solid), case.disc.outer_radius, {}
    if not solid and rng.random() < 0.4:
        hoop, shear = 10 ** rng.uniform(-1.4, 1.4), 10 ** rng.uniform(-1.5, -0.2)
        values["material.hoop_modulus"] = hoop * modulus
        values["material.shear_modulus"] = shear * modulus * min(hoop, 1)
        values["material.poisson_ratio"] = case.material.poisson_ratio / max(hoop, 1)
    kind = rng.random()
    if kind < 0.25:
        values["material.grading"] = rng.uniform(-1.5, 1.5) * (not solid)
        values["material.density_grading"] = rng.uniform(0 if solid else -1, 1)
    elif kind < 0.45:
        step = rng.uniform(a, b)
        for key, size in (("youngs_modulus", modulus), ("density", density)):
            radii = (a, b) if rng.random() < 0.5 else (a, step, step, b)
            values[f"material.{key}"] = tuple((r, size * rng.uniform(0.4, 2)) for r in radii)
    return values


def near_buckling(case, seed):
    """The case with its tensioning scaled to within a thousandth of buckling, if it has any."""
    if not case.tensioning or case.rigid_harmonics:
        return case
    factor = min(
        (found.factor for found in limits(case, "galerkin", rtol=1e-4).tensioning_factors), key=abs
    )
    factor *= 1 + np.random.default_rng(seed).uniform(-1e-3, 1e-3)
    scaled = {
        f"tensioning[{i}].{key}": getattr(band, key) * factor
        for i, band in enumerate(case.tensioning)
        for key in ("thinning", "thinning_outer")
        if getattr(band, key) is not None
    }
    return with_values(case, scaled) if max(map(abs, scaled.values())) < 0.1 else case


def random_blade(seed):
    """Slots, holes and teeth with a common symmetry; every other one is loaded."""
    rng = np.random.default_rng(seed)
    count, collar, width = (
        int(rng.integers(2, 7)),
        rng.uniform(0.06, 0.16),
        rng.uniform(0.002, 0.006),
    )
    blade = DiscCase(
        Material(2.1e11, 0.3, 7850.0, 1.2e-5, 45.0),
        Disc(0.4, collar, rng.uniform(0.0015, 0.003), bore_diameter=collar * rng.choice([0.4, 1])),
        slot=(Slot(count, rng.uniform(0.025, 0.06), width, (None, 2.5 * width)[rng.integers(2)]),),
        hole=(Hole(count, rng.uniform(0.006, 0.025), rng.uniform(0.2, 0.3), math.pi / count),)
        * rng.integers(2),
        teeth=(
            None,
            Teeth(
                count * int(rng.integers(3, 7)),
                rng.uniform(0.006, 0.015),
                None,
                rng.uniform(0, 0.4),
            ),
        )[rng.integers(2)],
    )
    if seed % 2:
        return blade
    start = rng.uniform(collar / 2, 0.15)
    band = Band(start, start + rng.uniform(0.005, 0.045), 3e-4)
    return replace(
        blade,
        rotation=Rotation(rng.uniform(100, 500)),
        heating=Heating(293, 293 + rng.uniform(5, 60)),
        tensioning=(band,),
    )


def random_rotor(seed):
    """Stepped and hollow, with discs, on any supports or none; every fourth is free."""
    rng = np.random.default_rng(seed)
    sections = tuple(
        Section(rng.uniform(0.05, 0.6), outer, outer * rng.choice([0, rng.uniform(0.2, 0.9)]))
        for outer in rng.uniform(0.02, 0.12, rng.integers(1, 6))
    )
    length = sum(section.length for section in sections)

    def place():
        return float(rng.choice([0, length, *rng.uniform(0, length, 4)]))

    def stiffness(*others):
        return float(rng.choice([math.inf, 10 ** rng.uniform(4, 9), *others]))

    discs = tuple(
        ShaftDisc(place(), rng.uniform(1, 50), inertia, inertia * rng.uniform(0, 2))
        for inertia in rng.uniform(0.005, 1, rng.integers(0, 4))
    )
    count = 0 if seed % 4 == 0 else rng.integers(1, 5)
    supports = tuple(Support(place(), stiffness(), stiffness(0, 0, 0)) for _ in range(count))
    theory = str(rng.choice(["timoshenko", "euler-bernoulli"]))
    shaft = Shaft(sections, discs, supports, "rayleigh" if seed % 5 == 4 else theory)
    return ShaftCase(
        Material(2e11, 0.3, 7800.0), shaft, Rotation(rng.choice([0, 1, 1]) * rng.uniform(10, 2000))
    )


def random_saw(seed):
    """For the limits: in turn any disc, a thin rim, a knife edge, and one buckled at rest."""
    if seed % 4 == 0:
        return random_disc(seed)
    rng = np.random.default_rng([seed, 1])
    b = rng.uniform(0.1, 0.5)
    a, h = b * rng.uniform(0.15, 0.6), b * rng.uniform(0.006, 0.02)
    knee, thin = a + (b - a) * rng.uniform(0.6, 0.93), h * rng.uniform(0.08, 0.4)
    profiles = {
        1: ((a, h), (knee, h), (knee, thin), (b, thin)),
        2: ((a, h), (knee, h), (b, thin * rng.uniform(0.4, 1))),
        3: (h, ((a, h), (b, h * rng.uniform(0.4, 1))))[rng.integers(2)],
    }
    edge = ("clamped", "clamped", "simply-supported")[rng.integers(3)]
    disc = Disc(2 * b, 2 * a, profiles[seed % 4], edge, hub=("fixed", "free")[rng.integers(2)])
    case = DiscCase(Material(2.1e11, rng.uniform(0.2, 0.4), 7850.0, 1.2e-5, 45.0), disc)
    speed = rng.uniform(0.5, 5) * h / b**2 * math.sqrt(2.1e11 / 7850 / 11)
    case, strain = replace(case, rotation=Rotation(speed)), (h / b) ** 2
    strong = 8 if seed % 4 == 3 else 1
    if rng.random() < 0.6:
        rim = 293 + strong * rng.uniform(0.05, 1) * strain / 1.2e-5
        models = Heating(293, rim), Heating(293, rim, "power", rng.uniform(1, 12))
        case = replace(case, heating=models[rng.integers(2)])
    if rng.random() < 0.6 or (strong > 1 and not case.heating):
        start = a + (b - a) * rng.uniform(0, 0.7)
        band = Band(
            start, start + (b - a) * rng.uniform(0.05, 0.3), strong * rng.uniform(0.5, 8) * strain
        )
        case = replace(case, tensioning=(band,))
    return case
