"""The one place where a message becomes a sentence.

The message "topic.name" has its template under `name` in `topic.toml`. A template has these fields:

    {count}  {ratio:.3g}  {share:.1%}   a value, with any format of Python's
    {radius_m:length}                   a quantity in the reader's units; see QUANTITIES
    {radius_m:length:.3g}               the same, with its number of digits
    {names:and}  {names:or}             a list; a long one is cut short
    {names:list}  {names:all}           a list with commas; "all" is never cut short
    {names:semicolons}  {parts:colons}  a list with other marks between its items
    {reasons:sentences}                 whole messages, one after the other
    {word:quoted}  {words:or:quoted}    in double quotes; after a list's format comes its items'
    {count:mode|modes}                  the singular or the plural, for a number or a list
    {hint:optional}                     a space and the value, or nothing if that is None
    {@rtol}  {@decimal=comma}           an argument of a function, or its flag on the command line
    {name:argument}                     the same, where a value holds the argument's name

A value may be another message. Text that a user supplied is copied, and never searched or changed.
"""

import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from string import Formatter

from ...model.errors import PlatecheckError
from ...model.messages import Message, Severity, Value, as_message
from ..display import Units

# By kind of quantity: the ending of its value's name, and its usual digits.
QUANTITIES = {
    "length": ("_m", ".6g"),
    "thinning": ("_m", ".3g"),
    "stress": ("_pa", ".4g"),
    "density": ("_kg_per_m3", ".5g"),
    "temperature": ("_k", ".5g"),
    "rise": ("_k", ".4g"),
    "celsius": ("_c", ".5g"),
    "rpm": ("_rpm", ".5g"),
    "hertz": ("_hz", ".6g"),
    "stiffness": ("_n_per_m", ".4g"),
    "edge angular stiffness": ("_n_per_rad", ".3g"),
    "force": ("_n", ".4g"),
    "mass": ("_kg", ".4g"),
    "angle": ("_rad", ".4g"),
    "velocity": ("_m_per_s", ".4g"),
}
_SEPARATORS = {
    **dict.fromkeys(("and", "or", "list", "all"), ", "),
    "semicolons": "; ",
    "colons": ": ",
    "sentences": " ",
}
_CUT_SHORT = ("and", "or", "list", "semicolons")
_LONGEST_LIST = 12  # items; more than this is not read, and the JSON has them all
_FLAGS = {
    "permitted_fraction": "--permitted",
    "required_stiffness": "--stiffness",
    "folder": "--out",
    "unit": "--column-unit",
}


def sentence(message: Message | str, units: Units) -> str:
    """The text of a message, or of the message behind a public field's text."""
    message = as_message(message)
    return "".join(_parts(template_of(message.code), message.values, units))


def note_sentence(message: Message | str, units: Units) -> str:
    """The text of a message as a list of notes shows it, in which a warning says that it is one."""
    text = sentence(message, units)
    return f"Warning: {text}" if as_message(message).severity is Severity.WARNING else text


def python_sentence(message: Message, in_inches: bool) -> str:
    return note_sentence(message, Units("inch" if in_inches else "metric"))


def error_sentence(error: PlatecheckError, flags: bool) -> str:
    system = "inch" if getattr(error, "in_inches", False) else "metric"
    return sentence(error.full_message, Units(system, flags=flags))


def flag_of(argument: str) -> str:
    return _FLAGS.get(argument) or "--" + argument.replace("_", "-")


def template_of(code: str) -> str:
    topic, _, name = code.partition(".")
    return templates(topic)[name]


@cache
def templates(topic: str) -> dict[str, str]:
    """By name. A template may run over several lines of its file."""
    text = Path(__file__).with_name(f"{topic}.toml").read_text(encoding="utf-8")
    return {name: " ".join(words.split()) for name, words in tomllib.loads(text).items()}


def _parts(template: str, values: dict[str, Value], units: Units) -> Iterator[str]:
    for literal, name, spec, _ in Formatter().parse(template):
        yield literal
        if name and name.startswith("@"):
            argument, _, setting = name[1:].partition("=")
            yield _argument(argument, setting, units)
        elif name:
            yield _formatted(values[name], spec or "", units)


def _argument(name: str, setting: str, units: Units) -> str:
    if units.flags:
        return f"{flag_of(name)} {setting}".rstrip()
    return f'`{name}="{setting}"`' if setting else f"`{name}`"


def _formatted(value: Value, spec: str, units: Units) -> str:
    kind, _, rest = spec.partition(":")
    if kind == "optional":
        return "" if value is None or value == () else " " + _formatted(value, rest, units)
    if "|" in spec:
        singular, plural = spec.split("|")
        return singular if (len(value) if isinstance(value, tuple) else value) == 1 else plural
    if isinstance(value, tuple):
        return _joined([_formatted(item, rest, units) for item in value], kind)
    if isinstance(value, Message):
        return sentence(value, units)
    if value is None:
        return "an unknown value"
    if kind == "quoted":
        return f'"{value}"'
    if kind == "argument":
        return _argument(str(value), "", units)
    if kind in QUANTITIES and not isinstance(value, str):
        return units.quantity(value, kind, rest or QUANTITIES[kind][1])
    return format(value, spec)


def _joined(items: list[str], kind: str) -> str:
    separator = _SEPARATORS[kind]
    if kind in _CUT_SHORT and len(items) > _LONGEST_LIST:
        return f"{separator.join(items[:_LONGEST_LIST])} and {len(items) - _LONGEST_LIST} more"
    if kind in ("and", "or") and len(items) > 1:
        return f"{separator.join(items[:-1])} {kind} {items[-1]}"
    return separator.join(items)
