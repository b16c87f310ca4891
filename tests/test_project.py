"""The layout's rules, and installing away from the checkout."""

import ast
import doctest
import importlib
import inspect
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from cases import ROOT

LAYERS = {
    "model": 0,
    "meshes": 1,
    "fem": 2,
    "galerkin": 2,
    "resultfiles": 2,
    "methods": 3,
    "limits": 4,
    "compare": 5,
    "report": 6,
    "cli": 7,
}


def imported_packages(path):
    parents = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("platecheck") for alias in node.names), path
        if isinstance(node, ast.ImportFrom):
            assert not (node.module or "").startswith("platecheck"), path
            if node.level > len(parents):
                names = [node.module] if node.module else [alias.name for alias in node.names]
                yield from {name.split(".")[0] for name in names} & LAYERS.keys()


@pytest.mark.parametrize("package", LAYERS)
def test_imports_run_one_way_and_the_two_sides_never_meet(package):
    used = {name for path in (ROOT / package).rglob("*.py") for name in imported_packages(path)}
    assert used or package == "model"
    assert all(LAYERS[name] < LAYERS[package] for name in used - {package})
    assert not (package == "galerkin" and "meshes" in used)


@pytest.mark.parametrize("package", ["model", "galerkin", "compare", "report", "cli"])
def test_public_names_exist_and_are_in_the_manual(package):
    module, manual = importlib.import_module(f"platecheck.{package}"), ROOT / "docs" / "python.md"
    for name in module.__all__:
        assert getattr(module, name).__doc__
        assert f"`{name}" in manual.read_text()


SOURCES = sorted(path for package in LAYERS for path in (ROOT / package).rglob("*.py"))
PUBLIC = {
    name: getattr(module, name)
    for package in ("model", "galerkin", "compare", "report", "cli")
    for module in [importlib.import_module(f"platecheck.{package}")]
    for name in module.__all__
}


def test_a_folder_has_one_job_and_a_function_fits_a_page():
    for folder in {path.parent for path in SOURCES} - {ROOT / "cli"}:
        names = [path.stem for path in folder.glob("*.py")]
        assert len(names) <= 16, folder
        assert not any(folder.name in name.split("_") for name in names), folder
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.FunctionDef):
                first = node.body[0]
                prose = first.end_lineno - first.lineno + 1 if ast.get_docstring(node) else 0
                assert node.end_lineno - node.lineno + 1 - prose <= 50, (path, node.name)


def test_no_flags_outside_the_command_line_and_the_wording():
    others = (path for path in SOURCES if path.parent.name not in ("cli", "wording"))
    texts = [path.read_text(encoding="utf-8") for path in others]
    assert not re.findall(r"[\"( ]--[a-z].*", "\n".join(texts))


@pytest.mark.parametrize("name", sorted(PUBLIC.keys() - {"Case"}))
def test_a_public_docstring_names_every_parameter_and_its_example_runs(name, tmp_path, monkeypatch):
    item, text = PUBLIC[name], inspect.getdoc(PUBLIC[name])
    if not (inspect.isclass(item) and issubclass(item, Exception)):
        lines = re.findall(r"(?m)^(\w[\w, ]*) : ", text)
        documented = {word for line in lines for word in line.split(", ")}
        internal = {
            "sweep",
            "source",
            "inputs",
            "settings",
            "ratios",
            "uncertainty",
            "checksums",
            "in_inches",
        }
        internal |= {"rigid", "shape", "partner_shape", "partner_doubtful", "scale", "rounding"}
        assert inspect.signature(item).parameters.keys() - internal <= documented
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(text, PUBLIC | {"Path": Path}, name, None, 0)
    assert example.examples
    assert not doctest.DocTestRunner().run(example).failed


def loaded_by(*words):
    script = (
        "import sys\nfrom platecheck.cli import main\ntry: main()\nexcept SystemExit: pass\n"
        "print(*sys.modules, file=sys.stderr)"
    )
    done = subprocess.run([sys.executable, "-Pc", script, *words], capture_output=True, text=True)
    return set(done.stderr.split())


@pytest.mark.parametrize("words", [["--help"], ["--version"], ["compare", "--help"]])
def test_help_imports_no_numerical_library(words):
    loaded = loaded_by(*words)
    assert "platecheck.cli" in loaded
    assert not loaded & {"numpy", "scipy", "skfem", "matplotlib"}


def test_heavy_libraries_load_only_on_use():
    loaded = loaded_by("demo")
    assert "skfem" in loaded
    assert not loaded & {"matplotlib", "gmsh", "meshio", "distributed"}


@pytest.fixture
def clone(tmp_path):
    """The sources in a folder of another name."""
    junk = shutil.ignore_patterns(".*", "build", "out", "*.egg-info", "__pycache__")
    return shutil.copytree(ROOT, tmp_path / "some-clone", ignore=junk)


def pip(*words):
    subprocess.run([sys.executable, "-m", "pip", *words, "--quiet", "--no-deps"], check=True)


def assert_runs_demo(requirement, folder):
    pip("install", "--target", folder / "site", requirement)
    (folder / "compare.py").write_text("raise SystemExit('a user file shadowed platecheck')")
    options = {
        "cwd": folder,
        "env": os.environ | {"PYTHONPATH": str(folder / "site")},
        "text": True,
    }
    where = [sys.executable, "-c", "import platecheck.fem as fem; print(fem.__file__)"]
    assert subprocess.check_output(where, **options).startswith(str(folder / "site"))
    demo = [sys.executable, folder / "site" / "bin" / "platecheck", "demo", "--out", "demo"]
    assert "galerkin is within 5% of fem" in subprocess.check_output(demo, **options)
    assert (folder / "demo" / "report.html").is_file()


def test_the_wheel_is_whole_and_runs_the_demo(clone, tmp_path):
    files = (path for name in (*LAYERS, "examples") for path in (clone / name).rglob("*"))
    expected = {f"platecheck/{f.relative_to(clone).as_posix()}" for f in files if f.is_file()}
    pip("wheel", "--wheel-dir", tmp_path, clone)
    (wheel,) = tmp_path.glob("*.whl")
    held = {name for name in zipfile.ZipFile(wheel).namelist() if name.startswith("platecheck/")}
    assert held == expected | {"platecheck/__init__.py", "platecheck/py.typed"}
    assert_runs_demo(wheel, tmp_path)


@pytest.mark.slow
def test_a_git_url_installs_and_runs_the_demo(clone, tmp_path):
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init", "-q"], ["add", "."], [*author, "commit", "-qm", "Copy"]):
        subprocess.run(["git", *words], cwd=clone, check=True)
    assert_runs_demo(f"git+{clone.as_uri()}", tmp_path)
