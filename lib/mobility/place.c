/* From a tensor in endless fluid to placed ones. */
#include "core/memory.h"
#include "mobility/confinement.h"

#include <string.h>

static void describe_boundary(const stokeslet_surroundings *surroundings, double tank_scale,
                              stokeslet_site *site) {
    site->boundary = surroundings->boundary;
    if (!surroundings->tank) {
        vec3_store(site->normal, surroundings->normal);
        return;
    }
    const stokeslet_mesh_info *tank = &surroundings->tank->info;
    stokeslet_format(site->tank, sizeof site->tank, "%s", tank->name);
    vec3_store(site->tank_lower, vec3_scale(vec3_load(tank->lower), tank_scale));
    vec3_store(site->tank_upper, vec3_scale(vec3_load(tank->upper), tank_scale));
    site->tank_volume = tank->volume * pow(tank_scale, 3);
}

/* The body in endless fluid at that pose. */
static stokeslet_record turned_record(const stokeslet_mobility *mobility,
                                      const stokeslet_pose *pose) {
    stokeslet_record record = mobility->record;
    record.tensor = stokeslet_tensor_turn(&record.tensor, pose->orientation);
    vec3_store(record.centroid, quat_rotate(pose->orientation, vec3_load(record.centroid)));
    record.site = stokeslet_blank_record.site;
    record.site.placed = true;
    stokeslet_pose_out(pose, record.site.pose);
    memcpy(record.site.unbounded, record.tensor.matrix, sizeof record.site.unbounded);
    return record;
}

static stokeslet_status only_turn(const stokeslet_mobility *mobility, const stokeslet_pose *pose,
                                  stokeslet_mobility **placed) {
    stokeslet_record record = turned_record(mobility, pose);
    STOKESLET_TRY(stokeslet_mobility_from_record(&record, NULL, placed));
    return stokeslet_warnings_append(&(*placed)->warnings, &mobility->warnings);
}

/* What the solve in endless fluid missed is no longer of concern. */
static stokeslet_status keep_warnings(const stokeslet_mobility *mobility,
                                      stokeslet_mobility *placed) {
    const stokeslet_solution *solution = placed->solution;
    STOKESLET_TRY(stokeslet_warnings_append(
        &placed->warnings, solution->mesh ? &solution->mesh->warnings : &mobility->warnings));
    STOKESLET_TRY(stokeslet_warnings_append(&placed->warnings, &solution->warnings));
    return solution->obstacle
               ? stokeslet_warn_of_obstacle(solution, solution->tolerance, &placed->warnings)
               : STOKESLET_OK;
}

static stokeslet_status solve_at(const stokeslet_confinement *confinement,
                                 const stokeslet_pose_request *request, stokeslet_run *run,
                                 stokeslet_mobility **placed) {
    const stokeslet_mobility *mobility = confinement->mobility;
    STOKESLET_SCOPED_BY(stokeslet_solution_free_at) stokeslet_solution *solution = NULL;
    STOKESLET_TRY(stokeslet_confined_solution(confinement, request, true, run, &solution));
    stokeslet_record record = turned_record(mobility, &request->pose);
    STOKESLET_TRY(stokeslet_lab_tensor(&mobility->record, request->pose.orientation, solution,
                                       &record.tensor));
    record.error_estimate = solution->error_estimate, record.points = solution->count;
    record.site.gap = request->gap;
    describe_boundary(confinement->surroundings, stokeslet_tank_scale(&record), &record.site);
    STOKESLET_TRY(stokeslet_mobility_from_record(&record, NULL, placed));
    stokeslet_mobility *made = *placed;
    made->solution = stokeslet_solution_share(solution);
    made->tolerance = mobility->tolerance, made->solver = mobility->solver;
    made->refinable = mobility->refinable;
    STOKESLET_TRY(stokeslet_surroundings_copy(confinement->surroundings, &made->surroundings));
    return keep_warnings(mobility, made);
}

/* All the poses are checked before any is solved. */
static stokeslet_status take_poses(const stokeslet_confinement *confinement, const double *poses,
                                   size_t count, stokeslet_pose_request *requests) {
    for (size_t i = 0; i < count; i++) {
        stokeslet_pose_request *request = requests + i;
        request->tolerance = confinement->mobility->tolerance;
        stokeslet_status status =
            stokeslet_pose_in(poses + 7 * i, poses + 7 * i + 3, &request->pose);
        if (status >= 0 && confinement->clearance)
            status = stokeslet_clearance_gap(confinement->clearance, &request->pose, &request->gap);
        if (status < 0 && count > 1)
            return STOKESLET_FAIL(status, "pose %zu of %zu: %s", i + 1, count,
                                  stokeslet_error_message());
        STOKESLET_TRY(status);
    }
    return STOKESLET_OK;
}

static stokeslet_status judge(stokeslet_mobility *const *placed, size_t count) {
    size_t missed = 0;
    double worst = 0;
    for (size_t i = 0; i < count; i++)
        if (placed[i]->solution && placed[i]->solution->obstacle)
            missed++, worst = fmax(worst, placed[i]->record.error_estimate);
    if (!missed)
        return STOKESLET_OK;
    if (count == 1)
        return STOKESLET_FAIL(STOKESLET_INEXACT,
                              "the tolerance of %g was not reached: the error estimate is %.2g",
                              placed[0]->tolerance, worst);
    return STOKESLET_FAIL(STOKESLET_INEXACT,
                          "the tolerance of %g was not reached at %zu of %zu poses: the largest "
                          "error estimate is %.2g",
                          placed[0]->tolerance, missed, count, worst);
}

/* On failure, what was made is left for the caller to free. */
static stokeslet_status place_all(const stokeslet_mobility *mobility,
                                  const stokeslet_surroundings *surroundings, const double *poses,
                                  size_t count, stokeslet_run *run, stokeslet_mobility **placed) {
    STOKESLET_SCOPED_BY(stokeslet_confinement_release)
    stokeslet_confinement confinement = {.mobility = mobility};
    STOKESLET_SCOPED stokeslet_pose_request *requests = NULL;
    STOKESLET_TRY(surroundings
                      ? stokeslet_confinement_start(mobility, surroundings, run, &confinement)
                      : stokeslet_require_unplaced(mobility, "another pose"));
    STOKESLET_NEW(requests, count);
    STOKESLET_TRY(take_poses(&confinement, poses, count, requests));
    for (size_t i = 0; i < count; i++) {
        STOKESLET_TRY(stokeslet_run_report(run, "placing the body", (double)i / (double)count));
        STOKESLET_TRY(surroundings ? solve_at(&confinement, requests + i, run, placed + i)
                                   : only_turn(mobility, &requests[i].pose, placed + i));
    }
    return judge(placed, count);
}

stokeslet_status stokeslet_mobility_place(const stokeslet_mobility *mobility,
                                          const stokeslet_surroundings *surroundings,
                                          const double *poses, size_t count,
                                          const stokeslet_control *control,
                                          stokeslet_mobility **placed) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(placed);
    for (size_t i = 0; i < count; i++)
        placed[i] = NULL;
    STOKESLET_REQUIRE_POINTER(mobility);
    STOKESLET_REQUIRE_POINTER(poses);
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    stokeslet_status status = place_all(mobility, surroundings, poses, count, &run, placed);
    for (size_t i = 0; status < 0 && i < count; i++)
        stokeslet_mobility_free_at(placed + i);
    return status;
}
