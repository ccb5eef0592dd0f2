/* Isolation is the potential that a uniform plane would give a panel from within its own length,
 * over what its neighbors do give. */
#include "solve/panel/neighborhood.h"

/* That plane gives pi times the length. Half a plane, as beside a rim, still counts as whole. */
#define ENOUGH 1.5

typedef struct job {
    const stokeslet_panel_set *set;
    const stokeslet_sparse *near;
    stokeslet_neighborhood *neighborhoods;
} job;

static double potential_from(const stokeslet_panel_geometry *own,
                             const stokeslet_panel_geometry *other) {
    double length = own->lengths[own->along], other_length = other->lengths[other->along];
    double half_span = (length + other_length) / 4;
    double distance = vec3_distance(own->centroid, other->centroid) +
                      0.2 * (own->area / length + other->area / other_length);
    double mean_inverse_distance = asinh(half_span / distance) / half_span;
    return other->area * fmax(0, mean_inverse_distance - 1 / length);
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
        double enough = ENOUGH * all[i].lengths[all[i].along], clearance = INFINITY;
        bool slender = all[i].capsule.half_length >= 1.5 * all[i].lengths[!all[i].along];
        double potential = slender ? potential_from(all + i, all + i) : enough;
        for (size_t k = 0, count = stokeslet_sparse_degree(j->near, i); k < count; k++) {
            const stokeslet_panel_geometry *other = all + stokeslet_sparse_neighbor(j->near, i, k);
            look_at(all + i, other, &clearance);
            if (potential < enough)
                potential += potential_from(all + i, other);
        }
        j->neighborhoods[i] = (stokeslet_neighborhood){fmax(1, enough / potential), clearance};
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_measure_neighborhoods(const stokeslet_panel_set *set,
                                                 const stokeslet_sparse *near, stokeslet_run *run,
                                                 stokeslet_neighborhood *neighborhoods) {
    return stokeslet_parallel_for(run, set->count, 128, measure_chunk,
                                  &(job){set, near, neighborhoods});
}
