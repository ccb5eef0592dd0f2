# `make calibrate` holds the error estimate against the true error on generated bodies.
# CALIBRATE_FLAGS=--help lists the ways to choose bodies, tolerances and references.
VENV ?= $(BUILD)/venv
CALIBRATE = $(VENV)/bin/python tests/calibrate/calibrate.py $(COMMAND) --cache $(BUILD)/calibrate
CALIBRATE_CONFINED = $(RUN_PYTHON) tests/calibrate/confined.py $(COMMAND) --cache $(BUILD)/calibrate
CALIBRATE_SCENES = $(RUN_PYTHON) tests/calibrate/scenes.py --cache $(BUILD)/calibrate

.PHONY: calibrate calibrate-confined calibrate-flow calibrate-quick calibrate-scenes
calibrate: $(COMMAND) $(VENV)/ready
	$(CALIBRATE) $(CALIBRATE_FLAGS)

# The same for the flow at points on, near and far from the surface.
calibrate-flow: $(SHARED) $(VENV)/ready
	$(RUN_PYTHON) tests/calibrate/flow.py --cache $(BUILD)/calibrate $(CALIBRATE_FLAGS)

# The same beside a plane and in a tank.
calibrate-confined: $(COMMAND) $(SHARED) $(VENV)/ready
	$(CALIBRATE_CONFINED) $(CALIBRATE_FLAGS)

# The same for the matrices and velocities of scenes.
calibrate-scenes: $(SHARED) $(VENV)/ready
	$(CALIBRATE_SCENES) $(CALIBRATE_FLAGS)

# One body of each family.
calibrate-quick: $(COMMAND) $(SHARED) $(VENV)/ready
	$(CALIBRATE) --tolerances 1e-2 3e-3 1e-3 \
	    --bodies ellipsoid cube square spiky stud tip bead $(CALIBRATE_FLAGS)
	$(CALIBRATE) --tolerances 1e-3 1e-5 1e-7 --bodies exact-ellipsoid exact-disk $(CALIBRATE_FLAGS)
	$(RUN_PYTHON) tests/calibrate/flow.py --cache $(BUILD)/calibrate --bodies bead exact-sphere
	$(CALIBRATE_CONFINED) --tolerances 1e-2 3e-3 --cases sphere cube-corner-1% free-square cube-jar
	$(CALIBRATE_SCENES) --tolerances 1e-2 --cases spheres eggs disks
