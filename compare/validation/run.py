"""Recomputing the printed and published cases."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import cast

import numpy as np

from ...limits.operating import limits
from ...methods.analysis import Result, analysis
from ...methods.single import modes, stresses
from ...model import BushingCase, load_example, with_values
from ...model.io.quantities import RPM
from ..bushings import uniform_range
from ..richardson import gci
from ..verdicts import overall
from . import plates, saws
from .checks import Check, checks

_SCALAR = {"shaft.theory": "timoshenko-scalar", "shaft.shear_coefficient": 0.9}
# Each theory's rows are in rad/s: at rest, forward critical and backward critical.
_Rows = tuple[tuple[float, ...], ...]
_KHOLODAR: tuple[tuple[str, str, Mapping[str, object], float, _Rows], ...] = (
    ("massless", "printed", {"material.density": 0.0, "shaft.theory": "euler-bernoulli"}, 0.0, (
        (63.92, 289.30), (79.84,), (53.44, 199.77),
    )),
    ("Euler-Bernoulli", "printed", {"shaft.theory": "euler-bernoulli"}, 0.0, (
        (63.58, 289.95, 3838.15, 10526.57, 20612.73, 34059.33, 50868.21),
        (79.15, 3820.57, 10520.16, 20609.46, 34057.35, 50866.89),
        (53.26, 198.14, 3832.27, 10524.42, 20611.64, 34058.67, 50867.77),
    )),
    ("scalar form", "printed", _SCALAR, 5e-4, (
        (63.60, 286.90, 3740.94, 9642.87, 17437.75, 26381.80, 36015.23),
        (79.18, 3723.35, 9636.42, 17434.40, 26379.71, 36013.78),
        (53.27, 98.15, 735.05, 9640.72, 17436.64, 26381.10, 36014.74),
    )),
    ("Timoshenko", "computed", {}, 0.0, (
        (63.31, 280.89, 3461.93, 8535.91, 14975.75, 22206.17, 29933.26),
        (78.36, 3478.63, 8761.91, 15594.16),
        (53.15, 193.50, 3424.31, 8311.85),
    )),
)  # fmt: skip
_MISPRINTS = {
    wrong: (right, f"a misprint of {right}")
    for wrong, right in ((289.95, 286.95), (98.15, 198.15), (735.05, 3735.05))
}

_MISPRINTS[10524.42] = (10524.43, "one unit low in its last digit")


@dataclass(frozen=True)
class Validation(Result):
    """The result of `validate`.

    Attributes
    ----------
    verdict : {"pass", "fail", "undecided"}
        It fails if any check does, and is undecided if one is skipped.
    checks : tuple
        Each with its `source`, `quantity`, `theirs`, `ours`, relative `difference` and `verdict`.

    Examples
    --------
    >>> validate().checks[0].source  # doctest: +SKIP
    'Zhodzishsky'
    """

    verdict: str
    checks: tuple[Check, ...]


@analysis
def validate() -> Validation:
    """Recompute the papers' values and published ones, and set each beside ours.

    Returns
    -------
    Validation
        Each value is in the unit that its `quantity` names.

    Examples
    --------
    >>> validate().verdict  # doctest: +SKIP
    'pass'
    """
    groups = (
        saws.zhodzishsky_printed,
        saws.zhodzishsky_computed,
        saws.vlasov,
        saws.radial_force,
        saws.tensioned_radial_force,
        saws.slotted_blade,
        saws.published_plates,
        plates.solid_discs,
        plates.orthotropic_and_guided,
        plates.springs_and_materials,
        _shafts,
        plates.nelson_and_mcvaugh,
        _bushing_stresses,
        _bushing_tables,
        _celik,
    )
    found = tuple(check for group in groups for check in group())
    verdicts = ("undecided" if check.verdict == "skipped" else check.verdict for check in found)
    return Validation(overall(verdicts), found)


def _shafts() -> Iterator[Check]:
    for theory, kind, changes, tolerance, rows in _KHOLODAR:
        case = with_values(load_example("kholodar"), changes)
        critical = limits(case, "exact", count=7).critical_speeds
        ours = {
            "at rest": [
                math.sqrt(mode.omega_squared) for mode in modes(case, "exact", count=7).modes
            ],
            **{
                f"{w} critical": [c.rpm * RPM for c in critical if c.whirl == w]
                for w in ("forward", "backward")
            },
        }
        for (name, values), theirs in zip(ours.items(), rows):
            quantity = f"{theory}, {name} {{1}} (rad/s)"
            yield from checks(
                "Kholodar",
                kind,
                "exact",
                quantity,
                theirs,
                values,
                tolerance,
                _MISPRINTS,
                last_digit=0.01,
            )
    for rpm, published in (
        (0, (86.66, 274.31, 716.78)),
        (4000, (85.39, 87.80, 251.78, 294.71, 600.18, 827.08)),
    ):
        case = with_values(load_example("friswell"), {"rotation.speed": rpm * RPM})
        values = [math.sqrt(mode.omega_squared) for mode in modes(case).modes]
        yield from checks(
            "Friswell et al., 5.9.1",
            "published",
            "fem",
            f"mode {{1}}, {rpm} rpm (rad/s)",
            published,
            values,
            0.005,
        )


_BUSHINGS = "Chernyshev, Ostroukhova"


def _bushing(ratio: float, grading: float) -> BushingCase:
    changes = {"bushing.inner_diameter": 0.1 * ratio, "bushing.grading": grading}
    return cast(BushingCase, with_values(load_example("bushing"), changes))


def _bushing_stresses() -> Iterator[Check]:
    for ratio, grading, theirs in (
        (0.5, 0, (2.26667, 2.13333)),
        (0.5, 1, (2.58693, 1.61573)),
        (0.5, -2, (1.84852, 3.38012)),
        (0.9, 2.3, (10.73105, 9.29826)),
    ):
        names = [
            f"{face} hoop stress / -P, ratio {ratio}, grading {grading}"
            for face in ("outer", "inner")
        ]
        for method in ("exact", "fem-ring"):
            hoop = stresses(_bushing(ratio, grading), method, points=2).hoop_pa[::-1] / -1e6
            yield from checks(
                _BUSHINGS, "computed", method, names, theirs, hoop.tolist(), 0, last_digit=1e-5
            )


def _bushing_tables() -> Iterator[Check]:
    ratios = (0.5, 0.6, 0.7, 0.8, 0.9)
    moduli = [
        _bushing(ratio, 3).bushing.hoop_modulus_at(0.05 * np.array([ratio, 1])) for ratio in ratios
    ]
    names = [f"outer / inner modulus, ratio {ratio}, grading 3" for ratio in ratios]
    misprint = {1.33: (1.37, "a misprint of 1.37")}
    ours = [float(outer / inner) for inner, outer in moduli]
    yield from checks(
        _BUSHINGS,
        "printed",
        "exact",
        names,
        (8.00, 4.63, 2.91, 1.95, 1.33),
        ours,
        0,
        misprint,
        last_digit=0.01,
    )
    names = [f"largest grading within 10% of uniform, ratio {ratio}" for ratio in ratios]
    widths = [
        min(abs(end or math.inf) for end in uniform_range(_bushing(ratio, 0), 0.1))
        for ratio in ratios
    ]
    loose = "read from a graph; the paper's own formulas pass 10% sooner"
    for name, theirs_, right, width in zip(
        names, (0.5, 0.5, 0.75, 1, 2.3), (0.357, 0.452, 0.608, 0.920, 1.857), widths
    ):
        yield from checks(
            _BUSHINGS, "printed", "exact", name, [theirs_], [width], 0.01, {theirs_: (right, loose)}
        )


def _celik() -> Iterator[Check]:
    for name, cells, values, theirs, digits in (
        (
            "monotone",
            (18000, 8000, 4500),
            (6.063, 5.972, 5.863),
            (1.53, 6.1685, 2.2),
            (0.005, 5e-5, 0.05),
        ),
        (
            "oscillatory",
            (18000, 4500, 980),
            (6.0042, 5.9624, 6.0909),
            (1.51, 6.0269, 0.5),
            (0.005, 5e-5, 0.05),
        ),
    ):
        found = gci(values, cells=cells)
        ours = {
            "order": found.order,
            "extrapolated value": found.extrapolated,
            "GCI (%)": 100 * (found.gci or 0),
        }
        for (quantity, value), given, digit in zip(ours.items(), theirs, digits):
            yield from checks(
                "Celik et al. 2008",
                "published",
                "gci",
                f"{name}: {quantity}",
                [given],
                [value],
                0,
                last_digit=digit,
            )
