"""A result as JSON, as text, and as a folder holding its report."""

import json
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from .. import __version__
from ..compare import Sweep
from ..methods.choice import with_diameters
from ..methods.inputs import files_read
from ..methods.strength import UNCHECKED, is_unchecked
from ..model.errors import Argument, require
from ..model.io.casefile import FORMAT_VERSION, case_tables
from ..model.io.folders import staged
from ..model.io.hints import DEFAULT_SYSTEM, in_inches
from ..model.io.uncertainty import uncertainty_table
from ..model.plausibility import warnings_about
from ..model.scales import scales_of
from . import tables
from .display import Units
from .document import Document, Stream, Table
from .drawing import saved
from .junit import junit
from .latex import latex
from .page import Front, page
from .record import copied_inputs, settings_in_words, versions
from .terms import terms
from .views.by_result import view
from .views.case import case_drawing, case_file, case_in_words

_SCALES = (
    "Values are nondimensional, with R the outer radius and w0 = sqrt(D / (rho h)) / R^2. So the "
    "frequency parameter is omega / w0."
)
_AT_RIM = "The frequency parameter takes rho, h and the radial D at the outer edge."
_UNCERTAIN = ("uncertainty", "points")  # the tables that show it
_UNIT_DISC = "JSON and CSV are of a disc whose R, D and rho h are one in SI units."


def units_for(result: Any, system: str = DEFAULT_SYSTEM) -> Units:
    """A case with no dimension is always shown so."""
    case = getattr(result, "case", None)
    if type(system) is not str and getattr(
        case, "in_inches", False
    ):  # The default is no plain str.
        system = "inch"
    if not (Units(system).is_nondimensional or getattr(case, "nondimensional", False)):
        return Units(system)
    problem = "nondimensional is for discs; use metric or inch"
    require(case is None or case.kind.by_harmonic, Argument("units"), problem)
    has_one_scale = case and not isinstance(result, Sweep)
    return Units("nondimensional", scales_of(with_diameters(case)) if has_one_scale else None)


def document_of(result: Any, units: str = DEFAULT_SYSTEM) -> Document:
    shown_in, case = units_for(result, units), getattr(result, "case", None)
    document, cautions = view(result, shown_in), warnings_about(case) if case else []
    notes = list(document.notes)
    if case and shown_in.is_nondimensional:
        notes += [
            _SCALES,
            *[_AT_RIM]
            * (not case.disc.is_uniform or case.material.features != ("isotropic material",)),
            *[_UNIT_DISC] * case.nondimensional,
        ]
    if case and case.uncertainty and not any(t.name in _UNCERTAIN for t in document.tables):
        notes.append("[uncertainty] is not used here; compare and sweep apply it to frequencies.")
    if case and is_unchecked(case) and case.has_stress and UNCHECKED not in notes:
        notes.append(UNCHECKED)
    own = [note.removeprefix("Warning: ") for note in notes if note.startswith("Warning: ")]
    data = {
        "format_version": FORMAT_VERSION,
        "platecheck_version": __version__,
        "analysis": document.analysis,
        "title": case.title if case else "",
        "case": case_tables(case) if case else None,
        "settings": result.settings,
        "warnings": cautions + own,
        "notes": [*document.notes, *[_UNIT_DISC] * (_UNIT_DISC in notes)],
        **document.data,
    }
    shown = *(f"Warning: {c}" for c in cautions), *notes
    if case and case.uncertainty:
        data["uncertainty"] = uncertainty_table(case)
    return replace(
        document,
        data=data,
        notes=tuple(map(in_inches, shown) if shown_in.system == "inch" else shown),
        plots=[*document.plots, case_drawing(document.case or case, document.grid)]
        if case
        else document.plots,
        methods=document.methods or tuple(filter(None, [getattr(result, "method", None)])),
    )


def json_chunks(document: Document) -> Iterator[str]:
    """One JSON object, with a stream's records written one at a time."""
    for i, (key, value) in enumerate(document.data.items()):
        yield f'{"," if i else "{"}\n"{key}": '
        if isinstance(value, Stream):
            yield "["
            for k, record in enumerate(value):
                yield "," * bool(k) + "\n" + json.dumps(record, allow_nan=False, default=str)
            yield "\n]"
        else:
            yield json.dumps(value, indent=1, allow_nan=False, default=str)
    yield "\n}\n"


def as_json(result: Any) -> dict[str, Any]:
    """The JSON document that a command prints.

    Parameters
    ----------
    result : object
        What any analysis of `platecheck.compare` returns.

    Returns
    -------
    dict
        In SI units, or in the unit that ends a key's name.

    Examples
    --------
    >>> as_json(modes(load_example("zhodzishsky")))["analysis"]
    'modes'
    """
    return json.loads("".join(json_chunks(document_of(result))))


def as_text(result: Any, units: str = DEFAULT_SYSTEM) -> str:
    """The tables that a command prints.

    Parameters
    ----------
    result : object
        What any analysis of `platecheck.compare` returns.
    units : {"metric", "inch", "nondimensional"}
        Of tables and figures; by default inch if the case's diameter is. JSON and CSV stay in SI.

    Returns
    -------
    str
        Ready to print.

    Examples
    --------
    >>> "radius (in)" in as_text(stresses(load_example("saw")), units="inch")
    True
    """
    document = document_of(result, units)
    title = [tables.one_line(document.data["title"])] if document.data["title"] else []
    shown = [table for table in _in_order(document) if table.printed]
    parts = [*title, *(tables.plain(t.filled(), units_for(result, units)) for t in shown)]
    if document.verdict and not document.states_verdict:  # It then opens with its finding.
        first, *others = (tables.one_line(finding.text) for finding in document.findings)
        return "\n\n".join(
            [first, *parts, "\n".join([*map(tables.one_line, document.notes), *others])]
        )
    return "\n\n".join(
        [*parts, "\n".join(map(tables.one_line, [*document.notes, _finding(document)]))]
    )


def _in_order(document: Document) -> list[Table]:
    """The long ones last."""
    return sorted(document.tables, key=lambda table: (not table.leads, not table.printed))


def _finding(document: Document) -> str:
    word = document.stated_verdict
    return f"{word.upper()}: {document.headline}" if word else document.headline


def as_junit(result: Any) -> str:
    """JUnit XML, for a CI gate: a test for each thing that was judged, and one for the whole.

    Parameters
    ----------
    result : object
        What any analysis of `platecheck.compare` returns.

    Returns
    -------
    str
        What is undecided is a failure. An analysis that judges nothing gives one skipped test.

    Examples
    --------
    >>> 'failures="0"' in as_junit(compare(load_example("zhodzishsky"), ["galerkin"]))
    True
    """
    return junit(document_of(result))


def write_report(
    result: Any,
    folder: str | Path,
    units: str = DEFAULT_SYSTEM,
    command: str | None = None,
    *,
    author: str | None = None,
    document_number: str | None = None,
) -> Path:
    """Write report.html, the results as JSON, CSV, Markdown and LaTeX, and the figures.

    All the files are written or none is. A file that the analysis read is never replaced, and
    is copied beside them.

    Parameters
    ----------
    result : object
        What any analysis of `platecheck.compare` returns.
    folder : str or Path
        It is made if need be.
    units : {"metric", "inch", "nondimensional"}
        Of tables and figures; by default inch if the case's diameter is. JSON and CSV stay in SI.
    command : str, optional
        Recorded as the way to repeat the run.
    author, document_number : str, optional
        They stand under the title, beside the date.

    Returns
    -------
    Path
        Of report.html.

    Examples
    --------
    >>> write_report(stresses(load_example("saw")), "report").name
    'report.html'
    """
    document, shown_in = document_of(result, units), units_for(result, units)
    case = getattr(result, "case", None)
    title = document.data["title"] or (Path(case.source).name if case else "") or document.analysis
    document.data["versions"] = versions()
    given = {"Document": document_number, "Author": author, "Date": date.today().isoformat()}
    heading = {key: str(v) for key, v in (given | {"Reference": document.reference}).items() if v}
    run = [("command", command)] if command else []
    run += [*settings_in_words(result), *document.data["versions"].items()]
    tidy = replace(document, tables=[table.filled() for table in _in_order(document)])
    with staged(Path(folder), files_read(result.inputs)) as scratch:

        def write(name: str, parts: Any, separator: str = "") -> None:
            with (scratch / name).open("w", encoding="utf-8", errors="replace") as file:
                file.writelines(part + separator for part in parts)

        front = Front(
            title=title,
            heading=heading,
            case=case_in_words(case, shown_in) if case else [],
            terms=list(terms(result, tidy)),
            inputs=copied_inputs(result, scratch),
            run=run,
        )
        images = [(plot, saved(plot, shown_in, scratch)) for plot in document.plots]
        write("report.html", page(tidy, front, images, shown_in), "\n")
        write("results.json", json_chunks(document))
        signed = ". ".join(f"{key}: {value}" for key, value in heading.items()) + "."
        texts = [signed, _finding(document), *document.notes]
        opening = [f"# {tables.markdown_text(title)}", *map(tables.markdown_text, texts)]
        write(
            "results.md", [*opening, *(tables.markdown(t, shown_in) for t in tidy.tables)], "\n\n"
        )
        write("results.tex", [latex(title, texts, tidy.tables, shown_in)])
        for i, table in enumerate(document.tables):
            name = f"results-{table.name}.csv" if i else "results.csv"
            with (scratch / name).open("w", encoding="utf-8", errors="replace", newline="") as file:
                tables.write_csv(table, file)
        if case:
            write("case-as-run.toml", [case_file(case)])
    return Path(folder) / "report.html"
