/* Conditions, and the secure messaging that meets a line key's (CON-9, SM-1, SM-2). */
#ifndef CARD_CONTAINER_CONDITIONS_H
#define CARD_CONTAINER_CONDITIONS_H

#include "container/store.h"
#include "core/apdu.h"
#include "core/cipher.h"

/* How one command is protected. */
struct line {
    const struct apdu *apdu;
    bool mac_unchecked; /* the command has a MAC, for the first line key that is needed */
    uint8_t key;        /* the line key that has checked it, or 0 */
    bool encrypts;
    struct cipher cipher;
};

/* Takes `59 04 MAC` off the end of a secured command's fields. False if it is not there. */
bool line_take_mac(struct span *fields);

/* Checks the command's MAC with `key`, which then protects it. */
card_sw line_protect(struct card *card, struct line *line, const struct object *key);

/* Whether the object is a line key that can protect a command. */
bool line_key_is_usable(const struct object *key);

/* Decrypts `value`, a part of the command's data, if the protecting key's mode says so. */
card_sw line_open_value(struct card *card, const struct line *line, struct span *value);

card_sw condition_check(struct card *card, struct line *line, uint8_t condition);

#endif
