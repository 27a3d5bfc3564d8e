/* A hash table from names to pointers, in an arena. A zeroed struct is an empty table. */
#ifndef BASE_NAMES_H
#define BASE_NAMES_H

#include <stdint.h>

#include "base/arena.h"
#include "base/error.h"

struct name_entry {
    const char *name; /* not copied */
    void *item;
};

struct names {
    struct name_entry *entries; /* in the order in which they were first set */
    size_t count;
    uint32_t *index; /* private */
    size_t index_size;
};

/* The item, or NULL. */
void *names_get(const struct names *names, const char *name);
void names_set(struct names *names, struct arena *arena, const char *name, void *item);

/* The name with an item that `word` is most likely a misspelling of, or NULL. */
const char *names_closest(const struct names *names, const char *word);

/* Adds "did you mean" to the message, unless `closest` is NULL. */
void error_suggest(struct error *error, const char *closest);

/* FNV-1a. */
uint64_t names_hash(const char *name);

#endif
