/* Watches a chip's page writes, so that they can be undone, hashed, and played again or torn with
 * no engine running. After a power cut an engine does nothing, so the memory that a cut leaves is
 * just the writes before it and one torn page. */
#ifndef TEAR_RIG_H
#define TEAR_RIG_H

#include "base/buffer.h"
#include "chip/chip.h"

struct page_write {
    uint32_t page;
    uint8_t old[CARDPROOF_PAGE_SIZE];
    uint8_t wanted[CARDPROOF_PAGE_SIZE];
};

/* Writes in order. A zeroed struct has none; free it with buffer_free(). */
struct writes {
    struct buffer bytes;
};

static inline size_t writes_count(const struct writes *writes)
{
    return writes->bytes.size / sizeof(struct page_write);
}

static inline const struct page_write *writes_at(const struct writes *writes, size_t index)
{
    return (const struct page_write *)(const void *)writes->bytes.data + index;
}

/* How many writes the two begin with in common. */
size_t writes_shared(const struct writes *a, const struct writes *b);

struct rig {
    struct chip *chip;
    struct writes log; /* since rig_begin() */
    bool *hashed;      /* by page; all false between calls */
};

/* The rig must stay where it is until it is detached. */
void rig_attach(struct rig *rig, struct chip *chip);
void rig_detach(struct rig *rig);

/* Forgets the log: the memory as it is becomes mark 0. */
void rig_begin(struct rig *rig);
size_t rig_mark(const struct rig *rig);
void rig_undo_to(struct rig *rig, size_t mark);
void rig_copy_since(const struct rig *rig, size_t mark, struct writes *out);

/* Plays the first `count` of the writes. */
void rig_play(struct rig *rig, const struct writes *writes, size_t count);
void rig_write(struct rig *rig, const struct page_write *write);
void rig_tear(struct rig *rig, const struct page_write *write, enum tear_style style,
              uint64_t seed);

/* Makes the whole memory this, in a way that can be undone. */
void rig_load(struct rig *rig, const uint8_t *memory);

/* Of how the memory differs from mark 0, leaving out `size` bytes of whole pages at `address`. */
uint64_t rig_hash_without(const struct rig *rig, uint32_t address, uint32_t size);

static inline uint64_t rig_hash(const struct rig *rig)
{
    return rig_hash_without(rig, 0, 0);
}

#endif
