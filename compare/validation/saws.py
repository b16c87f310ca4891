"""The saws of the papers, and published plates, recomputed."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Unpack, cast

import numpy as np

from ...galerkin.stress import prestress
from ...galerkin.trial import ZHODZISHSKY, PaperFunctions
from ...limits.operating import limits
from ...methods.options import AllOptions
from ...methods.single import modes
from ...model import Band, Disc, DiscCase, InputError, Material, Pressure, load_example, with_values
from ...model.io.quantities import RPM
from ...model.messages import Sentence
from ..sweep.run import sweep
from .checks import Check, checks

_HZ = "frequency, n={0} (Hz)"


def _example(name: str, **changes: object) -> DiscCase:
    case = with_values(load_example(name), {k.replace("__", "."): v for k, v in changes.items()})
    return cast(DiscCase, case)


def _hertz(case: DiscCase, method: str, **options: Unpack[AllOptions]) -> list[float | None]:
    return [mode.frequency_hz for mode in modes(case, method, **options).modes]


def _critical_thinning(saw: DiscCase, method: str) -> list[float]:
    """The critical thinning of each n, in thousandths."""
    factors = limits(saw, method).tensioning_factors
    return [1e3 * saw.tensioning[0].thinning * found.factor for found in factors]


def zhodzishsky_printed() -> Iterator[Check]:
    source, saw = "Zhodzishsky", _example("zhodzishsky")
    integrals = "his prestress integrals do not reproduce"

    bare = _hertz(saw.unloaded(), "galerkin-1")
    slip = {172: (176.74362, "his own Table 2 gives 176.8")}
    yield from checks(
        source,
        "printed",
        "galerkin-1",
        "Table 4: " + _HZ,
        (40.7, 38.2, 50.5, 98, 172, 288),
        bare,
        0.01,
        slip,
    )
    text = {33.6: (38.141675, "contradicts Table 4"), 117: (98.417771, "contradicts Table 4")}
    names = [f"text: {_HZ.format(n)}" for n in (1, 3)]
    yield from checks(source, "printed", "galerkin-1", names, text, (bare[1], bare[3]), 0.01, text)
    for name, ours, printed, computed in (
        (
            "Table 3: " + _HZ,
            _hertz(saw, "galerkin-1"),
            (30, 34.8, 61.7, 116, 195),
            (29.286054, 34.707196, 62.784358, 117.67304, 198.07003),
        ),
        (
            "Table 5: critical thinning x 1000, n={0}",
            _critical_thinning(saw, "galerkin-1"),
            (0.44, 1.17, -0.40, -0.52, -0.93, -1.42),
            (0.41731115, 1.1629091, -0.36613455, -0.46557673, -0.78159956, -1.2969242),
        ),
    ):
        errata = {given: (right, integrals) for given, right in zip(printed, computed)}
        yield from checks(source, "printed", "galerkin-1", name, printed, ours, 0.01, errata)
    names = [f"Table 2: {name} integral, n=3" for name in ("mass", "hoop prestress")]
    errata = {-0.03575: (-0.0510, "disagrees with his own Table 3")}
    yield from checks(
        source, "printed", "galerkin-1", names, (0.01332, -0.03575), _table_2(saw, 3), 0.006, errata
    )


def zhodzishsky_computed() -> Iterator[Check]:
    source, saw = "Zhodzishsky", _example("zhodzishsky")
    converged = (29.165988, 34.249664, 62.277574, 116.97386, 191.68684, 283.55592)
    for method, tolerance in (("galerkin", 1e-6), ("fem-ring", 1e-6), ("fem", 1e-4)):
        yield from checks(
            source,
            "computed",
            method,
            "tensioned: " + _HZ,
            converged,
            _hertz(saw, method),
            tolerance,
        )
    critical = (0.4151036, 1.068752, -0.35550627, -0.45343291, -0.69231263, -0.99485993)
    yield from checks(
        source,
        "computed",
        "fem-ring",
        "critical thinning x 1000, n={0}",
        critical,
        _critical_thinning(saw, "fem-ring"),
        1e-5,
    )


def _table_2(saw: DiscCase, n: int) -> tuple[float, float]:
    """In his scaling: w = (x - c)^2 (1 + ...), and stress over E times the permanent strain."""
    b, c = saw.disc.outer_radius, saw.disc.inner_radius / saw.disc.outer_radius
    x = c + (1 - c) * (np.arange(6000) + 0.5) / 6000
    w, slope, _ = PaperFunctions(saw, ZHODZISHSKY).at(n, b * np.r_[0, x])[..., 0]
    w, slope = c**2 * w[1:] / w[0], c**2 * b * slope[1:] / w[0]
    hoop = prestress(saw).total(b * x)[1] / (
        saw.material.youngs_modulus * saw.tensioning[0].thinning / 2
    )
    return (1 - c) * float(np.mean(w**2 * x)), (1 - c) * float(
        np.mean(hoop * (w * slope - n**2 * w**2 / x))
    )


def vlasov() -> Iterator[Check]:
    source, saw = "Vlasov", _example("vlasov")
    for name, case, method, values in (
        (
            "heated, two terms",
            saw,
            "galerkin-2",
            (27.235426, 26.217338, 24.206609, 26.811134, 43.318242),
        ),
        ("heated", saw, "fem-ring", (27.037529, 25.980914, 23.662188, 24.376874, 36.742182)),
        (
            "cold",
            replace(saw, heating=None),
            "fem-ring",
            (22.620183, 25.161592, 35.487335, 54.899906, 82.045620),
        ),
    ):
        yield from checks(
            source, "computed", method, f"{name}: {_HZ}", values, _hertz(case, method), 1e-6
        )
    speeds = [speed.rpm for speed in limits(replace(saw, heating=None)).critical_speeds]
    names = [f"cold: critical speed, n={n} (rpm)" for n in range(2, 6)]
    yield from checks(
        source,
        "computed",
        "fem-ring",
        names,
        (842.06265, 1009.1977, 1249.1005, 1485.6934),
        speeds,
        1e-5,
    )
    study = sweep(load_example("vlasov-study"), ["galerkin-2"], diameters=range(1, 5))
    one, two = study.summary[:2]
    names = [f"grid points within 5%, n={n}" for n in (1, 2)]
    claim = {119: (88, "the disc has buckled at 9 points, and 22 more miss 5%")}
    yield from checks(
        source, "printed", "galerkin-2", names, (119, 119), (one.passed, two.passed), 0, claim
    )
    names = [
        "grid points buckled, n=2",
        "further grid points over 5%, n=2",
        "grid points buckled or supercritical",
    ]
    found = two.buckled, two.failed, sum(study.statuses.values())
    yield from checks(source, "computed", "galerkin-2", names, (9, 22, 119), found, 0)


def radial_force() -> Iterator[Check]:
    source, saw = "Radial force", _example("radial-force")
    for rpm, stiffness, forces in (
        (0, 21983, (6659.58, 5962.6, 6004.5)),
        (1000, 18925, (5787.19, 5151.4, 4979.3)),
    ):
        for method, force, model in zip(
            ("galerkin-1", "galerkin", "fem"), forces, ("line", "line", "plane-stress")
        ):
            found = limits(saw.at_speed(rpm * RPM), method)
            terms = ", one term" if method == "galerkin-1" else ""
            name = f"critical force, {model} model{terms}, {rpm} rpm (N)"
            yield from checks(
                source, "computed", method, name, [force], [found.critical_radial_force_n], 2e-3
            )
            if method != "galerkin-1":
                name = f"rim stiffness, {rpm} rpm (N/m)"
                yield from checks(
                    source,
                    "computed",
                    method,
                    name,
                    [stiffness],
                    [found.rim_stiffness_n_per_m],
                    2e-3,
                )
    yield from checks(
        source,
        "computed",
        "fem-ring",
        "critical speed (rpm)",
        [1479.0536],
        [limits(saw).critical_speed_rpm],
        1e-5,
    )


def tensioned_radial_force() -> Iterator[Check]:
    source, saw = "Radial force", _example("radial-force")
    tensioned = limits(replace(saw, tensioning=(Band(0.08, 0.25, 3.84e-4),)), curve=True)
    curve = [point.critical_radial_force_n or 0 for point in tensioned.curve]
    names = ["tensioned: force at rest (N)"]
    yield from checks(
        source,
        "computed",
        "fem-ring",
        names,
        [2366.5],
        curve,
        2e-3,
    )
    peak = "tensioned: peak force (N)"
    yield from checks(source, "computed", "fem-ring", peak, [5900], [max(curve)], 0, last_digit=50)
    yield from checks(
        source,
        "computed",
        "fem-ring",
        "tensioned: critical speed (rpm)",
        [2104.649],
        [tensioned.critical_speed_rpm],
        0,
        last_digit=1e-3,
    )


def slotted_blade() -> Iterator[Check]:
    source, blade = "Slotted blade (NGSolve)", _example("slotted")
    for rpm, values in (
        (0, (76.7874, 76.7874, 79.6064, 94.0767, 96.4584, 166.591, 166.591, 273.859, 280.235)),
        (
            3000,
            (96.1818, 97.0473, 97.0473, 118.8225, 121.0323, 188.916, 188.916, 292.6728, 299.6225),
        ),
    ):
        name = f"mode {{1}}, {rpm} rpm (Hz)"
        try:
            yield from checks(
                source,
                "computed",
                "fem",
                name,
                values,
                _hertz(blade.at_speed(rpm * RPM), "fem", count=9),
                2e-4,
            )
        except InputError as error:  # Gmsh is an extra.
            yield Check(
                source=source,
                quantity=name.format(0, 1),
                kind="computed",
                method="fem",
                theirs=values[0],
                ours=None,
                difference=None,
                tolerance=2e-4,
                verdict="skipped",
                note=Sentence(error.message),
            )


def published_plates() -> Iterator[Check]:
    plate = DiscCase(Material(200e9, 0.3, 7800), Disc(0.4, 0.2, 1e-3))
    names = [f"frequency, n={n}, m={m} (Hz)" for m in (0, 1) for n in range(4)]
    values = (79.26, 81.09, 89.63, 112.79, 518.85, 528.61, 559.09, 609.70)
    ours = _hertz(plate, "fem", diameters=range(4), circles=(0, 1))
    yield from checks("Code_Aster SDLS04", "published", "fem", names, values, ours, 0.005)

    disc = DiscCase(Material(203e9, 0.3, 7850), Disc(24 * 0.0254, 6 * 0.0254, 0.12 * 0.0254))
    yield from checks(
        "Dugdale 1966",
        "published",
        "fem-ring",
        "critical speed (rpm)",
        [2650],
        [limits(disc).critical_speed_rpm],
        0.01,
    )

    names = [f"buckling parameter, radius ratio {ratio}" for ratio in (0.3, 0.5)]
    found = [buckling_parameter(ratio, "fem-ring") for ratio in (0.3, 0.5)]
    yield from checks("Yamaki 1958", "published", "fem-ring", names, (2.18, 3.14), found, 0.01)

    thick = replace(plate, disc=Disc(2, 0.6, 0.2, outer_edge="clamped", theory="mindlin"))
    found = [math.sqrt(mode.omega_squared / thick.eigenvalue_scale) for mode in modes(thick).modes]
    values_ = (30.146, 30.878, 33.775, 39.638)
    yield from checks(
        "Dozio 2015",
        "published",
        "fem-ring",
        "Mindlin frequency parameter, n={0}",
        values_,
        found,
        1e-4,
    )


def buckling_parameter(ratio: float, method: str) -> float:
    """r sqrt(p h / D) at which equal pressure on both edges buckles a clamped-free annulus."""
    from scipy.optimize import brentq

    plate = DiscCase(Material(200e9, 0.3, 7800), Disc(2, 2 * ratio, 0.01, hub="free"))

    def lowest(parameter: float) -> float:
        pressure = parameter**2 * plate.rigidity(0.01) / 0.01
        return (
            modes(replace(plate, pressure=Pressure(pressure, pressure)), method, count=1)
            .modes[0]
            .omega_squared
        )

    return float(brentq(lowest, 1, 4, xtol=1e-5))
