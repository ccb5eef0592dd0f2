# What the suites in tests/guest need, and the sanitizers, each in a build folder of its own.
$(BUILD)/tests/guest/test_failures: TEST_LDFLAGS := \
    -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free,--wrap=pthread_create
$(BUILD)/tests/guest/test_thread_counts: TEST_LDFLAGS := \
    -Wl,--wrap=pthread_create,--wrap=pthread_join

LOCALES ?= $(abspath $(BUILD))/locale
run/guest/test_host: export LOCPATH := $(LOCALES)
run/guest/test_host: | $(LOCALES)/de_DE.UTF-8

$(LOCALES)/de_DE.UTF-8:
	@mkdir -p $(@D)
	localedef -i de_DE -f UTF-8 $@

# These measure accuracy, in code that the other suites reach too, and take most of the time.
SLOW_SUITES := solve/test_panel_exact solve/test_panel_properties solve/test_sum_tree \
    guest/test_thread_counts
ASAN_SUITES = $(SUITES)

.PHONY: test-asan test-asan-quick test-tsan coverage
test-asan-quick: ASAN_SUITES = $(filter-out $(SLOW_SUITES),$(SUITES))
test-asan test-asan-quick:
	$(MAKE) BUILD=$(BUILD)-asan LOCALES=$(LOCALES) \
	    CFLAGS='-O2 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all' \
	    $(ASAN_SUITES:%=run/%)

# ThreadSanitizer cannot see inside OpenBLAS's own threads, and needs a fixed address layout.
test-tsan:
	OPENBLAS_NUM_THREADS=1 TSAN_OPTIONS=halt_on_error=1 $(MAKE) BUILD=$(BUILD)-tsan \
	    CFLAGS='-O1 -g1 -fsanitize=thread' RUNNER='setarch -R' run/guest/test_threads

# Lists the lines of lib/ that no suite reaches. Counters are not atomic, so counts may go negative.
coverage: $(BUILD)/venv/ready
	$(MAKE) BUILD=$(BUILD)-coverage LOCALES=$(LOCALES) \
	    CFLAGS='-O1 -g1 --coverage -fprofile-update=single' suites
	$(BUILD)/venv/bin/gcovr --filter lib/ --gcov-ignore-parse-errors all \
	    --merge-mode-functions merge-use-line-min $(BUILD)-coverage/obj/lib
