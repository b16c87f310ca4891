"""Solid discs, springs, foundations and other materials; and a rotor by Rayleigh's theory."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ...limits.operating import limits
from ...methods.single import modes, stresses
from ...model import (
    Bushing,
    Disc,
    DiscCase,
    Material,
    Pressure,
    Section,
    Shaft,
    ShaftCase,
    ShaftDisc,
    Support,
    with_values,
)
from ...model.io.quantities import RPM
from ...model.results import Label
from .checks import Check, Erratum, checks

_STEEL = Material(210e9, 0.3, 7850.0)
_SOLID = DiscCase(_STEEL, Disc(2.0, 0.0, 2e-3))
_SAW = DiscCase(_STEEL, Disc(0.5, 0.1, 2e-3))
_METHODS = {"galerkin": 0.0, "fem-ring": 0.0, "fem": 1e-4}  # with what their own error adds


def _parameters(
    source: str,
    kind: str,
    name: str,
    case: DiscCase,
    theirs: dict[Label, float],
    last_digit: float,
    errata: Mapping[float, Erratum] | None = None,
    power: float = 1.0,
) -> Iterator[Check]:
    """Checks of omega R^2 sqrt(rho h / D), raised to a `power`."""
    quantity = "frequency parameter" if power == 1 else "root of the frequency parameter"
    names = [f"{name}: {quantity}, n={n}, m={m}" for n, m in theirs]
    for method, tolerance in _METHODS.items():
        found = modes(
            case, method, diameters={n for n, _ in theirs}, circles={m for _, m in theirs}
        )
        ours = {mode.label: (mode.frequency_parameter or 0) ** power for mode in found.modes}
        values = [ours[label] for label in theirs]
        yield from checks(
            source, kind, method, names, theirs.values(), values, tolerance, errata, last_digit
        )


def solid_discs() -> Iterator[Check]:
    lowest = (0, 0), (1, 0), (2, 0), (0, 1)
    supported = with_values(_SOLID, {"disc.outer_edge": "simply-supported"})
    clamped = with_values(_SOLID, {"disc.outer_edge": "clamped"})
    for name, case, values in (
        ("clamped", clamped, (10.21583, 21.26040, 34.87704, 39.77115)),
        ("simply supported", supported, (4.93515, 13.89817, 25.61330, 29.72000)),
    ):
        yield from _parameters(
            "Solid discs", "computed", name, case, dict(zip(lowest, values)), 1e-5
        )
    spinning = with_values(_SOLID, {"rotation.speed_parameter": 10})
    theirs = {(0, 1): 20.42831, (1, 0): 10.0, (1, 1): 32.43371, (2, 0): 16.26779}
    yield from _parameters(
        "Solid discs", "computed", "free, spinning at 10", spinning, theirs, 1e-5
    )
    high = {4.977: (4.93515, "0.85% high, as is the target of Ansys VM151")}
    yield from _parameters(
        "Leissa 1969",
        "published",
        "solid, simply supported",
        supported,
        {(0, 0): 4.977},
        1e-3,
        high,
    )
    free = with_values(_SOLID, {"material.poisson_ratio": 0.33})
    theirs = {(2, 0): 5.2620, (0, 1): 9.0689, (3, 0): 12.244, (1, 1): 20.513}
    yield from _parameters("Narita 1984", "published", "solid, free", free, theirs, 5e-4)
    for source, kind, case, value, digit in (
        ("Code_Aster SSLV139", "published", clamped, 14.68, 5e-3),
        ("Solid discs", "computed", clamped, 14.68197, 1e-5),
        ("Solid discs", "computed", supported, 4.19779, 1e-5),
    ):
        name = f"{case.disc.outer_edge}: buckling force N R^2 / D"
        yield from checks(
            source, kind, "fem-ring", [name], [value], [_buckling(case)], 0, last_digit=digit
        )


def _buckling(case: DiscCase) -> float:
    from scipy.optimize import brentq

    h = case.disc.thickness_range[0]

    def lowest(force: float) -> float:
        pressed = replace(case, pressure=Pressure(force * case.rigidity(h) / h))
        return modes(pressed, diameters=0).modes[0].omega_squared

    return float(brentq(lowest, 1, 20, xtol=1e-7))


def orthotropic_and_guided() -> Iterator[Check]:
    # D_t / D_r = 0.04 and (nu D_t + G h^3 / 6) / D_r = 0.055, with nu = 0.3.
    ratio, nu = 0.04, 0.3
    shear = (0.055 - nu * ratio) / 2 * 200e9 / (1 - nu**2 * ratio)
    material = Material(200e9, nu, 1600.0, hoop_modulus=ratio * 200e9, shear_modulus=shear)
    fibres = DiscCase(material, Disc(2.0, 0.6, 2e-3, inner_edge="free"))
    theirs = {(2, 0): 1.132, (0, 1): 1.693, (3, 0): 2.897, (1, 1): 4.519, (4, 0): 5.180}
    yield from _parameters("Narita 1984", "published", "orthotropic, free", fibres, theirs, 1e-3)
    guided = DiscCase(replace(_STEEL, poisson_ratio=0.1), Disc(2.0, 0.6, 2e-3, "guided", "guided"))
    theirs = {(0, 1): 4.70578, (1, 0): 2.03814, (2, 0): 3.01459}
    yield from _parameters(
        "Rao and Rao 2016", "published", "guided", guided, theirs, 1e-5, power=0.5
    )


_SPIN = {"rotation.speed": 3000 * RPM}
_COLLAR = {"inner_edge": "elastic", "inner_stiffness": math.inf, "inner_angular_stiffness": 2e4}
_RIM = {"outer_edge": "elastic", "outer_stiffness": 1e4, "outer_angular_stiffness": 50.0}
_COMPUTED: Sequence[tuple[str, dict[str, object], tuple[float, ...]]] = (
    (
        "elastic collar",
        _SPIN | {f"disc.{k}": v for k, v in _COLLAR.items()},
        (60.37421, 65.70770, 90.39747, 140.40217),
    ),
    (
        "graded",
        _SPIN | {"material.grading": -0.5, "material.density_grading": -0.25},
        (71.67777, 75.10262, 95.72682, 144.00661),
    ),
    (
        "orthotropic",
        _SPIN | {"material.hoop_modulus": 420e9, "material.shear_modulus": 60e9},
        (68.90350, 70.44102, 94.97135, 155.60503),
    ),
    (
        "rim springs and foundation",
        {"disc.foundation": 1e6} | {f"disc.{k}": v for k, v in _RIM.items()},
        (60.86445, 59.02569, 68.63229, 110.87448),
    ),
)


def springs_and_materials() -> Iterator[Check]:
    source = "Springs and materials"
    for name, changes, theirs in _COMPUTED:
        for method, tolerance in _METHODS.items():
            ours = [mode.frequency_hz for mode in modes(with_values(_SAW, changes), method).modes]
            quantity = f"{name}: frequency, n={{0}} (Hz)"
            yield from checks(
                source, "computed", method, quantity, theirs, ours, tolerance, last_digit=1e-5
            )
    material = Bushing(0.1, 0.05, 20e9, 0.3, anisotropy=2, grading=1).material(700.0, 1e9)
    ring = DiscCase(material, Disc(0.1, 0.05, 1e-3, inner_edge="free"), pressure=Pressure(1e6))
    names = [f"the bushing as a disc: {face} hoop stress / -P" for face in ("inner", "outer")]
    for method, tolerance in _METHODS.items():
        hoop = (stresses(ring, method, points=2).hoop_pa / -1e6).tolist()
        yield from checks(
            source, "computed", method, names, (1.61573, 2.58693), hoop, tolerance, last_digit=1e-5
        )


# In cm: the stations, the outer diameter of each section, and the bores of three.
_STATIONS = (0, 1.27, 5.08, 7.62, 8.89, 10.16, 10.67, 11.43, 12.7, 13.46, 16.51, 19.05, 22.86,
             26.67, 28.7, 30.48, 31.5, 34.54, 35.5)  # fmt: skip
_DIAMETERS = (1.02, 2.04, 1.52, 4.06, 4.06, 6.6, 6.6, 5.08, 5.08, 2.54, 2.54, 3.04, 3.04, 2.54,
              2.54, 7.62, 4.06, 4.06)  # fmt: skip
_BORES = {6: 3.04, 7: 3.56, 17: 3.04}


def nelson_and_mcvaugh() -> Iterator[Check]:
    sections = tuple(
        Section((end - start) / 100, diameter / 100, _BORES.get(i, 0) / 100)
        for i, (start, end, diameter) in enumerate(zip(_STATIONS, _STATIONS[1:], _DIAMETERS))
    )
    disc = ShaftDisc(0.0889, mass=1.401, diametral_inertia=0.00136, polar_inertia=0.002)
    bearings = tuple(Support(position, 4.378e7) for position in (0.1651, 0.287))
    rotor = ShaftCase(
        Material(207.8e9, 0.3, 7806.0), Shaft(sections, (disc,), bearings, "rayleigh")
    )
    theirs = 15470, 17159, 46612, 49983, 64752, 96457
    for method in ("exact", "fem"):
        ours = [speed.rpm for speed in limits(rotor, method, count=3).critical_speeds]
        yield from checks(
            "Nelson and McVaugh 1976",
            "published",
            method,
            "critical speed {1} (rpm)",
            theirs,
            ours,
            0.01,
        )
