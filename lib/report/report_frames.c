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
size_t stokeslet_thin(void *kept, size_t size, size_t count, size_t most, size_t rows,
                      size_t *stride) {
    if (rows && (rows - 1) % *stride)
        count--; /* it was kept only in case it proved the last */
    if (count < most)
        return count;
    count = (count + 1) / 2;
    *stride *= 2;
    for (size_t i = 1; i < count; i++)
        memcpy((char *)kept + i * size, (char *)kept + 2 * i * size, size);
    return count;
}

int stokeslet_frames_add(void *user, const double row[11]) {
    stokeslet_frames *kept = user;
    stokeslet_frame frame = frame_of(row, kept->rows ? &kept->frames[kept->count - 1] : NULL);
    kept->count = stokeslet_thin(kept->frames, sizeof frame, kept->count, STOKESLET_MOST_FRAMES,
                                 kept->rows++, &kept->stride);
    kept->frames[kept->count++] = frame;
    return 0;
}
