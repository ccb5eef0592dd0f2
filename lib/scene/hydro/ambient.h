/* What moves bodies that bear no load, and the boundary that they move by. */
#ifndef STOKESLET_SCENE_HYDRO_AMBIENT_H
#define STOKESLET_SCENE_HYDRO_AMBIENT_H

#include "mesh/tank.h"
#include "scene/hydro/hydrodynamics.h"
#include "solve/green.h"

/* Either may be NULL. */
typedef struct stokeslet_drive {
    const stokeslet_body_slip *slips;
    const double *gradient;
} stokeslet_drive;

static inline const stokeslet_body_slip *stokeslet_slip_of(stokeslet_drive drive, size_t body) {
    return drive.slips ? drive.slips + body : NULL;
}

/* The symmetric part of the gradient, times a vector. */
static inline vec3 stokeslet_strain_flow(const double gradient[9], vec3 x) {
    vec3 back = vec3_add_scaled(
        vec3_add_scaled(vec3_scale(vec3_load(gradient), x.x), x.y, vec3_load(gradient + 3)), x.z,
        vec3_load(gradient + 6));
    return vec3_scale(vec3_add(mat3_apply(gradient, x), back), 0.5);
}

/* Its size; gradient may be NULL. */
static inline double stokeslet_strain_rate(const double *gradient) {
    double rate = 0;
    for (int k = 0; gradient && k < 3; k++)
        rate =
            hypot(rate, vec3_norm(stokeslet_strain_flow(gradient, (vec3){k == 0, k == 1, k == 2})));
    return M_SQRT1_2 * rate;
}

/* The rigid motion of the fluid at a body's centroid, about its reference point. What is left of
 * the flow there is a strain about the centroid. */
static inline void stokeslet_ambient_motion(const stokeslet_arrangement *bodies, size_t body,
                                            const double g[9], double motion[6]) {
    vec3 centroid = stokeslet_centroid_of(bodies, body);
    vec3 spin = {(g[7] - g[5]) / 2, (g[2] - g[6]) / 2, (g[3] - g[1]) / 2};
    vec3 arm = vec3_sub(bodies->poses[body].position, centroid);
    vec3_store(motion, vec3_add(mat3_apply(g, centroid), vec3_cross(spin, arm)));
    vec3_store(motion + 3, spin);
}

static inline const stokeslet_mesh *stokeslet_tank_of(const stokeslet_arrangement *bodies) {
    return bodies->surroundings ? bodies->surroundings->tank : NULL;
}

/* The bodies, and the tank if there is one. */
static inline size_t stokeslet_surface_count(const stokeslet_arrangement *bodies) {
    return bodies->count + (stokeslet_tank_of(bodies) != NULL);
}

/* The errors of a tank's model leak fluid past a body, the more so in a tube. */
static inline double stokeslet_tube_leak(const stokeslet_arrangement *bodies) {
    return fmax(pow(stokeslet_tank_slenderness(stokeslet_tank_of(bodies)) / 3, 2), 1);
}

/* About the lab's origin. False if there is no plane. */
static inline bool stokeslet_plane_of(const stokeslet_arrangement *bodies,
                                      stokeslet_green_function *green) {
    const stokeslet_surroundings *around = bodies->surroundings;
    if (!around || around->tank)
        return false;
    *green =
        (stokeslet_green_function){around->normal, 0, around->boundary == STOKESLET_BOUNDARY_WALL};
    return true;
}

#endif
