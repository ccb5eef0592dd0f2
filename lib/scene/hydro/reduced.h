/* The response of bodies that are each a reduced model. A tank is one more, held still. */
#ifndef STOKESLET_SCENE_HYDRO_REDUCED_H
#define STOKESLET_SCENE_HYDRO_REDUCED_H

#include "scene/hydro/ambient.h"
#include "scene/hydro/response.h"
#include "scene/hydro/shape.h"

/* All is borrowed. */
typedef struct stokeslet_reduced_scene {
    const stokeslet_arrangement *bodies;
    const stokeslet_gap_list *gaps;
    /* For each body and then the tank: its shape, which has the model of that rank. */
    stokeslet_solved_shape *const *shapes;
    const int *ranks;
    const size_t *degrees; /* of a sphere's modes, at least its model's; 0 for any other */
    stokeslet_drive drive;
    const double *softness; /* one a gap; see coupling.h */
} stokeslet_reduced_scene;

typedef struct stokeslet_reduced stokeslet_reduced;

/* tolerance is that of the sums. Free it even after a failure. */
stokeslet_status stokeslet_reduced_create(const stokeslet_reduced_scene *scene, size_t columns,
                                          double tolerance, stokeslet_run *run,
                                          stokeslet_reduced **reduced);
void stokeslet_reduced_free_at(stokeslet_reduced **reduced);

const stokeslet_response *stokeslet_reduced_response(const stokeslet_reduced *reduced);

/* The doubt of the shapes' elements about a solved state of one column: an energy for each
 * body and then the tank. */
stokeslet_status stokeslet_reduced_energies(stokeslet_reduced *reduced, const double *state,
                                            stokeslet_run *run, double *energies);

/* The greatest speed at which a body alone dissipates 1; for the tank, a speed of its wall. */
double stokeslet_reduced_speed(const stokeslet_reduced *reduced, size_t body,
                               const stokeslet_levers *levers);

#endif
