# Other compilers, LAPACKs and processors. These use Debian's layout and packages (`make deps-ci`).
# EMULATED names the suites that depend on the processor and are quick enough under qemu.
EMULATED ?= core/test_matrix solve/test_panel_integrals guest/test_threads io/test_number solve/test_sum_direct
MULTIARCH = $(shell $(CC) -print-multiarch)
REFERENCE_LAPACK = $(foreach name,lapack blas,-L$(1)/$(name) -Wl,-rpath,$(1)/$(name) -l$(name))

.PHONY: test-portable test-clang test-no-avx test-aarch64
test-portable: test-clang test-no-avx test-aarch64

# clang, with the reference LAPACK and BLAS.
CLANG_TESTS ?= suites test-abi
test-clang:
	$(MAKE) BUILD=$(BUILD)-clang CC=clang LOCALES=$(LOCALES) \
	    LAPACK_LIBS='-Wl,--no-as-needed $(call REFERENCE_LAPACK,/usr/lib/$(MULTIARCH))' all $(CLANG_TESTS)

test-no-avx:
	$(MAKE) RUNNER='qemu-x86_64 -cpu Nehalem' $(EMULATED:%=run/%)

# The arm64 packages are unpacked under the build folder, not installed.
ARM_ROOT := $(abspath $(BUILD))-aarch64/root
ARM_LIBS := $(ARM_ROOT)/usr/lib/aarch64-linux-gnu
ARM_APT := apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 \
    -o Dir::State::Lists=$(ARM_ROOT)/lists -o Dir::State::status=/dev/null \
    -o Dir::Cache=$(ARM_ROOT) -o APT::Sandbox::User=$(shell id -un)

$(ARM_ROOT)/ready:
	mkdir -p $(ARM_ROOT)/lists/partial
	$(ARM_APT) update
	cd $(ARM_ROOT) && $(ARM_APT) download check libsubunit-dev libsubunit0 libgfortran5 \
	    liblapack3 liblapack-dev libblas3 libblas-dev && for p in *.deb; do dpkg -x $$p .; done
	@touch $@

test-aarch64: $(ARM_ROOT)/ready
	$(MAKE) BUILD=$(BUILD)-aarch64 CC=aarch64-linux-gnu-gcc AR=aarch64-linux-gnu-ar \
	    LDFLAGS='-L$(ARM_LIBS) -Wl,-rpath-link,$(ARM_LIBS)' \
	    LAPACK_LIBS='$(call REFERENCE_LAPACK,$(ARM_LIBS))' \
	    CHECK_CFLAGS=-I$(ARM_ROOT)/usr/include CHECK_LIBS='-lcheck_pic -lsubunit' \
	    RUNNER='qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH=$(ARM_LIBS)' \
	    $(EMULATED:%=run/%)
