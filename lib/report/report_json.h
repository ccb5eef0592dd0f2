/* JSON that is safe inside a script element. A key is NULL inside an array. */
#ifndef STOKESLET_REPORT_JSON_H
#define STOKESLET_REPORT_JSON_H

#include "io/write/output.h"

typedef struct stokeslet_json {
    stokeslet_output *output;
    bool follows; /* the next value needs a comma before it */
} stokeslet_json;

/* bracket is one of { [ and one of } ]. */
void stokeslet_json_open(stokeslet_json *json, const char *key, char bracket);
void stokeslet_json_close(stokeslet_json *json, char bracket);

/* What is not finite is null. */
void stokeslet_json_number(stokeslet_json *json, const char *key, double number);
void stokeslet_json_numbers(stokeslet_json *json, const char *key, const double *numbers,
                            size_t count);
void stokeslet_json_flag(stokeslet_json *json, const char *key, bool flag);
void stokeslet_json_indices(stokeslet_json *json, const char *key, const uint32_t *indices,
                            size_t count);

/* An object with a step, and the values as whole numbers of it, up to `levels`. */
void stokeslet_json_rounded(stokeslet_json *json, const char *key, const double *values,
                            size_t count, double levels);

/* Takes any bytes: those that are not UTF-8 become U+FFFD. NULL is "". */
void stokeslet_json_text(stokeslet_json *json, const char *key, const char *text);

#endif
