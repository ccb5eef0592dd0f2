#include "report/report_scene_frames.h"

#include "core/memory.h"
#include "core/vector.h"
#include "report/report_frames.h"

#include <string.h>

/* At about 30 characters a pose, these keep a page under 2 MB up to 7,500 bodies. */
enum { MOST_POSES = 60000, FEWEST_FRAMES = 8, MOST_FRAMES = 2000 };

#define ORIENTATION_STEP 1e-4

stokeslet_status stokeslet_scene_frames_start(stokeslet_scene_frames *frames, size_t bodies) {
    double most = fmin(fmax(MOST_POSES / fmax((double)bodies, 1), FEWEST_FRAMES), MOST_FRAMES);
    *frames = (stokeslet_scene_frames){.bodies = bodies, .most = (size_t)most, .stride = 1};
    STOKESLET_NEW(frames->values, frames->most * (1 + 7 * bodies));
    return STOKESLET_OK;
}

void stokeslet_scene_frames_release(stokeslet_scene_frames *frames) {
    free(frames->values);
    *frames = (stokeslet_scene_frames){0};
}

void stokeslet_scene_frames_add(stokeslet_scene_frames *frames, double time, const double *poses) {
    size_t size = 7 * frames->bodies * sizeof *poses;
    frames->count = stokeslet_thin(frames->values, sizeof time + size, frames->count, frames->most,
                                   frames->rows++, &frames->stride);
    double *frame = stokeslet_scene_frame(frames, frames->count++);
    frame[0] = time;
    memcpy(frame + 1, poses, size);
}

/* The page takes speeds from the frames, so the step is also small beside the shortest of their
 * moves. A power of ten leaves round positions as they are. */
static double position_step(const stokeslet_scene_frames *frames, double radius) {
    double length = radius;
    for (size_t i = 1; i < frames->count; i++) {
        const double *now = stokeslet_scene_frame(frames, i) + 1;
        const double *before = stokeslet_scene_frame(frames, i - 1) + 1;
        double move = 0;
        for (size_t at = 0; at < 7 * frames->bodies; at += 7)
            move = fmax(move, vec3_distance(vec3_load(now + at), vec3_load(before + at)));
        length = fmin(length, move);
    }
    double finest = (frames->count * frames->bodies < MOST_POSES / 4 ? 1e-5 : 0.1) * radius;
    return pow(10, floor(log10(fmax(length, finest))) - 3);
}

/* Those numbers of each pose, as whole steps since the frame before, which need few digits. */
static void write_changes(stokeslet_json *json, const char *key,
                          const stokeslet_scene_frames *frames, size_t first, size_t end,
                          double step) {
    stokeslet_json_open(json, key, '{');
    stokeslet_json_number(json, "step", step);
    stokeslet_json_open(json, "changes", '[');
    for (size_t i = 0; i < frames->count; i++)
        for (size_t pose = 1; pose < 7 * frames->bodies; pose += 7)
            for (size_t at = pose + first; at < pose + end; at++) {
                double before = i ? round(stokeslet_scene_frame(frames, i - 1)[at] / step) : 0;
                double change = round(stokeslet_scene_frame(frames, i)[at] / step) - before;
                stokeslet_json_number(json, NULL, change ? change : 0); /* never -0 */
            }
    stokeslet_json_close(json, ']');
    stokeslet_json_close(json, '}');
}

void stokeslet_json_scene_frames(stokeslet_json *json, const stokeslet_scene_frames *frames,
                                 double least_radius) {
    stokeslet_json_open(json, "frames", '{');
    stokeslet_json_number(json, "rows", (double)frames->rows);
    stokeslet_json_open(json, "times", '[');
    for (size_t i = 0; i < frames->count; i++)
        stokeslet_json_number(json, NULL, stokeslet_scene_frame(frames, i)[0]);
    stokeslet_json_close(json, ']');
    write_changes(json, "positions", frames, 0, 3, position_step(frames, least_radius));
    write_changes(json, "orientations", frames, 3, 7, ORIENTATION_STEP);
    stokeslet_json_close(json, '}');
}
