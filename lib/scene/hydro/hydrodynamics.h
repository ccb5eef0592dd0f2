/* From the loads on many bodies to their motion, in the scene's units and the lab's axes, about the
 * reference points. */
#ifndef STOKESLET_SCENE_HYDRO_HYDRODYNAMICS_H
#define STOKESLET_SCENE_HYDRO_HYDRODYNAMICS_H

#include "scene/gaps.h"

/* Keeps what is known of each shape of one scene, and of its last arrangement. */
typedef struct stokeslet_hydrodynamics stokeslet_hydrodynamics;

stokeslet_status stokeslet_hydrodynamics_create(double viscosity, stokeslet_hydrodynamics **fluid);
void stokeslet_hydrodynamics_free_at(stokeslet_hydrodynamics **fluid);

/* One linear condition on the motions U of one or two bodies:
 *     c_0 . U_0 + c_1 . U_1 + compliance lambda = rate,
 * kept by the loads lambda c_0 and lambda c_1. A hinge is five, a motor or a fixed body six. The
 * conditions may repeat each other. */
typedef struct stokeslet_constraint {
    uint32_t bodies[2]; /* the second may be STOKESLET_NO_BODY */
    double coefficients[2][6];
    double rate;
    double compliance; /* 0: rigid; else one over the coefficient of a damper */
    bool one_sided;    /* a contact: lambda >= 0, and where it is 0 the left side may be greater */
} stokeslet_constraint;

typedef struct stokeslet_body_slip {
    double squirmer[2];
    double *amplitudes; /* one for each slip of the shape */
} stokeslet_body_slip;

typedef struct stokeslet_forcing {
    const double *loads;              /* count x 6 */
    const stokeslet_body_slip *slips; /* count, or NULL */
    const double *gradient;           /* of the ambient flow, checked; or NULL */
    const stokeslet_constraint *constraints;
    size_t constraint_count;
    double tolerance; /* of the velocities, as a share of the speed */
    /* The speed is the largest of any body, as response.h measures it. It is at least the root mean
     * square of a slip, and this share of the largest speed that a body's own load would give it
     * alone in endless fluid. */
    double unbounded_share;
    bool once; /* nothing need be made for later solves */
} stokeslet_forcing;

typedef struct stokeslet_accuracy {
    double error, speed;
    const char *obstacle; /* why the tolerance was missed, or NULL */
    size_t unknowns, iterations;
} stokeslet_accuracy;

/* The bodies are apart, and the gaps are theirs. motions is count x 6. multipliers has a lambda for
 * each constraint: a guess on entry, or zeros. A missed tolerance is no failure. */
stokeslet_status stokeslet_solve_motion(stokeslet_hydrodynamics *fluid,
                                        const stokeslet_arrangement *bodies,
                                        const stokeslet_gap_list *gaps,
                                        const stokeslet_forcing *forcing, stokeslet_run *run,
                                        double *motions, double *multipliers,
                                        stokeslet_accuracy *accuracy);

/* About the least memory that the next call takes, the matrix included. */
double stokeslet_grand_mobility_bytes(size_t count);

stokeslet_status stokeslet_solve_grand_mobility(stokeslet_hydrodynamics *fluid,
                                                const stokeslet_arrangement *bodies,
                                                const stokeslet_gap_list *gaps, double tolerance,
                                                stokeslet_run *run, double *matrix,
                                                stokeslet_accuracy *accuracy);

#endif
