#include "scene/hydro/neighbors.h"

#include "core/memory.h"

/* That any pair keeps. */
#define LEAST_DEGREE 2

double stokeslet_decay_at(const stokeslet_arrangement *bodies, const stokeslet_gap *gap, int side) {
    uint32_t other = gap->bodies[!side];
    return stokeslet_mode_decay(
        stokeslet_shape_of(bodies, gap->bodies[side])->radius,
        other == STOKESLET_NO_BODY ? INFINITY : stokeslet_shape_of(bodies, other)->radius,
        gap->width);
}

static int sides_of(const stokeslet_gap *gap) {
    return gap->bodies[1] == STOKESLET_NO_BODY ? 1 : 2;
}

/* Galerkin's error at a sphere's narrowest gap is the square of what is left of its modes. Modes
 * that are left out across a wider gap count once, so they are cut off at twice the decay. */
static void describe_pair(const stokeslet_arrangement *bodies, const stokeslet_gap *gap,
                          const size_t *degrees, const double *slowest,
                          stokeslet_sphere_pair *pair) {
    int smaller = sides_of(gap) == 2 && stokeslet_shape_of(bodies, gap->bodies[1])->radius <
                                            stokeslet_shape_of(bodies, gap->bodies[0])->radius;
    for (int k = 0; k < 2; k++) {
        int side = sides_of(gap) == 2 ? k != smaller : 0;
        size_t body = pair->bodies[k] = gap->bodies[side];
        double needed = LEAST_DEGREE + 2 * (double)degrees[body] * slowest[body] /
                                           stokeslet_decay_at(bodies, gap, side);
        pair->degrees[k] = (size_t)fmin((double)degrees[body], needed);
        pair->centers[k] = stokeslet_centroid_of(bodies, body);
        pair->radii[k] = stokeslet_shape_of(bodies, body)->radius;
    }
}

static stokeslet_status make_pairs(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const stokeslet_sphere_neighbors *neighbors = context;
    for (size_t k = begin; k < end; k++)
        STOKESLET_TRY(stokeslet_sphere_pair_make(neighbors->pairs + k, stokeslet_machine_isa()));
    return STOKESLET_OK;
}

static stokeslet_status list_entries(size_t surfaces, stokeslet_sphere_neighbors *neighbors) {
    size_t *first = neighbors->first;
    for (size_t b = 0; b < surfaces; b++)
        first[b + 1] += first[b];
    STOKESLET_NEW(neighbors->pair_of, first[surfaces]);
    STOKESLET_NEW(neighbors->others, first[surfaces]);
    for (size_t k = neighbors->count; k-- > 0;) {
        const size_t *sides = neighbors->pairs[k].bodies;
        for (int side = 0; side < (sides[0] == sides[1] ? 1 : 2); side++) {
            size_t at = --first[sides[side]];
            neighbors->pair_of[at] = k, neighbors->others[at] = sides[!side];
        }
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_sphere_neighbors_find(const stokeslet_arrangement *bodies,
                                                 const stokeslet_gap_list *gaps,
                                                 const size_t *degrees, stokeslet_run *run,
                                                 stokeslet_sphere_neighbors *neighbors) {
    size_t surfaces = stokeslet_surface_count(bodies);
    STOKESLET_SCOPED double *slowest = NULL;
    STOKESLET_NEW(slowest, surfaces);
    STOKESLET_NEW(neighbors->first, surfaces + 1);
    STOKESLET_NEW(neighbors->pairs, gaps->count);
    for (size_t k = 0; k < 2 * gaps->count; k++) {
        const stokeslet_gap *gap = gaps->gaps + k / 2;
        int side = (int)(k % 2);
        if (side >= sides_of(gap) || !stokeslet_is_between_spheres(bodies, degrees, gap))
            continue;
        size_t body = gap->bodies[side];
        double decay = stokeslet_decay_at(bodies, gap, side);
        slowest[body] = neighbors->first[body]++ ? fmin(slowest[body], decay) : decay;
    }
    stokeslet_green_function plane;
    stokeslet_plane_of(bodies, &plane);
    double bytes = 0;
    for (size_t k = 0; k < gaps->count; k++) {
        if (!stokeslet_is_between_spheres(bodies, degrees, gaps->gaps + k))
            continue;
        stokeslet_sphere_pair *pair = neighbors->pairs + neighbors->count++;
        describe_pair(bodies, gaps->gaps + k, degrees, slowest, pair);
        pair->plane = sides_of(gaps->gaps + k) == 1 ? &plane : NULL;
        bytes += stokeslet_sphere_pair_bytes(pair);
    }
    STOKESLET_TRY(stokeslet_run_afford(run, bytes, "the flow in that many gaps between spheres"));
    STOKESLET_TRY(list_entries(surfaces, neighbors));
    return stokeslet_parallel_for(run, neighbors->count, 1, make_pairs, neighbors);
}

void stokeslet_sphere_neighbors_release(stokeslet_sphere_neighbors *neighbors) {
    for (size_t k = 0; k < neighbors->count; k++)
        stokeslet_sphere_pair_release(neighbors->pairs + k);
    free(neighbors->pairs);
    free(neighbors->first);
    free(neighbors->pair_of);
    free(neighbors->others);
}
