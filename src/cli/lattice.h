/* Evenly spaced points on a line, over a parallelogram or in a box. */
#ifndef CLI_LATTICE_H
#define CLI_LATTICE_H

#include "arguments.h"

typedef struct lattice {
    double corner[3], edges[3][3];
    size_t counts[3]; /* along each edge, ends included; 1 stays at the corner */
} lattice;

/* Along the axes, from lower to upper, with one point where they agree. */
lattice lattice_in_box(const double lower[3], const double upper[3], size_t samples);

/* The corners of the square that --plane names, or else of a cube. */
void square_or_cube(const arguments *given, const double center[3], double extent, double lower[3],
                    double upper[3]);

/* The first edge runs fastest. Refuses what the command could not hold. Gives the exit status; the
 * caller frees *points. */
int lattice_points(const lattice *grid, const arguments *given, double **points, size_t *count);

#endif
