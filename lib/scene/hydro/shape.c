/* A shape's boundary elements, solved for every flow of its basis. */
#include "scene/hydro/shape.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "solve/curved/curved.h"
#include "solve/methods.h"
#include "solve/yardstick.h"

#include <string.h>

enum { RIGID = STOKESLET_RIGID_MODES, LINEAR = STOKESLET_ALL_MODES };

/* The error that the basis's last flow may have, for each unit of leniency. Those before it get
 * less, geometrically in their wavenumber, as a neighbor's flow has more of them. */
#define LAST_FLOW_ERROR 0.05

/* Curved elements start with this many nodes for each of the basis, and the second number more. */
#define NODES_A_NODE 3.5
#define MORE_NODES 300

/* The errors of rules, sums and coarsening grow with a flow's wavenumber, and the iteration's with
 * its leniency. This many times their share of the linear modes is claimed for the others. */
#define FINER_ERROR 4

/* The models of a sphere do not come from the basis. */
static void forget_basis(stokeslet_solved_shape *shape, bool all_models) {
    stokeslet_flow_basis_release(&shape->basis.flows);
    free(shape->basis.resistance), free(shape->basis.doubt);
    shape->basis = (stokeslet_solved_basis){0};
    for (int rank = 0; rank < (shape->is_sphere && !all_models ? 1 : STOKESLET_RANKS); rank++)
        stokeslet_reduced_model_release(shape->models + rank);
}

void stokeslet_solved_shape_release(stokeslet_solved_shape *shape) {
    forget_basis(shape, true);
    stokeslet_nodes_release(&shape->nodes);
    stokeslet_swimmer_release(&shape->swimmer);
    stokeslet_solution_free_at(&shape->alone);
}

/* What a time limit cut short is not kept, since the next call may have the time. */
static stokeslet_status require_whole(stokeslet_status status, bool may_expire,
                                      stokeslet_run *run) {
    run->may_expire = may_expire;
    return status >= 0 && run->expired
               ? STOKESLET_FAIL(STOKESLET_ERROR_CANCELLED, STOKESLET_OUT_OF_TIME)
               : status;
}

static stokeslet_status solve_body(stokeslet_solved_shape *shape, double tolerance,
                                   stokeslet_run *run) {
    stokeslet_mobility_options options = stokeslet_default_mobility_options;
    options.tolerance = tolerance, options.strain = true, options.method = STOKESLET_METHOD_PANEL;
    const stokeslet_element *element =
        shape->mesh->curved ? &stokeslet_curved_element : &stokeslet_flat_element;
    bool may_expire = run->may_expire;
    STOKESLET_TRY(
        require_whole(stokeslet_solve_elements(shape->mesh, element, &options, run, &shape->alone),
                      may_expire, run));
    return stokeslet_nodes_start(&shape->alone->level, &shape->nodes);
}

/* What met an obstacle stands, unless there is now more memory. */
stokeslet_status stokeslet_shape_solve_alone(stokeslet_solved_shape *shape, bool squirms,
                                             double tolerance, stokeslet_run *run) {
    bool hindered = shape->alone &&
                    (shape->alone->obstacle || shape->basis.obstacle || shape->swimmer.obstacle) &&
                    run->memory_limit > shape->memory_limit;
    shape->memory_limit = shape->alone && !hindered && shape->memory_limit < run->memory_limit
                              ? shape->memory_limit
                              : run->memory_limit;
    bool solved = !hindered && shape->alone &&
                  (shape->alone->tolerance <= tolerance || shape->alone->obstacle);
    squirms |= shape->swimmer.squirms;
    if (solved && squirms == shape->swimmer.squirms)
        return STOKESLET_OK;
    stokeslet_status status = STOKESLET_OK;
    bool may_expire = run->may_expire;
    forget_basis(shape, true);
    stokeslet_swimmer_release(&shape->swimmer);
    if (!solved) {
        stokeslet_solved_shape_release(shape);
        status = solve_body(shape, tolerance, run);
    }
    if (status >= 0)
        status = require_whole(
            stokeslet_swimmer_solve(shape->alone, squirms, &shape->slip, run, &shape->swimmer),
            may_expire, run);
    if (status < 0)
        stokeslet_solved_shape_release(shape);
    return status;
}

typedef struct columns {
    const stokeslet_solved_shape *shape;
    stokeslet_run *run;
} columns;

static stokeslet_status evaluate(const void *context, const stokeslet_surface_points *where,
                                 double *velocities) {
    const columns *c = context;
    size_t flows = c->shape->basis.flows.columns, step = flows + c->shape->swimmer.count;
    STOKESLET_TRY(stokeslet_flow_basis_evaluate(&c->shape->basis.flows, where->count, where->points,
                                                step, c->run, velocities));
    return stokeslet_swimmer_evaluate(&c->shape->swimmer, where, step, velocities + flows);
}

/* The k-th flow on a surface has a wavenumber of about the root of k. */
static void set_leniencies(const stokeslet_solved_shape *shape, double tolerance, double leniency,
                           double *leniencies) {
    size_t flows = shape->basis.flows.columns;
    double first = sqrt(LINEAR), last = sqrt((double)flows);
    for (size_t k = LINEAR; k < flows; k++)
        leniencies[k] = leniency * pow(LAST_FLOW_ERROR / tolerance,
                                       (sqrt((double)k + 1) - first) / (last - first));
    for (size_t k = 0; k < shape->swimmer.count; k++)
        leniencies[flows + k] = stokeslet_slip_leniency(shape->swimmer.roughness);
}

/* What the level's own doubt leaves of its error is a share of each flow's energy.
 */
static stokeslet_status keep_level(const stokeslet_level *level,
                                   const stokeslet_boundary_velocities *velocities,
                                   stokeslet_solved_basis *basis) {
    size_t m = level->columns;
    STOKESLET_SCOPED_BY(stokeslet_yardstick_release) stokeslet_yardstick yardstick = {0};
    STOKESLET_TRY(stokeslet_yardstick_create(velocities, &yardstick));
    STOKESLET_NEW(basis->resistance, m * m);
    STOKESLET_NEW(basis->doubt, m * m);
    memcpy(basis->resistance, level->resistance, m * m * sizeof(double));
    stokeslet_yardstick_set(&yardstick, level->resistance);
    double rest = fmax(level->error - stokeslet_yardstick_measure(&yardstick, level->doubt), 0);
    for (size_t k = 0; k < m * m; k++)
        basis->doubt[k] = level->doubt[k] + rest * level->resistance[k];
    for (size_t k = 0; k < m; k++)
        basis->doubt[k * (m + 1)] +=
            rest * (k < LINEAR ? stokeslet_yardstick_floor(&yardstick, level->resistance, k)
                               : FINER_ERROR * level->resistance[k * (m + 1)]);
    double rigid[RIGID * RIGID], doubt[RIGID * RIGID];
    for (size_t k = 0; k < RIGID * RIGID; k++)
        rigid[k] = level->resistance[k / RIGID * m + k % RIGID],
        doubt[k] = basis->doubt[k / RIGID * m + k % RIGID];
    basis->error = stokeslet_matrix_relative_norm(RIGID, doubt, rigid);
    return STOKESLET_OK;
}

static stokeslet_status solve_basis(stokeslet_solved_shape *shape, int rank, double tolerance,
                                    double leniency, stokeslet_run *run) {
    const stokeslet_solution *alone = shape->alone;
    stokeslet_solved_basis *basis = &shape->basis;
    STOKESLET_TRY(stokeslet_flow_basis_create(&shape->nodes, stokeslet_nodes_of_rank(rank), run,
                                              &basis->flows));
    size_t m = basis->columns = basis->flows.columns + (rank ? shape->swimmer.count : 0);
    STOKESLET_SCOPED double *leniencies = NULL;
    STOKESLET_NEW(leniencies, m + shape->swimmer.count);
    set_leniencies(shape, tolerance, leniency, leniencies);
    columns context = {shape, run};
    stokeslet_problem problem = stokeslet_setting_problem(&alone->setting);
    problem.velocities = (stokeslet_boundary_velocities){
        m, RIGID, STOKESLET_STRAINS, evaluate, &context, .leniency = leniencies};
    problem.tolerance = tolerance, problem.alone = &alone->level;
    problem.least_nodes = (size_t)(NODES_A_NODE * (double)basis->flows.count + MORE_NODES);
    basis->obstacle = alone->obstacle;
    if (!rank)
        return keep_level(&alone->level, &problem.velocities, basis);
    STOKESLET_SCOPED_BY(stokeslet_level_release) stokeslet_level level = {0};
    bool may_expire = run->may_expire;
    stokeslet_status status =
        stokeslet_adapt(&problem, alone->level.element, run, &level, &basis->obstacle);
    STOKESLET_TRY(require_whole(status, may_expire, run));
    return keep_level(&level, &problem.velocities, basis);
}

stokeslet_status stokeslet_shape_solve_basis(stokeslet_solved_shape *shape, int rank,
                                             double tolerance, double leniency,
                                             stokeslet_run *run) {
    stokeslet_solved_basis *basis = &shape->basis;
    if (basis->tolerance > 0) {
        if (basis->rank >= rank &&
            (basis->obstacle || (basis->tolerance <= tolerance && basis->leniency <= leniency)))
            return STOKESLET_OK;
        rank = basis->rank > rank ? basis->rank : rank;
        tolerance = fmin(tolerance, basis->tolerance);
    }
    forget_basis(shape, false);
    STOKESLET_TRY(solve_basis(shape, rank, tolerance, leniency, run));
    basis->rank = rank, basis->tolerance = tolerance, basis->leniency = leniency;
    return STOKESLET_OK;
}
