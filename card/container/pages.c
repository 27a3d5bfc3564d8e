#include "container/pages.h"

#include "core/state.h"

card_sw store_open(const struct card *card, struct store *store)
{
    const uint32_t container = card->geometry.container;
    uint8_t block[STORE_SIZE];

    if (!journal_read_sealed(&card->journal, container + CONTAINER_STORE, block, sizeof block))
        return SW_MEMORY_FAILURE;

    store->first = container + CONTAINER_PAGES;
    store->capacity = (card->journal.chip.eeprom_size - store->first) / CARD_PAGE_SIZE;
    store->used = get16(block + STORE_USED_PAGES);
    store->classes = get16(block + STORE_CLASS_COUNT);
    return store->used <= store->capacity ? SW_OK : SW_MEMORY_FAILURE;
}

void store_save(struct card *card, const struct store *store)
{
    uint8_t block[STORE_SIZE];

    put16(block + STORE_USED_PAGES, store->used);
    put16(block + STORE_CLASS_COUNT, store->classes);
    journal_write_sealed(&card->journal, card->geometry.container + CONTAINER_STORE, block,
                         sizeof block);
}

uint32_t page_address(const struct store *store, uint32_t index)
{
    return store->first + index * CARD_PAGE_SIZE;
}

struct page_owner page_claim(const struct card *card, const struct store *store, uint32_t index)
{
    uint8_t bytes[PAGE_PAYLOAD];

    journal_read(&card->journal, page_address(store, index), bytes, sizeof bytes);
    return (struct page_owner){get16(bytes + PAGE_CLASS), bytes[PAGE_NUMBER], bytes[PAGE_PART]};
}

bool page_read(const struct card *card, const struct store *store, uint32_t index,
               struct page *page)
{
    page->index = index;
    return journal_read_sealed(&card->journal, page_address(store, index), page->bytes,
                               CARD_PAGE_SIZE);
}

bool page_find(const struct card *card, const struct store *store, struct page_owner owner,
               struct page *page)
{
    uint32_t index = page->index;

    for (uint32_t tried = 0; tried < store->used; tried++, index++) {
        if (index >= store->used)
            index = 0;

        const struct page_owner claim = page_claim(card, store, index);
        if (claim.number == owner.number && claim.handle == owner.handle &&
            claim.part == owner.part && page_read(card, store, index, page))
            return true;
    }
    return false;
}

void page_allocate(struct store *store, struct page_owner owner, struct page *page)
{
    *page = (struct page){
        .index = store->used++,
        .bytes = {[PAGE_NUMBER] = owner.number, [PAGE_PART] = owner.part},
    };
    put16(page->bytes + PAGE_CLASS, owner.handle);
}

void page_write(struct card *card, const struct store *store, struct page *page)
{
    journal_write_sealed(&card->journal, page_address(store, page->index), page->bytes,
                         CARD_PAGE_SIZE);
}

void page_free(struct card *card, struct store *store, uint32_t index)
{
    uint8_t last[CARD_PAGE_SIZE];

    tries_refund(card);
    store->used--;
    /* It moves as it is, never sealed anew, so a damaged page stays damaged. */
    journal_read(&card->journal, page_address(store, store->used), last, sizeof last);
    journal_write(&card->journal, page_address(store, index), last, sizeof last);
}
