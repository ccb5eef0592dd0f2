/* Paths move in parallel, in rounds. Between rounds the calling thread makes the solves that they
 * want, each with all the threads, and can report and cancel. */
#include "motion/confined/paths.h"

#include "core/memory.h"
#include "motion/confined/path.h"

typedef struct call {
    stokeslet_course course;
    stokeslet_samples samples;
    stokeslet_mobility_table table;
    stokeslet_path *paths;
    size_t count;
} call;

static void release_call(call *c) {
    for (size_t i = 0; i < c->count; i++)
        stokeslet_path_release(c->paths + i);
    free(c->paths);
    free(c->samples.all);
    stokeslet_mobility_table_release(&c->table);
    stokeslet_confinement_release(&c->course.confinement);
}

/* Refuses a start across the boundary. */
static stokeslet_status find_gap(const call *c, const stokeslet_march *marches, size_t index,
                                 double *gap) {
    stokeslet_status status =
        stokeslet_clearance_gap(c->course.confinement.clearance, &marches[index].pose, gap);
    if (status == STOKESLET_ERROR_GEOMETRY && c->count > 1)
        return STOKESLET_FAIL(status, "at orientation %zu %s", index, stokeslet_error_message());
    return status;
}

static stokeslet_status start_paths(call *c, const stokeslet_march *marches, size_t count) {
    stokeslet_run *run = c->samples.run;
    bool tabulated = marches->plan->options.thermal_energy > 0 && !c->course.in_tank;
    size_t each =
        sizeof *c->paths + (tabulated ? 0 : sizeof(stokeslet_model) + sizeof(stokeslet_forecast));
    STOKESLET_TRY(stokeslet_run_afford(run, (double)count * (double)each, "following the paths"));
    STOKESLET_NEW(c->paths, count);
    c->count = count;
    bool is_centered_sphere =
        c->course.symmetry == STOKESLET_SPHERICAL && vec3_norm(c->course.centroid) == 0;
    double gap = NAN;
    for (size_t i = 0; i < count; i++) {
        STOKESLET_TRY(stokeslet_run_report(run, STOKESLET_INTEGRATING, 0));
        if (i == 0 || !is_centered_sphere)
            STOKESLET_TRY(find_gap(c, marches, i, &gap));
        STOKESLET_TRY(stokeslet_path_start(&c->course, marches + i, gap, c->paths + i));
    }
    return STOKESLET_OK;
}

static stokeslet_status go_on(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    call *c = context;
    for (size_t i = begin; i < end; i++)
        STOKESLET_TRY(stokeslet_path_go_on(c->paths + i, &c->samples, &c->table));
    return STOKESLET_OK;
}

static stokeslet_status follow(call *c) {
    for (;;) {
        STOKESLET_TRY(stokeslet_parallel_for(c->samples.run, c->count, 1, go_on, c));
        size_t ended = 0;
        double sum = 0;
        for (const stokeslet_path *path = c->paths; path < c->paths + c->count; path++) {
            ended += path->ended;
            sum += path->ended ? 1 : stokeslet_march_progress(&path->stepper.march);
        }
        if (ended == c->count)
            return STOKESLET_OK;
        c->samples.progress = sum / (double)c->count;
        STOKESLET_TRY(
            stokeslet_run_report(c->samples.run, STOKESLET_INTEGRATING, c->samples.progress));
        for (size_t i = 0; i < c->count; i++)
            if (c->paths[i].wants_solve)
                STOKESLET_TRY(stokeslet_path_supply(c->paths + i, &c->samples, &c->table));
    }
}

/* Of contact first, and of accuracy last. */
static stokeslet_status warn_of(const call *c, const stokeslet_path *path,
                                stokeslet_warnings *warnings) {
    if (!isnan(path->contact_time))
        STOKESLET_TRY(stokeslet_warn(warnings,
                                     "contact forces first acted at time %.4g, to keep a gap of "
                                     "%.3g: they have no friction, and the motion from then on "
                                     "depends on that gap",
                                     path->contact_time, path->contact_gap));
    if (c->samples.late)
        return stokeslet_warn(warnings,
                              "the tolerance %g was not reached: the time limit passed, and the "
                              "rest of the path was followed to %g",
                              c->course.tolerance, fmax(STOKESLET_LATE_TOLERANCE, path->miss));
    if (path->miss > 0)
        return stokeslet_warn(warnings,
                              "the tolerance %g was not reached along the whole path: the "
                              "mobility's error estimate is up to %.2g",
                              c->course.tolerance, path->miss);
    return STOKESLET_OK;
}

/* The host hears of the earliest contact and the worst miss. */
static stokeslet_status conclude(const call *c, stokeslet_path_notes *notes) {
    stokeslet_path gravest = {.contact_time = NAN};
    for (size_t i = 0; i < c->count; i++) {
        const stokeslet_path *path = c->paths + i;
        notes[i].solves = c->samples.count;
        STOKESLET_TRY(warn_of(c, path, &notes[i].warnings));
        if (isnan(gravest.contact_time) || path->contact_time < gravest.contact_time)
            gravest.contact_time = path->contact_time, gravest.contact_gap = path->contact_gap;
        gravest.miss = fmax(gravest.miss, path->miss);
    }
    const stokeslet_trajectory_options *options = &c->course.plan->options;
    STOKESLET_SCOPED_BY(stokeslet_warnings_release) stokeslet_warnings told = {0};
    STOKESLET_TRY(warn_of(c, &gravest, &told));
    for (size_t i = 0; i < told.count && options->warning; i++)
        options->warning(options->user, told.texts[i]);
    if (c->samples.late || gravest.miss > 0)
        return STOKESLET_FAIL(STOKESLET_INEXACT, "%s",
                              stokeslet_warnings_get(&told, told.count - 1));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_follow_confined(const stokeslet_march *marches, size_t count,
                                           stokeslet_run *run, stokeslet_path_notes *notes) {
    STOKESLET_SCOPED_BY(release_call) call c = {.samples.run = run};
    c.samples.course = &c.course;
    STOKESLET_TRY(stokeslet_course_start(marches->plan, run, &c.course));
    STOKESLET_TRY(start_paths(&c, marches, count));
    STOKESLET_TRY(follow(&c));
    return conclude(&c, notes);
}
