/* When a path's frames are due. */
#ifndef STOKESLET_MOTION_SCENE_FRAMES_H
#define STOKESLET_MOTION_SCENE_FRAMES_H

#include <math.h>
#include <stdbool.h>

/* Of the duration: a frame this near the end is the last one, but for rounding. */
#define STOKESLET_SAME_TIME 1e-12

/* One step. Frame i is at i intervals, or with none, where the count of frames due reaches i. */
typedef struct stokeslet_frame_span {
    double interval, duration;
    double elapsed[2], due[2]; /* at its start and its end */
} stokeslet_frame_span;

/* Whether that frame is within the step, and its time. The path's last frame is not among them. */
static inline bool stokeslet_frame_time(const stokeslet_frame_span *span, double frame,
                                        double *elapsed) {
    double share = (frame - span->due[0]) / (span->due[1] - span->due[0]);
    *elapsed = span->interval > 0
                   ? frame * span->interval
                   : span->elapsed[0] + share * (span->elapsed[1] - span->elapsed[0]);
    return (span->interval > 0 ? *elapsed <= span->elapsed[1] : frame <= span->due[1]) &&
           *elapsed < (1 - STOKESLET_SAME_TIME) * span->duration;
}

#endif
