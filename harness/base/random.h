/* A seeded generator (SplitMix64), for everything that must come out the same on a rerun. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

struct random {
    uint64_t state; /* start it at the seed */
};

static inline uint64_t random_next(struct random *random)
{
    uint64_t z = random->state += 0x9E3779B97F4A7C15U;

    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return z ^ z >> 31;
}

/* A number from 0 to bound - 1. */
static inline uint32_t random_below(struct random *random, uint32_t bound)
{
    return (uint32_t)((random_next(random) >> 32) * bound >> 32);
}

static inline void random_fill(struct random *random, uint8_t *out, size_t size)
{
    uint64_t bits = 0;

    for (size_t i = 0; i < size; i++) {
        bits = i % 8 ? bits >> 8 : random_next(random);
        out[i] = (uint8_t)bits;
    }
}

#endif
