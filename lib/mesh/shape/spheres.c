#include "mesh/shape/spheres.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "mesh/shape/patches.h"

/* The triangles that a whole model gets by default, and the bounds on one sphere's share. */
enum { MODEL_FACETS = 40000, FEWEST_FACETS = 80, MOST_FACETS = 1280 };

#define LARGEST_RADIUS 1e30

static stokeslet_status check_spheres(const double *spheres, size_t count, size_t facets) {
    if ((double)count * fmax((double)facets, 20) > STOKESLET_MOST_TRIANGLES)
        return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY,
                              "%zu spheres of %zu facets are over the limit of %d triangles", count,
                              facets, STOKESLET_MOST_TRIANGLES);
    for (size_t i = 0; i < count; i++) {
        STOKESLET_REQUIRE(stokeslet_all_finite(spheres + 4 * i, 4),
                          "sphere %zu is not finite (NaN or infinity)", i + 1);
        STOKESLET_REQUIRE(spheres[4 * i + 3] <= LARGEST_RADIUS, "sphere %zu has a radius over %g",
                          i + 1, LARGEST_RADIUS);
        STOKESLET_REQUIRE(spheres[4 * i + 3] > 0, "sphere %zu has radius %g, which is not positive",
                          i + 1, spheres[4 * i + 3]);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_facet_spheres(const double *spheres, size_t count, size_t facets,
                                         stokeslet_run *run, stokeslet_mesh **mesh) {
    if (!facets)
        facets = (size_t)fmin(fmax(MODEL_FACETS / (double)count, FEWEST_FACETS), MOST_FACETS);
    STOKESLET_TRY(check_spheres(spheres, count, facets));
    STOKESLET_TRY(stokeslet_run_afford(
        run, STOKESLET_BYTES_A_TRIANGLE * (double)count * (double)facets, "the union of spheres"));
    STOKESLET_SCOPED_BY(stokeslet_soup_release)
    stokeslet_soup ball = {0}, soup = {0};
    STOKESLET_TRY(stokeslet_make_ball(&ball, STOKESLET_ICOSAHEDRAL, (double)facets, run));
    for (size_t i = 0; i < count; i++) {
        STOKESLET_TRY(stokeslet_run_report(run, "placing spheres", (double)i / (double)count));
        STOKESLET_TRY(
            stokeslet_add_copy(&soup, &ball, vec3_load(spheres + 4 * i), spheres[4 * i + 3]));
    }
    return stokeslet_finish_shape(&soup, "spheres", run, mesh);
}

stokeslet_status stokeslet_mesh_from_spheres(const double *spheres, size_t count, size_t facets,
                                             const stokeslet_control *control,
                                             stokeslet_mesh **mesh) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mesh);
    *mesh = NULL;
    STOKESLET_REQUIRE_POINTER(spheres);
    STOKESLET_REQUIRE(count > 0, "there are no spheres");
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    return stokeslet_facet_spheres(spheres, count, facets, &run, mesh);
}
