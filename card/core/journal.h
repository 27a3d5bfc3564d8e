/* The one way to the card's memory: every write goes through a transaction (TEAR-1, CHIP-3).
 *
 * Writes are staged in RAM, where reads see them. A commit copies the old pages to the journal's
 * slots, writes a head that lists them, writes the new pages, and erases the head. A head found
 * at reset is undone. Undoing is chosen over redoing so that a write which fails leaves the old
 * state, rather than a transaction that can never finish.
 *
 * PROM can't be undone, so for it the head holds the new bytes, and is redone. */
#ifndef CARD_CORE_JOURNAL_H
#define CARD_CORE_JOURNAL_H

#include "card_memory.h"

struct staged_page {
    uint16_t number;
    uint8_t data[CARD_PAGE_SIZE];
};

struct journal {
    struct card_chip chip;
    bool unsettled;  /* a head is still there that could not be dealt with */
    bool overflowed; /* the transaction has too many pages, and will fail */
    uint8_t count;
    struct staged_page staged[JOURNAL_SLOTS];
};

/* Deals with a head that a power cut or a failed write left. False if it is still there. */
bool journal_recover(struct journal *journal);

/* Callers keep addresses inside the memory, and writes inside EEPROM's data pages. */
void journal_read(const struct journal *journal, uint32_t address, uint8_t *out, size_t size);
void journal_write(struct journal *journal, uint32_t address, const uint8_t *data, size_t size);

/* Sealed blocks. Reading is false if the block is damaged; writing seals `block` first. */
bool journal_read_sealed(const struct journal *journal, uint32_t address, uint8_t *block,
                         size_t size);
void journal_write_sealed(struct journal *journal, uint32_t address, uint8_t *block, size_t size);

void journal_abort(struct journal *journal);

/* Each of these is false if a write did not read back. EEPROM is then as it was. */

bool journal_commit(struct journal *journal);

/* A transaction of its own, which no abort takes back, inside one page that is not staged. */
bool journal_write_now(struct journal *journal, uint32_t address, const uint8_t *data, size_t size);

/* Burns a PROM block whose first byte is its attribute: that goes last, and is cleared if
 * anything fails, so a block that did not read back is never valid (LOG-5). */
bool journal_burn(struct journal *journal, uint32_t address, const uint8_t *block, size_t size);

#endif
