# `make test` runs the Check suites, and whatever else other files add to it.
# `make run/core/test_matrix` runs one suite. RUNNER goes before each, such as an emulator.
CHECK_CFLAGS ?= $(shell $(PKG_CONFIG) --cflags check)
CHECK_LIBS ?= $(shell $(PKG_CONFIG) --libs check)

SUITES := $(patsubst tests/%.c,%,$(sort $(wildcard tests/*/test_*.c)))
SUPPORT := $(BUILD)/tests/libsupport.a

.PHONY: test suites
test: suites
suites: $(SUITES:%=run/%)

run/%: $(BUILD)/tests/%
	@$(RUNNER) $<

$(BUILD)/obj/tests/%.o: tests/%.c
	@mkdir -p $(@D)
	$(COMPILE) $(INTERNAL) -Itests $(CHECK_CFLAGS) -c $< -o $@

$(SUPPORT): $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard tests/support/*.c))
	@mkdir -p $(@D)
	@rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(SUPPORT) $(STATIC)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $(TEST_LDFLAGS) $^ $(CHECK_LIBS) $(LIBS) -o $@
