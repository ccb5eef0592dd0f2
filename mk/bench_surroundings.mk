# `make bench-surroundings` times tensors beside a plane and in a tank.
.PHONY: bench bench-surroundings
bench: bench-surroundings

bench-surroundings: $(COMMAND) $(VENV)/ready
	PYTHONPATH=tests/calibrate $(VENV)/bin/python tests/bench/surroundings.py $(COMMAND)
