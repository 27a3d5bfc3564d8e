#include "keys/keys.h"

#include "areas/areas.h"
#include "keys/directory.h"

/* KEY-3, KEY-4 */
static card_sw present(struct card *card, const struct key *key, struct span secret,
                       struct span guess)
{
    struct key_results *results = &card->session.keys;
    card_sw sw = tries_attempt(card, key->tries, secret, guess, SW_TRIES_LEFT);

    if (sw == SW_OK)
        sw = card_commit(card);
    if (sw != SW_MEMORY_FAILURE) {
        results->latest[key->place] = sw == SW_OK ? KEY_MATCHED : KEY_MISMATCHED;
        results->type[key->place] = key->entry[KEY_FIELD_TYPE];
    }
    return sw;
}

/* KEY-6 */
card_sw key_verify(struct card *card, const struct apdu *apdu)
{
    struct key key;
    const card_sw sw = key_load_for(card, apdu->p2, FUNCTION_VERIFY, &key);

    if (sw != SW_OK)
        return sw;
    if (apdu->data.size > 0)
        return present(card, &key, key_value(&key), apdu->data);
    if (key_matched(card, apdu->p2))
        return SW_OK;
    return (card_sw)(SW_TRIES_LEFT + tries_left(card, key.tries));
}

/* KEY-7 */
card_sw key_authenticate(struct card *card, const struct apdu *apdu)
{
    struct key key;
    uint8_t answer[CARD_DES_BLOCK];
    const card_sw sw = key_load_for(card, apdu->p2, FUNCTION_AUTHENTICATE, &key);

    if (sw != SW_OK)
        return sw;

    const struct cipher cipher = key_cipher(card, &key);
    if (!challenge_spend(card, &cipher, answer))
        return SW_CONDITIONS_NOT_SATISFIED;
    return present(card, &key, (struct span){answer, sizeof answer}, apdu->data);
}

static bool authenticated(const struct card *card)
{
    const struct key_results *results = &card->session.keys;

    for (size_t place = 0; place < card->geometry.key_count; place++) {
        if (results->latest[place] == KEY_MATCHED && results->type[place] & FUNCTION_AUTHENTICATE)
            return true;
    }
    return false;
}

/* KEY-8 */
card_sw key_diversify(struct card *card, const struct apdu *apdu)
{
    struct key key;
    struct key slot;
    card_sw sw = key_load_for(card, apdu->p1, FUNCTION_DIVERSIFY, &key);

    if (sw != SW_OK)
        return sw;
    if (!authenticated(card))
        return SW_SECURITY_NOT_SATISFIED;
    sw = key_load(card, apdu->p2, &slot);
    if (sw != SW_OK)
        return sw;
    if (!slot.entry[KEY_FIELD_EMPTY])
        return SW_CONDITIONS_NOT_SATISFIED;
    if (!bytes_equal(apdu->data.data, card->geometry.serial, CARD_SERIAL_SIZE))
        return SW_WRONG_DATA;

    const struct cipher master = key_cipher(card, &key);
    const struct cipher derived = cipher_diversify(&master, apdu->data.data);
    key_store_value(card, &slot, (struct span){derived.key, sizeof derived.key});
    return SW_OK;
}

/* KEY-9 */
card_sw key_certify(struct card *card, const struct apdu *apdu)
{
    struct key key;
    const card_sw sw = key_load_for(card, apdu->p2, FUNCTION_CERTIFY, &key);

    if (sw != SW_OK)
        return sw;
    if (!key_matched(card, KEY_PERSONAL))
        return SW_SECURITY_NOT_SATISFIED;

    const struct cipher cipher = key_cipher(card, &key);
    struct mac mac = {.cipher = &cipher};
    mac_add(&mac, apdu->data);
    mac_finish(&mac);
    reply_add(card, mac.chain, sizeof mac.chain);
    return SW_OK;
}

/* KEY-10 */
card_sw key_encipher(struct card *card, const struct apdu *apdu)
{
    struct key key;
    uint8_t cryptogram[CIPHER_MAX_CRYPTOGRAM];
    const card_sw sw = key_load_for(card, apdu->p1, FUNCTION_ENCIPHER, &key);

    if (sw != SW_OK)
        return sw;
    /* Too long to encrypt is too long for any record, which the area says in its own order. */
    if (apdu->data.size > CIPHER_MAX_VALUE)
        return area_append(card, apdu->p2, apdu->data);

    const struct cipher cipher = key_cipher(card, &key);
    const size_t size = cipher_encrypt(&cipher, apdu->data, cryptogram);
    return area_append(card, apdu->p2, (struct span){cryptogram, size});
}

/* KEY-11 */
card_sw key_change(struct card *card, const struct apdu *apdu)
{
    struct key key;
    const size_t size = apdu->data.size;
    const card_sw sw = key_load_for(card, apdu->p2, FUNCTION_VERIFY, &key);

    if (sw != SW_OK)
        return sw;
    if (!key_matched(card, apdu->p2))
        return SW_SECURITY_NOT_SATISFIED;
    if (size < KEY_MIN_SIZE || size > CARD_MAX_KEY_SIZE ||
        (key_is_cipher(&key) && size != key_value(&key).size))
        return SW_WRONG_LENGTH;

    key_store_value(card, &key, apdu->data);
    return SW_OK;
}

/* KEY-12 */
card_sw key_unblock(struct card *card, const struct apdu *apdu)
{
    struct key key;
    card_sw sw = key_load(card, apdu->p2, &key);

    if (sw != SW_OK)
        return sw;
    if (!key_matched(card, KEY_ISSUER))
        return SW_SECURITY_NOT_SATISFIED;

    tries_restore(card, key.tries);
    sw = card_commit(card);
    if (sw == SW_OK)
        card->session.keys.latest[key.place] = KEY_NOT_PRESENTED;
    return sw;
}
