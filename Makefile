PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: book test lint benchmarks

book: $(VENV)/installed
	$(BIN)/epibook build

test: $(VENV)/installed
	$(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

lint: $(VENV)/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmarks: $(VENV)/installed .venv-peers/installed
	$(BIN)/python -m tests.benchmarks

$(VENV)/installed: pyproject.toml requirements.txt
	$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("epibook needs Python 3.11 or later: set PYTHON to one.")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --requirement requirements.txt --editable ".[test]"
	touch $@

.venv-peers/installed: tests/benchmarks/requirements.txt
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/pip install --requirement $<
	touch $@
