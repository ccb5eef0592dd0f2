/* The known word that a mistyped one was most likely meant to be. */
#ifndef CLI_SUGGEST_H
#define CLI_SUGGEST_H

#include <stddef.h>

/* Start with typed alone, and offer each known word. best stays NULL if none is near. */
typedef struct suggestion {
    const char *typed, *best;
    size_t distance;
} suggestion;

void suggest(suggestion *found, const char *known);

#endif
