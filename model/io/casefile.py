"""Reading case files."""

import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import MISSING, asdict, replace
from pathlib import Path
from typing import Any

from ..case import BushingCase, Case, DiscCase, ShaftCase
from ..errors import InputError, require, unknown_word
from ..messages import Message
from ..parts.disc import Disc, unused_key_errors
from ..parts.loads import Heating, LostThickness
from ..parts.material import PRESETS, Material
from ..scales import ratio_keys
from ..schema import Checked, Implied, Spec, specs
from ..variation import read_sweep, with_lost_thickness
from .files import read_text
from .hints import is_in_inches, key_hint
from .quantities import KINDS, example_of
from .ratios import as_given, with_ratios, without_ratios
from .tables.temperatures import read_temperatures
from .uncertainty import read_uncertainty
from .values import BACKSLASH_HINT, read_value

FORMAT_VERSION = 1
# A sweep of a path with one of these endings changes the supports, and so which keys are used.
SUPPORT_PATHS = ("_edge", "inner_diameter", "radius_ratio")
_KINDS: dict[str, type[Case]] = {"disc": DiscCase, "shaft": ShaftCase, "bushing": BushingCase}
# Keys of a case file that are not fields, but stand for the values of fields.
_EXTRA_KEYS: dict[type, str] = {Material: "preset", Heating: "file"}


def load_case(path: str | Path) -> Case:
    """Read a TOML case file.

    Parameters
    ----------
    path : str or Path
        The case file. Any files that it names are found relative to its folder.

    Returns
    -------
    Case
        In SI units.

    Raises
    ------
    InputError
        If the case is not valid. The error names the file, the key and the fix.

    Examples
    --------
    >>> load_case(new_case("mine.toml", "vlasov")).disc.outer_diameter
    1.0
    """
    path = Path(path)
    try:
        case = parse_case(_parse_toml(read_text(path)), path.parent)
        return replace(case, source=str(path), inputs=(*case.inputs, path.absolute()))
    except InputError as error:
        raise error.in_file(path) from None


def parse_case(data: Mapping[str, Any], folder: str | Path = ".") -> Case:
    """Build a case from a dictionary shaped like a case file.

    Parameters
    ----------
    data : mapping
        The tables of the case. Quantities are text with their units.
    folder : str or Path
        The folder in which to find the files that the case names.

    Returns
    -------
    Case
        In SI units.

    Raises
    ------
    InputError
        If the case is not valid. The error names the file, the key and the fix.

    Examples
    --------
    >>> disc = {"outer_diameter": "20 in", "inner_diameter": "5 in", "thickness": "2 mm"}
    >>> parse_case({"material": {"preset": "steel"}, "disc": disc}).disc.outer_diameter
    0.508
    """
    given = _normalised(data)
    ring: Mapping[str, Any] = next(
        (given[key] for key in ("disc", "bushing") if isinstance(given.get(key), Mapping)), {}
    )
    sizes = {
        str(key).lower().replace(" ", "_").replace("-", "_"): value for key, value in ring.items()
    }
    inches = is_in_inches(sizes.get("outer_diameter", sizes.get("inner_diameter")))
    try:
        case = _case_of(given, Path(folder))
    except InputError as error:
        raise error.shown_in_inches(inches) from None
    return replace(case, in_inches=True) if inches else case


def _case_of(given: dict[str, Any], folder: Path) -> Case:
    version = given.pop("format_version", 1)
    require(
        version == FORMAT_VERSION,
        "format_version",
        "case_file.other_version",
        version=str(version),
        known=FORMAT_VERSION,
    )
    sweep, uncertainty = given.pop("sweep", {}), given.pop("uncertainty", {})
    kinds = [kind for kind in _KINDS if kind in given]
    if not kinds:
        _refuse_unknown(given, sorted({key for kind in _KINDS.values() for key in specs(kind)}))
    require(len(kinds) == 1, ", ".join(kinds), "case_file.one_kind")
    ratios, is_nondimensional = dict[str, float](), False
    if "disc" in given:
        for name in given.keys() & {"material", "disc", "rotation"}:
            given[name] = _read_entry(name, given[name], Spec("table", table=dict), folder)
        given, ratios, is_nondimensional = without_ratios(given)
    case: Case = _read_table(given, _KINDS[kinds[0]], folder)
    if isinstance(case, DiscCase):
        case = with_lost_thickness(with_ratios(case, ratios, is_nondimensional))
    axes = read_sweep(case, sweep, folder) if sweep != {} else ()
    if isinstance(case, DiscCase):
        _refuse_unused(case.disc, given["disc"], [path for path, _ in axes])
    if "file" in (heating := _normalised(given.get("heating", {}))):
        file = read_value(heating["file"], Spec("path"), folder)
        case = replace(case, inputs=(file.absolute(),))
    if uncertainty != {}:
        case = replace(case, uncertainty=read_uncertainty(case, uncertainty))
    return replace(case, sweep=axes) if axes else case


def _refuse_unused(disc: Disc, given: Mapping[str, Any], swept: list[str]) -> None:
    """Refuse a support that is given but has no effect, as the user expects it to act."""
    if not any(path.endswith(SUPPORT_PATHS) for path in swept):
        for key, reason in unused_key_errors(disc).items():
            require(str(given.get(key, "free")).lower() == "free", f"disc.{key}", reason)


def _parse_toml(text: str) -> dict[str, Any]:
    # A word processor leaves no-break spaces, which TOML does not count as white space.
    for attempt in (text, re.sub("[“”„]", '"', re.sub("[\u00a0\u202f]", " ", text))):
        try:
            return tomllib.loads(attempt)
        except (ValueError, RecursionError) as error:
            reason = str(error)
    place = re.search(r"line (\d+)", reason)
    line = text.split("\n")[int(place[1]) - 1].strip()[:80] if place else ""
    raise InputError(
        line, Message.error("case_file.not_toml", reason=reason, hint=_toml_hint(line))
    )


def _toml_hint(line: str) -> Message:
    if inches := re.search(r'"([^"=]*\d) ?""', line):
        return Message.note("case_file.inch_mark_hint", number=inches[1])
    return BACKSLASH_HINT if "\\" in line else Message.note("case_file.quotes_hint")


def _normalised(data: object) -> dict[str, Any]:
    """A table with its keys in lower case, and with underscores for spaces and hyphens."""
    if not isinstance(data, Mapping):
        raise InputError("", Message.error("case_file.not_one_table"))
    keys = [re.sub("[ -]", "_", str(key).strip().lower()) for key in data]
    for key in keys:
        require(keys.count(key) == 1, key, "case_file.given_twice")
    return dict(zip(keys, data.values()))


def _refuse_unknown(given: Mapping[str, Any], known: list[str]) -> None:
    for key in given:
        if key not in known:
            raise InputError(key, Message.error("case_file.unknown_key", hint=key_hint(key, known)))


def _read_table(data: object, kind: type, folder: Path) -> Any:
    if kind is dict:
        return _normalised(data)
    given, known = _normalised(data), specs(kind)
    extra = _EXTRA_KEYS.get(kind)
    _refuse_unknown(
        given, [*known, *([extra] if extra else []), *ratio_keys([kind.__name__.lower()])]
    )
    require(
        not given.keys() - known.keys() - {extra},
        ", ".join(given.keys() - known.keys()),
        "case_file.only_for_disc",
    )
    values = _expand(extra, given.pop(extra), given, folder) if extra and extra in given else {}
    for key, (spec, declared) in known.items():
        if key in given:
            values[key] = _read_entry(key, given[key], spec, folder)
        elif key not in values and declared.default is MISSING:
            raise InputError(key, _missing(key, spec))
    return kind(**values)


def _missing(key: str, spec: Spec) -> Message:
    if spec.kind in KINDS:
        return Message.error("values.missing_like", key=key, example=example_of(spec.kind, key))
    return Message.error("values.missing")


def _expand(key: str, value: object, given: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The values that a material preset or a temperature file stands for."""
    if key == "preset":
        name = _read_entry(key, value, Spec("choice"), folder)
        if name not in PRESETS:
            raise InputError(key, unknown_word(name, PRESETS))
        return asdict(PRESETS[name])
    require("points" not in given, key, "values.given_with", other="points")
    return {"points": read_temperatures(_read_entry(key, value, Spec("path"), folder))}


def _read_entry(key: str, value: object, spec: Spec, folder: Path) -> Any:
    if spec.many:
        items = value if isinstance(value, list) else [value]
        one = replace(spec, many=False)
        return tuple(_read_entry(f"{key}[{i}]", item, one, folder) for i, item in enumerate(items))
    try:
        if spec.table:
            return _read_table(value, spec.table, folder)
        return read_value(value, spec, folder)
    except InputError as error:
        raise error.under(key) from None


def case_tables(case: Case) -> dict[str, Any]:
    """The inverse of `parse_case`, without the sweep: every value written out in SI units."""
    tables = _written_table(case)
    return as_given(case, tables) if isinstance(case, DiscCase) and case.ratios else tables


def _written_table(table: Checked) -> dict[str, Any]:
    # The writer of a sweep's case file puts back any unused keys that the sweep needs.
    unused = unused_key_errors(table) if isinstance(table, Disc) else {}
    return {
        key: written(value, spec)
        for key, (spec, _) in specs(table).items()
        if (value := getattr(table, key)) not in (None, (), "")
        and not isinstance(value, Implied)
        and key not in unused
    }


def written(value: Any, spec: Spec) -> Any:
    """A value as a case file holds it, with its SI unit."""
    if spec.table:
        return [_written_table(item) for item in value] if spec.many else _written_table(value)
    if isinstance(value, LostThickness):
        return written(value.length, Spec("length"))
    if isinstance(value, tuple):
        return [[written(r, Spec("length")), written(v, spec)] for r, v in value]
    if spec.kind in KINDS and spec.kind != "number":
        return "rigid" if value == math.inf else f"{float(value)!r} {KINDS[spec.kind][0]}"
    return str(value) if isinstance(value, Path) else value
