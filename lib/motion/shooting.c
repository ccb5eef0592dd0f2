/* Fits whole trajectories to timed orientations, by Gauss-Newton on the offset and on each run's
 * start. Differencing the rows would be simpler, but gives neither the best offset nor its error.
 */
#include "core/matrix.h"
#include "core/memory.h"
#include "motion/fit.h"

#define UNKNOWNS 6 /* a run's start, then the offset */
#define NUDGE 1e-8
#define STEP_TURN 0.04
#define MOST_RADIANS 2e4
#define FIRST_HORIZON 6 /* radians */
#define ITERATIONS 24
#define HALVINGS 8
#define CONVERGED 1e-7

typedef struct run_state {
    size_t first, count;
    quat start, tried;
    double slope[9]; /* the start's best turn is turn - slope times the offset's change */
    vec3 turn;
} run_state;

typedef struct shooter {
    const stokeslet_fit *fit;
    run_state *runs;
    size_t run_count, undetermined;
    double horizon; /* rows later than this in their run are left out */
    double rate;    /* that steps are chosen for */
} shooter;

/* The rotation vector that takes a to b, in the body frame. */
static vec3 turn_between(quat a, quat b) {
    quat q = quat_multiply(quat_conjugate(a), b);
    return vec3_scale(vec3_unit(q.v), copysign(2 * atan2(vec3_norm(q.v), fabs(q.w)), q.w));
}

static quat slope_at(const double p[9], vec3 down, quat q) {
    return quat_times_vector(q, vec3_scale(mat3_apply(p, quat_unrotate(q, down)), 0.5));
}

static quat integrate(const shooter *shots, const double p[9], quat q, double duration) {
    vec3 down = shots->fit->down;
    size_t steps = (size_t)(duration * shots->rate / STEP_TURN) + 1;
    double h = duration / (double)steps;
    for (size_t i = 0; i < steps; i++) {
        quat a = slope_at(p, down, q), b = slope_at(p, down, quat_add_scaled(q, h / 2, a));
        quat c = slope_at(p, down, quat_add_scaled(q, h / 2, b));
        quat d = slope_at(p, down, quat_add_scaled(q, h, c));
        quat sum = quat_add_scaled(quat_add_scaled(a, 1, d), 2, quat_add_scaled(b, 1, c));
        q = quat_unit(quat_add_scaled(q, h / 6, sum));
    }
    return q;
}

static vec3 miss(const stokeslet_fit *fit, quat model, const stokeslet_observation *row) {
    return fit->has_orientation ? turn_between(model, row->orientation)
                                : vec3_sub(row->direction, quat_unrotate(model, fit->down));
}

/* The products of the Jacobian's columns and the residual, which is the last. Returns the rows
 * used. */
static size_t shoot(const shooter *shots, const run_state *run, vec3 offset,
                    double products[UNKNOWNS + 1][UNKNOWNS + 1]) {
    const stokeslet_fit *fit = shots->fit;
    double p[UNKNOWNS + 1][9];
    quat q[UNKNOWNS + 1];
    for (size_t k = 0; k <= UNKNOWNS; k++) {
        q[k] = quat_multiply(run->tried,
                             quat_from_turn(vec3_scale((vec3){k == 0, k == 1, k == 2}, NUDGE)));
        stokeslet_fit_matrix(fit, vec3_add_scaled(offset, NUDGE, (vec3){k == 3, k == 4, k == 5}),
                             p[k]);
    }
    const stokeslet_observation *rows = fit->rows + run->first;
    size_t used = 0;
    for (; used < run->count && (used < 3 || rows[used].time - rows->time <= shots->horizon);
         used++) {
        vec3 columns[UNKNOWNS + 1];
        for (size_t k = 0; k <= UNKNOWNS; k++) {
            if (used)
                q[k] = integrate(shots, p[k], q[k], rows[used].time - rows[used - 1].time);
            columns[k] = miss(fit, q[k], &rows[used]);
        }
        for (size_t k = 0; k < UNKNOWNS; k++)
            columns[k] = vec3_scale(vec3_sub(columns[UNKNOWNS], columns[k]), 1 / NUDGE);
        for (size_t i = 0; i <= UNKNOWNS; i++)
            for (size_t j = 0; j <= UNKNOWNS; j++)
                products[i][j] += vec3_dot(columns[i], columns[j]);
    }
    return used;
}

/* Adds a run's equations for the offset, with its start eliminated. Returns its cost as it is. */
static double add_run(const shooter *shots, run_state *run, vec3 offset,
                      stokeslet_normal_equations *equations) {
    double products[UNKNOWNS + 1][UNKNOWNS + 1] = {{0}}, own[9], inverse[9] = {0}, axis[3];
    size_t used = shoot(shots, run, offset, products);
    /* Directions alone say nothing of the start's turn about the force: hold it still. */
    vec3_store(axis, quat_unrotate(run->tried, shots->fit->down));
    for (size_t i = 0; i < 9; i++)
        own[i] =
            products[i / 3][i % 3] + (shots->fit->has_orientation ? 0 : axis[i / 3] * axis[i % 3]);
    stokeslet_matrix_invert(3, own, inverse);
    run->turn = mat3_apply(inverse, vec3_load(products[UNKNOWNS]));
    double right[3];
    for (size_t j = 0; j < 3; j++) {
        vec3 column = mat3_apply(inverse, vec3_load(products[3 + j]));
        run->slope[j] = column.x, run->slope[3 + j] = column.y, run->slope[6 + j] = column.z;
        for (size_t i = 0; i < 3; i++)
            equations->matrix[3 * i + j] +=
                products[3 + i][3 + j] - vec3_dot(vec3_load(products[3 + i]), column);
        right[j] = products[3 + j][UNKNOWNS] - vec3_dot(vec3_load(products[3 + j]), run->turn);
    }
    equations->right = vec3_add(equations->right, vec3_load(right));
    equations->cost +=
        products[UNKNOWNS][UNKNOWNS] - vec3_dot(vec3_load(products[UNKNOWNS]), run->turn);
    equations->freedom += (shots->fit->has_orientation ? 3 : 2) * (double)(used - 1);
    return products[UNKNOWNS][UNKNOWNS];
}

static double linearize(const shooter *shots, vec3 offset, stokeslet_fit_result *change) {
    stokeslet_normal_equations equations = {0};
    double cost = 0;
    for (size_t i = 0; i < shots->run_count; i++)
        cost += add_run(shots, &shots->runs[i], offset, &equations);
    stokeslet_matrix_symmetrize(3, equations.matrix);
    *change = stokeslet_normal_solve(&equations, shots->undetermined);
    return cost;
}

/* Improves the offset and the runs' starts within the horizon, halving steps that do harm. Returns
 * the cost. */
static double descend(const shooter *shots, stokeslet_fit_result *result) {
    run_state *runs = shots->runs;
    vec3 offset = result->offset;
    for (size_t i = 0; i < shots->run_count; i++)
        runs[i].tried = runs[i].start;
    double cost = linearize(shots, offset, result);
    for (int iteration = 0; iteration < ITERATIONS && cost - result->cost > CONVERGED * cost;
         iteration++) {
        for (size_t i = 0; i < shots->run_count; i++) {
            vec3 turn = vec3_sub(runs[i].turn, mat3_apply(runs[i].slope, result->offset));
            runs[i].tried = quat_multiply(runs[i].start, quat_from_turn(turn));
        }
        vec3 step = result->offset;
        stokeslet_fit_result next;
        double reached = linearize(shots, vec3_add(offset, step), &next);
        for (int halving = 0; halving < HALVINGS && !(reached < cost); halving++) {
            for (size_t i = 0; i < shots->run_count; i++)
                runs[i].tried = quat_unit(quat_add_scaled(runs[i].start, 1, runs[i].tried));
            step = vec3_scale(step, 0.5);
            reached = linearize(shots, vec3_add(offset, step), &next);
        }
        if (!(reached < cost))
            break;
        for (size_t i = 0; i < shots->run_count; i++)
            runs[i].start = runs[i].tried;
        offset = vec3_add(offset, step), cost = reached, *result = next;
    }
    result->offset = offset;
    return cost;
}

/* From the turn between each row and the next, which is linear in the offset. */
static vec3 first_guess(const shooter *shots) {
    const stokeslet_fit *fit = shots->fit;
    stokeslet_normal_equations equations = {0};
    for (const stokeslet_observation *row = fit->rows + 1; row < fit->rows + fit->count; row++) {
        double span = row->time - row[-1].time;
        if (!(span > 0))
            continue;
        vec3 f = vec3_unit(vec3_add(row->direction, row[-1].direction)), columns[3];
        vec3 seen = fit->has_orientation ? turn_between(row[-1].orientation, row->orientation)
                                         : vec3_cross(row->direction, row[-1].direction);
        vec3 residual = vec3_add_scaled(seen, -span, mat3_apply(fit->base, f));
        for (size_t k = 0; k < 3; k++) {
            columns[k] = vec3_scale(mat3_apply(fit->levers[k], f), span);
            if (!fit->has_orientation)
                columns[k] = vec3_add_scaled(columns[k], -vec3_dot(columns[k], f), f);
        }
        stokeslet_normal_add(&equations, columns, residual, 1);
    }
    return stokeslet_normal_solve(&equations, shots->undetermined).offset;
}

/* With horizons that double from the first, so that the model never slips a whole turn. */
static double fit_from(shooter *shots, double horizon, double longest,
                       stokeslet_fit_result *result) {
    for (size_t i = 0; i < shots->run_count; i++)
        shots->runs[i].start = shots->fit->rows[shots->runs[i].first].orientation;
    for (shots->horizon = horizon;; shots->horizon *= 2) {
        double cost = descend(shots, result);
        if (shots->horizon >= longest)
            return cost;
    }
}

static double rate_at(const stokeslet_fit *fit, vec3 offset) {
    double p[9];
    stokeslet_fit_matrix(fit, offset, p);
    return stokeslet_largest_gain(3, p);
}

stokeslet_status stokeslet_fit_runs(const stokeslet_fit *fit, size_t undetermined,
                                    stokeslet_fit_result *result) {
    STOKESLET_SCOPED run_state *runs = NULL;
    STOKESLET_NEW(runs, fit->count);
    shooter shots = {.fit = fit, .runs = runs, .undetermined = undetermined};
    double total = 0, longest = 0;
    for (size_t i = 0; i < fit->count; i++) {
        double span = i ? fit->rows[i].time - fit->rows[i - 1].time : 0;
        if (!(span > 0))
            runs[shots.run_count++].first = i;
        run_state *run = &runs[shots.run_count - 1];
        run->count++;
        total += fmax(span, 0);
        longest = fmax(longest, fit->rows[i].time - fit->rows[run->first].time);
    }
    STOKESLET_REQUIRE(total > 0, "the times never increase, so the rows show no motion");
    stokeslet_fit_result gradual = {.offset = first_guess(&shots)};
    *result = gradual;
    shots.rate = rate_at(fit, gradual.offset);
    STOKESLET_REQUIRE(shots.rate * total <= MOST_RADIANS,
                      "under this force the body turns %.2g radians in the times given, too many "
                      "to fit: check the units of the times and the force",
                      shots.rate * total);
    double cost = fit_from(&shots, longest, longest, result);
    if (shots.rate * longest > FIRST_HORIZON &&
        fit_from(&shots, FIRST_HORIZON / shots.rate, longest, &gradual) < cost)
        *result = gradual;
    return STOKESLET_OK;
}
