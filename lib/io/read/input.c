#include "io/read/input.h"

#include "core/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define WINDOW ((size_t)256 * 1024)
#define PATIENCE_MILLISECONDS 100

static stokeslet_status failure(const stokeslet_input *input, int error) {
    return STOKESLET_FAIL(STOKESLET_ERROR_IO, "cannot read %s: %s", input->name, strerror(error));
}

static stokeslet_status report(stokeslet_input *input) {
    double share = input->length ? (double)input->delivered / (double)input->length : 0;
    return stokeslet_run_report(input->run, "reading", share);
}

/* Reads what there is. While a pipe is silent, the callback may still cancel. */
static stokeslet_status read_some(stokeslet_input *input, size_t room) {
    struct pollfd source = {.fd = input->descriptor, .events = POLLIN};
    if (input->length == STOKESLET_UNKNOWN_LENGTH) {
        int ready = poll(&source, 1, PATIENCE_MILLISECONDS);
        if (!ready || (ready < 0 && errno == EINTR))
            return report(input);
    }
    ssize_t count = read(source.fd, input->buffer + stokeslet_input_available(input), room);
    if (count < 0)
        return errno == EINTR || errno == EAGAIN ? report(input) : failure(input, errno);
    input->end += count;
    input->delivered += (uint64_t)count;
    input->finished = !count;
    if (input->finished)
        input->length = input->delivered;
    return STOKESLET_OK;
}

static stokeslet_status extend_file(stokeslet_input *input, size_t kept, size_t wanted) {
    STOKESLET_TRY(stokeslet_run_afford(input->run, (double)kept * 2,
                                       "the part of the file that is read at once"));
    if (kept)
        memmove(input->buffer, input->at, kept);
    STOKESLET_TRY(stokeslet_reserve(&input->buffer, &input->capacity, wanted, 1));
    input->at = input->buffer;
    input->end = input->buffer + kept;
    while (!input->finished && stokeslet_input_available(input) < wanted)
        STOKESLET_TRY(read_some(input, wanted - stokeslet_input_available(input)));
    return STOKESLET_OK;
}

static void extend_array(stokeslet_input *input, size_t more) {
    uint64_t left = input->length - input->delivered;
    input->finished = left < more;
    more = input->finished ? (size_t)left : more;
    input->end += more;
    input->delivered += more;
}

stokeslet_status stokeslet_input_extend(stokeslet_input *input) {
    if (input->finished)
        return STOKESLET_OK;
    STOKESLET_TRY(report(input));
    size_t kept = stokeslet_input_available(input), wanted = 2 * kept > WINDOW ? 2 * kept : WINDOW;
    if (input->name)
        return extend_file(input, kept, wanted);
    extend_array(input, wanted - kept);
    return STOKESLET_OK;
}

static stokeslet_status measure(stokeslet_input *input) {
    struct stat status;
    if (fstat(input->descriptor, &status))
        return failure(input, errno);
    if (S_ISDIR(status.st_mode))
        return STOKESLET_FAIL(STOKESLET_ERROR_IO, "cannot read %s: it is a directory", input->name);
    off_t start = S_ISREG(status.st_mode) ? lseek(input->descriptor, 0, SEEK_CUR) : -1;
    if (start >= 0 && status.st_size > start)
        input->length = (uint64_t)(status.st_size - start);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_input_open(stokeslet_input *input, const char *path,
                                      stokeslet_run *run) {
    STOKESLET_REQUIRE_POINTER(path);
    STOKESLET_REQUIRE(*path, "the path to read from is empty");
    *input = (stokeslet_input){.length = STOKESLET_UNKNOWN_LENGTH,
                               .run = run,
                               .name = "standard input",
                               .descriptor = STDIN_FILENO};
    if (strcmp(path, "-") != 0) {
        input->name = path;
        input->descriptor = open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
        if (input->descriptor < 0)
            return failure(input, errno);
        input->owned = true;
    }
    STOKESLET_TRY(measure(input));
    return stokeslet_input_extend(input);
}

stokeslet_status stokeslet_input_borrow(stokeslet_input *input, const void *bytes, size_t length,
                                        stokeslet_run *run) {
    STOKESLET_REQUIRE(bytes || !length, "bytes is null");
    const char *start = length ? bytes : "";
    *input = (stokeslet_input){.at = start, .end = start, .length = length, .run = run};
    return stokeslet_input_extend(input);
}

void stokeslet_input_release(stokeslet_input *input) {
    if (input->owned)
        close(input->descriptor);
    free(input->buffer);
    *input = (stokeslet_input){0};
}

double stokeslet_input_remaining(const stokeslet_input *input) {
    if (input->length == STOKESLET_UNKNOWN_LENGTH || input->length < input->delivered)
        return INFINITY;
    return (double)(input->length - input->delivered + stokeslet_input_available(input));
}

stokeslet_status stokeslet_input_blame(const stokeslet_input *input, stokeslet_status status) {
    if (status >= 0 || !input->name || status == STOKESLET_ERROR_IO ||
        status == STOKESLET_ERROR_CANCELLED)
        return status;
    return STOKESLET_FAIL(status, "%s: %s", input->name, stokeslet_error_message());
}
