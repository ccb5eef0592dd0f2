/* A scene's path, with its frames passed to the caller, a checkpoint and a ParaView series. */
#include "core/memory.h"
#include "io/scene/checkpoint.h"
#include "io/scene/series.h"

typedef struct recipients {
    stokeslet_scene_path_options options;
    size_t count;
    stokeslet_checkpoint *checkpoint;
    stokeslet_series *series;
} recipients;

static void release_recipients(recipients *to) {
    stokeslet_checkpoint_free_at(&to->checkpoint);
    stokeslet_series_free_at(&to->series);
}

static stokeslet_status give_frame(void *context, double time, const double *poses) {
    const recipients *to = context;
    if (to->series)
        STOKESLET_TRY(stokeslet_series_add(to->series, time, poses));
    if (to->options.frame && to->options.frame(to->options.user, time, to->count, poses))
        return STOKESLET_FAIL(STOKESLET_ERROR_CANCELLED, "cancelled at the frame of t = %g", time);
    return STOKESLET_OK;
}

static stokeslet_status keep_frame(void *context, double time, const double *poses) {
    const recipients *to = context;
    STOKESLET_TRY(stokeslet_checkpoint_add_frame(to->checkpoint, time, poses));
    return give_frame(context, time, poses);
}

static stokeslet_status keep_state(void *context, const double *state) {
    const recipients *to = context;
    return stokeslet_checkpoint_add_state(to->checkpoint, state);
}

static stokeslet_status follow(stokeslet_scene *scene, recipients *to, stokeslet_run *run) {
    stokeslet_path_observer giver = {give_frame, NULL, to}, keeper = {keep_frame, keep_state, to};
    if (!to->checkpoint)
        return stokeslet_scene_follow(scene, &to->options, NULL, &giver, run);
    scene->is_on_path = true;
    stokeslet_status status = stokeslet_checkpoint_replay(to->checkpoint, &giver);
    scene->is_on_path = false;
    STOKESLET_TRY(status);
    status = stokeslet_scene_follow(scene, &to->options, stokeslet_checkpoint_state(to->checkpoint),
                                    &keeper, run);
    if (status == STOKESLET_ERROR_FORMAT)
        stokeslet_set_message("%s: %s", to->options.checkpoint, stokeslet_error_message());
    return status;
}

stokeslet_status stokeslet_scene_sediment(stokeslet_scene *scene,
                                          const stokeslet_scene_path_options *options,
                                          const stokeslet_control *control) {
    STOKESLET_GUARD;
    STOKESLET_SCOPED_BY(release_recipients) recipients to = {0};
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_scene_path_options_in(scene, options, &to.options));
    STOKESLET_TRY(stokeslet_scene_require_idle(scene));
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    to.count = scene->count;
    stokeslet_arrangement bodies = stokeslet_scene_arrangement(scene, scene->poses);
    if (to.options.checkpoint)
        STOKESLET_TRY(stokeslet_checkpoint_open(scene, &to.options, &run, &to.checkpoint));
    if (to.options.series)
        STOKESLET_TRY(stokeslet_series_open(to.options.series, &bodies, &run, &to.series));
    stokeslet_status status = follow(scene, &to, &run);
    if (status >= 0 && to.series)
        STOKESLET_TRY(stokeslet_series_commit(to.series, &run));
    return status;
}
