/* The bytes of a file, a pipe or an array, seen through a moving window. */
#ifndef STOKESLET_IO_READ_INPUT_H
#define STOKESLET_IO_READ_INPUT_H

#include "core/run.h"

#define STOKESLET_UNKNOWN_LENGTH UINT64_MAX

/* A zeroed input can be released. */
typedef struct stokeslet_input {
    const char *at, *end; /* the window; a reader moves `at` past what it has used */
    bool finished;        /* nothing lies beyond the window */
    uint64_t length;      /* of the whole; a pipe's is unknown until it is finished */
    uint64_t delivered;   /* bytes up to the window's end */
    stokeslet_run *run;
    const char *name; /* for messages; NULL for an array */
    char *buffer;
    size_t capacity;
    int descriptor;
    bool owned;
} stokeslet_input;

/* Both leave a first window that is long enough to tell the format by. "-" is standard input. The
 * path and the array are borrowed. */
stokeslet_status stokeslet_input_open(stokeslet_input *input, const char *path, stokeslet_run *run);
stokeslet_status stokeslet_input_borrow(stokeslet_input *input, const void *bytes, size_t length,
                                        stokeslet_run *run);
void stokeslet_input_release(stokeslet_input *input);

static inline size_t stokeslet_input_available(const stokeslet_input *input) {
    return (size_t)(input->end - input->at);
}

/* The window as an input of its own, to read without using anything up. */
static inline stokeslet_input stokeslet_input_window(const stokeslet_input *input) {
    return (stokeslet_input){
        .at = input->at, .end = input->end, .finished = true, .run = input->run};
}

/* Reports progress and makes the window longer, unless the input is finished. It may move. */
stokeslet_status stokeslet_input_extend(stokeslet_input *input);

/* Makes the window at least that long, unless the input finishes first. */
static inline stokeslet_status stokeslet_input_need(stokeslet_input *input, size_t length) {
    while (stokeslet_input_available(input) < length && !input->finished)
        STOKESLET_TRY(stokeslet_input_extend(input));
    return STOKESLET_OK;
}

/* Bytes not yet used; infinite if that is not known. */
double stokeslet_input_remaining(const stokeslet_input *input);

/* Puts the file's name before the message of a failure that its content caused. */
stokeslet_status stokeslet_input_blame(const stokeslet_input *input, stokeslet_status status);

#endif
