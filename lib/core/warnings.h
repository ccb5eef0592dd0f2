/* Warnings, kept as data on a handle. A zeroed list is empty. */
#ifndef STOKESLET_CORE_WARNINGS_H
#define STOKESLET_CORE_WARNINGS_H

#include "core/status.h"

typedef struct stokeslet_warnings {
    char **texts;
    size_t count, capacity;
} stokeslet_warnings;

/* Adds a warning unless the list has the same one. */
stokeslet_status stokeslet_warn(stokeslet_warnings *warnings, const char *format, ...)
    STOKESLET_PRINTF(2);
stokeslet_status stokeslet_warnings_append(stokeslet_warnings *to, const stokeslet_warnings *from);
const char *stokeslet_warnings_get(const stokeslet_warnings *warnings, size_t index);
void stokeslet_warnings_release(stokeslet_warnings *warnings);

#endif
