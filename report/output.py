"""A result as JSON, as text, and as a folder holding its report."""

import json
import platform
import threading
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import __version__
from ..methods.inputs import files_read
from ..model.io.casefile import FORMAT_VERSION, case_tables
from ..model.io.folders import staged
from ..model.plausibility import warnings_about
from . import tables
from .display import Units
from .document import Document, Plot, Stream
from .latex import latex
from .page import page
from .views.by_result import view
from .views.case import case_file, case_table

_drawing = threading.Lock()  # matplotlib's style and Python's warning filters are global.


def document_of(result: Any, units: str = "metric") -> Document:
    document, case = view(result, Units(units)), getattr(result, "case", None)
    cautions = warnings_about(case) if case else []
    data = {
        "format_version": FORMAT_VERSION,
        "platecheck_version": __version__,
        "analysis": document.analysis,
        "title": case.title if case else "",
        "case": case_tables(case) if case else None,
        "settings": result.settings,
        "warnings": cautions,
        "notes": list(document.notes),
        **document.data,
    }
    return replace(
        document, data=data, notes=(*(f"Warning: {c}" for c in cautions), *document.notes)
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


def as_text(result: Any, units: str = "metric") -> str:
    """The tables that a command prints.

    Parameters
    ----------
    result : object
        What any analysis of `platecheck.compare` returns.
    units : {"metric", "inch"}
        Of tables and figures. JSON and CSV stay in SI.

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
    shown = [table for table in document.tables if not isinstance(table.records, Stream)]
    verdict = f"{document.verdict.upper()}: " if document.verdict else ""
    closing = "\n".join(map(tables.one_line, [*document.notes, verdict + document.headline]))
    return "\n\n".join([*title, *(tables.plain(t.filled(), Units(units)) for t in shown), closing])


def write_report(
    result: Any, folder: str | Path, units: str = "metric", command: str | None = None
) -> Path:
    """Write report.html, the results as JSON, CSV, Markdown and LaTeX, and the figures.

    All the files are written or none is. A file that the analysis read is never replaced.

    Parameters
    ----------
    result : object
        What any analysis of `platecheck.compare` returns.
    folder : str or Path
        It is made if need be.
    units : {"metric", "inch"}
        Of tables and figures. JSON and CSV stay in SI.
    command : str, optional
        Recorded as the way to repeat the run.

    Returns
    -------
    Path
        Of report.html.

    Examples
    --------
    >>> write_report(stresses(load_example("saw")), "report").name
    'report.html'
    """
    document, shown_in, case = (
        document_of(result, units),
        Units(units),
        getattr(result, "case", None),
    )
    title = document.data["title"] or (Path(case.source).name if case else "") or document.analysis
    versions = _versions()
    document.data["versions"] = versions
    settings = {key: value for key, value in result.settings.items() if value is not None}
    provenance = ({"command": command} if command else {}) | settings | versions
    tidy = replace(document, tables=[table.filled() for table in document.tables])
    with staged(Path(folder), files_read(result.inputs)) as scratch:

        def write(name: str, parts: Any, separator: str = "") -> None:
            with (scratch / name).open("w", encoding="utf-8", errors="replace") as file:
                file.writelines(part + separator for part in parts)

        images = [(plot, _save(plot, shown_in, scratch)) for plot in document.plots]
        write(
            "report.html",
            [page(tidy, title, case_table(case) if case else None, images, provenance, shown_in)],
        )
        write("results.json", json_chunks(document))
        heading = [
            f"# {tables.markdown_text(title)}",
            *map(tables.markdown_text, (document.headline, *document.notes)),
        ]
        write(
            "results.md", [*heading, *(tables.markdown(t, shown_in) for t in tidy.tables)], "\n\n"
        )
        verdict = f"{document.verdict.upper()}: " if document.verdict else ""
        findings = [verdict + document.headline, *document.notes]
        write("results.tex", [latex(title, findings, tidy.tables, shown_in)])
        for i, table in enumerate(document.tables):
            name = f"results-{table.name}.csv" if i else "results.csv"
            with (scratch / name).open("w", encoding="utf-8", errors="replace", newline="") as file:
                tables.write_csv(table, file)
        if case:
            write("case-as-run.toml", [case_file(case)])
    return Path(folder) / "report.html"


def _versions() -> dict[str, object]:
    from importlib.metadata import version

    libraries = {name: version(name) for name in ("numpy", "scipy", "scikit-fem", "matplotlib")}
    return {"platecheck": __version__, "python": platform.python_version(), **libraries}


def _save(plot: Plot, units: Units, folder: Path) -> bytes:
    from matplotlib import style
    from matplotlib.figure import Figure

    look = {
        "font.size": 9,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "legend.frameon": False,
    }
    with _drawing, style.context(["default", look]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(8, 3.6), layout="constrained")
        plot.draw(figure, units)
        figure.savefig(folder / f"{plot.name}.png", dpi=140)
        figure.savefig(folder / f"{plot.name}.pdf", metadata={"CreationDate": None})
    return (folder / f"{plot.name}.png").read_bytes()
