/* A bead model from arrays, and as the other two kinds of mesh. */
#include "mesh/beads.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "mesh/shape/spheres.h"

#include <string.h>

stokeslet_status stokeslet_mesh_from_beads(const double *centers, const double *radii, size_t count,
                                           const stokeslet_control *control,
                                           stokeslet_mesh **mesh) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mesh);
    *mesh = NULL;
    STOKESLET_REQUIRE(count > 0, "there are no beads");
    STOKESLET_REQUIRE_POINTER(centers);
    STOKESLET_REQUIRE_POINTER(radii);
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_SCOPED_BY(stokeslet_soup_release) stokeslet_soup soup = {.format = "arrays"};
    for (size_t i = 0; i < count; i++) {
        STOKESLET_REQUIRE(stokeslet_all_finite(centers + 3 * i, 3) && isfinite(radii[i]),
                          "bead %zu is not finite (NaN or infinity)", i);
        STOKESLET_REQUIRE(radii[i] >= 0, "bead %zu has the negative radius %g", i, radii[i]);
        STOKESLET_TRY(stokeslet_soup_add_bead(&soup, centers + 3 * i, radii[i]));
    }
    stokeslet_status status = stokeslet_mesh_build(&soup, &run, mesh);
    if (!soup.radii_fault[0])
        return status;
    stokeslet_mesh_free_at(mesh);
    return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY, "%s", soup.radii_fault);
}

stokeslet_status stokeslet_beads_as_points(const stokeslet_mesh *beads, stokeslet_run *run,
                                           stokeslet_mesh **points) {
    STOKESLET_SCOPED_BY(stokeslet_soup_release)
    stokeslet_soup soup = {.format = beads->info.format};
    STOKESLET_TRY(stokeslet_warnings_append(&soup.warnings, &beads->warnings));
    STOKESLET_TRY(stokeslet_warn(&soup.warnings,
                                 "the beads' radii are unused: their centers are taken as equal "
                                 "point stokeslets; the default method and rpy use the radii"));
    for (size_t i = 0; i < beads->info.beads; i++)
        STOKESLET_TRY(stokeslet_soup_add_vertex(&soup, beads->vertices + 3 * i));
    return stokeslet_mesh_build(&soup, run, points);
}

stokeslet_status stokeslet_beads_as_facets(const stokeslet_mesh *beads, stokeslet_run *run,
                                           stokeslet_mesh **facets) {
    STOKESLET_SCOPED double *spheres = NULL;
    STOKESLET_NEW(spheres, 4 * beads->info.beads);
    size_t count = 0;
    for (size_t i = 0; i < beads->info.beads; i++)
        if (beads->radii[i] > 0) {
            memcpy(spheres + 4 * count, beads->vertices + 3 * i, sizeof(double[3]));
            spheres[4 * count++ + 3] = beads->radii[i];
        }
    return stokeslet_facet_spheres(spheres, count, 0, run, facets);
}
