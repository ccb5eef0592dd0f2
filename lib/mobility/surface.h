/* A solved body's surface under one load: the way between the tensor's frame and the solver's. */
#ifndef STOKESLET_MOBILITY_SURFACE_H
#define STOKESLET_MOBILITY_SURFACE_H

#include "mobility/mobility.h"

typedef struct stokeslet_loaded_body {
    const stokeslet_solution *solution;
    vec3 center;   /* the solver's origin, from the reference point */
    vec3 position; /* of the reference point, among the caller's positions: 0 unless placed */
    const stokeslet_mobility *mobility;
    double length; /* the solver's unit of length, in the tensor's */
    double viscosity;
    /* Of the solution's columns, in the tensor's velocities. One may be a slip. */
    double amplitudes[STOKESLET_ALL_MODES + 1];
    double gradient[9];
} stokeslet_loaded_body;

/* Checks a caller's arguments, and refuses a tensor that was not solved here. */
stokeslet_status stokeslet_load_body(const stokeslet_mobility *mobility, const double load[6],
                                     const double gradient[9], stokeslet_loaded_body *body);

/* From the solver's frame to the tensor's. */
vec3 stokeslet_body_place(const stokeslet_loaded_body *body, const double point[3]);

/* In the tensor's units. */
vec3 stokeslet_element_force(const stokeslet_loaded_body *body, size_t element);
double stokeslet_element_area(const stokeslet_loaded_body *body, size_t element);

/* Adds the (V, Omega) that amplitudes of the rigid modes stand for. */
void stokeslet_add_rigid_motion(const stokeslet_loaded_body *body, const double amplitudes[6],
                                double motion[6]);

stokeslet_status stokeslet_tabulate_forces(const stokeslet_loaded_body *body,
                                           stokeslet_table **forces);

/* Those of a caller's points that are not beyond the boundary, in the solver's frame. */
typedef struct stokeslet_fluid_points {
    size_t count, all;
    double *scaled;
    double *distances; /* of all, from the boundary; NULL in endless fluid */
} stokeslet_fluid_points;

/* Release them even after a failure. */
stokeslet_status stokeslet_points_to_solver(const stokeslet_loaded_body *body, const double *points,
                                            size_t count, stokeslet_run *run,
                                            stokeslet_fluid_points *fluid);
void stokeslet_fluid_points_release(stokeslet_fluid_points *fluid);

/* From what was found at those to what the caller gets at all, with zeros beyond the boundary.
 * pressures and errors may be NULL. */
void stokeslet_flow_from_solver(const stokeslet_loaded_body *body,
                                const stokeslet_fluid_points *fluid, double *velocities,
                                double *pressures, double *errors);

/* stokeslet_mobility_flow within a run. */
stokeslet_status stokeslet_body_flow(const stokeslet_loaded_body *body, const double *points,
                                     size_t count, stokeslet_run *run, double *velocities,
                                     double *pressures);

#endif
