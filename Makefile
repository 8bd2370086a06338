# Each target sets up what it needs, in .venv.
PYTHON ?= python3
DRAWS ?= 200
BIN := .venv/bin
READY := .venv/.installed

.PHONY: demo test lint verify bench docs

demo: $(READY)
	$(BIN)/eigensheet demo

test: $(READY)
	$(BIN)/pytest -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

verify: $(READY)
	$(BIN)/eigensheet verify --draws $(DRAWS)
	$(BIN)/eigensheet verify --draws $(DRAWS) --units US

bench: $(READY)
	$(BIN)/python benchmarks/speed.py

docs: $(READY)
	$(BIN)/python docs/make_solver_reference.py
	$(BIN)/python docs/make_gallery.py

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@
