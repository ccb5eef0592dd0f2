#include "mesh/symmetry.h"

#include "mesh/curved.h"

/* In radii. The centroid of a true surface is found by quadrature. */
#define SAME_PLACE 1e-10

bool stokeslet_is_sphere(const stokeslet_mesh *mesh) {
    const stokeslet_curved_surface *surface = mesh->curved;
    if (!surface || !surface->contains)
        return mesh->info.beads == 1;
    for (size_t patch = 0; patch < surface->count; patch++)
        for (int k = 0; k < 9; k++) {
            vec3 point = stokeslet_curved_point(surface, patch, 0.5 * (k % 3), k / 8.0);
            if (fabs(vec3_norm(point) - 1) > SAME_PLACE)
                return false;
        }
    return true;
}

/* The patches of an exact body come in whole turns, along u. */
static bool turns_about(const stokeslet_curved_surface *surface, vec3 axis) {
    for (size_t patch = 0; patch < surface->count; patch++)
        for (int k = 0; k < 9; k++) {
            vec3 start = stokeslet_curved_point(surface, patch, 0, k / 9.0);
            vec3 point = stokeslet_curved_point(surface, patch, 0.3 * (1 + k % 3), k / 9.0);
            if (fabs(vec3_dot(vec3_sub(point, start), axis)) > SAME_PLACE ||
                fabs(vec3_norm(point) - vec3_norm(start)) > SAME_PLACE)
                return false;
        }
    return true;
}

static bool find_row(const stokeslet_mesh *beads, vec3 *axis) {
    vec3 first = vec3_load(beads->vertices), longest = {0, 0, 0};
    for (size_t i = 1; i < beads->info.beads; i++) {
        vec3 offset = vec3_sub(vec3_load(beads->vertices + 3 * i), first);
        longest = vec3_norm(offset) > vec3_norm(longest) ? offset : longest;
    }
    *axis = vec3_unit(longest);
    for (size_t i = 1; i < beads->info.beads; i++) {
        vec3 offset = vec3_sub(vec3_load(beads->vertices + 3 * i), first);
        if (vec3_norm(vec3_cross(offset, *axis)) > SAME_PLACE * beads->info.radius)
            return false;
    }
    return vec3_norm(longest) > 0;
}

bool stokeslet_find_axis(const stokeslet_mesh *mesh, vec3 *axis) {
    if (mesh->radii)
        return find_row(mesh, axis);
    for (int k = 0; k < 3 && mesh->curved && !mesh->curved->kinked; k++) {
        *axis = (vec3){k == 0, k == 1, k == 2};
        if (turns_about(mesh->curved, *axis))
            return true;
    }
    return false;
}

/* Profiles run along v, in either direction. */
static bool is_mirror_image(const stokeslet_curved_surface *surface, vec3 axis, size_t patch,
                            size_t other, bool reversed) {
    for (int k = 0; k <= 4; k++) {
        vec3 a = stokeslet_curved_point(surface, patch, 0, k / 4.0);
        vec3 b = stokeslet_curved_point(surface, other, 0, (reversed ? 4 - k : k) / 4.0);
        if (fabs(vec3_dot(vec3_add(a, b), axis)) > SAME_PLACE ||
            fabs(vec3_norm(a) - vec3_norm(b)) > SAME_PLACE)
            return false;
    }
    return true;
}

bool stokeslet_has_equal_ends(const stokeslet_mesh *mesh, vec3 axis) {
    const stokeslet_curved_surface *surface = mesh->curved;
    for (size_t patch = 0; surface && patch < surface->count; patch++) {
        size_t k = 0;
        while (k < 2 * surface->count && !is_mirror_image(surface, axis, patch, k / 2, k % 2))
            k++;
        if (k == 2 * surface->count)
            return false;
    }
    return surface;
}
