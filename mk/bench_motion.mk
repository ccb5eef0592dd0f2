# `make bench-motion` prints RK4 steps a second on one core, and the time of an analysis.
.PHONY: bench bench-motion
bench: bench-motion

bench-motion: $(BUILD)/tests/bench/motion
	@$<
