"""Documents of a tensioning sheet, and of a fit to a tap test."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...compare import Tensioning, TensioningFit
from ...limits.tensioning.design import doubts_about
from ...limits.tensioning.sheet import Tap, Window
from ...model import DiscCase
from ...model.parts.states import AT_REST, HUNG_FREE
from ..display import Units
from ..document import Column, Document, Finding, Plot, Table
from ..plots import limits as plot_limits
from ..wording import sentence
from .limits import fields_of, limits_table
from .solutions import LABELS, case_plots

_BANDS = [
    Column("from_radius_m", "from radius", "radius"),
    Column("to_radius_m", "to radius", "radius"),
    Column("thinning_m", "thinning", "thinning"),
    Column("thinning", "of the thickness", "three digits"),
    Column("critical_speed_rpm", "critical speed", "rpm", error=lambda record: 1.0),
    Column("rim_stiffness_n_per_m", "rim stiffness", "stiffness", error=lambda record: 100.0),
    Column("peak_stress_pa", "peak stress", "stress", error=lambda record: 1e6),
    Column("flat_margin", "margin to dishing", "part"),
    Column("feasible", "acceptable"),
]
_STAGES = {
    "untensioned_hz": "untensioned",
    "too_little_hz": "too little",
    "target_hz": "target",
    "too_much_hz": "too much",
}


def _advice(result: Tensioning, units: Units) -> list[Finding]:
    """What the shop has to do: the band, the range of its thinning, and the tap frequencies."""
    findings = [Finding(" ".join(_band_sentences(result, units)), result.verdict)]
    if result.window:
        findings.append(Finding(" ".join(_window_sentences(result, result.window, units))))
    if targets := [
        f"n={tap.nodal_diameters} taps at {units.with_unit(tap.target_hz, 'hertz', 0.1)} {where}"
        for state, where in {AT_REST: "on the arbor", HUNG_FREE: "when hung free"}.items()
        if (tap := _most_sensitive_tap(result, state))
    ]:
        text = (
            f"Tension the blade until {', or '.join(targets)}. Tap it when it is cold and at rest."
        )
        findings.append(Finding(text))
    return findings


def _band_sentences(result: Tensioning, units: Units) -> Iterator[str]:
    best = result.best
    start, end = (units.with_unit(r, "radius") for r in (best.from_radius_m, best.to_radius_m))
    band = (
        f"from radius {start} to {end} by {units.with_unit(best.thinning_m, 'thinning')} "
        f"({best.thinning:.3g} of the thickness)"
    )
    if best.feasible:
        yield f"Thin the band {band}."
    else:
        yield f"No band meets the requirements. The closest one thins the blade {band}."
    if result.tracks > 1:
        yield f"The band consists of {result.tracks} tracks side by side."
    before, after = map(
        units.speed, (result.untensioned_critical_speed_rpm, best.critical_speed_rpm)
    )
    yield f"The critical speed goes from {before} to {after}."
    if best.peak_stress_pa is not None:
        stress = f"The largest stress is {units.with_unit(best.peak_stress_pa, 'stress', 1e6)}"
        if strength := result.case.material.yield_strength:
            stress += f", and the yield strength is {units.with_unit(strength, 'stress', 1e6)}"
        yield f"{stress}."
    if result.verdict == "undecided":
        where = " on the real blade" if result.case.is_blade else ""
        doubts = ", and ".join(sentence(doubt, units) for doubt in doubts_about(result))
        yield f"The band could not be confirmed{where}, because {doubts}."


def _window_sentences(result: Tensioning, window: Window, units: Units) -> Iterator[str]:
    thickness = _thickness(result.case, (result.best.from_radius_m + result.best.to_radius_m) / 2)
    little, much = (
        units.with_unit(t * thickness, "thinning") for t in (window.too_little, window.too_much)
    )
    if window.below:
        yield f"With less than {little} of thinning, {sentence(window.below, units)}."
    else:
        yield "The blade also meets the requirements without tensioning."
    yield f"With more than {much} of thinning, {sentence(window.above, units)}."
    if result.case.is_blade:
        yield "This range uses the critical speed and the rim stiffness of the plain disc."


def _most_sensitive_tap(result: Tensioning, state: str) -> Tap | None:
    """The mode to listen to: of those that ring well, the one that the band moves most.

    That is not always n = 2, which a band may hardly move on a slotted blade.
    """
    moves = {
        tap: abs(tap.target_hz / tap.untensioned_hz - 1)
        for tap in result.taps
        if tap.state == state and tap.nodal_diameters >= 2 and tap.untensioned_hz and tap.target_hz
    }
    return max(moves, key=moves.__getitem__, default=None)


def _thickness(case: DiscCase, radius: float) -> float:
    return float(case.disc.thickness_at(np.array(radius)))


def _taps(result: Tensioning) -> Table:
    columns = [Column("state", "blade"), *LABELS[:2]]
    columns += [
        Column(key, name, "hertz", error=lambda record: 0.1) for key, name in _STAGES.items()
    ]
    states = {AT_REST: "mounted", HUNG_FREE: "hung free"}
    records = [vars(tap) | {"state": states[tap.state]} for tap in result.taps]
    return Table(
        "taps",
        "Tap frequencies of the cold blade at rest (a dash means that it has dished)",
        columns,
        records,
        leads=True,
    )


def tensioning(result: Tensioning, units: Units) -> Document:
    data = fields_of(result, units)
    data["verdict"] = result.verdict
    tables = [
        Table(
            "positions",
            "The best thinning at each position, on the plain disc",
            _BANDS,
            data["by_position"],
        ),
        Table("best", "The best band", _BANDS, [data["best"]], leads=True),
        _taps(result),
        limits_table(result.limits, units),
    ]
    caption = (
        "The trade-off on the plain disc. On the left the band's position varies, and each band "
        "has its best thinning. On the right the thinning varies at the best position."
    )
    findings = _advice(result, units)
    return Document(
        analysis="tension",
        headline=" ".join(finding.text for finding in findings),
        data=data,
        tables=[table for table in tables if table.records],
        plots=[
            Plot("trade-off", caption, partial(plot_limits.trade_off, result)),
            *case_plots(result.limits.case),
        ],
        verdict=result.verdict,
        notes=result.messages,
        findings=tuple(findings),
        methods=tuple(dict.fromkeys([result.method, result.limits.method])),
        case=result.limits.case,
    )


def _fit_headline(result: TensioningFit, units: Units) -> Iterator[str]:
    """The sentences that sum up a fit."""
    error = "" if result.thinning_error is None else f" +- {result.thinning_error:.1g}"
    lost = result.thinning * _thickness(result.case, result.bands[0].from_radius)
    yield (
        f"The thinning that fits best is {result.thinning:.5g}{error} of the thickness, or "
        f"{units.with_unit(lost, 'thinning')}."
    )
    yield (
        f"The fitted frequencies differ from the readings by {100 * result.rms_residual:.2g}% "
        "(root mean square)."
    )
    if not (collar := result.collar):
        return
    if not collar.separable:
        yield "However, these readings cannot tell the thinning from the collar's stiffness."
        return
    best, least, most = (
        "rigid" if k is None else units.with_unit(float(f"{k:.3g}"), "edge angular stiffness")
        for k in (collar.angular_stiffness_n_per_rad, collar.least_n_per_rad, collar.most_n_per_rad)
    )
    yield f"The collar's angular stiffness is {best}."
    yield f"Within one standard error, it ranges from {least} to {most}."


def fit(result: TensioningFit, units: Units) -> Document:
    data = fields_of(result, units)
    columns = [
        *LABELS[:2],
        Column("measured_hz", "measured", "hertz"),
        Column("fitted_hz", "fitted", "hertz"),
        Column("residual", "residual", "percent"),
    ]
    return Document(
        analysis="tension",
        headline=" ".join(_fit_headline(result, units)),
        data=data,
        tables=[
            Table(
                "residuals",
                f"Frequencies {result.state}, fitted by {result.method}",
                columns,
                data["residuals"],
            )
        ],
        plots=[
            Plot(
                "residuals",
                "The difference between each fitted frequency and its reading.",
                partial(plot_limits.residuals, result),
            )
        ],
        notes=result.messages,
    )
