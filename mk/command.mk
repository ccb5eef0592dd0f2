# Tests of the built command and of an installed copy. `make manual` writes the man page and the
# tables of docs/command.md from the command's --help.
VENV ?= $(BUILD)/venv

.PHONY: test-command test-install manual
test: test-command test-install

test-command: $(COMMAND) $(VENV)/ready
	STOKESLET=$(abspath $(COMMAND)) $(VENV)/bin/python -m pytest -q tests/cli $(PYTEST_FLAGS)

test-install: all $(VENV)/ready
	BUILD='$(BUILD)' CC='$(CC)' CXX='$(CXX)' CFLAGS='$(CFLAGS)' \
	    $(VENV)/bin/python -m pytest -q tests/install $(PYTEST_FLAGS)

manual: $(COMMAND)
	$(PYTHON) docs/manual.py $(COMMAND)
