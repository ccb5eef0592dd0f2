# Builds the library and the command. Every other target is in a file of its own under mk/.

# What is installed decides how the rest is built, so other goals start afresh once `deps` is done.
FIRST := $(filter deps deps-ci,$(MAKECMDGOALS))
ifneq ($(FIRST),)
include mk/deps.mk
REST := $(filter-out $(FIRST),$(MAKECMDGOALS))
.PHONY: $(REST) afterward
$(REST): afterward
	@:
afterward: $(FIRST)
	@$(MAKE) --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$$(nproc) -Oline) $(REST)
else

VERSION := $(shell cat VERSION)
SONAME := libstokeslet.so.1
MODULE_NAME := stokeslet-lapack-$(VERSION).so
BUILD ?= build
PKG_CONFIG ?= pkg-config
CFLAGS ?= -O3 -g

# LAPACK names pkg-config packages; LAPACK_LIBS gives the linker flags directly.
LAPACK ?= $(shell $(PKG_CONFIG) --exists openblas && echo openblas || echo lapack blas)
LAPACK_LIBS ?= $(shell $(PKG_CONFIG) --libs $(LAPACK))

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wvla $(if $(WERROR),-Werror)
LANGUAGE := -std=c11 -D_GNU_SOURCE -Iinclude
INTERNAL := -Ilib -I$(BUILD)/generated -DSTOKESLET_VERSION='"$(VERSION)"' \
    -DSTOKESLET_LAPACK_MODULE='"$(MODULE_NAME)"'
SANITIZED = $(filter -fsanitize=%,$(CFLAGS))
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) -pthread -MMD -MP $(CPPFLAGS) $(CFLAGS)
COMPILE_LIB = $(COMPILE) $(INTERNAL) -fPIC -fno-semantic-interposition -fno-math-errno \
    $(if $(SANITIZED),-DSTOKESLET_SANITIZED)
LIBS = $(LAPACK_LIBS) -lm -pthread

ISAS := baseline $(if $(findstring x86_64,$(shell $(CC) -dumpmachine)),avx2 avx512)
ISA_FLAGS_avx2 := -DSTOKESLET_FOR_AVX2 -mavx2 -mfma
ISA_FLAGS_avx512 := -DSTOKESLET_FOR_AVX512 -mavx512f -mavx512dq -mavx512vl -mfma

LIB_SOURCES := $(sort $(wildcard lib/*/*.c lib/*/*/*.c))
SIMD_SOURCES := $(filter %.simd.c,$(LIB_SOURCES))
LIB_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(filter-out $(SIMD_SOURCES),$(LIB_SOURCES))) \
    $(foreach isa,$(ISAS),$(SIMD_SOURCES:%.simd.c=$(BUILD)/obj/%.$(isa).o))
CLI_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(sort $(wildcard src/cli/*.c)))

# The static library calls LAPACK directly. The shared one loads a module that does, when it must.
LAPACK_LINKED := $(BUILD)/obj/lib/core/lapack/linked.o
LAPACK_LOADED := $(BUILD)/obj/lib/core/lapack/loaded.o

STATIC := $(BUILD)/lib/libstokeslet.a
SHARED := $(BUILD)/lib/libstokeslet.so.$(VERSION)
MODULE := $(BUILD)/lib/$(MODULE_NAME)
COMMAND := $(BUILD)/bin/stokeslet

.PHONY: all clean
.DELETE_ON_ERROR:
.SECONDARY:

all: $(STATIC) $(SHARED) $(MODULE) $(COMMAND)

$(BUILD)/obj/lib/%.o: lib/%.c VERSION
	@mkdir -p $(@D)
	$(COMPILE_LIB) -c $< -o $@

define SIMD_RULE
$$(BUILD)/obj/%.$(1).o: %.simd.c
	@mkdir -p $$(@D)
	$$(COMPILE_LIB) -ffp-contract=fast $$(ISA_FLAGS_$(1)) -c $$< -o $$@
endef
$(foreach isa,$(ISAS),$(eval $(call SIMD_RULE,$(isa))))

# The command sees the public header alone.
$(BUILD)/obj/src/%.o: src/%.c
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

$(STATIC): $(filter-out $(LAPACK_LOADED),$(LIB_OBJECTS))
	@mkdir -p $(@D)
	@rm -f $@
	$(AR) qcs $@ $^

# A missing routine is an error here, not at run time; but clang leaves a sanitizer's undefined.
$(MODULE): $(LAPACK_LINKED)
	@mkdir -p $(@D)
	$(CC) -shared $(CFLAGS) $(LDFLAGS) $(if $(SANITIZED),,-Xlinker --no-undefined) \
	    -Wl,--exclude-libs,ALL $< $(LIBS) -o $@

$(SHARED): $(filter-out $(LAPACK_LINKED),$(LIB_OBJECTS)) lib/exports.map | $(MODULE)
	@mkdir -p $(@D)
	$(CC) -shared $(CFLAGS) $(LDFLAGS) -Wl,-soname,$(SONAME) -Wl,--version-script=lib/exports.map \
	    $(filter %.o,$^) -ldl -lm -pthread -o $@
	ln -sf $(@F) $(@D)/$(SONAME)
	ln -sf $(SONAME) $(@D)/libstokeslet.so

$(COMMAND): $(CLI_OBJECTS) $(SHARED)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $(CLI_OBJECTS) -L$(BUILD)/lib -lstokeslet -lm \
	    -Wl,-rpath,'$$ORIGIN/../lib' -o $@

clean:
	rm -rf $(BUILD)

include $(sort $(wildcard mk/*.mk))
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)

endif
