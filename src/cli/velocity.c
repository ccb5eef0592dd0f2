/* stokeslet velocity */
#include "deadline.h"
#include "extension.h"
#include "load.h"
#include "message.h"
#include "motions.h"
#include "output.h"
#include "placed.h"
#include "scene.h"

#include <stdlib.h>
#include <string.h>

static void describe_many(record *out, const void *subject) {
    const loaded_scene *loaded = subject;
    describe_scene(out, loaded);
    record_heading(out, "Speed of which the estimate is a share");
    record_number(out, "speed", loaded->info.speed, "m/s");
}

static int solve_scene(loaded_scene *loaded) {
    double *rows = calloc(loaded->count, 12 * sizeof *rows);
    if (!rows)
        return FAIL(NULL, "out of memory");
    motions found = {loaded->count, rows, rows + 6 * loaded->count, describe_many, loaded};
    stokeslet_control control = control_since(loaded->given, loaded->started);
    loaded->info.size = sizeof loaded->info;
    int status =
        check_solved(loaded, stokeslet_scene_velocities(loaded->handle, &control, found.motion,
                                                        found.forces, &loaded->info));
    if (!status)
        status = print_motions(loaded->given, &found);
    free(rows);
    return status;
}

static int add_swimmer(stokeslet_scene *scene, const body *placed, const double load[6]) {
    const arguments *given = placed->given;
    stokeslet_scene_body swimmer;
    stokeslet_scene_body_defaults(&swimmer, sizeof swimmer);
    memcpy(swimmer.pose, placed->pose, sizeof swimmer.pose);
    memcpy(swimmer.load, load, sizeof swimmer.load);
    take_numbers(given, OPT_SQUIRMER, swimmer.squirmer);
    TRY(check(stokeslet_scene_add_shape(scene, placed->mesh, placed->info.origin, NULL, NULL),
              placed->path));
    TRY(check(stokeslet_scene_add_body(scene, &swimmer, NULL), placed->path));
    return check(stokeslet_scene_set_gradient(scene, ambient_gradient(given)), placed->path);
}

static int solve_swimmer(stokeslet_scene *scene, body *placed, double motion[6]) {
    stokeslet_control control = remaining_control(placed);
    stokeslet_scene_info info = {.size = sizeof info};
    stokeslet_status status = stokeslet_scene_velocities(scene, &control, motion, NULL, &info);
    if (status == STOKESLET_INEXACT) {
        placed->inexact = true;
        warn(placed->path, stokeslet_error_message());
    }
    placed->info.error_estimate = info.error_estimate;
    return check(status, placed->path);
}

/* A tensor takes a slip only in endless fluid, so a squirmer is solved as a scene of one body. */
static int swim_as_scene(body *placed, const double load[6], double motion[6]) {
    if (!placed->mesh)
        return FAIL(placed->path, "--squirmer needs the body itself: a saved tensor holds no slip");
    stokeslet_scene_options options = scene_options(placed->given);
    stokeslet_scene *scene;
    TRY(check(stokeslet_scene_create(&options, &scene), placed->path));
    int status = add_swimmer(scene, placed, load);
    if (!status)
        status = solve_swimmer(scene, placed, motion);
    stokeslet_scene_free(scene);
    return status;
}

static void describe_one(record *out, const void *placed) {
    describe_body(out, placed);
}

static int solve_placed(const body *at_pose) {
    const arguments *given = at_pose->given;
    body placed = *at_pose;
    stokeslet_load driving = load_on(&placed);
    double motion[6], load[6];
    memcpy(load, driving.force, sizeof driving.force);
    memcpy(load + 3, driving.torque, sizeof driving.torque);
    TRY(has(given, OPT_SQUIRMER)
            ? swim_as_scene(&placed, load, motion)
            : check(stokeslet_mobility_respond(placed.mobility, load, ambient_gradient(given),
                                               motion, NULL),
                    placed.path));
    TRY(print_motions(given, &(motions){1, motion, load, describe_one, &placed}));
    return placed.inexact ? EXIT_INEXACT : EXIT_DONE;
}

static int solve_body(const body *loaded) {
    return loaded->placement.placed ? solve_placed(loaded) : with_placed(loaded, solve_placed);
}

int run_velocity(const arguments *given) {
    static const option_id for_tensors[] = {OPT_NORMALIZE, OPT_SOLVER, OPT_NONE};
    if (has(given, OPT_SQUIRMER) && first_given(given, for_tensors))
        return MISUSE("--squirmer does not go with --%s here", first_given(given, for_tensors));
    if (has(given, OPT_OUTPUT))
        TRY(check_room_for_json(given));
    TRY(check_extension(output_path(given), ".csv", "the velocities are written as CSV"));
    return has(given, OPT_SCENE) ? with_scene(given, solve_scene)
                                 : with_body(given, given->operands[0], solve_body);
}
