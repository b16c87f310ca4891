"""The example cases, and new case files made from them."""

from importlib.resources import files
from pathlib import Path

from ..case import Case
from ..errors import InputError, nearest, require
from .casefile import load_case
from .files import staged

_FOLDER = Path(str(files("platecheck.examples")))


def example_names() -> list[str]:
    """The names of the examples that ship with platecheck."""
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def _example_path(name: str) -> Path:
    require(name in example_names(), "--example", f"is not known; {nearest(name, example_names())}")
    return _FOLDER / f"{name}.toml"


def load_example(name: str) -> Case:
    """One of the shipped cases, by name."""
    return load_case(_example_path(name))


def new_case(path: str | Path, example: str = "saw") -> Path:
    """Write a commented case file to start from. An existing file is never replaced."""
    path, text = Path(path), _example_path(example).read_text(encoding="utf-8")
    if path.exists() or path.is_symlink():
        raise InputError("", "exists already and was left as it is; choose another name", str(path))
    with staged(path.parent) as scratch:
        (scratch / path.name).write_text(text, encoding="utf-8")
    return path
