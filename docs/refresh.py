"""Rewrite the validation page and the manual's figures from the product's own results."""

import shutil
import tempfile
from itertools import groupby
from pathlib import Path

from platecheck.cli import main
from platecheck.compare import benchmark, sweep, validate
from platecheck.model import load_example
from platecheck.report import write_report
from platecheck.report.display import Units
from platecheck.report.document import Table
from platecheck.report.output import document_of
from platecheck.report.tables import markdown

DOCS = Path(__file__).parent
INTRODUCTION = """# Validation

This page is written by `make docs` from `platecheck validate`. {headline}

{sources}

## How to read it

- *Printed* values are from the five papers under [theory](theory.md#sources). Zhodzishsky's
  have three digits at most, and are allowed 1%.
- *Published* values are as quoted by others, and allowed the tolerance that goes with them:
  Dugdale's by Ansys VM301, Yamaki's and Dozio's by the tests of `panels`, and Friswell's by those
  of ROSS. Leissa's, Narita's and Rao and Rao's are from the data of McCune1/plate_solver, Nelson
  and McVaugh's from Ansys VM247, and Celik's Table 1 is second-hand too.
- *Computed* values are from solvers that share no code with platecheck. `python -m reference`, run
  in `tests/`, regenerates them, and a test holds them to that. Those of the slotted blade and the
  plane-stress force are NGSolve's, and `python benchmarks/peers.py` regenerates them. Those of
  solid discs, springs and materials are from a spectral-element solver not in this repository.

A *known difference* is a printed value that we miss while meeting its correction. "Allowed" is
relative. [Performance](performance.md#error-bars) has the checks on random cases."""


def validation_page():
    document = document_of(validate(), Units())
    table, sources = document.tables
    columns = [column for column in table.columns if column.key not in ("source", "kind")]
    sections = [
        markdown(Table("", f"{source}, {kind}", columns, list(records)).filled(), Units())
        for (source, kind), records in groupby(table.records, lambda r: (r["source"], r["kind"]))
    ]
    lines = markdown(sources, Units()).split("\n\n", 1)[1]
    opening = INTRODUCTION.format(headline=document.headline, sources=lines)
    return "\n\n".join([opening, *sections]) + "\n"


SCORECARDS = """# Scorecards

The papers' two methods on [the benchmark](your-method.md#the-benchmark). `make docs` writes this
page, and a test holds it current. Both decline tapers, solid discs, foundations, other materials
than a uniform isotropic one, and any edges but a clamped collar with a free rim."""


def scorecards_page():
    sections = [SCORECARDS]
    for name in ("galerkin-1", "galerkin-2"):
        document = document_of(benchmark(name, peers=[]), Units())
        scores, where = (
            markdown(table.filled(), Units()).split("\n\n", 1) for table in document.tables[:2]
        )
        sections += [scores[0], document.headline, scores[1], where[1]]
    return "\n\n".join(sections) + "\n"


if __name__ == "__main__":
    (DOCS / "scorecards.md").write_text(scorecards_page(), encoding="utf-8")
    (DOCS / "validation.md").write_text(validation_page(), encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        main(["demo", "--out", folder])
        write_report(sweep(load_example("vlasov-study"), ["galerkin-2"]), folder)
        for name in ("discrepancy.png", "sweep.png"):
            shutil.copy(Path(folder) / name, DOCS / "figures" / name)
