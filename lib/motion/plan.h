/* What is settled before a trajectory's first step, and shared by all its starting orientations. */
#ifndef STOKESLET_MOTION_PLAN_H
#define STOKESLET_MOTION_PLAN_H

#include "motion/steady.h"

#define STOKESLET_DEFAULT_STEP_TOLERANCE 1e-9
/* A step times a rate. Up to here RK4's error is under 5e-6 a radian, and the bias of a Brownian
 * variance under 0.4%. */
#define STOKESLET_SHORT_STEP 0.1
/* In radians, or as a share of the distance moved or of a variance. */
#define STOKESLET_NOTABLE_ERROR 0.01

typedef struct stokeslet_plan {
    stokeslet_drive drive;
    stokeslet_trajectory_options options; /* with the duration filled in */
    stokeslet_pose start;
    double step; /* the fixed step, or the longest automatic one */
    double size; /* the length that counts as a radian when errors are weighed */
    /* Bounds that leave out the callback: on the turning of body, load and flow, on the decay of a
     * displacement, and on rotational diffusion. */
    double rate, relaxation, diffusion;
    double full_step;  /* the fixed step, or less if rows are closer than that */
    double rows;       /* how many to expect; error control may add more */
    bool controlled;   /* the step follows an error estimate, since a callback has no known bound */
    bool checked;      /* the step is fixed, and not known to be short */
    bool ends_at_rest; /* before the duration, if the body comes to rest at a boundary */
    const stokeslet_steady_kernel *steady; /* NULL unless the load is constant between switches */
    stokeslet_steady_form forms[2];        /* before and after the switch */
    double noise[36];                      /* L with L L^T = 2 kT M, about the center of mobility */
} stokeslet_plan;

/* Whether the body's motion depends on its pose alone. */
static inline bool stokeslet_plan_is_constant(const stokeslet_plan *plan) {
    const stokeslet_load *load = &plan->drive.load;
    return !plan->drive.rotates && !load->callback && load->switch_period == 0 &&
           plan->options.thermal_energy == 0;
}

/* load and options are a caller's sized structs, or NULL. */
stokeslet_status stokeslet_plan_make(const stokeslet_mobility *mobility, const stokeslet_load *load,
                                     const stokeslet_trajectory_options *options, stokeslet_isa isa,
                                     stokeslet_plan *plan);

#endif
