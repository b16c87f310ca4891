"""The project's source as syntax trees, for the tests that hold its rules."""

import ast
from string import Formatter
from typing import NamedTuple

from cases import ROOT
from platecheck.report.wording import templates

PACKAGES = "model meshes fem galerkin resultfiles methods limits compare report cli".split()
TEMPLATES = {
    f"{path.stem}.{name}": template
    for path in (ROOT / "report" / "wording").glob("*.toml")
    for name, template in templates(path.stem).items()
}


class MessageCall(NamedTuple):
    place: str
    code: str
    severity: str
    values: set[str]


def sources_of(*packages):
    return sorted(path for name in packages or PACKAGES for path in (ROOT / name).rglob("*.py"))


def nodes_of(path, *kinds):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    return [node for node in ast.walk(tree) if isinstance(node, kinds)]


def place_of(path, node):
    return f"{path.relative_to(ROOT).as_posix()}:{node.lineno}"


def fields_of(template):
    return [(name, spec) for _, name, spec, _ in Formatter().parse(template) if name]


def literals(node):
    """The texts that an expression can give, if it is one or a choice between some."""
    if isinstance(node, ast.IfExp):
        return [*literals(node.body), *literals(node.orelse)]
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def message_calls(path):
    """Each place that makes a message, once for each code that it can have."""
    for node in nodes_of(path, ast.Call):
        owner, _, name = ast.unparse(node.func).rpartition(".")
        if owner == "Message" and name in ("note", "warning", "error"):
            codes, severity = literals(node.args[0]), name
            assert codes or path.name == "errors.py", f"{place_of(path, node)}: write the code out"
        elif (owner, name) == ("", "require"):
            codes, severity = literals(node.args[2]), "error"
        else:
            continue
        for code in codes:
            yield MessageCall(place_of(path, node), code, severity, {k.arg for k in node.keywords})
