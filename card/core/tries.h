/* The one try counter, for every secret (TEAR-2).
 *
 * A try is charged in a transaction of its own, before the comparison. A right secret earns a
 * refund, which goes into the command's last transaction: so the refund and the command's effect
 * happen together, and a command that is refused later, and aborts, still pays it. */
#ifndef CARD_CORE_TRIES_H
#define CARD_CORE_TRIES_H

#include "card_bytecode.h"
#include "core/bytes.h"
#include "core/status.h"

/* A program may check this many secrets; any other command checks at most two. */
#define MAX_REFUNDS PROGRAM_MAX_REQUESTS

struct card;

/* Where a counter is: one byte of a sealed block that lies in one page and was found sound. The
 * byte has the maximum in its high nibble, and the tries left in its low. */
struct tries {
    uint16_t block;
    uint8_t block_size;
    uint8_t offset;
};

struct refunds {
    uint8_t count;
    struct tries owed[MAX_REFUNDS];
};

static inline uint8_t tries_full(uint8_t maximum)
{
    return (uint8_t)(maximum << 4 | maximum);
}

uint8_t tries_left(const struct card *card, struct tries tries);

/* A counter with no maximum guards no secret, and never blocks. */
bool tries_blocked(const struct card *card, struct tries tries);

/* Charges a try from a counter that is not blocked, and then compares in constant time. Gives
 * SW_OK, SW_MEMORY_FAILURE, or `wrong` plus the tries left. */
card_sw tries_attempt(struct card *card, struct tries tries, struct span secret, struct span guess,
                      card_sw wrong);

/* Stages a full counter. */
void tries_restore(struct card *card, struct tries tries);

/* Stages the refunds that are owed. Anything that moves a counter must call this first. */
void tries_refund(struct card *card);

#endif
