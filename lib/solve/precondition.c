/* Each level answers only with forces that sum to zero locally, so it is right at its own
 * wavelength and fades at longer ones, where the coarser levels take over. A coarser level merges
 * the elements in each cell of a grid and models the cells as Rotne-Prager beads. */
#include "solve/precondition.h"

#include "core/memory.h"
#include "core/random.h"
#include "solve/screen.h"

#include <string.h>

#define CHUNK 128
#define FIRST_CELL 3 /* in spacings */
#define CELL_GROWTH 3
#define BEAD_RADIUS 0.34 /* in cells: the bead that drags like a square of that side */

/* The levels overlap in wavelength, so a coarse one must answer more weakly than its beads would.
 */
#define BEAD_DAMPING 2.2

struct stokeslet_preconditioner {
    size_t count, width;
    stokeslet_sparse psi;
    float *packed; /* the velocities, then the amplitudes of the rows of psi */
    double drag;   /* of the last level's one bead */
    /* The way to the next level. */
    uint32_t *cell;
    double *share;
    double *cell_velocities, *cell_forces;
    stokeslet_preconditioner *coarser;
};

double stokeslet_preconditioner_bytes(size_t count, size_t width) {
    double row = stokeslet_sparse_bytes(STOKESLET_SCREEN_NEIGHBORS + 1, STOKESLET_GENERAL_BLOCK);
    return 1.25 * (double)count * (row + 16 * (double)width + 100);
}

static uint64_t cell_key(const double *position, double side) {
    uint64_t key = 0;
    /* The offset keeps planes of symmetry off the cell walls. */
    for (int k = 0; k < 3; k++)
        key = stokeslet_scramble(key + (uint64_t)(int64_t)floor((position[k] + 2.137) / side) + 1);
    return key | 1;
}

/* Numbers the occupied cells in the order in which they are met. */
static stokeslet_status find_cells(const stokeslet_operator *op, double side, uint32_t *cell,
                                   size_t *cells) {
    size_t slots = 2 * op->count;
    STOKESLET_SCOPED struct {
        uint64_t key;
        uint32_t cell;
    } *table = NULL;
    STOKESLET_NEW(table, slots);
    *cells = 0;
    for (size_t i = 0; i < op->count; i++) {
        uint64_t key = cell_key(op->positions + 3 * i, side);
        size_t slot = (key >> 1) % slots;
        while (table[slot].key && table[slot].key != key)
            slot = (slot + 1) % slots;
        if (!table[slot].key)
            table[slot].key = key, table[slot].cell = (uint32_t)(*cells)++;
        cell[i] = table[slot].cell;
    }
    return STOKESLET_OK;
}

static double area_of(const stokeslet_operator *op, size_t i) {
    if (op->radii)
        return pow(op->radii[i] / BEAD_RADIUS, 2);
    return op->areas ? op->areas[i] : op->spacing * op->spacing;
}

static stokeslet_status build_level(const stokeslet_operator *op, size_t width, double side,
                                    stokeslet_run *run, stokeslet_preconditioner **made);

static stokeslet_status build_coarser(stokeslet_preconditioner *level, const stokeslet_operator *op,
                                      double side, stokeslet_run *run) {
    STOKESLET_NEW(level->cell, op->count);
    STOKESLET_NEW(level->share, op->count);
    size_t cells = 0;
    for (;; side *= 1.5) {
        STOKESLET_TRY(find_cells(op, side, level->cell, &cells));
        if (2 * cells <= op->count)
            break;
    }
    STOKESLET_SCOPED double *positions = NULL;
    STOKESLET_SCOPED double *areas = NULL;
    STOKESLET_SCOPED double *diagonal = NULL;
    STOKESLET_NEW(positions, 3 * cells);
    STOKESLET_NEW(areas, cells);
    STOKESLET_NEW(diagonal, 6 * cells);
    STOKESLET_NEW(level->cell_velocities, 3 * level->width * cells);
    STOKESLET_NEW(level->cell_forces, 3 * level->width * cells);
    for (size_t i = 0; i < op->count; i++)
        areas[level->cell[i]] += area_of(op, i);
    /* One cell around all the bodies drags like no larger a bead than holds them. */
    double radius = fmin(BEAD_RADIUS * side, fmax(op->extent, 1));
    for (size_t i = 0; i < op->count; i++) {
        size_t cell = level->cell[i];
        level->share[i] = area_of(op, i) / areas[cell];
        for (int k = 0; k < 3; k++)
            positions[3 * cell + k] += level->share[i] * op->positions[3 * i + k];
    }
    /* A cell that the surface only clips drags like a smaller bead. */
    for (size_t cell = 0; cell < cells; cell++) {
        double own = fmin(radius, BEAD_RADIUS * sqrt(areas[cell]));
        for (int k = 0; k < 3; k++)
            diagonal[6 * cell + k] = (cells > 1 ? BEAD_DAMPING : 1) / (6 * M_PI * own);
    }
    stokeslet_operator beads = {.count = cells,
                                .positions = positions,
                                .areas = areas,
                                .kernel = {STOKESLET_KERNEL_RPY, radius},
                                .diagonal = diagonal,
                                .extent = op->extent};
    return build_level(&beads, level->width, CELL_GROWTH * side, run, &level->coarser);
}

static stokeslet_status build_level(const stokeslet_operator *op, size_t width, double side,
                                    stokeslet_run *run, stokeslet_preconditioner **made) {
    STOKESLET_NEW(*made, 1);
    stokeslet_preconditioner *level = *made;
    level->count = op->count, level->width = width;
    if (op->count == 1) {
        double block[6];
        stokeslet_operator_block(op, 0, 0, block);
        level->drag = 1 / block[0];
        return STOKESLET_OK;
    }

    STOKESLET_NEW(level->packed, stokeslet_packed_size(width) * op->count);
    STOKESLET_TRY(stokeslet_screen(op, run, &level->psi));
    return build_coarser(level, op, side, run);
}

stokeslet_status stokeslet_preconditioner_build(const stokeslet_operator *op, size_t width,
                                                stokeslet_run *run,
                                                stokeslet_preconditioner **preconditioner) {
    return build_level(op, width, FIRST_CELL * fmax(op->spacing, 1e-9), run, preconditioner);
}

void stokeslet_preconditioner_free_at(stokeslet_preconditioner **preconditioner) {
    stokeslet_preconditioner *level = *preconditioner;
    if (!level)
        return;
    stokeslet_preconditioner_free_at(&level->coarser);
    stokeslet_sparse_release(&level->psi);

    free(level->packed);
    free(level->cell);
    free(level->share);
    free(level->cell_velocities);
    free(level->cell_forces);
    free(level);
    *preconditioner = NULL;
}

typedef struct job {
    const stokeslet_preconditioner *level;
    stokeslet_isa isa;
    double *forces;
} job;

/* The amplitudes borrow the room of the forces. */
static stokeslet_status project(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *j = context;
    size_t width = j->level->width;
    memset(j->forces + 3 * width * begin, 0, 3 * width * (end - begin) * sizeof(double));
    stokeslet_sparse_add(&j->level->psi, false, j->isa, begin, end, width, j->level->packed,
                         j->forces);
    return STOKESLET_OK;
}

static stokeslet_status respond(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *j = context;
    const stokeslet_preconditioner *level = j->level;
    size_t size = 3 * level->width;
    for (size_t i = begin; i < end; i++)
        for (size_t k = 0; k < size; k++)
            j->forces[i * size + k] =
                level->share[i] * level->cell_forces[level->cell[i] * size + k];
    stokeslet_sparse_add(&level->psi, true, j->isa, begin, end, level->width, level->packed,
                         j->forces);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_preconditioner_apply(stokeslet_preconditioner *preconditioner,
                                                stokeslet_run *run, const double *velocities,
                                                double *forces) {
    stokeslet_preconditioner *level = preconditioner;
    size_t size = 3 * level->width;
    if (!level->coarser) {
        for (size_t k = 0; k < size; k++)
            forces[k] = level->drag * velocities[k];
        return STOKESLET_OK;
    }
    memset(level->cell_velocities, 0, level->coarser->count * size * sizeof(double));
    for (size_t i = 0; i < level->count; i++)
        for (size_t k = 0; k < size; k++)
            level->cell_velocities[level->cell[i] * size + k] +=
                level->share[i] * velocities[i * size + k];
    STOKESLET_TRY(stokeslet_preconditioner_apply(level->coarser, run, level->cell_velocities,
                                                 level->cell_forces));
    job j = {level, run->isa, forces};
    STOKESLET_TRY(
        stokeslet_sparse_pack(level->count, level->width, velocities, run, level->packed));
    STOKESLET_TRY(stokeslet_parallel_for(run, level->count, CHUNK, project, &j));
    STOKESLET_TRY(stokeslet_sparse_pack(level->count, level->width, forces, run, level->packed));
    return stokeslet_parallel_for(run, level->count, CHUNK, respond, &j);
}
