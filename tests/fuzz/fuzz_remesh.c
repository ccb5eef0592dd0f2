/* Repair and remeshing, behind all the readers. */
#include "core/matrix.h"
#include "fuzz/target.h"

#define POINTS 100

static stokeslet_mesh_info check_mesh(const stokeslet_mesh *mesh) {
    stokeslet_mesh_info info = {.size = sizeof info};
    FUZZ_CHECK(fuzz_succeeded(stokeslet_mesh_get_info(mesh, &info)));
    fuzz_check_arrays(stokeslet_mesh_vertices(mesh), info.vertices, stokeslet_mesh_triangles(mesh),
                      info.triangles);
    FUZZ_CHECK(stokeslet_all_finite(info.centroid, 3) && info.radius > 0 && !(info.volume < 0));
    return info;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    stokeslet_mesh *mesh, *remeshed;
    if (!fuzz_succeeded(stokeslet_mesh_parse(bytes, length, &fuzz_control, &mesh)))
        return 0;
    if (check_mesh(mesh).triangles) {
        FUZZ_CHECK(fuzz_succeeded(stokeslet_mesh_remesh(mesh, POINTS, &fuzz_control, &remeshed)));
        size_t nodes = check_mesh(remeshed).vertices;
        FUZZ_CHECK(10 * nodes >= 9 * POINTS && 10 * nodes <= 11 * POINTS);
        stokeslet_mesh_free(remeshed);
    }
    stokeslet_mesh_free(mesh);
    return 0;
}
