"""Documents of a tensioning sheet, and of a fit to a tap test."""

from functools import partial

import numpy as np

from ...compare import Tensioning, TensioningFit
from ...limits.tensioning.sheet import Tap
from ..display import Units
from ..document import Column, Document, Finding, Plot, Record, Table
from ..plots import limits as plot_limits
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
    Column("feasible", "serves"),
]
_STAGES = {
    "untensioned_hz": "untensioned",
    "too_little_hz": "too little",
    "target_hz": "target",
    "too_much_hz": "too much",
}


def _advice(result: Tensioning, units: Units) -> list[Finding]:
    best, verdict = result.best, result.verdict
    start, end = (units.with_unit(r, "radius") for r in (best.from_radius_m, best.to_radius_m))
    before = units.speed(result.untensioned_critical_speed_rpm).split()[0]
    opening = "Thin" if best.feasible else "No band serves. The nearest thins"
    tracks = f", in {result.tracks} tracks side by side," * (result.tracks > 1)
    sentences = [
        f"{opening} the band from radius {start} to {end}{tracks} by "
        f"{units.with_unit(best.thinning_m, 'thinning')} ({best.thinning:.3g} of the thickness): "
        f"the critical speed goes from {before} to {units.speed(best.critical_speed_rpm)}."
    ]
    if best.peak_stress_pa is not None:
        strength = result.case.material.yield_strength  # type: ignore[union-attr]
        of = (
            f", of a yield strength of {units.with_unit(strength, 'stress', 1e6)}"
            if strength
            else ""
        )
        sentences[0] += (
            f" The stress peaks at {units.with_unit(best.peak_stress_pa, 'stress', 1e6)}{of}."
        )
    if verdict == "undecided":
        sentences[0] += " The limits of that band do not bear the search out; see their remarks."
    if window := result.window:
        thickness = _thickness(result)
        little, much = (
            units.with_unit(t * thickness, "thinning") for t in (window.too_little, window.too_much)
        )
        lower = f"Under {little}, {window.below}." if window.below else "It serves untensioned too."
        caveat = " Speed and stiffness in this window are the plain disc's." * result.case.is_blade
        sentences.append(f"{lower} Over {much}, {window.above}.{caveat}")
    where = {"at rest": "on the arbor", "hung free": "hung free"}
    if targets := [
        f"n={tap.nodal_diameters} taps at {units.with_unit(tap.target_hz, 'hertz', 0.1)} {words}"
        for state, words in where.items()
        if (tap := _telling_tap(result, state))
    ]:
        sentences.append(f"Tension it until {', or '.join(targets)}, at rest and cold.")
    return [Finding(text, None if i else verdict) for i, text in enumerate(sentences)]


def _telling_tap(result: Tensioning, state: str) -> Tap | None:
    """Of the modes that ring well, that which the band moves most. Slots can hold n = 2 still."""
    moves = {
        tap: abs(tap.target_hz / tap.untensioned_hz - 1)
        for tap in result.taps
        if tap.state == state and tap.nodal_diameters >= 2 and tap.untensioned_hz and tap.target_hz
    }
    return max(moves, key=moves.__getitem__, default=None)


def _thickness(result: Tensioning) -> float:
    middle = (result.best.from_radius_m + result.best.to_radius_m) / 2
    return float(result.case.disc.thickness_at(np.array(middle)))  # type: ignore[union-attr]


def _taps(result: Tensioning) -> Table:
    columns = [Column("state", "blade"), *LABELS[:2]]
    columns += [
        Column(key, name, "hertz", error=lambda record: 0.1) for key, name in _STAGES.items()
    ]
    records = [
        vars(tap) | {"state": tap.state.replace("at rest", "mounted")} for tap in result.taps
    ]
    return Table(
        "taps",
        "Tap frequencies, at rest and cold; a dash where it has dished",
        columns,
        records,
        leads=True,
    )


def tensioning(result: Tensioning, units: Units) -> Document:
    data: Record = fields_of(result) | {
        "verdict": result.verdict,
        "best": vars(result.best),
        "limits": fields_of(result.limits, "buckled_shape"),
        "window": result.window and vars(result.window),
    }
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
        "The trade-off on the plain disc: against the band's position, each at its best thinning, "
        "and against the thinning at the best position."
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
        notes=result.notes,
        findings=tuple(findings),
        methods=tuple(dict.fromkeys([result.method, result.limits.method])),
        case=result.limits.case,
    )


def _collar(result: TensioningFit, units: Units) -> str:
    if not (collar := result.collar):
        return ""
    if not collar.separable:
        return " But these readings cannot tell the thinning from the collar's stiffness."
    best, least, most = (
        "rigid" if k is None else units.with_unit(float(f"{k:.3g}"), "edge angular stiffness")
        for k in (collar.angular_stiffness_n_per_rad, collar.least_n_per_rad, collar.most_n_per_rad)
    )
    return (
        f" The collar's angular stiffness is {best}, and within a standard error {least} to {most}."
    )


def fit(result: TensioningFit, units: Units) -> Document:
    data: Record = fields_of(result) | {"collar": result.collar and vars(result.collar)}
    columns = [
        *LABELS[:2],
        Column("measured_hz", "measured", "hertz"),
        Column("fitted_hz", "fitted", "hertz"),
        Column("residual", "residual", "percent"),
    ]
    spread = f" +- {result.thinning_error:.1g}" if result.thinning_error is not None else ""
    band = result.bands[0]
    lost = result.thinning * float(result.case.disc.thickness_at(np.array(band.from_radius)))  # type: ignore[union-attr]
    spread += f" of the thickness, or {units.with_unit(lost, 'thinning')}"
    return Document(
        analysis="tension",
        headline=f"The thinning that fits best is {result.thinning:.5g}{spread}; the "
        f"residuals' root mean square is {100 * result.rms_residual:.2g}%."
        + _collar(result, units),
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
                "Fitted against measured frequency.",
                partial(plot_limits.residuals, result),
            )
        ],
        notes=result.notes,
    )
