/* The library's writer, for a host's own files. */
#include "core/memory.h"
#include "io/write/output.h"

struct stokeslet_file {
    stokeslet_output *output; /* NULL after the commit */
};

stokeslet_status stokeslet_file_open(const char *path, stokeslet_file **file) {
    STOKESLET_REQUIRE_POINTER(file);
    *file = NULL;
    STOKESLET_SCOPED stokeslet_file *made = NULL;
    STOKESLET_NEW(made, 1);
    STOKESLET_TRY(stokeslet_output_open(path, &made->output));
    *file = made;
    made = NULL;
    return STOKESLET_OK;
}

static stokeslet_status check_open(const stokeslet_file *file) {
    STOKESLET_REQUIRE_POINTER(file);
    STOKESLET_REQUIRE(file->output, "the file was closed by its commit");
    return STOKESLET_OK;
}

stokeslet_status stokeslet_file_write(stokeslet_file *file, const void *bytes, size_t length) {
    STOKESLET_TRY(check_open(file));
    STOKESLET_REQUIRE(bytes || !length, "bytes is null");
    stokeslet_output_bytes(file->output, bytes, length);
    return stokeslet_output_deliver(file->output);
}

stokeslet_status stokeslet_file_commit(stokeslet_file *file) {
    STOKESLET_TRY(check_open(file));
    stokeslet_status status = stokeslet_output_commit(file->output);
    stokeslet_output_free_at(&file->output);
    return status;
}

void stokeslet_file_free(stokeslet_file *file) {
    if (file)
        stokeslet_output_free_at(&file->output);
    free(file);
}
