#include "solve/sum/lists.h"

#include "core/memory.h"

#define CELLS_PER_REPORT 256

typedef struct builder {
    stokeslet_lists *lists;
    const stokeslet_tuning *tuning;
    const stokeslet_cells *sources, *targets;
    size_t far_capacity, near_capacity;
    /* The source cells that each target cell leaves to its children. */
    uint32_t *passed;
    size_t *passed_start, passed_capacity;
} builder;

static stokeslet_status add_far(builder *b, size_t target, stokeslet_far_cell entry) {
    size_t *end = b->lists->far_start + target + 1;
    STOKESLET_TRY(stokeslet_reserve(&b->lists->far, &b->far_capacity, *end + 1, sizeof entry));
    b->lists->far[(*end)++] = entry;
    return STOKESLET_OK;
}

static stokeslet_status add_near(builder *b, size_t target, stokeslet_span span) {
    stokeslet_lists *lists = b->lists;
    size_t *end = lists->near_start + target + 1;
    if (*end > lists->near_start[target] && lists->near[*end - 1].end == span.begin) {
        lists->near[*end - 1].end = span.end;
        return STOKESLET_OK;
    }
    STOKESLET_TRY(stokeslet_reserve(&lists->near, &b->near_capacity, *end + 1, sizeof span));
    lists->near[(*end)++] = span;
    return STOKESLET_OK;
}

static stokeslet_status pass_on(builder *b, size_t target, uint32_t source) {
    size_t *end = b->passed_start + target + 1;
    STOKESLET_TRY(stokeslet_reserve(&b->passed, &b->passed_capacity, *end + 1, sizeof source));
    b->passed[(*end)++] = source;
    return STOKESLET_OK;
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

static stokeslet_status sort_out(builder *b, size_t target, uint32_t first_source) {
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
            STOKESLET_TRY(add_far(b, target, (stokeslet_far_cell){source, order}));
        } else if (!s->child && !t->child) {
            STOKESLET_TRY(add_near(b, target, s->points));
        } else if (s == t) {
            STOKESLET_TRY(pass_on(b, target, s->child));
            STOKESLET_TRY(pass_on(b, target, s->child + 1));
        } else if (opens_before(s, t)) {
            stack[height++] = s->child + 1;
            stack[height++] = s->child;
        } else {
            STOKESLET_TRY(pass_on(b, target, source));
        }
    }
    return STOKESLET_OK;
}

static stokeslet_status fill(builder *b, stokeslet_run *run) {
    stokeslet_lists *lists = b->lists;
    STOKESLET_TRY(sort_out(b, 0, 0));
    for (size_t i = 1; i < b->targets->count; i++) {
        lists->far_start[i + 1] = lists->far_start[i];
        lists->near_start[i + 1] = lists->near_start[i];
        b->passed_start[i + 1] = b->passed_start[i];
        size_t parent = b->targets->at[i].parent;
        for (size_t k = b->passed_start[parent]; b->passed && k < b->passed_start[parent + 1]; k++)
            STOKESLET_TRY(sort_out(b, i, b->passed[k]));
        if (i % CELLS_PER_REPORT == 0)
            STOKESLET_TRY(stokeslet_run_report(run, run->stage, run->fraction));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_lists_build(stokeslet_lists *lists, stokeslet_run *run,
                                       const stokeslet_tuning *tuning,
                                       const stokeslet_cells *sources,
                                       const stokeslet_cells *targets) {
    STOKESLET_SCOPED size_t *passed_start = NULL;
    STOKESLET_NEW(passed_start, targets->count + 1);
    STOKESLET_NEW(lists->far_start, targets->count + 1);
    STOKESLET_NEW(lists->near_start, targets->count + 1);
    STOKESLET_NEW(lists->near, 1);
    builder b = {lists, tuning, sources, targets, .passed_start = passed_start};
    stokeslet_status status = fill(&b, run);
    free(b.passed);
    return status;
}

void stokeslet_lists_release(stokeslet_lists *lists) {
    free(lists->far_start);
    free(lists->near_start);
    free(lists->far);
    free(lists->near);
}
