#include "solve/spin.h"

#include "core/matrix.h"

#include <string.h>

/* The share of their length within which points are on a line, as for any point list. */
#define ON_A_LINE 1e-6

/* Of the missing drag over the computed one. */
#define WORTH_A_WARNING 0.5

static vec3 position_of(const stokeslet_solution *solution, size_t i) {
    return vec3_load(solution->positions + 3 * i);
}

stokeslet_status stokeslet_refuse_collinear(const stokeslet_solution *solution) {
    vec3 first = position_of(solution, 0), line = {0, 0, 0};
    for (size_t i = 1; i < solution->count; i++)
        if (vec3_distance(position_of(solution, i), first) > vec3_norm(line))
            line = vec3_sub(position_of(solution, i), first);
    for (size_t i = 1; i < solution->count; i++)
        if (vec3_norm(vec3_cross(vec3_sub(position_of(solution, i), first), line)) >
            ON_A_LINE * vec3_dot(line, line))
            return STOKESLET_OK;
    return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                          "the beads lie on a line, and rpy stokeslets have no drag against "
                          "spinning about it: the default method (panel) solves them as spheres");
}

/* A lone sphere resists spin with 8 pi a^3. Overlapping ones resist no more than the rod that holds
 * them in a row, with 4 pi a^2 for each unit of length. */
static double spin_drag(const stokeslet_solution *solution, vec3 axis) {
    double spheres = 0, largest = 0, start = INFINITY, end = -INFINITY;
    for (size_t i = 0; i < solution->count; i++) {
        double a = solution->radii ? solution->radii[i] : solution->stokeslet_radius;
        double along = vec3_dot(position_of(solution, i), axis);
        spheres += 8 * M_PI * a * a * a, largest = fmax(largest, a);
        start = fmin(start, along - a), end = fmax(end, along + a);
    }
    return fmin(spheres, 4 * M_PI * largest * largest * (end - start));
}

stokeslet_status stokeslet_warn_of_spin(stokeslet_solution *solution, const char *remedy) {
    double rigid[36], mobility[36], rotation[9], values[3], axes[9];
    stokeslet_rigid_resistance(solution, rigid);
    if (!stokeslet_matrix_invert(6, rigid, mobility))
        return STOKESLET_OK;
    for (size_t i = 0; i < 3; i++)
        memcpy(rotation + 3 * i, mobility + 6 * (i + 3) + 3, 3 * sizeof *rotation);
    stokeslet_matrix_eigen(3, rotation, values, axes);
    vec3 axis = vec3_load(axes + 6);
    double missing = spin_drag(solution, axis) * values[2];
    if (missing <= WORTH_A_WARNING)
        return STOKESLET_OK;
    return stokeslet_warn(
        &solution->warnings,
        "point stokeslets have no drag against spinning, and these lie too nearly "
        "in line for their radius: the rotational mobility about (%.2f, %.2f, "
        "%.2f) may be %.2g times too large; %s",
        axis.x + 0.0, axis.y + 0.0, axis.z + 0.0, 1 + missing, remedy);
}
