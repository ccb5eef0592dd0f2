#include "io/scene/records.h"

#include "core/memory.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define VERSION 1

static const char MARK[24] = "stokeslet checkpoint\n";

enum { WORD = sizeof(uint64_t), FIRST_RECORD = sizeof MARK + WORD };

static stokeslet_status failure(const stokeslet_records *records, const char *verb) {
    return STOKESLET_FAIL(errno == ENOMEM ? STOKESLET_ERROR_MEMORY : STOKESLET_ERROR_IO,
                          "cannot %s the checkpoint %s: %s", verb, records->path, strerror(errno));
}

static stokeslet_status read_bytes(const stokeslet_records *records, uint64_t offset, void *bytes,
                                   size_t length) {
    for (size_t done = 0; done < length;) {
        ssize_t got =
            pread(records->descriptor, (char *)bytes + done, length - done, (off_t)(offset + done));
        if (!got)
            errno = ENODATA;
        if (got > 0)
            done += (size_t)got;
        else if (errno != EINTR)
            return failure(records, "read");
    }
    return STOKESLET_OK;
}

static stokeslet_status read_words(const stokeslet_records *records, uint64_t offset,
                                   uint64_t *words, size_t count) {
    STOKESLET_TRY(read_bytes(records, offset, words, count * WORD));
    for (size_t i = 0; i < count; i++)
        words[i] = le64toh(words[i]);
    return STOKESLET_OK;
}

/* A kill may have left any part of the mark, or none. */
static stokeslet_status check_mark(const stokeslet_records *records) {
    char start[sizeof MARK];
    size_t length = records->size < sizeof MARK ? (size_t)records->size : sizeof MARK;
    STOKESLET_TRY(read_bytes(records, 0, start, length));
    if (memcmp(start, MARK, length) != 0)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "%s is not a checkpoint of a scene: give another file",
                              records->path);
    uint64_t version = VERSION;
    if (records->size >= FIRST_RECORD)
        STOKESLET_TRY(read_words(records, sizeof MARK, &version, 1));
    if (version != VERSION)
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "the checkpoint %s has format %" PRIu64
                              ", and this release reads format %d: it needs a newer one",
                              records->path, version, VERSION);
    return STOKESLET_OK;
}

static stokeslet_status open_file(stokeslet_records *records, bool *made) {
    struct stat file;
    *made = stat(records->path, &file) != 0;
    STOKESLET_REQUIRE(*made || S_ISREG(file.st_mode), "the checkpoint %s is not a regular file",
                      records->path);
    records->descriptor = open(records->path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    return records->descriptor < 0 ? failure(records, "open") : STOKESLET_OK;
}

/* Some file systems have no locks. A file with no name left was another run's until just now. */
static stokeslet_status lock(stokeslet_records *records) {
    bool taken = flock(records->descriptor, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK;
    struct stat file;
    if (fstat(records->descriptor, &file))
        return failure(records, "read");
    if (taken || !file.st_nlink)
        return STOKESLET_FAIL(STOKESLET_ERROR_IO, "the checkpoint %s is in use by another run",
                              records->path);
    records->size = (uint64_t)file.st_size;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_records_open(const char *path, stokeslet_records *records) {
    *records = (stokeslet_records){.path = path, .descriptor = -1, .offset = FIRST_RECORD};
    STOKESLET_REQUIRE(*path, "the checkpoint's path is empty");
    STOKESLET_REQUIRE(strcmp(path, "-") != 0, "a checkpoint must be a file, not standard output");
    bool made;
    STOKESLET_TRY(open_file(records, &made));
    STOKESLET_TRY(lock(records));
    struct stat name;
    records->unwanted = made && !records->size && !lstat(path, &name) && S_ISREG(name.st_mode);
    STOKESLET_TRY(check_mark(records));
    return stokeslet_output_borrow(records->descriptor, path, &records->output);
}

void stokeslet_records_release(stokeslet_records *records) {
    stokeslet_output_free_at(&records->output);
    free(records->words);
    if (records->unwanted)
        unlink(records->path);
    if (records->path && records->descriptor >= 0) {
        flock(records->descriptor, LOCK_UN); /* a child of the host may have the descriptor too */
        close(records->descriptor);
    }
    *records = (stokeslet_records){0};
}

bool stokeslet_records_fit(const stokeslet_records *records, uint64_t count) {
    uint64_t left = records->size > records->offset ? (records->size - records->offset) / WORD : 0;
    return left >= 3 && count <= left - 3;
}

stokeslet_status stokeslet_records_read(stokeslet_records *records) {
    records->kind = STOKESLET_RECORD_NONE;
    uint64_t head[2];
    if (!stokeslet_records_fit(records, 0))
        return STOKESLET_OK;
    STOKESLET_TRY(read_words(records, records->offset, head, 2));
    if (!stokeslet_records_fit(records, head[1]))
        return STOKESLET_OK;
    size_t count = records->count = (size_t)head[1];
    STOKESLET_TRY(stokeslet_reserve(&records->words, &records->capacity, count + 1, WORD));
    STOKESLET_TRY(read_words(records, records->offset + sizeof head, records->words, count + 1));
    uint64_t checksum = stokeslet_checksum_add(stokeslet_checksum_add(0, head[0]), head[1]);
    for (size_t i = 0; i < count; i++)
        checksum = stokeslet_checksum_add(checksum, records->words[i]);
    if (checksum != records->words[count]) {
        records->kind = STOKESLET_RECORD_DAMAGED;
        return STOKESLET_OK;
    }
    records->kind = head[0];
    records->offset += (count + 3) * WORD;
    return STOKESLET_OK;
}

/* Gives the checksum with it. */
static uint64_t put_word(stokeslet_records *records, uint64_t word, uint64_t checksum) {
    uint64_t stored = htole64(word);
    stokeslet_output_bytes(records->output, &stored, WORD);
    return stokeslet_checksum_add(checksum, word);
}

stokeslet_status stokeslet_records_cut(stokeslet_records *records, uint64_t offset) {
    if (offset < records->size && ftruncate(records->descriptor, (off_t)offset))
        return failure(records, "shorten");
    records->size = offset;
    if (!offset) {
        stokeslet_output_bytes(records->output, MARK, sizeof MARK);
        put_word(records, VERSION, 0);
    }
    return STOKESLET_OK;
}

void stokeslet_records_append(stokeslet_records *records, uint64_t kind, const void *words,
                              size_t count) {
    uint64_t checksum = put_word(records, count, put_word(records, kind, 0));
    for (size_t i = 0; i < count; i++) {
        uint64_t word;
        memcpy(&word, (const char *)words + i * WORD, WORD);
        checksum = put_word(records, word, checksum);
    }
    put_word(records, checksum, 0);
}

stokeslet_status stokeslet_records_flush(stokeslet_records *records, bool to_disk) {
    STOKESLET_TRY(stokeslet_output_deliver(records->output));
    records->unwanted = false;
    if (to_disk && fdatasync(records->descriptor) && errno != EINVAL)
        return failure(records, "write");
    return STOKESLET_OK;
}
