PYTHON ?= python3
BIN := .venv/bin
# A process for each core. A file's tests stay together, since they share servers and results.
PARALLEL := --numprocesses logical --maxprocesses 8 --dist loadfile

.PHONY: run test lint paper check-install

run: .venv/.app
	$(BIN)/python -m streamlit run app.py

test: .venv/.dev
	$(BIN)/python -m pytest $(PARALLEL)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

check-install: .venv/.dev
	$(BIN)/python -m scripts.check_install

paper: .venv/.app
	$(BIN)/python -m scripts.build_paper

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.app: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install -r requirements.txt
	touch $@

.venv/.dev: requirements.txt requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m pip install -r requirements-dev.txt
	touch $@ .venv/.app
