PYTHON ?= python3
BIN := .venv/bin
PACKAGES := cli compare examples fem galerkin limits meshes methods model report resultfiles

.PHONY: demo test test-slow test-all coverage lint benchmark docs

demo: .venv/base
	$(BIN)/platecheck demo --out out/demo

test: .venv/test
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal -m "not slow"

test-slow: .venv/ansys
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal -m slow

test-all: test test-slow

coverage: .venv/test
	$(BIN)/pytest -n auto --maxprocesses 4 --cov --cov-report=term-missing:skip-covered

lint: .venv/test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p build/types && ln -sfn ../.. build/types/platecheck
	MYPYPATH=build/types $(BIN)/mypy $(PACKAGES:%=-p platecheck.%)

benchmark: .venv/test
	$(BIN)/python benchmarks/run.py

docs: .venv/test
	$(BIN)/python docs/refresh.py

.venv/base: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -e .
	touch $@

.venv/ansys: .venv/test
	$(BIN)/pip install --quiet -e '.[ansys]'
	touch $@

.venv/test: .venv/base
	$(BIN)/pip install --quiet -e '.[test]'
	touch $@
