/* Small scenes and their paths, for the suites on the handle, its joints and its motion. */
#ifndef TESTS_SUPPORT_SCENES_H
#define TESTS_SUPPORT_SCENES_H

#include "motion/scene/coordinates.h"
#include "motion/scene/path.h"
#include "support/surroundings.h"

#define SCOPED_SCENE STOKESLET_SCOPED_BY(stokeslet_scene_free_at) stokeslet_scene *
#define SPHERE "sphere:radius=1"
#define SPHEROID "ellipsoid:x=1,y=0.5,z=0.5"

static inline stokeslet_scene_options scene_options(double tolerance,
                                                    const stokeslet_surroundings *surroundings) {
    stokeslet_scene_options options;
    ASSERT_OK(stokeslet_scene_options_defaults(&options, sizeof options));
    options.tolerance = tolerance, options.surroundings = surroundings;
    return options;
}

/* Frees the mesh. */
static inline size_t add_mesh(stokeslet_scene *scene, stokeslet_mesh *mesh) {
    size_t shape;
    ASSERT_OK(stokeslet_scene_add_shape(scene, mesh, NULL, NULL, &shape));
    stokeslet_mesh_free(mesh);
    return shape;
}

/* With one shape, and no bodies. */
static inline stokeslet_scene *scene_with(stokeslet_scene_options options, const char *shape) {
    stokeslet_scene *scene;
    ASSERT_OK(stokeslet_scene_create(&options, &scene));
    add_mesh(scene, exact_mesh(shape));
    return scene;
}

static inline stokeslet_scene *scene_of(const char *shape, double tolerance) {
    return scene_with(scene_options(tolerance, NULL), shape);
}

/* Above the wall z = 0. */
static inline stokeslet_scene *scene_on_floor(const char *shape, double tolerance) {
    SCOPED_SURROUNDINGS floor = wall_facing((vec3){0, 0, 1});
    return scene_with(scene_options(tolerance, floor), shape);
}

static inline stokeslet_scene_body body_at(vec3 position, vec3 force) {
    stokeslet_scene_body body;
    ASSERT_OK(stokeslet_scene_body_defaults(&body, sizeof body));
    vec3_store(body.pose, position);
    vec3_store(body.load, force);
    return body;
}

static inline stokeslet_scene_body turned(stokeslet_scene_body body, vec3 turn) {
    quat_store(body.pose + 3, quat_from_turn(turn));
    return body;
}

static inline stokeslet_scene_body held(stokeslet_scene_body body) {
    body.fixed = 1;
    return body;
}

static inline size_t add(stokeslet_scene *scene, stokeslet_scene_body body) {
    size_t index;
    ASSERT_OK(stokeslet_scene_add_body(scene, &body, &index));
    return index;
}

static inline stokeslet_joint hinge(size_t parent, vec3 point, vec3 axis, double stiffness) {
    stokeslet_joint joint;
    ASSERT_OK(stokeslet_joint_defaults(&joint, sizeof joint));
    joint.parent = parent, joint.stiffness = stiffness;
    vec3_store(joint.point, point);
    vec3_store(joint.axis, axis);
    return joint;
}

static inline stokeslet_joint motor(size_t parent, vec3 point, vec3 axis, double rate) {
    stokeslet_joint joint = hinge(parent, point, axis, 0);
    joint.kind = STOKESLET_JOINT_MOTOR, joint.rate = rate;
    return joint;
}

static inline void join(stokeslet_scene *scene, size_t body, stokeslet_joint joint) {
    ASSERT_OK(stokeslet_scene_add_joint(scene, body, &joint));
}

static inline stokeslet_joint joint_of(const stokeslet_scene *scene, size_t body) {
    stokeslet_joint joint = {.size = sizeof joint};
    ASSERT_OK(stokeslet_scene_get_joint(scene, body, &joint));
    return joint;
}

/* Bodies along x under unit weights, with hinges about y halfway between them. */
static inline void add_fiber(stokeslet_scene *scene, size_t links, double spacing, double stiffness,
                             bool is_clamped) {
    for (size_t i = 0; i < links; i++) {
        stokeslet_scene_body body = body_at((vec3){spacing * (double)i, 0, 0}, (vec3){0, 0, -1});
        add(scene, is_clamped && i == 0 ? held(body) : body);
        if (i)
            join(scene, i,
                 hinge(i - 1, (vec3){spacing * ((double)i - 0.5), 0, 0}, (vec3){0, 1, 0},
                       stiffness));
    }
}

/* All the frames of a path, and the number of its solves. */
typedef struct film {
    size_t bodies, frames, capacity;
    double *rows; /* the time, then the poses */
    size_t solves;
} film;

static inline void release_film(film *f) {
    free(f->rows);
}

#define SCOPED_FILM STOKESLET_SCOPED_BY(release_film) film

static inline double *film_row(const film *f, size_t frame) {
    return f->rows + frame * (1 + 7 * f->bodies);
}

static inline stokeslet_pose film_pose(const film *f, size_t frame, size_t body) {
    const double *pose = film_row(f, frame) + 1 + 7 * body;
    return (stokeslet_pose){vec3_load(pose), quat_load(pose + 3)};
}

static inline stokeslet_status keep_frame(void *context, double time, const double *poses) {
    film *f = context;
    STOKESLET_TRY(stokeslet_reserve(&f->rows, &f->capacity, f->frames + 1,
                                    (1 + 7 * f->bodies) * sizeof time));
    double *row = film_row(f, f->frames++);
    row[0] = time;
    memcpy(row + 1, poses, 7 * f->bodies * sizeof *poses);
    return STOKESLET_OK;
}

static inline stokeslet_status keep_solves(void *context, const double *state) {
    ((film *)context)->solves = (size_t)state[STOKESLET_STATE_SOLVES];
    return STOKESLET_OK;
}

static inline stokeslet_scene_path_options path_options(double duration, double interval) {
    stokeslet_scene_path_options options;
    ASSERT_OK(stokeslet_scene_path_options_defaults(&options, sizeof options));
    options.duration = duration, options.interval = interval;
    return options;
}

static inline film filmed(stokeslet_scene *scene, stokeslet_scene_path_options options) {
    film f = {.bodies = scene->count};
    stokeslet_path_observer observer = {keep_frame, keep_solves, &f};
    stokeslet_run run;
    ASSERT_OK(stokeslet_run_start(&run, NULL));
    ASSERT_OK(stokeslet_scene_follow(scene, &options, NULL, &observer, &run));
    return f;
}

/* Gives the number of solves. */
static inline size_t move_on(stokeslet_scene *scene, double duration) {
    SCOPED_FILM f = filmed(scene, path_options(duration, duration));
    return f.solves;
}

static inline double angle_between(stokeslet_pose a, stokeslet_pose b) {
    return vec3_norm(stokeslet_turn_between(a.orientation, b.orientation));
}

#endif
