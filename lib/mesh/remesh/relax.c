/* Nodes are soft balls a little wider than the spacing, which settle into a close packing. */
#include "core/memory.h"
#include "mesh/remesh/grid.h"
#include "mesh/remesh/stages.h"

#define ROUNDS 3
#define SWEEPS 4 /* in a round, with the same neighbors */
#define MOST_NEIGHBORS 32
#define STIFFNESS 0.55
/* In spacings: */
#define BALL 1.25
#define NEIGHBORHOOD 1.7
#define LONGEST_STEP 0.125 /* so that nodes which are not neighbors stay 0.7 apart in a round */

typedef struct neighborhood {
    uint32_t count, indices[MOST_NEIGHBORS];
} neighborhood;

static stokeslet_status find_neighbors(const stokeslet_nodes *nodes, neighborhood *around) {
    const stokeslet_sites *sites = &nodes->sites;
    STOKESLET_SCOPED_BY(stokeslet_grid_release) stokeslet_grid grid = {0};
    STOKESLET_TRY(
        stokeslet_grid_fill(&grid, sites->items, sites->count, NEIGHBORHOOD * nodes->spacing));
    for (size_t i = nodes->pinned; i < sites->count; i++)
        around[i].count =
            stokeslet_grid_gather(&grid, sites->items[i].at, MOST_NEIGHBORS, around[i].indices);
    return STOKESLET_OK;
}

static vec3 push_on(const stokeslet_nodes *nodes, size_t index, const neighborhood *around) {
    const stokeslet_site *sites = nodes->sites.items;
    double ball = BALL * nodes->spacing, longest = LONGEST_STEP * nodes->spacing;
    vec3 push = {0};
    for (size_t k = 0; k < around->count; k++) {
        vec3 away = vec3_sub(sites[index].at, sites[around->indices[k]].at);
        /* The node is among its own neighbors: the tiny term keeps that push at zero. */
        double overlap = ball / (vec3_norm(away) + 1e-100) - 1;
        push = vec3_add_scaled(push, STIFFNESS / 2 * (overlap + fabs(overlap)), away);
    }
    double length = vec3_norm(push);
    return length > longest ? vec3_scale(push, longest / length) : push;
}

static bool keeps_clear(const stokeslet_nodes *nodes, size_t index, const neighborhood *around,
                        vec3 at) {
    for (size_t k = 0; k < around->count; k++) {
        vec3 gap = vec3_sub(at, nodes->sites.items[around->indices[k]].at);
        if (around->indices[k] != index && vec3_dot(gap, gap) < nodes->clearance * nodes->clearance)
            return false;
    }
    return true;
}

static stokeslet_status sweep(const stokeslet_skin *skin, const neighborhood *around, double done,
                              stokeslet_run *run, stokeslet_nodes *nodes) {
    for (size_t i = nodes->pinned; i < nodes->sites.count; i++) {
        if (i % 4096 == 0)
            STOKESLET_TRY(stokeslet_run_report(run, REMESHING, done));
        if (around[i].count == MOST_NEIGHBORS) /* some may be missing, so no move is safe */
            continue;
        stokeslet_site moved =
            stokeslet_skin_walk(skin, nodes->sites.items[i], push_on(nodes, i, around + i));
        if (keeps_clear(nodes, i, around + i, moved.at) && stokeslet_skin_is_wetted(skin, moved))
            nodes->sites.items[i] = moved;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_relax_nodes(const stokeslet_skin *skin, stokeslet_run *run,
                                       stokeslet_nodes *nodes) {
    STOKESLET_SCOPED neighborhood *around = NULL;
    STOKESLET_NEW(around, nodes->sites.count);
    for (int pass = 0; pass < ROUNDS * SWEEPS; pass++) {
        if (pass % SWEEPS == 0)
            STOKESLET_TRY(find_neighbors(nodes, around));
        STOKESLET_TRY(sweep(skin, around, 0.4 + 0.4 * pass / (ROUNDS * SWEEPS), run, nodes));
    }
    return STOKESLET_OK;
}
