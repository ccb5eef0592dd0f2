#include "core/memory.h"
#include "mesh/remesh/stages.h"

/* The spacing of even nodes over the clearance that farthest-point sampling ends with. */
#define SPACING_PER_CLEARANCE 1.38
#define MOST_TRIES 3
#define TANGLE 32       /* spacings of sharp edge for each node */
#define WIDEST_GAP 1.15 /* that pins may leave, over the clearance without them */

/* In a tangle of sharp edges, none stands out. */
static bool is_tangled(const stokeslet_features *features, const stokeslet_nodes *nodes) {
    double length = 0;
    for (size_t c = 0; c < features->curve_count; c++)
        length += features->curves[c].length;
    return length >= TANGLE * nodes->spacing * nodes->sites.count;
}

/* Samples again, features first. Where they take so many nodes that the rest of the body goes
 * short, they get fewer, or in the end none. */
static stokeslet_status resample_with_pins(const stokeslet_skin *skin,
                                           const stokeslet_features *features,
                                           stokeslet_sampler *sampler, stokeslet_run *run,
                                           stokeslet_nodes *nodes) {
    STOKESLET_SCOPED_BY(stokeslet_sites_release) stokeslet_sites sites = {0};
    size_t count = nodes->sites.count;
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        double spacing = nodes->spacing * (1 + 0.2 * tries), clearance;
        STOKESLET_TRY(stokeslet_pin_features(skin, features, spacing, run, &sites));
        size_t pinned = sites.count;
        if (pinned == 0)
            break;
        if (pinned > count)
            continue;
        STOKESLET_TRY(stokeslet_sampler_fill(sampler, count, run, &sites, &clearance));
        if (clearance > WIDEST_GAP * nodes->clearance)
            continue;
        stokeslet_sites unpinned = nodes->sites;
        *nodes = (stokeslet_nodes){sites, pinned, nodes->spacing, clearance};
        sites = unpinned;
        break;
    }
    return STOKESLET_OK;
}

/* The spacing comes from a first sampling and not from the area, which misleads wherever walls or
 * fibers are thin. */
static stokeslet_status sample(const stokeslet_skin *skin, size_t count, stokeslet_run *run,
                               stokeslet_nodes *nodes) {
    STOKESLET_SCOPED_BY(stokeslet_sampler_release) stokeslet_sampler sampler = {0};
    STOKESLET_SCOPED_BY(stokeslet_features_release) stokeslet_features features = {0};
    STOKESLET_TRY(stokeslet_scatter_candidates(skin, count, run, &sampler.candidates));
    STOKESLET_TRY(stokeslet_sampler_prepare(&sampler));
    STOKESLET_TRY(stokeslet_sampler_fill(&sampler, count, run, &nodes->sites, &nodes->clearance));
    nodes->spacing = SPACING_PER_CLEARANCE * nodes->clearance;
    STOKESLET_TRY(stokeslet_find_features(skin, nodes->spacing, &features));
    return is_tangled(&features, nodes) ? STOKESLET_OK
                                        : resample_with_pins(skin, &features, &sampler, run, nodes);
}

stokeslet_status stokeslet_place_nodes(const stokeslet_skin *skin, size_t count, stokeslet_run *run,
                                       stokeslet_nodes *nodes) {
    STOKESLET_TRY(sample(skin, count, run, nodes));
    return stokeslet_relax_nodes(skin, run, nodes);
}
