/* Where the bodies of a scene are: all that gaps and hydrodynamics know of it. Lengths are the
 * scene's. It borrows everything. */
#ifndef STOKESLET_SCENE_ARRANGEMENT_H
#define STOKESLET_SCENE_ARRANGEMENT_H

#include "core/pose.h"
#include "mobility/surroundings.h"

/* In place of a body's index: the plane or the tank, or the lab at rest. */
#define STOKESLET_NO_BODY UINT32_MAX

/* A scene only ever adds shapes, so whatever is kept for one stays valid. */
typedef struct stokeslet_body_shape {
    stokeslet_mesh *mesh; /* has triangles or radii */
    vec3 centroid;        /* from the reference point, in body axes */
    double radius;
    stokeslet_slip slip; /* checked; no slips: none */
    char *path;          /* of the file that a table named, or NULL */
} stokeslet_body_shape;

typedef struct stokeslet_arrangement {
    const stokeslet_body_shape *shapes;
    size_t shape_count;
    size_t count;
    const uint32_t *shape_of;
    const stokeslet_pose *poses;
    const stokeslet_surroundings *surroundings; /* NULL: endless fluid */
    double scale;                               /* the scene's lengths over those of its meshes */
} stokeslet_arrangement;

static inline const stokeslet_body_shape *stokeslet_shape_of(const stokeslet_arrangement *bodies,
                                                             size_t body) {
    return bodies->shapes + bodies->shape_of[body];
}

static inline vec3 stokeslet_centroid_of(const stokeslet_arrangement *bodies, size_t body) {
    const stokeslet_pose *pose = bodies->poses + body;
    return vec3_add(pose->position,
                    quat_rotate(pose->orientation, stokeslet_shape_of(bodies, body)->centroid));
}

#endif
