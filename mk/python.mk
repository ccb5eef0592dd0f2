# The Python and Julia packages: `make wheel`, `make sdist`, and their tests and linters.
# A recipe that needs Python depends on $(VENV)/ready. $(RUN_PYTHON) imports this checkout's package.
PYTHON ?= python3
VENV ?= $(BUILD)/venv
DIST ?= dist
RUN_PYTHON = STOKESLET_LIBRARY=$(abspath $(SHARED)) PYTHONPATH=$(abspath src/python) \
    $(VENV)/bin/python

.PHONY: test-python test-julia test-packaging lint-python bench-batch wheel sdist
test: test-python
lint: lint-python
bench: bench-batch

$(VENV)/ready: requirements-dev.txt
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --requirement $<
	@touch $@

test-python: $(VENV)/ready $(SHARED) $(COMMAND)
	CC='$(CC)' $(RUN_PYTHON) -m pytest -q tests/python tests/julia $(PYTEST_FLAGS)

test-julia: $(SHARED)
	STOKESLET_LIBRARY=$(abspath $(SHARED)) julia --project=src/julia -e 'using Pkg; Pkg.test()'

# The sdist, a checkout and a git URL each compile the library, through the same build hook.
.PHONY: test-packaging-quick
test-packaging-quick: PYTEST_FLAGS += -k 'wheel or sdist'
test-packaging test-packaging-quick: wheel sdist
	DIST=$(abspath $(DIST)) $(VENV)/bin/python -m pytest -q tests/packaging $(PYTEST_FLAGS)

lint-python: $(VENV)/ready
	$(VENV)/bin/ruff check
	$(VENV)/bin/ruff format --check
	$(VENV)/bin/mypy

bench-batch: $(VENV)/ready $(SHARED)
	$(RUN_PYTHON) tests/bench/batch.py

# auditwheel proves that the wheel needs nothing but the C library, and tags it with which.
wheel: $(VENV)/ready
	@rm -rf $(BUILD)/wheel $(DIST)/stokeslet-*.whl
	$(VENV)/bin/python -m build --wheel --outdir $(BUILD)/wheel
	PATH="$(abspath $(VENV))/bin:$$PATH" auditwheel repair --wheel-dir $(DIST) $(BUILD)/wheel/*.whl

sdist: $(VENV)/ready
	$(VENV)/bin/python -m hatchling build --target sdist --directory $(DIST)
