#include "keys/directory.h"

/* The key's place in the directory; the count of keys if it has none. */
static uint8_t place_of(const struct card *card, uint8_t id)
{
    uint8_t place = 0;

    while (place < card->geometry.key_count && card->geometry.key_ids[place] != id)
        place++;
    return place;
}

enum key_result key_result(const struct card *card, uint8_t id)
{
    const uint8_t place = place_of(card, id);

    if (place == card->geometry.key_count)
        return KEY_NOT_PRESENTED;
    return (enum key_result)card->session.keys.latest[place];
}

bool key_matched(const struct card *card, uint8_t id)
{
    return key_result(card, id) == KEY_MATCHED;
}

bool key_is_cipher(const struct key *key)
{
    return key->entry[KEY_FIELD_TYPE] & ~FUNCTION_VERIFY;
}

static bool length_is_possible(const struct key *key)
{
    const uint8_t length = key->entry[KEY_FIELD_LENGTH];

    if (key_is_cipher(key))
        return length == CARD_DES_BLOCK || length == CIPHER_KEY_SIZE;
    return length <= CARD_MAX_KEY_SIZE;
}

card_sw key_load(const struct card *card, uint8_t id, struct key *key)
{
    key->place = place_of(card, id);
    if (key->place == card->geometry.key_count)
        return SW_REFERENCE_NOT_FOUND;

    key->tries = (struct tries){
        .block = (uint16_t)(KEY_DIRECTORY + key->place * KEY_ENTRY_STRIDE),
        .block_size = KEY_ENTRY_SIZE,
        .offset = KEY_FIELD_TRIES,
    };
    if (!journal_read_sealed(&card->journal, key->tries.block, key->entry, KEY_ENTRY_SIZE) ||
        key->entry[KEY_FIELD_ID] != id || !length_is_possible(key))
        return SW_MEMORY_FAILURE;
    return SW_OK;
}

card_sw key_load_for(const struct card *card, uint8_t id, enum key_function function,
                     struct key *key)
{
    const card_sw sw = key_load(card, id, key);

    if (sw != SW_OK)
        return sw;
    if (!(key->entry[KEY_FIELD_TYPE] & function))
        return SW_WRONG_KEY_TYPE;
    if (key->entry[KEY_FIELD_EMPTY])
        return SW_KEY_EMPTY;
    if (tries_blocked(card, key->tries))
        return SW_BLOCKED;
    return SW_OK;
}

struct span key_value(const struct key *key)
{
    return (struct span){key->entry + KEY_FIELD_VALUE, key->entry[KEY_FIELD_LENGTH]};
}

struct cipher key_cipher(const struct card *card, const struct key *key)
{
    return cipher_with(card->ciphers, key_value(key));
}

void key_store_value(struct card *card, struct key *key, struct span value)
{
    key->entry[KEY_FIELD_EMPTY] = false;
    key->entry[KEY_FIELD_LENGTH] = (uint8_t)value.size;
    bytes_fill(key->entry + KEY_FIELD_VALUE, 0xFF, CARD_MAX_KEY_SIZE);
    bytes_copy(key->entry + KEY_FIELD_VALUE, value.data, value.size);
    journal_write_sealed(&card->journal, key->tries.block, key->entry, KEY_ENTRY_SIZE);
}
