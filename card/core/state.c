#include "core/state.h"

size_t card_ram_size(void)
{
    return sizeof(struct card);
}

/* CHIP-1 */
void card_reset(struct card *card, const struct card_chip *chip, const struct card_ciphers *ciphers)
{
    bytes_fill(card, 0, sizeof *card);
    card->ciphers = ciphers;
    card->journal.chip = *chip;
    if (geometry_fits_chip(chip)) {
        journal_recover(&card->journal);
        card->sound = geometry_load(&card->journal, &card->geometry);
    }
}

bool reply_add(struct card *card, const uint8_t *data, size_t size)
{
    if (size > CARD_MAX_DATA - card->reply.size)
        return false;
    bytes_copy(card->reply_data + card->reply.size, data, size);
    card->reply.size = (uint16_t)(card->reply.size + size);
    return true;
}

card_sw card_commit(struct card *card)
{
    tries_refund(card);
    /* The journal's slots are not free while a failed charge is still to be undone. */
    if (card->journal.unsettled) {
        journal_abort(&card->journal);
        return SW_MEMORY_FAILURE;
    }
    return journal_commit(&card->journal) ? SW_OK : SW_MEMORY_FAILURE;
}
