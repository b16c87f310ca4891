"""Case files and tables as they are really saved give what the clean file gives."""

import pytest
from platecheck.model import InputError, example_names, load_case, load_example
from platecheck.model.io.tables.temperatures import read_temperatures
from platecheck.report.views.case import case_file as written_out
from platecheck.resultfiles.lists.frequencies import frequencies_from


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        *((name, "Пила für 20 °C") for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("cp1251", "Пила круглая"),
        ("cp1252", "Kreissäge à Ø 1000"),
    ],
)
def test_encodings(case_file, encoding, title, newline):
    path = case_file("vlasov", ("Vlasov's 1000 mm saw, spinning and heated", title), ("degC", "°C"))
    clean = load_case(path)
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", newline).encode(encoding))
    assert load_case(path) == clean
    assert clean.title == title


def test_letter_case_of_keys_and_choices(case_file):
    changes = ("[disc]", "[Disc]"), ("thickness", "THICKNESS"), ("local-bessel", "Local Bessel")
    assert load_case(case_file("vlasov", *changes)) == load_example("vlasov")


@pytest.mark.parametrize("name", example_names())
def test_a_case_written_out_solves_the_same_problem(name, tmp_path):
    (path := tmp_path / "again.toml").write_text(text := written_out(load_example(name)))
    assert written_out(load_case(path)) == text


@pytest.mark.parametrize(
    "text",
    [
        "nodal_diameters,frequency_hz\n2,49.825\n3,97.5\n",
        "Tap test, blade 7\n\nND;Frequency (Hz)\n2;49,825\n;\n3;97,5\n\n",
        'n,"f, kHz"\n2,"0,049825"\n3,"0,0975"\n',
        "sep=;\nMode;Nodal Diameters;Freq [Hz];Note\n1;2;49,825;ok\n2;3;97,5;\n",
        "n\tfrequency\n-\tHz\n2\t49.825\n3\t97.5\n",
        "  n   f\n  2   49.825\n  3   97.5\n",
        "Узловые диаметры;Частота, Гц\n2;49,825\n3;97,5\n",
        "nodal_diameters,frequency\n2.0,49.825 Hz\n3.0,5850 rpm\n",
    ],
)
def test_frequency_tables(text, tmp_path):
    (path := tmp_path / "f.csv").write_text(text, encoding="utf-16")
    found = frequencies_from(path).measurements
    assert [m.nodal_diameters for m in found] == [2, 3]
    assert [m.frequency_hz for m in found] == pytest.approx([49.825, 97.5])


@pytest.mark.parametrize(
    "text", ["49.8\n97.5\n", "frequency_hz\n49,8\n97,5\n", "mode,f\n1,49.8\n2,97.5"]
)
def test_unlabelled_frequencies(text, tmp_path):
    (path := tmp_path / "f.csv").write_text(text)
    assert [(m.nodal_diameters, m.frequency_hz) for m in frequencies_from(path).measurements] == [
        (None, 49.8),
        (None, 97.5),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "radius_mm,temperature_c\n80,20\n500,90.5\n",
        "Радиус, мм;Температура, °C\n500;90,5\n80;20\n",
        "T (degF),r (m)\n68,0.08\n194.9,0.5\n",
        "80 mm,20 degC\n0.5 m,363.65 K\n",
    ],
)
def test_temperature_tables(text, tmp_path):
    (path := tmp_path / "t.csv").write_text(text, encoding="cp1251")
    assert sum(read_temperatures(path), ()) == pytest.approx((0.08, 293.15, 0.5, 363.65))


@pytest.mark.parametrize(
    ("reader", "text", "said"),
    [
        (frequencies_from, "n,frequency\n2,49,8\n", "line 2.*ambiguous"),
        (frequencies_from, 'n,frequency\n2,"1,200"\n', "line 2.*ambiguous"),
        (frequencies_from, "n;frequency\n2;49,8\n3;1.200\n", "ambiguous"),
        (frequencies_from, "n,frequency\n2.5,40\n", "line 2, nodal_diameters"),
        (frequencies_from, "n,frequency\n2,NaN\n", "line 2, frequency"),
        (frequencies_from, "n,frequency\n2,-4\n", "negative"),
        (frequencies_from, "n,frequency\n", "no rows"),
        (frequencies_from, "a,b\n1,2\n", "header"),
        (frequencies_from, "frequency\n" + "1\n" * 3000, "limit"),
        (read_temperatures, "radius,temperature\n80,20\n", "no unit"),
    ],
)
def test_doubtful_tables_are_refused(reader, text, said, tmp_path):
    (path := tmp_path / "bad.csv").write_text(text)
    with pytest.raises(InputError, match=f"bad.csv.*{said}"):
        reader(path)
