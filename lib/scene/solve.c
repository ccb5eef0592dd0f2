/* The public calls that solve a scene as it stands. */
#include "core/memory.h"
#include "scene/equations.h"
#include "scene/linkage.h"

/* So that a struct of no size is refused before the solve, not after. */
static stokeslet_status clear_info(stokeslet_scene_info *info) {
    stokeslet_scene_info blank = {0};
    return info ? stokeslet_struct_out(info, &blank, sizeof blank, "info") : STOKESLET_OK;
}

static stokeslet_status judge(const stokeslet_scene *scene, const stokeslet_accuracy *accuracy,
                              stokeslet_scene_info *info) {
    stokeslet_scene_info ours = {.error_estimate = accuracy->error,
                                 .speed = accuracy->speed,
                                 .unknowns = accuracy->unknowns,
                                 .iterations = accuracy->iterations};
    if (info)
        STOKESLET_TRY(stokeslet_struct_out(info, &ours, sizeof ours, "info"));
    if (!accuracy->obstacle)
        return STOKESLET_OK;
    return STOKESLET_FAIL(STOKESLET_INEXACT,
                          "the tolerance of %g was not reached: the error estimate is %.2g, and %s",
                          scene->options.tolerance, accuracy->error, accuracy->obstacle);
}

stokeslet_status stokeslet_scene_velocities(stokeslet_scene *scene,
                                            const stokeslet_control *control, double *motions,
                                            double *forces, stokeslet_scene_info *info) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(scene);
    STOKESLET_REQUIRE_POINTER(motions);
    stokeslet_run run;
    STOKESLET_TRY(clear_info(info));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(stokeslet_check_held_trees(scene, false));
    STOKESLET_TRY(stokeslet_scene_require_apart(scene, &run, NULL));
    STOKESLET_SCOPED_BY(stokeslet_equations_release) stokeslet_equations equations = {0};
    stokeslet_motion_request request = {scene->poses, &scene->gaps, scene->options.tolerance, 0};
    stokeslet_accuracy accuracy = {0};
    STOKESLET_TRY(stokeslet_equations_set_up(&equations, scene, scene->poses, NULL));
    STOKESLET_TRY(stokeslet_equations_solve(&equations, scene, &request, &run, motions, &accuracy));
    if (forces)
        stokeslet_equations_forces(&equations, scene->count, forces);
    return judge(scene, &accuracy, info);
}

static stokeslet_status afford_matrix(const stokeslet_scene *scene, const stokeslet_run *run) {
    char what[64];
    stokeslet_format(what, sizeof what, "the mobility matrix of %zu bodies", scene->count);
    if (stokeslet_run_afford(run, stokeslet_grand_mobility_bytes(scene->count), what) >= 0)
        return STOKESLET_OK;
    return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY,
                          "%s: `velocity` (stokeslet_scene_velocities) gives their motion without "
                          "the matrix",
                          stokeslet_error_message());
}

static stokeslet_status warn_of_constraints(stokeslet_scene *scene) {
    for (size_t body = 0; body < scene->count; body++)
        if (scene->members[body].fixed || scene->members[body].link.kind)
            return stokeslet_warn(&scene->warnings,
                                  "the mobility matrix is that of free bodies: it ignores joints, "
                                  "and that a body is fixed");
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_mobility(stokeslet_scene *scene, const stokeslet_control *control,
                                          double *matrix, stokeslet_scene_info *info) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(scene);
    STOKESLET_REQUIRE(scene->count, "the scene has no bodies");
    stokeslet_run run;
    STOKESLET_TRY(clear_info(info));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(afford_matrix(scene, &run));
    if (!matrix)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_scene_require_apart(scene, &run, NULL));
    stokeslet_arrangement bodies = stokeslet_scene_arrangement(scene, scene->poses);
    stokeslet_accuracy accuracy = {0};
    STOKESLET_TRY(stokeslet_solve_grand_mobility(
        scene->fluid, &bodies, &scene->gaps, scene->options.tolerance, &run, matrix, &accuracy));
    STOKESLET_TRY(warn_of_constraints(scene));
    return judge(scene, &accuracy, info);
}
