/* Trajectories, kept or streamed. */
#include "core/memory.h"
#include "motion/advice.h"
#include "motion/confined/paths.h"

#include <string.h>

struct stokeslet_trajectory {
    double *values;
    size_t rows, capacity, most_rows;
    stokeslet_warnings warnings;
};

static stokeslet_status advance_some(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    stokeslet_march *marches = context;
    for (size_t i = begin; i < end; i++) {
        /* A copy, since neighbors in the array share cache lines across threads. */
        stokeslet_march march = marches[i];
        STOKESLET_TRY(stokeslet_march_on(&march));
        marches[i] = march;
    }
    return STOKESLET_OK;
}

/* In rounds, so that the calling thread can always report and cancel. */
static stokeslet_status march_all(stokeslet_march *marches, size_t count, stokeslet_run *run) {
    for (;;) {
        double sum = 0, least = 1;
        for (size_t i = 0; i < count; i++) {
            sum += stokeslet_march_progress(&marches[i]);
            least = fmin(least, stokeslet_march_progress(&marches[i]));
        }
        if (least == 1)
            return STOKESLET_OK;
        STOKESLET_TRY(stokeslet_run_report(run, STOKESLET_INTEGRATING, sum / (double)count));
        STOKESLET_TRY(stokeslet_parallel_for(run, count, 1, advance_some, marches));
    }
}

/* The paths share a step, so the host hears only of the one that needs the shortest. */
static void tell_host(const stokeslet_plan *plan, const stokeslet_advice *gravest) {
    if (plan->options.warning && isfinite(gravest->step))
        plan->options.warning(plan->options.user, gravest->warning);
}

static stokeslet_status keep_warnings(const stokeslet_march *marches, size_t count,
                                      stokeslet_trajectory **trajectories) {
    stokeslet_advice gravest = {.step = INFINITY};
    for (size_t i = 0; i < count; i++) {
        stokeslet_advice advice = stokeslet_advise(&marches[i]);
        if (isfinite(advice.step))
            STOKESLET_TRY(stokeslet_warn(&trajectories[i]->warnings, "%s", advice.warning));
        if (advice.step < gravest.step)
            gravest = advice;
    }
    tell_host(marches->plan, &gravest);
    return STOKESLET_OK;
}

static stokeslet_status follow_confined(const stokeslet_march *marches, size_t count,
                                        stokeslet_run *run, stokeslet_trajectory **trajectories) {
    STOKESLET_SCOPED stokeslet_path_notes *notes = NULL;
    STOKESLET_NEW(notes, count);
    stokeslet_status status = stokeslet_follow_confined(marches, count, run, notes);
    for (size_t i = 0; i < count; i++)
        trajectories[i]->warnings = notes[i].warnings;
    return status;
}

static stokeslet_status refuse_rows(double rows) {
    return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY,
                          "%.3g rows do not fit in the memory limit: give an interval between "
                          "rows, or stream them",
                          rows);
}

static stokeslet_status keep_row(void *context, const double row[STOKESLET_ROW]) {
    stokeslet_trajectory *kept = context;
    if (kept->rows == kept->most_rows)
        return refuse_rows((double)kept->rows + 1);
    STOKESLET_TRY(stokeslet_reserve(&kept->values, &kept->capacity, kept->rows + 1,
                                    STOKESLET_ROW * sizeof *row));
    memcpy(kept->values + STOKESLET_ROW * kept->rows++, row, STOKESLET_ROW * sizeof *row);
    return STOKESLET_OK;
}

/* On failure, what was made is left for the caller to free. */
static stokeslet_status keep_all(const stokeslet_plan *plan, const double *orientations,
                                 size_t count, stokeslet_run *run,
                                 stokeslet_trajectory **trajectories) {
    size_t most_rows = run->memory_limit / count / (STOKESLET_ROW * sizeof(double));
    if (plan->rows > (double)most_rows)
        return refuse_rows(plan->rows * (double)count);
    STOKESLET_SCOPED stokeslet_march *marches = NULL;
    STOKESLET_NEW(marches, count);
    for (size_t i = 0; i < count; i++) {
        STOKESLET_NEW(trajectories[i], 1);
        stokeslet_trajectory *kept = trajectories[i];
        *kept = (stokeslet_trajectory){.capacity = (size_t)plan->rows, .most_rows = most_rows};
        STOKESLET_NEW(kept->values, kept->capacity * STOKESLET_ROW);
        marches[i] = stokeslet_march_start(plan, i, keep_row, kept);
        if (orientations)
            STOKESLET_TRY(
                stokeslet_pose_in(plan->options.start, orientations + 4 * i, &marches[i].pose));
    }
    if (plan->options.surroundings)
        return follow_confined(marches, count, run, trajectories);
    STOKESLET_TRY(march_all(marches, count, run));
    return keep_warnings(marches, count, trajectories);
}

static stokeslet_status compute(const stokeslet_mobility *mobility, const stokeslet_load *load,
                                const stokeslet_trajectory_options *options,
                                const double *orientations, size_t count,
                                const stokeslet_control *control,
                                stokeslet_trajectory **trajectories) {
    stokeslet_run run;
    stokeslet_plan plan;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(stokeslet_plan_make(mobility, load, options, run.isa, &plan));
    stokeslet_status status =
        count ? keep_all(&plan, orientations, count, &run, trajectories) : STOKESLET_OK;
    for (size_t i = 0; status < 0 && i < count; i++) {
        stokeslet_trajectory_free(trajectories[i]);
        trajectories[i] = NULL;
    }
    return status;
}

stokeslet_status stokeslet_trajectory_compute(const stokeslet_mobility *mobility,
                                              const stokeslet_load *load,
                                              const stokeslet_trajectory_options *options,
                                              const stokeslet_control *control,
                                              stokeslet_trajectory **trajectory) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(trajectory);
    *trajectory = NULL;
    return compute(mobility, load, options, NULL, 1, control, trajectory);
}

stokeslet_status stokeslet_trajectory_compute_many(const stokeslet_mobility *mobility,
                                                   const stokeslet_load *load,
                                                   const stokeslet_trajectory_options *options,
                                                   const double *orientations, size_t count,
                                                   const stokeslet_control *control,
                                                   stokeslet_trajectory **trajectories) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(trajectories);
    for (size_t i = 0; i < count; i++)
        trajectories[i] = NULL;
    STOKESLET_REQUIRE_POINTER(orientations);
    return compute(mobility, load, options, orientations, count, control, trajectories);
}

typedef struct listener {
    stokeslet_row_fn row;
    void *user;
} listener;

static stokeslet_status pass_row(void *context, const double row[STOKESLET_ROW]) {
    const listener *host = context;
    if (host->row(host->user, row))
        return STOKESLET_FAIL(STOKESLET_ERROR_CANCELLED, "cancelled by the row callback at time %g",
                              row[0]);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_trajectory_stream(const stokeslet_mobility *mobility,
                                             const stokeslet_load *load,
                                             const stokeslet_trajectory_options *options,
                                             const stokeslet_control *control, stokeslet_row_fn row,
                                             void *user) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(row);
    stokeslet_run run;
    stokeslet_plan plan;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(stokeslet_plan_make(mobility, load, options, run.isa, &plan));
    listener host = {row, user};
    stokeslet_march march = stokeslet_march_start(&plan, 0, pass_row, &host);
    if (plan.options.surroundings) {
        stokeslet_path_notes notes = {0};
        stokeslet_status status = stokeslet_follow_confined(&march, 1, &run, &notes);
        stokeslet_warnings_release(&notes.warnings);
        return status;
    }
    STOKESLET_TRY(march_all(&march, 1, &run));
    stokeslet_advice advice = stokeslet_advise(&march);
    tell_host(&plan, &advice);
    return STOKESLET_OK;
}

size_t stokeslet_trajectory_rows(const stokeslet_trajectory *trajectory) {
    return trajectory ? trajectory->rows : 0;
}

const double *stokeslet_trajectory_values(const stokeslet_trajectory *trajectory) {
    return trajectory ? trajectory->values : NULL;
}

const char *stokeslet_trajectory_warning(const stokeslet_trajectory *trajectory, size_t index) {
    return trajectory ? stokeslet_warnings_get(&trajectory->warnings, index) : NULL;
}

void stokeslet_trajectory_free(stokeslet_trajectory *trajectory) {
    if (!trajectory)
        return;
    free(trajectory->values);
    stokeslet_warnings_release(&trajectory->warnings);
    free(trajectory);
}
