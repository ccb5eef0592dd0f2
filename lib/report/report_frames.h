/* A trajectory as a page plays it: few enough of its rows, however long it is. */
#ifndef STOKESLET_REPORT_FRAMES_H
#define STOKESLET_REPORT_FRAMES_H

#include "core/status.h"

/* At about 200 characters a frame, these keep a page under 2 MB. */
#define STOKESLET_MOST_FRAMES 4000

typedef struct stokeslet_frame {
    double time, state[7];
    /* The mean speed since the row before, which may have been left out, and the middle of that
     * time. NaN in the first frame. */
    double speed, speed_time;
    double gap; /* NaN until it is measured */
} stokeslet_frame;

/* Every stride-th row, and the last. */
typedef struct stokeslet_frames {
    stokeslet_frame *frames;
    size_t count, rows, stride;
} stokeslet_frames;

/* Release them even after a failure. */
stokeslet_status stokeslet_frames_start(stokeslet_frames *frames);
void stokeslet_frames_release(stokeslet_frames *frames);

/* Of `rows` so far, count are kept, each of `size` bytes: every stride-th and the last. Makes room
 * for the next among at most `most`, and gives how many stay. */
size_t stokeslet_thin(void *kept, size_t size, size_t count, size_t most, size_t rows,
                      size_t *stride);

/* A stokeslet_row_fn, whose user is the frames. */
int stokeslet_frames_add(void *user, const double row[11]);

#endif
