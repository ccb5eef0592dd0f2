/* The path of a scene: its frames, and the state from which it can be resumed. */
#ifndef STOKESLET_MOTION_SCENE_PATH_H
#define STOKESLET_MOTION_SCENE_PATH_H

#include "scene/scene.h"

/* Lays a caller's options (may be NULL) over the defaults, and checks them against the scene. */
stokeslet_status stokeslet_scene_path_options_in(const stokeslet_scene *scene,
                                                 const stokeslet_scene_path_options *theirs,
                                                 stokeslet_scene_path_options *options);

/* A state is a flat array of doubles: these, and then what only the stepper reads. */
enum {
    STOKESLET_STATE_ELAPSED,  /* since the path's start; it equals the duration at the end */
    STOKESLET_STATE_DURATION, /* as given, or as chosen for NaN */
    STOKESLET_STATE_FRAMES,   /* how many have been given */
    STOKESLET_STATE_SOLVES,   /* how many it has taken */
    STOKESLET_STATE_PUBLIC
};

/* How many doubles. It depends on the number of bodies and on their joints alone. */
size_t stokeslet_scene_state_length(const stokeslet_scene *scene);

/* Either function may be NULL. A failure of one ends the path, with that status. */
typedef struct stokeslet_path_observer {
    /* time is the scene's, and poses is count x 7. */
    stokeslet_status (*frame)(void *context, double time, const double *poses);
    /* After the first frame, and after the frames of each whole step, the last too. */
    stokeslet_status (*state)(void *context, const double *state);
    void *context;
} stokeslet_path_observer;

/* The work of stokeslet_scene_sediment, for checked options, of which it reads the duration, the
 * interval and the contact gap. It may return STOKESLET_INEXACT with a message and a warning.
 *
 * resumed is NULL, or a state of this same run: the scene must be as it was at that run's start.
 * The frames that the state counts are not given again, and its warnings are. One that has reached
 * the end only moves the scene there. One that makes no sense is a STOKESLET_ERROR_FORMAT. */
stokeslet_status stokeslet_scene_follow(stokeslet_scene *scene,
                                        const stokeslet_scene_path_options *options,
                                        const double *resumed,
                                        const stokeslet_path_observer *observer,
                                        stokeslet_run *run);

#endif
