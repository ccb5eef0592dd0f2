#include "core/memory.h"
#include "mesh/remesh/grid.h"
#include "mesh/remesh/stages.h"

#define MOST_REVIEWED 2048
#define MOST_NEIGHBORS 32
#define NOTABLE_SHARE 0.03
/* In spacings: */
#define NEIGHBORHOOD 1.5
#define THIN 0.7

/* Whether a neighbor lies on the other side of a thin wall, or of a narrow gap. */
static bool faces_other_side(const stokeslet_skin *skin, const stokeslet_nodes *nodes, size_t index,
                             const uint32_t *neighbors, size_t count) {
    stokeslet_site site = nodes->sites.items[index];
    vec3 normal = vec3_unit(skin_area_normal(skin, site.triangle));
    for (size_t k = 0; k < count; k++) {
        stokeslet_site other = nodes->sites.items[neighbors[k]];
        if (vec3_dot(normal, vec3_unit(skin_area_normal(skin, other.triangle))) < -0.9 &&
            fabs(vec3_dot(normal, vec3_sub(other.at, site.at))) < THIN * nodes->spacing)
            return true;
    }
    return false;
}

stokeslet_status stokeslet_review_nodes(const stokeslet_skin *skin, const stokeslet_nodes *nodes,
                                        stokeslet_warnings *warnings) {
    const stokeslet_sites *sites = &nodes->sites;
    STOKESLET_SCOPED_BY(stokeslet_grid_release) stokeslet_grid grid = {0};
    STOKESLET_TRY(
        stokeslet_grid_fill(&grid, sites->items, sites->count, NEIGHBORHOOD * nodes->spacing));
    double reviewed = 0, in_rows = 0, on_walls = 0;
    for (size_t i = 0; i < sites->count; i += sites->count / MOST_REVIEWED + 1) {
        uint32_t neighbors[MOST_NEIGHBORS];
        size_t count = stokeslet_grid_gather(&grid, sites->items[i].at, MOST_NEIGHBORS, neighbors);
        reviewed++;
        if (count <= 3) /* itself, and one on either side */
            in_rows++;
        else
            on_walls += faces_other_side(skin, nodes, i, neighbors, count);
    }
    double spacing = nodes->spacing * skin->mesh->info.radius;
    if (on_walls > NOTABLE_SHARE * reviewed)
        STOKESLET_TRY(stokeslet_warn(warnings,
                                     "about %.0f%% of the nodes lie on walls or gaps thinner than "
                                     "the node spacing of %.2g, which get one layer of nodes",
                                     100 * on_walls / reviewed, spacing));
    if (in_rows > NOTABLE_SHARE * reviewed)
        STOKESLET_TRY(stokeslet_warn(warnings,
                                     "%zu nodes are too few for this shape: about %.0f%% of them "
                                     "stand alone or in a single row, on parts thinner than the "
                                     "node spacing of %.2g; ask for more points",
                                     sites->count, 100 * in_rows / reviewed, spacing));
    return STOKESLET_OK;
}
