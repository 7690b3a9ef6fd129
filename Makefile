PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: run test lint bench openapi release-dump

run: .venv/.runtime
	$(BIN)/stress-strength serve $(ARGS)

# Needs only Python. Its last lines say which tests it left out, and why.
# More processes than cores, since the tests of outages and takeovers mostly wait.
test: .venv/.dev
	$(BIN)/pytest --numprocesses 4 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

openapi: .venv/.runtime
	$(BIN)/stress-strength openapi > openapi/openapi.json

release-dump: .venv/.dev
	$(BIN)/python -m tests.service.release_dump

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[dev]'
	touch $@ .venv/.runtime

.venv/.bench: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[dev,bench]'
	touch $@ .venv/.dev .venv/.runtime

# The Python generator has its own environment, as it needs older libraries than the service does.
.venv/.generators: tests/service/clients/package.json tests/service/clients/requirements.txt | $(BIN)/python
	$(PYTHON) -m venv .venv/generator
	.venv/generator/bin/python -m pip install --quiet --requirement tests/service/clients/requirements.txt
	cd tests/service/clients && npm install --no-package-lock --no-audit --no-fund --ignore-scripts
	touch $@
