/* The options of a scene's path. */
#include "motion/scene/path.h"

/* Of a radius. Under it, gaps are lost in the rounding of meshes. */
#define LEAST_CONTACT_GAP 1e-6

static const stokeslet_scene_path_options default_options = {
    .size = sizeof default_options,
    .duration = NAN,
    .contact_gap = NAN,
};

stokeslet_status stokeslet_scene_path_options_defaults(stokeslet_scene_path_options *options,
                                                       size_t size) {
    return stokeslet_struct_defaults(options, size, &default_options, sizeof default_options);
}

/* Gaps are only found up to a radius, so half of the smallest is the most that can be kept. */
static stokeslet_status check_contact_gap(const stokeslet_scene *scene, double gap) {
    double smallest = INFINITY;
    for (size_t body = 0; body < scene->count; body++)
        smallest = fmin(smallest, stokeslet_scene_radius(scene, body));
    STOKESLET_REQUIRE(isnan(gap) || (gap >= LEAST_CONTACT_GAP * smallest && gap <= smallest / 2),
                      "the contact gap is %g: it must be from %.3g to %.3g, which is from %g to "
                      "half of the smallest body's radius",
                      gap, LEAST_CONTACT_GAP * smallest, smallest / 2, LEAST_CONTACT_GAP);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_path_options_in(const stokeslet_scene *scene,
                                                 const stokeslet_scene_path_options *theirs,
                                                 stokeslet_scene_path_options *options) {
    STOKESLET_REQUIRE_POINTER(scene);
    *options = default_options;
    STOKESLET_TRY(stokeslet_struct_in(options, sizeof *options, theirs, "options"));
    STOKESLET_REQUIRE(options->thermal_energy == 0,
                      "Brownian motion of a scene is not supported: the thermal energy is %g, and "
                      "must be 0",
                      options->thermal_energy);
    STOKESLET_REQUIRE(scene->count, "the scene has no bodies");
    STOKESLET_REQUIRE(isnan(options->duration) ||
                          (options->duration >= 0 && isfinite(scene->time + options->duration)),
                      "the duration is %g: it must be finite and not negative", options->duration);
    STOKESLET_REQUIRE(options->interval >= 0 && isfinite(options->interval),
                      "the interval between frames is %g: it must be finite and not negative",
                      options->interval);
    return check_contact_gap(scene, options->contact_gap);
}
