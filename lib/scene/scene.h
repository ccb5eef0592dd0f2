/* The handle of a scene. */
#ifndef STOKESLET_SCENE_SCENE_H
#define STOKESLET_SCENE_SCENE_H

#include "scene/hydro/hydrodynamics.h"

#include <stokeslet_scene.h>

/* How a body hangs on its parent. Vectors are in the parent's axes, from its reference point. */
typedef struct stokeslet_link {
    stokeslet_joint_kind kind;
    uint32_t parent; /* STOKESLET_NO_BODY for the root of a tree */
    vec3 point, axis;
    stokeslet_pose unturned; /* the body's, at the angle 0 */
    double stiffness, rate;
} stokeslet_link;

typedef struct stokeslet_member {
    double load[6], density;
    double weight; /* less buoyancy: along -z, at the centroid */
    bool fixed;
    stokeslet_link link;
} stokeslet_member;

/* Whoever changes poses or angles calls stokeslet_scene_moved. */
struct stokeslet_scene {
    stokeslet_scene_options options;      /* checked; with a viscosity, and our own surroundings */
    stokeslet_surroundings *surroundings; /* NULL: endless fluid */
    double scale;                         /* its lengths over those of its meshes */
    double time;
    bool has_gradient;
    double gradient[9];

    stokeslet_body_shape *shapes;
    size_t shape_count, shape_capacity;

    size_t count, capacity; /* of each array over the bodies */
    stokeslet_member *members;
    uint32_t *shape_of;
    stokeslet_pose *poses;
    double *angles; /* of the joints; 0 for a root */
    stokeslet_body_slip *slips;
    uint32_t *trees; /* disjoint sets of joined bodies */

    stokeslet_gap_finder *finder;
    stokeslet_gap_list gaps;
    bool is_apart; /* the gaps are those of the present poses, and have been checked */
    stokeslet_hydrodynamics *fluid;
    double *multipliers; /* of the last solve's joints and fixed bodies: a guess for the next */
    size_t multiplier_count, multiplier_capacity;
    stokeslet_warnings warnings;

    stokeslet_gap_list first_gaps; /* at the first path since a body or a joint was added */
    bool has_first_gaps;
    bool has_touched; /* contact is among the warnings */
    bool is_on_path;
};

/* stokeslet_scene_free, for STOKESLET_SCOPED_BY. */
void stokeslet_scene_free_at(stokeslet_scene **scene);

/* The bodies at any poses, such as the scene's own. Valid until a shape or a body is added. */
static inline stokeslet_arrangement stokeslet_scene_arrangement(const stokeslet_scene *scene,
                                                                const stokeslet_pose *poses) {
    return (stokeslet_arrangement){
        scene->shapes, scene->shape_count,  scene->count, scene->shape_of,
        poses,         scene->surroundings, scene->scale};
}

static inline double stokeslet_scene_radius(const stokeslet_scene *scene, size_t body) {
    return scene->shapes[scene->shape_of[body]].radius;
}

static inline void stokeslet_scene_moved(stokeslet_scene *scene) {
    scene->is_apart = false;
}

/* Refuses NULL, and a change from within a callback of the scene's own path. */
stokeslet_status stokeslet_scene_require_idle(const stokeslet_scene *scene);

bool stokeslet_scene_has_slip(const stokeslet_scene *scene);

/* "bodies 1 and 2", or "body 1 and the boundary". */
#define STOKESLET_PAIR_NAME_SIZE 48
void stokeslet_name_pair(const uint32_t bodies[2], char name[STOKESLET_PAIR_NAME_SIZE]);

stokeslet_status stokeslet_scene_check_index(const stokeslet_scene *scene, size_t body);

/* Refuses squirmer modes that are not finite, or that the shape cannot take. */
stokeslet_status stokeslet_check_squirmer(const stokeslet_body_shape *shape, const double modes[2]);

/* Brings scene->gaps up to date. Refuses an empty scene, and bodies that touch, overlap or are not
 * in the fluid. culprits (may be NULL) then has the two, of which the second is STOKESLET_NO_BODY
 * for the boundary; after any other outcome both are STOKESLET_NO_BODY. */
stokeslet_status stokeslet_scene_require_apart(stokeslet_scene *scene, stokeslet_run *run,
                                               uint32_t culprits[2]);

#endif
