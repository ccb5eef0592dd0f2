/* The loads and constraints that set the motion of a scene's bodies at some poses. Joints are
 * linear constraints on the motions, as in Usabiaga and Delmotte (2022). */
#ifndef STOKESLET_SCENE_EQUATIONS_H
#define STOKESLET_SCENE_EQUATIONS_H

#include "scene/scene.h"

/* A hinge turns its body about the axis with the torque `torque - damping d(angle)/dt`. A damping
 * lets a step take the spring's torque at its end. */
typedef struct stokeslet_hinge_torque {
    double torque, damping;
} stokeslet_hinge_torque;

/* Zeroed, it is empty. It may be set up again and again. */
typedef struct stokeslet_equations {
    double *loads;
    stokeslet_constraint *constraints;
    double *multipliers;
    size_t count, capacity;
    size_t bilateral; /* the first so many are those of joints and fixed bodies */
    size_t *first_of; /* for each body with a joint, the first of the three that hold its point */
} stokeslet_equations;

void stokeslet_equations_release(stokeslet_equations *equations);

/* The scene's loads, fixed bodies and joints. torques has one for each body, or is NULL for the
 * springs at the scene's angles. The multipliers are the last solve's, if it had as many. */
stokeslet_status stokeslet_equations_set_up(stokeslet_equations *equations,
                                            const stokeslet_scene *scene,
                                            const stokeslet_pose *poses,
                                            const stokeslet_hinge_torque *torques);

/* One between two fixed bodies has no constraints. */
static inline bool stokeslet_has_working_joint(const stokeslet_scene *scene, size_t body) {
    const stokeslet_member *member = scene->members + body;
    return member->link.kind && !(member->fixed && scene->members[member->link.parent].fixed);
}

/* Where a joint's force acts: a hinge's point, or for a motor a centroid, which keeps arms short.
 */
vec3 stokeslet_joint_center(const stokeslet_scene *scene, const stokeslet_pose *poses, size_t body);

/* That force on the body, for a working joint. */
vec3 stokeslet_joint_force(const stokeslet_equations *equations, const stokeslet_scene *scene,
                           size_t body);

/* The constraint that the velocity along `direction` of a point of the first body, less that of the
 * same point of the second (may be STOKESLET_NO_BODY), is zero. */
stokeslet_constraint stokeslet_point_constraint(const stokeslet_pose *poses,
                                                const uint32_t bodies[2], vec3 point,
                                                vec3 direction);

/* The same for the angular velocity about an axis. */
stokeslet_constraint stokeslet_turn_constraint(const uint32_t bodies[2], vec3 axis);

/* A constraint's left side for those motions, without the compliance. */
double stokeslet_constraint_rate(const stokeslet_constraint *constraint, const double *motions);

stokeslet_status stokeslet_equations_add(stokeslet_equations *equations,
                                         const stokeslet_constraint *constraint, double guess);

typedef struct stokeslet_motion_request {
    const stokeslet_pose *poses;
    const stokeslet_gap_list *gaps;
    double tolerance, unbounded_share; /* as in stokeslet_forcing */
} stokeslet_motion_request;

/* Fills motions (count x 6) and the multipliers. A missed tolerance is no failure. */
stokeslet_status stokeslet_equations_solve(stokeslet_equations *equations, stokeslet_scene *scene,
                                           const stokeslet_motion_request *request,
                                           stokeslet_run *run, double *motions,
                                           stokeslet_accuracy *accuracy);

/* After a solve: the load that each body exerts on the fluid. */
void stokeslet_equations_forces(const stokeslet_equations *equations, size_t bodies,
                                double *forces);

#endif
