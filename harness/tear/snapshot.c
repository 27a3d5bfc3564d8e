#include "tear/snapshot.h"

#include <string.h>

struct kept_page {
    uint32_t address;
    uint8_t data[CARDPROOF_PAGE_SIZE];
};

void snapshot_take(struct snapshot *snapshot, const struct chip *chip)
{
    buffer_truncate(&snapshot->pages, 0);
    for (uint32_t i = 0; i < chip->changed_count; i++) {
        struct kept_page page = {.address = chip->changed[i] * CARDPROOF_PAGE_SIZE};

        memcpy(page.data, chip->image.memory + page.address, sizeof page.data);
        buffer_add(&snapshot->pages, &page, sizeof page);
    }
    snapshot->random = chip->random;
}

void snapshot_restore(const struct snapshot *snapshot, struct chip *chip)
{
    const struct kept_page *pages = (const void *)snapshot->pages.data;

    chip_restore(chip);
    for (size_t i = 0; i < snapshot->pages.size / sizeof *pages; i++)
        chip_poke(chip, pages[i].address, pages[i].data, sizeof pages[i].data);
    chip->random = snapshot->random;
}

void snapshot_free(struct snapshot *snapshot)
{
    buffer_free(&snapshot->pages);
}
