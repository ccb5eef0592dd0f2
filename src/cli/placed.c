#include "placed.h"

#include "message.h"
#include "poses.h"

#include <stdlib.h>
#include <string.h>

typedef struct placing {
    const body *loaded;
    double *poses;
    stokeslet_mobility **tensors;
    bool inexact;
} placing;

static bool has_warning(const stokeslet_mobility *mobility, const char *text) {
    for (size_t i = 0; stokeslet_mobility_warning(mobility, i); i++)
        if (!strcmp(stokeslet_mobility_warning(mobility, i), text))
            return true;
    return false;
}

/* Those of the body in endless fluid, or of the pose before, have been printed. */
static void warn_of_pose(const placing *work, size_t index) {
    const body *loaded = work->loaded;
    const char *text;
    for (size_t i = 0; (text = stokeslet_mobility_warning(work->tensors[index], i)); i++) {
        if (has_warning(loaded->mobility, text) ||
            (index && has_warning(work->tensors[index - 1], text)))
            continue;
        char numbered[1024];
        snprintf(numbered, sizeof numbered, "pose %zu: %s", index + 1, text);
        warn(loaded->path, has_many_poses(loaded->given) ? numbered : text);
    }
}

static int solve_poses(placing *work, size_t count) {
    const body *loaded = work->loaded;
    for (size_t i = 0; i < count; i++)
        scaled_pose(loaded->given->lab, i, loaded->length, work->poses + POSE * i);
    stokeslet_control control = remaining_control(loaded);
    stokeslet_status status = stokeslet_mobility_place(loaded->mobility, loaded->surroundings,
                                                       work->poses, count, &control, work->tensors);
    work->inexact = status == STOKESLET_INEXACT;
    if (work->inexact)
        warn(loaded->path, stokeslet_error_message());
    return check(status, loaded->path);
}

static int body_at(const placing *work, size_t index, body *placed) {
    *placed = *work->loaded;
    placed->mobility = work->tensors[index];
    memcpy(placed->pose, work->poses + POSE * index, sizeof placed->pose);
    TRY(refresh(placed));
    placed->inexact |= work->inexact && placed->info.error_estimate > placed->tolerance;
    warn_of_pose(work, index);
    if (!placed->weighed)
        return EXIT_DONE;
    placed->settling.size = sizeof placed->settling;
    return check(stokeslet_mobility_settle(placed->mobility, &placed->weight, &placed->settling),
                 placed->path);
}

static int use_each(placing *work, size_t count, int (*use)(const body *placed, void *user),
                    void *user) {
    if (!work->poses || !work->tensors)
        return FAIL(NULL, "out of memory");
    TRY(solve_poses(work, count));
    for (size_t i = 0; i < count; i++) {
        body placed;
        TRY(body_at(work, i, &placed));
        TRY(use(&placed, user));
    }
    return work->inexact ? EXIT_INEXACT : EXIT_DONE;
}

int with_each_placed(const body *loaded, int (*use)(const body *placed, void *user), void *user) {
    size_t count = loaded->given->lab->pose_count;
    placing work = {.loaded = loaded,
                    .poses = calloc(count, POSE * sizeof *work.poses),
                    .tensors = (stokeslet_mobility **)calloc(count, sizeof(stokeslet_mobility *))};
    int status = use_each(&work, count, use, user);
    for (size_t i = 0; work.tensors && i < count; i++)
        stokeslet_mobility_free(work.tensors[i]);
    free((void *)work.tensors);
    free(work.poses);
    return status;
}

typedef struct single_use {
    int (*use)(const body *placed);
} single_use;

static int use_single(const body *placed, void *single) {
    return ((single_use *)single)->use(placed);
}

int with_placed(const body *loaded, int (*use)(const body *placed)) {
    return with_each_placed(loaded, use_single, &(single_use){use});
}
