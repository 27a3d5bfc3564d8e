#include "tear/rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "tear/memo.h"

enum {
    PAGE = CARDPROOF_PAGE_SIZE,
    LOG_LIMIT = 1000000,
};

size_t writes_shared(const struct writes *a, const struct writes *b)
{
    size_t count = 0;

    while (count < writes_count(a) && count < writes_count(b) &&
           memcmp(writes_at(a, count), writes_at(b, count), sizeof(struct page_write)) == 0)
        count++;
    return count;
}

static uint8_t *cells(const struct rig *rig, uint32_t page)
{
    return rig->chip->image.memory + (size_t)page * PAGE;
}

static void note(void *context, uint32_t page, const uint8_t *old, const uint8_t *wanted)
{
    struct rig *rig = context;
    struct page_write *write = (void *)buffer_extend(&rig->log.bytes, sizeof *write);

    /* An endless loop of writes would fill the machine's memory before it was seen to hang. */
    if (rig_mark(rig) > LOG_LIMIT) {
        fputs("ERROR: the engine keeps writing pages without end\n", stderr);
        abort();
    }
    write->page = page;
    memcpy(write->old, old, PAGE);
    memcpy(write->wanted, wanted, PAGE);
}

void rig_attach(struct rig *rig, struct chip *chip)
{
    *rig = (struct rig){.chip = chip,
                        .hashed = xcalloc(image_size(&chip->image) / PAGE, sizeof *rig->hashed)};
    chip->observer = note;
    chip->observer_context = rig;
}

void rig_detach(struct rig *rig)
{
    rig->chip->observer = NULL;
    buffer_free(&rig->log.bytes);
    free(rig->hashed);
}

void rig_begin(struct rig *rig)
{
    buffer_truncate(&rig->log.bytes, 0);
}

size_t rig_mark(const struct rig *rig)
{
    return writes_count(&rig->log);
}

void rig_undo_to(struct rig *rig, size_t mark)
{
    for (size_t i = rig_mark(rig); i > mark; i--) {
        const struct page_write *write = writes_at(&rig->log, i - 1);

        memcpy(cells(rig, write->page), write->old, PAGE);
    }
    buffer_truncate(&rig->log.bytes, mark * sizeof(struct page_write));
}

void rig_copy_since(const struct rig *rig, size_t mark, struct writes *out)
{
    buffer_truncate(&out->bytes, 0);
    if (rig_mark(rig) > mark)
        buffer_add(&out->bytes, writes_at(&rig->log, mark),
                   (rig_mark(rig) - mark) * sizeof(struct page_write));
}

void rig_write(struct rig *rig, const struct page_write *write)
{
    rig->chip->host.write_page(rig->chip->host.context, write->page, write->wanted);
}

void rig_play(struct rig *rig, const struct writes *writes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        rig_write(rig, writes_at(writes, i));
}

/* The same write is always torn alike, so schedules that meet again leave the same memory. */
void rig_tear(struct rig *rig, const struct page_write *write, enum tear_style style, uint64_t seed)
{
    const struct fault cut = {
        .kind = FAULT_POWER_CUT,
        .write = 1,
        .style = style,
        .seed = (uint32_t)memo_hash(seed + write->page, write->wanted, PAGE),
    };

    chip_inject(rig->chip, &cut);
    rig_write(rig, write);
    chip_power_on(rig->chip);
}

void rig_load(struct rig *rig, const uint8_t *memory)
{
    for (uint32_t page = 0; page < image_size(&rig->chip->image) / PAGE; page++, memory += PAGE) {
        if (memcmp(cells(rig, page), memory, PAGE) != 0) {
            note(rig, page, cells(rig, page), memory);
            chip_poke(rig->chip, page * PAGE, memory, PAGE);
        }
    }
}

uint64_t rig_hash_without(const struct rig *rig, uint32_t address, uint32_t size)
{
    const size_t count = rig_mark(rig);
    uint64_t hash = 0;

    for (size_t i = 0; i < count; i++) {
        const struct page_write *write = writes_at(&rig->log, i);
        const uint32_t page = write->page;

        if (rig->hashed[page] || (page * PAGE >= address && page * PAGE < address + size))
            continue;
        rig->hashed[page] = true;
        if (memcmp(write->old, cells(rig, page), PAGE) != 0)
            hash ^= memo_hash((uint64_t)page << 32, cells(rig, page), PAGE);
    }
    for (size_t i = 0; i < count; i++)
        rig->hashed[writes_at(&rig->log, i)->page] = false;
    return hash;
}
