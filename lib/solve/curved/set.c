#include "solve/curved/set.h"

#include "core/memory.h"
#include "solve/sum/sum.h"

/* The accuracy that the integrals are set for, as a share of the tolerance; see
 * QUADRATURE_ERROR for what comes of it. The loosest keeps the matrix positive definite. */
#define ACCURACY_SHARE 0.01
#define LOOSEST_ACCURACY 1e-5
#define TIGHTEST_ACCURACY 1e-11

/* The polynomial maps are closer still, since gaps between them show in the pressure. */
#define MAP_SHARE 0.1

/* Beside a rim or an edge the flow rises as about the root of the distance, so one that is off by
 * the square of the accuracy already shows in the flow at a point. */
static double map_accuracy(const stokeslet_curved_set *set, size_t element) {
    bool sharp = false;
    for (int side = 0; side < 4 && set->pointwise; side++)
        sharp |= stokeslet_cell_is_sharp(set->bodies, set->cells + element, side / 2, side % 2);
    return sharp ? set->accuracy * set->accuracy : MAP_SHARE * set->accuracy;
}

/* The boundary velocities are asked for on this many elements at once. */
enum { BATCH = 64 };

static stokeslet_status fit_maps(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    stokeslet_curved_set *set = context;
    size_t n = set->basis.order;
    const double *places = set->basis.gauss[n].nodes;
    for (size_t e = begin; e < end; e++) {
        STOKESLET_TRY(stokeslet_map_fit(set->bodies, set->cells + e, map_accuracy(set, e),
                                        set->basis.isa, set->maps + e));
        for (size_t k = 0; k < n * n; k++)
            vec3_store(
                set->nodes + 3 * (e * n * n + k),
                stokeslet_map_at(set->maps[e], set->basis.isa, places[k / n], places[k % n]).point);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_curved_set_build(const stokeslet_problem *problem,
                                            stokeslet_cell_list *list, stokeslet_orders orders,
                                            stokeslet_run *run, stokeslet_curved_set **set) {
    size_t count = list->count, nodes = count * orders.order * orders.order,
           m = problem->velocities.columns;
    STOKESLET_NEW(*set, 1);
    stokeslet_curved_set *made = *set;
    STOKESLET_TRY(stokeslet_run_afford(run, 4000 * (double)count + 100 * (double)(nodes * m),
                                       "a set of that many curved elements"));
    STOKESLET_NEW(made->bodies, problem->body_count);
    for (; made->body_count < problem->body_count; made->body_count++) {
        made->bodies[made->body_count] = problem->bodies[made->body_count];
        stokeslet_mesh_share(problem->bodies[made->body_count].mesh);
    }
    made->maps = stokeslet_allocate(count, sizeof(stokeslet_curved_map *));
    if (!made->maps)
        return STOKESLET_ERROR_MEMORY;
    made->count = count, made->cells = list->cells, made->columns = m;
    *list = (stokeslet_cell_list){0};
    made->pointwise = problem->pointwise, made->confined = stokeslet_flows_cancel(problem);
    made->accuracy =
        fmax(fmin(ACCURACY_SHARE * problem->tolerance, LOOSEST_ACCURACY) / orders.tightening,
             TIGHTEST_ACCURACY);
    made->orders = orders;
    stokeslet_basis_make(orders, run->isa, &made->basis);
    STOKESLET_NEW(made->nodes, 3 * nodes);
    STOKESLET_NEW(made->coefficients, 3 * nodes * m);
    return stokeslet_parallel_for(run, count, 16, fit_maps, made);
}

void stokeslet_curved_set_free(stokeslet_curved_set *set) {
    if (!set)
        return;
    for (size_t b = 0; b < set->body_count; b++)
        stokeslet_mesh_free((stokeslet_mesh *)set->bodies[b].mesh);
    for (size_t e = 0; e < set->count; e++)
        free(set->maps[e]);
    free(set->bodies);
    free(set->cells);
    free((void *)set->maps);
    free(set->nodes);
    free(set->coefficients);
    free(set);
}

stokeslet_status stokeslet_curved_velocities(const stokeslet_problem *problem,
                                             const stokeslet_curved_set *set, double *velocities) {
    const stokeslet_basis *basis = &set->basis;
    size_t side = basis->outer_order, each = side * side, size = 3 * set->columns;
    size_t batch = set->count < BATCH ? set->count : BATCH;
    STOKESLET_SCOPED double *points = NULL;
    STOKESLET_SCOPED double *normals = NULL;
    STOKESLET_SCOPED double *values = NULL;
    STOKESLET_SCOPED uint32_t *bodies = NULL;
    STOKESLET_NEW(points, 3 * batch * each);
    STOKESLET_NEW(normals, 3 * batch * each);
    STOKESLET_NEW(values, size * batch * each);
    STOKESLET_NEW(bodies, batch * each);
    for (size_t first = 0; first < set->count; first += batch) {
        size_t count = set->count - first < batch ? set->count - first : batch;
        for (size_t k = 0; k < count * each; k++) {
            size_t e = first + k / each;
            stokeslet_map_point at =
                stokeslet_map_at(set->maps[e], basis->isa, basis->outer.nodes[k % each / side],
                                 basis->outer.nodes[k % side]);
            vec3_store(points + 3 * k, at.point);
            vec3_store(normals + 3 * k, vec3_unit(stokeslet_map_normal(&at)));
            bodies[k] = set->cells[e].body;
        }
        stokeslet_surface_points where = {count * each, points, normals, bodies};
        STOKESLET_TRY(problem->velocities.evaluate(problem->velocities.context, &where, values));
        stokeslet_basis_apply(basis, &basis->test, count, size, values,
                              velocities + first * basis->modes * size);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_reach_index_build(const stokeslet_curved_set *set, double accuracy,
                                             stokeslet_run *run, stokeslet_reach_index *index) {
    STOKESLET_NEW(index->reaches, set->count);
    STOKESLET_NEW(index->corners, 6 * set->count);
    STOKESLET_NEW(index->triangles, 3 * set->count);
    for (size_t e = 0; e < set->count; e++) {
        /* A small element makes a like share of its body's flow. */
        const stokeslet_curved_map *map = set->maps[e];
        double share = fmax(fmin(map->radius / set->bodies[set->cells[e].body].radius, 1), 0.03);
        index->reaches[e] = stokeslet_curved_reach(map, set->basis.order, accuracy / share);
        box3 box = box3_widen(map->box, index->reaches[e]);
        vec3_store(index->corners + 6 * e, box.lower);
        vec3_store(index->corners + 6 * e + 3, box.upper);
        for (size_t k = 0; k < 3; k++)
            index->triangles[3 * e + k] = (uint32_t)(2 * e + k % 2);
    }
    return stokeslet_bvh_build(index->corners, index->triangles, set->count, run, &index->tree);
}

void stokeslet_reach_index_release(stokeslet_reach_index *index) {
    stokeslet_bvh_free_at(&index->tree);
    free(index->reaches);
    free(index->corners);
    free(index->triangles);
}

void stokeslet_snap_to_grid(size_t count, const double *points, double *snapped) {
    for (size_t k = 0; k < 3 * count; k++)
        snapped[k] = points[k] - remainder(points[k], STOKESLET_SUM_GRID);
}

double stokeslet_node_radius(const stokeslet_curved_set *set, const stokeslet_reach_index *index) {
    double least = INFINITY, mean = 0;
    for (size_t e = 0; e < set->count; e++)
        least = fmin(least, index->reaches[e]), mean += set->maps[e]->radius / (double)set->count;
    return fmin(0.5 * least, 0.2 * mean / (double)set->basis.order);
}
