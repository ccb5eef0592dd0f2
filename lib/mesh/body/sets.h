/* Disjoint sets. The root of a set is its lowest member. */
#ifndef STOKESLET_MESH_BODY_SETS_H
#define STOKESLET_MESH_BODY_SETS_H

#include "core/memory.h"

static inline stokeslet_status stokeslet_sets_create(uint32_t **parents, size_t count) {
    STOKESLET_NEW(*parents, count);
    for (size_t i = 0; i < count; i++)
        (*parents)[i] = (uint32_t)i;
    return STOKESLET_OK;
}

static inline uint32_t stokeslet_sets_root(uint32_t *parents, uint32_t member) {
    while (parents[member] != member)
        member = parents[member] = parents[parents[member]];
    return member;
}

static inline void stokeslet_sets_join(uint32_t *parents, uint32_t a, uint32_t b) {
    a = stokeslet_sets_root(parents, a), b = stokeslet_sets_root(parents, b);
    parents[a > b ? a : b] = a > b ? b : a;
}

#endif
