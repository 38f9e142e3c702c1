PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: run demo test lint wheel-check lowest-check check bench soak prove bundle

run: .venv/run.ok
	@$(BIN)/masslab

demo: .venv/run.ok
	@$(BIN)/masslab demo

test: .venv/test.ok
	$(BIN)/pytest -q -n auto

lint: .venv/lint.ok
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python .ci/typecheck.py
	$(BIN)/lint-imports

wheel-check: .venv/lint.ok
	$(BIN)/python .ci/wheel_check.py

lowest-check: .venv/lint.ok
	$(BIN)/python .ci/lowest_check.py

check: test lint wheel-check lowest-check

bench: .venv/test.ok
	$(BIN)/python tests/bench.py

soak: .venv/test.ok
	$(BIN)/python tests/soak.py

prove: .venv/test.ok
	$(BIN)/python tests/prove.py

bundle: .venv/run.ok
	$(BIN)/python .ci/bundle.py bundle

.venv/run.ok: pyproject.toml constraints.txt
	@echo "Setting up .venv (first run only) ..."
	@test -x $(BIN)/pip || $(PYTHON) .ci/make_venv.py .venv
	@$(INSTALL) -e .
	@$(BIN)/python -m compileall -q calc io screens tui
	@touch $@

.venv/%.ok: .venv/run.ok
	$(INSTALL) -e ".[$*]"
	@touch $@
