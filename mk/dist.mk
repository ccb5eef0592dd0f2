# `make dist` packs the last commit; `make distcheck` builds and tests that outside git.
TARBALL := dist/libstokeslet-$(VERSION).tar.gz

.PHONY: dist distcheck
dist:
	@mkdir -p dist
	git archive --prefix=libstokeslet-$(VERSION)/ -o $(TARBALL) HEAD

distcheck: dist
	folder=$$(mktemp -d) && trap 'rm -rf "$$folder"' EXIT && tar -xf $(TARBALL) -C "$$folder" && \
	    $(MAKE) -C "$$folder/libstokeslet-$(VERSION)" test
