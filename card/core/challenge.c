#include "core/challenge.h"

#include "core/state.h"

card_sw get_challenge(struct card *card, const struct apdu *apdu)
{
    const struct card_chip *chip = &card->journal.chip;
    struct challenge *challenge = &card->session.challenge;

    if (apdu->le != CARD_DES_BLOCK)
        return SW_WRONG_LENGTH;

    chip->random(chip->context, challenge->bytes, CARD_DES_BLOCK);
    challenge->fresh = true;
    challenge->has_prefix = true;
    challenge->prefix = get16(challenge->bytes);
    reply_add(card, challenge->bytes, CARD_DES_BLOCK);
    return SW_OK;
}

void challenge_drop(struct card *card)
{
    card->session.challenge = (struct challenge){0};
}

bool challenge_spend(struct card *card, const struct cipher *cipher, uint8_t answer[CARD_DES_BLOCK])
{
    if (!card->session.challenge.fresh)
        return false;
    cipher_block(cipher, card->session.challenge.bytes, answer);
    challenge_drop(card);
    return true;
}
