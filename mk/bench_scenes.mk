# `make bench-scenes` times scenes of up to SCENE_BODIES bodies.
SCENE_BODIES ?= 10000

.PHONY: bench bench-scenes
bench: bench-scenes

bench-scenes: $(SHARED) $(VENV)/ready
	STOKESLET_LIBRARY=$(abspath $(SHARED)) PYTHONPATH=src/python:tests/calibrate \
	    $(VENV)/bin/python tests/bench/scenes.py $(SCENE_BODIES)
