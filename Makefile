PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# The tools are compiled as they are first used, and that must be kept, since the tests start Python hundreds of times.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-firefox lint bench

demo: $(VENV)/.runs
	$(BIN)/coinscale run --scale sim --coins 8 --hidden 3,6
	$(BIN)/coinscale sift --scale hx711-sim --coins 500 --nominal 3.11g --tolerance 0.5g --direction light --rejects 3 --seed 1
	$(BIN)/coinscale sort --scale hx711-sim --coins 300 --class zinc=2.5g --class copper=3.1g --seed 1
	$(BIN)/coinscale analyse --coins 64 --compare

# The first line compiles the tests, which each worker would otherwise do at the same time.
# There is a worker for each row of REAL_TIME_TESTS in tests/conftest.py, which mostly wait, and one more.
test: $(VENV)/.develops
	-$(BIN)/pytest --collect-only >/dev/null
	$(BIN)/pytest -n 8 --dist worksteal

test-firefox: $(VENV)/.develops
	VENV=$(VENV) .ci/firefox

lint: $(VENV)/.develops
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports
	npx --yes @biomejs/biome@2.3.11 ci --error-on-warnings

bench: $(VENV)/.runs
	$(BIN)/python -m benchmarks $(NAMES)

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.runs: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

$(VENV)/.develops: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable '.[dev]'
	touch $@ $(VENV)/.runs
