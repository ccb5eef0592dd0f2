/* The work of one sphere's modes against the flow of another's, or of its own image in a plane.
 * About the line of centers that is one block for each order. */
#ifndef STOKESLET_SCENE_HYDRO_SPHERE_PAIR_H
#define STOKESLET_SCENE_HYDRO_SPHERE_PAIR_H

#include "scene/hydro/wigner.h"
#include "solve/green.h"

/* Side 0 is the smaller sphere. With a plane, side 1 is the same again. */
typedef struct stokeslet_sphere_pair {
    size_t bodies[2], degrees[2];
    vec3 centers[2];
    double radii[2];
    const stokeslet_green_function *plane; /* only read while the pair is made; may be NULL */
    stokeslet_mode_rotation rotation;
    double *blocks; /* side 0's profiles x side 1's */
} stokeslet_sphere_pair;

double stokeslet_sphere_pair_bytes(const stokeslet_sphere_pair *pair);

/* Fills the last two fields. Release them even after a failure. */
stokeslet_status stokeslet_sphere_pair_make(stokeslet_sphere_pair *pair, stokeslet_isa isa);
void stokeslet_sphere_pair_release(stokeslet_sphere_pair *pair);

/* Adds to the work of one side's modes (modes x columns) that against the other's amplitudes. spare
 * has room for three such arrays of the higher degree. */
void stokeslet_sphere_pair_apply(const stokeslet_sphere_pair *pair, int side, size_t columns,
                                 stokeslet_isa isa, const double *amplitudes, double *spare,
                                 double *work);

/* The modes of a sphere that is that far from another fall by e with each 1 / rate degrees. The
 * other's radius is infinite for a plane. */
double stokeslet_mode_decay(double radius, double other, double gap);

#endif
