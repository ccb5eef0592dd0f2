/* Point sets and forces for testing and timing sums. Free the arrays with free(). */
#ifndef TESTS_SUPPORT_CLOUDS_H
#define TESTS_SUPPORT_CLOUDS_H

#include "solve/sum/sum.h"

typedef enum cloud_shape {
    CLOUD_SPHERE,
    CLOUD_DISK,     /* z = 0 exactly */
    CLOUD_GRADED,   /* a disk whose points crowd toward the rim */
    CLOUD_CLUSTERS, /* balls whose sizes span four decades */
    CLOUD_THREAD,
    CLOUD_REPEATED, /* a lattice with many points in each place */
    CLOUD_SHAPES
} cloud_shape;

double *cloud_points(cloud_shape shape, size_t count);

/* The rigid motions, then smooth waves. */
double *cloud_smooth_forces(const double *points, size_t count, size_t columns);

/* Uniform in (-1, 1). */
double *cloud_noise(size_t count, uint64_t seed);

/* Sums kernel.h in plain double precision. pressures may be NULL. */
void cloud_plain_sum(const stokeslet_sum_problem *problem, const double *forces, double *velocities,
                     double *pressures);

/* The largest relative root-mean-square difference in any column. */
double cloud_error(const double *values, const double *reference, size_t rows, size_t columns);

#endif
