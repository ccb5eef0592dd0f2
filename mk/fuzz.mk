# `make fuzz` runs each libFuzzer target for FUZZ_SECONDS, and `make fuzz/obj` runs one. They keep
# what they learn, and any finding, under FUZZ_BUILD/fuzz. `make fuzz-short` is a brief run from the
# seeds alone. All need clang and its runtime libraries.
FUZZ_SECONDS ?= 600
FUZZ_RUNS ?= 20000
FUZZ_REMESH_RUNS ?= 500
FUZZ_CC ?= clang
FUZZ_BUILD ?= $(BUILD)-fuzz
FUZZ_CFLAGS ?= -O1 -g1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all

FUZZ_TARGETS := $(patsubst tests/fuzz/fuzz_%.c,%,$(sort $(wildcard tests/fuzz/fuzz_*.c)))
FUZZ_FOLDER := $(abspath $(FUZZ_BUILD))/fuzz

# $(call FUZZ,TARGET,CORPUS,OPTIONS) prints the end of the log, or more of it after a finding.
define FUZZ
	@mkdir -p $(FUZZ_FOLDER)/$(2)
	@cd $(FUZZ_FOLDER)/$(2) && ../seeds $(1)
	@cd $(FUZZ_FOLDER) && ./fuzz_$(1) $(2) -max_len=4096 -timeout=20 $(3) \
	    -artifact_prefix=$(FUZZ_FOLDER)/$(1)- 2>$(1).log || { tail -n 60 $(1).log; false; }
	@echo "$(1): $$(tail -n 1 $(FUZZ_FOLDER)/$(1).log)"
endef

.PHONY: fuzz fuzz-short fuzz-programs
fuzz: $(FUZZ_TARGETS:%=fuzz/%)
fuzz-short: $(FUZZ_TARGETS:%=fuzz-short/%)

fuzz/%: fuzz-programs
	$(call FUZZ,$*,corpus-$*,-max_total_time=$(FUZZ_SECONDS))

fuzz-short/remesh: FUZZ_RUNS = $(FUZZ_REMESH_RUNS)
fuzz-short/%: fuzz-programs
	@rm -rf $(FUZZ_FOLDER)/short-$*
	$(call FUZZ,$*,short-$*,-seed=1 -runs=$(FUZZ_RUNS))

fuzz-programs:
	@$(MAKE) --no-print-directory BUILD=$(FUZZ_BUILD) CC=$(FUZZ_CC) CFLAGS='$(FUZZ_CFLAGS)' \
	    $(FUZZ_BUILD)/fuzz/seeds $(FUZZ_TARGETS:%=$(FUZZ_BUILD)/fuzz/fuzz_%)

$(BUILD)/fuzz/fuzz_%: $(BUILD)/obj/tests/fuzz/fuzz_%.o $(BUILD)/obj/tests/fuzz/target.o $(STATIC)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -fsanitize=fuzzer $(LDFLAGS) $^ $(LIBS) -o $@

$(BUILD)/fuzz/seeds: $(BUILD)/obj/tests/fuzz/seeds.o $(BUILD)/obj/tests/support/samples.o
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ -o $@
