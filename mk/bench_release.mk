# `make bench-release` times the command against release 1.0, which it builds from its commit.
# RELEASE_COMMAND names one that is already built, as a tarball with no history needs.
RELEASE_COMMIT := 331b973d5d57fa3e27a676f9bfe463ba81e4513b
RELEASE_FOLDER := $(BUILD)/release-1.0
RELEASE_COMMAND ?= $(RELEASE_FOLDER)/build/bin/stokeslet
VENV ?= $(BUILD)/venv

.PHONY: bench bench-release
bench: bench-release

bench-release: $(COMMAND) $(RELEASE_COMMAND) $(VENV)/ready
	PYTHONPATH=tests/calibrate $(VENV)/bin/python tests/bench/release.py $(COMMAND) \
	    $(RELEASE_COMMAND) $(BENCH_PARTS)

$(RELEASE_FOLDER)/build/bin/stokeslet:
	@mkdir -p $(RELEASE_FOLDER)
	git archive --output $(RELEASE_FOLDER).tar $(RELEASE_COMMIT)
	tar -xf $(RELEASE_FOLDER).tar -C $(RELEASE_FOLDER)
	$(MAKE) -C $(RELEASE_FOLDER) BUILD=build WERROR= all
