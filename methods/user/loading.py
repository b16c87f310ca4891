"""Finding a user's function. Code is loaded only when it is named as a method, never by a case."""

import hashlib
import sys
import threading
import traceback
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType

from ...galerkin import TrialFunctions
from ...model import InputError, ceilings
from ...model.errors import Argument, require, suggestion, unknown_word
from ...model.io.files import read_bytes
from ...model.messages import Message

GROUP = "platecheck.methods"
_loading = threading.RLock()  # sys.path and sys.modules are shared by all threads.


@dataclass(frozen=True)
class UserFunction:
    """A user's method, loaded.

    `digest` changes when the code changes. If the code is not from a file, it is new at every load.
    """

    name: str
    function: Callable[..., object] | TrialFunctions = field(repr=False)
    digest: str = field(default_factory=lambda: uuid.uuid4().hex)


def name_of(function: object) -> str:
    inner = getattr(function, "func", function)  # the function inside a functools.partial
    return getattr(function, "name", None) or getattr(inner, "__name__", type(inner).__name__)


def user_function(
    spec: str | UserFunction | Callable[..., object] | TrialFunctions, built_in: list[str]
) -> UserFunction | None:
    """The user's function that a method's spec stands for, or None for a built-in method."""
    if isinstance(spec, UserFunction):
        return spec
    if not isinstance(spec, str):
        return _checked(UserFunction(name_of(spec), spec))
    file, _, function = spec.strip().rpartition(":")
    if file.lower().endswith(".py"):
        return _from_file(Path(file), function)
    require(
        not spec.lower().endswith(".py"),
        Argument("method"),
        "user_method.no_function_named",
        file=spec,
    )
    name = spec.strip().lower().partition(":")[0]
    return None if name in built_in else _from_plug_in(spec.strip(), built_in)


def _checked(found: UserFunction) -> UserFunction:
    is_method = callable(found.function) or isinstance(found.function, TrialFunctions)
    require(is_method, Argument("method"), "user_method.not_a_method", name=found.name)
    return found


def _from_plug_in(name: str, built_in: list[str]) -> UserFunction:
    from importlib.metadata import entry_points

    installed = entry_points(group=GROUP)
    found = {point.value: point for point in installed if point.name.lower() == name.lower()}
    known = [*built_in, *sorted(installed.names)]
    if not found:
        raise InputError(Argument("method"), unknown_word(name, known))
    require(
        len(found) == 1, Argument("method"), "user_method.installed_twice", name=name, places=found
    )
    (point,) = found.values()
    try:
        return _checked(UserFunction(point.name, point.load()))
    except (Exception, SystemExit) as error:
        problem = Message.error(
            "user_method.plug_in_failed", name=point.name, error=described(error)
        )
        raise InputError(Argument("method"), problem) from error


def _from_file(path: Path, name: str) -> UserFunction:
    source = read_bytes(path, ceilings.TEXT_FILE_BYTES)
    try:
        module, beside = _run(source, path.resolve())
    except (Exception, SystemExit) as error:
        problem = Message.error("user_method.file_failed", error=described(error))
        raise InputError("", problem, str(path)) from error
    if not hasattr(module, name):
        own = [k for k, v in vars(module).items() if getattr(v, "__module__", 0) == module.__name__]
        hint = suggestion(name, own) if own else None
        raise InputError(name, Message.error("user_method.not_defined", hint=hint), str(path))
    digest = hashlib.sha256(b"\0".join([source, *(file.read_bytes() for file in beside)]))
    return _checked(UserFunction(f"{path.name}:{name}", getattr(module, name), digest.hexdigest()))


def _run(source: bytes, path: Path) -> tuple[ModuleType, list[Path]]:
    """Run the source. Return its module, and the files in its folder that it imported.

    None of them stays in sys.modules. So an edit is seen at the next call, and cloudpickle sends
    their code whole to workers that lack the files.
    """
    module = ModuleType(f"platecheck_method_{path.stem}")
    module.__file__ = str(path)
    with _loading:
        before = set(sys.modules)
        sys.modules[module.__name__] = module
        sys.path.insert(0, str(path.parent))
        try:
            exec(compile(source, str(path), "exec"), vars(module))
        finally:
            sys.path.remove(str(path.parent))
            del sys.modules[module.__name__]
            beside = {name: path.with_name(f"{name}.py") for name in set(sys.modules) - before}
            files = [
                file
                for name, file in sorted(beside.items())
                if getattr(sys.modules[name], "__file__", None) == str(file)
                and sys.modules.pop(name)
            ]
    return module, files


def described(error: BaseException) -> Message:
    """An exception, with the last line of the user's own code in its traceback."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [f for f in frames if "site-packages" not in f.filename and f.filename != __file__]
    place = None
    if own:
        place = Message.note(
            "user_method.place", file=Path(own[-1].filename).name, line=own[-1].lineno
        )
    return Message.note(
        "user_method.exception", type=type(error).__name__, text=str(error), place=place
    )
