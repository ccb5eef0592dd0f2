# `make lint` runs every linter. `make tidy/lib/core/run.c` runs clang-tidy on one file.
C_FILES := $(sort $(shell find include lib src tests $(wildcard examples) -name '*.[ch]' \
    ! -path 'tests/abi/1.0/*' -o -name '*.cpp'))

.PHONY: lint lint-format lint-tidy
lint: lint-format lint-tidy

lint-format:
	clang-format --dry-run --Werror $(C_FILES)

lint-tidy: $(addprefix tidy/,$(filter %.c,$(C_FILES)))

# The steps that the static analyzer may take in one function; this is clang's own default.
TIDY_NODES ?= 225000

tidy/%: %
	@clang-tidy --quiet $< -- $(LANGUAGE) $(INTERNAL) -Itests $(WARNINGS) \
	    -fno-caret-diagnostics -Xclang -analyzer-config -Xclang max-nodes=$(TIDY_NODES)

# Each folder of lib includes only itself and those before it here; src includes none of them.
LAYERS := core mesh solve mobility scene motion io report

.PHONY: lint-layers
lint: lint-layers
lint-layers:
	@set -- $(LAYERS); while folder=$$1 && shift && [ $$# -gt 0 ]; do for later; do \
	    ! grep -rn "#include \"$$later/" lib/$$folder || exit 1; done; done
	@! grep -rnE '#include "($(subst $() ,|,$(LAYERS)))/' src
