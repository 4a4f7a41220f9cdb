PYTHON ?= python3
OLDEST_PYTHON ?= 3.11
NEWEST_PYTHON ?= 3.14
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

# Tests and benchmarks start many processes, which would each compile the sources again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo dev test test-slow test-text test-quick test-newest test-versions lint format docs bench fuzz

demo: $(VENV)/installed
	@$(BIN)/kg-rz demo
	@echo "Activate the environment to use kg-rz yourself: . $(BIN)/activate"

dev: $(VENV)/installed-dev node_modules/installed

test: dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not slow"

test-slow: dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m slow

test-text: $(VENV)/installed-text
	$(BIN)/pytest tests/with_models

test-quick: $(VENV)/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not database and not slow"

test-newest:
	KG_RZ_NEO4J_VERSION=2026.08.1 $(MAKE) test test-slow

# The lowest versions are those of the product's own dependencies. The test tools get their newest.
test-versions: node_modules/installed
	uv venv --quiet --clear --python $(OLDEST_PYTHON) $(VENV)-lowest
	uv pip compile --quiet --python $(VENV)-lowest --resolution lowest-direct --no-deps \
		--output-file $(VENV)-lowest/lowest.txt pyproject.toml
	uv pip install --quiet --python $(VENV)-lowest --constraint $(VENV)-lowest/lowest.txt --editable ".[dev]"
	$(VENV)-lowest/bin/pytest --numprocesses 2 --dist worksteal
	uv venv --quiet --clear --python $(NEWEST_PYTHON) $(VENV)-newest
	uv pip install --quiet --python $(VENV)-newest --editable ".[dev]"
	$(VENV)-newest/bin/pytest --numprocesses 2 --dist worksteal

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict kg_rz importers benchmarks
	$(BIN)/lint-imports
	node_modules/.bin/biome check --error-on-warnings
	node_modules/.bin/tsc

format: dev
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	node_modules/.bin/biome check --write

docs: $(VENV)/installed-dev
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --quiet --strict
	@echo "The site is in build/site. To read it with its search: $(BIN)/mkdocs serve"

# crowd-kit brings large libraries with it, so it gets an environment of its own.
bench: $(VENV)/installed-text
	$(PYTHON) -m venv $(VENV)-crowd-kit
	$(VENV)-crowd-kit/bin/python -m pip install --quiet crowd-kit
	CROWD_KIT=$(VENV)-crowd-kit/bin/python $(BIN)/python -m benchmarks

fuzz: $(VENV)/installed-dev
	$(BIN)/python -m pip install --quiet atheris
	$(BIN)/python -m tests.support.fuzz -max_total_time=600

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/installed-dev: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[dev]"
	@touch $(VENV)/installed $@

# uv installs PyTorch several times as fast as pip does.
$(VENV)/installed-text: $(VENV)/installed-dev
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip install --quiet --python $(VENV) --editable ".[text]"
	@touch $@

node_modules/installed: package.json
	npm install --silent --no-package-lock --no-audit --no-fund --ignore-scripts
	@touch $@
