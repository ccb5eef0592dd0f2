/* Isolation is the potential that a uniform plane would give a panel from within its own length,
 * over what its neighbors do give. It is taken at three stations: a hair is isolated at one end and
 * rooted at the other. */
#include "solve/panel/neighborhood.h"

/* That plane gives pi times the length. Half a plane, as beside a rim, still counts as whole, and
 * near the panel's ends a little over a quarter, as at a corner. */
#define STATIONS 3
static const double places[STATIONS] = {-0.77, 0, 0.77}, enough[STATIONS] = {0.9, 1.3, 0.9};

/* A surface that faces along the panel, as a hair's root does, carries none of its wave. Its share
 * falls to nothing where the squared cosine is this. */
#define FACING 0.4

typedef struct job {
    const stokeslet_panel_set *set;
    const stokeslet_sparse *near;
    stokeslet_neighborhood *neighborhoods;
} job;

/* Of a line of charge along the other panel, softened by its width. */
static double potential_from(const stokeslet_panel_geometry *other, vec3 station, double range) {
    double length = other->lengths[other->along], width = other->area / length;
    vec3 d = vec3_sub(station, other->centroid);
    double along = vec3_dot(d, other->capsule.axis), half = length / 2;
    double square = vec3_dot(d, d) + half * half + 0.04 * width * width;
    double both = sqrt(square + length * along) + sqrt(square - length * along);
    if (both > 2 * range + length)
        return 0;
    return width *
           fmax(0, log((both + length) / fmax(both - length, 1e-30)) - fmin(length / range, 2));
}

static double isolation_of(const job *j, size_t i) {
    const stokeslet_panel_geometry *all = j->set->geometry, *own = all + i;
    double length = own->lengths[own->along], mean = 0;
    if (own->capsule.half_length < 1.5 * own->lengths[!own->along])
        return 1;
    for (int s = 0; s < STATIONS; s++) {
        vec3 station =
            vec3_add_scaled(own->capsule.middle, places[s] * length / 2, own->capsule.axis);
        double potential = potential_from(own, station, length), wanted = enough[s] * length;
        for (size_t k = 0, count = stokeslet_sparse_degree(j->near, i);
             k < count && potential < wanted; k++) {
            const stokeslet_panel_geometry *other = all + stokeslet_sparse_neighbor(j->near, i, k);
            double cosine = vec3_dot(other->normal, own->capsule.axis);
            if (cosine * cosine < FACING)
                potential +=
                    (1 - cosine * cosine / FACING) * potential_from(other, station, length);
        }
        mean += fmax(1, wanted / fmax(potential, own->area / length)) / STATIONS;
    }
    return mean;
}

/* Lowers the clearance if the normal through the centroid meets the other panel, not too obliquely.
 */
static void look_at(const stokeslet_panel_geometry *own, const stokeslet_panel_geometry *other,
                    double *clearance) {
    vec3 apart = vec3_sub(other->centroid, own->centroid);
    double cosine = vec3_dot(own->normal, other->normal), height = vec3_dot(apart, other->normal);
    if (fabs(cosine) < 0.5 || fabs(height) >= *clearance * fabs(cosine))
        return;
    const stokeslet_panel_plane *plane = &other->plane;
    vec3 hit = vec3_scale(vec3_add_scaled(apart, -height / cosine, own->normal), -plane->shrink);
    double x = vec3_dot(hit, vec3_load(plane->axes)), y = vec3_dot(hit, vec3_load(plane->axes + 3));
    bool inside = true;
    for (int k = 0; k < 4; k++)
        inside &= plane->tangents[k][0] * (y - plane->corners[k][1]) -
                      plane->tangents[k][1] * (x - plane->corners[k][0]) >=
                  -1e-12;
    if (inside)
        *clearance = fabs(height / cosine);
}

static stokeslet_status measure_chunk(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *j = context;
    const stokeslet_panel_geometry *all = j->set->geometry;
    for (size_t i = begin; i < end; i++) {
        double clearance = INFINITY;
        for (size_t k = 0, count = stokeslet_sparse_degree(j->near, i); k < count; k++)
            look_at(all + i, all + stokeslet_sparse_neighbor(j->near, i, k), &clearance);
        j->neighborhoods[i] = (stokeslet_neighborhood){isolation_of(j, i), clearance};
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_measure_neighborhoods(const stokeslet_panel_set *set,
                                                 const stokeslet_sparse *near, stokeslet_run *run,
                                                 stokeslet_neighborhood *neighborhoods) {
    return stokeslet_parallel_for(run, set->count, 32, measure_chunk,
                                  &(job){set, near, neighborhoods});
}
