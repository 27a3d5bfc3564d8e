/* The key directory and its commands (JP3231466). */
#ifndef CARD_KEYS_KEYS_H
#define CARD_KEYS_KEYS_H

#include "card_layout.h"
#include "core/apdu.h"
#include "core/status.h"

/* KEY-3 */
#define KEY_MAX_TRIES 15U

/* KEY-5 */
enum key_role {
    KEY_PERSONAL = 0x01,
    KEY_MANAGEMENT = 0x08,
    KEY_ISSUER = 0x09,
    KEY_FIRST_ENTERPRISE = 0x10,
};

/* KEY-4 */
enum key_result {
    KEY_NOT_PRESENTED,
    KEY_MATCHED,
    KEY_MISMATCHED,
};

/* By place in the directory. */
struct key_results {
    uint8_t latest[CARD_MAX_KEYS]; /* an enum key_result */
    uint8_t type[CARD_MAX_KEYS];   /* of a key that has been presented */
};

struct card;

/* A key that the card lacks is never presented. */
enum key_result key_result(const struct card *card, uint8_t id);
bool key_matched(const struct card *card, uint8_t id);

card_sw key_verify(struct card *card, const struct apdu *apdu);
card_sw key_authenticate(struct card *card, const struct apdu *apdu);
card_sw key_diversify(struct card *card, const struct apdu *apdu);
card_sw key_certify(struct card *card, const struct apdu *apdu);
card_sw key_encipher(struct card *card, const struct apdu *apdu);
card_sw key_change(struct card *card, const struct apdu *apdu);
card_sw key_unblock(struct card *card, const struct apdu *apdu);

#endif
