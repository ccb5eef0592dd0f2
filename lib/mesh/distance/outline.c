/* Builds an outline's tree. Boxes along principal axes fit a smooth surface to second order in
 * their size, so that few are left to open even where two surfaces run parallel. */
#include "core/kdtree.h"
#include "core/matrix.h"
#include "core/memory.h"
#include "mesh/box.h"
#include "mesh/curved.h"
#include "mesh/distance/region.h"

enum {
    LEAF_SIZE = 6,
    AXIS_SAMPLES = 16, /* pieces that choose a box's axes */
    /* Along a side, so that a cell is close to a parabola: an exact patch spans a quarter turn. */
    EXACT_CELLS = 4,
    SMOOTHED_CELLS = 2
};

/* The excess of a flat box, as a share of its length: its pieces need not fill it. */
#define FLAT_EXCESS 0.02

static size_t count_candidates(const stokeslet_outline *outline) {
    if (outline->convex.count)
        return 1;
    if (outline->cells)
        return outline->mesh->curved->count * outline->cells * outline->cells;
    return outline->mesh ? outline->mesh->info.triangles : outline->spheres.count;
}

static bool is_exposed(const stokeslet_outline *outline, size_t number) {
    if (outline->mesh)
        return outline->cells || !(outline->mesh->exposure[number] & STOKESLET_BURIED);
    return !outline->spheres.radii || outline->spheres.radii[number] > 0;
}

static vec3 mean_point(const stokeslet_hull *hull) {
    vec3 sum = {0, 0, 0};
    for (size_t i = 0; i < hull->count; i++)
        sum = vec3_add(sum, hull->points[i]);
    return vec3_scale(sum, 1 / (double)hull->count);
}

static stokeslet_status sort_pieces(stokeslet_outline *outline) {
    STOKESLET_SCOPED double *middles = NULL;
    STOKESLET_SCOPED uint32_t *unsorted = NULL;
    STOKESLET_SCOPED_BY(stokeslet_kdtree_release) stokeslet_kdtree tree = {0};
    STOKESLET_NEW(middles, 3 * outline->count);
    STOKESLET_NEW(unsorted, outline->count);
    for (size_t i = 0; i < outline->count; i++) {
        stokeslet_region piece;
        stokeslet_region_of_piece(outline, i, &piece);
        vec3_store(middles + 3 * i, mean_point(&piece.hull));
        unsorted[i] = outline->pieces[i];
    }
    STOKESLET_TRY(stokeslet_kdtree_build(&tree, middles, outline->count));
    for (size_t i = 0; i < outline->count; i++)
        outline->pieces[i] = unsorted[stokeslet_kdtree_point_at(&tree, i)];
    return STOKESLET_OK;
}

static void find_axes(const stokeslet_outline *outline, const stokeslet_outline_node *node,
                      double axes[9]) {
    vec3 points[9 * AXIS_SAMPLES], mean = {0, 0, 0};
    size_t count = 0, stride = (node->end - node->begin - 1) / AXIS_SAMPLES + 1;
    for (size_t i = node->begin; i < node->end; i += stride) {
        stokeslet_region piece;
        stokeslet_region_of_piece(outline, i, &piece);
        for (size_t k = 0; k < piece.hull.count; k++)
            mean = vec3_add(mean, points[count++] = piece.hull.points[k]);
    }
    double moments[9] = {0}, values[3], offset[3];
    for (size_t i = 0; i < count; i++) {
        vec3_store(offset, vec3_add_scaled(points[i], -1 / (double)count, mean));
        for (size_t k = 0; k < 9; k++)
            moments[k] += offset[k / 3] * offset[k % 3];
    }
    stokeslet_matrix_eigen(3, moments, values, axes);
}

static void choose_sample(const stokeslet_outline *outline, stokeslet_outline_node *node) {
    vec3 diagonal = vec3_add(vec3_add(node->edges[0], node->edges[1]), node->edges[2]);
    vec3 middle = vec3_add_scaled(node->corner, 0.5, diagonal);
    size_t stride = (node->end - node->begin - 1) / AXIS_SAMPLES + 1;
    for (size_t i = node->begin; i < node->end; i += stride) {
        double radius;
        vec3 point = stokeslet_outline_sample(outline, i, &radius);
        if (i == node->begin || vec3_distance(point, middle) < vec3_distance(node->sample, middle))
            node->sample = point, node->sample_radius = radius;
    }
}

static void fit_box(const stokeslet_outline *outline, stokeslet_outline_node *node) {
    double axes[9], lower[3], widths[3];
    find_axes(outline, node, axes);
    box3 box = box3_empty();
    for (size_t i = node->begin; i < node->end; i++) {
        stokeslet_region piece;
        stokeslet_region_of_piece(outline, i, &piece);
        node->radius = real_max(node->radius, piece.hull.radius);
        for (size_t k = 0; k < piece.hull.count; k++)
            box = box3_add(box, mat3_apply(axes, piece.hull.points[k]));
    }
    vec3_store(lower, box.lower);
    vec3_store(widths, vec3_sub(box.upper, box.lower));
    for (size_t k = 0; k < 3; k++) {
        node->corner = vec3_add_scaled(node->corner, lower[k], vec3_load(axes + 3 * k));
        node->edges[k] = vec3_scale(vec3_load(axes + 3 * k), widths[k]);
    }
    node->excess = real_max(widths[0], FLAT_EXCESS * widths[2]);
    choose_sample(outline, node);
}

static stokeslet_status fit_boxes(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    stokeslet_outline *outline = context;
    for (size_t i = begin; i < end; i++)
        fit_box(outline, outline->nodes + i);
    return STOKESLET_OK;
}

/* The k-d tree keeps each median between its halves, and the ranges here end beside them. */
static stokeslet_status build_tree(stokeslet_outline *outline, stokeslet_run *run) {
    size_t count = 1;
    STOKESLET_NEW(outline->nodes, 2 * outline->count / (LEAF_SIZE / 2) + 1);
    outline->nodes->end = (uint32_t)outline->count;
    for (stokeslet_outline_node *node = outline->nodes; node < outline->nodes + count; node++) {
        if (node->end - node->begin <= LEAF_SIZE)
            continue;
        uint32_t first = node->begin + (node->begin > 0);
        uint32_t middle = first + (node->end - first) / 2;
        node->child = (uint32_t)count;
        outline->nodes[count++] = (stokeslet_outline_node){.begin = node->begin, .end = middle};
        outline->nodes[count++] = (stokeslet_outline_node){.begin = middle, .end = node->end};
    }
    return stokeslet_parallel_for(run, count, 16, fit_boxes, outline);
}

static stokeslet_status build(const stokeslet_outline *source, stokeslet_run *run,
                              stokeslet_outline **made) {
    size_t candidates = count_candidates(source);
    STOKESLET_NEW(*made, 1);
    stokeslet_outline *outline = *made;
    *outline = *source;
    STOKESLET_TRY(stokeslet_run_afford(run, (double)candidates * sizeof *outline->nodes,
                                       "measuring the gap"));
    STOKESLET_NEW(outline->pieces, candidates);
    for (size_t number = 0; number < candidates; number++)
        if (is_exposed(outline, number))
            outline->pieces[outline->count++] = (uint32_t)number;
    if (!outline->count)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY, "the fluid touches none of the surface");
    STOKESLET_TRY(sort_pieces(outline));
    return build_tree(outline, run);
}

stokeslet_status stokeslet_outline_of_spheres(const stokeslet_spheres *spheres, vec3 origin,
                                              double scale, stokeslet_run *run,
                                              stokeslet_outline **outline) {
    return build(&(stokeslet_outline){.spheres = *spheres, .origin = origin, .scale = scale}, run,
                 outline);
}

stokeslet_status stokeslet_outline_of_mesh(const stokeslet_mesh *mesh, vec3 origin, double scale,
                                           stokeslet_run *run, stokeslet_outline **outline) {
    if (mesh->radii) {
        stokeslet_spheres beads = {mesh->info.beads, mesh->vertices, mesh->radii, 0};
        return stokeslet_outline_of_spheres(&beads, origin, scale, run, outline);
    }
    size_t cells = !mesh->curved ? 0 : mesh->curved->kinked ? SMOOTHED_CELLS : EXACT_CELLS;
    return build(&(stokeslet_outline){mesh, .origin = origin, .scale = scale, .cells = cells}, run,
                 outline);
}

stokeslet_status stokeslet_outline_of_hull(const stokeslet_hull *hull, stokeslet_run *run,
                                           stokeslet_outline **outline) {
    return build(&(stokeslet_outline){.convex = *hull}, run, outline);
}

void stokeslet_outline_free_at(stokeslet_outline **outline) {
    if (!*outline)
        return;
    free((*outline)->pieces);
    free((*outline)->nodes);
    free(*outline);
    *outline = NULL;
}

size_t stokeslet_outline_pieces(const stokeslet_outline *outline) {
    return outline->count;
}

vec3 stokeslet_outline_sample(const stokeslet_outline *outline, size_t piece, double *radius) {
    stokeslet_region region;
    stokeslet_region_of_piece(outline, piece, &region);
    *radius = region.hull.radius;
    return region.hull.points[0];
}
