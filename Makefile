PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --disable-pip-version-check --quiet -c constraints.txt
PYTEST := $(BIN)/python -m pytest -n auto --dist worksteal

# The tests start divsmith many times. Without cached bytecode, each start would compile it again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-sample test-full lint bench clean

demo: $(VENV)/.installed
	@$(BIN)/python examples/demo.py build/demo

test: $(VENV)/.installed-dev
	$(PYTEST)

# Part of every slow test, the area and clock limits, and the vectors in DIVSMITH_VECTORS.
test-sample: $(VENV)/.installed-dev
	$(PYTEST) -m "slow or not slow" -p support.ci_sample --durations 10

test-full: $(VENV)/.installed-cores
	$(PYTEST) -m "slow or not slow"

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --platform linux
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/mypy --platform darwin --cache-dir .mypy_cache/darwin

bench: $(VENV)/.installed-cores
	$(BIN)/python -m bench

clean:
	rm -rf build dist $(VENV)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("divsmith needs Python 3.11 or later: run make with PYTHON=path/to/python")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing divsmith with Yosys, nextpnr, Verilator and the solvers into $(VENV)"
	$(PIP) -e .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing divsmith and its development tools into $(VENV)"
	$(PIP) -e '.[dev]'
	@touch $@ $(VENV)/.installed

$(VENV)/.installed-cores: $(VENV)/.installed-dev
	@echo "Installing the sources of real processors into $(VENV)"
	$(PIP) -e '.[dev,cores]'
	@touch $@
