/* What the libFuzzer targets share. Each fuzz_*.c is one target. */
#ifndef TESTS_FUZZ_TARGET_H
#define TESTS_FUZZ_TARGET_H

#include "io/read/formats.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

/* One thread and a modest memory limit. */
extern const stokeslet_control fuzz_control;

/* Ends the run as a finding unless the condition holds. */
#define FUZZ_CHECK(condition) ((condition) ? (void)0 : fuzz_fail(#condition))
_Noreturn void fuzz_fail(const char *condition);

/* Returns whether the call succeeded. A failure must come with a message. */
bool fuzz_succeeded(stokeslet_status status);

/* Runs the detection and then that reader, whatever was detected, and checks what it found. */
typedef stokeslet_status (*fuzz_reader)(stokeslet_text *text, stokeslet_reading *reading);
void fuzz_read(const uint8_t *bytes, size_t length, fuzz_reader read);

void fuzz_check_arrays(const double *vertices, size_t vertex_count, const uint32_t *triangles,
                       size_t triangle_count);

#endif
