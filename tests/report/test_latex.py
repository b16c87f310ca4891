"""results.tex, compiled by pdflatex and read back from the PDF by Poppler."""

import csv
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from platecheck.compare.validation import run as validation
from platecheck.compare.validation import saws
from platecheck.report import output
from platecheck.report.display import Units
from platecheck.report.document import Column, Table
from platecheck.report.latex import latex

pytestmark = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="needs pdflatex and Poppler",
)
HOST = r"\documentclass{article}%s\begin{document}Before.\input{results}After.\end{document}"


def compiled(folder, name="results"):
    """The PDF's text. TeX calls a box overfull if anything passes a margin."""
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", name]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1500:]
    log = Path(folder, f"{name}.log").read_text(errors="replace")
    assert not re.findall("Overfull.*|Float too large.*|Missing character.*", log)
    command = ["pdftotext", "-layout", "-enc", "UTF-8", f"{name}.pdf", "-"]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8").stdout


def hosted(folder, preamble=""):
    Path(folder, "host.tex").write_text(HOST % preamble)
    return compiled(folder, "host")


@pytest.fixture(autouse=True)
def no_figures(monkeypatch):
    monkeypatch.setattr(output, "saved", lambda *_: b"")


@pytest.mark.parametrize(
    ("example", "words"),
    [
        ("vlasov", "modes"),
        ("vlasov", "stresses --units inch"),
        ("vlasov", "compare --reference fem-ring"),
        ("saw", "limits --methods galerkin-1 --reference fem-ring"),
        ("vlasov", "converge --diameters 1 --method fem-ring"),
        ("saw", "limits"),
        ("saw", "campbell --speeds 9"),
        ("saw", "tension --method galerkin-1"),
        ("friswell", "limits"),
        ("annulus", "sweep --methods galerkin,exact"),
        ("bushing", "sweep --methods exact:uniform"),
        ("zhodzishsky", "export --diameters 0"),
    ],
)
def test_every_analysis_compiles_alone_and_in_a_paper(cli, case_file, example, words):
    command, *options = words.split()
    assert cli(command, case_file(example), *options, "--out", "d").status in (0, 1)
    assert "Table 1:" in compiled("d")
    assert re.search(r"Before\.[\s\S]*Table 1:[\s\S]*After\.", hosted("d"))


@pytest.mark.slow
def test_a_scorecard_and_the_validation_compile(cli, monkeypatch):
    for owner, name in ((validation, "_shafts"), (saws, "radial_force"), (saws, "slotted_blade")):
        monkeypatch.setattr(owner, name, list)  # the slow ones
    for words in ("benchmark galerkin-1 --peers galerkin-2", "validate"):
        assert cli(*words.split(), "--out", "d").status == 0
        assert "Table 1:" in compiled("d") and "Table 1:" in hosted("d", r"\usepackage{booktabs}")


def test_all_rows_of_a_sweep_are_there(cli, case_file):
    cli(
        "sweep",
        case_file("vlasov-study"),
        "--methods",
        "galerkin-1",
        "--diameters",
        "1-4",
        "--out",
        "d",
    )
    with open("d/results.csv") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 4 * 119
    assert len(re.findall(r"\d.*galerkin-1 ", compiled("d"))) >= len(rows)


def test_a_wide_table_of_any_text_loses_no_cell(tmp_path):
    columns = [Column(f"c{i}", f"A HEADING OF SEVERAL WORDS {i}") for i in range(14)]
    records = [{c.key: f"WWMW{row}x{c.key}x" for c in columns} for row in range(90)]
    records[3]["c2"] = "W" * 90 + " Щ" * 60 + " [x] *y $\\bad{ 50% é ± µ ω 锯 \\fi"
    text = latex("/a/long" * 30 + r" \fi", [], [Table("t", "x" * 200, columns, records)], Units())
    (tmp_path / "results.tex").write_text(text, encoding="utf-8")
    for pdf in (compiled(tmp_path), hosted(tmp_path)):
        assert len(set(re.findall(r"WWMW\d+xc\d+x", pdf))) == 14 * 90 - 1
        assert "[U+952F]" in pdf


def test_cyrillic_names(cli, case_file):
    if not subprocess.run(["kpsewhich", "t2aenc.def"], capture_output=True).stdout:
        pytest.skip("needs TeX's Cyrillic fonts")
    path = case_file("zhodzishsky", ("Zhodzishsky's tensioned", "Пила Жодзишского"))
    Path("замеры.csv").write_text("n,frequency_hz\n2,62\n")
    cli("compare", path, "--against", "замеры.csv", "--out", "d")
    assert re.search(r"Пила Жодзишского[\s\S]*замеры\.csv", compiled("d"))
    # From a bitmap font Poppler gives the slots, which in T2A are those of Windows-1251.
    forms = "замеры.csv", "замеры.csv".encode("cp1251").decode("latin-1")
    assert re.search("|".join(forms), hosted("d", r"\usepackage[T2A,T1]{fontenc}"))
    assert "zamery.csv" in hosted("d")
