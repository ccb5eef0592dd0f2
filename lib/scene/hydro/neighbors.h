/* The spheres of a scene that are near each other or a plane. Their modes interact exactly and to a
 * high degree, in place of their nodes. */
#ifndef STOKESLET_SCENE_HYDRO_NEIGHBORS_H
#define STOKESLET_SCENE_HYDRO_NEIGHBORS_H

#include "scene/hydro/ambient.h"
#include "scene/hydro/sphere_pair.h"

typedef struct stokeslet_sphere_neighbors {
    stokeslet_sphere_pair *pairs;
    size_t count;
    /* Body b has the entries from first[b] to first[b + 1]: its pairs, and the other side of each,
     * which for a plane is b itself. */
    size_t *first, *pair_of, *others;
} stokeslet_sphere_neighbors;

/* degrees has one for each surface: 0 unless it is a sphere. */
static inline bool stokeslet_is_between_spheres(const stokeslet_arrangement *bodies,
                                                const size_t *degrees, const stokeslet_gap *gap) {
    return degrees[gap->bodies[0]] &&
           (gap->bodies[1] == STOKESLET_NO_BODY ? !stokeslet_tank_of(bodies)
                                                : degrees[gap->bodies[1]] > 0);
}

/* stokeslet_mode_decay on one side of such a gap. */
double stokeslet_decay_at(const stokeslet_arrangement *bodies, const stokeslet_gap *gap, int side);

/* Release them even after a failure. */
stokeslet_status stokeslet_sphere_neighbors_find(const stokeslet_arrangement *bodies,
                                                 const stokeslet_gap_list *gaps,
                                                 const size_t *degrees, stokeslet_run *run,
                                                 stokeslet_sphere_neighbors *neighbors);
void stokeslet_sphere_neighbors_release(stokeslet_sphere_neighbors *neighbors);

#endif
