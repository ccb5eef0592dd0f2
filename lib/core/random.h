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

static inline uint64_t stokeslet_random_bits(uint64_t *state) {
    *state += 0x9e3779b97f4a7c15u;
    return stokeslet_scramble(*state);
}

static inline double stokeslet_unit_interval(uint64_t bits) {
    return ((double)(bits >> 12) + 0.5) * 0x1p-52;
}

/* Uniform in (0, 1). */
static inline double stokeslet_random(uint64_t *state) {
    return stokeslet_unit_interval(stokeslet_random_bits(state));
}

/* One of many sequences for a seed. All of SplitMix64's sequences are stretches of one cycle, so
 * every stream but 0 scrambles it again under a key of its own. */
typedef struct stokeslet_random_stream {
    uint64_t state, key;
} stokeslet_random_stream;

static inline stokeslet_random_stream stokeslet_random_start(uint64_t seed, uint64_t stream) {
    return (stokeslet_random_stream){
        .state = stokeslet_scramble(seed + stokeslet_scramble(stream)),
        .key = stream ? stokeslet_scramble(stream + stokeslet_scramble(seed)) : 0,
    };
}

/* Uniform in (0, 1). */
static inline double stokeslet_random_next(stokeslet_random_stream *stream) {
    uint64_t bits = stokeslet_random_bits(&stream->state);
    return stokeslet_unit_interval(stream->key ? stokeslet_scramble(bits ^ stream->key) : bits);
}

#endif
