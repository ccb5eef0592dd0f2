/* Lanczos's recurrence. Its vectors lose their orthogonality, which repeats eigenvalues of the
 * tridiagonal matrix but moves none past the ends. */
#include "core/lanczos.h"

#include "core/matrix.h"

#include <math.h>

enum { STEPS = STOKESLET_LANCZOS_STEPS };

/* A next vector this short beside the matrix is rounding: the space is exhausted. */
#define EXHAUSTED 1e-12

double stokeslet_spectral_radius(size_t n, stokeslet_symmetric_map map, const void *context,
                                 double *work) {
    double *last = work, *now = work + n, *next = work + 2 * n;
    double matrix[STEPS * STEPS] = {0}, vectors[STEPS * STEPS], length = 0, size = 0;
    /* A start with no symmetry in common with any body. */
    for (size_t i = 0; i < n; i++)
        now[i] = 0, next[i] = sin(1 + (double)(i * (i + 1)) * M_SQRT2), length += next[i] * next[i];
    length = sqrt(length);
    for (size_t step = 0; step < STEPS && length > EXHAUSTED * size; step++) {
        double *spare = last, diagonal = 0;
        last = now, now = next, next = spare;
        for (size_t i = 0; i < n; i++)
            now[i] /= length;
        map(context, now, next);
        for (size_t i = 0; i < n; i++)
            next[i] -= length * last[i], diagonal += now[i] * next[i];
        matrix[step * (STEPS + 1)] = diagonal;
        if (step)
            matrix[step * (STEPS + 1) - 1] = matrix[step * (STEPS + 1) - STEPS] = length;
        size = fmax(size, fmax(fabs(diagonal), step ? length : 0)), length = 0;
        for (size_t i = 0; i < n; i++)
            next[i] -= diagonal * now[i], length += next[i] * next[i];
        length = sqrt(length);
    }
    if (!isfinite(length))
        return INFINITY;
    stokeslet_matrix_diagonalize(STEPS, matrix, vectors);
    double radius = 0;
    for (size_t i = 0; i < STEPS; i++)
        radius = fmax(radius, fabs(matrix[i * (STEPS + 1)]));
    return radius;
}
