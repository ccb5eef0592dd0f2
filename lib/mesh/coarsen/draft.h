/* A surface in the course of being coarsened, and the steps of one pass over it. */
#ifndef STOKESLET_MESH_COARSEN_DRAFT_H
#define STOKESLET_MESH_COARSEN_DRAFT_H

#include "core/vector.h"
#include "mesh/coarsen.h"
#include "mesh/remesh/twins.h"

#define COARSENING "coarsening"

/* How a vertex may move, freest first. */
enum { VERTEX_FREE, VERTEX_ON_RIM, VERTEX_FIXED };

typedef struct stokeslet_trait {
    float thickness; /* of the part that it is in: twice its volume over its area */
    uint8_t freedom;
} stokeslet_trait;

typedef struct stokeslet_draft {
    const stokeslet_mesh *mesh;
    stokeslet_surface *surface; /* during a pass, a removed triangle starts with NO_INDEX */
    double roughness;
    double price;    /* the most that one collapse may add to the area integral of roughness */
    uint32_t *homes; /* for each source vertex, the one it went into; NO_INDEX if buried */
    /* For each vertex: */
    stokeslet_trait *traits;
    uint32_t *star_starts, *stars; /* the half-edges that leave it, as the pass began */
    uint32_t *merges;              /* what it has become in this pass; NO_INDEX if untouched */
    float (*headings)[3];          /* its unit normal, smoothed over two rings */
} stokeslet_draft;

static inline vec3 draft_vertex(const stokeslet_draft *draft, size_t vertex) {
    return vec3_load(draft->surface->vertices + 3 * vertex);
}

/* Where a half-edge starts. */
static inline vec3 draft_corner(const stokeslet_draft *draft, size_t half) {
    return draft_vertex(draft, draft->surface->triangles[half]);
}

static inline vec3 draft_area_normal(const stokeslet_draft *draft, size_t triangle) {
    return vec3_area_normal(draft_corner(draft, 3 * triangle),
                            draft_corner(draft, 3 * triangle + 1),
                            draft_corner(draft, 3 * triangle + 2));
}

static inline vec3 source_vertex(const stokeslet_mesh *mesh, size_t vertex) {
    vec3 offset = vec3_sub(vec3_load(mesh->vertices + 3 * vertex), vec3_load(mesh->info.centroid));
    return vec3_scale(offset, 1 / mesh->info.radius);
}

/* Fills the surface and the homes from the mesh. */
stokeslet_status stokeslet_draft_copy(stokeslet_draft *draft);

/* Makes the rest of the draft. */
stokeslet_status stokeslet_draft_prepare(stokeslet_draft *draft);

/* Ends a pass: closes the gaps that collapses left, and finds the stars again. */
void stokeslet_draft_compact(stokeslet_draft *draft);

/* Releases all but the surface. */
void stokeslet_draft_release(stokeslet_draft *draft);

typedef struct stokeslet_ranked_edge {
    uint32_t ends[2];
    uint32_t rank; /* one more for each doubling of the cost of collapsing it */
} stokeslet_ranked_edge;

/* The edges that might collapse, cheapest first; free them. Also sets the headings. */
stokeslet_status stokeslet_rank_edges(stokeslet_draft *draft, stokeslet_ranked_edge **edges,
                                      size_t *count);

/* Merges two untouched vertices, if that keeps the shape and adds no more than *allowance to the
 * area integral of roughness. What it adds, by estimate, is taken from the allowance. */
bool stokeslet_try_collapse(stokeslet_draft *draft, uint32_t a, uint32_t b, double *allowance);

/* A point of the source, standing for some of its area. */
typedef struct stokeslet_probe {
    vec3 at, normal;
    double area;
    uint32_t triangle;
} stokeslet_probe;

/* Count probes, spread by area. */
void stokeslet_spread_probes(const stokeslet_mesh *mesh, size_t count, stokeslet_probe *probes);

/* The area integral of roughness. */
double stokeslet_probe_roughness(const stokeslet_draft *draft, const stokeslet_probe *probes,
                                 size_t count);

/* Makes the surface's departures. */
stokeslet_status stokeslet_measure_departures(const stokeslet_draft *draft, stokeslet_run *run);

#endif
