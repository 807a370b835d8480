PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
PORT ?= 8000
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder
MARKS ?= not upgrade and not standalone and not exhaustive

.PHONY: install demo test test-exhaustive test-processes test-upgrade lint schema bench

install: .venv/.installed

demo: .venv/.installed
	$(BIN)/ncdex-delivery demo --port $(PORT)

test: .venv/.dev
	$(PYTEST) --no-migrations -m '$(MARKS)' $(ARGS)

test-exhaustive: .venv/.dev
	$(PYTEST) --no-migrations -m exhaustive $(ARGS)

test-processes: .venv/.dev
	$(PYTEST) -m 'standalone and not upgrade' $(ARGS)

test-upgrade: .venv/.dev
	$(BIN)/pytest -m upgrade $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	NCDEX_HOME="$$(mktemp -d)" DATABASE_URL= $(BIN)/ncdex-delivery makemigrations --check --dry-run

schema: .venv/.installed
	$(BIN)/ncdex-delivery spectacular --validate --fail-on-warn --file docs/openapi.yaml

bench: .venv/.dev .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

.venv/.installed: pyproject.toml constraints.txt
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(PIP) --editable .
	touch $@

.venv/.dev .venv/.bench: .venv/.%: .venv/.installed
	$(PIP) --editable '.[$*]'
	touch $@
