/* The value of one option, from its text. */
#ifndef CLI_VALUE_H
#define CLI_VALUE_H

#include "options.h"

#include <stdint.h>

/* The choices of --origin. */
enum { ORIGIN_CENTROID, ORIGIN_FILE, ORIGIN_POINT };

typedef struct option_value {
    const char *text; /* NULL if the option was not given */
    double numbers[9];
    size_t count;   /* of numbers */
    uint64_t whole; /* a count, a seed, bytes, or the index of a choice */
} option_value;

/* Returns an exit status. */
int value_parse(const option *row, const char *text, option_value *value);

#endif
