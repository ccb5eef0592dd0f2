/* The numbers that a path integrates. A tree of joined bodies has the centroid and the orientation
 * of one body, its anchor, and the angle of each joint, so its links cannot drift apart. */
#ifndef STOKESLET_MOTION_SCENE_COORDINATES_H
#define STOKESLET_MOTION_SCENE_COORDINATES_H

#include "scene/scene.h"

typedef struct stokeslet_coordinates {
    const stokeslet_scene *scene;
    size_t length;
    size_t *offsets;           /* of a body's angle, or for a root, of its anchor's seven */
    uint32_t *order;           /* parents first */
    uint32_t *roots, *anchors; /* of each body's tree; the anchor is a fixed body, else the root */
} stokeslet_coordinates;

size_t stokeslet_coordinate_count(const stokeslet_scene *scene);

/* Release them even after a failure. */
stokeslet_status stokeslet_coordinates_start(const stokeslet_scene *scene,
                                             stokeslet_coordinates *coordinates);
void stokeslet_coordinates_release(stokeslet_coordinates *coordinates);

/* Those of the scene as it stands. */
void stokeslet_coordinates_read(const stokeslet_coordinates *coordinates, double *values);

/* Brings each orientation to unit length. False if one is zero. */
bool stokeslet_coordinates_normalize(const stokeslet_coordinates *coordinates, double *values);

/* The orientations need not have unit length. */
void stokeslet_coordinates_place(const stokeslet_coordinates *coordinates, const double *values,
                                 stokeslet_pose *poses);

/* How fast they change when the bodies at those poses have those motions. */
void stokeslet_coordinates_rates(const stokeslet_coordinates *coordinates,
                                 const stokeslet_pose *poses, const double *motions, double *rates);

/* The velocity of a body's centroid. */
static inline vec3 stokeslet_centroid_velocity(const stokeslet_arrangement *bodies,
                                               const double *motions, size_t body) {
    vec3 arm =
        quat_rotate(bodies->poses[body].orientation, stokeslet_shape_of(bodies, body)->centroid);
    return vec3_add(vec3_load(motions + 6 * body),
                    vec3_cross(vec3_load(motions + 6 * body + 3), arm));
}

/* The larger of that speed and the radius times the angular speed. */
static inline double stokeslet_body_speed(const stokeslet_arrangement *bodies,
                                          const double *motions, size_t body) {
    return fmax(vec3_norm(stokeslet_centroid_velocity(bodies, motions, body)),
                stokeslet_shape_of(bodies, body)->radius *
                    vec3_norm(vec3_load(motions + 6 * body + 3)));
}

/* The shortest turn from one orientation to another, as a vector in the lab. */
vec3 stokeslet_turn_between(quat from, quat to);

#endif
