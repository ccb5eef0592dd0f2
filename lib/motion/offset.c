/* Design: what moving the force center does, and where to put it. */
#include "core/matrix.h"
#include "core/table.h"
#include "motion/analysis.h"

#define COLUMNS 14
#define OFFSETS_A_ROUND 16 /* for each thread, between reports */

typedef struct sweep_job {
    const stokeslet_mobility *mobility;
    double force;
    const double *offsets;
    double *rows;
} sweep_job;

static void fill_row(const stokeslet_analysis *analysis, double row[COLUMNS]) {
    row[3] = analysis->info.verdict;
    row[4] = analysis->info.uncertain;
    for (size_t i = 0; i < analysis->info.fixed_points; i++)
        row[5] += analysis->points[i].stability == STOKESLET_STABILITY_STABLE;
    for (size_t i = 0; i < analysis->info.limit_cycles; i++)
        row[6] += analysis->cycles[i].stability == STOKESLET_STABILITY_STABLE;
    for (size_t k = 7; k < COLUMNS; k++)
        row[k] = NAN;
    if (row[5] == 0)
        return;
    const stokeslet_fixed_point *point = &analysis->points[0];
    vec3_store(row + 7, vec3_load(point->direction));
    row[10] = point->spin;
    row[11] = point->settling_speed;
    row[12] = point->helix_radius;
    row[13] = point->convergence_time;
}

static stokeslet_status sweep_some(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const sweep_job *job = context;
    for (size_t i = begin; i < end; i++) {
        stokeslet_analysis analysis;
        vec3 offset = vec3_load(job->offsets + 3 * i);
        STOKESLET_TRY(
            stokeslet_analyze(job->mobility, offset, job->force, (vec3){0, 0, 0}, &analysis));
        vec3_store(job->rows + COLUMNS * i, offset);
        fill_row(&analysis, job->rows + COLUMNS * i);
    }
    return STOKESLET_OK;
}

static stokeslet_status sweep_all(sweep_job job, size_t count, stokeslet_run *run) {
    for (size_t done = 0, round = OFFSETS_A_ROUND * run->threads; done < count; done += round) {
        STOKESLET_TRY(stokeslet_run_report(run, "sweeping", (double)done / (double)count));
        sweep_job part = {job.mobility, job.force, job.offsets + 3 * done,
                          job.rows + COLUMNS * done};
        STOKESLET_TRY(stokeslet_parallel_for(run, count - done < round ? count - done : round, 1,
                                             sweep_some, &part));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_offset_sweep(const stokeslet_mobility *mobility, double force,
                                        const double *offsets, size_t count,
                                        const stokeslet_control *control, stokeslet_table **sweep) {
    static const char *const names[COLUMNS] = {
        "dx", "dy", "dz", "verdict", "uncertain",      "stable_points", "stable_cycles",
        "fx", "fy", "fz", "spin",    "settling_speed", "helix_radius",  "convergence_time"};
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(sweep);
    *sweep = NULL;
    STOKESLET_REQUIRE_POINTER(mobility);
    STOKESLET_REQUIRE_POINTER(offsets);
    STOKESLET_TRY(stokeslet_require_unplaced(mobility, "a sweep of offsets"));
    STOKESLET_REQUIRE(isnormal(force), "the force is %g: it must be finite and not zero", force);
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(
        stokeslet_run_afford(&run, (double)count * COLUMNS * sizeof(double), "the sweep"));
    for (size_t i = 0; i < count; i++)
        STOKESLET_REQUIRE(stokeslet_all_finite(offsets + 3 * i, 3), "offset %zu is not finite",
                          i + 1);
    STOKESLET_TRY(stokeslet_table_create(count, COLUMNS, names, sweep));
    stokeslet_status status =
        sweep_all((sweep_job){mobility, fabs(force), offsets, (*sweep)->values}, count, &run);
    if (status < 0) {
        stokeslet_table_free(*sweep);
        *sweep = NULL;
    }
    return status;
}

/* The part of the offset across f, whose torque leaves the body spinning about f alone. */
static vec3 offset_across(const double matrix[36], vec3 f) {
    double b[9], c[9], inverse[9] = {0};
    stokeslet_block_of(matrix, STOKESLET_BLOCK_B, b);
    stokeslet_block_of(matrix, STOKESLET_BLOCK_C, c);
    stokeslet_matrix_invert(3, c, inverse);
    vec3 to_spin = mat3_apply(inverse, f), to_stop = mat3_apply(inverse, mat3_apply(b, f));
    double spin = vec3_dot(f, to_stop) / vec3_dot(f, to_spin);
    return vec3_cross(f, vec3_sub(vec3_scale(to_spin, spin), to_stop));
}

/* The t nearest 0 for which k + t l has no eigenvalue with a positive real part, where l is
 * negative definite: its trace is not positive past one value of t, and its determinant is not
 * negative outside two. */
static double least_stable_shift(const double k[4], const double l[4]) {
    double threshold = -(k[0] + k[3]) / (l[0] + l[3]), t = fmax(threshold, 0);
    double square = l[0] * l[3] - l[1] * l[2], constant = k[0] * k[3] - k[1] * k[2];
    double middle = -(k[0] * l[3] + k[3] * l[0] - k[1] * l[2] - k[2] * l[1]) / (2 * square);
    double reach = sqrt(middle * middle - constant / square);
    double low = middle - reach, high = middle + reach;
    if (!(t > low && t < high))
        return t;
    return low > threshold && -low < high ? low : high;
}

stokeslet_status stokeslet_offset_stabilize(const stokeslet_mobility *mobility,
                                            const double direction[3], double rate,
                                            double offset[3]) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mobility);
    STOKESLET_REQUIRE_POINTER(direction);
    STOKESLET_REQUIRE_POINTER(offset);
    STOKESLET_TRY(stokeslet_require_unplaced(mobility, "stabilizing an orientation"));
    STOKESLET_REQUIRE(isnormal(vec3_norm(vec3_load(direction))),
                      "the direction must be finite and not zero");
    STOKESLET_REQUIRE(rate >= 0 && isfinite(rate),
                      "the rate is %g: it must be finite and not negative", rate);
    const double *matrix = mobility->record.tensor.matrix;
    vec3 f = vec3_unit(vec3_load(direction)), across = offset_across(matrix, f);
    /* An offset t f adds no torque at f, and t C [f]x to P. */
    double velocity[9], p[9], lever[9];
    stokeslet_directed_response(matrix, 1, across, velocity, p);
    stokeslet_directed_response(matrix, 0, f, velocity, lever);
    stokeslet_tangent_map map = stokeslet_linearize(p, f), added = stokeslet_linearize(lever, f);
    map.jacobian[0] += rate;
    map.jacobian[3] += rate;
    vec3 found = vec3_add_scaled(across, least_stable_shift(map.jacobian, added.jacobian), f);
    STOKESLET_REQUIRE(isfinite(vec3_norm(found)), "the offset for a rate of %g overflows", rate);
    vec3_store(offset, vec3_add(found, (vec3){0, 0, 0}));
    return STOKESLET_OK;
}
