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
from typing import Any

from ...galerkin import TrialFunctions
from ...model import InputError, ceilings
from ...model.errors import Argument, nearest, require
from ...model.io.files import read_bytes

GROUP = "platecheck.methods"
_loading = threading.RLock()  # sys.path and sys.modules are the whole process's.


@dataclass(frozen=True)
class UserFunction:
    """`digest` changes with the code. Where that cannot be told, it is never the same twice."""

    name: str
    function: Callable[..., Any] | TrialFunctions = field(repr=False)
    digest: str = field(default_factory=lambda: uuid.uuid4().hex)


def name_of(function: Any) -> str:
    inner = getattr(function, "func", function)  # of a functools.partial
    return getattr(function, "name", None) or getattr(inner, "__name__", type(inner).__name__)


def user_function(spec: Any, built_in: list[str]) -> UserFunction | None:
    """What a method's spec stands for, or None if it is one of ours."""
    if isinstance(spec, UserFunction):
        return spec
    if not isinstance(spec, str):
        return _checked(UserFunction(name_of(spec), spec))
    file, _, function = spec.strip().rpartition(":")
    if file.lower().endswith(".py"):
        return _from_file(Path(file), function)
    mend = f"write it like {spec}:my_method"
    require(not spec.lower().endswith(".py"), Argument("method"), f"names no function; {mend}")
    name = spec.strip().lower().partition(":")[0]
    return None if name in built_in else _from_plug_in(spec.strip(), built_in)


def _checked(found: UserFunction) -> UserFunction:
    is_method = callable(found.function) or isinstance(found.function, TrialFunctions)
    problem = f"{found.name} is no method; give a name, or a function of (case, n)"
    require(is_method, Argument("method"), problem)
    return found


def _from_plug_in(name: str, built_in: list[str]) -> UserFunction:
    from importlib.metadata import entry_points

    installed = entry_points(group=GROUP)
    found = {point.value: point for point in installed if point.name.lower() == name.lower()}
    known = [*built_in, *sorted(installed.names)]
    require(found, Argument("method"), f'"{name}" is not known; {nearest(name, known)}')
    problem = f'"{name}" is installed twice, as {" and ".join(found)}; remove one'
    require(len(found) == 1, Argument("method"), problem)
    (point,) = found.values()
    try:
        return _checked(UserFunction(point.name, point.load()))
    except (Exception, SystemExit) as error:
        problem = f"the plug-in {point.name} could not be loaded: {described(error)}"
        raise InputError(Argument("method"), problem) from error


def _from_file(path: Path, name: str) -> UserFunction:
    source = read_bytes(path, ceilings.TEXT_FILE_BYTES)
    try:
        module, beside = _run(source, path.resolve())
    except (Exception, SystemExit) as error:
        raise InputError("", f"could not be loaded: {described(error)}", str(path)) from error
    if not hasattr(module, name):
        own = [k for k, v in vars(module).items() if getattr(v, "__module__", 0) == module.__name__]
        raise InputError(name, f"is not defined there; {nearest(name, own)}", str(path))
    digest = hashlib.sha256(b"\0".join([source, *(file.read_bytes() for file in beside)]))
    return _checked(UserFunction(f"{path.name}:{name}", getattr(module, name), digest.hexdigest()))


def _run(source: bytes, path: Path) -> tuple[ModuleType, list[Path]]:
    """The module, and the files beside it that it imported.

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


def described(error: BaseException) -> str:
    """With the last line of the user's own code that it passed through."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [f for f in frames if "site-packages" not in f.filename and f.filename != __file__]
    place = "".join(f" ({Path(f.filename).name}, line {f.lineno})" for f in own[-1:])
    return f"{type(error).__name__}: {error}{place}"
