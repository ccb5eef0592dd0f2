/* The modes and the multipliers of the constraints minimize one positive definite form. Conjugate
 * gradients find them, for each column on its own. Which contacts act is found by block principal
 * pivoting around that. */
#include "scene/hydro/drained.h"

#include "core/memory.h"

#include <string.h>

#define MOST_ITERATIONS 500

/* Where nothing moves, the iteration still resolves this share of what the loads would do. */
#define LEAST_LOAD_SHARE 0.02

/* After this many exchanges that leave no fewer faults, one contact changes at a time, which is
 * sure to end. The second number only guards against rounding. */
#define BLOCK_TRIES 3
#define MOST_EXCHANGES 200

/* The unknowns are the modes, then the multipliers in the drained matrix's order. */
typedef struct iteration {
    const stokeslet_response *response;
    stokeslet_equilibrium *problem;
    stokeslet_run *run;
    stokeslet_drained drained;
    size_t columns, loads, unknowns; /* the last two count rows */
    double *residual, *suggested, *direction, *image;
    double *in, *out;     /* of the response */
    double *energies;     /* of each column's residual */
    double *sums, *steps; /* room for one number a column */
    bool *acting, *settled;
} iteration;

static void iteration_release(iteration *it) {
    stokeslet_drained_release(&it->drained);
    free(it->residual);
    free(it->in);
    free(it->energies);
    free(it->acting);
}

static const stokeslet_constraint *acting_constraint(const iteration *it, size_t row) {
    return it->problem->constraints + it->drained.order[row];
}

static void add_loads(const iteration *it, const double *multipliers, double *loads) {
    size_t m = it->columns;
    for (size_t row = 0; row < it->drained.count; row++) {
        const stokeslet_constraint *c = acting_constraint(it, row);
        for (int k = 0; k < 6 * stokeslet_constraint_ends(c); k++)
            for (size_t j = 0; j < m; j++)
                loads[(6 * (size_t)c->bodies[k / 6] + k % 6) * m + j] +=
                    c->coefficients[k / 6][k % 6] * multipliers[row * m + j];
    }
}

/* From the response's output for those multipliers. */
static void take_image(const iteration *it, const double *multipliers, double *image) {
    size_t m = it->columns, modes = it->response->modes;
    memcpy(image, it->out + it->loads * m, modes * m * sizeof *image);
    for (size_t k = 0; k < it->drained.count * m; k++)
        image[modes * m + k] =
            stokeslet_constraint_rate(acting_constraint(it, k / m), it->out + k % m, m) +
            it->drained.compliances[k / m] * multipliers[k];
}

static stokeslet_status start(iteration *it) {
    stokeslet_equilibrium *p = it->problem;
    size_t m = it->columns, modes = it->response->modes;
    stokeslet_drained_release(&it->drained);
    STOKESLET_TRY(stokeslet_drained_factorize(it->response, p->constraints, it->acting,
                                              p->constraint_count, it->run, &it->drained));
    it->unknowns = modes + it->drained.count;
    for (size_t k = 0; k < p->constraint_count * m; k++)
        p->multipliers[k] = it->acting[k / m] ? p->multipliers[k] : 0;
    for (size_t k = 0; k < it->drained.count * m; k++)
        it->direction[k] = p->multipliers[it->drained.order[k / m] * m + k % m];
    memcpy(p->state, p->loads, it->loads * m * sizeof(double));
    add_loads(it, it->direction, p->state);
    STOKESLET_TRY(
        it->response->apply(it->response->context, it->run, p->state, p->driven, it->out));
    for (size_t k = 0; p->ambient && k < it->loads; k++)
        it->out[k] += p->ambient[k];
    memcpy(p->motions, it->out, it->loads * m * sizeof(double));
    take_image(it, it->direction, it->residual);
    for (size_t k = 0; k < it->unknowns * m; k++)
        it->residual[k] =
            (k < modes * m ? 0 : acting_constraint(it, k / m - modes)->rate) - it->residual[k];
    memset(it->direction, 0, it->unknowns * m * sizeof(double));
    memset(it->energies, 0, m * sizeof(double));
    return STOKESLET_OK;
}

/* The flow's own motion does not count, unless it is what a body is held against. */
static double find_speed(const iteration *it, size_t column, double *of_loads) {
    const stokeslet_equilibrium *p = it->problem;
    size_t m = it->columns;
    double whole = 0, disturbance = 0;
    *of_loads = 0;
    for (size_t b = 0; b < it->response->bodies; b++) {
        double own[6];
        for (size_t k = 0; k < 6; k++)
            own[k] =
                p->motions[(6 * b + k) * m + column] - (p->ambient ? p->ambient[6 * b + k] : 0);
        whole =
            fmax(whole, stokeslet_motion_speed(p->levers + b, p->motions + 6 * b * m + column, m));
        disturbance = fmax(disturbance, stokeslet_motion_speed(p->levers + b, own, 1));
        *of_loads =
            fmax(*of_loads, stokeslet_load_speed(p->levers + b, it->response->blocks + 36 * b,
                                                 p->state + 6 * b * m + column, m));
    }
    return fmax(fmin(whole, disturbance), p->least_speed);
}

static void find_dots(const iteration *it, size_t rows, const double *a, const double *b) {
    double *restrict sums = memset(it->sums, 0, it->columns * sizeof(double));
    for (size_t k = 0; k < rows * it->columns; k += it->columns)
        for (size_t j = 0; j < it->columns; j++)
            sums[j] += a[k + j] * b[k + j];
}

/* Leaves in `steps` the greatest speed that the residual of any surface's modes stands for. */
static void measure_modes(const iteration *it) {
    size_t m = it->columns;
    const double *residual = it->residual, *end = residual + it->response->modes * m;
    memset(it->steps, 0, m * sizeof(double));
    for (const stokeslet_mode_group *group = it->response->groups; residual < end; group++) {
        find_dots(it, group->count, residual, residual);
        for (size_t j = 0; j < m; j++)
            it->steps[j] = fmax(it->steps[j], sqrt(it->sums[j]) * group->speed);
        residual += group->count * m;
    }
}

/* Leaves in `in` the loads that the suggested multipliers add. Says whether all columns settled. */
static bool precondition(iteration *it) {
    const stokeslet_response *response = it->response;
    stokeslet_equilibrium *p = it->problem;
    size_t m = it->columns, modes = response->modes;
    memcpy(it->suggested, it->residual, it->unknowns * m * sizeof(double));
    stokeslet_skyline_solve(&it->drained.factor, m, it->suggested + modes * m);
    memset(it->in, 0, it->loads * m * sizeof(double));
    add_loads(it, it->suggested + modes * m, it->in);
    measure_modes(it);
    bool all = true;
    for (size_t j = 0; j < m; j++) {
        double left = it->steps[j], of_loads;
        p->speed = find_speed(it, j, &of_loads);
        for (size_t b = 0; it->drained.count && b < response->bodies; b++)
            left = fmax(left, stokeslet_load_speed(p->levers + b, response->blocks + 36 * b,
                                                   it->in + 6 * b * m + j, m));
        all &= it->settled[j] = left <= p->tolerance * fmax(p->speed, LEAST_LOAD_SHARE * of_loads);
    }
    return all;
}

/* Each column by its step, times the sign. */
static void add_steps(const iteration *it, size_t rows, double sign, const double *from,
                      double *restrict to) {
    for (size_t k = 0; k < rows * it->columns; k += it->columns)
        for (size_t j = 0; j < it->columns; j++)
            to[k + j] += sign * it->steps[j] * from[k + j];
}

static void add_multipliers(iteration *it, const double *unknowns) {
    size_t m = it->columns;
    for (size_t row = 0; row < it->drained.count; row++)
        add_steps(it, 1, 1, unknowns + (it->response->modes + row) * m,
                  it->problem->multipliers + it->drained.order[row] * m);
}

/* A column that has settled stands still, and would start afresh. */
static stokeslet_status advance(iteration *it) {
    stokeslet_equilibrium *p = it->problem;
    size_t m = it->columns, modes = it->response->modes;
    find_dots(it, it->unknowns, it->residual, it->suggested);
    for (size_t j = 0; j < m; j++) {
        it->steps[j] = it->energies[j] > 0 ? it->sums[j] / it->energies[j] : 0;
        it->energies[j] = it->settled[j] ? 0 : it->sums[j];
    }
    add_steps(it, it->unknowns, 1, it->direction, it->suggested);
    double *direction = it->suggested;
    it->suggested = it->direction, it->direction = direction;
    memset(it->in, 0, it->loads * m * sizeof(double));
    add_loads(it, direction + modes * m, it->in);
    memcpy(it->in + it->loads * m, direction, modes * m * sizeof(double));
    STOKESLET_TRY(it->response->apply(it->response->context, it->run, it->in, false, it->out));
    take_image(it, direction + modes * m, it->image);
    find_dots(it, it->unknowns, direction, it->image);
    for (size_t j = 0; j < m; j++) {
        it->steps[j] = it->settled[j] ? 0 : it->energies[j] / it->sums[j];
        if (!it->settled[j] && !(it->steps[j] > 0 && isfinite(it->steps[j])))
            return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                                  "the mobility of the scene is not positive definite");
    }
    add_steps(it, it->loads + modes, 1, it->in, p->state);
    add_steps(it, it->loads, 1, it->out, p->motions);
    add_steps(it, it->unknowns, -1, it->image, it->residual);
    add_multipliers(it, direction);
    p->iterations++;
    return STOKESLET_OK;
}

/* What is left of the constraints' residual is taken out as if the bodies did not interact, so that
 * the constraints hold to rounding. */
static void close_constraints(iteration *it) {
    stokeslet_equilibrium *p = it->problem;
    size_t m = it->columns;
    if (!it->drained.count)
        return;
    for (size_t j = 0; j < m; j++) {
        it->steps[j] = 1;
        for (size_t k = 0; k < 6 * it->loads; k++)
            p->motions[k / 6 * m + j] +=
                it->response->blocks[k] * it->in[(k / 36 * 6 + k % 6) * m + j];
    }
    add_multipliers(it, it->suggested);
    add_steps(it, it->loads, 1, it->in, p->state);
}

static stokeslet_status converge(iteration *it) {
    STOKESLET_TRY(start(it));
    for (int step = 0; !precondition(it); step++) {
        if (step == MOST_ITERATIONS)
            return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL, "the scene's iteration stalled");
        STOKESLET_TRY(stokeslet_run_report(it->run, it->run->stage, it->run->fraction));
        STOKESLET_TRY(advance(it));
    }
    close_constraints(it);
    return STOKESLET_OK;
}

/* A contact that pulls, or one that does not act and is crossed by more than the iteration's error.
 */
static bool is_at_fault(const iteration *it, size_t k) {
    const stokeslet_equilibrium *p = it->problem;
    const stokeslet_constraint *c = p->constraints + k;
    if (!c->one_sided || it->acting[k])
        return c->one_sided && p->multipliers[k] < 0;
    double slack = p->tolerance * p->speed * vec3_norm(vec3_load(c->coefficients[0]));
    return stokeslet_constraint_rate(c, p->motions, 1) < c->rate - slack;
}

static stokeslet_status settle_contacts(iteration *it) {
    size_t count = it->problem->constraint_count, fewest = SIZE_MAX;
    for (int exchange = 0, tries = 0; exchange < MOST_EXCHANGES; exchange++) {
        STOKESLET_TRY(converge(it));
        size_t faults = 0;
        for (size_t k = 0; k < count; k++)
            faults += is_at_fault(it, k);
        if (!faults)
            return STOKESLET_OK;
        tries = faults < fewest ? 0 : tries + 1, fewest = faults < fewest ? faults : fewest;
        for (size_t k = 0, changes = tries < BLOCK_TRIES ? faults : 1; k < count && changes; k++)
            if (is_at_fault(it, k))
                it->acting[k] = !it->acting[k], changes--;
    }
    /* Contacts that pull a little do less harm than one that is crossed. */
    for (bool crossed = true; crossed;) {
        STOKESLET_TRY(converge(it));
        crossed = false;
        for (size_t k = 0; k < count; k++)
            if (!it->acting[k] && is_at_fault(it, k))
                crossed = it->acting[k] = true;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_solve_equilibrium(const stokeslet_response *response,
                                             stokeslet_equilibrium *problem, stokeslet_run *run) {
    size_t m = response->columns, count = problem->constraint_count;
    size_t most = (response->modes + count) * m;
    size_t size = (6 * response->bodies + response->modes) * m;
    STOKESLET_SCOPED_BY(iteration_release)
    iteration it = {response, problem, run, .columns = m, .loads = 6 * response->bodies};
    STOKESLET_NEW(it.residual, 4 * most);
    STOKESLET_NEW(it.in, 2 * size);
    STOKESLET_NEW(it.energies, 3 * m);
    it.sums = it.energies + m, it.steps = it.sums + m;
    STOKESLET_NEW(it.acting, count + m);
    it.suggested = it.residual + most, it.direction = it.suggested + most;
    it.image = it.direction + most, it.out = it.in + size, it.settled = it.acting + count;
    for (size_t k = 0; k < count; k++)
        it.acting[k] = !problem->constraints[k].one_sided || problem->multipliers[k] > 0;
    memset(problem->state, 0, size * sizeof(double));
    problem->iterations = 0;
    return settle_contacts(&it);
}
