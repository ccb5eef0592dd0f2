/* The surface that nodes are laid on, about the centroid and in units of the radius. */
#ifndef STOKESLET_MESH_REMESH_SKIN_H
#define STOKESLET_MESH_REMESH_SKIN_H

#include "mesh/remesh/twins.h"
#include "mesh/solid.h"

#define REMESHING "remeshing"

typedef struct stokeslet_skin {
    const stokeslet_mesh *mesh;
    vec3 *vertices;
    uint32_t *twins;
    stokeslet_solid *solid; /* NULL if no triangle is partly buried */
} stokeslet_skin;

/* A point on the skin. */
typedef struct stokeslet_site {
    vec3 at;
    uint32_t triangle;
} stokeslet_site;

typedef struct stokeslet_sites {
    stokeslet_site *items;
    size_t count, capacity;
} stokeslet_sites;

stokeslet_status stokeslet_sites_add(stokeslet_sites *sites, stokeslet_site site);
void stokeslet_sites_release(stokeslet_sites *sites);

/* Borrows the mesh. Release the skin after a failure too. */
stokeslet_status stokeslet_skin_build(const stokeslet_mesh *mesh, stokeslet_run *run,
                                      stokeslet_skin *skin);
void stokeslet_skin_release(stokeslet_skin *skin);

/* Where a half-edge starts. */
static inline vec3 skin_corner(const stokeslet_skin *skin, size_t half) {
    return skin->vertices[skin->mesh->triangles[half]];
}

static inline vec3 skin_area_normal(const stokeslet_skin *skin, size_t triangle) {
    return vec3_area_normal(skin_corner(skin, 3 * triangle), skin_corner(skin, 3 * triangle + 1),
                            skin_corner(skin, 3 * triangle + 2));
}

static inline bool skin_is_buried(const stokeslet_skin *skin, size_t triangle) {
    return skin->mesh->exposure[triangle] & STOKESLET_BURIED;
}

static inline vec3 skin_to_file(const stokeslet_skin *skin, vec3 point) {
    return vec3_add_scaled(vec3_load(skin->mesh->info.centroid), skin->mesh->info.radius, point);
}

/* For a site whose triangle is not wholly buried. */
bool stokeslet_skin_is_wetted(const stokeslet_skin *skin, stokeslet_site site);

/* The unit vector in a half-edge's triangle that points from that edge into it. */
vec3 stokeslet_skin_inward(const stokeslet_skin *skin, size_t half);

/* Goes straight along the surface by the tangential part of step, and stops at a rim. Unlike a
 * projection, it cannot land on another sheet. */
stokeslet_site stokeslet_skin_walk(const stokeslet_skin *skin, stokeslet_site from, vec3 step);

#endif
