"""The report as one HTML page that needs no other file."""

from base64 import b64encode
from collections.abc import Iterable
from html import escape
from importlib.resources import files

from .display import Units
from .document import Document, Plot, Table
from .tables import is_text, shown

_MARKED = ("pass", "fail", "undecided", "error")


def page(
    document: Document,
    title: str,
    case: Table | None,
    images: list[tuple[Plot, bytes]],
    provenance: dict[str, object],
    units: Units,
) -> str:
    verdict = f"<strong>{document.verdict}</strong> " if document.verdict else ""
    style = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    parts = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>",
        f"<style>\n{style}</style>\n</head>\n<body>",
        f'<p class="analysis">platecheck {document.analysis}</p>\n<h1>{escape(title)}</h1>',
        f'<p class="verdict {document.verdict or ""}">{verdict}{escape(document.headline)}</p>',
    ]
    if document.notes:
        parts += ["<ul>", *(f"<li>{escape(note)}</li>" for note in document.notes), "</ul>"]
    if case:
        parts.append(
            _pairs(
                case.caption,
                shown(case, Units("metric") if units.is_nondimensional else units)[1][1:],
            )
        )
    parts += [_table(table, units) for table in document.tables]
    parts += ["<h2>Figures</h2>"] * bool(images)
    for number, (plot, png) in enumerate(images, 1):
        caption, source = escape(plot.caption), f"data:image/png;base64,{b64encode(png).decode()}"
        parts.append(
            f'<figure><img alt="{caption}" src="{source}">'
            f"<figcaption>Figure {number}. {caption}</figcaption></figure>"
        )
    parts.append(_pairs("To repeat this run", ([k, str(v)] for k, v in provenance.items())))
    return "\n".join([*parts, "</body>\n</html>\n"])


def fragment(document: Document, units: Units) -> str:
    """The verdict, the tables and the notes, for a notebook, whose own style they take."""
    verdict = f"<strong>{document.verdict.upper()}:</strong> " if document.verdict else ""
    tables = [
        _table(table.filled(), units).replace("h2>", "h4>")
        for table in document.tables
        if table.printed
    ]
    notes = [f"<p><small>{escape(note)}</small></p>" for note in document.notes]
    # Jupyter would set the text between two dollar signs as mathematics.
    opening = '<div class="tex2jax_ignore mathjax_ignore">'
    return "\n".join(
        [opening, f"<p>{verdict}{escape(document.headline)}</p>", *tables, *notes, "</div>"]
    )


def _pairs(caption: str, rows: Iterable[list[str]]) -> str:
    items = (f"<div><dt>{escape(key)}</dt><dd>{escape(value)}</dd></div>" for key, value in rows)
    return "\n".join([f"<h2>{caption}</h2>\n<dl>", *items, "</dl>"])


def _table(table: Table, units: Units) -> str:
    def row(cells: list[str], tag: str) -> str:
        classes = (
            " ".join(["text"] * left + [c] * (c in _MARKED))
            for c, left in zip(cells, is_text(table))
        )
        return (
            "<tr>"
            + "".join(f'<{tag} class="{k}">{escape(c)}</{tag}>' for c, k in zip(cells, classes))
            + "</tr>"
        )

    caption, (head, *body) = shown(table, units)
    return "\n".join(
        [
            f'<h2>{escape(caption)}</h2>\n<div class="scroll"><table>',
            f"<thead>{row(head, 'th')}</thead>\n<tbody>",
            *(row(cells, "td") for cells in body),
            "</tbody></table></div>",
        ]
    )
