# ruff: noqa: E501
"""Frequency lists as solvers and people write them. The layouts are the solvers'; the numbers are
those of one steel disc, by the Bessel solution."""

import math
import re
import shutil
import subprocess

import openpyxl
import pytest
from cases import INPUTS, SPINNING
from platecheck.compare import export
from platecheck.model import FrequencyFile, InputError
from platecheck.report.wording import error_sentence
from platecheck.resultfiles.lists.frequencies import frequencies_from
from platecheck.resultfiles.origin import Origin

LISTS = INPUTS / "lists"
HERTZ = [97.933, 99.548, 118.92]
NOISE = "".join(f"  {i:7d}  1.000000E-03  2.000000E-03  3.000000E-03\n" for i in range(1, 40))


def rows(pattern, values=HERTZ, start=1):
    """The pattern's fields: i the number, f in Hz, w in rad/s, e the eigenvalue, t the period."""
    fields = (
        {"i": i, "f": f, "w": 2 * math.pi * f, "e": (2 * math.pi * f) ** 2, "t": 1 / f, "g": -f}
        for i, f in enumerate(values, start)
    )
    return "".join(pattern.format(**row) + "\n" for row in fields)


def read(tmp_path, text, **options):
    (path := tmp_path / "job.txt").write_text(text, encoding="utf-8")
    return frequencies_from(FrequencyFile(path, **options))


def values(found):
    return [m.frequency_hz for m in found.measurements]


LANCZOS = " *** FREQUENCIES FROM BLOCK LANCZOS ITERATION ***\n\n  MODE    FREQUENCY (HERTZ)\n\n"
PAGE = (
    "\f1\n *** MAPDL - ENGINEERING ANALYSIS SYSTEM  RELEASE 2023 R1   23.1     ***\n"
    " 00000000  VERSION=WINDOWS x64   11:09:10  SEP 10, 2023 CP=      8.641\n\n"
)
SETS = " *****  INDEX OF DATA SETS ON RESULTS FILE  *****\n\n   SET   TIME/FREQ    LOAD STEP   SUBSTEP  CUMULATIVE"
FACTORS = (
    "\n ***** PARTICIPATION FACTOR CALCULATION *****  Z  DIRECTION\n"
    "  MODE   FREQUENCY       PERIOD      PARTIC.FACTOR\n" + rows("{i:6d} {f:.5g} {t:.5g} 0.25")
)
NASTRAN = (
    "1    BLADE                   MARCH   3, 2024  MSC Nastran  7/ 1/21   PAGE    12\n\n"
    "                 R E A L   E I G E N V A L U E S\n{}"
    "   MODE    EXTRACTION      EIGENVALUE            RADIANS             CYCLES    GENERALIZED\n"
    "    NO.       ORDER                                                               MASS\n"
)
NASTRAN_ROW = "{i:9d} {i:9d} {e:19.6E} {w:19.6E} {f:19.6E} 1.000000E+00"
ABAQUS = (
    "   E I G E N V A L U E    O U T P U T\n\n MODE NO      EIGENVALUE              FREQUENCY"
    "         GENERALIZED MASS\n                             (RAD/TIME)   (CYCLES/TIME)\n\n"
)
ABAQUS_ROW = "{i:8d}  {e:.5E}  {w:.5g}  {f:.5g}  1.0000"

WHOLE = {
    "ansys over a page break": NOISE + LANCZOS + rows("{i:5d} {f:.10f}", HERTZ[:2]) + PAGE
    + "  MODE    FREQUENCY (HERTZ)\n" + rows("{i:5d} {f:.10f}", HERTZ[2:], 3) + FACTORS
    + SETS + "\n" + rows("{i:6d} {f:.5g} 1 {i} {i}"),
    "ansys sets": SETS + "\n" + rows("{i:6d}  {f:.5g}         1  {i:8d}  {i:8d}") + "\n EXIT\n" + NOISE,
    "ansys damped": " ***** DAMPED FREQUENCIES FROM REDUCED DAMPED EIGENSOLVER *****\n\n"
    "  MODE      COMPLEX FREQUENCY (HERTZ)     MODAL DAMPING RATIO\n"
    + rows("{i:5d}  -0.0979  {f:.6f}  j  0.1E-02\n       -0.0979  {g:.6f}  j  0.1E-02"),
    "ansys damped sets": SETS.replace("TIME/FREQ", "TIME/FREQ(Damped) TIME/FREQ(Undamped)") + "\n"
    + rows("{i:5d}  -0.0979  {f:.5g}j  {f:.5g}  1 {i} {i}\n       -0.0979  {g:.5g}j"),
    "ansys participation factors alone": FACTORS + " -------\n  sum      0.75\n",
    "workbench": "\tMode\tFrequency [Hz]\n" + rows("{i}\t{i}.\t{f}"),
    "workbench damped": "Mode\tDamped Frequency [Hz]\tStability [Hz]\tModal Damping Ratio\n"
    + rows("{i},\t{f}\t-0.1\t1.e-003").replace(".", ","),
    "abaqus": NOISE + ABAQUS + rows(ABAQUS_ROW) + "\n  P A R T I C I P A T I O N   F A C T O R S\n"
    + rows("{i:8d}  0.1  0.2  0.3  0.4", start=4),
    "abaqus complex": "  C O M P L E X    E I G E N V A L U E    O U T P U T\n\n"
    " MODE NO   REAL PART OF      FREQUENCY           DAMP RATIO\n"
    "           EIGENVALUE   (RAD/TIME) (CYCLES/TIME)\n" + rows("{i:6d} -0.615 {w:.5g} {f:.5g} 0.002"),
    "nastran over pages": NASTRAN.format("") + rows(NASTRAN_ROW, HERTZ[:2])
    + NASTRAN.format("") + rows(NASTRAN_ROW, HERTZ[2:], 3) + NOISE,
    "nastran with residual vectors": NASTRAN.format(" (BEFORE AUGMENTATION OF RESIDUAL VECTORS)\n")
    + rows(NASTRAN_ROW) + NASTRAN.format(" (AFTER AUGMENTATION OF RESIDUAL VECTORS)\n")
    + rows(NASTRAN_ROW, [*HERTZ, 5000.0]),
    "nastran complex": "   C O M P L E X   E I G E N V A L U E   S U M M A R Y\n"
    "0   ROOT     EXTRACTION        EIGENVALUE        FREQUENCY     DAMPING\n"
    "     NO.        ORDER     (REAL)     (IMAG)      (CYCLES)    COEFFICIENT\n"
    + "      1 1 -6.1E-01 -6.153312E+02 9.793300E+01 2.0E-03\n"
    + rows("{i:7d} {i} -6.1E-01 {w:.6E} {f:.6E} 2.0E-03", start=2),
    "comsol text": "% Model:   disc.mph\n% Table:   Eigenfrequency - Global Evaluation\n"
    "% Eigenfrequency (Hz)      Angular frequency (rad/s) Damping ratio (1)\n"
    + rows("{f}+9.79E-2i            {w:.8f}+0.615i    0.001"),
    "comsol real": "% Version,COMSOL 5.6\n% freq (Hz),Frequency (Hz)\n" + rows("{f},{f}"),
    "solidworks": "Study name:Frequency 1\n\nMode No.,Frequency(Rad/sec),Frequency(Hertz),Period(Seconds)\n"
    + rows("{i} ,{w:.5g} ,{f:.5g} ,{t:.5g} ,"),
    "solidworks mass": "Mode No.\tFreq (Hertz)\tX direction\tZ direction\n" + rows("{i}\t{f}\t0.1\t0.2")
    + "\t\tSum X = 0.3\tSum Z = 0.6\n",
    "one space apart": "Mode No. Natural Frequency (rad/s) Damping Ratio\n" + rows("{i} {w:.3f} 0.01"),
    "a unit in its own word": "Mode Frequency rad/s\n" + rows("{i} {w:.3f}"),
    "a unit after in": "Mode   Frequency in rad/s   Note\n" + rows("{i}   {w:.3f}   seems fine"),
    "units underneath": "Mode   Frequency   Period\n        (rad/s)     (s)\n" + rows("{i:4d} {w:11.3f} {t:9.5f}"),
    "text underneath": "Mode   Frequency (Hz)   Nominal (Hz)\nmeasured cold on the bench\n-----\n"
    + rows("{i}   {f}   500"),
    "text under commas": "mode,frequency (Hz)\nmeasured cold,by Ivan\n" + rows("{i},{f}"),
    "nominal first": "Nominal (Hz)  Mode No.  Frequency (Hz)\n" + rows("500  {i}  {f}"),
    "a quoted line break": 'mode,f,note\n1,97.933,"rang twice,\n2,5 s apart"\n2,99.548,\n3,118.92,12" blade\n',
    "a data frame": "   mode  frequency_hz\n" + rows("{i}  {i:5d}  {f:12.3f}"),
    "markdown": "| Mode | f (Hz) |\n|---|---|\n" + rows("| {i} | {f} |"),
    "a footer": "mode;Eigenfrequenz [Hz]\n" + rows("{i};{f}") + "mean;105\nChecked on Monday\n",
    "a comment between rows": "f\n97.933\n# struck harder\n99.548\n118.92\n",
    "a heading with a comma": "Частота, Гц\n97,933\n99,548\n118,92\n",
    "one named by its unit": "Mode,ANSYS (Hz),Error (Hz)\n" + rows("{i},{f},0.1"),
}  # fmt: skip


@pytest.mark.parametrize("name", WHOLE)
def test_a_whole_file_is_read_right(tmp_path, name):
    found = read(tmp_path, WHOLE[name])
    assert values(found) == pytest.approx(HERTZ, rel=2e-5)
    assert [m.nodal_diameters for m in found.measurements] == [None] * 3
    (note,) = found.notes
    assert note.code == "lists.read_from_file"
    assert "column" in str(note) and ("Hz" in str(note) or "rad/s" in str(note))


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        *((name, "pass") for name in ("unit-rads.txt", "index-as-hz.txt", "n-is-index.csv")),
        *((name, "pass") for name in ("ccx-table.dat", "abaqus-next-table.dat", "nastran.f06")),
        *((name, "pass") for name in ("comsol-default.csv", "workbook.xlsx")),
        ("false-pass.txt", "fail"),
        ("digits-joined.txt --column 2", "undecided"),
    ],
)
def test_stored_lists(cli, name, verdict):
    name, *options = name.split()
    run = cli(
        "compare",
        LISTS / "disc.toml",
        "--reference",
        "fem-ring",
        "--against",
        LISTS / name,
        *options,
    )
    assert run.out.splitlines()[-1].startswith(verdict.upper())
    assert f"frequencies from {name}. The " in run.out


@pytest.mark.parametrize(
    ("text", "flag", "options", "expected"),
    [
        ("4 119\n5 198\n", "--column", {"column": 2}, [119, 198]),
        ("4 119\n5 198\n", "--column", {"column": 1}, [4119, 5198]),
        ("1,97\n2,99\n", "--column", {"column": "2"}, [97, 99]),
        ("1 97.9\n2 99.5\n", "--column", {"column": 2}, [97.9, 99.5]),
        ("mode,Test (Hz),FE (Hz)\n1,97,98\n", "--column", {"column": "fe"}, [98]),
        ("mode,f (Hz),f (rad/s)\n1,97.9,97.9\n", "disagree.*--column", {"column": 2}, [97.9]),
        ("mode,value\n1,97\n", "--column", {"column": "value"}, [97]),
        ("Mode my own freq here\n1 97.9\n", "--column", {"column": 2}, [97.9]),
        ("mode,frequency (1/s)\n1,97\n", "--column-unit", {"unit": "Hz"}, [97]),
        ("All in rad/s\nmode,frequency\n1,628.3185\n", "--column-unit", {"unit": "rad/s"}, [100]),
        ('mode,f\n1,"1,200"\n', "--decimal", {"decimal": "point"}, [1200]),
        ('mode,f\n1,"1,200"\n', "--decimal", {"decimal": "comma"}, [1.2]),
        ("N,f\n1,97\n2,118\n", "--diameters-column", {"diameters_column": "none"}, [97, 118]),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_flag_that_settles_it(
    tmp_path, text, flag, options, expected
):
    with pytest.raises(InputError) as caught:
        read(tmp_path, text)
    assert re.search(f"job.txt.*{flag}", error_sentence(caught.value, flags=True))
    assert values(read(tmp_path, text, **options)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (ABAQUS + "  1  3.78632E+05  615.33  79.933  1.0000\n", "disagree"),
        (LANCZOS + "  1  97.933\n  2  *********\n  3  118.92\n", "cannot be read"),
        (NASTRAN.format("") + rows(NASTRAN_ROW)[:-20], "damaged"),
        ("Mode,Frequency (Hz)\n1,\n2,\n", "is empty"),
        ("f,n\n#DIV/0!,2\n198.4,3\n", "line 2"),
        (ABAQUS, "no frequencies"),
        ("f\n97.9\nl18.9\n198.4\n", "line 3"),
        ("n m f\n2 0 118.9\n3 198.4\n", "lacks a cell"),
        (NOISE * 1000, "no eigenvalue table"),
    ],
    ids=range(9),
)
def test_what_cannot_be_right_is_refused(tmp_path, text, said):
    with pytest.raises(InputError, match=said):
        read(tmp_path, text)


def test_of_several_steps_the_last_is_taken_and_another_can_be_chosen(tmp_path):
    text = ABAQUS + rows(ABAQUS_ROW, [80.0, 90.0]) + NOISE + ABAQUS + rows(ABAQUS_ROW)
    found = read(tmp_path, text)
    assert (values(found), "Table 2 of 2" in str(found.notes[1])) == (HERTZ, True)
    assert values(read(tmp_path, text, table=1)) == [80, 90]
    with pytest.raises(InputError, match="table: .*line 1"):
        read(tmp_path, text, table=3)


def test_a_sweeps_table_is_divided_by_its_parameter(tmp_path):
    text = "% speed (rpm),Eigenfrequency (Hz)\n" + rows("0,{f}") + rows("3000,{f}", [101.0, 130.0])
    assert (values(read(tmp_path, text)), values(read(tmp_path, text, table=2))) == (
        HERTZ,
        [101, 130],
    )


def test_a_cyclic_models_tables_are_one_with_its_indices(tmp_path):
    table = (
        "  E I G E N V A L U E   O U T P U T\n\n NODAL   MODE NO    EIGENVALUE      FREQUENCY\n"
        "DIAMETER                         (RAD/TIME)  (CYCLES/TIME)\n\n"
    )
    ccx = "".join(
        table + rows(f"{n} {{i}} {{e:.6E}} {{w:.6E}} {{f:.6E}} 0.0E+00", [f])
        for n, f in zip((1, 0, 2), HERTZ)
    )
    ansys = SETS + "  HRM-INDEX\n 1 97.933 1 1 1 1\n 2 99.548 2 1 2 0\n 3 118.92 3 1 3 2\n"
    for found in (read(tmp_path, ccx), read(tmp_path, ansys)):
        assert [(m.harmonic_index, m.frequency_hz) for m in found.measurements] == list(
            zip((1, 0, 2), HERTZ)
        )


def test_a_negative_eigenvalue_is_a_buckled_mode(tmp_path):
    for text in (ABAQUS + "  1  -3947.84  0.0000  0.0000  1.0000\n", "Eigenfrequency (Hz)\n10i\n"):
        (mode,) = read(tmp_path, text).measurements
        assert (mode.frequency_hz, mode.buckled) == (pytest.approx(10), True)


def test_a_gap_in_an_aligned_table_stays_in_its_column(tmp_path):
    found = read(
        tmp_path,
        "Nodal diameters   m   Frequency\n    2             0     118.92\n    3                   198.42\n",
    )
    assert [(m.nodal_diameters, m.nodal_circles) for m in found.measurements] == [(2, 0), (3, None)]


def test_a_workbook_with_several_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the test"])
    for name, factor in (("Cold", 1), ("Hot", 0.9)):
        sheet = book.create_sheet(name)
        for row in ([], [None, "Blade 7"], [None, "n", "Frequency"], [None, None, "Hz"]):
            sheet.append(row)
        for n, f in zip((1, 0, 2), HERTZ):
            sheet.append([None, n, factor * f])
    book.save(path := tmp_path / "tap.xlsx")
    found = frequencies_from(path)
    assert [(m.nodal_diameters, m.frequency_hz) for m in found.measurements] == list(
        zip((1, 0, 2), HERTZ)
    )
    assert 'sheet "Cold"' in str(found.notes[0]) and 'sheet "Hot"' in str(found.notes[1])
    assert values(frequencies_from(FrequencyFile(path, table="hot")))[0] == pytest.approx(
        0.9 * HERTZ[0]
    )
    book["Cold"]["C5"] = "=2*49"
    book.save(path)
    with pytest.raises(InputError, match="formula"):
        frequencies_from(path)


def test_a_table_is_found_deep_in_a_large_listing(tmp_path):
    text = NOISE * 10_000 + ABAQUS + rows(ABAQUS_ROW) + "\0\xe9" + NOISE * 2_000
    assert len(text) > 2e7
    assert values(read(tmp_path, text)) == HERTZ


@pytest.mark.skipif(not shutil.which("ccx"), reason="ccx (Debian's calculix-ccx) is missing")
def test_calculixs_own_listing_passes(cli, case_file, tmp_path):
    export(SPINNING, tmp_path, diameters=range(3))
    subprocess.run(["ccx", "plate"], cwd=tmp_path, check=True, capture_output=True)
    cold = case_file("vlasov", ("90 degC", "20 degC"))
    run = cli("compare", cold, "--against", "plate.dat", "--tolerance", "0.5%", "--json")
    assert (run.json["verdict"], run.json["judged"]) == ("pass", 8)


def numbers(found):
    return [m.mode_number for m in found.measurements]


ANSYS_ROW = "{i:5d} {f:17.10f}"
SET_ROW = "{i:6d} {f:10.3f} 1 {i:4d} {i:4d}"
CALCULIX = (
    "  E I G E N V A L U E   O U T P U T\n\n NODAL   MODE NO    EIGENVALUE      FREQUENCY\n"
    "DIAMETER        REAL PART     IMAGINARY PART\n     (RAD/TIME)  (CYCLES/TIME)  (RAD/TIME)\n\n"
)


@pytest.mark.parametrize(
    "title", ["400 mm saw", "3 slots", "3", "400 2.2", "*** SAW ***", "B L A D E 7", ""]
)
@pytest.mark.parametrize(("top", "row"), [(LANCZOS, ANSYS_ROW), (SETS + "\n", SET_ROW)], ids="LS")
def test_a_table_runs_over_its_pages_whatever_their_title(tmp_path, title, top, row):
    for heading in (top, top.strip().rpartition("\n")[2] + "\n"):
        second = f"{PAGE} {title}\n\n{heading}" + rows(row, HERTZ[2:], 3)
        found = read(tmp_path, top + rows(row, HERTZ[:2]) + second)
        assert (values(found), numbers(found), len(found.notes)) == (HERTZ, [1, 2, 3], 1)
        assert found.origin == Origin(is_solver=True)


def test_a_gap_in_the_numbers_does_not_end_a_table(tmp_path):
    found = read(tmp_path, LANCZOS + rows(ANSYS_ROW, HERTZ[:1], 2) + rows(ANSYS_ROW, HERTZ[1:], 5))
    assert (values(found), numbers(found)) == (HERTZ, [2, 5, 6])


def test_a_page_may_end_inside_a_harmonic_index(tmp_path):
    top = SETS + "  HRM-INDEX\n"
    text = (
        top
        + " 1 72.7 1 1 1 0\n 2 69.9 2 1 2 1\n"
        + PAGE
        + top
        + " 3 478.0 2 2 3 1\n 4 88.5 3 1 4 2\n"
    )
    found = read(tmp_path, text)
    assert [m.harmonic_index for m in found.measurements] == [0, 1, 1, 2]
    assert (numbers(found), found.origin) == ([1, 1, 2, 1], Origin(is_solver=True))


def test_another_load_step_is_kept_as_another_part(tmp_path):
    text = SETS + "\n 1 70.0 1 1 1\n 2 88.0 1 2 2\n 3 90.0 2 1 3\n 4 99.0 2 2 4\n"
    found = read(tmp_path, text)
    assert (values(found), numbers(found)) == ([90, 99], [1, 2])
    assert [(p.hertz, p.is_deselected) for p in found.origin.other_parts] == [((70, 88), False)]
    (part,) = read(tmp_path, text, table=1).origin.other_parts
    assert (part.hertz, part.is_deselected) == ((90, 99), True)


def test_only_the_cyclic_table_of_calculix_repeats_its_values(tmp_path):
    row = "0 {i} {e:.6E} {w:.6E} {f:.6E} 0.0E+00"
    found = read(tmp_path, CALCULIX + rows(row, HERTZ[:1] * 2))
    assert (values(found), found.origin) == (HERTZ[:1] * 2, Origin(True, repeats_values=True))
    assert read(tmp_path, WHOLE["abaqus"]).origin == Origin(is_solver=True)
    assert read(tmp_path, WHOLE["workbench"]).origin == Origin()


def test_the_roots_of_conjugate_pairs_are_not_mode_numbers(tmp_path):
    assert numbers(read(tmp_path, WHOLE["nastran complex"])) == [None] * 3


def test_a_real_root_that_grows_is_a_buckled_mode(tmp_path):
    text = WHOLE["nastran complex"] + "      5 5 6.283185E+01 0.0 0.0 0.0\n"
    last = read(tmp_path, text).measurements[-1]
    assert (last.frequency_hz, last.buckled) == (pytest.approx(10), True)


@pytest.mark.parametrize(
    ("rest", "said"),
    [
        (" *** WARNING ***\n The disk is full.\n" + rows(ANSYS_ROW, [200.0], 4), "not clear where"),
        (rows(ANSYS_ROW, [200.0], 3), "does not follow"),
        ("    5  NaN\n", "cannot be read"),
        (PAGE + " saw\n\n    4  ********\n", "cannot be read"),
        (PAGE + LANCZOS, "cut short"),
    ],
    ids=range(5),
)
def test_a_table_whose_end_is_in_doubt_is_refused(tmp_path, rest, said):
    with pytest.raises(InputError, match=said):
        read(tmp_path, LANCZOS + rows(ANSYS_ROW) + rest)


@pytest.mark.parametrize(
    ("top", "row"),
    [(LANCZOS, ANSYS_ROW), (SETS + "\n", SET_ROW), (NASTRAN.format(""), NASTRAN_ROW)],
    ids=["ansys", "sets", "nastran"],
)
def test_a_file_that_ends_anywhere_inside_a_row_is_refused(tmp_path, top, row):
    start, last = top + rows(row, HERTZ[:2]), rows(row, HERTZ[2:], 3).rstrip()
    assert values(read(tmp_path, start + last)) == HERTZ
    for end in range(last.index("3") + 1, len(last)):
        with pytest.raises(InputError, match="cut short"):
            read(tmp_path, start + last[:end])


NASTRAN_TABLE = NASTRAN.format("") + rows(NASTRAN_ROW)
BUCKLING = {
    "nastran": "     SOL 105 $ buckling\n     CEND\n" + NASTRAN_TABLE,
    "nastran by name": "     SOL SEBUCKL\n" + NASTRAN_TABLE,
    "nastran subcase": "      12     ANALYSIS = BUCK\n" + NASTRAN_TABLE,
    "nastran with no echo": NASTRAN_TABLE + "      EIGENVALUE =  3.786320E+05\n"
    "                 R E A L   E I G E N V E C T O R   N O .          1\n",
    "calculix": "  B U C K L I N G   F A C T O R   O U T P U T\n\n MODE NO   BUCKLING\n  1  0.97E+02\n",
    "abaqus": "  E I G E N V A L U E    O U T P U T\n BUCKLING LOAD ESTIMATE = (DEAD LOADS)\n"
    " MODE NO      EIGENVALUE\n  1   97.933\n",
    "ansys": " ***** EIGENVALUES (LOAD MULTIPLIERS FOR BUCKLING) *****\n  1  97.933\n"
    + SETS + "\n" + rows(SET_ROW),
}  # fmt: skip


@pytest.mark.parametrize("name", BUCKLING)
def test_buckling_factors_are_never_read_as_frequencies(tmp_path, name):
    with pytest.raises(InputError, match="buckling analysis"):
        read(tmp_path, BUCKLING[name])
    found = read(tmp_path, LANCZOS + rows(ANSYS_ROW, [80.0]) + PAGE + BUCKLING[name])
    assert (values(found), "the buckling factors at line" in str(found.notes[0])) == ([80], True)


def test_the_times_of_a_static_analysis_are_not_frequencies(tmp_path):
    static = "   ANALYSIS TYPE . . . . . . . . . . . .STATIC (STEADY-STATE)\n"
    sets = SETS + "\n" + rows(SET_ROW)
    with pytest.raises(InputError, match="not from a modal analysis"):
        read(tmp_path, static + sets)
    assert values(read(tmp_path, static + static.replace("STATIC", "MODAL") + sets)) == HERTZ


def test_output_of_nastran_with_no_eigenvalues_is_not_searched_for_other_tables(tmp_path):
    page = NASTRAN.partition("\n")[0]
    with pytest.raises(InputError, match="Nastran, but it has no eigenvalues"):
        read(tmp_path, f"{page}\n POINT   FREQUENCY\n" + rows("{i:5d} {f:10.3f}"))


@pytest.mark.parametrize("title", ["V A L U E\xa0   O U T", "V A L U E    \x1b[1mO U T\x1b[0m"])
def test_a_title_that_was_copied_from_a_screen_is_found(tmp_path, title):
    text = ABAQUS + rows(ABAQUS_ROW, HERTZ[:1]) + ABAQUS + rows(ABAQUS_ROW, HERTZ[1:], 2)
    assert values(read(tmp_path, text.replace("V A L U E    O U T", title, 1))) == HERTZ


def test_the_mode_numbers_of_workbench_show_its_decimal_mark(tmp_path):
    text = "\tMode\tFrequency [Hz]\n1\t1,\t81,584\n2\t2,\t97,933\n"
    assert values(read(tmp_path, text)) == [81.584, 97.933]
