PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt
RUNNABLE := .venv/runnable
INSTALLED := .venv/installed

.PHONY: install demo quick test coq spopt answers oldest lint docs constraints

install: $(INSTALLED)

# capdom alone, without the tools for testing and linting it.
$(RUNNABLE): pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(PIP) -e .
	touch $@

$(INSTALLED): pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(PIP) -e ".[dev]"
	touch $@ $(RUNNABLE)

demo: $(RUNNABLE)
	$(BIN)/capdom check examples/water_net3
	$(BIN)/capdom check examples/degree_six.json

quick: $(INSTALLED)
	$(BIN)/pytest -q -n auto --quick tests

# The tests start some hundred processes, which need not each compile the source.
test: $(INSTALLED)
	$(BIN)/python -m compileall -q capdom oracles invariants fuzz
	$(BIN)/pytest -q -n auto

# Compiles the proofs, runs coqchk, and compares the extracted models with the Python. Fails without Coq.
coq: $(INSTALLED)
	CAPDOM_COQ=1 $(BIN)/pytest -q tests/invariants/coq

# Compares optima with PySAL's spopt, which is large, so that `make test` skips this unless it is there.
spopt: $(INSTALLED)
	$(PIP) -e ".[spopt]"
	CAPDOM_SPOPT=1 $(BIN)/pytest -q tests/capdom/test_spopt.py

# Renews the models' answers that the gate compares with. Needs Coq.
answers: $(INSTALLED)
	$(BIN)/python -m fuzz.gate.answers

# The main commands once, on the lowest versions that pyproject.toml allows.
oldest:
	PYTHON=$(PYTHON) .ci/oldest

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(INSTALLED)
	$(BIN)/python -m invariants.reports.claims docs/claims.md

# Pin what is installed now.
constraints:
	$(BIN)/pip freeze --exclude-editable > constraints.txt
