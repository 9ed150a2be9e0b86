PYTHON ?= python3
VENV := .venv

.PHONY: run test lint

run: $(VENV)/installed
	$(VENV)/bin/python -m ntga_framework algo=sntga instance=euclidAB300

test: $(VENV)/installed-dev
	$(VENV)/bin/python -m pytest -n auto $(ARGS)

lint: $(VENV)/installed-dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/lint-imports --no-logo
	$(VENV)/bin/mypy

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/installed
