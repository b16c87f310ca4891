"""The case as it was understood: as a table, and as a case file that repeats it."""

from collections.abc import Iterator
from typing import Any

import tomli_w

from ...model import Case, DiscCase, Heating, with_values
from ...model.io.casefile import FORMAT_VERSION, case_tables, written
from ...model.scales import given_ratios, ratio_of
from ...model.schema import specs
from ...model.variation import resolve
from ..document import Column, Record, Table


def case_table(case: Case) -> Table:
    if isinstance(case, DiscCase):  # Show the defaults that depend on other keys.
        hub = "fixed" if case.disc.hub_is_fixed else "free"
        bore = (
            {"disc.bore_diameter": 2 * case.disc.bore_radius}
            if case.tensioning and not case.mesh
            else {}
        )
        case = with_values(case, {"disc.hub": hub, **bore})
    columns = [Column("key", "key"), Column("value", "value", lambda record: record["kind"])]
    records = list(_entries(case, ""))
    if getattr(case, "nondimensional", False):
        records = [record for record in records if record["kind"] in ("number", "choice")]
    records += [
        {"key": p, "value": ratio_of(case, p), "kind": "number"} for p in given_ratios(case)
    ]
    return Table("case", "The case as understood", columns, records)


def _entries(owner: Any, prefix: str) -> Iterator[Record]:
    for key, (spec, _) in specs(owner).items():
        value = getattr(owner, key)
        unused = (
            key.startswith(("film", "air")) and isinstance(owner, Heating) and not owner.is_cooled
        )
        unused |= key == "shear_coefficient" and owner.theory in ("kirchhoff", "euler-bernoulli")
        if value in (None, "") or key == "title" or unused or (prefix == "pressure." and not value):
            continue
        if spec.many:
            for i, item in enumerate(value):
                yield from _entries(item, f"{prefix}{key}[{i}].")
        elif spec.table:
            yield from _entries(value, f"{prefix}{key}.")
        else:
            yield {"key": prefix + key, "value": value, "kind": spec.kind}


def case_file(case: Case) -> str:
    tables = {"format_version": FORMAT_VERSION, **case_tables(case)}
    if case.mesh_file:
        tables["mesh"]["file"] = str(case.mesh_file.resolve())
    if case.sweep:
        tables["sweep"] = {
            path: [written(v, resolve(case, path)[1]) for v in values]
            for path, values in case.sweep
        }
    return tomli_w.dumps(tables)
