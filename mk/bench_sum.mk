# Benchmarks of the sums. The variables give the numbers of points.
PAIR_POINTS ?= 10000
SCALING_POINTS ?= 1000 3000 10000 30000 100000 300000 1000000
FMM3D_POINTS ?= 100000 1000000

.PHONY: bench bench-pairs bench-sums bench-fmm3d
bench: bench-pairs bench-sums bench-fmm3d

bench-pairs: $(BUILD)/tests/bench/sums
	@$< pairs $(PAIR_POINTS)

bench-sums: $(BUILD)/tests/bench/sums
	@$< scaling $(SCALING_POINTS)

bench-fmm3d: $(BUILD)/tests/bench/sums $(BUILD)/venv/ready
	@$(BUILD)/venv/bin/python -m pip install --quiet fmm3dpy
	@$(BUILD)/venv/bin/python tests/bench/fmm3d.py $< $(FMM3D_POINTS)

# The loop that measures the peak needs its multiplications and additions fused.
$(BUILD)/obj/tests/bench/sums.o: override CFLAGS += -ffp-contract=fast
