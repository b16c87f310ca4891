"""The printed output of ANSYS, Abaqus, CalculiX and Nastran."""

import math

TITLES = "saw blade, modal", "400 mm saw, prestressed modes", "Disc 2"


def eigenvalue(row):
    return math.copysign((math.tau * row.hertz) ** 2, row.hertz)


def _real(row):
    """What a solver prints as the frequency, which is zero for a negative eigenvalue."""
    return max(row.hertz, 0.0)


def encoded(lines, rng):
    return (rng.choice(["\n", "\r\n"]).join([*lines, ""])).encode()


def _paged(rows, top, size):
    """The rows, with `top(page)` above each page of them."""
    starts = enumerate(range(0, len(rows), size), 1)
    return [line for page, i in starts for line in (*top(page), *rows[i : i + size])]


def _spaced(title):
    return "   ".join(" ".join(word) for word in title.split())


def _general(value, digits, width):
    """Fortran's G format, which leaves room for an exponent that it does not print."""
    if value and not 0.1 <= abs(value) < 10**digits:
        return _fraction(value, digits).rjust(width)
    return f"{value:#.{digits}g}    ".rjust(width)


def _fraction(value, digits):
    """Fortran's E format, with a zero before the point."""
    mantissa, exponent = f"{abs(value):.{digits - 1}E}".split("E")
    power = int(exponent) + 1 if value else 0
    return f"{'-' * (value < 0)}0.{mantissa.replace('.', '')}E{power:+03d}"


def _ansys(rng, heading, rows):
    banner = [
        "",
        " *** ANSYS - ENGINEERING ANALYSIS SYSTEM  RELEASE 2022 R2          22.2     ***",
        " Ansys Mechanical Enterprise",
        " 00000000  VERSION=WINDOWS x64   09:41:27  MAR 14, 2024 CP=      3.172",
        "",
        f" {rng.choice(TITLES):78}",
        "",
    ]
    start = [" *****  ANSYS SOLVE    COMMAND  *****", "", "  NUMBER OF EQUATIONS   =        18420"]
    end = ["", "", " *****  ROUTINE COMPLETED  *****  CP =         3.406"]
    pages = _paged(rows, lambda _: [*banner, *heading], rng.choice([6, 10, 50]))
    return encoded([*start, *pages, *end], rng)


def ansys_solver(content, rng):
    heading = [" *** FREQUENCIES FROM BLOCK LANCZOS ITERATION ***", ""]
    heading += ["  MODE    FREQUENCY (HERTZ)      ", "", ""]
    rows = [f"{row.number:5d}{_general(_real(row), 13, 23)}" for row in content.rows]
    return _ansys(rng, heading, rows)


def ansys_damped(content, rng):
    heading = [" ***** DAMPED FREQUENCIES FROM REDUCED DAMPED EIGENSOLVER *****", ""]
    heading += ["  MODE            COMPLEX FREQUENCY (HERTZ)           MODAL DAMPING RATIO", ""]
    ratio, rows = rng.uniform(5e-4, 5e-3), []
    for row in content.rows:
        for number, sign in ((row.number, 1), ("", -1)):
            decay, hertz = _general(-ratio * row.hertz, 8, 19), _general(sign * row.hertz, 8, 19)
            rows.append(f"{number:>5}{decay}{hertz}j{_general(ratio, 8, 20)}")
    return _ansys(rng, heading, rows)


def ansys_sets(content, rng):
    """The index of data sets. A cyclic model has one load step for each harmonic index."""
    columns = "   SET   TIME/FREQ    LOAD STEP   SUBSTEP  CUMULATIVE"
    heading = ["  *****  INDEX OF DATA SETS ON RESULTS FILE  *****", ""]
    heading.append(columns + "  HRM-INDEX" * bool(content.sectors))
    rows, earlier = [], 0
    for index, own in content.by_index():
        step = index - content.rows[0].index + 1
        for row in own:
            total = earlier + row.number
            line = f"{total:6d}{_general(_real(row), 5, 12)}{step:10d}{row.number:10d}{total:10d}"
            rows.append(line + f"{index:10d}" * bool(content.sectors))
        earlier += own[-1].number
    return _ansys(rng, heading, rows)


def _factors(rng, numbers, form):
    """The participation factors that follow the eigenvalues, and look much like them."""
    names = [f"{axis}-{kind}" for kind in ("COMPONENT", "ROTATION") for axis in "XYZ"]
    lines = ["", "     " + _spaced("PARTICIPATION FACTORS"), ""]
    lines += ["MODE NO.   " + "".join(f"{name:16}" for name in names).rstrip(), ""]
    for number in numbers:
        values = (rng.uniform(-1, 1) * 10.0 ** rng.randint(-16, 1) for _ in names)
        lines.append(f"{number:7d}" + "".join(form(value).rjust(16) for value in values))
    return [*lines, ""]


def abaqus(content, rng):
    def form(value):
        return f"{value:#.5g}    " if not value or 0.1 <= abs(value) < 99999 else f"{value:.5E}"

    lines = ["1", "", "   Abaqus 2022" + " " * 34 + "Date 14-Mar-2024   Time 09:41:27", ""]
    lines += [f" {rng.choice(TITLES):78}STEP    2  INCREMENT    1", "", ""]
    lines += [" " * 24 + "S T E P       2     " + _spaced("CALCULATION OF EIGENVALUES"), ""]
    lines += [" " * 30 + "E I G E N V A L U E    O U T P U T", ""]
    lines.append(
        " MODE NO      EIGENVALUE              FREQUENCY         GENERALIZED MASS"
        "   COMPOSITE MODAL DAMPING"
    )
    lines += [" " * 29 + "(RAD/TIME)   (CYCLES/TIME)", "", ""]
    for row in content.rows:
        values = eigenvalue(row), math.tau * _real(row), _real(row), 1.0, 0.0
        lines.append(f"{row.number:8d}  " + "".join(form(value).rjust(15) for value in values))
    lines += ["", *_factors(rng, [row.number for row in content.rows], form)]
    return encoded([*lines, "", "          THE ANALYSIS HAS BEEN COMPLETED"], rng)


def calculix(content, rng):
    """For a cyclic model there is a table for each index, with every eigenvalue twice."""
    if content.sectors:
        heading = [
            "  NODAL   MODE NO    EIGENVALUE                      FREQUENCY",
            " DIAMETER                                    REAL PART            IMAGINARY PART",
            "                                    (RAD/TIME)      (CYCLES/TIME)   (RAD/TIME)",
        ]
    else:
        heading = [
            " MODE NO    EIGENVALUE                       FREQUENCY   ",
            "                                     REAL PART            IMAGINARY PART",
            "                           (RAD/TIME)      (CYCLES/TIME     (RAD/TIME)",
        ]
    lines, copies = [], 2 if content.sectors else 1
    for index, rows in content.by_index():
        lines += ["", "     " + _spaced("EIGENVALUE OUTPUT"), "", *heading, ""]
        numbers = []
        for row in rows:
            omega = math.tau * row.hertz
            values = eigenvalue(row), max(omega, 0.0), _real(row), max(0.0, -omega)
            text = "".join(_fraction(value, 7).rjust(16) for value in values)
            for number in range(copies * (row.number - 1) + 1, copies * row.number + 1):
                numbers.append(number)
                lines.append(f"{index:5d}    " * bool(content.sectors) + f"{number:7d}{text}")
        lines += _factors(rng, numbers, lambda value: _fraction(value, 7))
        if content.sectors:
            lines += ["", "     " + _spaced("EIGENMODE TURNING DIRECTION"), ""]
            lines += ["    Axis reference direction:  0.0000E+00  0.0000E+00  0.1000E+01", ""]
            lines += ["  NODAL   MODE NO     TURNING DIRECTION (F=FORWARD,B=BACKWARD)", " DIAMETER"]
            lines += ["", *(f"{index:5d}{i:11d}          {'BF'[i % 2]}" for i in numbers)]
    return encoded(lines, rng)


def _nastran(rng, tables):
    title, size, lines = rng.choice(TITLES).upper(), rng.choice([7, 12, 50]), []

    def banner():
        page = 5 + sum(line.startswith("1") for line in lines)
        return [f"1    {title:70}MARCH  14, 2024  MSC Nastran  6/ 2/22   PAGE{page:6d}", "", "0"]

    for heading, rows in tables:
        for i in range(0, len(rows), size):
            lines += [*banner(), *heading, *rows[i : i + size]]
    return encoded([*lines, *banner(), " " * 40 + "* * * END OF JOB * * *"], rng)


def nastran(content, rng):
    """Some files also have a second table, with residual vectors. Frequencies have no sign."""

    def line(number, value):
        omega = math.sqrt(abs(value))
        values = value, omega, omega / math.tau, 1.0, value
        return f"{number:9d}{number:10d}" + "".join(f"{x:20.6E}" for x in values)

    def heading(*remarks):
        return [
            " " * 46 + _spaced("REAL EIGENVALUES"),
            *(" " * 41 + f"({word} AUGMENTATION OF RESIDUAL VECTORS)" for word in remarks),
            "   MODE    EXTRACTION      EIGENVALUE            RADIANS             CYCLES"
            "            GENERALIZED         GENERALIZED",
            "    NO.       ORDER" + " " * 71 + "MASS              STIFFNESS",
        ]

    rows = [line(row.number, eigenvalue(row)) for row in content.rows]
    if rng.random() < 0.75:
        return _nastran(rng, [(heading(), rows)])
    last = content.rows[-1]
    residual = [line(last.number + i, eigenvalue(last) * 7.3**i) for i in (1, 2)]
    return _nastran(rng, [(heading("BEFORE"), rows), (heading("AFTER"), rows + residual)])


def nastran_complex(content, rng):
    heading = [
        " " * 34 + _spaced("COMPLEX EIGENVALUE SUMMARY"),
        "0                ROOT     EXTRACTION                  EIGENVALUE"
        "                     FREQUENCY              DAMPING",
        "                  NO.        ORDER             (REAL)           (IMAG)"
        "                (CYCLES)            COEFFICIENT",
    ]
    ratio, rows = rng.uniform(5e-4, 5e-3), []
    for row in content.rows:
        omega = math.tau * row.hertz
        start = f"{row.number:20d}{row.number:12d}{-ratio * omega:23.6E}{omega:18.6E}"
        rows.append(f"{start}{row.hertz:22.6E}{2 * ratio:22.6E}")
    return _nastran(rng, [(heading, rows)])
