"""Documents of a tensioning sheet, and of a fit to a tap test."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ...compare import Tensioning, TensioningFit
from ...limits.tensioning.acceptance import TOO_LITTLE, TOO_MUCH, WITHIN
from ...limits.tensioning.collar import CollarFit
from ...limits.tensioning.design import doubts_about
from ...limits.tensioning.sheet import Tap, Tone, Window
from ...methods.choice import with_diameters
from ...model.messages import as_message
from ...model.parts.loads import thickness_under
from ...model.parts.states import AT_REST, HUNG_FREE
from ..display import Units
from ..document import Column, Document, Finding, Plot, Table
from ..plots import limits as plot_limits
from ..plots import sheet as plot_sheet
from ..wording import sentence
from .limits import fields_of, limits_table, permitted_sentence
from .solutions import LABELS, case_plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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
    # A sheet prints one permitted speed, which is that of the band that was checked.
    Column("permitted_speed_rpm", "permitted speed", "rpm", shown=False),
]
_RANGE_OF_SPEED = (
    "The running speed is permitted all through this range, but the permitted speed that is "
    "stated holds only for the target thinning."
)
_WHERE = {AT_REST: "On the arbor", HUNG_FREE: "Hung free"}
_ACCEPTANCE = {
    WITHIN: "The thinning is within the window.",
    TOO_LITTLE: "The thinning is too little.",
    TOO_MUCH: "The thinning is too much.",
}
_STAGES = {
    "untensioned_hz": "untensioned",
    "too_little_hz": "too little",
    "target_hz": "target",
    "too_much_hz": "too much",
}


def _is_to_be_rolled(result: Tensioning) -> bool:
    """Whether the sheet gives instructions. It gives none for a band that was not confirmed."""
    return result.verdict == "pass" and result.best.thinning > 0


def _advice(result: Tensioning, units: Units) -> list[Finding]:
    """What the shop has to do: the band, the range of its thinning, and the tap frequencies."""
    texts = [*_band_sentences(result, units), *_effect_sentences(result, units)]
    findings = [Finding(" ".join(texts), result.verdict)]
    if result.window and _is_to_be_rolled(result):
        findings.append(Finding(" ".join(_blade_sentences(result, units))))
        texts = [*_window_sentences(result.window, _depth(result), units), _RANGE_OF_SPEED]
        findings.append(Finding(" ".join(texts)))
        findings.append(Finding(" ".join(_tap_sentences(result, units))))
    return findings


def _blade_sentences(result: Tensioning, units: Units) -> Iterator[str]:
    """Which blade the sheet is for, and what its thinning means."""
    disc = with_diameters(result.case).disc
    blade, collar = (
        units.with_unit(2 * r, "radius") for r in (disc.outer_radius, disc.inner_radius)
    )
    thickness = " to ".join(
        dict.fromkeys(units.with_unit(h, "radius") for h in disc.thickness_range)
    )
    yield (
        f"This sheet is for a blade of diameter {blade} and thickness {thickness}, with a collar "
        f"of diameter {collar}, running at {units.with_unit(result.case.speed, 'speed')}."
    )
    yield "The thinning is the total loss of thickness."


def _depth(result: Tensioning) -> float:
    """The thickness of which the best band's thinning is a fraction."""
    return (result.best.thinning_m or 0.0) / result.best.thinning


def _band_sentences(result: Tensioning, units: Units) -> Iterator[str]:
    best = result.best
    start, end = (units.with_unit(r, "radius") for r in (best.from_radius_m, best.to_radius_m))
    band = (
        f"from radius {start} to {end} by {units.with_unit(best.thinning_m, 'thinning')} "
        f"({best.thinning:.3g} of the thickness)"
    )
    closest = f"thins the blade {band}" if best.thinning else "is no band at all"
    if result.verdict == "fail":
        yield f"No band meets the requirements. The closest one {closest}."
        yield f"With it, {', and '.join(sentence(fault, units) for fault in result.unmet)}."
    elif result.verdict == "undecided":
        doubts = ", and ".join(sentence(doubt, units) for doubt in doubts_about(result))
        yield f"Do not work from this sheet. The best band that was found {closest}."
        yield f"The band could not be confirmed, because {doubts}."
    elif best.thinning:
        if result.window and not result.window.below:
            yield "This blade needs no tensioning to meet the requirements. The band is optional."
        yield f"Thin the band {band}."
    else:
        yield "Do not tension this blade. It meets the requirements, and no band improves it."
    if result.tracks > 1 and best.thinning:
        yield f"The band consists of {result.tracks} tracks side by side."


def _effect_sentences(result: Tensioning, units: Units) -> Iterator[str]:
    best = result.best
    if best.thinning and best.critical_speed_rpm is not None:
        before, after = result.untensioned_critical_speed_rpm, best.critical_speed_rpm
        yield f"The critical speed goes from {units.speed(before)} to {units.speed(after)}."
    if result.limits.permitted_speed_rpm is not None:
        yield permitted_sentence(result.limits, units)
    if best.peak_stress_pa is not None:
        stress = f"The largest stress is {units.with_unit(best.peak_stress_pa, 'stress', 1e6)}"
        if strength := result.case.material.yield_strength:
            stress += f", and the yield strength is {units.with_unit(strength, 'stress', 1e6)}"
        yield f"{stress}."


def _window_ends(window: Window, thickness: float, units: Units) -> tuple[float, float]:
    """The window's ends in m, rounded inwards to the three digits that are printed."""
    unit, ends = units.convert(1.0, "thinning"), []
    for thinning, inwards in ((window.too_little, math.ceil), (window.too_much, math.floor)):
        shown = thinning * thickness * unit
        step = 10.0 ** (math.floor(math.log10(abs(shown))) - 2) if shown else 1.0
        ends.append(inwards(shown / step) * step / unit)
    return ends[0], ends[1]


def _as_printed(result: Tensioning, units: Units) -> Tensioning:
    """The result with its target rounded inwards, if it lies beyond a printed end of the window."""
    if not (result.window and _is_to_be_rolled(result)):
        return result
    depth, target = _depth(result), result.best.thinning_m or 0.0
    little, much = _window_ends(result.window, depth, units)
    if little <= target <= much or little > much:
        return result
    target = min(max(target, little), much)
    return replace(result, best=replace(result.best, thinning=target / depth, thinning_m=target))


def _window_sentences(window: Window, thickness: float, units: Units) -> Iterator[str]:
    little, much = (units.with_unit(x, "thinning") for x in _window_ends(window, thickness, units))
    if window.below:
        yield f"With less than {little} of thinning, {sentence(window.below, units)}."
    else:
        yield "The blade also meets the requirements without tensioning."
    yield f"With more than {much} of thinning, {sentence(window.above, units)}."


def _tap_sentences(result: Tensioning, units: Units) -> Iterator[str]:
    yield "A tone's n is its number of nodal diameters: the lines across the blade that stay still."
    yield "Before you roll, check that the blade gives the untensioned tones in the table."
    if not result.tones:
        yield "No tap tone changes clearly enough in this range, so measure the thinning itself."
        return
    yield "Tap the blade when it is cold and at rest."
    for tone in result.tones:
        yield _tone_sentence(tone, units)
    if result.limits.dishes_off_arbor:
        yield "The finished blade dishes off its arbor, so do not tap it hung free."


def _tone_sentence(tone: Tone, units: Units) -> str:
    tap, other = tone.tap, tone.divided_by
    values = [(getattr(tap, key) or 0) / (getattr(other, key) if other else 1) for key in _STAGES]
    start, little, target, much = (
        f"{value:.3f}" if other else units.with_unit(value, "hertz", 0.1) for value in values
    )
    reads = f"n={tap.nodal_diameters} taps at"
    if other:
        reads = f"the tone of n={tap.nodal_diameters} over that of n={other.nodal_diameters} is"
    instruction = f"{_WHERE[tap.state]}, tension it until {reads} {target}. That starts at {start}"
    if tap.too_much_hz is None:
        least = "" if little == start else f" It has to end below {little}."
        return f"{instruction}, and falls towards zero as the blade comes near dishing.{least}"
    if little == start:
        return f"{instruction}, and must not go past {much}."
    return f"{instruction}, and has to end between {little} and {much}."


def _is_named(result: Tensioning, tap: Tap) -> bool:
    return any(tap in (tone.tap, tone.divided_by) for tone in result.tones)


def _operators_plot(result: Tensioning, window: Window, figure: "Figure", units: Units) -> None:
    table = _taps(result)
    little, much = _window_ends(window, _depth(result), units)
    thinnings = [units.text(x, "thinning") for x in (0.0, little, result.best.thinning_m, much)]
    rows = [[units.label("thinning", "thinning"), *thinnings]]
    for record in table.records:
        name = units.label(f"{record['state']}, n={record['nodal_diameters']}", "hertz")
        rows.append([name, *(column.cell(record, units) for column in table.columns[-4:])])
    marked = [True, *(_is_named(result, tap) for tap in result.taps)]
    plot_sheet.sheet(result, ["", *_STAGES.values()], rows, marked, figure, units)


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
    result = _as_printed(result, units)
    best = data["best"] | {"thinning": result.best.thinning, "thinning_m": result.best.thinning_m}
    tables = [
        Table("positions", "The best thinning at each position", _BANDS, data["by_position"]),
        Table("best", "The best band", _BANDS, [best], leads=True),
        *([_taps(result)] if result.verdict == "pass" else []),
        limits_table(result.limits, units),
    ]
    caption = (
        "The trade-off. On the left the band's position varies, and each band has its best "
        "thinning. On the right the thinning varies at the best position."
    )
    plots = [Plot("trade-off", caption, partial(plot_limits.trade_off, result))]
    if result.window and _is_to_be_rolled(result):
        caption = (
            "The band to roll, its thinning, and the tap frequencies of the cold blade at rest. "
            "Work to the bold rows. A dash means that the blade has dished."
        )
        plots.insert(0, Plot("sheet", caption, partial(_operators_plot, result, result.window)))
    findings = _advice(result, units)
    return Document(
        analysis="tension",
        headline=" ".join(finding.text for finding in findings),
        data=data,
        tables=[table for table in tables if table.records],
        plots=[*plots, *case_plots(result.limits.case)],
        verdict=result.verdict,
        notes=(*result.messages, *map(as_message, result.limits.at_rest)),
        findings=tuple(findings),
        methods=tuple(dict.fromkeys([result.method, result.limits.method])),
        case=result.limits.case,
    )


def _fit_headline(result: TensioningFit, units: Units) -> Iterator[str]:
    """The sentences that sum up a fit."""
    error = "" if result.thinning_error is None else f" +- {result.thinning_error:.2g}"
    thickness = thickness_under(result.bands[0], result.case.disc)
    lost = result.thinning * thickness
    yield (
        f"The thinning that fits best is {result.thinning:.5g}{error} of the thickness, or "
        f"{units.with_unit(lost, 'thinning')}."
    )
    yield (
        f"The fitted frequencies differ from the readings by {100 * result.rms_residual:.2g}% "
        "(root mean square)."
    )
    if result.collar:
        yield from _collar_sentences(result.collar, units)
    if result.window:
        yield from _window_sentences(result.window, thickness, units)
    if result.acceptance:
        yield _ACCEPTANCE[result.acceptance]
    elif result.verdict:
        yield "The thinning could not be shown to be within a window."


def _collar_sentences(collar: CollarFit, units: Units) -> Iterator[str]:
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
        verdict=result.verdict,
        notes=result.messages,
    )
