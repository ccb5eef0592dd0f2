#include "report/report_frames.h"

#include "core/memory.h"
#include "core/vector.h"

#include <string.h>

stokeslet_status stokeslet_frames_start(stokeslet_frames *frames) {
    *frames = (stokeslet_frames){.stride = 1};
    STOKESLET_NEW(frames->frames, STOKESLET_MOST_FRAMES);
    return STOKESLET_OK;
}

void stokeslet_frames_release(stokeslet_frames *frames) {
    free(frames->frames);
    *frames = (stokeslet_frames){0};
}

static stokeslet_frame frame_of(const double row[11], const stokeslet_frame *before) {
    stokeslet_frame frame = {.time = row[0], .speed = NAN, .speed_time = NAN, .gap = NAN};
    memcpy(frame.state, row + 1, sizeof frame.state);
    if (before) {
        double step = frame.time - before->time;
        frame.speed = vec3_distance(vec3_load(frame.state), vec3_load(before->state)) / step;
        frame.speed_time = before->time + step / 2;
    }
    return frame;
}

/* Thinning by rows, not by time, keeps the frames densest where the steps were shortest. */
static void halve(stokeslet_frames *kept) {
    kept->count = (kept->count + 1) / 2;
    kept->stride *= 2;
    for (size_t i = 1; i < kept->count; i++)
        kept->frames[i] = kept->frames[2 * i];
}

int stokeslet_frames_add(void *user, const double row[11]) {
    stokeslet_frames *kept = user;
    stokeslet_frame frame = frame_of(row, kept->rows ? &kept->frames[kept->count - 1] : NULL);
    if (kept->rows && (kept->rows - 1) % kept->stride)
        kept->count--; /* it was kept only in case it proved the last */
    if (kept->count == STOKESLET_MOST_FRAMES)
        halve(kept);
    kept->frames[kept->count++] = frame;
    kept->rows++;
    return 0;
}
