/* The restricted Delaunay triangulation: cuts each source triangle into the nodes' Voronoi cells.
 * It uses no connectivity, so it bridges cracks and joins parts that overlap. */
#include "core/kdtree.h"
#include "core/memory.h"
#include "core/random.h"
#include "mesh/remesh/stages.h"

#include <string.h>

#define NEIGHBORS 13 /* the node itself comes first */
#define WEDGE_NEIGHBORS 32
#define MOST_CORNERS 48
/* The range of cosines between the normals of a wedge's faces: from 72 down to 14 degrees wide. */
#define BLUNTEST_WEDGE (-0.3)
#define SHARPEST_WEDGE (-0.97)
#define JITTER 1e-5 /* in spacings: no four cells meet, even on a symmetric body */

/* Side k runs from corner k to the next, and borders that node's cell, or NO_INDEX. */
typedef struct polygon {
    size_t count;
    vec3 corners[MOST_CORNERS];
    uint32_t sides[MOST_CORNERS];
} polygon;

typedef struct diagram {
    const stokeslet_skin *skin;
    double *seeds;
    stokeslet_kdtree tree;
    uint32_t *neighbors; /* of each node, nearest first */
    uint32_t *owners;    /* the nearest node to each source vertex */
    uint32_t *visits;    /* one more than the last triangle for which a node was queued */
    uint32_t *queue;
    size_t neighbor_count;
    vec3 *facings; /* the normal at each node that keeps to its own face of a wedge; else zero */
    vec3 normal;   /* of the source triangle at hand */
} diagram;

static void release_diagram(diagram *cells) {
    free(cells->seeds);
    stokeslet_kdtree_release(&cells->tree);
    free(cells->neighbors);
    free(cells->owners);
    free(cells->visits);
    free(cells->queue);
    free(cells->facings);
}

static vec3 seed_of(const diagram *cells, size_t node) {
    return vec3_load(cells->seeds + 3 * node);
}

static uint32_t nearest_node(const diagram *cells, vec3 point) {
    double at[3], square;
    uint32_t node = 0;
    vec3_store(at, point);
    stokeslet_kdtree_nearest(&cells->tree, at, SIZE_MAX, 1, &node, &square);
    return node;
}

static bool is_hidden(const diagram *cells, uint32_t node) {
    return vec3_dot(cells->facings[node], cells->normal) < BLUNTEST_WEDGE;
}

static uint32_t nearest_in_sight(const diagram *cells, vec3 point) {
    double at[3], squares[NEIGHBORS];
    uint32_t near[NEIGHBORS];
    vec3_store(at, point);
    size_t count = stokeslet_kdtree_nearest(&cells->tree, at, SIZE_MAX, NEIGHBORS, near, squares);
    for (size_t k = 0; k < count; k++)
        if (!is_hidden(cells, near[k]))
            return near[k];
    return near[0];
}

static uint32_t owner_of(const diagram *cells, vec3 point, uint32_t nearest) {
    return is_hidden(cells, nearest) ? nearest_in_sight(cells, point) : nearest;
}

static bool is_on_wedge(const stokeslet_skin *skin, stokeslet_site pin, double spacing) {
    vec3 normal = vec3_unit(skin_area_normal(skin, pin.triangle));
    for (uint32_t half = 3 * pin.triangle; half < 3 * pin.triangle + 3; half++) {
        vec3 arm = vec3_sub(pin.at, skin_corner(skin, half));
        if (skin->twins[half] == NO_INDEX ||
            vec3_dot(arm, stokeslet_skin_inward(skin, half)) > JITTER * spacing)
            continue;
        double cosine = vec3_dot(normal, vec3_unit(skin_area_normal(skin, skin->twins[half] / 3)));
        if (cosine < BLUNTEST_WEDGE && cosine > SHARPEST_WEDGE)
            return true;
    }
    return false;
}

/* Near the edge of a wedge, cells would reach through to the other face and leave fins there. */
static void find_facings(const stokeslet_nodes *nodes, diagram *cells) {
    const stokeslet_site *sites = nodes->sites.items;
    for (size_t pin = 0; pin < nodes->pinned; pin++) {
        if (!is_on_wedge(cells->skin, sites[pin], nodes->spacing))
            continue;
        uint32_t near[WEDGE_NEIGHBORS];
        double squares[WEDGE_NEIGHBORS];
        size_t count = stokeslet_kdtree_nearest(&cells->tree, cells->seeds + 3 * pin, SIZE_MAX,
                                                WEDGE_NEIGHBORS, near, squares);
        for (size_t k = 0; k < count; k++)
            if (near[k] >= nodes->pinned)
                cells->facings[near[k]] =
                    vec3_unit(skin_area_normal(cells->skin, sites[near[k]].triangle));
    }
}

static stokeslet_status find_neighbors(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    diagram *cells = context;
    double squares[NEIGHBORS];
    for (size_t i = begin; i < end; i++)
        stokeslet_kdtree_nearest(&cells->tree, cells->seeds + 3 * i, SIZE_MAX, NEIGHBORS,
                                 cells->neighbors + NEIGHBORS * i, squares);
    return STOKESLET_OK;
}

static stokeslet_status find_owners(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    diagram *cells = context;
    for (size_t v = begin; v < end; v++)
        cells->owners[v] = nearest_node(cells, cells->skin->vertices[v]);
    return STOKESLET_OK;
}

static stokeslet_status build_diagram(const stokeslet_nodes *nodes, stokeslet_run *run,
                                      diagram *cells) {
    size_t count = nodes->sites.count, vertices = cells->skin->mesh->info.vertices;
    STOKESLET_NEW(cells->seeds, 3 * count);
    STOKESLET_NEW(cells->neighbors, NEIGHBORS * count);
    STOKESLET_NEW(cells->owners, vertices);
    STOKESLET_NEW(cells->visits, count);
    STOKESLET_NEW(cells->queue, count);
    STOKESLET_NEW(cells->facings, count);
    uint64_t state = 1;
    for (size_t i = 0; i < count; i++) {
        vec3_store(cells->seeds + 3 * i, nodes->sites.items[i].at);
        for (size_t k = 0; k < 3; k++)
            cells->seeds[3 * i + k] += JITTER * nodes->spacing * (stokeslet_random(&state) - 0.5);
    }
    cells->neighbor_count = count < NEIGHBORS ? count : NEIGHBORS;
    STOKESLET_TRY(stokeslet_kdtree_build(&cells->tree, cells->seeds, count));
    STOKESLET_TRY(stokeslet_parallel_for(run, count, 2048, find_neighbors, cells));
    find_facings(nodes, cells);
    return stokeslet_parallel_for(run, vertices, 8192, find_owners, cells);
}

static void add_corner(polygon *piece, vec3 corner, uint32_t side) {
    if (piece->count == MOST_CORNERS)
        return;
    piece->corners[piece->count] = corner;
    piece->sides[piece->count++] = side;
}

/* Cuts off what is nearer to the rival than to the node, and says whether there was any. */
static bool clip(const diagram *cells, uint32_t node, uint32_t rival, polygon *piece) {
    vec3 toward = vec3_sub(seed_of(cells, rival), seed_of(cells, node));
    vec3 middle = vec3_add_scaled(seed_of(cells, node), 0.5, toward);
    double beyond[MOST_CORNERS];
    bool cuts = false;
    for (size_t k = 0; k < piece->count; k++) {
        if (piece->sides[k] == rival)
            return false;
        beyond[k] = vec3_dot(vec3_sub(piece->corners[k], middle), toward);
        cuts |= beyond[k] > 0;
    }
    if (!cuts)
        return false;
    polygon kept;
    kept.count = 0;
    for (size_t k = 0; k < piece->count; k++) {
        size_t next = k + 1 < piece->count ? k + 1 : 0;
        if (beyond[k] <= 0)
            add_corner(&kept, piece->corners[k], piece->sides[k]);
        if ((beyond[k] > 0) != (beyond[next] > 0))
            add_corner(&kept,
                       vec3_mix(piece->corners[k], piece->corners[next],
                                beyond[k] / (beyond[k] - beyond[next])),
                       beyond[k] > 0 ? piece->sides[k] : rival);
    }
    piece->count = kept.count;
    memcpy(piece->corners, kept.corners, kept.count * sizeof *kept.corners);
    memcpy(piece->sides, kept.sides, kept.count * sizeof *kept.sides);
    return true;
}

/* Cuts by the node nearest to some corner that may belong to one beyond the known neighbors. */
static bool clip_by_stranger(const diagram *cells, uint32_t node, polygon *piece) {
    vec3 seed = seed_of(cells, node);
    uint32_t last = cells->neighbors[NEIGHBORS * (size_t)node + cells->neighbor_count - 1];
    vec3 safe = vec3_scale(vec3_sub(seed_of(cells, last), seed), 0.5);
    for (size_t k = 0; k < piece->count; k++) {
        vec3 out = vec3_sub(piece->corners[k], seed);
        if (vec3_dot(out, out) <= vec3_dot(safe, safe))
            continue;
        uint32_t nearest = nearest_node(cells, piece->corners[k]);
        if (clip(cells, node, owner_of(cells, piece->corners[k], nearest), piece))
            return true;
    }
    return false;
}

static void cut_cell(const diagram *cells, size_t triangle, uint32_t node, polygon *piece) {
    piece->count = 0;
    for (size_t k = 0; k < 3; k++)
        add_corner(piece, skin_corner(cells->skin, 3 * triangle + k), NO_INDEX);
    /* A bisector that misses a ball around the triangle needs no closer look. */
    vec3 center = vec3_sub(piece->corners[0], seed_of(cells, node));
    double reach = fmax(vec3_distance(piece->corners[0], piece->corners[1]),
                        vec3_distance(piece->corners[0], piece->corners[2]));
    for (size_t k = 1; k < cells->neighbor_count; k++) {
        uint32_t rival = cells->neighbors[NEIGHBORS * (size_t)node + k];
        vec3 toward = vec3_sub(seed_of(cells, rival), seed_of(cells, node));
        double square = vec3_dot(toward, toward), room = square / 2 - vec3_dot(center, toward);
        if ((room <= 0 || room * room <= reach * reach * square) && !is_hidden(cells, rival))
            clip(cells, node, rival, piece);
    }
    for (int cuts = 0; cuts < 4 * MOST_CORNERS; cuts++)
        if (!clip_by_stranger(cells, node, piece))
            break;
}

static stokeslet_status cut_triangle(diagram *cells, size_t triangle, stokeslet_run *run,
                                     stokeslet_soup *soup) {
    const uint32_t *corners = cells->skin->mesh->triangles + 3 * triangle;
    uint32_t owner = cells->owners[corners[0]];
    cells->normal = vec3_unit(skin_area_normal(cells->skin, triangle));
    if (owner == cells->owners[corners[1]] && owner == cells->owners[corners[2]] &&
        !is_hidden(cells, owner))
        return STOKESLET_OK; /* cells are convex */
    owner = owner_of(cells, skin_corner(cells->skin, 3 * triangle), owner);
    cells->queue[0] = owner;
    cells->visits[owner] = triangle + 1;
    for (size_t done = 0, queued = 1; done < queued; done++) {
        if ((triangle + done) % 1024 == 0)
            STOKESLET_TRY(stokeslet_run_report(
                run, REMESHING, 0.8 + 0.2 * triangle / cells->skin->mesh->info.triangles));
        polygon piece;
        uint32_t node = cells->queue[done];
        cut_cell(cells, triangle, node, &piece);
        for (size_t k = 0; k < piece.count; k++) {
            uint32_t before = piece.sides[k ? k - 1 : piece.count - 1], after = piece.sides[k];
            if (after == NO_INDEX)
                continue;
            if (cells->visits[after] != triangle + 1) {
                cells->visits[after] = triangle + 1;
                cells->queue[queued++] = after;
            }
            if (before != NO_INDEX && before != after && node < before && node < after &&
                stokeslet_skin_is_wetted(cells->skin, (stokeslet_site){piece.corners[k], triangle}))
                STOKESLET_TRY(stokeslet_soup_add_triangle(soup, node, before, after));
        }
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_connect_nodes(const stokeslet_skin *skin, const stokeslet_nodes *nodes,
                                         stokeslet_run *run, stokeslet_soup *soup) {
    STOKESLET_SCOPED_BY(release_diagram) diagram cells = {.skin = skin};
    STOKESLET_TRY(build_diagram(nodes, run, &cells));
    for (size_t t = 0; t < skin->mesh->info.triangles; t++)
        if (!skin_is_buried(skin, t))
            STOKESLET_TRY(cut_triangle(&cells, t, run, soup));
    return STOKESLET_OK;
}
