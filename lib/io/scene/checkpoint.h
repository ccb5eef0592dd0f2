/* Keeps the frames and states of one run of a scene, and gives them back to the same run. */
#ifndef STOKESLET_IO_SCENE_CHECKPOINT_H
#define STOKESLET_IO_SCENE_CHECKPOINT_H

#include "motion/scene/path.h"

typedef struct stokeslet_checkpoint stokeslet_checkpoint;

/* Opens options->checkpoint for the run that starts from the scene as it is, and refuses any other
 * file. A longer duration extends the run. Writes nothing yet. Free it even after a failure. */
stokeslet_status stokeslet_checkpoint_open(stokeslet_scene *scene,
                                           const stokeslet_scene_path_options *options,
                                           stokeslet_run *run, stokeslet_checkpoint **checkpoint);
void stokeslet_checkpoint_free_at(stokeslet_checkpoint **checkpoint);

/* From which to go on, or NULL to start. */
const double *stokeslet_checkpoint_state(const stokeslet_checkpoint *checkpoint);

/* Gives the observer the frames that this state counts. */
stokeslet_status stokeslet_checkpoint_replay(stokeslet_checkpoint *checkpoint,
                                             const stokeslet_path_observer *observer);

/* Frames are kept once a state follows them. */
stokeslet_status stokeslet_checkpoint_add_frame(stokeslet_checkpoint *checkpoint, double time,
                                                const double *poses);
stokeslet_status stokeslet_checkpoint_add_state(stokeslet_checkpoint *checkpoint,
                                                const double *state);

#endif
