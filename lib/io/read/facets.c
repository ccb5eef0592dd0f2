#include "io/read/facets.h"

#include "core/memory.h"
#include "core/random.h"

#include <string.h>

#define FIRST_SLOTS 256

/* With the hash at hand, neither probing nor growing has to fetch other vertices. */
typedef struct stokeslet_slot {
    uint32_t hash;
    uint32_t vertex; /* from 1; 0: the slot is free */
} slot;

static uint32_t hash_point(const double point[3]) {
    uint64_t hash = 0, bits;
    for (int axis = 0; axis < 3; axis++) {
        double coordinate = point[axis] + 0.0; /* makes -0 into 0 */
        memcpy(&bits, &coordinate, sizeof bits);
        hash = stokeslet_scramble(hash ^ bits);
    }
    return (uint32_t)hash;
}

static stokeslet_status grow(stokeslet_facets *facets) {
    size_t count = facets->slot_count ? 2 * facets->slot_count : FIRST_SLOTS;
    slot *slots;
    STOKESLET_NEW(slots, count);
    for (size_t i = 0; i < facets->slot_count; i++) {
        if (!facets->slots[i].vertex)
            continue;
        size_t place = facets->slots[i].hash & (count - 1);
        while (slots[place].vertex)
            place = (place + 1) & (count - 1);
        slots[place] = facets->slots[i];
    }
    free(facets->slots);
    facets->slots = slots;
    facets->slot_count = count;
    return STOKESLET_OK;
}

/* The slot that holds the point, or the free one where it belongs. */
static slot *find(const stokeslet_facets *facets, const double point[3], uint32_t hash) {
    for (size_t place = hash;; place++) {
        slot *candidate = &facets->slots[place & (facets->slot_count - 1)];
        if (!candidate->vertex)
            return candidate;
        if (candidate->hash != hash)
            continue;
        const double *vertex = facets->soup->vertices + 3 * (size_t)(candidate->vertex - 1);
        if (vertex[0] == point[0] && vertex[1] == point[1] && vertex[2] == point[2])
            return candidate;
    }
}

stokeslet_status stokeslet_facets_add(stokeslet_facets *facets, const double corners[9]) {
    stokeslet_soup *soup = facets->soup;
    if (3 * (soup->vertex_count + 3) > 2 * facets->slot_count)
        STOKESLET_TRY(grow(facets));
    uint32_t hashes[3], vertices[3];
    for (int i = 0; i < 3; i++) {
        hashes[i] = hash_point(corners + 3 * i);
        __builtin_prefetch(&facets->slots[hashes[i] & (facets->slot_count - 1)]);
    }
    for (int i = 0; i < 3; i++) {
        slot *found = find(facets, corners + 3 * i, hashes[i]);
        if (!found->vertex) {
            STOKESLET_TRY(stokeslet_soup_add_vertex(soup, corners + 3 * i));
            *found = (slot){hashes[i], (uint32_t)soup->vertex_count};
        }
        vertices[i] = found->vertex - 1;
    }
    return stokeslet_soup_add_triangle(soup, vertices[0], vertices[1], vertices[2]);
}

void stokeslet_facets_release(stokeslet_facets *facets) {
    free(facets->slots);
    *facets = (stokeslet_facets){0};
}
