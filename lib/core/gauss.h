/* Gauss quadrature. */
#ifndef STOKESLET_CORE_GAUSS_H
#define STOKESLET_CORE_GAUSS_H

/* n ascending nodes between 0 and 1, with weights that add up to 1. */
void stokeslet_gauss_legendre(int n, double *nodes, double *weights);

#define STOKESLET_MOST_LOG_NODES 24

/* The same for an even n from 6 up, exact for x log x and x^2 log x at both ends and for
 * polynomials of degree 2 n - 5: the potential of a density that jumps there. */
void stokeslet_gauss_logarithmic(int n, double *nodes, double *weights);

#endif
