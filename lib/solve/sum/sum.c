#include "core/memory.h"
#include "solve/sum/far.h"
#include "solve/sum/problem.h"

#include <string.h>

#define POINTS_PER_TASK 512
#define PREFETCH_DISTANCE 8
#define DOUBLES_PER_LINE 8

/* For estimates of memory: the sorted points and a copy while they are sorted; and the cells for
 * each full leaf's worth of points, of which a few are in smaller leaves. */
#define BYTES_PER_POINT 60
#define CELLS_PER_LEAF 2.2

/* A wall's images are two more derivatives of the same series. This brings their bias down to that
 * of the stokeslets themselves, on a sphere and a disk at heights from 0.03 to 2. */
#define WALL_TIGHTENING 32

struct stokeslet_sum {
    stokeslet_cells sources, separate_targets;
    stokeslet_pairs pairs;
    stokeslet_image_kernel image;
    size_t target_count, columns; /* pairs.columns of them go in one pass */
    float *terms;
    stokeslet_far far; /* zeroed for direct sums */
};

/* One pass of stokeslet_sum_apply. The arrays start at its first column. */
typedef struct product {
    stokeslet_sum *sum;
    const stokeslet_pair_kernels *kernels;
    const double *forces;
    double *velocities, *pressures;
    double units[STOKESLET_MOST_COLUMNS]; /* powers of two that keep forces in the range of float */
    stokeslet_leaf_flow *flows;           /* one for each worker */
} product;

static size_t count_targets(const stokeslet_sum_problem *problem) {
    return problem->targets ? problem->target_count : problem->source_count;
}

static size_t pass_width(size_t columns) {
    return columns < STOKESLET_MOST_COLUMNS ? columns : STOKESLET_MOST_COLUMNS;
}

static double bytes_with(const stokeslet_sum_problem *problem, const stokeslet_tuning *tuning,
                         double source_cells, double target_cells) {
    double sources = (double)problem->source_count;
    double points = sources + (problem->targets ? (double)problem->target_count : 0);
    double bytes =
        points * BYTES_PER_POINT + (source_cells + target_cells) * sizeof(stokeslet_cell) +
        sources * (double)(pass_width(problem->columns) * STOKESLET_TERMS * sizeof(float));
    if (tuning->order)
        bytes +=
            stokeslet_far_bytes(tuning, pass_width(problem->columns), source_cells, target_cells);
    return bytes;
}

double stokeslet_sum_bytes(const stokeslet_sum_problem *problem) {
    stokeslet_tuning tuning = stokeslet_tuning_for(problem);
    return bytes_with(problem, &tuning,
                      CELLS_PER_LEAF * (double)problem->source_count / (double)tuning.source_leaf,
                      CELLS_PER_LEAF * (double)count_targets(problem) / (double)tuning.target_leaf);
}

static stokeslet_status prepare(stokeslet_sum *sum, const stokeslet_sum_problem *problem,
                                const stokeslet_image_kernel *image, stokeslet_run *run) {
    if (image)
        sum->image = *image;
    stokeslet_tuning tuning = stokeslet_tuning_for(problem);
    sum->target_count = count_targets(problem), sum->columns = problem->columns;
    sum->pairs = (stokeslet_pairs){
        .kernel = problem->kernel,
        .image = image ? &sum->image : NULL,
        .sources = &sum->sources,
        .targets = problem->targets ? &sum->separate_targets : &sum->sources,
        .columns = pass_width(problem->columns),
        .flush_interval = tuning.flush_interval,
    };
    if (!problem->source_count || !sum->target_count)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_cells_build(&sum->sources, run, problem->sources, problem->source_count,
                                        tuning.source_leaf));
    if (problem->targets)
        STOKESLET_TRY(stokeslet_cells_build(&sum->separate_targets, run, problem->targets,
                                            problem->target_count, tuning.target_leaf));
    double bytes =
        bytes_with(problem, &tuning, (double)sum->sources.count, (double)sum->pairs.targets->count);
    STOKESLET_TRY(stokeslet_run_afford(run, bytes, "summing the flow"));
    STOKESLET_NEW(sum->terms, (problem->source_count * sum->pairs.columns + 1) * STOKESLET_TERMS);
    sum->pairs.terms = sum->terms;
    return tuning.order ? stokeslet_far_prepare(&sum->far, run, &tuning, &sum->pairs)
                        : STOKESLET_OK;
}

static stokeslet_status create(const stokeslet_sum_problem *problem,
                               const stokeslet_image_kernel *image, stokeslet_run *run,
                               stokeslet_sum **sum) {
    *sum = NULL;
    STOKESLET_TRY(stokeslet_sum_check(problem));
    STOKESLET_NEW(*sum, 1);
    stokeslet_status status = prepare(*sum, problem, image, run);
    if (status < 0)
        stokeslet_sum_free_at(sum);
    return status;
}

stokeslet_status stokeslet_sum_create(const stokeslet_sum_problem *problem, stokeslet_run *run,
                                      stokeslet_sum **sum) {
    return create(problem, NULL, run, sum);
}

/* It is tuned as the sum between beads with the same dipole. */
stokeslet_status stokeslet_sum_create_images(const stokeslet_sum_problem *problem,
                                             const stokeslet_image_kernel *image,
                                             stokeslet_run *run, stokeslet_sum **sum) {
    stokeslet_sum_problem tuned = *problem;
    tuned.kernel = (stokeslet_kernel){STOKESLET_KERNEL_RPY,
                                      sqrt(1.5 * (image->source_faxen + image->target_faxen))};
    tuned.tolerance /= image->no_slip ? WALL_TIGHTENING : 1;
    return create(&tuned, image, run, sum);
}

void stokeslet_sum_free_at(stokeslet_sum **sum) {
    if (!*sum)
        return;
    stokeslet_cells_release(&(*sum)->sources);
    stokeslet_cells_release(&(*sum)->separate_targets);
    stokeslet_far_release(&(*sum)->far);
    free((*sum)->terms);
    free(*sum);
    *sum = NULL;
}

static void choose_units(product *p) {
    size_t columns = p->sum->pairs.columns, rows = 3 * p->sum->sources.point_count;
    double largest[STOKESLET_MOST_COLUMNS] = {0};
    for (size_t i = 0; i < rows; i++) {
        const double *row = p->forces + i * p->sum->columns;
        for (size_t c = 0; c < columns; c++)
            largest[c] = largest[c] > fabs(row[c]) ? largest[c] : fabs(row[c]);
    }
    for (size_t c = 0; c < columns; c++)
        p->units[c] = isnormal(largest[c]) ? ldexp(1, ilogb(largest[c])) : 1;
}

/* The caller's order is as good as random, so rows are asked for ahead of their use. */
static void prefetch(const double *values, size_t count) {
    for (size_t i = 0; i < count; i += DOUBLES_PER_LINE)
        __builtin_prefetch(values + i);
    __builtin_prefetch(values + count - 1);
}

static stokeslet_status gather_forces(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const product *p = context;
    size_t columns = p->sum->pairs.columns, stride = p->sum->columns;
    double scales[STOKESLET_MOST_COLUMNS];
    for (size_t c = 0; c < columns; c++)
        scales[c] = 1 / p->units[c];
    for (size_t i = begin; i < end; i++) {
        const uint32_t *order = p->sum->sources.order;
        const double *force = p->forces + 3 * stride * order[i];
        if (i + PREFETCH_DISTANCE < end)
            prefetch(p->forces + 3 * stride * order[i + PREFETCH_DISTANCE], 2 * stride + columns);
        float *to = p->sum->terms + STOKESLET_TERMS * columns * i;
        for (size_t c = 0; c < columns; c++) {
            double terms[STOKESLET_TERMS];
            stokeslet_force_terms(force + c, stride, terms);
#pragma GCC unroll 6
            for (size_t k = 0; k < STOKESLET_TERMS; k++)
                to[k * columns + c] = (float)(terms[k] * scales[c]);
        }
    }
    return STOKESLET_OK;
}

/* Hands a leaf's flow to the caller, and clears it for the next. */
static void scatter_flow(const product *p, stokeslet_span leaf, stokeslet_leaf_flow *flow) {
    size_t columns = p->sum->pairs.columns, stride = p->sum->columns, count = leaf.end - leaf.begin;
    size_t padded = (count + STOKESLET_LEAF_STEP - 1) / STOKESLET_LEAF_STEP * STOKESLET_LEAF_STEP;
    const uint32_t *order = p->sum->pairs.targets->order + leaf.begin;
    double units[STOKESLET_MOST_COLUMNS];
    for (size_t c = 0; c < columns; c++)
        units[c] = p->units[c] / (8 * M_PI);
    for (size_t i = 0; i < count; i++) {
        double *velocity = p->velocities + 3 * stride * order[i];
        if (i + PREFETCH_DISTANCE < count)
            prefetch(p->velocities + 3 * stride * order[i + PREFETCH_DISTANCE],
                     2 * stride + columns);
        for (size_t c = 0; c < columns; c++) {
            velocity[c] = units[c] * flow->at[c][0][i];
            velocity[stride + c] = units[c] * flow->at[c][1][i];
            velocity[2 * stride + c] = units[c] * flow->at[c][2][i];
        }
        for (size_t c = 0; c < columns && p->pressures; c++)
            p->pressures[stride * order[i] + c] = units[c] * flow->at[c][3][i];
    }
    for (size_t c = 0; c < columns; c++)
        for (int k = 0; k < 4; k++)
            memset(flow->at[c][k], 0, padded * sizeof(double));
}

static stokeslet_status sum_directly(void *context, size_t begin, size_t end, size_t worker) {
    const product *p = context;
    const stokeslet_pairs *pairs = &p->sum->pairs;
    for (size_t i = begin; i < end; i++) {
        const stokeslet_cell *cell = pairs->targets->at + i;
        if (cell->child)
            continue;
        p->kernels->add_flow(pairs, &pairs->sources->at->points, 1, cell->points,
                             p->flows + worker);
        scatter_flow(p, cell->points, p->flows + worker);
    }
    return STOKESLET_OK;
}

static void finish_leaf(const void *context, size_t leaf, stokeslet_leaf_flow *flow) {
    const product *p = context;
    const stokeslet_lists *lists = &p->sum->far.lists;
    stokeslet_span points = p->sum->pairs.targets->at[leaf].points;
    size_t first = lists->near_start[leaf];
    p->kernels->add_flow(&p->sum->pairs, lists->near + first, lists->near_start[leaf + 1] - first,
                         points, flow);
    scatter_flow(p, points, flow);
}

static stokeslet_status apply_pass(product *p, stokeslet_run *run) {
    stokeslet_sum *sum = p->sum;
    choose_units(p);
    STOKESLET_TRY(
        stokeslet_parallel_for(run, sum->sources.point_count, POINTS_PER_TASK, gather_forces, p));
    if (sum->far.tuning.order)
        return stokeslet_far_apply(&sum->far, run, p->flows, finish_leaf, p);
    return stokeslet_parallel_for(run, sum->pairs.targets->count, 1, sum_directly, p);
}

stokeslet_status stokeslet_sum_apply(stokeslet_sum *sum, stokeslet_run *run, const double *forces,
                                     double *velocities, double *pressures) {
    if (!sum->terms) {
        for (size_t i = 0; i < sum->target_count * sum->columns; i++) {
            vec3_store(velocities + 3 * i, (vec3){0, 0, 0});
            if (pressures)
                pressures[i] = 0;
        }
        return STOKESLET_OK;
    }
    STOKESLET_SCOPED stokeslet_leaf_flow *flows = NULL;
    STOKESLET_NEW(flows, run->threads);
    sum->pairs.pressures = pressures != NULL;
    for (size_t done = 0, width = sum->pairs.columns; done < sum->columns; done += width) {
        /* The last pass may repeat some columns, so that all are equally wide. */
        size_t first = done + width <= sum->columns ? done : sum->columns - width;
        product p = {.sum = sum,
                     .kernels = sum->pairs.image
                                    ? STOKESLET_PICK_VARIANT(stokeslet_image_kernels, run->isa)
                                    : STOKESLET_PICK_VARIANT(stokeslet_pair_kernels, run->isa),
                     .forces = forces + first,
                     .velocities = velocities + first,
                     .pressures = pressures ? pressures + first : NULL,
                     .flows = flows};
        STOKESLET_TRY(apply_pass(&p, run));
    }
    return STOKESLET_OK;
}
