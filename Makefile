PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --disable-pip-version-check --quiet -c constraints.txt
PYTEST := $(BIN)/python -m pytest -n auto --dist worksteal
PYODIDE := build/npm/node_modules/pyodide

# The tests start divsmith many times. Without cached bytecode, each start would compile it again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-sample test-full lint bench site clean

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

# The page of `divsmith ui` as static files. Python then runs in the browser.
site: $(VENV)/.installed $(PYODIDE)/package.json
	$(BIN)/python -m divsmith_cli.ui.site $(PYODIDE) build/site

clean:
	rm -rf build dist $(VENV)

$(PYODIDE)/package.json:
	npm install --prefix build/npm --no-save --no-package-lock --ignore-scripts pyodide@314.0.8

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
