#include "core/memory.h"

#include <string.h>

static stokeslet_status out_of_memory(size_t count, size_t size) {
    return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY, "out of memory: could not allocate %.3g MB",
                          (double)count * (double)size / 1e6);
}

void *stokeslet_allocate(size_t count, size_t size) {
    void *memory = count <= PTRDIFF_MAX / size ? calloc(count ? count : 1, size) : NULL;
    if (!memory)
        out_of_memory(count, size);
    return memory;
}

void *stokeslet_allocate_unset(size_t count, size_t size) {
    void *memory = count <= PTRDIFF_MAX / size ? malloc((count ? count : 1) * size) : NULL;
    if (!memory)
        out_of_memory(count, size);
    return memory;
}

stokeslet_status stokeslet_reserve(void *array, size_t *capacity, size_t needed, size_t size) {
    if (needed <= *capacity)
        return STOKESLET_OK;
    size_t count = needed > 2 * *capacity ? needed : 2 * *capacity;
    void *memory;
    memcpy(&memory, array, sizeof memory);
    memory = count <= PTRDIFF_MAX / size ? realloc(memory, count * size) : NULL;
    if (!memory)
        return out_of_memory(count, size);
    memcpy(array, &memory, sizeof memory);
    *capacity = count;
    return STOKESLET_OK;
}

void stokeslet_free_at(void *pointer) {
    void *memory;
    memcpy(&memory, pointer, sizeof memory);
    free(memory);
}
