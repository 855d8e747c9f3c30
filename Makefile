# Each target sets up what it needs in .venv. Choose the interpreter with PYTHON=python3.12.
PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
DEMO := --db demo/fmeagraph.db --project underpass

.PHONY: demo serve test lint generated

demo: .venv/base
	@mkdir -p demo
	@$(BIN)/fmeagraph import examples/underpass/* $(DEMO) --output demo/import.txt
	@$(BIN)/fmeagraph rollup $(DEMO)
	@echo
	@$(BIN)/fmeagraph diagram hierarchy $(DEMO) --output demo/hierarchy.png
	@$(BIN)/fmeagraph diagram net $(DEMO) --output demo/net.png
	@$(BIN)/fmeagraph fault-tree $(DEMO) --top "Motorists trapped in water" --output demo/fault-tree.png
	@$(BIN)/fmeagraph report $(DEMO) --output demo/report.html
	@echo
	@echo "To see it in a browser: make serve"

serve: .venv/base
	@$(BIN)/fmeagraph serve --port $(PORT)

test: .venv/test
	$(BIN)/python -m pytest -q

lint: .venv/lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports --no-cache

generated: .venv/base
	$(BIN)/python -m fmeagraph.rdf.vocabulary ontology
	$(BIN)/python -X utf8 -c "from fmeagraph.api.schema import schema; print(schema)" > .venv/schema
	mv .venv/schema api/schema.graphql
	$(BIN)/fmeagraph fault-tree examples/cooling/*.csv --top "Reactor overheats" -o docs/fault-tree.svg

.venv/base: pyproject.toml constraints.txt
	@$(PYTHON) -c "import sys; sys.exit(None if sys.version_info >= (3, 11) else \
		'fmeagraph needs Python 3.11 or later. Name one, as in: make demo PYTHON=python3.12')"
	@echo "Installing into .venv; this takes a minute the first time."
	@$(PYTHON) -m venv .venv
	@$(PIP) --editable .
	@touch $@

.venv/test .venv/lint: .venv/%: .venv/base
	@$(PIP) --editable ".[$*]"
	@touch $@
