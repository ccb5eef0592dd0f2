/* Simple shear along a wall. */
#include "mobility/confinement.h"

/* The lab's x less its part along the normal, written so that nothing cancels. */
static vec3 downstream(vec3 normal) {
    double across = hypot(normal.y, normal.z);
    if (across == 0)
        return (vec3){0, 1, 0};
    return (vec3){across, -normal.x * (normal.y / across), -normal.x * (normal.z / across)};
}

stokeslet_status stokeslet_surroundings_shear(const stokeslet_surroundings *surroundings,
                                              double rate, double gradient[9]) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(gradient);
    STOKESLET_REQUIRE(isfinite(rate), "the shear rate is %g: it must be finite", rate);
    vec3 normal = surroundings && !surroundings->tank ? surroundings->normal : (vec3){0, 1, 0};
    double direction[3];
    vec3_store(direction, downstream(normal));
    for (size_t i = 0; i < 3; i++)
        vec3_store(gradient + 3 * i, vec3_scale(normal, rate * direction[i]));
    return surroundings ? stokeslet_check_ambient_flow(surroundings->boundary, normal, gradient)
                        : STOKESLET_OK;
}
