# `make install` and `make uninstall`, under DESTDIR if that is set.
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man

# What a static LAPACK needs in turn. Its own flags leave out libquadmath, which libgfortran uses.
LAPACK_STATIC_LIBS ?= $(if $(filter file,$(origin LAPACK_LIBS)), \
    $(shell $(PKG_CONFIG) --static --libs $(LAPACK)),$(LAPACK_LIBS))
QUADMATH = $(if $(filter -lgfortran,$(LAPACK_STATIC_LIBS)), \
    $(if $(filter /%,$(shell $(CC) -print-file-name=libquadmath.a)),-lquadmath))

# Noted when the module is linked, since `make install` need not be told of LAPACK again.
LINKED := $(BUILD)/obj/linked.sed
quoted = '$(subst ','\'',$(strip $(1)))'
all: $(LINKED)

$(LINKED): $(MODULE)
	@printf 's|@%s@|%s|\n' LINKED_LIBS $(call quoted,$(LIBS)) \
	    PRIVATE_LIBS $(call quoted,$(LAPACK_STATIC_LIBS) $(QUADMATH) -lm -pthread) > $@

# These take folders with spaces, and relative ones.
absolute = $(shell realpath -ms -- '$(1)')
relative = $(shell realpath -ms --relative-to='$(1)' -- '$(2)')
for_pc = $(subst $() ,\\ ,$(subst &,\&,$(1)))
under_prefix = $(call for_pc,$(shell realpath -ms --relative-base='$(PREFIX)' -- '$(1)' | \
    sed 's|^[^/]|$${prefix}/&|'))

# $(call fill,TEMPLATE,FOLDER) installs a template under its name less ".in".
define fill
sed -f $(LINKED) -e 's|@VERSION@|$(VERSION)|' -e 's|@SONAME@|$(SONAME)|' \
    -e 's|@PREFIX@|$(call for_pc,$(call absolute,$(PREFIX)))|' \
    -e 's|@PC_LIBDIR@|$(call under_prefix,$(LIBDIR))|' \
    -e 's|@PC_INCLUDEDIR@|$(call under_prefix,$(INCLUDEDIR))|' \
    -e 's|@LIB_TO_INCLUDE@|$(call relative,$(LIBDIR),$(INCLUDEDIR))|' \
    $(1) | install -Dm 644 /dev/stdin '$(DESTDIR)$(2)/$(notdir $(1:.in=))'
endef

HEADERS := $(wildcard include/*.h)
CMAKE_FOLDER = $(LIBDIR)/cmake/stokeslet

.PHONY: install uninstall

# The command is linked again, to find the library from BINDIR wherever LIBDIR is.
install: all
	install -Dm 644 -t '$(DESTDIR)$(INCLUDEDIR)' $(HEADERS)
	install -Dm 644 $(STATIC) '$(DESTDIR)$(LIBDIR)/$(notdir $(STATIC))'
	install -m 755 $(SHARED) '$(DESTDIR)$(LIBDIR)/$(notdir $(SHARED))'
	install -m 755 $(MODULE) '$(DESTDIR)$(LIBDIR)/$(MODULE_NAME)'
	ln -sf $(notdir $(SHARED)) '$(DESTDIR)$(LIBDIR)/$(SONAME)'
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libstokeslet.so'
	umask 022 && mkdir -p '$(DESTDIR)$(BINDIR)' && \
	    $(CC) $(CFLAGS) $(LDFLAGS) $(CLI_OBJECTS) -L$(BUILD)/lib -lstokeslet -lm \
	    -Wl,-rpath,'$$ORIGIN/$(call relative,$(BINDIR),$(LIBDIR))' \
	    -o '$(DESTDIR)$(BINDIR)/stokeslet'
	@$(call fill,pkgconfig/stokeslet.pc.in,$(LIBDIR)/pkgconfig)
	@$(call fill,pkgconfig/stokeslet-config.cmake.in,$(CMAKE_FOLDER))
	@$(call fill,pkgconfig/stokeslet-config-version.cmake.in,$(CMAKE_FOLDER))
	@$(call fill,docs/stokeslet.1.in,$(MANDIR)/man1)

uninstall:
	rm -f '$(DESTDIR)$(BINDIR)/stokeslet' '$(DESTDIR)$(MANDIR)/man1/stokeslet.1'
	for name in $(notdir $(HEADERS)); do rm -f '$(DESTDIR)$(INCLUDEDIR)/'$$name; done
	for name in $(notdir $(STATIC) $(SHARED) $(MODULE)) $(SONAME) libstokeslet.so \
	    pkgconfig/stokeslet.pc; do rm -f '$(DESTDIR)$(LIBDIR)/'$$name; done
	rm -f '$(DESTDIR)$(CMAKE_FOLDER)/'stokeslet-config*.cmake
	[ ! -d '$(DESTDIR)$(CMAKE_FOLDER)' ] || \
	    rmdir --ignore-fail-on-non-empty '$(DESTDIR)$(CMAKE_FOLDER)'
