"""The case as it was understood: as a drawing, in words, and as a case file that repeats it."""

from collections.abc import Callable, Iterator
from functools import partial

import tomli_w

from ...methods.drawings import has_drawing
from ...model import Case, Disc, DiscCase, Heating, Shaft, with_values
from ...model.io.casefile import FORMAT_VERSION, SUPPORT_PATHS, case_tables, written
from ...model.io.uncertainty import uncertainty_table
from ...model.parts.theories import BeamTheory, PlateTheory
from ...model.scales import given_ratios, kind_of_ratio, ratio_of
from ...model.schema import Checked, Implied, specs
from ...model.shapes import Grid
from ...model.variation import resolve
from ..display import Units
from ..document import Plot, Record
from ..plots import cases as plot
from ..words import key_in_words

_DRAWINGS: dict[str, Callable[..., None]] = {
    "disc": plot.disc,
    "shaft": plot.shaft,
    "bushing": plot.bushing,
}


def case_drawing(case: Case, grid: Grid | None) -> Plot:
    """The drawing of the case. `grid` is the 2-D mesh that was solved on, if there was one."""
    caption = f"The {'blade' if case.is_blade else case.kind.name} to scale"
    if grid or case.is_blade:
        caption += ", and the mesh that " + ("was solved on" if grid else "fem refines from")
    if has_drawing(case):
        caption += ". The outline that was used is drawn over the curves that were ignored"
    if isinstance(case, DiscCase):
        caption += ". Its section is below, with the thickness magnified"
    return Plot("case", f"{caption}.", partial(_DRAWINGS[case.kind.name], case, grid))


def case_in_words(case: Case, units: Units) -> list[tuple[str, str]]:
    """Each value's name, and the value with its unit and its uncertainty."""
    units = Units("metric") if units.is_nondimensional else units
    uncertain = {resolve(case, item.path)[0]: item for item in case.uncertainty}
    if isinstance(case, DiscCase):  # Show the defaults that depend on other keys.
        hub = "fixed" if case.disc.hub_is_fixed else "free"
        bore = (
            {"disc.bore_diameter": 2 * case.disc.bore_radius}
            if case.tensioning and not case.mesh
            else {}
        )
        case = with_values(case, {"disc.hub": hub, **bore})
    records = list(_entries(case, ""))
    if isinstance(case, DiscCase) and case.nondimensional:
        records = [record for record in records if record["kind"] in ("number", "choice")]
    if isinstance(case, DiscCase):
        records += [
            {"key": path, "value": ratio_of(case, path), "kind": kind_of_ratio(path)}
            for path in given_ratios(case)
        ]
    pairs = []
    for record in records:
        path, kind = record["key"], record["kind"]
        text = units.with_unit(record["value"], kind)
        if item := uncertain and uncertain.get(resolve(case, path)[0]):
            size = units.with_unit(item.size, kind.replace("temperature", "rise"))
            text += f" ± {100 * item.size:g}%" if item.is_relative else f" ± {size}"
        pairs.append((key_in_words(path), text.replace("-", " ") if kind == "choice" else text))
    return pairs


def _is_unused(owner: Checked, key: str) -> bool:
    """Whether a key has no effect, given the other keys of its table."""
    if isinstance(owner, Heating):
        return key.startswith(("film", "air")) and not owner.is_cooled
    if isinstance(owner, Disc):
        has_no_shear = owner.plate_theory is not PlateTheory.MINDLIN
        return key in owner.unused_keys or (key == "shear_coefficient" and has_no_shear)
    if isinstance(owner, Shaft):
        has_no_shear = owner.beam_theory in (BeamTheory.EULER_BERNOULLI, BeamTheory.RAYLEIGH)
        return key == "shear_coefficient" and has_no_shear
    return False


def _entries(owner: Checked, prefix: str) -> Iterator[Record]:
    for key, (spec, _) in specs(owner).items():
        value = getattr(owner, key)
        unused = isinstance(value, Implied) or _is_unused(owner, key)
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
    if case.sweep and isinstance(case, DiscCase):
        disc = case.disc
        given = {
            key: value for key in disc.unused_keys if (value := getattr(disc, key)) is not None
        }
        if any(path.endswith(SUPPORT_PATHS) for path, _ in case.sweep):
            tables["disc"] |= {key: written(v, specs(disc)[key][0]) for key, v in given.items()}
    if case.sweep:
        tables["sweep"] = {
            path: [written(v, resolve(case, path)[1]) for v in values]
            for path, values in case.sweep
        }
    if case.uncertainty:
        tables["uncertainty"] = uncertainty_table(case)
    return tomli_w.dumps(tables)
