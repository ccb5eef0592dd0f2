/* Merging vertices that have the same coordinates, and dropping those that nothing uses. */
#include "core/memory.h"
#include "core/random.h"
#include "mesh/repair/repair.h"

#include <string.h>

/* An open-addressed set of the first vertices of an array. A slot holds an index plus one. */
typedef struct vertex_set {
    uint32_t *slots;
    size_t size; /* a power of two */
} vertex_set;

static void release_set(vertex_set *set) {
    free(set->slots);
}

static uint32_t *find_slot(const vertex_set *set, const double *vertices, vec3 point) {
    const double signless[3] = {point.x + 0.0, point.y + 0.0, point.z + 0.0}; /* -0 becomes 0 */
    uint64_t bits[3];
    memcpy(bits, signless, sizeof bits);
    uint64_t hash = stokeslet_scramble(bits[0]);
    hash = stokeslet_scramble(stokeslet_scramble(hash + bits[1]) + bits[2]);
    for (;; hash++) {
        uint32_t *slot = set->slots + (hash & (set->size - 1));
        if (!*slot)
            return slot;
        const double *held = vertices + 3 * (size_t)(*slot - 1);
        if (held[0] == point.x && held[1] == point.y && held[2] == point.z)
            return slot;
    }
}

static stokeslet_status refill(vertex_set *set, size_t size, const double *vertices, size_t count) {
    free(set->slots);
    set->size = size;
    STOKESLET_NEW(set->slots, size);
    for (size_t v = 0; v < count; v++)
        *find_slot(set, vertices, vec3_load(vertices + 3 * v)) = (uint32_t)v + 1;
    return STOKESLET_OK;
}

void stokeslet_renumber_corners(stokeslet_soup *soup, const uint32_t *numbers) {
    for (size_t corner = 0; corner < 3 * soup->triangle_count; corner++)
        soup->triangles[corner] = numbers[soup->triangles[corner]];
}

/* Gives back the memory of the vertices that are gone: five in six, for an STL file. */
static stokeslet_status keep_vertices(stokeslet_soup *soup, size_t count) {
    soup->vertex_count = count;
    if (2 * count >= soup->vertex_capacity)
        return STOKESLET_OK;
    double *shrunk;
    STOKESLET_NEW(shrunk, 3 * count);
    memcpy(shrunk, soup->vertices, count * sizeof(double[3]));
    free(soup->vertices);
    soup->vertices = shrunk, soup->vertex_capacity = count;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_merge_identical(stokeslet_soup *soup, stokeslet_run *run,
                                           size_t *merged) {
    STOKESLET_SCOPED_BY(release_set) vertex_set set = {0};
    STOKESLET_SCOPED uint32_t *numbers = NULL;
    size_t count = soup->vertex_count, kept = 0, size = 16;
    while (size < count / 2)
        size *= 2;
    STOKESLET_NEW(numbers, count);
    STOKESLET_TRY(refill(&set, size, soup->vertices, 0));
    for (size_t v = 0; v < count; v++) {
        STOKESLET_TRY(stokeslet_report_step(run, "welding", v, count));
        if (2 * kept >= set.size)
            STOKESLET_TRY(refill(&set, 2 * set.size, soup->vertices, kept));
        vec3 point = vec3_load(soup->vertices + 3 * v);
        uint32_t *slot = find_slot(&set, soup->vertices, point);
        if (!*slot) {
            vec3_store(soup->vertices + 3 * kept, point);
            *slot = (uint32_t)++kept;
        }
        numbers[v] = *slot - 1;
    }
    stokeslet_renumber_corners(soup, numbers);
    *merged += count - kept;
    return keep_vertices(soup, kept);
}

stokeslet_status stokeslet_drop_unused(stokeslet_soup *soup, size_t *dropped) {
    STOKESLET_SCOPED uint32_t *numbers = NULL;
    size_t count = soup->vertex_count, kept = 0;
    STOKESLET_NEW(numbers, count);
    for (size_t corner = 0; corner < 3 * soup->triangle_count; corner++)
        numbers[soup->triangles[corner]] = 1;
    for (size_t v = 0; v < count; v++)
        if (numbers[v]) {
            vec3_store(soup->vertices + 3 * kept, vec3_load(soup->vertices + 3 * v));
            numbers[v] = (uint32_t)kept++;
        }
    if (kept == count)
        return STOKESLET_OK;
    stokeslet_renumber_corners(soup, numbers);
    *dropped += count - kept;
    return keep_vertices(soup, kept);
}
