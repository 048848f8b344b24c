# Each target makes .venv first if it is missing or older than pyproject.toml or constraints.txt.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run test lint docs site bench constraints

run: .venv/installed
	@$(BIN)/python -m fertcast run $(ARGS)

test: .venv/installed-test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadgroup $(ARGS)

lint: .venv/installed-lint
	$(BIN)/python -m ruff check .
	$(BIN)/python -m ruff format --check .
	$(BIN)/python -m mypy
	$(BIN)/python -m snakefmt --check Snakefile workflow/rules

docs: .venv/installed
	$(BIN)/python -m fertcast.config.manual

site: .venv/installed-site
	$(BIN)/python -m mkdocs build --strict

bench: .venv/installed
	$(BIN)/python benchmarks/speed.py $(ARGS)

# Moves every pin to the newest version that pyproject.toml allows. Run the tests afterwards.
constraints:
	$(PYTHON) -m venv --clear .venv/newest
	.venv/newest/bin/python -m pip install --quiet --disable-pip-version-check --editable '.[test,lint,site,slurm]'
	head -n 1 constraints.txt > .venv/newest/constraints.txt
	.venv/newest/bin/python -m pip freeze --exclude-editable >> .venv/newest/constraints.txt
	mv .venv/newest/constraints.txt constraints.txt
	rm -r .venv/newest

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "fertcast needs Python 3.11 or later. Name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	@touch $@

.venv/installed-%: .venv/installed
	$(INSTALL) --editable '.[$*]'
	@touch $@
