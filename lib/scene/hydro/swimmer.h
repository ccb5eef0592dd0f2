/* The slips of one shape, and how it swims by each of them alone in endless fluid. */
#ifndef STOKESLET_SCENE_HYDRO_SWIMMER_H
#define STOKESLET_SCENE_HYDRO_SWIMMER_H

#include "scene/hydro/hydrodynamics.h"
#include "solve/slip.h"

/* Its slips are the squirmer's two, if it squirms, and then the shape's own. All is in the solver's
 * frame, and for slips with a root mean square of 1. It points into itself. */
typedef struct stokeslet_swimmer {
    size_t count; /* 0: it does not swim */
    bool squirms;
    stokeslet_slip own;
    stokeslet_slip_columns columns;
    double *responses; /* count x 11, as stokeslet_swimming_response gives them */
    double error;      /* of those */
    /* The error of the dissipation, which does not fall where a slip jumps; 0 if it has fallen, so
     * that elements can be refined for the slips. */
    double roughness;
    const char *obstacle;
} stokeslet_swimmer;

/* Borrows the solution, which has strains. Refuses a slip with a net flux. Release it even after a
 * failure. */
stokeslet_status stokeslet_swimmer_solve(const stokeslet_solution *alone, bool squirms,
                                         const stokeslet_slip *own, stokeslet_run *run,
                                         stokeslet_swimmer *swimmer);
void stokeslet_swimmer_release(stokeslet_swimmer *swimmer);

/* The amplitude of one slip on a body; slip may be NULL. */
double stokeslet_slip_amplitude(const stokeslet_swimmer *swimmer, const stokeslet_body_slip *slip,
                                size_t index);

/* The sum of their sizes. */
double stokeslet_slip_speed(const stokeslet_swimmer *swimmer, const stokeslet_body_slip *slip);

/* For the yardstick of a solve that has a slip of that roughness among its columns. */
double stokeslet_slip_leniency(double roughness);

/* Its own solve has the better motion, so that replaces the slips' columns of a model's drifts.
 * Returns how far the two were apart. */
double stokeslet_adopt_swimming(const stokeslet_swimmer *swimmer, const double factor[36],
                                double *drifts);

/* Fills rows of count numbers, `step` apart, three a point. */
stokeslet_status stokeslet_swimmer_evaluate(const stokeslet_swimmer *swimmer,
                                            const stokeslet_surface_points *where, size_t step,
                                            double *velocities);

#endif
