#include "solve/panel/near.h"

#include "core/memory.h"
#include "solve/panel/integral.h"

#include <stdatomic.h>
#include <string.h>

#define CHUNK 32

/* Points on several targets wait here, so that the integral over one source fills its vectors. */
typedef struct workspace {
    stokeslet_batch batch;
    double weights[STOKESLET_BATCH];
    vec3 points[STOKESLET_NEAR_POINTS];
    size_t ends[STOKESLET_BATCH];
    double sums[STOKESLET_BATCH][6];
} workspace;

typedef struct job {
    const stokeslet_panel_set *set;
    const stokeslet_run *run;
    const stokeslet_integral_loops *loops;
    stokeslet_near *near;
    stokeslet_index_list *lists; /* one a chunk */
    size_t chunks;
    uint32_t *row_lengths;
    atomic_size_t pairs;
    workspace *spaces;
} job;

static void job_release(job *j) {
    for (size_t i = 0; j->lists && i < j->chunks; i++)
        stokeslet_index_list_release(j->lists + i);
    free(j->lists);
    free(j->row_lengths);
    free(j->spaces);
}

static stokeslet_status find_pairs(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    job *j = context;
    stokeslet_index_list *list = j->lists + begin / CHUNK;
    for (size_t i = begin; i < end; i++) {
        size_t before = list->count;
        STOKESLET_TRY(stokeslet_panels_near_panel(j->set, i, list));
        j->row_lengths[i] = (uint32_t)(list->count - before);
    }
    double pairs = (double)(atomic_fetch_add(&j->pairs, list->count) + list->count);
    return stokeslet_run_afford(j->run, stokeslet_sparse_bytes(pairs, STOKESLET_SYMMETRIC_BLOCK),
                                "the near field of the panels");
}

static void add_averages(workspace *space, size_t targets, double sign) {
    for (size_t t = 0, p = 0; t < targets; t++) {
        double sum[6] = {0};
        for (; p < space->ends[t]; p++) {
#pragma GCC unroll 6
            for (int k = 0; k < 6; k++)
                sum[k] += space->weights[p] * space->batch.values[k][p];
        }
        for (int k = 0; k < 6; k++)
            space->sums[t][k] += sign * sum[k];
    }
}

/* Sets space->sums to the blocks with as many of the targets as fit a batch. Returns how many. */
static size_t integrate(const job *j, workspace *space, size_t source, const uint32_t *targets,
                        size_t count) {
    const stokeslet_panel_set *set = j->set;
    stokeslet_batch *batch = &space->batch;
    size_t taken = 0;
    for (batch->count = 0;
         taken < count && batch->count + STOKESLET_NEAR_POINTS <= STOKESLET_BATCH &&
         taken < STOKESLET_BATCH / STOKESLET_FAR_POINTS;
         taken++) {
        size_t points =
            stokeslet_near_rule(&set->rules, set->geometry + targets[taken], set->geometry + source,
                                space->points, space->weights + batch->count);
        for (size_t p = 0; p < points; p++)
            stokeslet_batch_add(batch, space->points[p]);
        space->ends[taken] = batch->count;
    }
    j->loops->exact(set->geometry + source, false, batch);
    memset(space->sums, 0, taken * sizeof *space->sums);
    add_averages(space, taken, 1);
    return taken;
}

static void subtract_points(const job *j, workspace *space, size_t source, const uint32_t *targets,
                            size_t count) {
    const stokeslet_panel_set *set = j->set;
    stokeslet_batch *batch = &space->batch;
    batch->count = 0;
    for (size_t t = 0; t < count; t++) {
        for (size_t p = set->first_point[targets[t]]; p < set->first_point[targets[t] + 1]; p++) {
            space->weights[batch->count] = set->shares[p];
            stokeslet_batch_add(batch, vec3_load(set->points + 3 * p));
        }
        space->ends[t] = batch->count;
    }
    size_t first = set->first_point[source];
    j->loops->by_points(set->points + 3 * first, set->shares + first,
                        set->first_point[source + 1] - first, STOKESLET_SOFTENING, false, batch);
    add_averages(space, count, -1);
}

static stokeslet_status fill_rows(void *context, size_t begin, size_t end, size_t worker) {
    const job *j = context;
    workspace *space = j->spaces + worker;
    stokeslet_sparse *blocks = &j->near->blocks;
    for (uint32_t i = (uint32_t)begin; i < end; i++) {
        integrate(j, space, i, &i, 1);
        memcpy(j->near->self + 6 * (size_t)i, space->sums[0], sizeof space->sums[0]);
        subtract_points(j, space, i, &i, 1);
        memcpy(j->near->diagonal + 6 * (size_t)i, space->sums[0], sizeof space->sums[0]);
        for (size_t entry = blocks->row_start[i], last = blocks->row_start[i + 1]; entry < last;) {
            size_t taken = integrate(j, space, i, blocks->columns + entry, last - entry);
            subtract_points(j, space, i, blocks->columns + entry, taken);
            for (size_t t = 0; t < taken; t++, entry++)
                for (int k = 0; k < 6; k++)
                    blocks->blocks[6 * entry + k] = (float)space->sums[t][k];
        }
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_near_build(const stokeslet_panel_set *set, stokeslet_run *run,
                                      stokeslet_near *near) {
    size_t count = set->count;
    STOKESLET_SCOPED_BY(job_release)
    job j = {.set = set,
             .run = run,
             .loops = STOKESLET_PICK_VARIANT(stokeslet_integrals, run->isa),
             .near = near,
             .chunks = (count + CHUNK - 1) / CHUNK};
    STOKESLET_TRY(stokeslet_run_report(run, "integrating over panels", 0));
    STOKESLET_NEW(j.lists, j.chunks);
    STOKESLET_NEW(j.row_lengths, count);
    STOKESLET_TRY(stokeslet_parallel_for(run, count, CHUNK, find_pairs, &j));
    stokeslet_sparse *blocks = &near->blocks;
    STOKESLET_TRY(
        stokeslet_sparse_allocate(blocks, count, atomic_load(&j.pairs), STOKESLET_SYMMETRIC_BLOCK));
    for (size_t i = 0; i < count; i++)
        blocks->row_start[i + 1] = blocks->row_start[i] + j.row_lengths[i];
    for (size_t chunk = 0; chunk < j.chunks; chunk++)
        if (j.lists[chunk].count)
            memcpy(blocks->columns + blocks->row_start[chunk * CHUNK], j.lists[chunk].indices,
                   j.lists[chunk].count * sizeof *blocks->columns);
    STOKESLET_NEW(near->diagonal, 6 * count);
    STOKESLET_NEW(near->self, 6 * count);
    STOKESLET_NEW(j.spaces, run->threads);
    STOKESLET_TRY(stokeslet_parallel_for(run, count, CHUNK, fill_rows, &j));
    return stokeslet_sparse_index(blocks);
}

void stokeslet_near_release(stokeslet_near *near) {
    stokeslet_sparse_release(&near->blocks);
    free(near->diagonal);
    free(near->self);
    *near = (stokeslet_near){0};
}
