/* A bead model: the union of spheres. */
#include "core/matrix.h"
#include "core/memory.h"
#include "mesh/shape/patches.h"

/* The triangles that a whole model gets by default, and the bounds on one sphere's share. */
enum { MODEL_FACETS = 40000, FEWEST_FACETS = 80, MOST_FACETS = 1280 };

static stokeslet_status check_spheres(const double *spheres, size_t count, size_t facets) {
    if ((double)count * fmax((double)facets, 20) > STOKESLET_MOST_TRIANGLES)
        return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY,
                              "%zu spheres of %zu facets are over the limit of %d triangles", count,
                              facets, STOKESLET_MOST_TRIANGLES);
    for (size_t i = 0; i < count; i++) {
        STOKESLET_REQUIRE(stokeslet_all_finite(spheres + 4 * i, 4),
                          "sphere %zu is not finite (NaN or infinity)", i + 1);
        STOKESLET_REQUIRE(spheres[4 * i + 3] > 0, "sphere %zu has radius %g, which is not positive",
                          i + 1, spheres[4 * i + 3]);
    }
    return STOKESLET_OK;
}

static stokeslet_status add_sphere(stokeslet_soup *soup, const stokeslet_soup *ball,
                                   const double sphere[4]) {
    size_t first = soup->vertex_count;
    for (size_t v = 0; v < ball->vertex_count; v++) {
        double vertex[3];
        vec3_store(vertex, vec3_add_scaled(vec3_load(sphere), sphere[3],
                                           vec3_load(ball->vertices + 3 * v)));
        STOKESLET_REQUIRE(stokeslet_all_finite(vertex, 3), "a sphere is too large to represent");
        STOKESLET_TRY(stokeslet_soup_add_vertex(soup, vertex));
    }
    for (size_t t = 0; t < ball->triangle_count; t++) {
        const uint32_t *corners = ball->triangles + 3 * t;
        STOKESLET_TRY(stokeslet_soup_add_triangle(soup, first + corners[0], first + corners[1],
                                                  first + corners[2]));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mesh_from_spheres(const double *spheres, size_t count, size_t facets,
                                             const stokeslet_control *control,
                                             stokeslet_mesh **mesh) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mesh);
    *mesh = NULL;
    STOKESLET_REQUIRE_POINTER(spheres);
    STOKESLET_REQUIRE(count > 0, "there are no spheres");
    if (!facets)
        facets = (size_t)fmin(fmax(MODEL_FACETS / (double)count, FEWEST_FACETS), MOST_FACETS);
    STOKESLET_TRY(check_spheres(spheres, count, facets));
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(stokeslet_run_afford(
        &run, STOKESLET_BYTES_A_TRIANGLE * (double)count * (double)facets, "the union of spheres"));
    STOKESLET_SCOPED_BY(stokeslet_soup_release)
    stokeslet_soup ball = {0}, soup = {.is_union = true};
    STOKESLET_TRY(stokeslet_make_ball(&ball, STOKESLET_ICOSAHEDRAL, (double)facets, &run));
    for (size_t i = 0; i < count; i++) {
        STOKESLET_TRY(stokeslet_run_report(&run, "placing spheres", (double)i / (double)count));
        STOKESLET_TRY(add_sphere(&soup, &ball, spheres + 4 * i));
    }
    return stokeslet_finish_shape(&soup, "spheres", &run, mesh);
}
