# Needs only make and Python 3.11 or later. Choose another Python with: make PYTHON=python3.12
PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
READY := .venv/.ready
PYTEST := $(BIN)/pytest --numprocesses auto --dist loadgroup --no-loadscope-reorder
# These wait for the book. The rest are the library's.
AFTER_BOOK := tests/book tests/publish tests/compatibility/test_published.py
LIBRARY := $(addprefix --ignore=,$(AFTER_BOOK))
# Many containers set this, and every kernel would then compile the library afresh.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: book test test-book test-library quick lint baselines pdf lab benchmarks mutants links \
	saved record newest oldest

book: $(READY)
	$(BIN)/musselbook build

# The library is tested while the book builds, so that no core waits for Sphinx.
test: $(READY)
	$(MAKE) --no-print-directory --jobs=2 test-book test-library

test-book: book
	$(PYTEST) $(AFTER_BOOK)

# Its report is held back, so that it is not mixed with the other's.
test-library: lint
	@report=$$($(BIN)/pytest $(LIBRARY) 2>&1); status=$$?; printf '\n%s\n' "$$report"; exit $$status

quick: $(READY)
	$(PYTEST) --quiet -m "not slow" $(LIBRARY)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

pdf: $(READY)
	$(BIN)/musselbook pdf

lab: $(READY)
	$(BIN)/musselbook lab notebooks

benchmarks: book
	$(BIN)/python benchmarks/run.py

mutants: $(READY)
	$(BIN)/python tests/mutants/run.py

links: $(READY)
	$(BIN)/python tests/support/links.py
	$(BIN)/jupytext --quiet --set-kernel python3 notebooks/*/*.py

baselines: book
	$(BIN)/python tests/support/regression.py _build/html

saved: $(READY)
	$(BIN)/python tests/compatibility/saved.py

record: book
	$(BIN)/python tests/compatibility/record.py

# Each installs the last commit in _build/newest or _build/oldest, and builds and tests it there.
newest oldest:
	$(PYTHON) tests/support/packages.py $@ $(LIBRARY)

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed; try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@
