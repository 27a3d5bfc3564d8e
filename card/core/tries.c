#include "core/tries.h"

#include "core/seal.h"
#include "core/state.h"

/* The counter's place among those owed a refund; their count if it is owed none. */
static size_t refund_index(const struct refunds *refunds, struct tries tries)
{
    size_t index = 0;

    while (index < refunds->count && (refunds->owed[index].block != tries.block ||
                                      refunds->owed[index].offset != tries.offset))
        index++;
    return index;
}

/* The counter's byte, as it will be once the refunds are paid. */
static uint8_t read_counter(const struct card *card, struct tries tries)
{
    uint8_t counter = 0;

    journal_read(&card->journal, (uint32_t)tries.block + tries.offset, &counter, 1);
    if (refund_index(&card->refunds, tries) < card->refunds.count)
        return tries_full(counter >> 4);
    return counter;
}

uint8_t tries_left(const struct card *card, struct tries tries)
{
    return read_counter(card, tries) & 0x0F;
}

bool tries_blocked(const struct card *card, struct tries tries)
{
    const uint8_t counter = read_counter(card, tries);

    return counter != 0 && (counter & 0x0F) == 0;
}

/* Takes a time that depends on the guess's length alone. */
static bool same_secret(struct span secret, struct span guess)
{
    size_t difference = secret.size ^ guess.size;

    for (size_t i = 0; i < guess.size; i++) {
        const size_t inside = i < secret.size;

        difference |= (size_t)(secret.data[i * inside] ^ guess.data[i]);
    }
    return difference == 0;
}

card_sw tries_attempt(struct card *card, struct tries tries, struct span secret, struct span guess,
                      card_sw wrong)
{
    struct refunds *refunds = &card->refunds;
    const uint8_t counter = read_counter(card, tries);
    uint8_t block[CARD_PAGE_SIZE];

    /* Only a forged image has a secret with no tries that is not blocked. */
    if ((counter & 0x0F) == 0)
        return SW_MEMORY_FAILURE;

    journal_read(&card->journal, tries.block, block, tries.block_size);
    block[tries.offset] = (uint8_t)(counter - 1);
    seal(block, tries.block_size);
    if (!journal_write_now(&card->journal, tries.block, block, tries.block_size))
        return SW_MEMORY_FAILURE;

    /* The charge was taken from the refunded count, which settles an earlier refund. */
    const size_t earlier = refund_index(refunds, tries);
    if (earlier < refunds->count)
        refunds->owed[earlier] = refunds->owed[--refunds->count];

    if (!same_secret(secret, guess))
        return (card_sw)(wrong + (block[tries.offset] & 0x0F));
    refunds->owed[refunds->count++] = tries;
    return SW_OK;
}

void tries_restore(struct card *card, struct tries tries)
{
    uint8_t block[CARD_PAGE_SIZE];

    journal_read(&card->journal, tries.block, block, tries.block_size);
    block[tries.offset] = tries_full(block[tries.offset] >> 4);
    journal_write_sealed(&card->journal, tries.block, block, tries.block_size);
}

void tries_refund(struct card *card)
{
    while (card->refunds.count > 0)
        tries_restore(card, card->refunds.owed[--card->refunds.count]);
}
