/* The store's pages (CON-14).
 *
 * The pages in use are always the first ones: freeing a page moves the last one into its place,
 * in the same transaction. Each page is sealed and names its owner, so damage to one can't be
 * mistaken for another, and no user's data can pose as a page. */
#ifndef CARD_CONTAINER_PAGES_H
#define CARD_CONTAINER_PAGES_H

#include "card_memory.h"
#include "core/status.h"

struct card;

struct store {
    uint32_t first; /* the address of the first page */
    uint32_t capacity;
    uint32_t used;
    uint32_t classes;
};

struct page_owner {
    uint16_t handle;
    uint8_t number;
    uint8_t part;
};

struct page {
    uint32_t index;
    uint8_t bytes[CARD_PAGE_SIZE];
};

card_sw store_open(const struct card *card, struct store *store);

/* Stages `used` and `classes`. */
void store_save(struct card *card, const struct store *store);

uint32_t page_address(const struct store *store, uint32_t index);

/* Who the page at `index` says that it belongs to, without a check of its seal. */
struct page_owner page_claim(const struct card *card, const struct store *store, uint32_t index);

/* False if the page is damaged. */
bool page_read(const struct card *card, const struct store *store, uint32_t index,
               struct page *page);

/* Finds the owner's sound page. The search starts at page->index, and wraps round. */
bool page_find(const struct card *card, const struct store *store, struct page_owner owner,
               struct page *page);

/* Starts the first free page, with a payload of zeros. The caller has checked that there is one. */
void page_allocate(struct store *store, struct page_owner owner, struct page *page);

void page_write(struct card *card, const struct store *store, struct page *page);
void page_free(struct card *card, struct store *store, uint32_t index);

#endif
