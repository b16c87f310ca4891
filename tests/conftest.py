import json
import os
from dataclasses import dataclass

import pytest
from platecheck.cli import main
from platecheck.model import new_case

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["PLATECHECK_PROGRESS"] = "0"  # What a slow machine prints would differ.


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"JSON holds {name}"))


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run a command in a scratch folder. An unforeseen error is raised rather than reported."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PLATECHECK_DEBUG", "1")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def case_file(tmp_path):
    """Write an example with some of its text replaced, and more added."""

    def write(example, *replacements, add=""):
        path = tmp_path / f"{example}.toml"
        path.unlink(missing_ok=True)
        text = new_case(path, example).read_text()
        for old, new in replacements:
            assert old in text
            text = text.replace(old, new)
        path.write_text(f"{text}\n{add}", encoding="utf-8")
        return path

    return write
