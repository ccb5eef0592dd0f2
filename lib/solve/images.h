/* The flow of the images of many point forces. */
#ifndef STOKESLET_SOLVE_IMAGES_H
#define STOKESLET_SOLVE_IMAGES_H

#include "solve/green.h"

/* Forces and velocities are count x 3 x columns, pressures count x columns. */
typedef struct stokeslet_point_flow {
    size_t columns;
    const double *sources, *forces;
    size_t source_count;
    const double *targets;
    size_t target_count;
    double tolerance;               /* relative; 0: sum directly */
    double *velocities, *pressures; /* pressures may be NULL */
} stokeslet_point_flow;

/* The sizes of the stokeslets at one end: each its own, or if radii is NULL, all alike. */
typedef struct stokeslet_bead_sizes {
    const double *radii;
    double radius;
} stokeslet_bead_sizes;

/* Sums in single precision, ready for any forces. Unequal beads take two sizes at their end, which
 * are mixed: the image is linear in each squared radius. */
typedef struct stokeslet_image_sum {
    double axes[9]; /* rows: two along the plane, then its normal */
    size_t columns, counts[2];
    stokeslet_bead_sizes sizes[2]; /* of the sources and the targets; radius is the largest */
    stokeslet_sum *sums[2][2];     /* by the sources' and the targets' size: largest, then none */
    double *forces, *velocities, *pressures;
} stokeslet_image_sum;

/* Reads the flow's points, columns and tolerance, and borrows the radii. A target beyond the plane
 * is taken on it. `sum` starts zeroed, and is to be released on failure too. */
stokeslet_status stokeslet_image_sum_prepare(stokeslet_image_sum *sum,
                                             const stokeslet_green_function *green,
                                             const stokeslet_point_flow *flow,
                                             const stokeslet_bead_sizes sizes[2],
                                             stokeslet_run *run);
void stokeslet_image_sum_release(stokeslet_image_sum *sum);

/* Adds to velocities, and to pressures unless that is NULL. */
stokeslet_status stokeslet_image_sum_add(stokeslet_image_sum *sum, stokeslet_run *run,
                                         const double *forces, double *velocities,
                                         double *pressures);

/* All that at once; with no tolerance, in double precision. green may be NULL, and so may sizes,
 * for points. */
stokeslet_status stokeslet_add_image_flow(const stokeslet_green_function *green,
                                          const stokeslet_point_flow *flow,
                                          const stokeslet_bead_sizes sizes[2], stokeslet_run *run);

/* The point itself, or if it is beyond the plane, its foot. */
static inline vec3 stokeslet_within_fluid(const stokeslet_green_function *green, vec3 point) {
    return vec3_add_scaled(point, -fmin(stokeslet_height(green, point), 0), green->normal);
}

/* velocity (3 x width) += block force, for a block of nine entries. */
static inline void stokeslet_general_block_add(const double block[9], size_t width,
                                               const double *force, double *velocity) {
    for (size_t a = 0; a < 3; a++)
        for (size_t b = 0; b < 3; b++)
            for (size_t c = 0; c < width; c++)
                velocity[a * width + c] += block[3 * a + b] * force[b * width + c];
}

/* pressure (width) += weights . force */
static inline void stokeslet_pressure_add(vec3 weights, size_t width, const double *force,
                                          double *pressure) {
    for (size_t c = 0; c < width; c++)
        pressure[c] += vec3_dot(weights, (vec3){force[c], force[width + c], force[2 * width + c]});
}

#endif
