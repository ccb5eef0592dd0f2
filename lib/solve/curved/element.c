/* The table of curved elements, and their error estimate: what the highest two orders add to the
 * resistance is more than all higher ones would. */
#include "solve/curved/curved.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "solve/curved/field.h"
#include "solve/curved/galerkin.h"
#include "solve/curved/gap.h"
#include "solve/curved/image.h"
#include "solve/curved/poles.h"
#include "solve/curved/refine.h"
#include "solve/curved/seed.h"
#include "solve/curved/traction.h"
#include "solve/tall.h"

/* The error that is claimed for each unit of that gain. The most that is left is on a box at the
 * highest order, where the error falls as its fourth power: 0.9 of the gain. */
#define CLAIM 2.0

/* The same for the integrals, in units of their accuracy. They err by up to one unit, and by five
 * on an ellipsoid a thousand times as wide as thick. */
#define QUADRATURE_ERROR 10

/* That holds while the modes' energies on their own are under this many times the resistance, as
 * they are on a needle. Beyond, the claim grows with them, and the next level's integrals are finer
 * by as much, up to the second factor. */
#define USUAL_CANCELLATION 10
#define MOST_TIGHTENING 30

/* The most nodes that are factorized. Past the first number the iteration is faster. On an exact
 * solid, whose elements are graded or face each other, it is slow or loose until the second. The
 * third is for tolerances that it cannot meet, and takes half a minute. */
#define FAST_DENSE_NODES 1200
#define GRADED_DENSE_NODES 3000
#define MOST_DENSE_NODES 6000

/* Refinement ends once this many levels in a row have not halved the outer rule's error. */
#define MOST_STALLS 3

/* Above the first error, as in a narrow gap, a finer level may well be worse. Under it, one that
 * exceeds the second is not to replace the result in hand. */
#define SOUND_ERROR 0.01
#define RUINED_ERROR 0.3

/* What rounding may move a point of a polynomial map by. */
#define MAP_ROUNDING 1e-13

static stokeslet_solver choose_solver(const stokeslet_problem *problem, size_t nodes,
                                      const stokeslet_run *run) {
    if (problem->solver != STOKESLET_SOLVER_AUTO)
        return problem->solver;
    bool exact = problem->body_count == 1 && problem->bodies->mesh->curved->thickness > 0;
    bool confined = problem->gap > 0 && !problem->bodies->mesh->curved->kinked;
    size_t most = confined || problem->tolerance < STOKESLET_LEAST_ITERATED_TOLERANCE
                      ? MOST_DENSE_NODES
                  : exact ? GRADED_DENSE_NODES
                          : FAST_DENSE_NODES;
    bool fits = stokeslet_galerkin_dense_bytes(nodes) <= (double)run->memory_limit;
    return fits && nodes <= most ? STOKESLET_SOLVER_DENSE : STOKESLET_SOLVER_AUTO;
}

/* An element's part of the gain goes to the direction in which each mode is a top one. */
static double share_gain(const stokeslet_galerkin *g, const double *weighted, size_t element,
                         stokeslet_indicator indicator) {
    const stokeslet_basis *basis = &g->set->basis;
    size_t size = 3 * g->set->columns;
    double parts[2] = {0, 0};
    for (size_t mode = 0; mode < basis->modes; mode++) {
        size_t first = (element * basis->modes + mode) * size;
        size_t along = mode / basis->order, across = mode % basis->order;
        double work = 0;
        for (size_t k = first; k < first + size; k++)
            work += weighted[k] * g->top_velocities[k];
        parts[0] += along > across ? work : along == across ? work / 2 : 0;
        parts[1] += along < across ? work : along == across ? work / 2 : 0;
    }
    for (int d = 0; d < 2; d++)
        indicator[d] = (float)fabs(parts[d]);
    return (double)indicator[0] + indicator[1];
}

/* Kinks are not graded, so their error falls only as the square of the order. */
static double claim_of(const stokeslet_curved_set *set) {
    double ratio = (double)set->basis.order / (double)set->basis.lower_order;
    for (size_t b = 0; b < set->body_count; b++)
        if (set->bodies[b].mesh->curved->kinked)
            return CLAIM * fmax(1, 1 / (ratio * ratio - 1));
    return CLAIM;
}

/* The integrals and sums err by a share of the modes' energies on their own. In a narrow gap those
 * far exceed the resistance, since the flows of the pressure on its two sides nearly cancel. */
static stokeslet_status find_cancellation(const stokeslet_galerkin *g, stokeslet_tall shape,
                                          double *room, double *energy) {
    stokeslet_curved_set *set = g->set;
    for (size_t k = 0; k < shape.rows * shape.width; k++)
        room[k] = g->near->diagonal[k / shape.width] * set->coefficients[k];
    STOKESLET_TRY(stokeslet_tall_gram(shape, set->coefficients, room, energy));
    set->cancellation =
        fmax(1, stokeslet_yardstick_measure(g->yardstick, energy) / USUAL_CANCELLATION);
    return STOKESLET_OK;
}

static stokeslet_status estimate(const stokeslet_galerkin *g, stokeslet_run *run,
                                 stokeslet_level *level) {
    const stokeslet_curved_set *set = g->set;
    size_t m = set->columns;
    stokeslet_tall shape = {3 * set->count * set->basis.modes, m, run};
    STOKESLET_SCOPED double *gain = NULL;
    STOKESLET_SCOPED double *emphasis = NULL;
    STOKESLET_SCOPED double *weighted = NULL;
    STOKESLET_NEW(gain, m * m);
    STOKESLET_NEW(emphasis, m * m);
    STOKESLET_NEW(weighted, shape.rows * m);
    STOKESLET_NEW(level->indicators, set->count);
    STOKESLET_TRY(find_cancellation(g, shape, weighted, gain));
    STOKESLET_TRY(stokeslet_tall_gram(shape, set->coefficients, g->top_velocities, gain));
    stokeslet_matrix_symmetrize(m, gain);
    /* The outer rule errs by at most the root of the energies of the skew part and the error. */
    double gained = stokeslet_yardstick_measure(g->yardstick, gain);
    double integrals = QUADRATURE_ERROR * set->accuracy + g->sum_error;
    level->reducible = claim_of(set) * gained + sqrt(gained * g->skew_energy) + g->outer_error +
                       (set->cancellation - 1) * integrals;
    level->error = level->reducible + g->solver_error + integrals + set->orders.omitted;
    if (!isfinite(level->error))
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the resistance on %zu curved elements is not positive definite",
                              set->count);
    STOKESLET_NEW(level->doubt, m * m);
    for (size_t k = 0; k < m * m; k++)
        level->doubt[k] = claim_of(set) * gain[k];
    stokeslet_yardstick_emphasize(g->yardstick, gain, emphasis);
    STOKESLET_TRY(stokeslet_tall_combine(shape, NULL, set->coefficients, emphasis, weighted));
    double total = 0;
    for (size_t e = 0; e < set->count; e++)
        total += share_gain(g, weighted, e, level->indicators[e]);
    for (size_t e = 0; total > 0 && e < set->count; e++)
        for (int d = 0; d < 2; d++)
            level->indicators[e][d] *= (float)(level->reducible / total);
    return STOKESLET_OK;
}

/* Takes the list's cells. `shift` is the least that is worth trying. */
static stokeslet_status solve_level(const stokeslet_problem *problem, stokeslet_cell_list *list,
                                    stokeslet_orders orders, double shift, stokeslet_run *run,
                                    stokeslet_level *level) {
    stokeslet_curved_set *set = NULL;
    stokeslet_status status = stokeslet_curved_set_build(problem, list, orders, run, &set);
    level->discretization = set;
    STOKESLET_TRY(status);
    size_t m = level->columns = set->columns, size = 3 * m * set->count * set->basis.modes;
    STOKESLET_SCOPED_BY(stokeslet_near_pairs_release) stokeslet_near_pairs near = {0};
    STOKESLET_SCOPED_BY(stokeslet_yardstick_release) stokeslet_yardstick yardstick = {0};
    STOKESLET_SCOPED double *velocities = NULL;
    STOKESLET_NEW(velocities, 2 * size);
    STOKESLET_NEW(level->resistance, m * m);
    STOKESLET_TRY(stokeslet_yardstick_create(&problem->velocities, &yardstick));
    STOKESLET_TRY(stokeslet_near_pairs_find(set, run, &near));
    if (problem->green)
        STOKESLET_TRY(stokeslet_near_images_integrate(set, problem->green, &near, run));
    STOKESLET_TRY(stokeslet_curved_velocities(problem, set, velocities));
    set->shift = shift;
    stokeslet_galerkin g = {.problem = problem,
                            .set = set,
                            .near = &near,
                            .yardstick = &yardstick,
                            .velocities = velocities,
                            .solver = choose_solver(problem, set->count * set->basis.modes, run),
                            .resistance = level->resistance,
                            .top_velocities = velocities + size};
    STOKESLET_TRY(g.solver == STOKESLET_SOLVER_DENSE ? stokeslet_galerkin_factorize(&g, run)
                                                     : stokeslet_galerkin_iterate(&g, run));
    set->skew_energy = g.skew_energy, set->outer_share = g.outer_error / problem->tolerance;
    level->count = set->count, level->solver = g.solver, level->iterations = g.iterations;
    return estimate(&g, run, level);
}

/* For other velocities on a body that is still alone. */
static stokeslet_status inherit_cells(const stokeslet_problem *problem, stokeslet_cell_list *list,
                                      stokeslet_orders *orders) {
    const stokeslet_curved_set *alone = problem->alone->discretization;
    for (size_t e = 0; e < alone->count; e++)
        STOKESLET_TRY(stokeslet_cell_append(list, alone->cells[e]));
    *orders = alone->orders;
    while (list->count * orders->order * orders->order < problem->least_nodes &&
           orders->order < STOKESLET_MOST_ORDER)
        orders->order++;
    return STOKESLET_OK;
}

static stokeslet_status first_level(const stokeslet_problem *problem, stokeslet_run *run,
                                    stokeslet_level *level) {
    STOKESLET_SCOPED_BY(stokeslet_cell_list_release) stokeslet_cell_list list = {0};
    stokeslet_orders orders;
    STOKESLET_TRY(
        (problem->least_nodes ? inherit_cells : stokeslet_seed_cells)(problem, &list, &orders));
    if (problem->gap > 0)
        STOKESLET_TRY(stokeslet_cut_cells_to_gap(problem, run, &list, &orders));
    return solve_level(problem, &list, orders, 0, run, level);
}

static stokeslet_status finer_level(const stokeslet_problem *problem, const stokeslet_level *coarse,
                                    const stokeslet_refinement *refinement, stokeslet_run *run,
                                    stokeslet_level *fine) {
    const stokeslet_curved_set *set = coarse->discretization;
    STOKESLET_SCOPED_BY(stokeslet_cell_list_release) stokeslet_cell_list list = {0};
    stokeslet_orders orders;
    if (set->stalls == MOST_STALLS)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_refine_cells(set, refinement, &list, &orders));
    if (!list.count)
        return STOKESLET_OK;
    orders.tightening = problem->gap > 0 ? fmax(set->cancellation, orders.tightening)
                                         : fmin(set->cancellation, MOST_TIGHTENING);
    if (problem->tolerance < STOKESLET_LEAST_ITERATED_TOLERANCE &&
        coarse->error < STOKESLET_LEAST_ITERATED_TOLERANCE &&
        choose_solver(problem, list.count * orders.order * orders.order, run) !=
            STOKESLET_SOLVER_DENSE)
        return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY,
                              "the dense matrix of %zu curved elements is too large", list.count);
    STOKESLET_TRY(
        solve_level(problem, &list, orders, set->shift / STOKESLET_SHIFT_GROWTH, run, fine));
    if (coarse->error < SOUND_ERROR && fine->error > RUINED_ERROR &&
        fine->columns == coarse->columns)
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the matrix of %zu curved elements is too close to singular",
                              fine->count);
    stokeslet_curved_set *made = fine->discretization;
    bool stalled = made->outer_share > fmax(1, 0.5 * set->outer_share) && fine->error < SOUND_ERROR;
    made->stalls = stalled ? set->stalls + 1 : 0;
    return STOKESLET_OK;
}

/* The normal is taken a little inside, since the tangents vanish on poles and sharp sides. */
static stokeslet_element_point point(const stokeslet_level *level, size_t element, double u,
                                     double v) {
    const stokeslet_curved_set *set = level->discretization;
    const stokeslet_curved_map *map = set->maps[element];
    double s = 2 * u - 1, t = 2 * v - 1;
    stokeslet_map_point inside = stokeslet_map_at(map, set->basis.isa, fmin(fmax(s, -0.998), 0.998),
                                                  fmin(fmax(t, -0.998), 0.998));
    bool on_edge = false;
    for (int side = 0; side < 4; side++)
        on_edge |= (side / 2 ? v : u) == side % 2 &&
                   stokeslet_cell_is_sharp(set->bodies, set->cells + element, side / 2, side % 2);
    return (stokeslet_element_point){
        stokeslet_map_at(map, set->basis.isa, s, t).point, vec3_unit(stokeslet_map_normal(&inside)),
        set->cells[element].body, map->departure, on_edge ? map->departure + MAP_ROUNDING : 0};
}

static stokeslet_status flow(const stokeslet_level *level, const stokeslet_green_function *green,
                             const stokeslet_level_flow *wanted, stokeslet_run *run) {
    STOKESLET_TRY(stokeslet_curved_flow(level, green, wanted, run));
    return wanted->pressures ? stokeslet_step_off_poles(level, green, wanted, run) : STOKESLET_OK;
}

static stokeslet_status tractions(const stokeslet_problem *problem, const stokeslet_level *level,
                                  stokeslet_run *run, stokeslet_tractions *pieces) {
    return stokeslet_curved_tractions(level->discretization, problem->green, run, pieces);
}

static void free_discretization(void *set) {
    stokeslet_curved_set_free(set);
}

const stokeslet_element stokeslet_curved_element = {.least_tolerance = 1e-8,
                                                    .first_level = first_level,
                                                    .finer_level = finer_level,
                                                    .point = point,
                                                    .flow = flow,
                                                    .tractions = tractions,
                                                    .free_discretization = free_discretization};
