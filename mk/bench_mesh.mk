# `make bench-mesh` reads, repairs, remeshes and coarsens scans of MESH_MILLIONS facets.
MESH_MILLIONS ?= 1 10

.PHONY: bench bench-mesh
bench: bench-mesh

bench-mesh: $(BUILD)/tests/bench/mesh
	@$< $(BUILD)/bench-mesh.stl $(MESH_MILLIONS)
