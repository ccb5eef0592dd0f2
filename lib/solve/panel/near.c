#include "solve/panel/near.h"

#include "core/memory.h"
#include "solve/panel/integral.h"

#include <stdatomic.h>
#include <string.h>

#define CHUNK 16

/* The samples need the far rules right to about 1% only: this share of their reach moved no
 * estimate by more than 2%. */
#define SAMPLE_REACH 0.5

/* Most near panels take one of a few plain rules on the target, which are made once for its row. */
#define KEPT_RULES 12

typedef struct workspace {
    stokeslet_rule_plan plans[KEPT_RULES];
    stokeslet_rule rules[KEPT_RULES + 1];
    size_t kept;
    stokeslet_near_list list;
} workspace;

typedef struct job {
    const stokeslet_panel_set *set;
    const stokeslet_run *run;
    stokeslet_operator points;
    stokeslet_near *near;
    stokeslet_near_panel **found; /* an array for each chunk, until it is filled */
    size_t chunks;
    uint32_t *row_lengths;
    atomic_size_t pairs;
    workspace *spaces;
} job;

static void job_release(job *j) {
    for (size_t i = 0; j->found && i < j->chunks; i++)
        free(j->found[i]);
    for (size_t i = 0; j->spaces && i < j->run->threads; i++)
        stokeslet_near_list_release(&j->spaces[i].list);
    free(j->found);
    free(j->row_lengths);
    free(j->spaces);
}

static stokeslet_status find_pairs(void *context, size_t begin, size_t end, size_t worker) {
    job *j = context;
    stokeslet_near_list *list = &j->spaces[worker].list;
    list->count = 0;
    for (size_t i = begin; i < end; i++) {
        size_t before = list->count;
        STOKESLET_TRY(stokeslet_panels_near_panel(&j->set->search, i, j->run->isa, list));
        j->row_lengths[i] = (uint32_t)(list->count - before);
    }
    STOKESLET_NEW_UNSET(j->found[begin / CHUNK], list->count);
    if (list->count)
        memcpy(j->found[begin / CHUNK], list->panels, list->count * sizeof *list->panels);
    double pairs = (double)(atomic_fetch_add(&j->pairs, list->count) + list->count);
    return stokeslet_run_afford(j->run, stokeslet_sparse_bytes(pairs, STOKESLET_SYMMETRIC_BLOCK),
                                "the near field of the panels");
}

/* The rule's place in the workspace. */
static size_t rule_for(const stokeslet_panel_set *set, size_t target, size_t source, double gap,
                       workspace *space) {
    stokeslet_rule_plan plan;
    stokeslet_plan_near_rule(&set->rules, set->geometry + target, set->geometry + source, gap,
                             &plan);
    size_t place = KEPT_RULES;
    if (stokeslet_rule_key(&plan)) {
        for (place = 0; place < space->kept; place++)
            if (stokeslet_rule_key(space->plans + place) == stokeslet_rule_key(&plan))
                return place;
        if (place < KEPT_RULES)
            space->plans[space->kept++] = plan;
    }
    stokeslet_make_rule(&set->rules, set->geometry + target, &plan, space->rules + place);
    return place;
}

static const stokeslet_integral_loops *loops_for(const job *j, size_t target, size_t source) {
    return stokeslet_is_too_thin(j->set, source, target)
               ? STOKESLET_PICK_VARIANT(stokeslet_double_integrals, j->run->isa)
               : STOKESLET_PICK_VARIANT(stokeslet_single_integrals, j->run->isa);
}

static void fill_diagonal(const job *j, workspace *space, size_t i) {
    const stokeslet_panel_geometry *own = j->set->geometry + i;
    double *self = j->near->self + 6 * i, points[6];
    size_t place = rule_for(j->set, i, i, -2 * own->capsule.radius, space);
    loops_for(j, i, i)->mean(own, space->rules + place, self);
    stokeslet_operator_point_block(&j->points, i, i, points);
    for (int k = 0; k < 6; k++)
        j->near->diagonal[6 * i + k] = self[k] - points[k];
}

/* The Galerkin block, less the sum over the two panels' points. */
static void store_block(const job *j, size_t row, size_t entry, const double whole[6]) {
    double points[6];
    stokeslet_operator_point_block(&j->points, row, j->near->blocks.columns[entry], points);
    for (int k = 0; k < 6; k++)
        j->near->blocks.blocks[6 * entry + k] = (float)(whole[k] - points[k]);
}

static void fill_entry(const job *j, const stokeslet_rule *rule, size_t row, size_t entry) {
    size_t column = j->near->blocks.columns[entry];
    double whole[6];
    loops_for(j, row, column)->mean(j->set->geometry + column, rule, whole);
    store_block(j, row, entry, whole);
}

/* An entry with a small rule waits for another with the same, to share a vector. */
static void fill_row(const job *j, workspace *space, size_t row,
                     const stokeslet_near_panel *other) {
    const stokeslet_sparse *blocks = &j->near->blocks;
    const stokeslet_panel_geometry *all = j->set->geometry;
    size_t waiting[KEPT_RULES][2] = {{0}}; /* 1 + the entry: of a triangle, of a quadrilateral */
    for (size_t entry = blocks->row_start[row]; entry < blocks->row_start[row + 1];
         entry++, other++) {
        size_t place = rule_for(j->set, row, other->index, other->gap, space);
        const stokeslet_rule *rule = space->rules + place;
        const stokeslet_integral_loops *loops = loops_for(j, row, other->index);
        if (!loops->mean_of_two || place == KEPT_RULES || rule->count > STOKESLET_SAMPLES) {
            fill_entry(j, rule, row, entry);
            continue;
        }
        size_t *partner = &waiting[place][all[other->index].single_plane.sides == 4];
        if (*partner) {
            double wholes[2][6];
            const stokeslet_panel_geometry *sources[2] = {all + blocks->columns[*partner - 1],
                                                          all + other->index};
            loops->mean_of_two(sources, rule, wholes);
            store_block(j, row, *partner - 1, wholes[0]);
            store_block(j, row, entry, wholes[1]);
        }
        *partner = *partner ? 0 : 1 + entry;
    }
    for (size_t place = 0; place < space->kept; place++)
        for (int kind = 0; kind < 2; kind++)
            if (waiting[place][kind])
                fill_entry(j, space->rules + place, row, waiting[place][kind] - 1);
}

static uint8_t sampling_of(const stokeslet_panel_set *set, size_t source, size_t target,
                           double gap) {
    return (gap < SAMPLE_REACH * set->search.reach[source]) *
           (STOKESLET_IN_SINGLE_PRECISION + stokeslet_is_too_thin(set, source, target));
}

static stokeslet_status fill_rows(void *context, size_t begin, size_t end, size_t worker) {
    const job *j = context;
    const stokeslet_panel_set *set = j->set;
    workspace *space = j->spaces + worker;
    stokeslet_sparse *blocks = &j->near->blocks;
    const stokeslet_near_panel *other = j->found[begin / CHUNK];
    for (size_t i = begin; i < end; i++) {
        const stokeslet_near_panel *first = other;
        for (size_t entry = blocks->row_start[i]; entry < blocks->row_start[i + 1];
             entry++, other++) {
            blocks->columns[entry] = other->index;
            j->near->samplings[entry] =
                (stokeslet_sampling){sampling_of(set, other->index, i, other->gap),
                                     sampling_of(set, i, other->index, other->gap)};
        }
        space->kept = 0;
        fill_diagonal(j, space, i);
        fill_row(j, space, i, first);
    }
    free(j->found[begin / CHUNK]), j->found[begin / CHUNK] = NULL;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_near_build(const stokeslet_panel_set *set, stokeslet_run *run,
                                      stokeslet_near *near) {
    size_t count = set->count;
    STOKESLET_SCOPED_BY(job_release)
    job j = {.set = set,
             .run = run,
             .points = stokeslet_panel_set_operator(set),
             .near = near,
             .chunks = (count + CHUNK - 1) / CHUNK};
    j.points.isa = run->isa;
    STOKESLET_TRY(stokeslet_run_report(run, "integrating over panels", 0));
    STOKESLET_NEW(j.spaces, run->threads);
    STOKESLET_NEW(j.found, j.chunks);
    STOKESLET_NEW(j.row_lengths, count);
    STOKESLET_TRY(stokeslet_parallel_for(run, count, CHUNK, find_pairs, &j));
    stokeslet_sparse *blocks = &near->blocks;
    STOKESLET_TRY(
        stokeslet_sparse_allocate(blocks, count, atomic_load(&j.pairs), STOKESLET_SYMMETRIC_BLOCK));
    for (size_t i = 0; i < count; i++)
        blocks->row_start[i + 1] = blocks->row_start[i] + j.row_lengths[i];
    STOKESLET_NEW_UNSET(near->samplings, blocks->row_start[count]);
    STOKESLET_NEW(near->diagonal, 6 * count);
    STOKESLET_NEW(near->self, 6 * count);
    STOKESLET_TRY(stokeslet_parallel_for(run, count, CHUNK, fill_rows, &j));
    return stokeslet_sparse_index(blocks);
}

void stokeslet_near_drop_blocks(stokeslet_near *near) {
    free(near->blocks.blocks);
    free(near->diagonal);
    free(near->self);
    near->blocks.blocks = NULL, near->diagonal = near->self = NULL;
}

void stokeslet_near_release(stokeslet_near *near) {
    stokeslet_near_drop_blocks(near);
    stokeslet_sparse_release(&near->blocks);
    free(near->samplings);
    *near = (stokeslet_near){0};
}
