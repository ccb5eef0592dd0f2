#include "motion/fit.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "core/table.h"
#include "motion/spectrum.h"

#include <string.h>

/* Radians. Directions that scatter less than this show one orientation, and noise. */
#define ONE_ORIENTATION 0.05
/* Two groups of final orientations lie this far apart, and this many times their scatter. */
#define DISTINCT_ANGLE 0.2
#define DISTINCT_RATIO 4
#define GROUPING_PASSES 8

/* The columns that hold a quantity, if the table has all of them. */
typedef struct quantity {
    size_t count, columns[4];
} quantity;

static stokeslet_status find_quantity(const stokeslet_table *table, const char *const *names,
                                      size_t count, quantity *found) {
    const char *missing = NULL, *present = NULL;
    for (size_t k = 0; k < count; k++) {
        found->columns[k] = stokeslet_table_find(table, names[k]);
        *(found->columns[k] < table->columns ? &present : &missing) = names[k];
    }
    STOKESLET_REQUIRE(!present || !missing, "the observations have a column %s but none named %s",
                      present, missing);
    found->count = present ? count : 0;
    return STOKESLET_OK;
}

typedef struct layout {
    quantity orientation, direction, spin, time;
} layout;

static stokeslet_status find_layout(const stokeslet_table *table, layout *found) {
    static const char *const names[] = {"qw", "qx", "qy", "qz", "fx", "fy",
                                        "fz", "wx", "wy", "wz", "t"};
    STOKESLET_TRY(find_quantity(table, names, 4, &found->orientation));
    STOKESLET_TRY(find_quantity(table, names + 4, 3, &found->direction));
    STOKESLET_TRY(find_quantity(table, names + 7, 3, &found->spin));
    STOKESLET_TRY(find_quantity(table, names + 10, 1, &found->time));
    STOKESLET_REQUIRE(found->orientation.count || found->direction.count,
                      "the observations need columns named qw, qx, qy, qz or fx, fy, fz");
    STOKESLET_REQUIRE(table->rows, "there are no observations");
    if (found->orientation.count)
        found->direction.count = 0;
    if (found->spin.count)
        found->time.count = 0;
    return STOKESLET_OK;
}

static double *gather(const double *row, const quantity *which, double *values) {
    for (size_t k = 0; k < which->count; k++)
        values[k] = row[which->columns[k]];
    return values;
}

/* The shortest turn that takes the body's f to the lab's down, which lies along z. */
static quat orientation_with(vec3 f, vec3 down) {
    quat q = {1 + vec3_dot(f, down), vec3_cross(f, down)};
    return isnormal(quat_squared_norm(q)) ? quat_unit(q) : (quat){0, {1, 0, 0}};
}

static stokeslet_status read_row(const double *row, size_t index, const layout *columns, vec3 down,
                                 stokeslet_observation *seen) {
    double values[11] = {0};
    quat q = quat_load(gather(row, &columns->orientation, values));
    vec3 f = vec3_load(gather(row, &columns->direction, values + 4));
    seen->spin = vec3_load(gather(row, &columns->spin, values + 7));
    seen->time = *gather(row, &columns->time, values + 10);
    STOKESLET_REQUIRE(stokeslet_all_finite(values, 11), "observation %zu is not finite", index + 1);
    STOKESLET_REQUIRE(isnormal(quat_squared_norm(q) + vec3_dot(f, f)),
                      "observation %zu has no orientation: its numbers are zero or too large",
                      index + 1);
    seen->orientation =
        columns->orientation.count ? quat_unit(q) : orientation_with(vec3_unit(f), down);
    seen->direction =
        columns->orientation.count ? quat_unrotate(seen->orientation, down) : vec3_unit(f);
    return STOKESLET_OK;
}

/* Directions gathered about one or two means. */
typedef struct groups {
    size_t count;
    vec3 means[2];
    double sizes[2], scatter; /* the sum of squared distances from the nearest mean */
} groups;

static void regroup(const stokeslet_fit *fit, groups *found) {
    vec3 sums[2] = {{0, 0, 0}, {0, 0, 0}};
    found->sizes[0] = found->sizes[1] = found->scatter = 0;
    for (size_t i = 0; i < fit->count; i++) {
        vec3 f = fit->rows[i].direction;
        size_t k = found->count == 2 && vec3_dot(f, found->means[1]) > vec3_dot(f, found->means[0]);
        sums[k] = vec3_add(sums[k], f);
        found->sizes[k]++;
        found->scatter += pow(vec3_distance(f, found->means[k]), 2);
    }
    for (size_t k = 0; k < found->count; k++)
        if (vec3_norm(sums[k]) > 0)
            found->means[k] = vec3_unit(sums[k]);
}

static groups group(const stokeslet_fit *fit, size_t count) {
    groups found = {.count = count, .means = {fit->rows->direction, fit->rows->direction}};
    for (size_t i = 1; i < fit->count; i++)
        if (vec3_dot(fit->rows[i].direction, found.means[0]) <
            vec3_dot(found.means[1], found.means[0]))
            found.means[1] = fit->rows[i].direction;
    for (int pass = 0; pass < GROUPING_PASSES; pass++)
        regroup(fit, &found);
    return found;
}

static double spread_of(const stokeslet_fit *fit, const groups *found) {
    return sqrt(found->scatter / (double)fit->count);
}

/* An offset along the force has no torque, so one orientation says nothing of it, although noise in
 * that orientation makes it seem to. */
static size_t hidden_directions(const stokeslet_fit *fit) {
    groups one = group(fit, 1);
    return spread_of(fit, &one) < ONE_ORIENTATION;
}

static void fit_spins(const stokeslet_fit *fit, stokeslet_fit_result *result) {
    stokeslet_normal_equations equations = {.freedom = 3 * (double)fit->count};
    for (const stokeslet_observation *row = fit->rows; row < fit->rows + fit->count; row++) {
        vec3 columns[3];
        for (size_t k = 0; k < 3; k++)
            columns[k] = mat3_apply(fit->levers[k], row->direction);
        stokeslet_normal_add(&equations, columns,
                             vec3_sub(row->spin, mat3_apply(fit->base, row->direction)), 1);
    }
    *result = stokeslet_normal_solve(&equations, hidden_directions(fit));
}

/* How the offset changes f x P f, which is zero at a fixed point. */
static void drift_columns(const stokeslet_fit *fit, vec3 f, vec3 columns[3]) {
    for (size_t k = 0; k < 3; k++)
        columns[k] = vec3_cross(f, mat3_apply(fit->levers[k], f));
}

/* A body has at most two stable orientations, and each gives two equations. The scatter of the rows
 * about them reaches the offset through the flow's Jacobian there. */
static void fit_finals(const stokeslet_fit *fit, stokeslet_fit_result *result) {
    groups found = group(fit, 2);
    if (vec3_distance(found.means[0], found.means[1]) <
        fmax(DISTINCT_ANGLE, DISTINCT_RATIO * spread_of(fit, &found)))
        found = group(fit, 1);
    stokeslet_normal_equations equations = {0};
    vec3 columns[3];
    for (size_t g = 0; g < found.count; g++) {
        vec3 f = found.means[g];
        drift_columns(fit, f, columns);
        stokeslet_normal_add(&equations, columns, vec3_cross(mat3_apply(fit->base, f), f),
                             found.sizes[g]);
    }
    *result = stokeslet_normal_solve(&equations, 0);
    double p[9], noise[9] = {0}, sandwich[9];
    stokeslet_fit_matrix(fit, result->offset, p);
    for (size_t g = 0; g < found.count; g++) {
        stokeslet_tangent_map map = stokeslet_linearize(p, found.means[g]);
        drift_columns(fit, found.means[g], columns);
        for (size_t t = 0; t < 2; t++) {
            vec3 drift = vec3_add_scaled(vec3_scale(map.tangents[0], map.jacobian[t]),
                                         map.jacobian[2 + t], map.tangents[1]);
            for (size_t i = 0; i < 9; i++)
                noise[i] += found.sizes[g] * vec3_dot(columns[i / 3], drift) *
                            vec3_dot(columns[i % 3], drift);
        }
    }
    stokeslet_matrix_congruence(3, 3, result->inverse, noise, sandwich);
    memcpy(result->inverse, sandwich, sizeof sandwich);
    result->cost = found.scatter;
    result->variance =
        fit->count > found.count ? found.scatter / (2 * (double)(fit->count - found.count)) : NAN;
}

static stokeslet_offset_estimate to_estimate(const stokeslet_fit_result *result, size_t rows,
                                             double size) {
    stokeslet_offset_estimate estimate = {.residual = sqrt(result->cost / (double)rows),
                                          .undetermined = result->undetermined};
    vec3 offset = result->offset;
    for (size_t k = 0; k < result->undetermined; k++) {
        vec3 axis = vec3_load(result->directions + 3 * k);
        offset = vec3_add_scaled(offset, -vec3_dot(offset, axis), axis);
    }
    vec3_store(estimate.offset, vec3_scale(offset, size));
    for (size_t i = 0; i < 9; i++) {
        estimate.covariance[i] = result->variance * result->inverse[i] * size * size;
        estimate.directions[i] = result->directions[i];
    }
    return estimate;
}

static stokeslet_fit model_of(const stokeslet_mobility *mobility, double force) {
    const double *matrix = mobility->record.tensor.matrix;
    double velocity[9], torque = fabs(force) * stokeslet_mobility_size(mobility);
    stokeslet_fit fit = {.down = {0, 0, force > 0 ? -1 : 1}};
    stokeslet_directed_response(matrix, fabs(force), (vec3){0, 0, 0}, velocity, fit.base);
    for (size_t k = 0; k < 3; k++)
        stokeslet_directed_response(matrix, 0, vec3_scale((vec3){k == 0, k == 1, k == 2}, torque),
                                    velocity, fit.levers[k]);
    return fit;
}

stokeslet_status stokeslet_offset_fit(const stokeslet_mobility *mobility, double force,
                                      const stokeslet_table *observations,
                                      stokeslet_offset_estimate *estimate) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mobility);
    STOKESLET_REQUIRE_POINTER(observations);
    STOKESLET_REQUIRE_POINTER(estimate);
    STOKESLET_TRY(stokeslet_require_unplaced(mobility, "fitting an offset"));
    STOKESLET_REQUIRE(isnormal(force), "the force is %g: it must be finite and not zero", force);
    layout columns;
    STOKESLET_TRY(find_layout(observations, &columns));
    stokeslet_fit fit = model_of(mobility, force);
    STOKESLET_SCOPED stokeslet_observation *rows = NULL;
    STOKESLET_NEW(rows, observations->rows);
    for (size_t i = 0; i < observations->rows; i++)
        STOKESLET_TRY(read_row(observations->values + i * observations->columns, i, &columns,
                               fit.down, &rows[i]));
    fit.rows = rows;
    fit.count = observations->rows;
    fit.has_orientation = columns.orientation.count;
    stokeslet_fit_result result;
    if (columns.spin.count)
        fit_spins(&fit, &result);
    else if (columns.time.count)
        STOKESLET_TRY(stokeslet_fit_runs(&fit, hidden_directions(&fit), &result));
    else
        fit_finals(&fit, &result);
    stokeslet_offset_estimate ours =
        to_estimate(&result, fit.count, stokeslet_mobility_size(mobility));
    STOKESLET_REQUIRE(stokeslet_all_finite(ours.offset, 3) && isfinite(ours.residual),
                      "the observations or the force are so large that the fit overflows");
    return stokeslet_struct_out(estimate, &ours, sizeof ours, "estimate");
}
