/* Runs of bytes. The builtins need only the four mem* functions that every C compiler assumes. */
#ifndef CARD_CORE_BYTES_H
#define CARD_CORE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct span {
    const uint8_t *data; /* NULL for a field that is absent */
    size_t size;
};

static inline void bytes_copy(uint8_t *to, const uint8_t *from, size_t size)
{
    __builtin_memcpy(to, from, size);
}

static inline void bytes_fill(void *to, uint8_t value, size_t size)
{
    __builtin_memset(to, value, size);
}

/* Not for secrets: tries_attempt() compares those. */
static inline bool bytes_equal(const uint8_t *a, const uint8_t *b, size_t size)
{
    return __builtin_memcmp(a, b, size) == 0;
}

static inline bool span_equal(struct span a, struct span b)
{
    return a.size == b.size && bytes_equal(a.data, b.data, a.size);
}

static inline struct span span_after(struct span span, size_t skipped)
{
    return (struct span){span.data + skipped, span.size - skipped};
}

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline uint16_t get16(const uint8_t *bytes)
{
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline void put16(uint8_t *bytes, uint32_t value)
{
    bytes[0] = (uint8_t)(value >> 8);
    bytes[1] = (uint8_t)value;
}

static inline bool bit_get(const uint8_t *bits, size_t index)
{
    return bits[index / 8] >> index % 8 & 1;
}

static inline void bit_put(uint8_t *bits, size_t index, bool value)
{
    const unsigned bit = 1U << index % 8;

    bits[index / 8] = (uint8_t)(value ? bits[index / 8] | bit : bits[index / 8] & ~bit);
}

#endif
