/* Gauss-Legendre quadrature. */
#ifndef STOKESLET_CORE_GAUSS_H
#define STOKESLET_CORE_GAUSS_H

/* n ascending nodes between 0 and 1, with weights that add up to 1. */
void stokeslet_gauss_legendre(int n, double *nodes, double *weights);

#endif
