PYTHON ?= python3
BIN := .venv/bin
# For Streamlit: make run OPTIONS="--server.address 0.0.0.0"
OPTIONS :=
# A process for each core. A file's tests stay together, since they share servers and results.
PARALLEL := --numprocesses logical --maxprocesses 8 --dist loadfile
CORE_TESTS := $(addprefix tests/,utils distributions problems policies theory experiments)

.PHONY: run test quick lint lint-js paper precomputed kernels docs screenshots check-install check-lower-bounds check-cloud

run: .venv/.app
	$(BIN)/python -m drama_core.cli.main $(OPTIONS)

test: .venv/.dev
	$(BIN)/python -m drama_core.cli.precompile
	$(BIN)/python -m pytest $(PARALLEL)

quick: .venv/.dev
	$(BIN)/python -m pytest -q $(PARALLEL) $(CORE_TESTS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Only this target needs Node.
lint-js: node_modules/.package-lock.json
	npm run --silent lint

node_modules/.package-lock.json: package-lock.json
	npm ci

check-install: .venv/.dev
	$(BIN)/python -m scripts.check_install

check-lower-bounds: .venv/.dev
	$(BIN)/python -m scripts.check_lower_bounds $(PARALLEL)

check-cloud: .venv/.dev
	$(BIN)/python -m scripts.check_cloud $(PARALLEL)

docs: .venv/.dev
	$(BIN)/python -m mkdocs build --strict

screenshots: .venv/.dev
	$(BIN)/python -m scripts.build_screenshots

precomputed: .venv/.app
	$(BIN)/python -m scripts.build_precomputed

kernels: .venv/.app
	$(BIN)/python -m scripts.build_kernels

paper: .venv/.app
	$(BIN)/python -m scripts.build_paper

$(BIN)/python:
	@$(PYTHON) scripts/check_python.py
	$(PYTHON) -m venv .venv

.venv/.app: requirements.txt | $(BIN)/python
	@$(BIN)/python scripts/check_python.py
	$(BIN)/python -m pip install -r requirements.txt
	touch $@

.venv/.dev: requirements.txt requirements-dev.txt | $(BIN)/python
	@$(BIN)/python scripts/check_python.py
	$(BIN)/python -m pip install -r requirements-dev.txt
	touch $@ .venv/.app
