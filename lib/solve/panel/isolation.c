/* The measure is the potential that a uniform plane would give a panel from within its own length,
 * over what its neighbors do give. */
#include "solve/panel/isolation.h"

/* That plane gives pi times the length. Half a plane, as beside a rim, still counts as whole. */
#define ENOUGH 1.5

typedef struct job {
    const stokeslet_panel_set *set;
    const stokeslet_sparse *near;
    double *isolation;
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

static stokeslet_status measure_chunk(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const job *j = context;
    const stokeslet_panel_geometry *all = j->set->geometry;
    const stokeslet_sparse *near = j->near;
    for (size_t i = begin; i < end; i++) {
        double enough = ENOUGH * all[i].lengths[all[i].along];
        j->isolation[i] = 1;
        if (all[i].capsule.half_length < 1.5 * all[i].lengths[!all[i].along])
            continue;
        double potential = potential_from(all + i, all + i);
        for (size_t k = near->row_start[i]; k < near->row_start[i + 1] && potential < enough; k++)
            potential += potential_from(all + i, all + near->columns[k]);
        for (size_t k = near->column_start[i]; k < near->column_start[i + 1] && potential < enough;
             k++)
            potential += potential_from(all + i, all + near->links[k].row);
        j->isolation[i] = fmax(1, enough / potential);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_measure_isolation(const stokeslet_panel_set *set,
                                             const stokeslet_sparse *near, stokeslet_run *run,
                                             double *isolation) {
    return stokeslet_parallel_for(run, set->count, 512, measure_chunk,
                                  &(job){set, near, isolation});
}
