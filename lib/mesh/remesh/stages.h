/* The stages of remeshing, in order. */
#ifndef STOKESLET_MESH_REMESH_STAGES_H
#define STOKESLET_MESH_REMESH_STAGES_H

#include "mesh/remesh/skin.h"

typedef struct stokeslet_nodes {
    stokeslet_sites sites;
    size_t pinned;    /* the first so many lie on corners, rims and creases */
    double spacing;   /* between neighbors, were the nodes perfectly even */
    double clearance; /* no free node is closer than this to another node */
} stokeslet_nodes;

/* Wetted sites, several for each of count nodes. */
stokeslet_status stokeslet_scatter_candidates(const stokeslet_skin *skin, size_t count,
                                              stokeslet_run *run, stokeslet_sites *candidates);

/* Rims, creases and tips, whatever the spacing. */
typedef struct stokeslet_features {
    stokeslet_sites tips;
    struct stokeslet_curve_point {
        uint32_t vertex, half; /* the half-edge that leads to it, or from a curve's first point */
    } * points;
    struct stokeslet_curve {
        size_t first, count; /* in points; a loop repeats its first at its end */
        double length;
        bool is_rim, is_loop;
    } * curves;
    size_t point_count, point_capacity, curve_count, curve_capacity;
} stokeslet_features;

/* Leaves out curves shorter than `shortest`. Release the features after a failure too. */
stokeslet_status stokeslet_find_features(const stokeslet_skin *skin, double shortest,
                                         stokeslet_features *features);
void stokeslet_features_release(stokeslet_features *features);

/* Replaces pins by evenly spaced sites on the features that the spacing resolves. */
stokeslet_status stokeslet_pin_features(const stokeslet_skin *skin,
                                        const stokeslet_features *features, double spacing,
                                        stokeslet_run *run, stokeslet_sites *pins);

/* Farthest-point sampling among candidates. */
typedef struct stokeslet_sampler {
    stokeslet_sites candidates;
    float *gaps; /* each candidate's squared distance to the nearest node; negative if taken */
    struct stokeslet_sampler_box *boxes;
    size_t box_count, box_capacity;
} stokeslet_sampler;

/* Sorts the candidates, which the caller has filled in, into a tree. */
stokeslet_status stokeslet_sampler_prepare(stokeslet_sampler *sampler);
void stokeslet_sampler_release(stokeslet_sampler *sampler);

/* Adds to nodes, each time the candidate farthest from all of them, until there are count. Gives
 * the distance at which the last was taken. */
stokeslet_status stokeslet_sampler_fill(stokeslet_sampler *sampler, size_t count,
                                        stokeslet_run *run, stokeslet_sites *nodes,
                                        double *clearance);

/* Lets the free nodes push each other apart along the surface. */
stokeslet_status stokeslet_relax_nodes(const stokeslet_skin *skin, stokeslet_run *run,
                                       stokeslet_nodes *nodes);

/* All of the above. Release nodes->sites after a failure too. */
stokeslet_status stokeslet_place_nodes(const stokeslet_skin *skin, size_t count, stokeslet_run *run,
                                       stokeslet_nodes *nodes);

/* Warns of parts that are thinner than the spacing. */
stokeslet_status stokeslet_review_nodes(const stokeslet_skin *skin, const stokeslet_nodes *nodes,
                                        stokeslet_warnings *warnings);

/* Adds to the soup, whose vertices are the nodes, a triangle for each point of the skin where three
 * nodes' Voronoi cells meet. */
stokeslet_status stokeslet_connect_nodes(const stokeslet_skin *skin, const stokeslet_nodes *nodes,
                                         stokeslet_run *run, stokeslet_soup *soup);

/* Keeps one of two triangles that lie back to back, and joins the nodes that are in none. */
stokeslet_status stokeslet_mend_thin_parts(stokeslet_soup *soup);

#endif
