/* Two copies, a page each. A save replaces the older, so a cut can spoil only that one. */
#include "store.h"

#include <string.h>

union page {
    struct {
        struct state state;
        uint32_t check;
    } copy;
    uint8_t bytes[CARDPROOF_PAGE_SIZE];
};

/* FNV-1a. */
static uint32_t check_of(const union page *page)
{
    uint32_t hash = 0x811C9DC5U;

    for (size_t i = 0; i < sizeof page->copy.state; i++)
        hash = (hash ^ page->bytes[i]) * 0x01000193U;
    return hash;
}

static bool read_whole(const struct cardproof_host *host, uint32_t number, union page *page)
{
    host->read(host->context, number * CARDPROOF_PAGE_SIZE, page->bytes, sizeof page->bytes);
    return page->copy.check == check_of(page);
}

bool store_load(const struct cardproof_host *host, struct state *state)
{
    bool found = false;

    for (uint32_t number = 0; number < 2; number++) {
        union page page;

        if (read_whole(host, number, &page) &&
            (!found || page.copy.state.generation > state->generation)) {
            *state = page.copy.state;
            found = true;
        }
    }
    return found;
}

bool store_save(const struct cardproof_host *host, struct state *state)
{
    const uint32_t number = ++state->generation % 2;
    union page page = {.bytes = {0}};
    union page written;

    page.copy.state = *state;
    page.copy.check = check_of(&page);
    host->write_page(host->context, number, page.bytes);
    return read_whole(host, number, &written) &&
           memcmp(written.bytes, page.bytes, sizeof page.bytes) == 0;
}
