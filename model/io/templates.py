"""The example cases, and new case files made from them."""

import os
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

from ..case import Case
from ..errors import Argument, InputError, PlatecheckError, unknown_word
from ..messages import Message
from .casefile import load_case
from .files import reason_of

_FOLDER = Path(str(files("platecheck.examples")))


def example_names() -> list[str]:
    """The names of the examples that ship with platecheck.

    Returns
    -------
    list of str
        In alphabetical order.

    Examples
    --------
    >>> "vlasov" in example_names()
    True
    """
    return sorted(path.stem for path in _FOLDER.glob("*.toml"))


def _example_path(name: str) -> Path:
    if name not in example_names():
        raise InputError(Argument("example"), unknown_word(name, example_names()))
    return _FOLDER / f"{name}.toml"


def load_example(name: str) -> Case:
    """One of the shipped cases.

    Parameters
    ----------
    name : str
        One of `example_names()`.

    Returns
    -------
    Case
        In SI units.

    Examples
    --------
    >>> load_example("vlasov").disc.outer_diameter
    1.0
    """
    return load_case(_example_path(name))


def new_case(path: str | Path, example: str = "saw") -> Path:
    """Write a commented case file to start from. An existing file is never replaced.

    Parameters
    ----------
    path : str or Path
        The file to write.
    example : str
        One of `example_names()`.

    Returns
    -------
    Path
        The file that was written.

    Examples
    --------
    >>> new_case("mine.toml", example="vlasov").name
    'mine.toml'
    """
    path, text = Path(path), _example_path(example).read_text(encoding="utf-8")
    try:
        with suppress(FileExistsError):  # A file in the folder's place is reported below.
            path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("x", encoding="utf-8")
    except OSError as error:
        if os.path.lexists(path):
            problem = Message.error("folders.exists_already")
        else:
            problem = Message.error("folders.cannot_create", reason=reason_of(error))
        raise InputError("", problem, str(path)) from None
    try:
        with file:
            file.write(text)
    except OSError as error:
        path.unlink()
        problem = Message.error("folders.cannot_write_file", file=path, reason=reason_of(error))
        raise PlatecheckError(problem) from None
    return path
