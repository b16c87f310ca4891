"""results.tex: a document for pdflatex that can also be read into another by \\input.

Read into another, it can load no package. So long and wide tables are parted here, not by TeX.
"""

import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import groupby, zip_longest

from .display import Units
from .document import Table
from .latex_text import escaped, has_cyrillic, printed_width
from .tables import is_text, shown

MOST_ROWS = 20_000  # some 500 pages
_LINES = 26  # of one tabular, so that two fit on A4
_WIDTH = 92  # in digits; fits A4 in \small, and the article class's 345 pt in \tiny
_CELL = 44  # characters to a line of text in a cell
_WIDEST_CELL = 60  # in digits

_MACROS = r"""% Compile this file with pdflatex, or \input it into a document for its tables alone.
% Cyrillic is set as such where fontenc's T2A is loaded, and is transliterated elsewhere.
\def\PlatecheckCyrillic#1#2{\ifcsname T@T2A\endcsname{\fontencoding{T2A}\selectfont#1}\else#2\fi}
\def\PlatecheckShrink#1#2{\ifdim\wd0>\linewidth\setbox0\hbox{#1#2}\fi}
\long\def\PlatecheckTable#1#2{\par\addvspace{1em}\noindent\begin{minipage}{\linewidth}%
  \centering\tabcolsep=4pt\expandafter\def\csname @captype\endcsname{table}#1\par\smallskip
  \setbox0\hbox{\small#2}\PlatecheckShrink\footnotesize{#2}\PlatecheckShrink\scriptsize{#2}%
  \PlatecheckShrink\tiny{#2}\leavevmode\box0\end{minipage}\par\addvspace{1em}}
\def\PlatecheckEnd{}
\expandafter\ifx\csname @nodocument\endcsname\relax\else
\documentclass[a4paper]{article}
\usepackage[margin=2cm]{geometry}
\IfFileExists{booktabs.sty}{\usepackage{booktabs}}{}"""
# Without booktabs the rules are plain ones. The group keeps that from the paper's own tables.
_RULES = r"""\begingroup\ifdefined\toprule\else
  \let\toprule\hline\let\midrule\hline\let\bottomrule\hline\def\cmidrule(#1)#2{\cline{#2}}\fi"""
# Small installations have outlines of the 10 pt font only, so that is scaled to every size.
_CYRILLIC = r"""\IfFileExists{t2aenc.def}{\usepackage[T2A,OT1]{fontenc}%
  \DeclareFontFamily{T2A}{cmr}{}\DeclareFontShape{T2A}{cmr}{m}{n}{<->larm1000}{}}{}"""


def latex(title: str, paragraphs: Sequence[str], tables: Sequence[Table], units: Units) -> str:
    """The whole file. `title` and `paragraphs` are set only when it is compiled alone."""
    body = "\n".join(
        [
            r"\begin{document}\raggedright\def\PlatecheckEnd{\end{document}}",
            rf"{{\Large {_running(title)}\par}}",
            *(rf"\medskip {_running(text)}\par" for text in paragraphs),
            r"\fi",
            _RULES,
            *(part for table in tables for part in _parts(table, units)),
            r"\endgroup\PlatecheckEnd",
        ]
    )
    preamble = [_MACROS, _CYRILLIC] if has_cyrillic(body) else [_MACROS]
    return "\n".join([*preamble, body, ""])


def _running(text: str) -> str:
    """Running text, in which a long word such as a path may be broken."""
    return r"\allowbreak{}".join(map(escaped, re.split(r"(?<=\S{30})(?=\S{8})", text)))


def _parts(table: Table, units: Units) -> Iterator[str]:
    """One tabular for each page's worth of rows of each page's width of columns."""
    caption, (head, *body) = shown(table, units, MOST_ROWS)
    over = [column.group for column in table.columns]
    head = [title.removeprefix(group).strip() for title, group in zip(head, over)]
    rows = [[_lines(cell, _CELL) for cell in row] for row in body]
    widths = [
        max((printed_width(line) for row in rows for line in row[i]), default=0)
        for i in range(len(head))
    ]
    titles = [_title_lines(title, width) for title, width in zip(head, widths)]
    widths = [max(w, *map(printed_width, title)) for w, title in zip(widths, titles)]
    groups, left = _by_mode(widths, over) or _column_groups(widths), is_text(table)
    if len(groups) > 1 and groups[0][0] != groups[1][0]:  # Numbers tie a row's parts together.
        groups = [[len(head), *group] for group in groups]
        titles, left = [*titles, ["row"]], [*left, False]
        rows = [[*row, [str(number)]] for number, row in enumerate(rows, 1)]
    heading = rf"\caption[]{{{_running(caption)}}}"
    for group in groups:
        top = _spanning([[*over, ""][i] for i in group]) + _set([titles[i] for i in group])
        for lines in _pages([_set([row[i] for i in group]) for row in rows]):
            yield "\n".join(
                [
                    rf"\PlatecheckTable{{{heading}}}{{%",
                    rf"\begin{{tabular}}{{{''.join('l' if left[i] else 'r' for i in group)}}}",
                    *(r"\toprule", *top, r"\midrule", *lines, r"\bottomrule"),
                    r"\end{tabular}}",
                ]
            )
            heading = r"\tablename~\thetable, continued"


def _lines(text: str, width: int) -> list[str]:
    """The text in lines of at most `width` characters, or fewer if the characters are wide."""
    lines = textwrap.wrap(text, width, break_on_hyphens=False) or [""]
    return lines if max(map(printed_width, lines)) <= _WIDEST_CELL else _lines(text, width * 3 // 4)


def _title_lines(title: str, column_width: float) -> list[str]:
    longest_word = max(map(len, title.split()), default=0)
    return _lines(title, min(max(int(column_width), longest_word, 12), _CELL))


def _column_groups(widths: list[float]) -> list[list[int]]:
    gap, row_numbers = 2, 6
    room = _WIDTH if sum(widths) + gap * len(widths) <= _WIDTH else _WIDTH - row_numbers
    groups: list[list[int]] = [[]]
    for i, width in enumerate(widths):
        if groups[-1] and sum(widths[k] + gap for k in groups[-1]) + width + gap > room:
            groups.append([])
        groups[-1].append(i)
    return groups


def _by_mode(widths: list[float], over: list[str]) -> list[list[int]]:
    """Columns under one heading stay together, beside those that have none, if they fit."""

    def fits(columns: list[int]) -> bool:
        return sum(widths[i] + 2 for i in columns) <= _WIDTH

    side = [i for i, heading in enumerate(over) if not heading]
    blocks = [
        [i for i, own in enumerate(over) if own == h] for h in dict.fromkeys(filter(None, over))
    ]
    groups: list[list[int]] = []
    for block in blocks:
        if groups and fits(groups[-1] + block):
            groups[-1] += block
        else:
            groups.append(side + block)
    return groups if side and all(map(fits, groups)) else []


def _spanning(over: list[str]) -> list[str]:
    """The line of headings that span columns, and the rules under them."""
    cells, rules, first = [], "", 1
    for heading, run in groupby(over):
        count = len(list(run))
        cells.append(rf"\multicolumn{{{count}}}{{c}}{{{escaped(heading)}}}")
        if heading:
            rules += rf"\cmidrule(lr){{{first}-{first + count - 1}}}"
        first += count
    return [" & ".join(cells) + r" \\", rules] if rules else []


def _set(cells: list[list[str]]) -> list[str]:
    """The lines of one row."""
    return [" & ".join(map(escaped, line)) + r" \\" for line in zip_longest(*cells, fillvalue="")]


def _pages(rows: list[list[str]]) -> Iterator[list[str]]:
    page: list[str] = []
    for lines in rows:
        if page and len(page) + len(lines) > _LINES:
            yield page
            page = []
        page += lines
        while len(page) > _LINES:  # a row that is longer than a page
            yield page[:_LINES]
            page = page[_LINES:]
    yield page
