#include "tear/memo.h"

#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "base/random.h"

struct memo_entry {
    uint64_t key;
    uint64_t value;
    bool used;
};

static uint64_t mix(uint64_t hash, uint64_t word)
{
    return random_next(&(struct random){hash ^ word});
}

uint64_t memo_hash(uint64_t hash, const void *data, size_t size)
{
    const uint8_t *bytes = data;
    uint64_t word;

    hash = mix(hash, size);
    for (; size >= sizeof word; size -= sizeof word, bytes += sizeof word) {
        memcpy(&word, bytes, sizeof word);
        hash = mix(hash, word);
    }
    while (size > 0)
        hash = mix(hash, bytes[--size]);
    return hash;
}

static struct memo_entry *entry_for(const struct memo *memo, uint64_t key)
{
    size_t at = key & (memo->size - 1);

    while (memo->entries[at].used && memo->entries[at].key != key)
        at = (at + 1) & (memo->size - 1);
    return &memo->entries[at];
}

bool memo_get(const struct memo *memo, uint64_t key, uint64_t *value)
{
    const struct memo_entry *entry = memo->size ? entry_for(memo, key) : NULL;

    if (!entry || !entry->used)
        return false;
    *value = entry->value;
    return true;
}

void memo_add(struct memo *memo, uint64_t key, uint64_t value)
{
    if (memo->count >= memo->size / 2) {
        struct memo old = *memo;

        memo->size = old.size ? old.size * 4 : 256;
        memo->entries = xcalloc(memo->size, sizeof *memo->entries);
        for (size_t i = 0; i < old.size; i++)
            if (old.entries[i].used)
                *entry_for(memo, old.entries[i].key) = old.entries[i];
        free(old.entries);
    }
    *entry_for(memo, key) = (struct memo_entry){key, value, true};
    memo->count++;
}

void memo_free(struct memo *memo)
{
    free(memo->entries);
    *memo = (struct memo){0};
}
