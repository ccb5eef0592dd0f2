/* The distance from each point to its nearest neighbor. */
#include "core/kdtree.h"
#include "core/memory.h"
#include "mesh/mesh.h"

typedef struct search {
    stokeslet_kdtree tree;
    const double *points;
    double *distances;
} search;

static stokeslet_status find_neighbors(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const search *s = context;
    for (size_t place = begin; place < end; place++) {
        uint32_t indices[2];
        double squared[2] = {0, 0};
        const double *point = s->points + 3 * stokeslet_kdtree_point_at(&s->tree, place);
        stokeslet_kdtree_nearest(&s->tree, point, s->tree.count, 2, indices, squared);
        s->distances[place] = sqrt(squared[1]);
    }
    return STOKESLET_OK;
}

static int compare_reals(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

stokeslet_status stokeslet_measure_spacing(const double *points, size_t count, stokeslet_run *run,
                                           stokeslet_mesh_info *info) {
    STOKESLET_SCOPED double *distances = NULL;
    STOKESLET_NEW(distances, count);
    search s = {.points = points, .distances = distances};
    STOKESLET_TRY(stokeslet_kdtree_build(&s.tree, points, count));
    stokeslet_status status = stokeslet_parallel_for(run, count, 4096, find_neighbors, &s);
    stokeslet_kdtree_release(&s.tree);
    STOKESLET_TRY(status);

    qsort(distances, count, sizeof *distances, compare_reals);
    double mean = 0, variance = 0;
    for (size_t i = 0; i < count; i++)
        mean += distances[i] / (double)count;
    for (size_t i = 0; i < count; i++)
        variance += (distances[i] - mean) * (distances[i] - mean) / (double)count;
    info->spacing_median = (distances[(count - 1) / 2] + distances[count / 2]) / 2;
    info->spacing_min = distances[0];
    info->spacing_max = distances[count - 1];
    info->spacing_spread = mean > 0 ? sqrt(variance) / mean : NAN;
    return STOKESLET_OK;
}
