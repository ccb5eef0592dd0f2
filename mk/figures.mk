# `make figures` recomputes the paper's figures; with FIGURES=docs/images it renews the manual's.
# `make test-paper` checks quick versions of the paper's claims.
FIGURES ?= $(BUILD)/figures
VENV ?= $(BUILD)/venv

.PHONY: figures test-paper
test: test-paper

figures: $(VENV)/ready $(SHARED)
	$(RUN_PYTHON) docs/figures/draw.py $(FIGURES)

test-paper: $(VENV)/ready $(SHARED)
	$(RUN_PYTHON) -m pytest -q -o pythonpath=docs/figures tests/paper $(PYTEST_FLAGS)
