/* The mobility near one pose, from the nearest of the solves that one path has asked for. */
#ifndef STOKESLET_MOTION_CONFINED_MODEL_H
#define STOKESLET_MOTION_CONFINED_MODEL_H

#include "motion/confined/kriging.h"
#include "motion/confined/samples.h"

typedef struct stokeslet_model {
    const stokeslet_course *course;
    stokeslet_pose anchor; /* the pose that it was fitted for */
    double distance;       /* of the boundary from there */
    double allowed;        /* the error of H that keeps the tolerance */
    stokeslet_kriging kriging;
} stokeslet_model;

/* From at least one of the samples, whose indices are `known`. */
void stokeslet_model_fit(const stokeslet_samples *samples, const size_t *known, size_t count,
                         const stokeslet_pose *pose, double gap, stokeslet_model *model);

/* Returns the expected error over the one allowed. */
double stokeslet_model_respond(const stokeslet_model *model, const stokeslet_pose *pose, double gap,
                               stokeslet_response *response);

#endif
