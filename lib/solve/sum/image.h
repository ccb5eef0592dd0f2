/* The image of a stokeslet in the plane z = 0, with the fluid above it.
 *
 * A free surface has the mirrored stokeslet. A wall has its opposite, plus the flow phi n - z grad
 * phi of one harmonic potential, phi = 2 (f_z - h f . grad) (1 / r), which is Blake's (1971) image
 * system in the form of Gimbutas, Greengard and Veerapaneni (2015). Here f is the mirrored force,
 * r is from the mirrored source, and z and h are the heights of target and source. Faxen's operator
 * 1 + (a^2 / 6) laplacian at both ends gives the image of beads (Swan and Brady 2007).
 *
 * All of it leaves out the factor 1 / (8 pi). */
#ifndef STOKESLET_SOLVE_SUM_IMAGE_H
#define STOKESLET_SOLVE_SUM_IMAGE_H

#include <stdbool.h>

typedef struct stokeslet_image_kernel {
    bool no_slip;
    double source_faxen, target_faxen; /* a third of a bead's squared radius; 0 for a point */
} stokeslet_image_kernel;

/* With e the unit vector along r and n the normal, the block is
 *     identity I + ee e e^T + ne n e^T + en e n^T + nn n n^T. */
#define STOKESLET_IMAGE_PARTS(type)                                                                \
    struct {                                                                                       \
        type identity, ee, ne, en, nn;                                                             \
    }

/* These are macros so as to serve numbers and vectors alike. `i` is 1 / r, and z and h are in units
 * of r, so that their sum is e . n. a and b are the target's and the source's Faxen terms over r^2.
 */
#define STOKESLET_FREE_SURFACE_PARTS(type, parts, i, a, b)                                         \
    do {                                                                                           \
        (parts).identity = (i) * (1 + (a) + (b)), (parts).ee = (i) * (1 - 3 * ((a) + (b)));        \
        (parts).ne = (parts).en = (parts).nn = (type){0};                                          \
    } while (0)

#define STOKESLET_POINT_WALL_PARTS(parts, i, z, h)                                                 \
    do {                                                                                           \
        (parts).nn = 2 * (i), (parts).ne = (parts).nn * (h), (parts).en = (parts).nn * (z);        \
        (parts).identity = -(i) - (parts).ne * (z), (parts).ee = 3 * (parts).ne * (z) - (i);       \
    } while (0)

#define STOKESLET_ADD_BEAD_WALL_PARTS(type, parts, i, z, h, a, b)                                  \
    do {                                                                                           \
        type up = (z) + (h), second = (i) * ((a) + (b));                                           \
        type third = 6 * (i) * ((z) * (b) + (h) * (a)), fourth = 6 * (i) * (a) * (b);              \
        (parts).identity += third * up - second + fourth * (1 - 5 * up * up);                      \
        (parts).ee += 3 * second - 5 * third * up + fourth * (35 * up * up - 5);                   \
        (parts).ne += third - (6 * (i) * (b) + 10 * fourth) * up;                                  \
        (parts).en += third - (6 * (i) * (a) + 10 * fourth) * up;                                  \
        (parts).nn += 2 * (second + fourth);                                                       \
    } while (0)

/* Beside a wall the pressure is (along e + across n) . f / r^2. A free surface has 2 and 0. */
#define STOKESLET_WALL_PRESSURE_ALONG(z, h, b)                                                     \
    (12 * ((h) * ((z) + (h)) + (b) * (1 - 5 * ((z) + (h)) * ((z) + (h)))) - 2)
#define STOKESLET_WALL_PRESSURE_ACROSS(z, h, b) (4 * (z) + 24 * (b) * ((z) + (h)))

#endif
