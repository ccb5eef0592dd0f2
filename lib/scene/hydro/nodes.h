/* Points on a solved body, in an order whose every beginning is evenly spread. */
#ifndef STOKESLET_SCENE_HYDRO_NODES_H
#define STOKESLET_SCENE_HYDRO_NODES_H

#include "solve/element.h"

/* Each point is the candidate that is farthest from all before it. */
typedef struct stokeslet_nodes {
    size_t count, candidate_count, capacities[2];
    vec3 *points;
    double *spacings; /* the distance of each from those before it */
    vec3 *candidates;
    double *squared_distances; /* of each candidate from the points */
} stokeslet_nodes;

/* Release them even after a failure. */
stokeslet_status stokeslet_nodes_start(const stokeslet_level *level, stokeslet_nodes *nodes);
void stokeslet_nodes_release(stokeslet_nodes *nodes);

/* To at least that many, which is at most a few thousand. Moves the arrays. */
stokeslet_status stokeslet_nodes_extend(stokeslet_nodes *nodes, size_t count);

#endif
