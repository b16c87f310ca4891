"""--out: what it writes, that text stays text, and that it is all or nothing."""

import csv
import errno
import json
import re
from html.parser import HTMLParser

import pytest
from platecheck.report import output

SPITEFUL = "=1+1 <script>x</script> $\\bad{ 50% & a_b |\nline two \x1b[2J"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for key, value in attrs if key in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize(
    ("example", "words", "figures"),
    [
        ("vlasov", "compare --diameters 2-3", {"discrepancy", "mode-shapes", "stresses"}),
        ("vlasov", "converge --diameters 1", {"convergence", "mode-shapes", "stresses"}),
        ("saw", "stresses", {"stresses"}),
        ("saw", "limits --units inch", {"critical-speeds", "rim", "buckled-shape", "stresses"}),
        ("saw", "tension --method galerkin-1", {"sheet", "trade-off", "stresses"}),
        ("saw", "campbell --speeds 3", {"campbell"}),
        ("friswell", "modes --count 2", {"mode-shapes"}),
        ("friswell", "limits", {"critical-speeds"}),
        ("bushing", "sweep --methods exact:uniform", {"sweep"}),
    ],
)
def test_every_analysis_writes_a_self_contained_report(
    cli, case_file, tmp_path, example, words, figures
):
    command, *options = words.split()
    run = cli(command, case_file(example), *options, "--out", "out", "--json")
    out, page, figures = (
        tmp_path / "out",
        Page(tmp_path / "out" / "report.html"),
        figures | {"case"},
    )
    assert (
        {path.stem for path in out.glob("*.png")}
        == figures
        == {path.stem for path in out.glob("*.pdf")}
    )
    assert [link[:15] for link in page.links] == ["data:image/png;"] * len(figures)
    assert (
        page.text.index("Figure 1.")
        < page.text.index("The case as understood")
        < page.text.index("scikit-fem")
    )
    saved = json.loads((out / "results.json").read_text())
    assert saved == run.json | {"versions": saved["versions"]}
    assert len(list(csv.reader((out / "results.csv").open()))) > 1
    assert "|" in (out / "results.md").read_text()
    assert r"\begin{tabular}" in (out / "results.tex").read_text()


def test_the_saved_case_repeats_the_run(cli, case_file):
    first = cli("modes", case_file("saw"), "--out", "out", "--json").json["modes"]
    again = cli("modes", "out/case-as-run.toml", "--json").json["modes"]
    assert [m["frequency_hz"] for m in again] == pytest.approx(
        [m["frequency_hz"] for m in first], rel=1e-10
    )


def test_inch_units_change_tables_but_not_json(cli, case_file):
    words = "stresses", case_file("vlasov"), "--points", 2
    assert re.search(
        r"radius \(in\).*ksi.*degF(.|\n)*19\.685 .* 194\n", cli(*words, "--units", "inch").out
    )
    assert cli(*words, "--units", "inch", "--json").json == cli(*words, "--json").json


def test_users_text_stays_text(cli, case_file, tmp_path):
    path = case_file("zhodzishsky", ('"Zhodzishsky\'s tensioned 500 mm saw"', json.dumps(SPITEFUL)))
    (tmp_path / (name := "=SUM(1) $\\x^{ <b>&_.csv")).write_text("n,f\n2,62\n")
    run = cli("compare", path, "--against", name, "--out", "out")
    out, page = tmp_path / "out", Page(tmp_path / "out" / "report.html")
    assert (run.status, "\x1b" in run.out) == (0, False)
    assert SPITEFUL in page.text and name in page.text
    assert not {"script", "b"} & set(page.tags)
    assert next(csv.DictReader((out / "results.csv").open()))["method"] == "'" + name
    assert (
        r"\$\textbackslash{}x\textasciicircum{}\{ \textless{}b" in (out / "results.tex").read_text()
    )
    assert "<" not in (out / "results.md").read_text()
    assert cli("modes", out / "case-as-run.toml", "--json").json["title"] == SPITEFUL


@pytest.mark.parametrize(
    ("fault", "status", "said"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), 3, "No space left"),
        (KeyboardInterrupt(), 130, "interrupted"),
    ],
)
def test_a_fault_while_writing_leaves_earlier_results(
    cli, case_file, tmp_path, monkeypatch, fault, status, said
):
    def contents():
        return {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}

    def fail(case):
        raise fault

    cli("stresses", case_file("vlasov"), "--out", "out")
    before = contents()
    monkeypatch.setattr(output, "case_file", fail)  # the last file to be written
    run = cli("stresses", case_file("saw"), "--out", "out")
    assert (run.status, said in run.err, contents()) == (status, True, before)
