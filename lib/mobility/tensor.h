/* The algebra of a body's linear response about one point. */
#ifndef STOKESLET_MOBILITY_TENSOR_H
#define STOKESLET_MOBILITY_TENSOR_H

#include "core/quaternion.h"
#include "solve/solution.h"

#define STOKESLET_STRAIN_MODES (STOKESLET_ALL_MODES - STOKESLET_RIGID_MODES)

/* Under a load L, in a strain with amplitudes e (the modes of solve/solution.h), the body moves
 * with matrix L + coupling e, and its stresslet has the amplitudes stresslet e - coupling^T L. */
typedef struct stokeslet_tensor {
    double matrix[36];
    double coupling[6 * STOKESLET_STRAIN_MODES];
    double stresslet[STOKESLET_STRAIN_MODES * STOKESLET_STRAIN_MODES];
} stokeslet_tensor;

/* Where each 3x3 block starts in a 6x6 matrix. */
typedef enum stokeslet_block {
    STOKESLET_BLOCK_A = 0,
    STOKESLET_BLOCK_B = 18,
    STOKESLET_BLOCK_C = 21
} stokeslet_block;

void stokeslet_block_of(const double matrix[36], stokeslet_block which, double block[9]);
double stokeslet_block_mean(const double matrix[36], stokeslet_block which); /* trace over 3 */

/* The matrix that takes v to d x v. */
void stokeslet_cross_matrix(vec3 d, double matrix[9]);

/* The w for which (m - m^T) v = w x v. */
vec3 stokeslet_axial_vector(const double m[9]);

/* The most that m (3 x columns) lengthens a vector. */
double stokeslet_largest_gain(size_t columns, const double *m);

/* Under the force `force` f and the torque dipole x f, a body moves with V = velocity f and
 * Omega = spin f. */
void stokeslet_directed_response(const double matrix[36], double force, vec3 dipole,
                                 double velocity[9], double spin[9]);

/* About the point that lies `offset` from the present one. */
stokeslet_tensor stokeslet_tensor_shift(const stokeslet_tensor *tensor, vec3 offset);
void stokeslet_resistance_shift(const double resistance[36], vec3 offset, double shifted[36]);

/* The body turned about its reference point, in the axes that it was turned in. */
stokeslet_tensor stokeslet_tensor_turn(const stokeslet_tensor *tensor, quat turn);

/* In the solver's frame. */
stokeslet_status stokeslet_solution_tensor(const stokeslet_solution *solution,
                                           stokeslet_tensor *tensor);

/* For a body `length` times as large, in a fluid `viscosity` times as viscous. */
void stokeslet_tensor_rescale(stokeslet_tensor *tensor, double length, double viscosity);

/* The offsets at which the coupling block is symmetric. */
vec3 stokeslet_center_of_mobility(const double matrix[36]);
vec3 stokeslet_center_of_resistance(const double resistance[36]);

#endif
