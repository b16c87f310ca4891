"""A unit that is spelled out in a heading is never taken for a remark, and so for Hz."""

import pytest
from platecheck.model import InputError
from platecheck.resultfiles.lists.frequencies import frequencies_from


@pytest.mark.parametrize(
    "unit",
    [
        "kilohertz",
        "radians per second",
        "cycles per minute",
        "dimensionless",
        "squared",
        "килогерц",
    ],
)
def test_a_unit_in_words_that_is_not_read_is_refused(unit, tmp_path):
    (path := tmp_path / "f.csv").write_text(f"n,Frequency ({unit})\n2,49.8\n", encoding="utf-8")
    with pytest.raises(InputError, match="its unit is not clear"):
        frequencies_from(path)


@pytest.mark.parametrize("words", ["measured", "ANSYS", "hertz"])
def test_a_remark_or_hertz_is_read(words, tmp_path):
    (path := tmp_path / "f.csv").write_text(f"n,Frequency ({words})\n2,49.8\n")
    assert [m.frequency_hz for m in frequencies_from(path).measurements] == [49.8]
