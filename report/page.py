"""The report as one HTML page that needs no other file."""

from base64 import b64encode
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from html import escape
from importlib.resources import files
from itertools import islice

from .display import Units
from .document import Document, Finding, Plot, Table
from .record import Input
from .tables import every_row, is_text, one_line, shown

_MARKED = ("pass", "fail", "undecided", "error")
_SHORT = 16  # rows; a longer table comes last
_PAGE_WIDTH = 118  # characters of a table, in print on A4
_WRAPPED = 18  # characters to which a column of text can be narrowed
_KEY_COLUMNS = 3  # that each part of a table too wide for the page repeats, at most

Pairs = Iterable[tuple[str, str]]


@dataclass(frozen=True, kw_only=True)
class Front:
    """What a page has beside its document."""

    title: str
    heading: dict[str, str]  # the date, the author and the like
    case: list[tuple[str, str]]
    terms: list[tuple[str, str]]
    inputs: list[Input]
    run: list[tuple[str, str]]


def page(
    document: Document, front: Front, images: list[tuple[Plot, bytes]], units: Units
) -> Iterator[str]:
    """The page line by line, because a sweep's tables may be too long to hold in memory."""
    style = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    yield '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f"<title>{escape(front.title)}</title>\n<style>\n{style}</style>\n</head>\n<body>"
    yield f'<p class="analysis">platecheck {document.analysis}</p>\n<h1>{escape(front.title)}</h1>'
    entries = (
        f"<span>{key}: <strong>{escape(value)}</strong></span>"
        for key, value in front.heading.items()
    )
    yield f'<p class="heading">{" ".join(entries)}</p>'
    yield from _opening(document)
    lead = [image for image in images if image[0].name != "case"]
    ordered = [*lead[:1], *(image for image in images if image[0].name == "case"), *lead[1:]]
    figures = [_figure(number, *image) for number, image in enumerate(ordered, 1)]
    first, rest = len(lead[:1]), len(ordered) - len(lead[1:])
    yield from figures[:first]
    if document.remarks:
        yield from (
            "<h2>Notes</h2>\n<ul>",
            *(f"<li>{escape(n)}</li>" for n in document.remarks),
            "</ul>",
        )
    short = [
        t for t in document.tables if t.leads or len(list(islice(t.records, _SHORT + 1))) <= _SHORT
    ]
    for table in short:
        yield from _table(table, units)
    if front.case:
        yield from ("<h2>The case as understood</h2>", *figures[first:rest], _pairs(front.case))
    if figures[rest:]:
        yield from ("<h2>Figures</h2>", *figures[rest:])
    if front.terms:
        yield from ("<h2>Terms</h2>", _pairs(front.terms, "lines"))
    yield from _record(front)
    for table in (t for t in document.tables if not any(t is other for other in short)):
        yield from _table(table, units)
    yield "</body>\n</html>"


def _opening(document: Document) -> Iterator[str]:
    findings = document.findings or (Finding(document.headline, document.verdict),)
    yield '<div class="findings">'
    yield from (f'<p class="{verdict or ""}">{escape(text)}</p>' for text, verdict in findings)
    yield "</div>"
    if word := document.stated_verdict:
        yield (
            f'<p class="verdict {word}">Verdict: <strong>{word}</strong>. '
            f"{escape(document.tally)}</p>"
        )


def _figure(number: int, plot: Plot, png: bytes) -> str:
    caption, source = escape(plot.caption), f"data:image/png;base64,{b64encode(png).decode()}"
    return (
        f'<figure><img alt="{caption}" src="{source}">'
        f"<figcaption>Figure {number}. {caption}</figcaption></figure>"
    )


def _record(front: Front) -> Iterator[str]:
    if front.inputs:
        yield "<h2>Input files</h2>"
    for item in front.inputs:
        kept = (
            f"copied as {item.copy}"
            if item.copy
            else "not copied, because it has changed or was removed since the run"
        )
        yield (
            f'<p class="input"><strong>{escape(item.name)}</strong>, {escape(kept)}<br>'
            f"SHA-256 <code>{item.sha256 or 'unknown'}</code></p>"
        )
        if item.text:
            yield f"<pre>{escape(chr(10).join(map(_printable, item.text.splitlines())))}</pre>"
    yield from ("<h2>To repeat this run</h2>", _pairs(front.run))


def _printable(line: str) -> str:
    return one_line(line.expandtabs())


def fragment(document: Document, units: Units) -> str:
    """The verdict, the tables and the notes, for a notebook, whose own style they take."""
    word = document.stated_verdict
    verdict = f"<strong>{word.upper()}:</strong> " if word else ""
    tables = []
    for table in (table.filled() for table in document.tables if table.printed):
        caption, (head, *body) = shown(table, units)
        tables += [f"<h4>{escape(caption)}</h4>", *_rows(table, head, body)]
    notes = [f"<p><small>{escape(note)}</small></p>" for note in document.remarks]
    # Jupyter would set the text between two dollar signs as mathematics.
    opening = '<div class="tex2jax_ignore mathjax_ignore">'
    return "\n".join(
        [opening, f"<p>{verdict}{escape(document.headline)}</p>", *tables, *notes, "</div>"]
    )


def _pairs(rows: Pairs, kind: str = "pairs") -> str:
    items = (f"<div><dt>{escape(key)}</dt><dd>{escape(value)}</dd></div>" for key, value in rows)
    return "\n".join([f'<dl class="{kind}">', *items, "</dl>"])


def _table(table: Table, units: Units) -> Iterator[str]:
    yield f"<h2>{escape(one_line(table.caption))}</h2>"
    for part in _parts(table, units):
        rows = every_row(part, units)
        yield from _rows(part, next(rows), rows)


def _parts(table: Table, units: Units) -> Iterator[Table]:
    """The table in parts that fit a page. Each repeats the columns that identify a row."""
    head, *body = shown(table, units)[1]
    widths = []
    for title, is_wrapped, *cells in zip(head, is_text(table), *body):
        longest = max(map(len, cells), default=0)
        word = max(map(len, title.split()), default=0)
        widths.append(2 + max(word, min(longest, _WRAPPED) if is_wrapped else longest))
    keys = sum(not column.group for column in table.columns)
    keys = keys if keys < len(widths) else 1 if table.name == "campbell" else _KEY_COLUMNS
    if sum(widths[:keys]) >= _PAGE_WIDTH / 2:
        keys = 0
    own = list[int]()
    for i in range(keys, len(widths)):
        if own and sum(widths[k] for k in (*range(keys), *own, i)) > _PAGE_WIDTH:
            yield replace(table, columns=[table.columns[k] for k in (*range(keys), *own)])
            own = []
        own.append(i)
    yield replace(table, columns=[*table.columns[:keys], *(table.columns[k] for k in own)])


def _rows(table: Table, head: list[str], body: Iterable[list[str]]) -> Iterator[str]:
    def classes_of(cell: str, is_left: bool, tag: str) -> str:
        applies = {"text": is_left, "long": is_left and len(cell) > _WRAPPED}
        names = [name for name, is_so in applies.items() if is_so]
        return " ".join([*names, cell] if cell in _MARKED and tag == "td" else names)

    def row(cells: list[str], tag: str) -> str:
        classes = (classes_of(c, is_left, tag) for c, is_left in zip(cells, is_text(table)))
        return (
            "<tr>"
            + "".join(f'<{tag} class="{k}">{escape(c)}</{tag}>' for c, k in zip(cells, classes))
            + "</tr>"
        )

    yield f"<table>\n<thead>{row(head, 'th')}</thead>\n<tbody>"
    yield from (row(cells, "td") for cells in body)
    yield "</tbody></table>"
