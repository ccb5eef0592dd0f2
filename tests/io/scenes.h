/* Small scenes, and the frames that they give. */
#ifndef TESTS_IO_SCENES_H
#define TESTS_IO_SCENES_H

#include "scene/scene.h"
#include "support/surroundings.h"

#include <stdio.h>
#include <sys/stat.h>

#define SCOPED_SCENE STOKESLET_SCOPED_BY(stokeslet_scene_free_at) stokeslet_scene *

enum { MOST_HEARD = 64 };

static inline stokeslet_scene_options loose_options(void) {
    stokeslet_scene_options options;
    ASSERT_OK(stokeslet_scene_options_defaults(&options, sizeof options));
    options.tolerance = 1e-2;
    return options;
}

static inline stokeslet_mesh *one_bead(double radius) {
    stokeslet_mesh *bead;
    ASSERT_OK(stokeslet_mesh_from_beads((double[3]){0}, &radius, 1, NULL, &bead));
    return bead;
}

/* With one shape and no bodies. Frees the mesh. */
static inline stokeslet_scene *scene_of(stokeslet_mesh *mesh, stokeslet_scene_options options,
                                        const stokeslet_slip *slip) {
    stokeslet_scene *scene;
    ASSERT_OK(stokeslet_scene_create(&options, &scene));
    ASSERT_OK(stokeslet_scene_add_shape(scene, mesh, NULL, slip, NULL));
    stokeslet_mesh_free(mesh);
    return scene;
}

static inline void add_body_at(stokeslet_scene *scene, vec3 position, quat orientation) {
    stokeslet_scene_body body;
    ASSERT_OK(stokeslet_scene_body_defaults(&body, sizeof body));
    stokeslet_pose_out(&(stokeslet_pose){position, orientation}, body.pose);
    ASSERT_OK(stokeslet_scene_add_body(scene, &body, NULL));
}

static inline stokeslet_scene *with_pair(stokeslet_scene *scene) {
    add_body_at(scene, (vec3){0, 0, 10}, (quat){.w = 1});
    add_body_at(scene, (vec3){4, 0, 13}, (quat){.w = 1});
    return scene;
}

static inline stokeslet_scene *bead_pair(void) {
    return with_pair(scene_of(one_bead(1), loose_options(), NULL));
}

/* Of the first two bodies. */
typedef struct heard_frames {
    size_t count;
    size_t cancel_at; /* that count, unless 0 */
    double times[MOST_HEARD], poses[MOST_HEARD][14];
} heard_frames;

static inline int hear_frame(void *user, double time, size_t count, const double *poses) {
    heard_frames *heard = user;
    ck_assert(heard->count < MOST_HEARD && count >= 2);
    heard->times[heard->count] = time;
    memcpy(heard->poses[heard->count], poses, sizeof heard->poses[0]);
    return ++heard->count == heard->cancel_at;
}

/* heard may be NULL. */
static inline stokeslet_scene_path_options path_of(double duration, double interval,
                                                   heard_frames *heard) {
    stokeslet_scene_path_options options;
    ASSERT_OK(stokeslet_scene_path_options_defaults(&options, sizeof options));
    options.duration = duration;
    options.interval = interval;
    options.frame = heard ? hear_frame : NULL;
    options.user = heard;
    return options;
}

/* A zero follows the bytes. */
typedef struct whole_file {
    char *bytes;
    size_t length;
} whole_file;

static inline void release_whole_file(whole_file *file) {
    free(file->bytes);
}

#define SCOPED_FILE STOKESLET_SCOPED_BY(release_whole_file) whole_file

static inline whole_file read_whole(const char *path) {
    struct stat status;
    ck_assert_msg(!stat(path, &status), "there is no %s", path);
    whole_file file = {calloc((size_t)status.st_size + 1, 1), (size_t)status.st_size};
    FILE *stream = fopen(path, "rb");
    ck_assert(stream && file.bytes && fread(file.bytes, 1, file.length, stream) == file.length);
    fclose(stream);
    return file;
}

static inline void assert_holds(const char *path, const char *bytes, size_t length) {
    SCOPED_FILE file = read_whole(path);
    ck_assert_uint_eq(file.length, length);
    ck_assert_msg(!memcmp(file.bytes, bytes, length), "%s has changed", path);
}

#endif
