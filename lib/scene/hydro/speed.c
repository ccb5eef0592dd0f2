/* The measure of a motion's size. */
#include "scene/hydro/response.h"

#include "core/matrix.h"

/* The inertia of the vertices, scaled to be the squared radius on a sphere. */
stokeslet_levers stokeslet_mesh_levers(const stokeslet_mesh *mesh) {
    double scale = 1 / mesh->info.radius, share = 1 / (double)mesh->info.vertices;
    stokeslet_levers levers = {{0}};
    for (size_t i = 0; i < mesh->info.vertices; i++) {
        vec3 arm = vec3_sub(vec3_load(mesh->vertices + 3 * i), vec3_load(mesh->info.centroid));
        double x[3], bead = mesh->radii ? scale * mesh->radii[i] : 0;
        vec3_store(x, arm = vec3_scale(arm, scale));
        for (size_t k = 0; k < 9; k++)
            levers.matrix[k] += share * ((k % 4 ? 0 : 1.5 * vec3_dot(arm, arm) + bead * bead) -
                                         1.5 * x[k / 3] * x[k % 3]);
    }
    return levers;
}

stokeslet_levers stokeslet_turn_levers(const stokeslet_levers *levers, double radius,
                                       quat orientation) {
    double rotation[9];
    stokeslet_levers turned;
    quat_matrix(orientation, rotation);
    for (size_t k = 0; k < 9; k++)
        rotation[k] *= radius;
    stokeslet_matrix_congruence(3, 3, rotation, levers->matrix, turned.matrix);
    return turned;
}

double stokeslet_motion_speed(const stokeslet_levers *levers, const double *motion, size_t step) {
    vec3 velocity = {motion[0], motion[step], motion[2 * step]};
    vec3 spin = {motion[3 * step], motion[4 * step], motion[5 * step]};
    double turning = vec3_dot(spin, mat3_apply(levers->matrix, spin));
    return isnan(turning) ? NAN
                          : sqrt(fmax(turning, 0) > vec3_dot(velocity, velocity)
                                     ? turning
                                     : vec3_dot(velocity, velocity));
}

double stokeslet_load_speed(const stokeslet_levers *levers, const double *block, const double *load,
                            size_t step) {
    double motion[6] = {0};
    for (size_t k = 0; k < 36; k++)
        motion[k / 6] += block[k] * load[k % 6 * step];
    return stokeslet_motion_speed(levers, motion, 1);
}

/* From the largest eigenvalue of the mobility, for moving or for turning. */
double stokeslet_swiftness(const stokeslet_levers *levers, const double *block) {
    double moving[9], turning[9], values[3], root[9], scaled[9];
    for (size_t k = 0; k < 9; k++)
        moving[k] = block[k / 3 * 6 + k % 3], root[k] = block[(k / 3 + 3) * 6 + k % 3 + 3];
    stokeslet_matrix_eigen(3, moving, values, NULL);
    double greatest = values[2];
    if (stokeslet_matrix_cholesky(3, root)) {
        stokeslet_matrix_transpose(3, 3, root, turning);
        stokeslet_matrix_congruence(3, 3, turning, levers->matrix, scaled);
        stokeslet_matrix_eigen(3, scaled, values, NULL);
    }
    return sqrt(fmax(greatest, values[2]));
}
