/* A report, read back. */
#ifndef TESTS_IO_PAGE_H
#define TESTS_IO_PAGE_H

#include "support/suite.h"

#include <stdio.h>

enum { MOST_BYTES = 3000000 };

static char page[MOST_BYTES + 1];

static inline void read_page(const char *path) {
    FILE *file = fopen(path, "rb");
    ck_assert_ptr_nonnull(file);
    size_t length = fread(page, 1, MOST_BYTES, file);
    fclose(file);
    ck_assert_uint_lt(length, MOST_BYTES);
    page[length] = 0;
}

static inline void assert_self_contained(void) {
    const char *outside[] = {
        "@DATA@", "http:", "https:", " src=", "\nimport ", "\nexport ", "<!-- include"};
    for (size_t i = 0; i < sizeof outside / sizeof *outside; i++)
        ck_assert_msg(!strstr(page, outside[i]), "the page holds %s", outside[i]);
}

#endif
