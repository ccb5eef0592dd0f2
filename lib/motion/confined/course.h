/* What all paths of one call in surroundings share, and the coordinates that they use. A motion is
 * six numbers in lab axes: the velocity or displacement of the body's centroid, then the angular
 * one times the body's radius. A load is the force, then the torque about the centroid over the
 * radius.
 */
#ifndef STOKESLET_MOTION_CONFINED_COURSE_H
#define STOKESLET_MOTION_CONFINED_COURSE_H

#include "mobility/confinement.h"
#include "motion/plan.h"

typedef enum stokeslet_symmetry {
    STOKESLET_ASYMMETRIC,
    STOKESLET_AXISYMMETRIC,
    STOKESLET_SPHERICAL
} stokeslet_symmetry;

typedef struct stokeslet_course {
    const stokeslet_plan *plan;
    stokeslet_confinement confinement;
    bool in_tank;
    vec3 normal;   /* of a plane */
    vec3 centroid; /* from the reference point, in body axes */
    double radius;
    stokeslet_symmetry symmetry;
    vec3 axis; /* of revolution */
    bool has_equal_ends;
    double contact_gap;
    double narrowest_gap; /* that it may be */
    double resolution;    /* of contact: a length under which nothing is told apart */
    double tolerance;     /* of the mobility along a path */
    /* In endless fluid and body axes: the symmetric root of M, its inverse, and the coupling to
     * strain. */
    double root[36], inverse_root[36], coupling[6 * STOKESLET_STRAIN_MODES];
} stokeslet_course;

/* Release the confinement even after a failure. */
stokeslet_status stokeslet_course_start(const stokeslet_plan *plan, stokeslet_run *run,
                                        stokeslet_course *course);

/* A body's tensor about its reference point, in these coordinates. offset leads to the centroid. */
stokeslet_tensor stokeslet_tensor_for_paths(const stokeslet_tensor *tensor, vec3 offset,
                                            double radius);

/* Replaces a symmetric matrix by that power of it. Eigenvalues count as at least `least`. */
void stokeslet_raise_to_power(double matrix[36], double power, double least);

static inline vec3 stokeslet_centroid_at(const stokeslet_course *course,
                                         const stokeslet_pose *pose) {
    return vec3_add(pose->position, quat_rotate(pose->orientation, course->centroid));
}

/* After that share of a motion. */
stokeslet_pose stokeslet_moved(const stokeslet_course *course, const stokeslet_pose *pose,
                               double share, const double motion[6]);

/* The load of a unit force along `normal` at `point`. Its product with a motion is that point's. */
void stokeslet_unit_load(const stokeslet_course *course, const stokeslet_pose *pose, vec3 point,
                         vec3 normal, double load[6]);

/* The most that a motion can change the gap. */
double stokeslet_motion_reach(const stokeslet_course *course, const double motion[6]);

/* The nearest approach, as precise as a path needs it where the gap is about `expected`. */
stokeslet_approach stokeslet_approach_at(const stokeslet_course *course, const stokeslet_pose *pose,
                                         double expected);

/* log(gap / (gap + radius)): the mobility goes as the gap's logarithm or a power of it near the
 * boundary, and as its inverse far away. */
static inline double stokeslet_gap_coordinate(const stokeslet_course *course, double gap) {
    return -log1p(course->radius / gap);
}

static inline double stokeslet_dot6(const double a[6], const double b[6]) {
    return vec3_dot(vec3_load(a), vec3_load(b)) + vec3_dot(vec3_load(a + 3), vec3_load(b + 3));
}

static inline double stokeslet_norm6(const double a[6]) {
    return sqrt(stokeslet_dot6(a, a));
}

#endif
