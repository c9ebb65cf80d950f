PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: examples test lint benchmarks

examples: .venv/runtime
	$(BIN)/reportgen build study_specs/*.yaml

test: .venv/dev
	$(BIN)/pytest -q -n auto

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmarks: .venv/dev
	$(PIP) -r benchmarks/requirements.txt
	for name in engine data_scale regression drafting strata build interval_coverage; do $(BIN)/python benchmarks/$$name.py || exit; done
	.ci/with-servers spark $(BIN)/python benchmarks/spark.py

.venv/runtime: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(PIP) -r requirements.txt
	$(PIP) --no-deps --editable .
	touch $@

.venv/dev: .venv/runtime requirements-dev.txt
	$(PIP) -r requirements-dev.txt
	touch $@
