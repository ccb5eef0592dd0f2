#include "solve/sum/lists.h"

#include "core/memory.h"

#include <string.h>

#define CELLS_PER_TASK 16

/* PASSED: the source cells that a target cell leaves to its children. */
enum { DISTANT, CLOSE, PASSED, KINDS };

static const size_t sizes[KINDS] = {sizeof(stokeslet_far_cell), sizeof(stokeslet_span),
                                    sizeof(uint32_t)};

typedef struct entries {
    char *at;
    size_t count, capacity;
} entries;

/* The entries of some cells in turn. */
typedef struct part {
    entries of[KINDS];
} part;

/* The tasks of one level of targets each fill a part, which are then joined to the whole. */
typedef struct builder {
    const stokeslet_tuning *tuning;
    const stokeslet_cells *sources, *targets;
    size_t *starts[KINDS]; /* until it is joined, a cell has its own count at its end */
    size_t first;          /* cell of the level */
    part whole, *parts;
    size_t part_count;
} builder;

static void builder_release(builder *b) {
    for (size_t i = 0; b->parts && i < b->part_count; i++)
        for (int kind = 0; kind < KINDS; kind++)
            free(b->parts[i].of[kind].at);
    free(b->parts);
    free(b->starts[PASSED]);
    free(b->whole.of[PASSED].at);
}

static stokeslet_status append(part *to, int kind, const void *values, size_t count) {
    entries *list = to->of + kind;
    if (list->count + count > list->capacity)
        STOKESLET_TRY(
            stokeslet_reserve(&list->at, &list->capacity, list->count + count + 256, sizes[kind]));
    if (count)
        memcpy(list->at + list->count * sizes[kind], values, count * sizes[kind]);
    list->count += count;
    return STOKESLET_OK;
}

static stokeslet_status add(const builder *b, part *own, size_t target, int kind,
                            const void *entry) {
    b->starts[kind][target + 1]++;
    return append(own, kind, entry, 1);
}

static stokeslet_status add_near(const builder *b, part *own, size_t target, stokeslet_span span) {
    if (b->starts[CLOSE][target + 1]) {
        stokeslet_span *last = (stokeslet_span *)own->of[CLOSE].at + own->of[CLOSE].count - 1;
        if (last->end == span.begin) {
            last->end = span.end;
            return STOKESLET_OK;
        }
    }
    return add(b, own, target, CLOSE, &span);
}

/* Of two cells that are too close the larger is opened, whichever holds the sources. */
static bool opens_before(const stokeslet_cell *a, const stokeslet_cell *b) {
    if (!a->child || !b->child)
        return a->child != 0;
    return a->radius != b->radius ? a->radius > b->radius : a->child < b->child;
}

static bool in_one_place(const stokeslet_cell *a, const stokeslet_cell *b) {
    return a->radius == 0 && b->radius == 0 && vec3_distance(a->center, b->center) == 0;
}

static stokeslet_status sort_out(const builder *b, part *own, size_t target,
                                 uint32_t first_source) {
    const stokeslet_cell *t = b->targets->at + target;
    uint32_t stack[STOKESLET_MOST_LEVELS + 1];
    size_t height = 0;
    stack[height++] = first_source;
    while (height > 0) {
        uint32_t source = stack[--height];
        const stokeslet_cell *s = b->sources->at + source;
        if (in_one_place(s, t))
            continue;
        int order = stokeslet_tuning_order(b->tuning, b->sources->at, s, t);
        if (order) {
            STOKESLET_TRY(add(b, own, target, DISTANT, &(stokeslet_far_cell){source, order}));
        } else if (!s->child && !t->child) {
            STOKESLET_TRY(add_near(b, own, target, s->points));
        } else if (s == t) {
            STOKESLET_TRY(add(b, own, target, PASSED, &s->child));
            STOKESLET_TRY(add(b, own, target, PASSED, &(uint32_t){s->child + 1}));
        } else if (opens_before(s, t)) {
            stack[height++] = s->child + 1;
            stack[height++] = s->child;
        } else {
            STOKESLET_TRY(add(b, own, target, PASSED, &source));
        }
    }
    return STOKESLET_OK;
}

static stokeslet_status fill_part(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const builder *b = context;
    const uint32_t *passed = (const uint32_t *)b->whole.of[PASSED].at;
    part *own = b->parts + begin / CELLS_PER_TASK;
    if (!b->first)
        return sort_out(b, own, 0, 0);
    for (size_t i = b->first + begin; i < b->first + end; i++) {
        const size_t *range = b->starts[PASSED] + b->targets->at[i].parent;
        for (size_t k = range[0]; k < range[1]; k++)
            STOKESLET_TRY(sort_out(b, own, i, passed[k]));
    }
    return STOKESLET_OK;
}

static stokeslet_status fill(builder *b, stokeslet_run *run) {
    for (size_t level = 0; level < b->targets->levels; level++) {
        b->first = b->targets->level_start[level];
        size_t width = b->targets->level_start[level + 1] - b->first;
        STOKESLET_TRY(stokeslet_parallel_for(run, width, CELLS_PER_TASK, fill_part, b));
        for (int kind = 0; kind < KINDS; kind++) {
            for (size_t i = b->first; i < b->first + width; i++)
                b->starts[kind][i + 1] += b->starts[kind][i];
            for (size_t i = 0; i * CELLS_PER_TASK < width; i++) {
                entries *list = b->parts[i].of + kind;
                STOKESLET_TRY(append(&b->whole, kind, list->at, list->count));
                list->count = 0;
            }
        }
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_lists_build(stokeslet_lists *lists, stokeslet_run *run,
                                       const stokeslet_tuning *tuning,
                                       const stokeslet_cells *sources,
                                       const stokeslet_cells *targets) {
    STOKESLET_NEW(lists->far_start, targets->count + 1);
    STOKESLET_NEW(lists->near_start, targets->count + 1);
    STOKESLET_SCOPED_BY(builder_release)
    builder b = {tuning,
                 sources,
                 targets,
                 {lists->far_start, lists->near_start},
                 .part_count = targets->count / CELLS_PER_TASK + 1};
    STOKESLET_NEW(b.starts[PASSED], targets->count + 1);
    STOKESLET_NEW(b.parts, b.part_count);
    STOKESLET_NEW(b.whole.of[CLOSE].at, 1); /* leaves offset it even if it stays empty */
    stokeslet_status status = fill(&b, run);
    lists->far = (stokeslet_far_cell *)b.whole.of[DISTANT].at;
    lists->near = (stokeslet_span *)b.whole.of[CLOSE].at;
    return status;
}

void stokeslet_lists_release(stokeslet_lists *lists) {
    free(lists->far_start);
    free(lists->near_start);
    free(lists->far);
    free(lists->near);
}
