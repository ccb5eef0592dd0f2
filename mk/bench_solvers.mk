# `make bench-solvers` times whole solves against the paper's, and plots error against time.
.PHONY: bench bench-solvers
bench: bench-solvers

bench-solvers: $(COMMAND) $(RELEASE_COMMAND) $(VENV)/ready
	$(VENV)/bin/python tests/bench/solvers.py $(COMMAND) $(RELEASE_COMMAND) \
	    $(BUILD)/error-against-time.png $(BENCH_PARTS)
