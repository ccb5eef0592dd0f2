#include "solve/curved/near.h"

#include "core/memory.h"
#include "core/triangular.h"
#include "solve/tall.h"

#include <string.h>

typedef struct search {
    const stokeslet_curved_set *set;
    const double *reaches;
    stokeslet_near_pairs *near;
    size_t element;
} search;

/* A pair is listed by the element of lesser reach, when it lies within the other's. */
static stokeslet_status consider(void *context, size_t other) {
    const search *s = context;
    size_t own = s->element;
    double reach = s->reaches[other];
    if (reach < s->reaches[own] || (reach == s->reaches[own] && other > own) ||
        stokeslet_map_gap(s->set->maps[own], s->set->maps[other]) > reach)
        return STOKESLET_OK;
    stokeslet_near_pairs *near = s->near;
    STOKESLET_TRY(
        stokeslet_reserve(&near->pairs, &near->capacity, near->count + 1, sizeof *near->pairs));
    near->pairs[near->count++] = (stokeslet_element_pair){(uint32_t)(own > other ? own : other),
                                                          (uint32_t)(own > other ? other : own)};
    return STOKESLET_OK;
}

static int compare_pairs(const void *first, const void *second) {
    const stokeslet_element_pair *a = first, *b = second;
    if (a->row != b->row)
        return a->row < b->row ? -1 : 1;
    return (a->column > b->column) - (a->column < b->column);
}

stokeslet_status stokeslet_near_pairs_find(const stokeslet_curved_set *set, stokeslet_run *run,
                                           stokeslet_near_pairs *near) {
    STOKESLET_SCOPED_BY(stokeslet_reach_index_release) stokeslet_reach_index index = {0};
    STOKESLET_TRY(stokeslet_reach_index_build(set, set->accuracy, run, &index));
    near->radius = stokeslet_node_radius(set, &index);
    search s = {set, index.reaches, near, 0};
    for (; s.element < set->count; s.element++) {
        STOKESLET_TRY(stokeslet_report_step(run, "finding neighbors", s.element, set->count));
        STOKESLET_TRY(
            stokeslet_run_afford(run, 200 * (double)near->count, "the list of near elements"));
        STOKESLET_TRY(stokeslet_bvh_visit(index.tree, set->maps[s.element]->box, STOKESLET_NO_GROUP,
                                          consider, &s));
    }
    qsort(near->pairs, near->count, sizeof *near->pairs, compare_pairs);
    STOKESLET_NEW(near->row_start, set->count + 1);
    for (size_t k = 0; k < near->count; k++)
        near->row_start[near->pairs[k].row + 1] = k + 1;
    return STOKESLET_OK;
}

void stokeslet_near_pairs_release(stokeslet_near_pairs *near) {
    free(near->pairs);
    free(near->row_start);
    free(near->skew);
    free(near->diagonal);
    free(near->images.pairs);
    free(near->images.row_start);
    free(near->images.blocks);
    free(near->images.skew);
}

typedef struct job {
    const stokeslet_curved_set *set;
    const stokeslet_near_pairs *near;
    stokeslet_block_taker take;
    void *context;
    stokeslet_run *run;
} job;

void stokeslet_integrate_block(const stokeslet_curved_set *set, stokeslet_curved_target kind,
                               size_t target, size_t source, double *flows, double *block) {
    const stokeslet_basis *basis = &set->basis;
    size_t side = basis->outer_order, length = stokeslet_block_entries(kind.image) * basis->modes;
    for (size_t k = 0; k < side * side; k++) {
        const double at[2] = {basis->outer.nodes[k / side], basis->outer.nodes[k % side]};
        stokeslet_curved_target point = kind;
        point.point = stokeslet_map_at(set->maps[target], basis->isa, at[0], at[1]).point;
        point.at = target == source ? at : NULL;
        stokeslet_curved_moments(set->maps[source], basis, &point, flows + k * length);
    }
    stokeslet_basis_apply(basis, &basis->test, 1, length, flows, block);
}

static void split_block(size_t modes, const double *forth, const double *back, double *symmetric,
                        float *skew) {
    for (size_t a = 0; a < modes; a++)
        for (size_t b = 0; b < modes; b++)
            for (size_t c = 0, k = 6 * (a * modes + b); c < 6; c++, k++) {
                symmetric[k] = (forth[k] + back[6 * (b * modes + a) + c]) / 2;
                skew[k] = (float)(forth[k] - symmetric[k]);
            }
}

/* Each element of a pair is the target in turn. */
static stokeslet_status integrate_pairs(void *context, size_t begin, size_t end, size_t worker) {
    const job *j = context;
    size_t modes = j->set->basis.modes, side = j->set->basis.outer_order, size = 6 * modes * modes;
    stokeslet_curved_target kind = {.accuracy = j->set->accuracy};
    STOKESLET_SCOPED double *room = NULL;
    STOKESLET_NEW(room, 3 * size + 6 * modes * side * side);
    double *forth = room, *back = room + size, *mean = room + 2 * size, *flows = room + 3 * size;
    for (size_t p = begin; p < end; p++) {
        stokeslet_element_pair pair = j->near->pairs[p];
        stokeslet_integrate_block(j->set, kind, pair.row, pair.column, flows, forth);
        if (pair.row != pair.column)
            stokeslet_integrate_block(j->set, kind, pair.column, pair.row, flows, back);
        split_block(modes, forth, pair.row == pair.column ? forth : back, mean,
                    j->near->skew + p * size);
        for (size_t k = 0; pair.row == pair.column && k < 3 * modes; k++)
            j->near->diagonal[3 * modes * pair.row + k] = mean[6 * (modes + 1) * (k / 3) + k % 3];
        j->take(j->context, p, mean);
    }
    return worker
               ? STOKESLET_OK
               : stokeslet_run_report(j->run, "integrating", (double)end / (double)j->near->count);
}

stokeslet_status stokeslet_near_integrate(const stokeslet_curved_set *set,
                                          stokeslet_near_pairs *near, stokeslet_run *run,
                                          stokeslet_block_taker take, void *context) {
    STOKESLET_NEW(near->skew, 6 * near->count * set->basis.modes * set->basis.modes);
    STOKESLET_NEW(near->diagonal, 3 * set->count * set->basis.modes);
    STOKESLET_TRY(stokeslet_run_report(run, "integrating", 0));
    job j = {set, near, take, context, run};
    return stokeslet_parallel_for(run, near->count, 4, integrate_pairs, &j);
}

typedef struct product {
    const stokeslet_curved_set *set;
    const stokeslet_near_pairs *near;
    const double *coefficients;
    double *velocities;
} product;

static inline void add_skew_block(size_t entries, size_t modes, stokeslet_element_pair pair,
                                  const float *entry, const vec3 *forces, vec3 *sums) {
    for (size_t i = pair.row * modes; i < (pair.row + 1) * modes; i++)
        for (size_t j = pair.column * modes; j < (pair.column + 1) * modes; j++, entry += entries) {
            double block[9], transposed[9];
#pragma GCC unroll 9
            for (int k = 0; k < 9; k++)
                block[k] = transposed[k % 3 * 3 + k / 3] =
                    entry[entries == 9 ? k : stokeslet_block_index(k / 3, k % 3)];
            sums[i] = vec3_add(sums[i], mat3_apply(block, forces[j]));
            if (pair.row != pair.column)
                sums[j] = vec3_sub(sums[j], mat3_apply(transposed, forces[i]));
        }
}

/* For the columns begin to end. */
static stokeslet_status multiply_skew(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const product *p = context;
    size_t modes = p->set->basis.modes, m = p->set->columns, rows = p->set->count * modes;
    STOKESLET_SCOPED vec3 *forces = NULL;
    STOKESLET_NEW(forces, 2 * rows);
    vec3 *sums = forces + rows;
    for (size_t c = begin; c < end; c++) {
        for (size_t i = 0; i < rows; i++) {
            const double *force = p->coefficients + 3 * m * i + c;
            forces[i] = (vec3){force[0], force[m], force[2 * m]}, sums[i] = (vec3){0, 0, 0};
        }
        for (size_t k = 0; k < p->near->count; k++)
            add_skew_block(6, modes, p->near->pairs[k], p->near->skew + 6 * modes * modes * k,
                           forces, sums);
        const stokeslet_near_images *images = &p->near->images;
        for (size_t k = 0; k < images->count; k++)
            add_skew_block(9, modes, images->pairs[k], images->skew + 9 * modes * modes * k, forces,
                           sums);
        for (size_t i = 0; i < rows; i++) {
            double *velocity = p->velocities + 3 * m * i + c;
            velocity[0] = sums[i].x, velocity[m] = sums[i].y, velocity[2 * m] = sums[i].z;
        }
    }
    return STOKESLET_OK;
}

/* The same with the block written out in `matrix`, for the columns begin to end of many. */
static void add_wide_skew_block(const product *p, size_t entries, stokeslet_element_pair pair,
                                const float *entry, double *matrix, const size_t range[2]) {
    size_t modes = p->set->basis.modes, n = 3 * modes, m = p->set->columns;
    for (size_t i = 0; i < modes; i++)
        for (size_t j = 0; j < modes; j++, entry += entries)
#pragma GCC unroll 9
            for (int k = 0; k < 9; k++)
                matrix[(3 * i + k / 3) * n + 3 * j + k % 3] =
                    entry[entries == 9 ? k : stokeslet_block_index(k / 3, k % 3)];
    size_t row = pair.row * n * m + range[0], column = pair.column * n * m + range[0];
    size_t width = range[1] - range[0];
    stokeslet_add_product(
        p->set->basis.isa,
        (stokeslet_matrix_product){
            n, n, width, matrix, {n, 1}, p->coefficients + column, m, p->velocities + row, m});
    if (pair.row != pair.column)
        stokeslet_subtract_product(
            p->set->basis.isa,
            (stokeslet_matrix_product){
                n, n, width, matrix, {1, n}, p->coefficients + row, m, p->velocities + column, m});
}

static stokeslet_status multiply_wide_skew(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const product *p = context;
    const stokeslet_near_images *images = &p->near->images;
    size_t size = p->set->basis.modes * p->set->basis.modes, range[2] = {begin, end};
    STOKESLET_SCOPED double *matrix = NULL;
    STOKESLET_NEW_UNSET(matrix, 9 * size);
    for (size_t k = 0; k < p->near->count; k++)
        add_wide_skew_block(p, 6, p->near->pairs[k], p->near->skew + 6 * size * k, matrix, range);
    for (size_t k = 0; k < images->count; k++)
        add_wide_skew_block(p, 9, images->pairs[k], images->skew + 9 * size * k, matrix, range);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_near_skew(const stokeslet_curved_set *set,
                                     const stokeslet_near_pairs *near, const double *coefficients,
                                     stokeslet_run *run, double *velocities) {
    product p = {set, near, coefficients, velocities};
    size_t m = set->columns;
    if (m <= STOKESLET_WIDE)
        return stokeslet_parallel_for(run, m, 1, multiply_skew, &p);
    memset(velocities, 0, 3 * set->count * set->basis.modes * m * sizeof *velocities);
    return stokeslet_parallel_for(run, m, stokeslet_strip_width(m), multiply_wide_skew, &p);
}
