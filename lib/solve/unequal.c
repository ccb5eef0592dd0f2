#include "solve/unequal.h"

#include "core/memory.h"
#include "mesh/beads/caps.h"

#include <string.h>

#define CHUNK 64

/* This many of the largest beads are corrected against all others, so that a few giants do not
 * widen the range of the correction for everyone. */
#define GIANTS 32

#define SECOND_RADIUS 0.5 /* of the first */

stokeslet_kernel stokeslet_unequal_second_kernel(const stokeslet_operator *op) {
    return (stokeslet_kernel){STOKESLET_KERNEL_RPY, SECOND_RADIUS * op->kernel.radius};
}

/* A bead's entry of W_1 or W_2. */
static double weight_of(const stokeslet_operator *op, size_t bead, int which) {
    double ratio = fmin(op->radii[bead] / op->kernel.radius, 1);
    double second = (1 - ratio * ratio) / (1 - SECOND_RADIUS * SECOND_RADIUS);
    return which ? second : 1 - second;
}

static double largest_but_giants(const double *radii, size_t count) {
    double top[GIANTS + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        size_t place = GIANTS + 1;
        for (; place > 0 && top[place - 1] < radii[i]; place--)
            if (place <= GIANTS)
                top[place] = top[place - 1];
        if (place <= GIANTS)
            top[place] = radii[i];
    }
    return top[count > GIANTS ? GIANTS : count - 1];
}

typedef struct job {
    const stokeslet_operator *op;
    const stokeslet_bead_index *index;
    stokeslet_sparse *near; /* NULL: only count */
    uint32_t *row_lengths;
} job;

typedef struct row {
    const job *work;
    size_t bead, length;
} row;

static bool is_giant(const stokeslet_operator *op, size_t bead) {
    return op->radii[bead] > op->kernel.radius;
}

static vec3 separation(const stokeslet_operator *op, size_t i, size_t j) {
    return vec3_sub(vec3_load(op->positions + 3 * i), vec3_load(op->positions + 3 * j));
}

static void add_correction(row *r, size_t other) {
    const stokeslet_operator *op = r->work->op;
    stokeslet_sparse *near = r->work->near;
    size_t place = r->length++;
    if (!near)
        return;
    vec3 d = separation(op, r->bead, other);
    double exact[6], first[6], second[6];
    stokeslet_unequal_block(op->radii[r->bead], op->radii[other], d, exact);
    stokeslet_kernel_block(op->kernel, d, first);
    stokeslet_kernel_block(stokeslet_unequal_second_kernel(op), d, second);
    double share = (weight_of(op, r->bead, 0) + weight_of(op, other, 0)) / 2;
    size_t entry = near->row_start[r->bead] + place;
    near->columns[entry] = (uint32_t)other;
    for (int k = 0; k < 6; k++)
        near->blocks[6 * entry + k] =
            (float)(exact[k] - share * first[k] - (1 - share) * second[k]);
}

static stokeslet_status consider(void *context, size_t other) {
    row *r = context;
    const stokeslet_operator *op = r->work->op;
    if (other < r->bead && !is_giant(op, other) &&
        vec3_norm(separation(op, r->bead, other)) <= 2 * op->kernel.radius)
        add_correction(r, other);
    return STOKESLET_OK;
}

static stokeslet_status correct_rows(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *work = context;
    const stokeslet_operator *op = work->op;
    for (size_t i = begin; i < end; i++) {
        row r = {work, i, 0};
        if (!is_giant(op, i))
            STOKESLET_TRY(stokeslet_visit_beads(work->index, vec3_load(op->positions + 3 * i),
                                                2 * op->kernel.radius, consider, &r));
        for (size_t other = 0; is_giant(op, i) && other < op->count; other++)
            if (other < i || !is_giant(op, other))
                add_correction(&r, other);
        work->row_lengths[i] = (uint32_t)r.length;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_unequal_prepare(stokeslet_operator *op, stokeslet_run *run,
                                           stokeslet_sparse *near) {
    size_t count = op->count, pairs = 0;
    op->kernel = (stokeslet_kernel){STOKESLET_KERNEL_RPY, largest_but_giants(op->radii, count)};
    STOKESLET_SCOPED_BY(stokeslet_bead_index_release) stokeslet_bead_index index = {0};
    STOKESLET_SCOPED uint32_t *row_lengths = NULL;
    STOKESLET_TRY(stokeslet_run_report(run, "pairing the beads", 0));
    STOKESLET_TRY(stokeslet_bead_index_build(op->positions, op->radii, count, run, &index));
    STOKESLET_NEW(row_lengths, count);
    job work = {op, &index, NULL, row_lengths};
    STOKESLET_TRY(stokeslet_parallel_for(run, count, CHUNK, correct_rows, &work));
    for (size_t i = 0; i < count; i++)
        pairs += row_lengths[i];
    STOKESLET_TRY(
        stokeslet_run_afford(run, stokeslet_sparse_bytes((double)pairs, STOKESLET_SYMMETRIC_BLOCK),
                             "the near field of the beads"));
    STOKESLET_TRY(stokeslet_sparse_allocate(near, count, pairs, STOKESLET_SYMMETRIC_BLOCK));
    for (size_t i = 0; i < count; i++)
        near->row_start[i + 1] = near->row_start[i] + row_lengths[i];
    work.near = near;
    STOKESLET_TRY(stokeslet_parallel_for(run, count, CHUNK, correct_rows, &work));
    op->near = near;
    return stokeslet_sparse_index(near);
}

stokeslet_status stokeslet_unequal_apply(stokeslet_product *product, stokeslet_run *run,
                                         const double *forces, double *velocities) {
    const stokeslet_operator *op = product->op;
    size_t size = 3 * product->width;
    double *weighted = product->point_forces, *flow = product->point_velocities;
    memset(velocities, 0, op->count * size * sizeof *velocities);
    for (int which = 0; which < 2; which++) {
        stokeslet_sum *sum = which ? product->second_sum : product->sum;
        STOKESLET_TRY(stokeslet_sum_apply(sum, run, forces, flow, NULL));
        for (size_t i = 0; i < op->count; i++) {
            double half = weight_of(op, i, which) / 2;
            for (size_t k = i * size; k < (i + 1) * size; k++)
                velocities[k] += half * flow[k], weighted[k] = half * forces[k];
        }
        STOKESLET_TRY(stokeslet_sum_apply(sum, run, weighted, flow, NULL));
        for (size_t k = 0; k < op->count * size; k++)
            velocities[k] += flow[k];
    }
    return STOKESLET_OK;
}

/* A point of the fluid is a bead of no radius. */
static stokeslet_status flow_at(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const stokeslet_bead_flow *flow = context;
    for (size_t t = begin; t < end; t++) {
        double velocity[3] = {0}, pressure = 0, block[6];
        for (size_t i = 0; i < flow->count; i++) {
            vec3 d = vec3_sub(vec3_load(flow->targets + 3 * t), vec3_load(flow->centers + 3 * i));
            stokeslet_unequal_block(flow->radii[i], 0, d, block);
            stokeslet_block_add(block, 1, flow->forces + 3 * i, velocity);
            double distance = fmax(vec3_norm(d), flow->radii[i]);
            pressure += vec3_dot(vec3_load(flow->forces + 3 * i), d) /
                        (4 * M_PI * distance * distance * distance);
        }
        memcpy(flow->velocities + 3 * t, velocity, sizeof velocity);
        if (flow->pressures)
            flow->pressures[t] = pressure;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_unequal_flow(stokeslet_bead_flow *flow, stokeslet_run *run) {
    return stokeslet_parallel_for(run, flow->target_count, CHUNK, flow_at, flow);
}
