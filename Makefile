PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: run test lint bench trials findings forms

run: $(VENV)/.product
	$(BIN)/statics check

test: $(VENV)/.dev
	$(BIN)/python -m pytest -q -n auto --dist loadgroup

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(VENV)/.dev
	$(BIN)/python -m benchmarks $(if $(AGAINST),--against $(AGAINST))

trials: $(VENV)/.dev
	$(BIN)/python -m tests.soundness.run 5000

forms: $(VENV)/.product
	$(BIN)/python -m symbolic.serial.numpy_source propositions/planning/generated.py

findings: $(VENV)/.product
	$(BIN)/statics report --findings-only -o docs/findings.md

$(VENV)/.product: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	touch $@

$(VENV)/.dev: $(VENV)/.product
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[dev]"
	touch $@
