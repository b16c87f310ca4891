"""A workbook is read as Excel shows it. The expected values are those that a user would see."""

import openpyxl
import pytest
from platecheck.model import FrequencyFile, InputError
from platecheck.resultfiles.lists.frequencies import frequencies_from


def saved(tmp_path, rows, merged=(), formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    for cell, shown in (formats or {}).items():
        book.active[cell].number_format = shown
    book.save(path := tmp_path / "a.xlsx")
    return path


@pytest.mark.parametrize("heading", ["uncertainty", "uncertainty (%)"])
@pytest.mark.parametrize(
    ("value", "shown"), [(0.08, "0%"), (0.08, "0.00%;[Red]-0.00%"), (8, '0" %"'), (8, "0\\%")]
)
def test_a_cell_that_shows_eight_percent_is_eight_percent(tmp_path, heading, value, shown):
    path = saved(tmp_path, [["f", heading], [200, value]], formats={"B2": shown})
    assert frequencies_from(path).measurements[0].uncertainty_hz == pytest.approx(16)


@pytest.mark.parametrize(
    ("value", "shown"), [(1.2, '0.0" kHz"'), (1200, '0.0,"kHz"'), (1200, "#,##0.0_)")]
)
def test_a_unit_in_a_cells_format_counts(tmp_path, value, shown):
    path = saved(tmp_path, [["f"], [value]], formats={"A2": shown})
    assert frequencies_from(path).measurements[0].frequency_hz == pytest.approx(1200)


def test_a_merged_cell_fills_its_range_but_a_title_does_not(tmp_path):
    rows = [["Natural frequencies"], ["nd", "nc", "f"], [0, 0, 72.7], [None, 1, 457], [1, 0, 69.9]]
    found = frequencies_from(saved(tmp_path, rows, ["A1:C1", "A3:A4", "C5:C6"])).measurements
    assert [(m.nodal_diameters, m.nodal_circles, m.frequency_hz) for m in found] == [
        (0, 0, 72.7),
        (0, 1, 457),
        (1, 0, 69.9),
    ]


@pytest.mark.parametrize("merged", [["B1:C1"], ["B1:C1", "A1:A2"], [], None])
def test_two_columns_under_one_heading_are_both_named(tmp_path, merged):
    rows = [["nd", "Frequency (kHz)", None], [None, "measured", "FE"], [2, 0.112, 0.094]]
    path = saved(tmp_path, rows, merged or ())
    if merged is None:
        (path := tmp_path / "a.csv").write_text("nd,Frequency (kHz),\n,measured,FE\n2,0.112,0.094")
    with pytest.raises(InputError, match='2 "measured: Frequency.*3 "FE: Frequency'):
        frequencies_from(path)
    found = frequencies_from(FrequencyFile(path, column="FE"))
    assert [(m.nodal_diameters, m.frequency_hz) for m in found.measurements] == [(2, 94)]
    assert [(p.hertz, p.is_deselected) for p in found.origin.other_parts] == [((112,), True)]


def test_a_heading_that_is_merged_over_two_columns_names_both(tmp_path):
    with pytest.raises(InputError, match="Several columns"):
        frequencies_from(saved(tmp_path, [["nd", "f", None], [2, 112, 94]], ["B1:C1"]))
