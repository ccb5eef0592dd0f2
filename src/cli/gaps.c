#include "gaps.h"

#include "message.h"
#include "poses.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Where it takes the tensor to find the reference point, the library refuses after the solve. */
static bool knows_poses(const arguments *given) {
    static const option_id starts[] = {OPT_STARTS, OPT_ORIENTATIONS, OPT_NONE};
    static const option_id masses[] = {OPT_MASS_OFFSET, OPT_MASSES, OPT_NONE};
    if (first_given(given, starts) || (has(given, OPT_SHIFT) && has(given, OPT_NORMALIZE)))
        return false;
    return !first_given(given, masses) || !may_follow_force_center(given);
}

static int shift_origin(const body *loaded, double origin[3]) {
    stokeslet_mesh_info mesh = {.size = sizeof mesh};
    TRY(check(stokeslet_mesh_get_info(loaded->mesh, &mesh), loaded->path));
    if (isnan(origin[0]))
        memcpy(origin, mesh.centroid, sizeof mesh.centroid);
    for (size_t i = 0; i < 3; i++)
        origin[i] += loaded->given->values[OPT_SHIFT].numbers[i];
    return EXIT_DONE;
}

static int explain(const body *loaded, stokeslet_status status) {
    const arguments *given = loaded->given;
    if (status == STOKESLET_ERROR_GEOMETRY && !has(given, OPT_POSITION) && !has_many_poses(given))
        return FAIL(loaded->path, "%s; with no --position its reference point is at 0,0,0",
                    stokeslet_error_message());
    return check(status, loaded->path);
}

int check_gaps(const body *loaded, stokeslet_mobility_options options) {
    const arguments *given = loaded->given;
    if (!loaded->surroundings || !knows_poses(given))
        return EXIT_DONE;
    if (has(given, OPT_SHIFT))
        TRY(shift_origin(loaded, options.origin));
    size_t count = given->lab->pose_count;
    double *poses = calloc(count, (POSE + 1) * sizeof *poses);
    if (!poses)
        return FAIL(NULL, "out of memory");
    for (size_t i = 0; i < count; i++)
        scaled_pose(given->lab, i, isnan(options.unit) ? 1 : options.unit, poses + POSE * i);
    stokeslet_status status =
        stokeslet_mesh_gaps(loaded->mesh, &options, loaded->surroundings, poses, count,
                            &given->control, poses + POSE * count);
    free(poses);
    return explain(loaded, status);
}
