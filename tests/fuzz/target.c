#include "fuzz/target.h"

#include "core/matrix.h"
#include "io/read/detect.h"

#include <stdio.h>
#include <stdlib.h>

const stokeslet_control fuzz_control = {
    .size = sizeof fuzz_control, .threads = 1, .memory_limit = (size_t)1 << 30};

void fuzz_fail(const char *condition) {
    fprintf(stderr, "does not hold: %s\nlast message: %s\n", condition, stokeslet_error_message());
    abort();
}

bool fuzz_succeeded(stokeslet_status status) {
    FUZZ_CHECK(status >= 0 || *stokeslet_error_message());
    if (status >= 0)
        stokeslet_set_message("%s", "");
    return status >= 0;
}

void fuzz_check_arrays(const double *vertices, size_t vertex_count, const uint32_t *triangles,
                       size_t triangle_count) {
    FUZZ_CHECK(vertex_count && stokeslet_all_finite(vertices, 3 * vertex_count));
    for (size_t i = 0; i < 3 * triangle_count; i++)
        FUZZ_CHECK(triangles[i] < vertex_count);
}

static void check_utf8(span text) {
    for (size_t length; !span_is_empty(text); text.at += length) {
        length = *text.at & 0x80 ? stokeslet_utf8_sequence(text.at, text.end, &(uint32_t){0}) : 1;
        FUZZ_CHECK(length);
    }
}

/* The length chooses them, so that the bytes are all the file's. */
static stokeslet_hints choose_hints(size_t length) {
    static const char *const names[] = {NULL, "a.xyz", "a.xyzr", "a.vertex"};
    stokeslet_read_options options = {.size = sizeof options,
                                      .file_name = names[length % 4],
                                      .columns = length % 5 ? NULL : "_,x,y,z,r"};
    stokeslet_hints hints;
    FUZZ_CHECK(fuzz_succeeded(stokeslet_hints_from(&options, NULL, &hints)));
    return hints;
}

static void check_soup(const stokeslet_soup *soup) {
    fuzz_check_arrays(soup->vertices, soup->vertex_count, soup->triangles, soup->triangle_count);
    FUZZ_CHECK(!soup->radii || (!soup->triangle_count && !soup->radii_fault[0]));
    for (size_t i = 0; soup->radii && i < soup->vertex_count; i++)
        FUZZ_CHECK(stokeslet_all_finite(soup->radii + i, 1) && soup->radii[i] >= 0);
    for (size_t i = 0; i < soup->warnings.count; i++)
        check_utf8(span_of(soup->warnings.texts[i]));
}

void fuzz_read(const uint8_t *bytes, size_t length, fuzz_reader read) {
    stokeslet_run run;
    stokeslet_input input;
    FUZZ_CHECK(fuzz_succeeded(stokeslet_run_start(&run, &fuzz_control)));
    FUZZ_CHECK(fuzz_succeeded(stokeslet_input_borrow(&input, bytes, length, &run)));
    stokeslet_kind kind;
    stokeslet_reading reading = {.hints = choose_hints(length)};
    fuzz_succeeded(stokeslet_detect(&input, &reading.hints, &kind));
    stokeslet_text text = stokeslet_text_start(&input);
    const stokeslet_soup *soup = &reading.soup;
    if (fuzz_succeeded(read(&text, &reading)))
        check_soup(soup);
    check_utf8(span_of(soup->name));
    check_utf8(span_of(stokeslet_error_message()));
    stokeslet_soup_release(&reading.soup);
    stokeslet_text_release(&text);
}
