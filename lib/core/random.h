/* A seeded generator (SplitMix64) that gives the same numbers on every platform. */
#ifndef STOKESLET_CORE_RANDOM_H
#define STOKESLET_CORE_RANDOM_H

#include <stdint.h>

/* Also a good hash of an integer. */
static inline uint64_t stokeslet_scramble(uint64_t z) {
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9u;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebu;
    return z ^ (z >> 31);
}

/* Uniform in (0, 1). */
static inline double stokeslet_random(uint64_t *state) {
    *state += 0x9e3779b97f4a7c15u;
    return ((double)(stokeslet_scramble(*state) >> 12) + 0.5) * 0x1p-52;
}

#endif
