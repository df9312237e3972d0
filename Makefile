PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: run test lint docs reference bench setup contact-check contact-study corner-study film-study

run: setup
	$(BIN)/rodfea run loadcases/zetor1504.toml --out results/zetor1504

test: setup $(INSTALLED)-dev
	@sh scripts/system-packages.sh test
	MKL_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadfile

lint: $(INSTALLED)-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(INSTALLED)-dev
	$(BIN)/mkdocs build --strict

reference: setup
	$(BIN)/python scripts/write_reference.py

contact-check: setup $(INSTALLED)-dev
	@sh scripts/system-packages.sh test
	$(BIN)/python tests/contact_study.py $(ARGS)

bench: setup $(INSTALLED)-dev
	@sh scripts/system-packages.sh bench
	$(BIN)/python -m benchmarks $(ARGS)

contact-study: setup
	$(BIN)/python scripts/contact_study.py

corner-study: $(INSTALLED)-dev
	$(BIN)/python scripts/corner_study.py $(ARGS)

film-study: setup
	$(BIN)/python scripts/film_study.py $(ARGS)

setup: $(INSTALLED)
	@sh scripts/system-packages.sh run

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "rodfea needs Python 3.11 or newer; name one with: make PYTHON=python3.12")'
	@sh scripts/system-packages.sh venv $(PYTHON)
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	@touch $@

$(INSTALLED)-dev: $(INSTALLED)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	@touch $@
