/* What never changes on a card: read from the header and the control block at reset. */
#ifndef CARD_CORE_GEOMETRY_H
#define CARD_CORE_GEOMETRY_H

#include "core/journal.h"

struct geometry {
    uint8_t key_count;
    uint8_t key_ids[CARD_MAX_KEYS];
    uint8_t area_count;
    uint32_t index;     /* the area index's address */
    uint32_t container; /* its address, or 0 for none */
    uint8_t serial[CARD_SERIAL_SIZE];
    struct card_layout_log log;
};

/* Whether the chip is large enough for a header, a journal and a control block. */
bool geometry_fits_chip(const struct card_chip *chip);

/* False if either block is damaged. Otherwise every address that follows from it is in range. */
bool geometry_load(const struct journal *journal, struct geometry *geometry);

#endif
