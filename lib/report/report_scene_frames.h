/* A scene's frames as a page plays them: the more bodies, the fewer frames. */
#ifndef STOKESLET_REPORT_SCENE_FRAMES_H
#define STOKESLET_REPORT_SCENE_FRAMES_H

#include "report/report_json.h"

/* Every stride-th frame, and the last. */
typedef struct stokeslet_scene_frames {
    double *values; /* for each, its time and then the poses */
    size_t bodies, count, most, rows, stride;
} stokeslet_scene_frames;

/* Release them even after a failure. */
stokeslet_status stokeslet_scene_frames_start(stokeslet_scene_frames *frames, size_t bodies);
void stokeslet_scene_frames_release(stokeslet_scene_frames *frames);
void stokeslet_scene_frames_add(stokeslet_scene_frames *frames, double time, const double *poses);

static inline double *stokeslet_scene_frame(const stokeslet_scene_frames *frames, size_t frame) {
    return frames->values + frame * (1 + 7 * frames->bodies);
}

/* Positions are rounded to a thousandth of that radius, or finer. */
void stokeslet_json_scene_frames(stokeslet_json *json, const stokeslet_scene_frames *frames,
                                 double least_radius);

#endif
