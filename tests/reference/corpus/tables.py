"""Plain tables: a CSV file or a workbook, and the exports of COMSOL, Workbench and SolidWorks."""

import io
import math
import re
import zipfile

from openpyxl import Workbook

from .listings import eigenvalue, encoded

PER_HERTZ = {"Hz": 1, "kHz": 1e-3, "rad/s": math.tau, "rpm": 60}
UNITS = "Hz", "Hz", "Hz", "Hz", "kHz", "rad/s", "rpm", "omega^2"
HEADINGS = {
    "number": ["Mode", "mode", "Mode No."],
    "n": ["nodal diameters", "Nodal Diameters", "nd", "n"],
    "m": ["nodal circles", "Nodal Circles", "nc", "m"],
    "index": ["harmonic index", "Harmonic Index"],
}


def _value(row, unit):
    """A frequency cannot be negative, so a buckled mode is zero. An eigenvalue can."""
    return eigenvalue(row) if unit == "omega^2" else max(row.hertz, 0.0) * PER_HERTZ[unit]


def first_digit_in_hertz(hertz, content):
    """The frequency that is read if only the first digit of its value is left."""
    is_squared = content.unit == "omega^2"
    value = (math.tau * hertz) ** 2 if is_squared else hertz * PER_HERTZ[content.unit]
    digit = int(f"{value:e}"[0]) * 10.0 ** min(0, math.floor(math.log10(value)))
    return math.sqrt(digit) / math.tau if is_squared else digit / PER_HERTZ[content.unit]


def _heading(rng, unit):
    if unit == "omega^2":
        return "omega_squared"
    forms = ["frequency ({})", "Natural frequency ({})", "Frequency [{}]", "freq ({})", "f ({})"]
    return rng.choice(forms + ["frequency", "frequency_hz"] * (unit == "Hz")).format(unit)


def _cells(content, rng):
    """The headings and the rows of numbers, with the values last."""
    names = [name for name in ("index", "number", "n", "m") if name in content.layout.labels]
    style = rng.randrange(4)
    headings = [HEADINGS[name][style % len(HEADINGS[name])] for name in names]
    rows = [[*(getattr(x, name) for name in names), _value(x, content.unit)] for x in content.rows]
    return [*headings, _heading(rng, content.unit)], rows


def delimited(content, rng):
    headings, rows = _cells(content, rng)
    # Three decimals after a comma could be thousands, which no reader can tell.
    decimals = rng.choice([2, 4, 6]) + 3 * (content.unit == "kHz")
    separator = rng.choice([",", ",", ", ", ";", "\t", "aligned"])
    is_comma = separator in ";\t" and len(headings) > 1 and rng.random() < 0.6
    cells = [
        [*map(str, row[:-1]), f"{row[-1]:.{decimals}f}".replace(".", "," if is_comma else ".")]
        for row in rows
    ]
    has_header = len(headings) > 1 or content.unit != "Hz" or rng.random() < 0.7
    cells = [headings] * has_header + cells
    if separator == "aligned":
        lines = ["".join(f"{cell:>27}" for cell in row) for row in cells]
    else:
        lines = [separator.join(row) for row in cells]
    above = rng.choice([[], [], ["# blade 7, second run"], ["Saw blade modes", ""] * has_header])
    return rng.choice([b"", b"", b"\xef\xbb\xbf"]) + encoded([*above, *lines], rng)


def workbook(content, rng):
    headings, rows = _cells(content, rng)
    book, above = Workbook(), rng.choice([[], [["Saw blade modes"], []]])
    book.active.title = "Modes"
    for row in (*above, headings, *rows):
        book.active.append(row)
    if rng.random() < 0.3:
        book.create_sheet("Notes", 0).append(["The results are on the next sheet."])
    saved, dateless = io.BytesIO(), io.BytesIO()
    book.save(saved)
    # The same seed must give the same bytes, so the time of saving is replaced.
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(dateless, "w") as new:
        for name in old.namelist():
            data = re.sub(rb"\d{4}-\d\d-\d\dT[\d:]{8}Z", b"2024-03-14T09:41:27Z", old.read(name))
            new.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return dateless.getvalue()


def comsol(content, rng):
    """A damped frequency is complex, and that of a negative eigenvalue is imaginary."""
    ratio, is_csv = rng.choice([0, rng.uniform(5e-4, 5e-3)]), rng.random() < 0.5

    def number(value):
        if value < 0:
            return f"{-value:.12g}i"
        return f"{value:.12g}" + (f"+{ratio * value:.12g}i" if ratio and value else "")

    about = [["% Model", "disc.mph"], ["% Version", "COMSOL 6.2.0.290"]]
    about += [["% Date", '"Mar 14 2024, 09:41"'], ["% Table", "Table 1 - Global Evaluation 1"]]
    rows = [["% Eigenfrequency (Hz)", "Angular frequency (rad/s)"]]
    rows += [[number(row.hertz), number(math.tau * row.hertz)] for row in content.rows]
    if is_csv:
        return encoded([",".join(row) for row in about + rows], rng)
    lines = [f"{name + ':':22}" + text.strip('"') for name, text in about]
    return encoded(lines + [f"{first:40}{second}" for first, second in rows], rng)


def workbench(content, rng):
    mark, lines = rng.choice(".,"), ["\tMode \tFrequency [Hz] "]
    for i, row in enumerate(content.rows, 1):
        value = f"{max(row.hertz, 0.0):.5g}"
        value += "." * value.isdigit()
        lines.append(f"{i}\t{row.number}.\t{value}".replace(".", mark))
    return encoded(lines, rng)


def solidworks(content, rng):
    lines = ["List Modes", "Study name:Frequency 1", ""]
    lines.append("Mode No.,Frequency(Rad/sec),Frequency(Hertz),Period(Seconds)")
    for row in content.rows:
        hertz = max(row.hertz, 0.0)
        period = 1 / hertz if hertz else 1e32
        lines.append(f"{row.number},{math.tau * hertz:.5g},{hertz:.5g},{period:.5g}")
    return encoded(lines, rng)
