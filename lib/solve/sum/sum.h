/* The flow of many point forces, several right-hand sides at once.
 *
 * All of it is at viscosity 1. Sources lie within about the unit ball. Forces and velocities are
 * count x 3 x columns. A source adds nothing at a target in the very same
 * place: self terms are the caller's. The same input gives the same bits. */
#ifndef STOKESLET_SOLVE_SUM_SUM_H
#define STOKESLET_SOLVE_SUM_SUM_H

#include "core/run.h"
#include "solve/sum/image.h"
#include "solve/sum/kernel.h"

typedef struct stokeslet_sum stokeslet_sum;

typedef struct stokeslet_sum_problem {
    stokeslet_kernel kernel;
    const double *sources; /* source_count x 3; copied */
    size_t source_count;
    const double *targets; /* target_count x 3, anywhere; NULL: the sources */
    size_t target_count;
    size_t columns;
    /* 0: direct sums. Else hierarchical sums with about this root-mean-square relative error in
     * the velocities of smooth forces, from 1e-3 to 1e-6. */
    double tolerance;
} stokeslet_sum_problem;

/* Coordinates that are multiples of this have exact differences in the single-precision pair
 * kernels, so that a caller can take a close pair's term out again in double. */
#define STOKESLET_SUM_GRID 0x1p-22

/* Whether hierarchical sums at that tolerance are faster than direct ones. */
bool stokeslet_sum_prefers_tree(size_t source_count, size_t target_count, double tolerance);

/* About how much memory a sum will take. */
double stokeslet_sum_bytes(const stokeslet_sum_problem *problem);

stokeslet_status stokeslet_sum_create(const stokeslet_sum_problem *problem, stokeslet_run *run,
                                      stokeslet_sum **sum);

/* The sum of images in the plane z = 0. The sources and their forces are the mirrored ones, the
 * targets are not below the plane, and the problem's kernel is not read. */
stokeslet_status stokeslet_sum_create_images(const stokeslet_sum_problem *problem,
                                             const stokeslet_image_kernel *image,
                                             stokeslet_run *run, stokeslet_sum **sum);
void stokeslet_sum_free_at(stokeslet_sum **sum);

/* Overwrites velocities, and pressures (target_count x columns) unless that is NULL. */
stokeslet_status stokeslet_sum_apply(stokeslet_sum *sum, stokeslet_run *run, const double *forces,
                                     double *velocities, double *pressures);

/* f^T G f (columns x columns, for up to 12) over the sources, by direct sums in double precision.
 */
stokeslet_status stokeslet_sum_energy(const stokeslet_sum_problem *problem, stokeslet_run *run,
                                      const double *forces, double *energy);

#endif
