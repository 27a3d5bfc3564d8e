/* The card's one challenge, and the secure-messaging prefix that it starts (APDU-3, SM-2). */
#ifndef CARD_CORE_CHALLENGE_H
#define CARD_CORE_CHALLENGE_H

#include "core/apdu.h"
#include "core/cipher.h"
#include "core/status.h"

struct card;

struct challenge {
    bool fresh;
    bool has_prefix;
    uint16_t prefix;
    uint8_t bytes[CARD_DES_BLOCK];
};

card_sw get_challenge(struct card *card, const struct apdu *apdu);

void challenge_drop(struct card *card);

/* Spends the challenge to give the answer that `cipher` calls for. False if there is none. */
bool challenge_spend(struct card *card, const struct cipher *cipher,
                     uint8_t answer[CARD_DES_BLOCK]);

#endif
