/* A checkpoint's file: a mark, a version, and then records that are only ever appended. Each is a
 * kind, a count, that many words and a checksum. Words have 64 bits, and are little-endian. */
#ifndef STOKESLET_IO_SCENE_RECORDS_H
#define STOKESLET_IO_SCENE_RECORDS_H

#include "core/random.h"
#include "io/write/output.h"

#include <string.h>

typedef struct stokeslet_records {
    const char *path;
    int descriptor; /* locked */
    stokeslet_output *output;
    bool unwanted;         /* it was made here, and nothing has been kept in it */
    uint64_t size, offset; /* in bytes: of the file when it was opened, and of the next record */
    /* The record that was last read. */
    uint64_t kind, *words;
    size_t count, capacity;
} stokeslet_records;

/* Of a kind: the file ends before the record does, or its checksum is wrong. */
enum { STOKESLET_RECORD_NONE = 0, STOKESLET_RECORD_DAMAGED = 255 };

static inline uint64_t stokeslet_checksum_add(uint64_t checksum, uint64_t word) {
    checksum ^= word;
    return stokeslet_random_bits(&checksum);
}

static inline uint64_t stokeslet_word_of(double number) {
    uint64_t word;
    memcpy(&word, &number, sizeof word);
    return word;
}

/* Makes the file if there is none, and changes nothing in one that is there. Borrows the path.
 * Release it even after a failure. */
stokeslet_status stokeslet_records_open(const char *path, stokeslet_records *records);
void stokeslet_records_release(stokeslet_records *records);

/* Whether the rest of the file is long enough for a record of that many words. */
bool stokeslet_records_fit(const stokeslet_records *records, uint64_t count);

/* Goes past the next record, if that is whole. */
stokeslet_status stokeslet_records_read(stokeslet_records *records);

/* Drops all from that offset on, where a record began; or from 0, to begin the file anew. */
stokeslet_status stokeslet_records_cut(stokeslet_records *records, uint64_t offset);

/* The words may be doubles. */
void stokeslet_records_append(stokeslet_records *records, uint64_t kind, const void *words,
                              size_t count);

/* Hands all that was appended to the system, which keeps it through a kill; if to_disk, through a
 * loss of power too. */
stokeslet_status stokeslet_records_flush(stokeslet_records *records, bool to_disk);

#endif
