#include "mobility/surroundings.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "mesh/tank.h"

static stokeslet_status make_plane(stokeslet_boundary boundary, const double normal[3],
                                   stokeslet_surroundings **surroundings) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(surroundings);
    *surroundings = NULL;
    STOKESLET_REQUIRE_POINTER(normal);
    double length = hypot(hypot(normal[0], normal[1]), normal[2]);
    STOKESLET_REQUIRE(isnormal(length),
                      "the plane's normal is (%g, %g, %g): it must be finite and not zero",
                      normal[0], normal[1], normal[2]);
    STOKESLET_NEW(*surroundings, 1);
    (*surroundings)->boundary = boundary;
    (*surroundings)->normal = (vec3){normal[0] / length, normal[1] / length, normal[2] / length};
    return STOKESLET_OK;
}

stokeslet_status stokeslet_surroundings_wall(const double normal[3],
                                             stokeslet_surroundings **surroundings) {
    return make_plane(STOKESLET_BOUNDARY_WALL, normal, surroundings);
}

stokeslet_status stokeslet_surroundings_free_surface(const double normal[3],
                                                     stokeslet_surroundings **surroundings) {
    return make_plane(STOKESLET_BOUNDARY_FREE_SURFACE, normal, surroundings);
}

stokeslet_status stokeslet_surroundings_tank(const stokeslet_mesh *tank,
                                             const stokeslet_control *control,
                                             stokeslet_surroundings **surroundings) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(surroundings);
    *surroundings = NULL;
    STOKESLET_REQUIRE_POINTER(tank);
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *inside = NULL;
    STOKESLET_TRY(stokeslet_mesh_as_tank(tank, &run, &inside));
    STOKESLET_NEW(*surroundings, 1);
    (*surroundings)->boundary = STOKESLET_BOUNDARY_TANK;
    (*surroundings)->tank = stokeslet_mesh_share(inside);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_surroundings_copy(const stokeslet_surroundings *surroundings,
                                             stokeslet_surroundings **copy) {
    *copy = NULL;
    if (!surroundings)
        return STOKESLET_OK;
    STOKESLET_NEW(*copy, 1);
    **copy = *surroundings;
    if (surroundings->tank)
        stokeslet_mesh_share(surroundings->tank);
    return STOKESLET_OK;
}

void stokeslet_surroundings_free(stokeslet_surroundings *surroundings) {
    if (surroundings)
        stokeslet_mesh_free(surroundings->tank);
    free(surroundings);
}
