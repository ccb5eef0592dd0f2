/* Dense row-major matrices, without LAPACK. Outputs never alias inputs. */
#ifndef STOKESLET_CORE_MATRIX_H
#define STOKESLET_CORE_MATRIX_H

#include <stdbool.h>
#include <stddef.h>

/* The largest order that invert, eigen and relative_norm take. */
#define STOKESLET_SMALL_ORDER 12

bool stokeslet_all_finite(const double *values, size_t count);

/* c (rows x columns) = a (rows x inner) b (inner x columns) */
void stokeslet_matrix_multiply(size_t rows, size_t inner, size_t columns, const double *a,
                               const double *b, double *c);
void stokeslet_matrix_transpose(size_t rows, size_t columns, const double *a, double *transposed);
void stokeslet_matrix_symmetrize(size_t n, double *a);

/* out (rows x rows) = t (rows x n) a (n x n, symmetric) t^T, exactly symmetric. */
void stokeslet_matrix_congruence(size_t rows, size_t n, const double *t, const double *a,
                                 double *out);

/* c = a^T b, all n x n. */
void stokeslet_matrix_transpose_multiply(size_t n, const double *a, const double *b, double *c);

/* Replaces a by L, with a = L L^T; reads the lower triangle. False if not positive definite. */
bool stokeslet_matrix_cholesky(size_t n, double *a);

/* The same for a matrix that may be singular. Where a pivot is `least` or less, dropped is set, and
 * that column of L is the identity's. */
void stokeslet_matrix_semidefinite_cholesky(size_t n, double *a, double least, bool *dropped);

/* Replace b (n x columns) by L^-1 b, and by L^-T b. */
void stokeslet_matrix_forward(size_t n, size_t columns, const double *l, double *b);
void stokeslet_matrix_backward(size_t n, size_t columns, const double *l, double *b);

/* Replaces a by L as above, and gives L^-1. */
bool stokeslet_matrix_inverse_factor(size_t n, double *a, double *inverse);

/* Leaves the eigenvalues of a symmetric matrix on its diagonal; vectors gets unit rows. */
void stokeslet_matrix_diagonalize(size_t n, double *a, double *vectors);

/* Of a symmetric matrix. False if it is not positive definite. */
bool stokeslet_matrix_invert(size_t n, const double *a, double *inverse);

/* Of a symmetric matrix: ascending values, and unit vectors as rows (may be NULL). */
void stokeslet_matrix_eigen(size_t n, const double *a, double *values, double *vectors);

/* max |eig(reference^-1 change)| for symmetric matrices: the measure of every error estimate.
 * Infinite unless the reference is positive definite. */
double stokeslet_matrix_relative_norm(size_t n, const double *change, const double *reference);

#endif
