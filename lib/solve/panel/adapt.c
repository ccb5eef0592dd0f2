/* The panel method: coarsen, then solve, estimate and refine until the tolerance is met. */
#include "core/matrix.h"
#include "core/memory.h"
#include "solve/methods.h"
#include "solve/panel/coarsening.h"
#include "solve/panel/refine.h"
#include "solve/panel/seed.h"
#include "solve/panel/spheres.h"
#include "solve/panel/traction.h"

#include <string.h>

#define MOST_LEVELS 30
#define MOST_PANELS 2000000

/* The true deficit lies between these multiples of the estimated one. The result adds the first,
 * and so claims the difference. */
#define LEAST_DEFICIT 0.35
#define MOST_DEFICIT 1.3

/* A refinement seldom gains more than this share of what the estimate foretold. */
#define USUAL_GAIN 0.9

/* Past this share of the tolerance, the surface is coarsened again, less; past the second if that
 * would waste refined levels. */
#define COARSENING_SHARE 0.45
#define LATE_COARSENING_SHARE 0.7

/* One level aims to divide the deficit by at most this, with at most this many times the panels. */
#define LONGEST_STEP 8
#define MOST_GROWTH 6

typedef struct adaptation {
    const stokeslet_mesh *mesh;
    stokeslet_level_options options;
    stokeslet_run *run;
    double roughness;          /* that the surface was coarsened to */
    bool finest;               /* no less coarse a surface fits */
    stokeslet_surface surface; /* empty for beads */
    stokeslet_level level;
    stokeslet_deficit deficit; /* no parts: not estimated yet */
    double coarsening_error;
    double stretch; /* how much the last gain exceeded the usual; at least 1 */
    const char *obstacle;
} adaptation;

static void adaptation_release(adaptation *a) {
    stokeslet_surface_release(&a->surface);
    stokeslet_level_release(&a->level);
    stokeslet_deficit_release(&a->deficit);
}

/* Flat panels resist more than the spheres that they stand for, and the slip at their corners shows
 * it: by up to 0.8 of the estimated deficit, for far-apart beads, which only translate. So for
 * beads the result adds nothing, and the claim covers both signs. */
static double added_deficit(const adaptation *a) {
    return a->mesh->radii ? 0 : LEAST_DEFICIT;
}

static double claim_per_deficit(const adaptation *a) {
    return MOST_DEFICIT * a->stretch - added_deficit(a);
}

static double total_error(const adaptation *a) {
    return claim_per_deficit(a) * a->deficit.size + a->level.solver_error + a->coarsening_error;
}

/* By the peak that was measured for a panel, its sums and the level before it. */
static size_t affordable_panels(const adaptation *a) {
    double pairs =
        a->level.set.count ? (double)a->level.near_pairs / (double)a->level.set.count : 60;
    double bytes = 2000 + 900 * (double)a->options.modes +
                   1.2 * stokeslet_sparse_bytes(pairs, STOKESLET_SYMMETRIC_BLOCK);
    return (size_t)fmin((double)a->run->memory_limit / bytes, MOST_PANELS);
}

static double coarsening_error(const adaptation *a) {
    return a->mesh->radii ? stokeslet_small_bead_error(a->mesh, &a->level)
                          : stokeslet_coarsening_error(&a->surface, &a->level);
}

/* Replaces surface and level; on failure they stay as they were. */
static stokeslet_status start(adaptation *a, double roughness) {
    STOKESLET_SCOPED_BY(adaptation_release) adaptation fresh = {0};
    STOKESLET_SCOPED_BY(stokeslet_panel_list_release) stokeslet_panel_list list = {0};
    if (a->mesh->radii) {
        STOKESLET_TRY(stokeslet_seed_beads(a->mesh, affordable_panels(a), a->run, &list));
    } else {
        STOKESLET_TRY(stokeslet_coarsen(a->mesh, roughness, a->run, &fresh.surface));
        STOKESLET_TRY(stokeslet_seed_panels(&fresh.surface, &list));
    }
    if (list.count > affordable_panels(a))
        return STOKESLET_FAIL(
            STOKESLET_ERROR_MEMORY,
            "this body needs at least %zu panels, and only %zu fit in %.3g GB of memory",
            list.count, affordable_panels(a), (double)a->run->memory_limit / 1e9);
    a->options.expected = a->options.tolerance;
    STOKESLET_TRY(stokeslet_level_solve(&list, NULL, &a->options, a->run, &fresh.level));
    adaptation_release(a);
    a->surface = fresh.surface, a->level = fresh.level;
    memset(&fresh, 0, sizeof fresh);
    a->roughness = roughness, a->stretch = 1;
    a->coarsening_error = coarsening_error(a);
    return STOKESLET_OK;
}

/* Coarsens further while the panels do not fit. */
static stokeslet_status start_within_memory(adaptation *a) {
    double roughness = stokeslet_first_roughness(a->mesh, a->options.tolerance);
    stokeslet_status status = start(a, roughness);
    while (status == STOKESLET_ERROR_MEMORY && roughness > 0 && roughness < 1e-3) {
        a->finest = true, roughness *= 8;
        status = start(a, roughness);
    }
    return status;
}

static stokeslet_status coarsen_less(adaptation *a) {
    /* The error goes about as the roughness; aim at half of what is allowed. */
    double factor = 0.5 * COARSENING_SHARE * a->options.tolerance / a->coarsening_error;
    stokeslet_status status = start(a, a->roughness * fmin(factor, 0.3));
    a->finest = status == STOKESLET_ERROR_MEMORY;
    return a->finest ? STOKESLET_OK : status;
}

/* A guard against a kind of body that the estimate misjudges: the resistance gained between two
 * levels, over the fall of their estimated deficits. */
static double gain_over_estimate(const adaptation *coarse, const adaptation *fine) {
    size_t m = coarse->level.modes;
    double gain = 0, fall = 0;
    for (size_t k = 0; k < m * m; k++) {
        double weight = coarse->deficit.emphasis[k];
        gain += weight * (fine->level.resistance[k] - coarse->level.resistance[k]);
        fall += weight * (coarse->deficit.matrix[k] - fine->deficit.matrix[k]);
    }
    return gain / fmax(fall, 0.5 * coarse->deficit.size);
}

static double next_goal(const adaptation *a) {
    double tolerance = a->options.tolerance, now = a->deficit.size;
    /* The solver takes its share, and the model of a cut is a little hopeful. */
    double room =
        fmax(0.92 * tolerance - a->coarsening_error, 0.2 * fmax(tolerance, a->coarsening_error));
    double goal = fmin(0.85 * room / claim_per_deficit(a), 0.6 * now);
    /* Two even steps cost less than a long one and a short one. */
    return now * pow(goal / now, 1 / ceil(log(now / goal) / log(LONGEST_STEP)));
}

/* Replaces the level by a finer one; on failure it stays as it was. */
static stokeslet_status refine_once(adaptation *a) {
    size_t count = a->level.set.count, most = affordable_panels(a);
    if (most < count + count / 5)
        return STOKESLET_ERROR_MEMORY;
    if (most > MOST_GROWTH * count + 500)
        most = MOST_GROWTH * count + 500;
    double goal = next_goal(a);
    STOKESLET_SCOPED_BY(stokeslet_panel_list_release) stokeslet_panel_list list = {0};
    STOKESLET_SCOPED_BY(adaptation_release) adaptation finer = {0};
    STOKESLET_TRY(stokeslet_refine(&a->level.set, &a->deficit, goal, most, a->run, &list));
    if (list.count == count || a->deficit.size < 0.1 * total_error(a)) {
        a->obstacle = "finer panels would not help";
        return STOKESLET_OK;
    }
    if (a->mesh->radii)
        stokeslet_fit_to_beads(a->mesh, &list);
    a->options.expected = fmax(goal, a->options.tolerance);
    STOKESLET_TRY(stokeslet_level_solve(&list, &a->level, &a->options, a->run, &finer.level));
    STOKESLET_TRY(stokeslet_estimate_deficit(&finer.level, a->run, &finer.deficit));
    a->stretch = fmax(1, gain_over_estimate(a, &finer) / USUAL_GAIN);
    stokeslet_level_release(&a->level);
    stokeslet_deficit_release(&a->deficit);
    a->level = finer.level, a->deficit = finer.deficit;
    memset(&finer, 0, sizeof finer);
    a->coarsening_error = coarsening_error(a);
    return STOKESLET_OK;
}

const char *stokeslet_panel_obstacle(stokeslet_status status, const stokeslet_run *run) {
    if (status == STOKESLET_ERROR_MEMORY)
        return "more would not fit in memory";
    if (status == STOKESLET_ERROR_NUMERICAL)
        return "finer ones give a matrix too close to singular";
    return status == STOKESLET_ERROR_CANCELLED && run->expired ? STOKESLET_OUT_OF_TIME : NULL;
}

static stokeslet_status improve(adaptation *a, bool last) {
    bool estimated = a->deficit.parts;
    double share = estimated ? LATE_COARSENING_SHARE : COARSENING_SHARE;
    bool too_coarse = a->coarsening_error > share * a->options.tolerance && !a->finest && !last;
    if (!estimated && !too_coarse)
        return stokeslet_estimate_deficit(&a->level, a->run, &a->deficit);
    if (last) {
        a->obstacle = "refinement has stopped gaining";
        return STOKESLET_OK;
    }
    stokeslet_status status = too_coarse ? coarsen_less(a) : refine_once(a);
    if (status < 0 && estimated)
        a->obstacle = stokeslet_panel_obstacle(status, a->run);
    return a->obstacle ? STOKESLET_OK : status;
}

stokeslet_status stokeslet_solve_panels(const stokeslet_mesh *mesh,
                                        const stokeslet_mobility_options *options,
                                        stokeslet_run *run, stokeslet_solution **solution) {
    STOKESLET_TRY(stokeslet_solution_start(mesh, options, solution));
    stokeslet_solution *result = *solution;
    size_t m = result->modes;
    STOKESLET_SCOPED_BY(adaptation_release)
    adaptation a = {.mesh = mesh,
                    .options = {m, options->solver, options->tolerance, 0},
                    .run = run,
                    .finest = mesh->radii};
    STOKESLET_TRY(start_within_memory(&a));
    for (int step = 0; !a.obstacle && !(a.deficit.parts && total_error(&a) <= options->tolerance);
         step++)
        STOKESLET_TRY(improve(&a, step >= MOST_LEVELS));
    for (size_t k = 0; k < m * m; k++)
        result->resistance[k] = a.level.resistance[k] + added_deficit(&a) * a.deficit.matrix[k];
    result->error_estimate = total_error(&a);
    result->obstacle = a.obstacle;
    run->may_expire = false;
    return stokeslet_store_panels(&a.level, &a.surface, run, result);
}
