"""Documents of modes, stresses and exported files."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from ...compare import Export, Modes, Stresses
from ...model import Case, DiscCase, Mode
from ...model.results import hertz
from ...model.shapes import FieldShape, Grid
from ..display import Units
from ..document import Column, Document, Plot, Record, Table
from ..plots import fields as plot_fields
from ..wording import sentence

LABELS = [
    Column("nodal_diameters", "n", "number"),
    Column("nodal_circles", "m", "number"),
    Column("whirl", "whirl"),
    Column("rank", "mode", "rank"),
]


def _mode_columns(units: Units) -> list[Column]:
    in_hertz = not units.is_nondimensional
    return [
        *LABELS,
        Column(
            "frequency_hz",
            "frequency" if in_hertz else "frequency parameter",
            "hertz",
            error="frequency_error_hz",
        ),
        Column("frequency_error_hz", "error", "hertz error"),
        Column("omega_squared", "omega^2", "omega^2", error="omega_squared_error"),
        Column("state", "state"),
        Column("share", "share of n", "share"),
        Column("split_partner_hz", "split from", "hertz", error="frequency_error_hz"),
        Column("label", "label"),
        Column("frequency_parameter", "", shown=False),
    ]


def mode_record(mode: Mode) -> Record:
    keys = ["nodal_diameters", "nodal_circles", "whirl", "rank", "state", "share"]
    keys += ["frequency_hz", "frequency_error_hz", "omega_squared", "omega_squared_error"]
    keys += ["frequency_parameter"]
    split = {
        "split": mode.partner_omega_squared is not None,
        "split_partner_hz": hertz(mode.partner_omega_squared),
    }
    rivals = "".join(f"; or n={n}" for n in mode.rival_diameters)
    doubt = {
        "doubtful": mode.doubtful,
        "rival_diameters": list(mode.rival_diameters),
        "label": f"doubtful{rivals}" if mode.doubtful else None,
    }
    return {key: getattr(mode, key) for key in keys} | split | doubt


def case_plots(case: Case, modes: Sequence[Mode] = ()) -> list[Plot]:
    """The mode shapes, and the stress and temperature that act on them."""
    plots = []
    if modes:
        caption = sentence(case.kind.shapes_caption, Units())
        if len(modes) > plot_fields.MOST_SHAPES:
            caption += f" The first {plot_fields.MOST_SHAPES} are drawn."
        plots.append(Plot("mode-shapes", caption, partial(plot_fields.mode_shapes, case, modes)))
    if isinstance(case, DiscCase) and case.has_stress and case.is_blade:
        plots.append(_field_plot(case, "stresses"))
    elif case.has_stress:
        caption = "In-plane stress, by fem-ring."
        plots.append(Plot("stresses", caption, partial(plot_fields.case_profiles, case)))
    return plots


def _field_plot(case: DiscCase, name: str) -> Plot:
    caption = (
        "The blade's in-plane stress, by fem on its first mesh. The colour scale does not "
        "reach the peaks at its notches."
    )
    return Plot(name, caption, partial(plot_fields.blade_fields, case))


def solved_grid(modes: Sequence[Mode]) -> Grid | None:
    """The mesh of the modes, if a 2-D method found them."""
    return next((m.shape.grid for m in modes if isinstance(m.shape, FieldShape)), None)


def modes(result: Modes, units: Units) -> Document:
    records = [mode_record(mode) for mode in result.modes]
    lowest = min(result.modes, key=lambda mode: mode.omega_squared)
    name, frequency = (
        lowest.subject,
        units.with_unit(lowest.frequency_hz, "wave", lowest.frequency_error_hz),
    )
    buckled = sum(mode.state == "buckled" for mode in result.modes)
    if len(records) == 1:
        headline = f"The mode {name} {'has buckled' if buckled else f'is at {frequency}'}."
    elif buckled:
        headline = (
            f"The flat disc has buckled in {buckled} of these {len(records)} modes; most strongly "
            f"{name}."
        )
    else:
        headline = f"The lowest of these {len(records)} modes is {frequency} ({name})."
    return Document(
        analysis="modes",
        headline=headline,
        data={"method": result.method, "unknowns": result.unknowns, "modes": records},
        tables=[Table("modes", f"Modes by {result.method}", _mode_columns(units), records)],
        plots=case_plots(result.case, result.modes),
        notes=result.messages,
        grid=solved_grid(result.modes),
    )


def stresses(result: Stresses, units: Units) -> Document:
    columns = [
        Column("radius_m", "radius", "length"),
        Column("radial_pa", "radial", "stress", error=lambda _: result.error_pa),
        Column("hoop_pa", "hoop", "stress", error=lambda _: result.error_pa),
    ]
    if result.temperature_k is not None:
        columns.append(Column("temperature_k", "temperature", "temperature"))
    caption, case = f"In-plane stress by {result.method}.", result.case
    plots = [Plot("stresses", caption, partial(plot_fields.profiles, result))]
    if isinstance(case, DiscCase) and case.is_blade and case.has_stress:
        plots.append(_field_plot(case, "stress-field"))
    data = {
        c.key: [None if math.isnan(v) else v for v in getattr(result, c.key).tolist()]
        for c in columns
    }
    records = [dict(zip(data, row)) for row in zip(*data.values())]
    low, high = (
        units.with_unit(float(f(result.hoop_pa)), "stress", result.error_pa)
        for f in (np.nanmin, np.nanmax)
    )
    error = (
        f", to within {units.with_unit(float(f'{result.error_pa:.1g}'), 'stress')}"
        if result.error_pa
        else ""
    )
    return Document(
        analysis="stresses",
        headline=f"At these points the hoop stress runs from {low} to {high}{error}.",
        data={"method": result.method, **data, "error_pa": result.error_pa},
        tables=[Table("stresses", f"Stresses by {result.method}", columns, records)],
        plots=plots,
        notes=result.messages,
    )


def export(result: Export, units: Units) -> Document:
    records = [
        mode_record(mode) | {"array": name} for mode, name in zip(result.modes, result.arrays)
    ]
    files = list(map(str, result.files))
    return Document(
        analysis="export",
        headline=f"Wrote {', '.join(files)}.",
        data={"files": files, "modes": records},
        tables=[
            Table(
                "modes",
                "Modes in the VTU file",
                [Column("array", "array"), *_mode_columns(units)],
                records,
            )
        ],
        plots=case_plots(result.case, result.modes),
        notes=result.messages,
        methods=("fem",),
        grid=solved_grid(result.modes),
    )
