/* libstokeslet's scenes: many bodies that interact, swim and bend.
 *
 * The rules of stokeslet.h hold, but for one: a scene changes, and is for one thread at a time.
 * Everything is in lab axes and in the scene's units, which are SI once it has a length unit.
 * Bodies count from 0. Arrays over them have 7 numbers a pose (the reference point's position, then
 * the orientation), and 6 a load (F, tau) or a motion (V, Omega), about the reference point. A call
 * that fails leaves the scene as it was, unless it says otherwise.
 */
#ifndef STOKESLET_SCENE_H
#define STOKESLET_SCENE_H

#include "stokeslet.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Building a scene ------------------------------------------------------------------------ */

typedef struct stokeslet_scene stokeslet_scene;

typedef struct stokeslet_scene_options {
    size_t size;
    double tolerance;     /* 1e-2 to 1e-5; default 1e-3 */
    double viscosity;     /* default NaN: 1 */
    double unit;          /* meters in the length unit of the files; default NaN: none */
    double origin[3];     /* reference point in each file's coordinates; default NaN: centroid */
    double fluid_density; /* kg/m^3, for bodies with a density; default 0 */
    double gravity;       /* m/s^2, along -z; default 9.80665 */
    const stokeslet_surroundings *surroundings; /* default NULL: endless fluid */
    /* Nonzero: its velocities are wanted only once, so a few bodies are solved together where that
     * is quicker than preparing their shapes. Default 0. */
    uint64_t once;
} stokeslet_scene_options;

stokeslet_status stokeslet_scene_options_defaults(stokeslet_scene_options *options, size_t size);

/* An empty scene. */
stokeslet_status stokeslet_scene_create(const stokeslet_scene_options *options,
                                        stokeslet_scene **scene);

/* From a table with one row a body. Its paths are relative to the table. */
stokeslet_status stokeslet_scene_read(const char *path, const stokeslet_scene_options *options,
                                      const stokeslet_control *control, stokeslet_scene **scene);
void stokeslet_scene_free(stokeslet_scene *scene);

/* A shape is stored and solved once for all its bodies. origin is its reference point in the file's
 * coordinates, or NULL for the scene's. slip (may be NULL) gives modes of slip that each body mixes
 * in its own way; its callback must stay valid, and give the same, for as long as the scene lives.
 * index may be NULL. */
stokeslet_status stokeslet_scene_add_shape(stokeslet_scene *scene, const stokeslet_mesh *mesh,
                                           const double origin[3], const stokeslet_slip *slip,
                                           size_t *index);

typedef struct stokeslet_scene_body {
    size_t size;
    size_t shape;       /* default 0 */
    double pose[7];     /* default (0, 0, 0, 1, 0, 0, 0) */
    double load[6];     /* default (0, 0, -1, 0, 0, 0) */
    double density;     /* kg/m^3: adds weight and buoyancy to the load; default NaN: none */
    double squirmer[2]; /* b1 and b2 of stokeslet_squirmer_slip; default 0 */
    uint64_t fixed;     /* nonzero: held still */
} stokeslet_scene_body;

stokeslet_status stokeslet_scene_body_defaults(stokeslet_scene_body *body, size_t size);

/* Overlap is found later, by the first call that needs the gaps. index may be NULL. */
stokeslet_status stokeslet_scene_add_body(stokeslet_scene *scene, const stokeslet_scene_body *body,
                                          size_t *index);

typedef enum stokeslet_joint_kind {
    STOKESLET_JOINT_NONE = 0,
    STOKESLET_JOINT_HINGE = 1, /* turns against a spring */
    STOKESLET_JOINT_MOTOR = 2  /* turns at a given rate; at rate 0 it is locked */
} stokeslet_joint_kind;

typedef struct stokeslet_joint {
    size_t size;
    stokeslet_joint_kind kind; /* default HINGE */
    size_t parent;             /* default 0 */
    double point[3], axis[3];  /* in the lab, at the present poses; they move with the parent */
    double stiffness;          /* a hinge's torque per radian of its angle; default 0 */
    double rate;               /* a motor's, about the axis, relative to the parent; default 0 */
    double angle;              /* by which it has already turned; default 0 */
} stokeslet_joint;

stokeslet_status stokeslet_joint_defaults(stokeslet_joint *joint, size_t size);

/* Joins a body to its one parent. Joints form trees: a loop is refused. */
stokeslet_status stokeslet_scene_add_joint(stokeslet_scene *scene, size_t body,
                                           const stokeslet_joint *joint);

/* ---- Its state, which costs little to change ------------------------------------------------- */

size_t stokeslet_scene_body_count(const stokeslet_scene *scene);
size_t stokeslet_scene_shape_count(const stokeslet_scene *scene);
double stokeslet_scene_time(const stokeslet_scene *scene);
const stokeslet_mesh *stokeslet_scene_shape(const stokeslet_scene *scene, size_t shape);
const char *stokeslet_scene_warning(const stokeslet_scene *scene, size_t index);

/* The path that stokeslet_scene_read took a shape from; NULL for a shape that came from no file. */
const char *stokeslet_scene_shape_path(const stokeslet_scene *scene, size_t shape);

/* As they are now. A body with no parent has the joint NONE. */
stokeslet_status stokeslet_scene_get_body(const stokeslet_scene *scene, size_t index,
                                          stokeslet_scene_body *body);
stokeslet_status stokeslet_scene_get_joint(const stokeslet_scene *scene, size_t body,
                                           stokeslet_joint *joint);
stokeslet_status stokeslet_scene_get_poses(const stokeslet_scene *scene, double *poses);

/* Of a jointed body's pose only the angle about the axis is taken, within half a turn of the last.
 * The body is then put on its joint, so that links cannot drift apart. */
stokeslet_status stokeslet_scene_set_poses(stokeslet_scene *scene, const double *poses);
stokeslet_status stokeslet_scene_set_loads(stokeslet_scene *scene, const double *loads);

/* The ambient flow u = gradient x, traceless and allowed by the boundary; NULL is still fluid. */
stokeslet_status stokeslet_scene_set_gradient(stokeslet_scene *scene, const double gradient[9]);

/* squirmer is b1 and b2. amplitudes has the weight of each of the shape's slips, which is 1 at
 * first. Either may be NULL, to stay as it is. */
stokeslet_status stokeslet_scene_set_slip(stokeslet_scene *scene, size_t body,
                                          const double squirmer[2], const double *amplitudes);

/* The rate of the motor that joins a body to its parent. */
stokeslet_status stokeslet_scene_set_rate(stokeslet_scene *scene, size_t body, double rate);

/* The least distance between two bodies, or from one to the boundary, and those two (SIZE_MAX for
 * the boundary; may be NULL). Bodies that touch or overlap are a STOKESLET_ERROR_GEOMETRY. */
stokeslet_status stokeslet_scene_gap(stokeslet_scene *scene, const stokeslet_control *control,
                                     double *gap, size_t bodies[2]);

/* ---- Solving ----------------------------------------------------------------------------------
 * The first call for velocities prepares each shape; later ones reuse that. Each may return
 * STOKESLET_INEXACT with its results, and stokeslet_error_message() then says what was reached. */

typedef struct stokeslet_scene_info {
    size_t size;
    double error_estimate;
    double speed;      /* that the estimate of velocities is a share of */
    size_t unknowns;   /* that were solved for */
    size_t iterations; /* of the last solve */
} stokeslet_scene_info;

/* The motion of each body, without forming the matrix. forces (may be NULL) gets the load that each
 * exerts on the fluid: its own, plus what its joints or whatever holds it add. info may be NULL. */
stokeslet_status stokeslet_scene_velocities(stokeslet_scene *scene,
                                            const stokeslet_control *control, double *motions,
                                            double *forces, stokeslet_scene_info *info);

/* The grand mobility (6N x 6N) of the bodies as if none were joined or held. Its estimate is of
 * max |eig(M_true^-1 M) - 1|. With matrix NULL, it only checks that the solve fits in memory. */
stokeslet_status stokeslet_scene_mobility(stokeslet_scene *scene, const stokeslet_control *control,
                                          double *matrix, stokeslet_scene_info *info);

/* ---- Motion ---------------------------------------------------------------------------------- */

/* Called on the calling thread, with the poses of count bodies. Return nonzero to cancel. */
typedef int (*stokeslet_frame_fn)(void *user, double time, size_t count, const double *poses);

typedef struct stokeslet_scene_path_options {
    size_t size;
    double duration;       /* default NaN: what the fastest body takes at first for 20 radii */
    double interval;       /* time between frames; default 0: enough to follow the motion */
    double contact_gap;    /* that contact forces keep; default NaN: a small share of a radius */
    double thermal_energy; /* must be 0, the default: scenes have no Brownian motion */
    /* A file that keeps the state and the frames as they come. If it has those of this same run,
     * the frames are given again and the run goes on from there. Default NULL: none. */
    const char *checkpoint;
    /* A ParaView collection (.pvd) to write, with its frames in a folder beside it; default NULL.
     */
    const char *series;
    stokeslet_frame_fn frame; /* may be NULL */
    void *user;
} stokeslet_scene_path_options;

stokeslet_status stokeslet_scene_path_options_defaults(stokeslet_scene_path_options *options,
                                                       size_t size);

/* Moves the scene on by the duration, in steps that keep its tolerance. The first frame is the
 * present and the last the end. Bodies never overlap; contact is among the scene's warnings. After
 * a failure or a cancellation the scene is at the end of its last whole step. */
stokeslet_status stokeslet_scene_sediment(stokeslet_scene *scene,
                                          const stokeslet_scene_path_options *options,
                                          const stokeslet_control *control);

/* The same, and one self-contained HTML page that plays it. title may be NULL. */
stokeslet_status stokeslet_scene_write_report(stokeslet_scene *scene,
                                              const stokeslet_scene_path_options *options,
                                              const char *title, const stokeslet_control *control,
                                              const char *path);

#ifdef __cplusplus
}
#endif

#endif
