#include "container/conditions.h"

#include "container/key_object.h"
#include "container/tags.h"
#include "core/state.h"

enum {
    MAC_SIZE = 4,
    MAC_FIELD_SIZE = 2 + MAC_SIZE,
};

bool line_take_mac(struct span *fields)
{
    if (fields->size < MAC_FIELD_SIZE)
        return false;
    fields->size -= MAC_FIELD_SIZE;
    return fields->data[fields->size] == TAG_MAC && fields->data[fields->size + 1] == MAC_SIZE;
}

bool line_key_is_usable(const struct object *key)
{
    return object_is_key_for(key, USE_LINE) && !key_object_is_empty(key) &&
           key_object_mode(key) != MODE_NONE;
}

/* SM-1 */
static struct mac expected_mac(const struct line *line, uint16_t prefix)
{
    const struct apdu *apdu = line->apdu;
    const uint8_t header[] = {apdu->cla, apdu->ins, apdu->p1, apdu->p2};
    struct mac mac = {.cipher = &line->cipher, .chain = {0, 0, 0x0F, 0, 0, 0, 0, 0xF0}};
    uint8_t lc[3] = {0};

    put16(mac.chain, prefix);
    put16(lc + 1, (uint32_t)apdu->data.size);
    mac_add(&mac, (struct span){header, sizeof header});
    mac_add(&mac, span_after((struct span){lc, sizeof lc}, apdu->extended ? 0 : 2));
    mac_add(&mac, (struct span){apdu->data.data, apdu->data.size - MAC_FIELD_SIZE});
    mac_finish(&mac);
    return mac;
}

/* SM-2 */
card_sw line_protect(struct card *card, struct line *line, const struct object *key)
{
    struct challenge *challenge = &card->session.challenge;
    const struct span data = line->apdu->data;

    if (tries_blocked(card, object_tries(key)))
        return SW_BLOCKED;
    if (!challenge->has_prefix)
        return SW_CONDITIONS_NOT_SATISFIED;

    line->mac_unchecked = false;
    line->cipher = cipher_with(card->ciphers, key_object_value(key));
    const struct mac mac = expected_mac(line, challenge->prefix);
    const card_sw sw =
        tries_attempt(card, object_tries(key), (struct span){mac.chain, MAC_SIZE},
                      span_after(data, data.size - MAC_SIZE), SW_CONTAINER_TRIES_LEFT);
    if (sw == SW_MEMORY_FAILURE)
        return sw;
    if (sw != SW_OK) {
        challenge->has_prefix = false;
        return SW_BAD_MAC;
    }
    line->key = key->number;
    line->encrypts = key_object_mode(key) == MODE_ENCRYPT;
    return SW_OK;
}

card_sw line_open_value(struct card *card, const struct line *line, struct span *value)
{
    if (!line->encrypts || !value->data)
        return SW_OK;

    /* A chain's data is in this buffer already: the same offset spares its other fields. */
    uint8_t *plain = card->command_data + (value->data - line->apdu->data.data);
    size_t size = 0;
    if (!cipher_decrypt(&line->cipher, *value, plain, &size))
        return SW_WRONG_DATA;
    *value = (struct span){plain, size};
    return SW_OK;
}

/* CON-9 */
card_sw condition_check(struct card *card, struct line *line, uint8_t condition)
{
    const struct class_session *session = &card->session.container;
    struct object key;

    if (condition == CONDITION_NEVER)
        return SW_CONDITIONS_NOT_SATISFIED;
    /* Only a PIN or an external key is ever proved, and the proof goes when the key does. */
    if (condition == CONDITION_ALWAYS || condition == line->key ||
        bit_get(session->proved, condition))
        return SW_OK;

    const card_sw sw = object_find(card, &session->current, condition, &key);
    if (sw == SW_MEMORY_FAILURE)
        return sw;
    if (sw != SW_OK || !line_key_is_usable(&key) || !line->mac_unchecked)
        return SW_CONDITIONS_NOT_SATISFIED;
    return line_protect(card, line, &key);
}
