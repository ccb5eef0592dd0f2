/* What a method hands to a solver: the symmetric matrix G from forces on elements to their
 * velocities, as a kernel between points plus a sparse correction. It borrows all its arrays. */
#ifndef STOKESLET_SOLVE_OPERATOR_H
#define STOKESLET_SOLVE_OPERATOR_H

#include "solve/images.h"
#include "solve/sparse.h"
#include "solve/sum/sum.h"

/* Up to four points of an element, from its first, with their shares; the rest have no share. */
typedef struct stokeslet_packed_points {
    float x[4], y[4], z[4], shares[4];
} stokeslet_packed_points;

/* Element i spreads its force over points first[i] to first[i + 1], by shares that add up to 1. */
typedef struct stokeslet_point_rule {
    uint32_t *first;
    double *points, *shares;
} stokeslet_point_rule;

/* An element that faces another surface, or the plane, across a thin film of fluid. */
typedef struct stokeslet_film_side {
    vec3 normal, middle; /* into the film, and halfway across it */
    double width;        /* 0 for any other element */
} stokeslet_film_side;

typedef struct stokeslet_operator {
    size_t count;
    const double *positions; /* count x 3, distinct */
    const double *areas;     /* NULL: all alike */
    double spacing;          /* between typical neighbors */
    stokeslet_kernel kernel;
    const stokeslet_green_function *green; /* adds its images; may be NULL */
    stokeslet_point_rule image_rule; /* for those; if it is zeroed, they are of the positions */
    const double *radii; /* of unequal beads, for which see solve/unequal.h; else NULL */
    /* Element i spreads its force over points first_point[i] to first_point[i + 1], by shares that
     * add up to 1, and the kernel is Oseen's. With first_point NULL, the points are the positions.
     */
    const uint32_t *first_point;
    const double *points, *shares;
    const stokeslet_packed_points *packed; /* the same, one an element */
    stokeslet_isa isa;                     /* for their blocks */
    const double *diagonal;                /* count x 6: added to an element's block with itself */
    const stokeslet_sparse
        *near; /* added, with its transpose; may be NULL; rows are sorted unless there are radii */
    /* Likewise, of general blocks: what the images between the points miss. May be NULL. */
    const stokeslet_sparse *near_images;
    const stokeslet_film_side *film; /* count, for the preconditioner; may be NULL */
    double extent;                   /* the radius that holds all the points; 0 stands for 1 */
} stokeslet_operator;

/* The kernel's part of a block. */
void stokeslet_operator_point_block(const stokeslet_operator *op, size_t i, size_t j,
                                    double block[6]);

/* Without the images. */
void stokeslet_operator_block(const stokeslet_operator *op, size_t i, size_t j, double block[6]);

/* The images' part, between the points. */
void stokeslet_operator_image_block(const stokeslet_operator *op, size_t i, size_t j,
                                    double block[9]);

/* The sum over the operator's points. */
stokeslet_sum_problem stokeslet_operator_sum(const stokeslet_operator *op, size_t width,
                                             double tolerance);

/* One product, by whichever of direct and hierarchical sums is faster. */
stokeslet_status stokeslet_sum_once(stokeslet_sum_problem problem, stokeslet_run *run,
                                    const double *forces, double *velocities, double *pressures);

static inline stokeslet_point_rule stokeslet_kernel_rule(const stokeslet_operator *op) {
    return (stokeslet_point_rule){(uint32_t *)op->first_point, (double *)op->points,
                                  (double *)op->shares};
}

/* Forces on elements (count x 3 x width) to forces on their points. */
stokeslet_status stokeslet_spread_forces(stokeslet_point_rule rule, size_t count, size_t width,
                                         const double *forces, stokeslet_run *run,
                                         double *point_forces);

/* velocity (3 x width) += block force */
static inline void stokeslet_block_add(const double block[6], size_t width, const double *force,
                                       double *velocity) {
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++)
            for (size_t c = 0; c < width; c++)
                velocity[a * width + c] +=
                    block[stokeslet_block_index(a, b)] * force[b * width + c];
}

/* The operator, ready to multiply. */
typedef struct stokeslet_product {
    const stokeslet_operator *op;
    size_t width;
    double tolerance;
    stokeslet_sum *sum, *second_sum; /* the second for unequal beads */
    stokeslet_image_sum images;
    double *point_forces, *point_velocities, *image_forces, *image_velocities;
    float *packed; /* the forces, for the near blocks */
} stokeslet_product;

/* tolerance is that of the sum: 0 for direct sums. */
stokeslet_status stokeslet_product_prepare(stokeslet_product *product, const stokeslet_operator *op,
                                           size_t width, double tolerance, stokeslet_run *run);
stokeslet_status stokeslet_product_apply(stokeslet_product *product, stokeslet_run *run,
                                         const double *forces, double *velocities);
void stokeslet_product_release(stokeslet_product *product);

#endif
