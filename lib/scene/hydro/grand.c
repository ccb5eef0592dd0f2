/* The goal of the grand mobility: the motion under every load. */
#include "core/lanczos.h"
#include "core/matrix.h"
#include "core/memory.h"
#include "core/product.h"
#include "scene/hydro/elements.h"
#include "scene/hydro/refine.h"

#include <string.h>

/* The sums take this many columns at once. */
enum { BATCH = 12 };

/* Of the tolerance: what the iteration may leave of a column, and what is claimed for that. The
 * errors of the columns add up, and count for more where a film slows the motion. */
#define ITERATION_SHARE 0.005
#define ITERATION_CLAIM 0.1

/* A shape's error counts most under the load that the bodies resist most, beside what they would
 * alone. This many steps of inverse iteration come near it, and the factor covers the rest. */
#define INVERSE_STEPS 12
#define HARDEST_LOAD 1.1

typedef struct matrix_goal {
    stokeslet_resolution resolution;
    size_t order;
    double *matrices[2]; /* coarse and fine, at viscosity 1 */
    const stokeslet_constraint *dampers;
    size_t damper_count, unknowns, iterations;
    double *matrix; /* the caller's */
    stokeslet_accuracy *accuracy;
} matrix_goal;

static void goal_release(matrix_goal *g) {
    stokeslet_resolution_release(&g->resolution);
    free(g->matrices[0]);
    free(g->matrices[1]);
}

double stokeslet_grand_mobility_bytes(size_t count) {
    return 4 * 36 * (double)count * (double)count * sizeof(double);
}

/* A reduced scene with room to solve it. */
typedef struct solver {
    stokeslet_reduced *reduced;
    stokeslet_equilibrium problem;
    double *loads;
} solver;

static void solver_release(solver *s) {
    stokeslet_reduced_free_at(&s->reduced);
    free(s->loads);
}

static stokeslet_status solver_start(matrix_goal *g, bool fine, size_t columns, stokeslet_run *run,
                                     solver *s) {
    stokeslet_reduced_scene scene = stokeslet_scene_at(&g->resolution, fine);
    double tolerance = g->resolution.tolerance;
    STOKESLET_TRY(stokeslet_reduced_create(&scene, columns, STOKESLET_SUM_SHARE * tolerance, run,
                                           &s->reduced));
    g->unknowns = g->order + stokeslet_reduced_response(s->reduced)->modes;
    STOKESLET_NEW(s->loads, (2 * g->order + g->unknowns + g->damper_count) * columns);
    double *motions = s->loads + g->order * columns, *state = motions + g->order * columns;
    s->problem = (stokeslet_equilibrium){.levers = g->resolution.levers,
                                         .loads = s->loads,
                                         .constraints = g->dampers,
                                         .constraint_count = g->damper_count,
                                         .tolerance = ITERATION_SHARE * tolerance,
                                         .multipliers = state + g->unknowns * columns,
                                         .state = state,
                                         .motions = motions};
    return STOKESLET_OK;
}

static stokeslet_status solve(void *context, bool fine, const stokeslet_constraint *dampers,
                              size_t count, stokeslet_run *run) {
    matrix_goal *g = context;
    size_t n = g->order;
    STOKESLET_SCOPED_BY(solver_release) solver s = {0};
    g->dampers = dampers, g->damper_count = count;
    if (!g->matrices[fine])
        STOKESLET_NEW(g->matrices[fine], n * n);
    STOKESLET_TRY(solver_start(g, fine, BATCH, run, &s));
    for (size_t first = 0; first < n; first += BATCH) {
        size_t width = n - first < BATCH ? n - first : BATCH;
        STOKESLET_TRY(
            stokeslet_run_report(run, "solving the scene", (fine + (double)first / (double)n) / 2));
        memset(s.loads, 0, n * BATCH * sizeof(double));
        memset(s.problem.multipliers, 0, count * BATCH * sizeof(double));
        for (size_t j = 0; j < width; j++)
            s.loads[(first + j) * BATCH + j] = 1;
        STOKESLET_TRY(
            stokeslet_solve_equilibrium(stokeslet_reduced_response(s.reduced), &s.problem, run));
        for (size_t i = 0; i < n; i++)
            memcpy(g->matrices[fine] + i * n + first, s.problem.motions + i * BATCH,
                   width * sizeof(double));
    }
    stokeslet_matrix_symmetrize(n, g->matrices[fine]);
    g->iterations = s.problem.iterations;
    return STOKESLET_OK;
}

typedef struct comparison {
    size_t order;
    const double *factor, *change;
    double *spare;
} comparison;

static void apply_whitened(const void *context, const double *x, double *y) {
    const comparison *c = context;
    memcpy(c->spare, x, c->order * sizeof *x);
    stokeslet_matrix_backward(c->order, 1, c->factor, c->spare);
    stokeslet_matrix_multiply(c->order, c->order, 1, c->change, c->spare, y);
    stokeslet_matrix_forward(c->order, 1, c->factor, y);
}

static void find_hardest_load(const matrix_goal *g, const double *factor, const double *blocks,
                              double *load, double *spare) {
    size_t n = g->order;
    for (size_t i = 0; i < n; i++)
        load[i] = sin(1 + (double)(i * i)) / sqrt(g->matrices[1][i * (n + 1)]);
    for (int step = 0; step < INVERSE_STEPS; step++) {
        for (size_t b = 0; 6 * b < n; b++)
            stokeslet_matrix_multiply(6, 6, 1, blocks + 36 * b, load + 6 * b, spare + 6 * b);
        stokeslet_matrix_forward(n, 1, factor, spare);
        double size = 0;
        for (size_t i = 0; i < n; i++)
            size = hypot(size, spare[i]);
        stokeslet_matrix_backward(n, 1, factor, spare);
        for (size_t i = 0; i < n; i++)
            load[i] = spare[i] / size;
    }
}

/* That load dissipates 1. The errors of all the shapes add up in it, so each is given their sum, in
 * the proportion of its own error to the worst. */
static stokeslet_status judge_shapes(matrix_goal *g, const double *factor, stokeslet_run *run,
                                     double *errors) {
    const stokeslet_resolution *r = &g->resolution;
    STOKESLET_SCOPED_BY(solver_release) solver s = {0};
    STOKESLET_TRY(solver_start(g, true, 1, run, &s));
    const stokeslet_response *response = stokeslet_reduced_response(s.reduced);
    find_hardest_load(g, factor, response->blocks, s.loads, s.problem.motions);
    STOKESLET_TRY(stokeslet_solve_equilibrium(response, &s.problem, run));
    STOKESLET_TRY(stokeslet_reduced_energies(s.reduced, s.problem.state, run, errors));
    double sum = 0, worst = 0;
    for (size_t b = 0; b < r->count; b++) {
        errors[b] *= b < r->bodies->count ? 1 : stokeslet_tube_leak(r->bodies);
        sum += errors[b], worst = fmax(worst, errors[b]);
    }
    for (size_t b = 0; b < r->count; b++)
        errors[b] = fmax(worst > 0 ? HARDEST_LOAD * sum * errors[b] / worst : 0,
                         r->shapes[b]->models[r->ranks[1][b]].rigid_error);
    return STOKESLET_OK;
}

static stokeslet_status judge(void *context, stokeslet_run *run, stokeslet_judgement *judgement) {
    matrix_goal *g = context;
    size_t n = g->order;
    double *change = g->matrices[0], *fine = g->matrices[1];
    STOKESLET_SCOPED double *factor = NULL;
    STOKESLET_NEW(factor, n * n + 4 * n);
    memcpy(factor, fine, n * n * sizeof *fine);
    if (!stokeslet_matrix_cholesky(n, factor))
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the mobility of the scene is not positive definite");
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            double own = (change[i * n + j] -= fine[i * n + j]) / sqrt(fine[i * (n + 1)]) /
                         sqrt(fine[j * (n + 1)]);
            judgement->changes[i / 6] = hypot(judgement->changes[i / 6], own);
        }
    double *work = factor + n * n;
    judgement->change = stokeslet_spectral_radius(n, apply_whitened,
                                                  &(comparison){n, factor, change, work}, work + n);
    judgement->other = ITERATION_CLAIM * g->resolution.tolerance, judgement->motions = NULL;
    return judge_shapes(g, factor, run, judgement->shape_errors);
}

static void give(const matrix_goal *g, const double *matrix, size_t unknowns, size_t iterations) {
    for (size_t k = 0; k < g->order * g->order; k++)
        g->matrix[k] = matrix[k] / g->resolution.fluid->viscosity;
    g->accuracy->speed = NAN, g->accuracy->unknowns = unknowns,
    g->accuracy->iterations = iterations;
}

static void keep(void *context) {
    const matrix_goal *g = context;
    give(g, g->matrices[1], g->unknowns, g->iterations);
}

static stokeslet_status solve_on_elements(void *context, double bar, stokeslet_run *run,
                                          stokeslet_accuracy *accuracy) {
    const matrix_goal *g = context;
    const stokeslet_resolution *r = &g->resolution;
    stokeslet_element_scene scene = {r->bodies, r->gaps, .tolerance = r->tolerance};
    STOKESLET_SCOPED_BY(stokeslet_solved_elements_release) stokeslet_solved_elements solved = {0};
    STOKESLET_TRY(stokeslet_solve_on_elements(&scene, run, &solved));
    if (solved.error >= bar)
        return STOKESLET_OK;
    accuracy->error = solved.error;
    accuracy->obstacle = solved.obstacle ? solved.obstacle : "facets allow no less than 1e-5";
    give(g, solved.mobility, solved.unknowns, solved.iterations);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_solve_grand_mobility(stokeslet_hydrodynamics *fluid,
                                                const stokeslet_arrangement *bodies,
                                                const stokeslet_gap_list *gaps, double tolerance,
                                                stokeslet_run *run, double *matrix,
                                                stokeslet_accuracy *accuracy) {
    STOKESLET_SCOPED_BY(goal_release)
    matrix_goal g = {{fluid, bodies, gaps, .tolerance = tolerance, .every_motion = true},
                     6 * bodies->count,
                     .matrix = matrix,
                     .accuracy = accuracy};
    stokeslet_goal goal = {solve, judge, keep, solve_on_elements, &g, !fluid->has_solved, false};
    STOKESLET_TRY(stokeslet_resolution_start(&g.resolution));
    return stokeslet_reach_goal(&g.resolution, &goal, run, accuracy);
}
