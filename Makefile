PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bounds bench openapi

run: .venv/installed
	$(BIN)/matchproof serve $(ARGS)

test: .venv/installed-test
	$(BIN)/matchproof compile
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Kernels check no array bounds. This compiles them again with the checks, and runs the tests that reach them.
bounds: .venv/installed-test
	NUMBA_BOUNDSCHECK=1 $(BIN)/matchproof compile
	NUMBA_BOUNDSCHECK=1 $(BIN)/pytest tests/solvers tests/service/formats/json tests/service/test_properties.py

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks.run $(ARGS)

openapi: .venv/installed-test
	$(BIN)/python -m tests.service.spec_file

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("matchproof needs Python 3.11 or newer: set PYTHON")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements.txt -e .
	touch $@

.venv/installed-%: requirements-%.txt .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check -r $<
	touch $@
