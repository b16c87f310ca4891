"""A result as JSON, as text, and as a folder holding its report."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from .. import __version__
from ..compare import Sweep
from ..methods.analysis import Result
from ..methods.choice import with_diameters
from ..methods.inputs import files_read
from ..methods.strength import UNCHECKED, is_unchecked
from ..model import Case, DiscCase
from ..model.errors import Argument, require
from ..model.features import Feature
from ..model.io.casefile import FORMAT_VERSION, case_tables
from ..model.io.folders import staged
from ..model.io.uncertainty import uncertainty_table
from ..model.messages import Message, Severity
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
from .wording import note_sentence, sentence

_TABLES_WITH_UNCERTAINTY = ("uncertainty", "points")


def case_of(result: Result) -> Case | None:
    """The case of a result. A validation, a benchmark and a GCI have none."""
    return vars(result).get("case")


def units_for(result: Result, system: str | None = None, flags: bool = False) -> Units:
    """The units asked for, or else the case's own. A case with no dimension has only its scales."""
    case = case_of(result)
    if system is None:
        system = "inch" if case and case.in_inches else "metric"
    if not (
        Units(system).is_nondimensional or (isinstance(case, DiscCase) and case.nondimensional)
    ):
        return Units(system, flags=flags)
    is_disc = case is None or isinstance(case, DiscCase)
    require(is_disc, Argument("units"), "report.nondimensional_needs_disc")
    if isinstance(case, DiscCase) and not isinstance(result, Sweep):
        return Units("nondimensional", scales_of(with_diameters(case)), flags)
    return Units("nondimensional", None, flags)  # Each point has scales of its own.


def _case_notes(case: Case, document: Document, units: Units) -> Iterator[Message]:
    """What every report on this case has to say, whatever the analysis."""
    if isinstance(case, DiscCase) and units.is_nondimensional:
        yield Message.note("report.nondimensional")
        if not case.disc.is_uniform or case.material.features != (Feature.ISOTROPIC_MATERIAL,):
            yield Message.note("report.scales_at_rim")
        if case.nondimensional:
            yield Message.note("report.unit_disc")
    if case.uncertainty and not any(t.name in _TABLES_WITH_UNCERTAINTY for t in document.tables):
        yield Message.note("report.uncertainty_not_used")
    if is_unchecked(case) and case.has_stress:
        yield UNCHECKED


def document_of(result: Result, units: Units) -> Document:
    """The result laid out in these units, with every message that belongs to it."""
    case, document = case_of(result), view(result, units)
    warnings = warnings_about(case) if case else []
    notes = [*document.notes, *(_case_notes(case, document, units) if case else ())]
    own = list(dict.fromkeys(notes))
    messages = [*warnings, *own]
    metric = units_for(result, "metric", units.flags)  # The JSON does not depend on the units.
    data = {
        "format_version": FORMAT_VERSION,
        "platecheck_version": __version__,
        "analysis": document.analysis,
        "title": case.title if case else "",
        "case": case_tables(case) if case else None,
        "settings": result.settings,
        "warnings": [sentence(m, metric) for m in messages if m.severity is Severity.WARNING],
        "notes": [note_sentence(message, metric) for message in own],
        "messages": [m.as_data() | {"text": sentence(m, metric)} for m in messages],
        **document.data,
    }
    if case and case.uncertainty:
        data["uncertainty"] = uncertainty_table(case)
    return replace(
        document,
        data=data,
        remarks=tuple(note_sentence(message, units) for message in messages),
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
                yield (",\n" if k else "\n") + json.dumps(record, allow_nan=False, default=str)
            yield "\n]"
        else:
            yield json.dumps(value, indent=1, allow_nan=False, default=str)
    yield "\n}\n"


def as_json(result: Result) -> dict[str, Any]:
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
    return json.loads("".join(json_chunks(document_of(result, units_for(result)))))


def as_text(result: Result, units: str | None = None) -> str:
    """The tables that a command prints.

    Parameters
    ----------
    result : object
        What any analysis of `platecheck.compare` returns.
    units : {"metric", "inch", "nondimensional"}, optional
        The units of tables and figures. The default is inch if the case is written in inches.
        JSON and CSV stay in SI units.

    Returns
    -------
    str
        Ready to print.

    Examples
    --------
    >>> "radius (in)" in as_text(stresses(load_example("saw")), units="inch")
    True
    """
    shown_in = units_for(result, units)
    return text_of(document_of(result, shown_in), shown_in)


def text_of(document: Document, units: Units) -> str:
    title = [tables.one_line(document.data["title"])] if document.data["title"] else []
    shown = [table for table in _in_order(document) if table.printed]
    parts = [*title, *(tables.plain(t.filled(), units) for t in shown)]
    if document.verdict and not document.states_verdict:  # It then opens with its finding.
        first, *others = (tables.one_line(finding.text) for finding in document.findings)
        return "\n\n".join(
            [first, *parts, "\n".join([*map(tables.one_line, document.remarks), *others])]
        )
    return "\n\n".join(
        [*parts, "\n".join(map(tables.one_line, [*document.remarks, _finding(document)]))]
    )


def _in_order(document: Document) -> list[Table]:
    """The tables in the order of a page, with the long ones last."""
    return sorted(document.tables, key=lambda table: (not table.leads, not table.printed))


def _finding(document: Document) -> str:
    word = document.stated_verdict
    return f"{word.upper()}: {document.headline}" if word else document.headline


def as_junit(result: Result) -> str:
    """JUnit XML, for a CI gate: a test for each thing that was judged, and one for the whole.

    Parameters
    ----------
    result : object
        What any analysis of `platecheck.compare` returns.

    Returns
    -------
    str
        An undecided check is a failure. An analysis that judges nothing gives one skipped test.

    Examples
    --------
    >>> 'failures="0"' in as_junit(compare(load_example("zhodzishsky"), ["galerkin"]))
    True
    """
    return junit(document_of(result, units_for(result)))


def write_report(
    result: Result,
    folder: str | Path,
    units: str | None = None,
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
        It is created if it does not exist.
    units : {"metric", "inch", "nondimensional"}, optional
        The units of tables and figures. The default is inch if the case is written in inches.
        JSON and CSV stay in SI units.
    command : str, optional
        Recorded as the way to repeat the run. The notes then name flags, not arguments.
    author, document_number : str, optional
        They are shown under the title, beside the date.

    Returns
    -------
    Path
        The path of report.html.

    Examples
    --------
    >>> write_report(stresses(load_example("saw")), "report").name
    'report.html'
    """
    shown_in = units_for(result, units, flags=command is not None)
    document = document_of(result, shown_in)
    case = case_of(result)
    title = document.data["title"] or (Path(case.source).name if case else "") or document.analysis
    document.data["versions"] = versions()
    given = {"Document": document_number, "Author": author, "Date": date.today().isoformat()}
    heading = {key: str(v) for key, v in (given | {"Reference": document.reference}).items() if v}
    run = [("command", command)] if command else []
    run += [*settings_in_words(result), *document.data["versions"].items()]
    tidy = replace(document, tables=[table.filled() for table in _in_order(document)])
    with staged(Path(folder), files_read(result.inputs)) as scratch:

        def write(name: str, parts: Iterable[str], separator: str = "") -> None:
            with (scratch / name).open("w", encoding="utf-8", errors="replace") as file:
                file.writelines(part + separator for part in parts)

        front = Front(
            title=title,
            heading=heading,
            case=case_in_words(case, shown_in) if case else [],
            terms=list(terms(case, tidy)),
            inputs=copied_inputs(result, scratch),
            run=run,
        )
        images = [(plot, saved(plot, shown_in, scratch)) for plot in document.plots]
        write("report.html", page(tidy, front, images, shown_in), "\n")
        write("results.json", json_chunks(document))
        signed = ". ".join(f"{key}: {value}" for key, value in heading.items()) + "."
        texts = [signed, _finding(document), *document.remarks]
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
