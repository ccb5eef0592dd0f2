#include "mesh/symmetry.h"

#include "mesh/curved.h"

/* In radii. The centroid of a true surface is found by quadrature. */
#define SAME_PLACE 1e-10

bool stokeslet_is_sphere(const stokeslet_mesh *mesh) {
    const stokeslet_curved_surface *surface = mesh->curved;
    if (!surface || !surface->contains)
        return false;
    for (size_t patch = 0; patch < surface->count; patch++)
        for (int k = 0; k < 9; k++) {
            vec3 point = stokeslet_curved_point(surface, patch, 0.5 * (k % 3), k / 8.0);
            if (fabs(vec3_norm(point) - 1) > SAME_PLACE)
                return false;
        }
    return true;
}
