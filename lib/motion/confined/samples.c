#include "motion/confined/samples.h"

#include "core/memory.h"
#include "motion/march.h"

#define UNBOUNDED_SHARE 0.05
/* Of a Brownian path's tolerance: the rest is left to interpolation. */
#define BROWNIAN_SHARE 0.5

/* The host hears of the paths' progress, not of each solve's. */
static int pass_progress(void *user, const char *stage, double fraction) {
    (void)stage, (void)fraction;
    stokeslet_samples *samples = user;
    return stokeslet_run_report(samples->run, STOKESLET_INTEGRATING, samples->progress) < 0;
}

static stokeslet_status solve(stokeslet_samples *samples, stokeslet_sample *sample) {
    const stokeslet_course *course = samples->course;
    stokeslet_run run = *samples->run;
    if (run.time_limit && stokeslet_run_seconds(&run) > run.time_limit)
        samples->late = true;
    run.time_limit = 0, run.user = samples, run.progress = run.progress ? pass_progress : NULL;
    stokeslet_pose_request request = {sample->pose, sample->gap,
                                      stokeslet_samples_tolerance(samples), UNBOUNDED_SHARE};
    if (course->plan->options.thermal_energy > 0)
        request.tolerance =
            fmax(BROWNIAN_SHARE * request.tolerance, course->confinement.mobility->tolerance);
    stokeslet_tensor tensor;
    double error;
    STOKESLET_TRY(stokeslet_run_report(samples->run, STOKESLET_INTEGRATING, samples->progress));
    STOKESLET_TRY(stokeslet_confined_tensor(&course->confinement, &request, &run, &tensor, &error));
    sample->error = fmax(error, 0);
    sample->miss = error > stokeslet_samples_tolerance(samples) ? error : 0;
    sample->hindrance = stokeslet_hindrance_of(course, sample->pose.orientation, &tensor);
    return STOKESLET_OK;
}

static bool is_same_pose(const stokeslet_pose *a, const stokeslet_pose *b) {
    return a->orientation.w == b->orientation.w && a->position.x == b->position.x &&
           vec3_distance(a->position, b->position) == 0 &&
           vec3_distance(a->orientation.v, b->orientation.v) == 0;
}

stokeslet_status stokeslet_sample_at(stokeslet_samples *samples, const stokeslet_pose *pose,
                                     double gap, size_t *index) {
    const stokeslet_course *course = samples->course;
    const stokeslet_pose upright = {vec3_sub(stokeslet_centroid_at(course, pose), course->centroid),
                                    {.w = 1}};
    if (course->symmetry == STOKESLET_SPHERICAL)
        pose = &upright;
    for (*index = 0; *index < samples->count; ++*index)
        if (samples->all[*index].gap == gap && is_same_pose(&samples->all[*index].pose, pose))
            return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_reserve(&samples->all, &samples->capacity, samples->count + 1,
                                    sizeof *samples->all));
    samples->all[*index] = (stokeslet_sample){*pose, .gap = gap};
    STOKESLET_TRY(solve(samples, samples->all + *index));
    samples->count++;
    return STOKESLET_OK;
}
