"""Values that a program or a workbook holds stay numbers, and recorded settings can be read again.

Each expected value is the number that the test itself supplies."""

import json
import math
from dataclasses import asdict

import openpyxl
import pandas
import pytest
from cases import BARE, hertz
from platecheck.compare import compare
from platecheck.model import FrequencyFile, InputError, Measurement
from platecheck.model.io.tables import cells
from platecheck.resultfiles.lists.frequencies import frequencies_from
from platecheck.resultfiles.lists.studies import read_study
from platecheck.resultfiles.shapes.formats import file_with_shapes


def workbook(tmp_path, *rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path := tmp_path / "tap.xlsx")
    return path


def test_no_number_in_memory_or_in_a_sheet_is_parsed_as_text(tmp_path, monkeypatch):
    header = ["thickness (mm)", "n", "frequency (kHz)", "uncertainty (%)"]
    rows = [[2, 0, 0.0625, 2], [3, 0, 0.125, 0]]
    monkeypatch.delattr(cells, "parse_quantity")  # Every cell of text is read by that.
    for source in (pandas.DataFrame(rows, columns=header), workbook(tmp_path, header, *rows)):
        study = read_study(source, BARE, ())
        assert {
            point: [(m.nodal_diameters, m.frequency_hz, m.uncertainty_hz) for m in found]
            for point, found in study.values.items()
        } == {(0.002,): [(0, 62.5, 1.25)], (0.003,): [(0, 125, 0)]}


def test_the_decimal_mark_does_not_change_a_number_in_a_sheet(tmp_path):
    path = workbook(tmp_path, ["frequency (Hz)"], [97.9], ["118,925"])
    found = frequencies_from(FrequencyFile(path, decimal="comma")).measurements
    assert [m.frequency_hz for m in found] == [97.9, 118.925]


def test_a_sheets_values_are_rounded_to_its_finest_digit_and_those_in_memory_are_exact(tmp_path):
    header, rows = ["radius_ratio", "n", "frequency"], [[0.3, 0, 6.66], [0.5, 0, 13]]

    def roundings(source):
        return [found[0].rounding for found in read_study(source, BARE, ()).values.values()]

    assert roundings(workbook(tmp_path, header, *rows)) == pytest.approx([0.005 / 6.66, 0.005 / 13])
    assert roundings(pandas.DataFrame(rows, columns=header)) == [0, 0]


@pytest.mark.parametrize(
    ("given", "code"),
    [
        ([40.0, math.inf], "tables.not_finite"),
        ([40.0, 10**400], "tables.not_finite"),
        ([40.0, math.nan], "tables.empty_cell"),
        ([40.0, -4], "measurements.negative_frequency"),
        ({2.5: 40.0}, "values.not_whole_from_to"),
        ({"n": {0: 2, 1: 3}, "f": {1: 40.0, 0: 50.0}}, "lists.uneven_columns"),
        ([asdict(Measurement(40.0)) | {"frequency_hz": "high"}], "values.not_number"),
    ],
)
def test_a_value_that_cannot_be_right_is_refused(given, code):
    with pytest.raises(InputError) as caught:
        frequencies_from(given)
    assert caught.value.message.code == code


@pytest.mark.parametrize(
    "given", [{"f (1/s)": [40]}, {"N": [1, 2], "f": [40, 50]}, {"f": [40], "freq": [50]}, ["1,200"]]
)
def test_an_option_for_files_is_not_advised_for_values_in_memory(given):
    with pytest.raises(InputError) as caught:
        frequencies_from(given)
    assert "`" not in str(caught.value)


def test_the_note_reads_as_sentences(tmp_path):
    (path := tmp_path / "f.csv").write_text("nd,f (Hz),f (rad/s)\n2,100,628.32\n")
    (note,) = frequencies_from(path).notes
    assert str(note) == (
        'Read 1 frequency from f.csv. The frequencies are in the column "f (Hz)", in Hz. They were '
        'checked against the column "f (rad/s)". The nodal diameters are in the column "nd".'
    )


def test_recorded_settings_give_the_same_frequencies_again(tmp_path):
    exact = hertz(BARE, "exact", diameters=range(2))
    lines = [f"{n},{2 * math.pi * f},1" for n, f in enumerate(exact)]
    (path := tmp_path / "f.csv").write_text("\n".join(["nd,mine,frequency", *lines]))
    measured = [Measurement(f, n, rounding=1e-3, uncertainty_hz=0.1) for n, f in enumerate(exact)]
    frame = pandas.DataFrame({"nd": range(2), "frequency_hz": exact})
    for given in (FrequencyFile(path, column="mine", unit="rad/s"), measured, frame):
        first = compare(BARE, reference="exact", against=given)
        recorded = json.loads(json.dumps(first.settings["against"]))
        assert frequencies_from(recorded) == frequencies_from(given)
        again = compare(BARE, reference="exact", against=recorded)
        assert (again.verdict, again.rows) == ("pass", first.rows)


def test_a_recorded_file_of_shapes_and_a_buckled_mode_are_restored():
    file, mode = FrequencyFile("job.frd", table=2), Measurement(10.0, 2, buckled=True)
    assert file_with_shapes(asdict(file)) == file
    assert frequencies_from([asdict(mode)]).measurements == (mode,)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        *(("frequency_hz", v) for v in (-62.28, True, "62", None, math.nan, 1e200, 10**400, 1j)),
        *(("nodal_diameters", v) for v in (-2, 2.5, True, "2", 61, math.inf, math.nan)),
        *(("nodal_circles", v) for v in (-1, 11)),
        *(("harmonic_index", v) for v in (-1, 401)),
        *(("mode_number", v) for v in (0, 1.5)),
        *(("whirl", v) for v in ("sideways", 1)),
        *(("buckled", v) for v in ("no", None)),
        *(("rounding", v) for v in (-0.1, 2, math.nan, None)),
        *(("uncertainty_hz", v) for v in (-1, math.inf, math.nan, True)),
    ],
    ids=lambda value: str(value)[:15],
)
def test_a_measurement_that_cannot_be_right_is_refused(key, value):
    with pytest.raises(InputError) as caught:
        Measurement(**{"frequency_hz": 62.28, key: value})
    assert caught.value.key == key


def test_a_measurement_is_the_same_as_the_row_of_a_table():
    table = {"frequency_hz": [-0.01], "nodal_diameters": [2.0], "whirl": ["FW"]}
    (row,) = frequencies_from(table).measurements
    assert row == Measurement(-0.01, 2.0, whirl="FW")
    assert row == Measurement(0.01, 2, whirl="forward", buckled=True)
    assert isinstance(row.nodal_diameters, int)
    with pytest.raises(InputError):
        frequencies_from([True])
