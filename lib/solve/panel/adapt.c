/* The panel method: coarsen, then solve, estimate and refine until the tolerance is met. */
#include "core/matrix.h"
#include "core/memory.h"
#include "solve/methods.h"
#include "solve/panel/level.h"
#include "solve/panel/refine.h"
#include "solve/panel/seed.h"
#include "solve/panel/traction.h"
#include "solve/panel/tune.h"

#include <string.h>

#define MOST_LEVELS 30

/* The true deficit lies between these multiples of the estimated one. The result adds the first,
 * and so claims the difference. */
#define LEAST_DEFICIT tune("LO",0.6)
#define MOST_DEFICIT tune("HI",1.6)

/* The first guess at the roughness that coarsening may take away, and the share of the tolerance
 * that it may turn out to cost. */
#define ROUGHNESS_PER_TOLERANCE tune("ROUGH",0.03)
#define COARSENING_SHARE 0.45

/* A wall with ripples of mean |height x slope| acts like a flat one at most this many times that
 * farther out. */
#define RIPPLE_SHIFT 2.5

/* Fewer triangles are solved for as they are. */
#define FEW_TRIANGLES tune("FEW",1000)

typedef struct adaptation {
    const stokeslet_mesh *mesh;
    stokeslet_level_options options;
    stokeslet_run *run;
    stokeslet_surface surface;
    stokeslet_level level;
    double coarsening_error;
    double stretch; /* how much the last gain exceeded what was estimated; at least 1 */
    const char *obstacle;
} adaptation;

static void adaptation_release(adaptation *a) {
    stokeslet_surface_release(&a->surface);
    stokeslet_level_release(&a->level);
}

/* Hadamard: moving a wall out by d raises the resistance by d times its shear stress squared. */
static double coarsening_error(const adaptation *a) {
    if (!a->surface.departures)
        return 0;
    const stokeslet_level *level = &a->level;
    size_t m = a->options.modes;
    double moved[STOKESLET_MODE_MATRIX] = {0}, rippled[STOKESLET_MODE_MATRIX] = {0};
    for (size_t i = 0; i < level->set.count; i++) {
        const stokeslet_panel_geometry *g = level->set.geometry + i;
        stokeslet_departure departure = a->surface.departures[level->set.panels[i].facet];
        const double *force = level->forces + 3 * m * i;
        vec3 shear[STOKESLET_ALL_MODES];
        for (size_t k = 0; k < m; k++) {
            shear[k] = vec3_cross(g->normal, (vec3){force[k], force[m + k], force[2 * m + k]});
            for (size_t l = 0; l <= k; l++) {
                double product = vec3_dot(shear[k], shear[l]) / g->area;
                moved[l * m + k] = moved[k * m + l] += departure.offset * product;
                rippled[l * m + k] = rippled[k * m + l] += departure.roughness * product;
            }
        }
    }
    if (tune("V",0)>1) fprintf(stderr,"   moved %g rippled %g\n",stokeslet_mode_error(m, moved, level->resistance),stokeslet_mode_error(m, rippled, level->resistance));
    return stokeslet_mode_error(m, moved, level->resistance) +
           RIPPLE_SHIFT * stokeslet_mode_error(m, rippled, level->resistance);
}

static double claim_per_deficit(const adaptation *a) {
    return MOST_DEFICIT * a->stretch - LEAST_DEFICIT;
}

static double total_error(const adaptation *a) {
    return claim_per_deficit(a) * a->level.deficit.size + a->level.solver_error + a->coarsening_error;
}

static void trace(const adaptation *a, double ratio) {
    const stokeslet_level *l = &a->level;
    if (tune("V",0)) fprintf(stderr,"  n %6zu pts %.1f near %5.0f it %2zu deficit %.2e gain/est %.2f solver %.1e coarse %.1e total %.2e  t %.2f\n", l->set.count, (double)l->set.first_point[l->set.count]/l->set.count,(double)l->near_pairs/l->set.count,l->iterations,l->deficit.size,ratio,l->solver_error,a->coarsening_error,total_error(a),stokeslet_run_seconds(a->run));
}

static stokeslet_status start(adaptation *a, double roughness) {
    adaptation_release(a);
    STOKESLET_SCOPED_BY(stokeslet_panel_list_release) stokeslet_panel_list list = {0};
    STOKESLET_TRY(stokeslet_coarsen(a->mesh, roughness, a->run, &a->surface));
    STOKESLET_TRY(stokeslet_seed_panels(&a->surface, &list));
    a->options.expected = a->options.tolerance;
    STOKESLET_TRY(stokeslet_level_solve(&list, NULL, &a->options, a->run, &a->level));
    a->stretch = 1;
    a->coarsening_error = coarsening_error(a);
    trace(a,0);
    return STOKESLET_OK;
}

/* The resistance gained between two levels, over the fall of their estimated deficits. */
static double gain_over_estimate(size_t m, const stokeslet_level *coarse, const stokeslet_level *fine) {
    double yardstick[STOKESLET_MODE_MATRIX], inverse[STOKESLET_MODE_MATRIX] = {0};
    double weights[STOKESLET_MODE_MATRIX], gain = 0, fall = 0;
    stokeslet_mode_yardstick(m, fine->resistance, yardstick);
    stokeslet_matrix_invert(m, yardstick, inverse);
    stokeslet_matrix_congruence(m, m, inverse, coarse->deficit.matrix, weights);
    for (size_t k = 0; k < m * m; k++) {
        gain += weights[k] * (fine->resistance[k] - coarse->resistance[k]);
        fall += weights[k] * (coarse->deficit.matrix[k] - fine->deficit.matrix[k]);
    }
    return gain / fall;
}

static stokeslet_status refine_once(adaptation *a) {
    stokeslet_level *level = &a->level;
    double tolerance = a->options.tolerance;
    double room = fmax(0.9 * tolerance - a->coarsening_error, 0.3 * tolerance);
    double goal = fmin(tune("AIM",0.75) * room / claim_per_deficit(a), 0.7 * level->deficit.size);
    /* Two even steps cost less than a long one and a short one. */
    double steps = ceil(log(level->deficit.size / goal) / log(tune("STEP",6)));
    goal = level->deficit.size * pow(goal / level->deficit.size, 1 / steps);
    STOKESLET_SCOPED_BY(stokeslet_panel_list_release) stokeslet_panel_list list = {0};
    STOKESLET_SCOPED_BY(stokeslet_level_release) stokeslet_level finer = {0};
    STOKESLET_TRY(stokeslet_refine(&level->set, &level->deficit, goal, 6 * level->set.count + 500, &list));
    if (list.count == level->set.count) {
        a->obstacle = "the panels cannot be made finer";
        return STOKESLET_OK;
    }
    a->options.expected = fmax(goal, 0.7 * tolerance);
    STOKESLET_TRY(stokeslet_level_solve(&list, level, &a->options, a->run, &finer));
    double ratio = gain_over_estimate(a->options.modes, level, &finer);
    stokeslet_level coarser = *level;
    *level = finer, finer = coarser;
    a->coarsening_error = coarsening_error(a);
    trace(a,ratio);
    return STOKESLET_OK;
}

static stokeslet_status adapt(adaptation *a) {
    double tolerance = a->options.tolerance;
    double roughness = a->mesh->info.triangles > FEW_TRIANGLES ? ROUGHNESS_PER_TOLERANCE * tolerance : 0;
    STOKESLET_TRY(start(a, roughness));
    for (int level = 0; total_error(a) > tolerance && !a->obstacle; level++) {
        if (level == MOST_LEVELS) {
            a->obstacle = "refinement has stopped gaining";
        } else if (a->run->time_limit && stokeslet_run_seconds(a->run) > a->run->time_limit) {
            a->obstacle = "the time limit was reached";
        } else if (a->coarsening_error > COARSENING_SHARE * tolerance) {
            roughness *= 0.5 * COARSENING_SHARE * tolerance / a->coarsening_error;
            STOKESLET_TRY(start(a, roughness));
        } else {
            STOKESLET_TRY(refine_once(a));
        }
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_solve_panels(const stokeslet_mesh *mesh,
                                        const stokeslet_mobility_options *options,
                                        stokeslet_run *run, stokeslet_solution *solution) {
    size_t m = solution->modes;
    STOKESLET_SCOPED_BY(adaptation_release)
    adaptation a = {.mesh = mesh, .options = {m, options->solver, options->tolerance, 0}, .run = run};
    STOKESLET_TRY(adapt(&a));
    for (size_t k = 0; k < m * m; k++)
        solution->resistance[k] = a.level.resistance[k] + LEAST_DEFICIT * a.level.deficit.matrix[k];
    solution->error_estimate = total_error(&a);
    STOKESLET_TRY(stokeslet_store_panels(&a.level, &a.surface, run, solution));
    if (!a.obstacle)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_warn(&solution->warnings,
                                 "the tolerance %g was not reached with %zu panels, as %s: the error "
                                 "estimate is %.2g",
                                 options->tolerance, solution->count, a.obstacle, solution->error_estimate));
    return STOKESLET_INEXACT;
}
