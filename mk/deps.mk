# `make deps` installs what is missing to build and test; `make deps-ci` also what .ci/run needs.
# Name either first, as in `make deps test`.
PACKAGES := gcc g++ libc6-dev binutils pkg-config libopenblas-dev gfortran check cmake locales \
    groff-base python3 python3-venv time ca-certificates libopenblas64-0-pthread libblas64-3
CI_PACKAGES := git clang clang-format clang-tidy libclang-rt-dev liblapack-dev libblas-dev \
    abigail-tools qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross chromium chromium-driver \
    eslint tidy node-css-tree

.PHONY: deps deps-ci
deps:
	@sh mk/deps.sh $(PACKAGES)

deps-ci:
	@sh mk/deps.sh $(PACKAGES) $(CI_PACKAGES)
