"""The manual's examples run as written, and its links lead somewhere.

A toml or csv block is saved under the name in its first line. A command exits 0 unless its comment
says otherwise.
"""

import re
import runpy
import shlex
import shutil

import pytest
from cases import ROOT
from meshing import gmsh
from platecheck.model import example_names

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)
SLOW_PAGES = ("saw-shop", "your-method", "limits")
WITH_EXAMPLES = [
    pytest.param(page, id=page.stem, marks=[pytest.mark.slow] * (page.stem in SLOW_PAGES))
    for page in PAGES
    if "```" in page.read_text()
]


@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_the_examples_run(cli, tmp_path, page):
    if page.stem in ("blades", "saw-shop") and gmsh is None:
        pytest.skip("Gmsh or one of its libraries is missing")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for language, text in BLOCK.findall(page.read_text()):
        if language == "python":
            exec(text, {})
        elif language == "sh":
            for line in text.splitlines():
                run = cli(*shlex.split(line, comments=True)[1:])
                assert run.status == ("# exits 1" in line), f"{line}\n{run.out}{run.err}"
        else:
            (tmp_path / text.split()[1]).write_text(text)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    assert page.read_text().startswith("# ")
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_help_names_every_example(cli):
    said = "".join(cli("new", "--help").out.split())
    assert all(name in said for name in example_names())


def test_the_scorecards_and_the_worked_example_are_current():
    page = runpy.run_path(ROOT / "docs" / "refresh.py")["scorecards_page"]()
    assert page == (ROOT / "docs" / "scorecards.md").read_text()
    code = (ROOT / "examples" / "southwell.py").read_text().split('"""')[2].strip()
    assert code in (ROOT / "docs" / "your-method.md").read_text()
