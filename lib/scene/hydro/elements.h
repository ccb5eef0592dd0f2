/* A few bodies solved together on boundary elements, which are cut to their gaps: the way for gaps
 * that the nodes of reduced models do not resolve. */
#ifndef STOKESLET_SCENE_HYDRO_ELEMENTS_H
#define STOKESLET_SCENE_HYDRO_ELEMENTS_H

#include "scene/hydro/ambient.h"
#include "scene/hydro/response.h"
#include "scene/hydro/swimmer.h"

typedef struct stokeslet_element_scene {
    const stokeslet_arrangement *bodies;
    const stokeslet_gap_list *gaps;
    stokeslet_drive drive;
    const stokeslet_swimmer *const *swimmers; /* one a body, if there are slips */
    double tolerance;
    /* Errors are measured against the mobility plus this share of that of spheres with the bodies'
     * radii, which spares the work on motions that a film all but stops. */
    double unbounded_share;
} stokeslet_element_scene;

/* In the lab, at viscosity 1. It points into itself. */
typedef struct stokeslet_solved_elements {
    stokeslet_response response;
    double *mobility, *blocks;
    double *drift;       /* under the slips and the strain, with no load */
    double *spared;      /* bodies x 36: what was added to the mobility's blocks, for the errors */
    double drive_energy; /* what the slips and the strain dissipate on free bodies */
    double error;        /* relative, of the resistance */
    double roughness;    /* the worst of the swimmers' */
    const char *obstacle;
    size_t unknowns, iterations;
} stokeslet_solved_elements;

/* Release it even after a failure. */
stokeslet_status stokeslet_solve_on_elements(const stokeslet_element_scene *scene,
                                             stokeslet_run *run, stokeslet_solved_elements *solved);
void stokeslet_solved_elements_release(stokeslet_solved_elements *solved);

#endif
