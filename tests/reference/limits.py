"""A disc's lowest limits, as the least over every n up to a large one."""

import math

import numpy as np

from .plate import Plate, is_definite


def lowest_limits(case, highest=200):
    """By the keys of platecheck's `Limits`. A key is left out where brute force cannot tell."""
    plate, every = Plate(case), range(highest + 1)
    sound = case.material.youngs_modulus / (case.material.density * plate.b**2)

    def lowest(load, largest, standing=False, harmonics=every):
        least = math.inf
        for n in harmonics:
            a, b = plate.pencil(n, load, standing)
            if least and not is_definite(a + min(least, largest) * b):
                least = min(least, (plate.stable_range(n, load, largest, standing) or (0, 0))[1])
        return least

    def unstable(standing, square):
        pencils = ((n, *plate.pencil(n, "spin", standing)) for n in every)
        return [n for n, a, b in pencils if not is_definite(a + square * b)]

    def rpm(square):
        return math.sqrt(square) * 30 / math.pi if math.isfinite(square) else None

    starts = [(plate.stable_range(n, "spin", sound) or [math.inf])[0] for n in unstable(False, 0)]
    running = case.rotation.speed**2
    found = {
        "critical_speed_rpm": rpm(lowest("spin", sound, True, every[1:])),
        "minimum_speed_rpm": rpm(max(starts, default=math.inf)),
        "status": "buckled"
        if unstable(False, running)
        else "supercritical"
        if unstable(True, running)
        else "subcritical",
    }
    if heating := case.heating:
        table = np.transpose(heating.points) if heating.model == "table" else None
        rise = (heating.rim if table is None else np.interp(plate.b, *table)) - heating.ambient
        for name, standing in (("critical", False), ("supercritical", True)):
            t = lowest("heat", 1 / abs(case.material.thermal_expansion * rise), standing)
            celsius = heating.ambient - 273.15 + t * rise if 0 < t < math.inf else None
            found[f"{name}_rim_temperature_c"] = celsius
    if case.tensioning:
        t = lowest("tensioning", 1 / max(abs(band.thinning) for band in case.tensioning))
        found["critical_tensioning_factor"] = t if 0 < t < math.inf else None
        if all(is_definite(plate.pencil(n, "tensioning")[0]) for n in every):
            factors = (plate.nearest_factor(n, "tensioning") for n in every)
            found["nearest_tensioning_factor"] = min(factors, key=abs)
    disc = case.disc
    if found["status"] == "subcritical" and disc.outer_edge == "free" != disc.inner_edge:
        found["rim_stiffness_n_per_m"], found["critical_radial_force_n"] = plate.rim_response()
    return found
