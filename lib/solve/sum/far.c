/* Each tree is cut into a small trunk and many branches, and a branch is one task. Only the trunk
 * keeps its local expansions: a branch needs just those on the way to its current leaf. Wherever
 * the cut lies, every expansion adds the same terms in the same order. */
#include "solve/sum/far.h"

#include "core/memory.h"

#include <string.h>

#define BRANCHES_PER_THREAD 12

/* Keeps tasks short, so that a product can be cancelled promptly. */
#define LARGEST_BRANCH 8192

/* In floats: the width of a cache line and of the widest vector. */
#define ALIGNMENT 16

#define LIST_BYTES_PER_CELL 600

/* A cell of the trunk or the first of a branch, with the place of its parent among them. */
typedef struct limb {
    uint32_t cell, parent;
    bool is_branch;
} limb;

/* Parents come before their children. */
typedef struct limbs {
    limb *at;
    size_t count, capacity;
} limbs;

typedef struct pass {
    const stokeslet_far *far;
    limbs sources, targets;
    float *limb_locals, *worker_space;
    size_t multipole_size, local_size, scratch_size, worker_size;
    stokeslet_leaf_flow *flows;
    stokeslet_leaf_visitor visit;
    const void *context;
} pass;

static float *aligned(float *memory) {
    return memory + -((uintptr_t)memory / sizeof(float)) % ALIGNMENT;
}

static size_t count_slabs(size_t columns, size_t lanes) {
    return (4 * columns + lanes - 1) / lanes;
}

static size_t expansion_size(const stokeslet_far *far, int degree) {
    return stokeslet_harmonics_up_to(degree) * far->kind.slabs * far->leaves->lanes;
}

double stokeslet_far_bytes(const stokeslet_tuning *tuning, size_t columns, double source_cells,
                           double target_cells) {
    size_t multipole = stokeslet_harmonics_up_to(tuning->order) * count_slabs(columns, ALIGNMENT) *
                       ALIGNMENT * sizeof(float);
    return source_cells * (double)multipole + target_cells * LIST_BYTES_PER_CELL;
}

stokeslet_status stokeslet_far_prepare(stokeslet_far *far, stokeslet_run *run,
                                       const stokeslet_tuning *tuning,
                                       const stokeslet_pairs *pairs) {
    far->pairs = pairs, far->tuning = *tuning;
    far->translations = STOKESLET_PICK_VARIANT(stokeslet_translation_kernels, run->isa);
    far->leaves = STOKESLET_PICK_VARIANT(stokeslet_leaf_kernels, run->isa);
    STOKESLET_TRY(stokeslet_lists_build(&far->lists, run, tuning, pairs->sources, pairs->targets));
    STOKESLET_NEW(far->tables, 1);
    stokeslet_harmonics_fill(far->tables);
    far->kind = (stokeslet_expansions){
        far->tables, tuning->order, count_slabs(pairs->columns, far->leaves->lanes),
        pairs->image ? pairs->image->source_faxen : tuning->dipole / 2,
        pairs->image ? pairs->image->target_faxen : tuning->dipole / 2};
    STOKESLET_NEW_UNSET(far->multipoles,
                        pairs->sources->count * expansion_size(far, tuning->order) + ALIGNMENT);
    return STOKESLET_OK;
}

void stokeslet_far_release(stokeslet_far *far) {
    stokeslet_lists_release(&far->lists);
    free(far->tables);
    free(far->multipoles);
}

static stokeslet_status find_limbs(limbs *found, const stokeslet_cells *cells, size_t threads) {
    size_t largest = cells->point_count / (BRANCHES_PER_THREAD * threads);
    largest = largest < LARGEST_BRANCH ? largest : LARGEST_BRANCH;
    STOKESLET_NEW(found->at, 1);
    found->count = found->capacity = 1;
    for (uint32_t i = 0; i < found->count; i++) {
        const stokeslet_cell *cell = cells->at + found->at[i].cell;
        found->at[i].is_branch = !cell->child || stokeslet_cell_size(cell) <= largest;
        if (found->at[i].is_branch)
            continue;
        STOKESLET_TRY(
            stokeslet_reserve(&found->at, &found->capacity, found->count + 2, sizeof(limb)));
        found->at[found->count++] = (limb){cell->child, i, false};
        found->at[found->count++] = (limb){cell->child + 1, i, false};
    }
    return STOKESLET_OK;
}

static float *multipole_of(const pass *p, size_t cell) {
    return aligned(p->far->multipoles) + cell * p->multipole_size;
}

static float *local_of_limb(const pass *p, size_t place) {
    return aligned(p->limb_locals) + place * p->local_size;
}

/* A worker's scratch space is followed by a local expansion for each level. */
static float *scratch_of(const pass *p, size_t worker) {
    return aligned(p->worker_space + worker * p->worker_size);
}

static void translate(const stokeslet_far *far, stokeslet_move move, int order,
                      const stokeslet_cell *from, const stokeslet_cell *to, const float *input,
                      float *output, float *scratch) {
    stokeslet_translation translation = {move, order, stokeslet_tuning_ball(&far->tuning, from),
                                         stokeslet_tuning_ball(&far->tuning, to)};
    far->translations->translate(&far->kind, &translation, input, output, scratch);
}

static void form_multipole(const pass *p, size_t index, float *scratch) {
    const stokeslet_far *far = p->far;
    const stokeslet_cell *cells = far->pairs->sources->at, *cell = cells + index;
    float *multipole = multipole_of(p, index);
    memset(multipole, 0, p->multipole_size * sizeof *multipole);
    if (!cell->child) {
        far->leaves->expand(&far->kind, far->pairs, stokeslet_tuning_ball(&far->tuning, cell),
                            cell->points, multipole, scratch);
        return;
    }
    for (size_t child = cell->child; child < cell->child + 2; child++)
        translate(far, STOKESLET_MOVE_UP, far->kind.order, cells + child, cell,
                  multipole_of(p, child), multipole, scratch);
}

static bool is_second_child(const stokeslet_cell *cells, size_t index) {
    return index != cells[cells[index].parent].child;
}

static void ascend_branch(const pass *p, size_t top, float *scratch) {
    const stokeslet_cell *cells = p->far->pairs->sources->at;
    for (size_t index = top;; index++) {
        while (cells[index].child)
            index = cells[index].child;
        form_multipole(p, index, scratch);
        while (index != top && is_second_child(cells, index)) {
            index = cells[index].parent;
            form_multipole(p, index, scratch);
        }
        if (index == top)
            return;
    }
}

static stokeslet_status ascend(void *context, size_t begin, size_t end, size_t worker) {
    const pass *p = context;
    for (size_t i = begin; i < end; i++)
        if (p->sources.at[i].is_branch)
            ascend_branch(p, p->sources.at[i].cell, scratch_of(p, worker));
    return STOKESLET_OK;
}

static void add_far_cells(const pass *p, size_t index, float *local, float *scratch) {
    const stokeslet_far *far = p->far;
    for (size_t k = far->lists.far_start[index]; k < far->lists.far_start[index + 1]; k++) {
        stokeslet_far_cell source = far->lists.far[k];
        translate(far, STOKESLET_MOVE_ACROSS, source.order, far->pairs->sources->at + source.cell,
                  far->pairs->targets->at + index, multipole_of(p, source.cell), local, scratch);
    }
}

static void add_parent(const pass *p, size_t index, const float *parent_local, float *local,
                       float *scratch) {
    const stokeslet_cell *cells = p->far->pairs->targets->at;
    translate(p->far, STOKESLET_MOVE_DOWN, p->far->kind.order, cells + cells[index].parent,
              cells + index, parent_local, local, scratch);
}

static stokeslet_status cross(void *context, size_t begin, size_t end, size_t worker) {
    const pass *p = context;
    for (size_t i = begin; i < end; i++) {
        float *local = memset(local_of_limb(p, i), 0, p->local_size * sizeof *local);
        add_far_cells(p, p->targets.at[i].cell, local, scratch_of(p, worker));
    }
    return STOKESLET_OK;
}

/* `local` is the top's, with room after it for those below. */
static void descend_branch(const pass *p, size_t top, float *local, size_t worker) {
    const stokeslet_far *far = p->far;
    const stokeslet_cell *cells = far->pairs->targets->at;
    float *scratch = scratch_of(p, worker);
    for (size_t index = top;;) {
        if (cells[index].child) {
            index = cells[index].child, local += p->local_size;
        } else {
            far->leaves->evaluate(&far->kind, far->pairs,
                                  stokeslet_tuning_ball(&far->tuning, cells + index),
                                  cells[index].points, local, p->flows + worker, scratch);
            p->visit(p->context, index, p->flows + worker);
            while (index != top && is_second_child(cells, index))
                index = cells[index].parent, local -= p->local_size;
            if (index++ == top)
                return;
        }
        memset(local, 0, p->local_size * sizeof *local);
        add_far_cells(p, index, local, scratch);
        add_parent(p, index, local - p->local_size, local, scratch);
    }
}

static stokeslet_status descend(void *context, size_t begin, size_t end, size_t worker) {
    const pass *p = context;
    float *scratch = scratch_of(p, worker), *local = scratch + p->scratch_size;
    for (size_t i = begin; i < end; i++) {
        limb branch = p->targets.at[i];
        if (!branch.is_branch)
            continue;
        memcpy(local, local_of_limb(p, i), p->local_size * sizeof *local);
        if (i > 0)
            add_parent(p, branch.cell, local_of_limb(p, branch.parent), local, scratch);
        descend_branch(p, branch.cell, local, worker);
    }
    return STOKESLET_OK;
}

static stokeslet_status start_pass(pass *p, size_t threads) {
    const stokeslet_far *far = p->far;
    STOKESLET_TRY(find_limbs(&p->sources, far->pairs->sources, threads));
    STOKESLET_TRY(find_limbs(&p->targets, far->pairs->targets, threads));
    p->multipole_size = expansion_size(far, far->kind.order);
    p->local_size = expansion_size(far, far->kind.order + 1);
    p->scratch_size = far->kind.slabs * far->leaves->lanes * STOKESLET_SCRATCH_PER_SLAB +
                      STOKESLET_SCRATCH_SHARED;
    p->worker_size = p->scratch_size + far->pairs->targets->levels * p->local_size + ALIGNMENT;
    STOKESLET_NEW_UNSET(p->limb_locals, p->targets.count * p->local_size + ALIGNMENT);
    STOKESLET_NEW(p->worker_space, threads * p->worker_size);
    return STOKESLET_OK;
}

static void release_pass(pass *p) {
    free(p->sources.at);
    free(p->targets.at);
    free(p->limb_locals);
    free(p->worker_space);
}

stokeslet_status stokeslet_far_apply(stokeslet_far *far, stokeslet_run *run,
                                     stokeslet_leaf_flow *flows, stokeslet_leaf_visitor visit,
                                     const void *context) {
    STOKESLET_SCOPED_BY(release_pass)
    pass p = {.far = far, .flows = flows, .visit = visit, .context = context};
    STOKESLET_TRY(start_pass(&p, run->threads));
    float *scratch = scratch_of(&p, 0);

    STOKESLET_TRY(stokeslet_parallel_for(run, p.sources.count, 1, ascend, &p));
    for (size_t i = p.sources.count; i-- > 0;)
        if (!p.sources.at[i].is_branch)
            form_multipole(&p, p.sources.at[i].cell, scratch);

    STOKESLET_TRY(stokeslet_parallel_for(run, p.targets.count, 1, cross, &p));
    for (size_t i = 1; i < p.targets.count; i++)
        if (!p.targets.at[i].is_branch)
            add_parent(&p, p.targets.at[i].cell, local_of_limb(&p, p.targets.at[i].parent),
                       local_of_limb(&p, i), scratch);
    return stokeslet_parallel_for(run, p.targets.count, 1, descend, &p);
}
