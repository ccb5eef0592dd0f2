/* All of the library's allocation. Release with free(). */
#ifndef STOKESLET_CORE_MEMORY_H
#define STOKESLET_CORE_MEMORY_H

#include "core/status.h"

#include <stdlib.h>

/* count zeroed items (a valid pointer for none); NULL, with the message set, on failure. */
void *stokeslet_allocate(size_t count, size_t size);

/* The same, not zeroed: for large arrays that threads then fill. */
void *stokeslet_allocate_unset(size_t count, size_t size);

/* Makes room for `needed` items in *array, by doubling; new items are not zeroed. On failure the
 * array is as it was. */
stokeslet_status stokeslet_reserve(void *array, size_t *capacity, size_t needed, size_t size);

void stokeslet_free_at(void *pointer);

/* Marks a local pointer, which must be initialized, to be freed when its scope ends. */
#define STOKESLET_SCOPED __attribute__((cleanup(stokeslet_free_at)))

/* The same for a local that `release` takes by address. */
#define STOKESLET_SCOPED_BY(release) __attribute__((cleanup(release)))

/* Allocates into `pointer`, or returns the error from the enclosing function. */
#define STOKESLET_NEW(pointer, count) STOKESLET_NEW_BY(stokeslet_allocate, pointer, count)
#define STOKESLET_NEW_UNSET(pointer, count)                                                        \
    STOKESLET_NEW_BY(stokeslet_allocate_unset, pointer, count)
#define STOKESLET_NEW_BY(allocate, pointer, count)                                                 \
    do {                                                                                           \
        (pointer) = allocate((count), sizeof(__typeof__((pointer)[0])[1]));                        \
        if (!(pointer))                                                                            \
            return STOKESLET_ERROR_MEMORY;                                                         \
    } while (0)

#endif
