#include "base/names.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/text.h"

/* Tables this small are searched in order. */
enum {
    UNINDEXED = 8
};

uint64_t names_hash(const char *name)
{
    uint64_t hash = 0xCBF29CE484222325U;

    for (; *name; name++)
        hash = (hash ^ (uint8_t)*name) * 0x100000001B3U;
    return hash;
}

/* A place in the index holds an entry's number from 1, or 0 if it is free. */
static uint32_t *place_of(const struct names *names, const char *name)
{
    size_t at = names_hash(name) & (names->index_size - 1);

    while (names->index[at] && strcmp(names->entries[names->index[at] - 1].name, name) != 0)
        at = (at + 1) & (names->index_size - 1);
    return &names->index[at];
}

static struct name_entry *find(const struct names *names, const char *name)
{
    if (names->index) {
        const uint32_t number = *place_of(names, name);
        return number ? &names->entries[number - 1] : NULL;
    }
    for (size_t i = 0; i < names->count; i++) {
        if (strcmp(names->entries[i].name, name) == 0)
            return &names->entries[i];
    }
    return NULL;
}

void *names_get(const struct names *names, const char *name)
{
    const struct name_entry *entry = find(names, name);

    return entry ? entry->item : NULL;
}

void names_set(struct names *names, struct arena *arena, const char *name, void *item)
{
    struct name_entry *entry = find(names, name);

    if (entry) {
        entry->item = item;
        return;
    }
    names->entries = arena_grow(arena, names->entries, names->count, sizeof *names->entries);
    names->entries[names->count++] = (struct name_entry){name, item};
    if (names->count <= UNINDEXED)
        return;

    size_t first = names->count - 1;
    if (names->count * 2 > names->index_size) {
        names->index_size = names->index_size ? names->index_size * 4 : (size_t)UNINDEXED * 4;
        names->index = arena_alloc(arena, names->index_size * sizeof *names->index);
        first = 0;
    }
    for (size_t i = first; i < names->count; i++)
        *place_of(names, names->entries[i].name) = (uint32_t)i + 1;
}

const char *names_closest(const struct names *names, const char *word)
{
    const char **candidates = xcalloc(names->count, sizeof *candidates);
    size_t count = 0;

    for (size_t i = 0; i < names->count; i++) {
        if (names->entries[i].item)
            candidates[count++] = names->entries[i].name;
    }
    const char *closest = text_closest(word, candidates, count);
    free(candidates);
    return closest;
}

void error_suggest(struct error *error, const char *closest)
{
    const struct error cause = *error;

    if (closest)
        error_set(error, "%s; did you mean '%s'?", cause.message, closest);
}
