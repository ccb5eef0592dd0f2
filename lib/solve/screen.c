#include "solve/screen.h"

#include "core/kdtree.h"
#include "core/memory.h"
#include "core/random.h"
#include "solve/products.h"

#include <string.h>

#define MEMBERS (STOKESLET_SCREEN_NEIGHBORS + 1)
_Static_assert(3 * STOKESLET_SCREEN_NEIGHBORS <= STOKESLET_PATCH_ORDER, "a patch must fit");

/* Added to the diagonal, as a share of it: keeps the two sides of a thin wall, which G can hardly
 * tell apart, from being amplified. */
#define FIRST_SHIFT 0.003
#define SHIFT_TRIES 8

#define OCTAVES 64

typedef struct job {
    const stokeslet_operator *op;
    const stokeslet_kdtree *tree;
    const uint32_t *element_of_rank, *rank_of_element;
    stokeslet_sparse *psi;
    const stokeslet_product_loops *loops;
} job;

typedef double patch_blocks[MEMBERS][MEMBERS][6];

/* The energy of opposite forces on each member and on member 0: any zero-sum set is made of those.
 */
static void pair_energies(patch_blocks g, size_t members, double shift,
                          stokeslet_patch_matrix energy) {
    for (size_t i = 1; i < members; i++)
        for (size_t j = 1; j <= i; j++) {
            double block[6];
            for (int k = 0; k < 6; k++)
                block[k] = g[i][j][k] * (i == j ? 1 + shift : 1) - g[i][0][k] - g[j][0][k] +
                           g[0][0][k] * (1 + shift);
            for (int a = 0; a < 3; a++)
                for (int b = 0; b < 3; b++)
                    energy[3 * j - 3 + b][3 * i - 3 + a] = block[stokeslet_block_index(a, b)];
        }
}

/* With the screened element last, its forces are the last three rows of L^-1. */
static void store_last_rows(stokeslet_patch_matrix inverse, size_t order, float *blocks) {
    for (size_t a = 0; a < 3; a++)
        for (size_t b = 0; b < 3; b++) {
            double net = 0;
            for (size_t i = b; i < order; i += 3) {
                blocks[9 * (i / 3 + 1) + 3 * a + b] = (float)inverse[order - 3 + a][i];
                net += inverse[order - 3 + a][i];
            }
            blocks[3 * a + b] = (float)-net;
        }
}

static void screen_element(const job *j, size_t element) {
    const stokeslet_operator *op = j->op;
    size_t first = j->psi->row_start[element], members = j->psi->row_start[element + 1] - first;
    uint32_t *member = j->psi->columns + first;
    double squares[MEMBERS];
    stokeslet_kdtree_nearest(j->tree, op->positions + 3 * element, j->rank_of_element[element],
                             members - 1, member, squares);
    for (size_t i = 0; i + 1 < members; i++)
        member[i] = j->element_of_rank[member[i]];
    member[members - 1] = (uint32_t)element;
    if (members < 2)
        return;
    patch_blocks g;
    for (size_t a = 0; a < members; a++)
        for (size_t b = 0; b <= a; b++)
            stokeslet_operator_block(op, member[a], member[b], g[a][b]);
    for (int try = 0; try < SHIFT_TRIES; try++) {
        _Alignas(64) stokeslet_patch_matrix energy = {{0}}, inverse;
        pair_energies(g, members, FIRST_SHIFT * (1 << 3 * try), energy);
        if (j->loops->inverse_factor(3 * (members - 1), energy, inverse)) {
            store_last_rows(inverse, 3 * (members - 1), j->psi->blocks + 9 * first);
            return;
        }
    }
}

static stokeslet_status screen_chunk(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    for (size_t element = begin; element < end; element++)
        screen_element(context, element);
    return STOKESLET_OK;
}

static void shuffle(uint32_t *order, size_t count) {
    uint64_t seed = count;
    for (size_t i = 0; i < count; i++) {
        size_t other = (size_t)(stokeslet_random(&seed) * (double)(i + 1));
        order[i] = order[other];
        order[other] = (uint32_t)i;
    }
}

static size_t octave_of(const stokeslet_operator *op, size_t element) {
    return (size_t)fmin(fmax(-ilogb(op->radii[element]), 0), OCTAVES - 1);
}

/* Forces on much smaller beads cannot cancel a bead's flow, so larger ones rank first. Within an
 * octave of radii the order stays random. */
static void rank_large_first(const stokeslet_operator *op, uint32_t *order, uint32_t *spare) {
    size_t starts[OCTAVES + 1] = {0};
    memcpy(spare, order, op->count * sizeof *order);
    for (size_t i = 0; i < op->count; i++)
        starts[octave_of(op, i) + 1]++;
    for (size_t octave = 0; octave < OCTAVES; octave++)
        starts[octave + 1] += starts[octave];
    for (size_t i = 0; i < op->count; i++)
        order[starts[octave_of(op, spare[i])]++] = spare[i];
}

stokeslet_status stokeslet_screen(const stokeslet_operator *op, stokeslet_run *run,
                                  stokeslet_sparse *psi) {
    size_t count = op->count;
    STOKESLET_SCOPED uint32_t *element_of_rank = NULL;
    STOKESLET_SCOPED uint32_t *rank_of_element = NULL;
    STOKESLET_SCOPED double *ranked = NULL;
    STOKESLET_SCOPED_BY(stokeslet_kdtree_release) stokeslet_kdtree tree = {0};
    STOKESLET_NEW(element_of_rank, count);
    STOKESLET_NEW(rank_of_element, count);
    STOKESLET_NEW(ranked, 3 * count);
    shuffle(element_of_rank, count);
    if (op->radii)
        rank_large_first(op, element_of_rank, rank_of_element);
    for (size_t rank = 0; rank < count; rank++) {
        size_t element = element_of_rank[rank];
        rank_of_element[element] = (uint32_t)rank;
        memcpy(ranked + 3 * rank, op->positions + 3 * element, 3 * sizeof *ranked);
    }
    STOKESLET_TRY(stokeslet_kdtree_build(&tree, ranked, count));
    STOKESLET_TRY(stokeslet_sparse_allocate(psi, count, count * MEMBERS, STOKESLET_GENERAL_BLOCK));
    for (size_t i = 0; i < count; i++)
        psi->row_start[i + 1] =
            psi->row_start[i] + (rank_of_element[i] < MEMBERS ? rank_of_element[i] + 1 : MEMBERS);
    job j = {op,
             &tree,
             element_of_rank,
             rank_of_element,
             psi,
             STOKESLET_PICK_VARIANT(stokeslet_products, run->isa)};
    STOKESLET_TRY(stokeslet_parallel_for(run, count, 32, screen_chunk, &j));
    return stokeslet_sparse_index(psi);
}
