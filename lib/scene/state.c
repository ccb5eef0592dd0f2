/* Reading and changing the state of a scene. */
#include "core/matrix.h"
#include "core/memory.h"
#include "mobility/confinement.h"
#include "mobility/respond.h"
#include "scene/linkage.h"

#include <string.h>

size_t stokeslet_scene_body_count(const stokeslet_scene *scene) {
    return scene ? scene->count : 0;
}

size_t stokeslet_scene_shape_count(const stokeslet_scene *scene) {
    return scene ? scene->shape_count : 0;
}

double stokeslet_scene_time(const stokeslet_scene *scene) {
    return scene ? scene->time : 0;
}

const stokeslet_mesh *stokeslet_scene_shape(const stokeslet_scene *scene, size_t shape) {
    return scene && shape < scene->shape_count ? scene->shapes[shape].mesh : NULL;
}

const char *stokeslet_scene_shape_path(const stokeslet_scene *scene, size_t shape) {
    return scene && shape < scene->shape_count ? scene->shapes[shape].path : NULL;
}

const char *stokeslet_scene_warning(const stokeslet_scene *scene, size_t index) {
    return scene ? stokeslet_warnings_get(&scene->warnings, index) : NULL;
}

bool stokeslet_scene_has_slip(const stokeslet_scene *scene) {
    for (size_t body = 0; body < scene->count; body++) {
        const stokeslet_body_slip *slip = scene->slips + body;
        if (slip->squirmer[0] != 0 || slip->squirmer[1] != 0 || slip->amplitudes)
            return true;
    }
    return false;
}

void stokeslet_name_pair(const uint32_t bodies[2], char name[STOKESLET_PAIR_NAME_SIZE]) {
    if (bodies[1] == STOKESLET_NO_BODY)
        stokeslet_format(name, STOKESLET_PAIR_NAME_SIZE, "body %zu and the boundary",
                         (size_t)bodies[0]);
    else
        stokeslet_format(name, STOKESLET_PAIR_NAME_SIZE, "bodies %zu and %zu", (size_t)bodies[0],
                         (size_t)bodies[1]);
}

stokeslet_status stokeslet_scene_require_idle(const stokeslet_scene *scene) {
    STOKESLET_REQUIRE_POINTER(scene);
    STOKESLET_REQUIRE(
        !scene->is_on_path,
        "the scene cannot be changed while it is on a path: end the path there, and start another");
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_check_index(const stokeslet_scene *scene, size_t body) {
    STOKESLET_REQUIRE_POINTER(scene);
    STOKESLET_REQUIRE(body < scene->count,
                      "there is no body %zu: the scene has %zu, which count from 0", body,
                      scene->count);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_get_body(const stokeslet_scene *scene, size_t index,
                                          stokeslet_scene_body *body) {
    STOKESLET_TRY(stokeslet_scene_check_index(scene, index));
    const stokeslet_member *member = scene->members + index;
    stokeslet_scene_body ours = {
        .shape = scene->shape_of[index], .density = member->density, .fixed = member->fixed};
    stokeslet_pose_out(scene->poses + index, ours.pose);
    memcpy(ours.load, member->load, sizeof ours.load);
    memcpy(ours.squirmer, scene->slips[index].squirmer, sizeof ours.squirmer);
    return stokeslet_struct_out(body, &ours, sizeof ours, "body");
}

stokeslet_status stokeslet_scene_get_poses(const stokeslet_scene *scene, double *poses) {
    STOKESLET_REQUIRE_POINTER(scene);
    STOKESLET_REQUIRE_POINTER(poses);
    for (size_t body = 0; body < scene->count; body++)
        stokeslet_pose_out(scene->poses + body, poses + 7 * body);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_set_poses(stokeslet_scene *scene, const double *poses) {
    STOKESLET_GUARD;
    STOKESLET_TRY(stokeslet_scene_require_idle(scene));
    STOKESLET_REQUIRE_POINTER(poses);
    STOKESLET_SCOPED stokeslet_pose *given = NULL;
    STOKESLET_SCOPED uint32_t *order = NULL;
    STOKESLET_NEW(given, scene->count);
    for (size_t body = 0; body < scene->count; body++)
        if (stokeslet_pose_in(poses + 7 * body, poses + 7 * body + 3, given + body) < 0)
            return STOKESLET_FAIL(STOKESLET_ERROR_ARGUMENT, "body %zu: %s", body,
                                  stokeslet_error_message());
    STOKESLET_TRY(stokeslet_parents_first(scene, &order));
    for (size_t k = 0; k < scene->count; k++) {
        size_t body = order[k];
        const stokeslet_link *link = &scene->members[body].link;
        if (!link->kind) {
            scene->poses[body] = given[body];
            continue;
        }
        scene->angles[body] = stokeslet_link_angle(link, given[link->parent].orientation,
                                                   given[body].orientation, scene->angles[body]);
        scene->poses[body] = stokeslet_pose_compose(scene->poses[link->parent],
                                                    stokeslet_link_pose(link, scene->angles[body]));
    }
    stokeslet_scene_moved(scene);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_set_loads(stokeslet_scene *scene, const double *loads) {
    STOKESLET_GUARD;
    STOKESLET_TRY(stokeslet_scene_require_idle(scene));
    STOKESLET_REQUIRE_POINTER(loads);
    for (size_t body = 0; body < scene->count; body++)
        STOKESLET_REQUIRE(stokeslet_all_finite(loads + 6 * body, 6),
                          "body %zu: the force or torque is not finite", body);
    for (size_t body = 0; body < scene->count; body++)
        memcpy(scene->members[body].load, loads + 6 * body, sizeof(double[6]));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_set_gradient(stokeslet_scene *scene, const double gradient[9]) {
    STOKESLET_GUARD;
    STOKESLET_TRY(stokeslet_scene_require_idle(scene));
    const stokeslet_surroundings *around = scene->surroundings;
    if (gradient)
        STOKESLET_TRY(stokeslet_check_incompressible(gradient));
    if (gradient && around)
        STOKESLET_TRY(stokeslet_check_ambient_flow(around->boundary, around->normal, gradient));
    scene->has_gradient = false;
    for (size_t k = 0; k < 9; k++) {
        scene->gradient[k] = gradient ? gradient[k] : 0;
        scene->has_gradient |= scene->gradient[k] != 0;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_set_slip(stokeslet_scene *scene, size_t body,
                                          const double squirmer[2], const double *amplitudes) {
    STOKESLET_GUARD;
    STOKESLET_TRY(stokeslet_scene_require_idle(scene));
    STOKESLET_TRY(stokeslet_scene_check_index(scene, body));
    const stokeslet_body_shape *shape = scene->shapes + scene->shape_of[body];
    stokeslet_body_slip *slip = scene->slips + body;
    if (squirmer)
        STOKESLET_TRY(stokeslet_check_squirmer(shape, squirmer));
    if (amplitudes) {
        STOKESLET_REQUIRE(shape->slip.slips,
                          "body %zu takes no amplitudes: its shape was added with no slip", body);
        STOKESLET_REQUIRE(stokeslet_all_finite(amplitudes, shape->slip.slips),
                          "an amplitude of the slip of body %zu is not finite", body);
        memcpy(slip->amplitudes, amplitudes, shape->slip.slips * sizeof *amplitudes);
    }
    if (squirmer)
        memcpy(slip->squirmer, squirmer, sizeof slip->squirmer);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_require_apart(stokeslet_scene *scene, stokeslet_run *run,
                                               uint32_t culprits[2]) {
    uint32_t unwanted[2];
    culprits = culprits ? culprits : unwanted;
    culprits[0] = culprits[1] = STOKESLET_NO_BODY;
    STOKESLET_REQUIRE(scene->count, "the scene has no bodies");
    if (scene->is_apart)
        return STOKESLET_OK;
    stokeslet_arrangement bodies = stokeslet_scene_arrangement(scene, scene->poses);
    STOKESLET_TRY(stokeslet_find_gaps(scene->finder, &bodies, run, &scene->gaps));
    STOKESLET_TRY(stokeslet_require_apart(scene->finder, &bodies, &scene->gaps, run, culprits));
    culprits[0] = culprits[1] = STOKESLET_NO_BODY;
    scene->is_apart = true;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_gap(stokeslet_scene *scene, const stokeslet_control *control,
                                     double *gap, size_t bodies[2]) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(scene);
    STOKESLET_REQUIRE_POINTER(gap);
    stokeslet_run run;
    stokeslet_gap least = {.bodies = {STOKESLET_NO_BODY, STOKESLET_NO_BODY}};
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    stokeslet_status status = stokeslet_scene_require_apart(scene, &run, least.bodies);
    stokeslet_arrangement all = stokeslet_scene_arrangement(scene, scene->poses);
    if (status >= 0)
        status = stokeslet_least_gap(scene->finder, &all, &scene->gaps, &run, &least);
    for (size_t k = 0; bodies && k < 2; k++)
        bodies[k] = least.bodies[k] == STOKESLET_NO_BODY ? SIZE_MAX : least.bodies[k];
    if (status >= 0)
        *gap = least.width;
    return status;
}
