# `make lint` runs every linter. `make tidy/lib/core/run.c` runs clang-tidy on one file.
C_FILES := $(sort $(shell find include lib src tests $(wildcard examples) -name '*.[ch]' \
    ! -path 'tests/abi/1.0/*' -o -name '*.cpp'))

.PHONY: lint lint-format lint-tidy
lint: lint-format lint-tidy

lint-format:
	clang-format --dry-run --Werror $(C_FILES)

lint-tidy: $(addprefix tidy/,$(filter %.c,$(C_FILES)))

tidy/%: %
	@clang-tidy --quiet $< -- $(LANGUAGE) $(INTERNAL) -Itests $(WARNINGS) \
	    -fno-caret-diagnostics
