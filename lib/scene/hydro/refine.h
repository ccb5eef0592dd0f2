/* The adaptive loop on reduced models: solve at two ranks, estimate, and mend what errs most. */
#ifndef STOKESLET_SCENE_HYDRO_REFINE_H
#define STOKESLET_SCENE_HYDRO_REFINE_H

#include "scene/hydro/lubrication.h"

/* Of the tolerance: for the hierarchical sums. Their noise shows in the change between ranks. */
#define STOKESLET_SUM_SHARE 0.03

/* What a goal makes of its last two solves, all as shares of its own measure. */
typedef struct stokeslet_judgement {
    double change;        /* from the coarse result to the fine */
    double *changes;      /* of each body: its part in that, at any scale */
    double *shape_errors; /* of each surface: what its shape's own error may do */
    double other;         /* what nothing here can lower */
    /* The fine motions over their speed; NULL if the goal is every motion. */
    const double *motions;
} stokeslet_judgement;

/* What is wanted of a scene. */
typedef struct stokeslet_goal {
    /* With these dampers besides its own constraints. The coarse solve comes first. */
    stokeslet_status (*solve)(void *context, bool fine, const stokeslet_constraint *dampers,
                              size_t count, stokeslet_run *run);
    stokeslet_status (*judge)(void *context, stokeslet_run *run, stokeslet_judgement *judgement);
    void (*keep)(void *context); /* the fine result is the best so far */
    /* The whole scene on boundary elements; it keeps its result if the error is under `bar`. */
    stokeslet_status (*solve_on_elements)(void *context, double bar, stokeslet_run *run,
                                          stokeslet_accuracy *accuracy);
    void *context;
    bool single; /* it may never be asked for again */
    bool joined; /* constraints may keep the sides of a narrow gap from moving against each other */
} stokeslet_goal;

/* Keeps each result whose error is under the accuracy's, which is NaN until there is one. With
 * `once` it mends nothing. */
stokeslet_status stokeslet_refine_models(stokeslet_resolution *resolution,
                                         const stokeslet_goal *goal, bool once, stokeslet_run *run,
                                         stokeslet_accuracy *accuracy);

/* By that, or on boundary elements. Sets the error and the obstacle. */
stokeslet_status stokeslet_reach_goal(stokeslet_resolution *resolution, const stokeslet_goal *goal,
                                      stokeslet_run *run, stokeslet_accuracy *accuracy);

#endif
