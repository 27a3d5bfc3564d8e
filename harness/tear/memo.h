/* Hashes, and a table from them to numbers: how work that has been done is not done again. */
#ifndef TEAR_MEMO_H
#define TEAR_MEMO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A zeroed struct is an empty table. */
struct memo {
    struct memo_entry *entries;
    size_t size;
    size_t count;
};

/* Continues `hash` over more bytes. */
uint64_t memo_hash(uint64_t hash, const void *data, size_t size);

bool memo_get(const struct memo *memo, uint64_t key, uint64_t *value);

/* The key must be new. */
void memo_add(struct memo *memo, uint64_t key, uint64_t value);

/* Leaves it empty, and ready for use. */
void memo_free(struct memo *memo);

#endif
