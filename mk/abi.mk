# `make test-abi` runs a program of release 1.0, and dlopen. `make abidiff` holds the library against
# the 1.0 baseline (x86-64; needs abigail-tools and -g).
.PHONY: test-abi abidiff abi-baseline
test: test-abi

test-abi: $(BUILD)/tests/abi/client $(BUILD)/tests/abi/loader
	$(RUNNER) $(BUILD)/tests/abi/client
	$(RUNNER) $(BUILD)/tests/abi/loader $(abspath $(SHARED))

$(BUILD)/tests/abi/client: $(BUILD)/obj/tests/abi/client.o $(SHARED)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $< -L$(BUILD)/lib -lstokeslet -lm -Wl,-rpath,$(abspath $(BUILD))/lib -o $@

$(BUILD)/tests/abi/loader: $(BUILD)/obj/tests/abi/loader.o
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $< -ldl -lm -o $@

ABI_BASELINE := tests/abi/1.0/libstokeslet.abi
ABI_DUMP = abidw --headers-dir include --drop-private-types --exported-interfaces-only \
    --no-corpus-path --no-comp-dir-path --no-show-locs --no-elf-needed $(SHARED)

abidiff: $(SHARED)
	$(ABI_DUMP) > $(BUILD)/libstokeslet.abi
	abidiff --no-added-syms --suppressions tests/abi/growth.suppr $(ABI_BASELINE) \
	    $(BUILD)/libstokeslet.abi

abi-baseline: $(SHARED)
	$(ABI_DUMP) > $(ABI_BASELINE)
