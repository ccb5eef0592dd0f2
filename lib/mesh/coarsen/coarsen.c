/* Passes of edge collapses, cheapest first, each touching a vertex at most once. Between passes,
 * probes on the source measure how much of the roughness has been used. */
#include "core/memory.h"
#include "mesh/coarsen/draft.h"

#define PROBES 1024
#define MOST_PASSES 200
#define PASS_SHARE 0.4      /* of the edges: dearer ones wait for cheap ones that were touched */
#define LEAST_PROGRESS 0.01 /* of the vertices, for another pass to be worth its time */
#define NEAR_ENOUGH 0.8
#define FIRST_GAIN 3
#define MOST_GAIN 8

/* A collapse is worth this many triangles' shares of the budget. On a smooth surface the last ones
 * cost three to six; dearer ones would take more of the tolerance from refinement than they save.
 */
#define PRICE 5

void stokeslet_surface_release(stokeslet_surface *surface) {
    free(surface->vertices);
    free(surface->triangles);
    free(surface->exposure);
    free(surface->departures);
    *surface = (stokeslet_surface){0};
}

static stokeslet_status run_pass(stokeslet_draft *draft, double *allowance, stokeslet_run *run) {
    STOKESLET_SCOPED stokeslet_ranked_edge *edges = NULL;
    size_t count, viable = 0;
    STOKESLET_TRY(stokeslet_rank_edges(draft, &edges, &count));
    double done = 1 - (double)draft->surface->triangle_count / draft->mesh->info.triangles;
    for (size_t i = 0; i < count; i++) {
        if (i % 4096 == 0)
            STOKESLET_TRY(stokeslet_run_report(run, COARSENING, done));
        if (viable > PASS_SHARE * count && edges[i].rank != edges[i - 1].rank)
            break;
        uint32_t a = edges[i].ends[0], b = edges[i].ends[1];
        viable += draft->merges[a] != NO_INDEX || draft->merges[b] != NO_INDEX ||
                  stokeslet_try_collapse(draft, a, b, allowance);
    }
    stokeslet_draft_compact(draft);
    return STOKESLET_OK;
}

static stokeslet_status run_passes(stokeslet_draft *draft, stokeslet_run *run) {
    STOKESLET_SCOPED stokeslet_probe *probes = NULL;
    STOKESLET_NEW(probes, PROBES);
    stokeslet_spread_probes(draft->mesh, PROBES, probes);
    double budget = draft->roughness * PROBES * probes[0].area, used = 0;
    double gain = FIRST_GAIN; /* what the probes measure, over what the collapses estimated */
    for (int pass = 0; pass < MOST_PASSES && used < NEAR_ENOUGH * budget; pass++) {
        size_t before = draft->surface->vertex_count;
        double granted = (budget - used) / gain, left = granted;
        draft->price = PRICE * budget / gain / (double)draft->surface->triangle_count;
        STOKESLET_TRY(run_pass(draft, &left, run));
        if (before - draft->surface->vertex_count <= LEAST_PROGRESS * before)
            break;
        double added = stokeslet_probe_roughness(draft, probes, PROBES) - used;
        used += added;
        if (granted - left > 0.01 * granted)
            gain = fmin(fmax(1.2 * added / (granted - left), 1), MOST_GAIN);
    }
    return STOKESLET_OK;
}

static stokeslet_status coarsen(stokeslet_draft *draft, stokeslet_run *run) {
    STOKESLET_TRY(stokeslet_run_report(run, COARSENING, 0));
    STOKESLET_TRY(stokeslet_draft_copy(draft));
    size_t before = draft->surface->triangle_count;
    if (!(draft->roughness > 0))
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_draft_prepare(draft));
    STOKESLET_TRY(run_passes(draft, run));
    return draft->surface->triangle_count < before ? stokeslet_measure_departures(draft, run)
                                                   : STOKESLET_OK;
}

stokeslet_status stokeslet_coarsen(const stokeslet_mesh *mesh, double roughness, stokeslet_run *run,
                                   stokeslet_surface *surface) {
    *surface = (stokeslet_surface){0};
    STOKESLET_SCOPED_BY(stokeslet_draft_release)
    stokeslet_draft draft = {.mesh = mesh, .surface = surface, .roughness = roughness};
    stokeslet_status status = coarsen(&draft, run);
    if (status < 0)
        stokeslet_surface_release(surface);
    return status;
}
