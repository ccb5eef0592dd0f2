/* Diagnosis: the force center's offset from observations of the body. */
#ifndef STOKESLET_MOTION_FIT_H
#define STOKESLET_MOTION_FIT_H

#include "core/quaternion.h"
#include "mobility/mobility.h"

typedef struct stokeslet_observation {
    double time;
    quat orientation; /* if only the direction was seen, any that has it */
    vec3 direction, spin;
} stokeslet_observation;

/* With the offset d in units of the body's size, Omega = (base + sum of d_k lever_k) f. */
typedef struct stokeslet_fit {
    double base[9], levers[3][9];
    vec3 down; /* the force's direction in the lab */
    bool has_orientation;
    const stokeslet_observation *rows;
    size_t count;
} stokeslet_fit;

/* Least squares, linearized at some offset: the sum of |residual - J change|^2. */
typedef struct stokeslet_normal_equations {
    double matrix[9]; /* J^T J */
    vec3 right;       /* J^T residual */
    double cost;      /* at no change */
    double freedom;   /* independent numbers measured, less those spent on other unknowns */
} stokeslet_normal_equations;

typedef struct stokeslet_fit_result {
    vec3 offset;
    size_t undetermined;
    double directions[9]; /* rows, the worst determined first */
    double inverse[9];    /* of J^T J, within the determined directions */
    double variance;      /* of one measured number */
    double cost;
} stokeslet_fit_result;

void stokeslet_fit_matrix(const stokeslet_fit *fit, vec3 offset, double p[9]);

/* Adds three measured numbers, with J's columns. */
void stokeslet_normal_add(stokeslet_normal_equations *equations, const vec3 columns[3],
                          vec3 residual, double weight);

/* The change of offset, leaving at least `undetermined` directions alone, and also any whose
 * standard error exceeds the body's size. */
stokeslet_fit_result stokeslet_normal_solve(const stokeslet_normal_equations *equations,
                                            size_t undetermined);

/* Fits trajectories to timed rows. A row that is not later than the last starts a new run. */
stokeslet_status stokeslet_fit_runs(const stokeslet_fit *fit, size_t undetermined,
                                    stokeslet_fit_result *result);

#endif
