/* Entries of the key directory (KEY-1, KEY-2). */
#ifndef CARD_KEYS_DIRECTORY_H
#define CARD_KEYS_DIRECTORY_H

#include "core/state.h"

enum key_function {
    FUNCTION_VERIFY = 0x80,
    FUNCTION_AUTHENTICATE = 0x40,
    FUNCTION_DIVERSIFY = 0x20,
    FUNCTION_CERTIFY = 0x10,
    FUNCTION_ENCIPHER = 0x08,
};

#define KEY_MIN_SIZE 4U

struct key {
    uint8_t place; /* in the directory */
    struct tries tries;
    uint8_t entry[KEY_ENTRY_SIZE];
};

card_sw key_load(const struct card *card, uint8_t id, struct key *key);

/* Loads a key and runs KEY-2's checks on it. */
card_sw key_load_for(const struct card *card, uint8_t id, enum key_function function,
                     struct key *key);

bool key_is_cipher(const struct key *key);
struct span key_value(const struct key *key);
struct cipher key_cipher(const struct card *card, const struct key *key);

/* Stages a new value, of at most CARD_MAX_KEY_SIZE bytes. */
void key_store_value(struct card *card, struct key *key, struct span value);

#endif
