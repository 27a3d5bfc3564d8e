#include "container/key_operations.h"

#include "container/key_object.h"
#include "core/state.h"

card_sw key_object_update(struct card *card, const struct request *request)
{
    const struct object *key = &request->object;
    uint8_t length[2];

    if (request->value.size <= KEY_FREE_BYTES)
        return SW_WRONG_LENGTH;

    const struct span value = span_after(request->value, KEY_FREE_BYTES);
    if (!key_size_is_valid(object_head(key) + OBJECT_ATTRIBUTE, value.size))
        return SW_WRONG_LENGTH;

    put16(length, (uint32_t)value.size);
    card_sw sw = object_write(card, key, OBJECT_LENGTH, (struct span){length, sizeof length});
    if (sw == SW_OK)
        sw = object_write(card, key, OBJECT_BODY, value);
    if (sw == SW_OK)
        sw = card_commit(card);
    if (sw == SW_OK)
        bit_put(card->session.container.proved, key->number, false);
    return sw;
}

/* CON-5 */
static card_sw compare(struct card *card, const struct request *request, struct span secret)
{
    return tries_attempt(card, object_tries(&request->object), secret, request->value,
                         SW_CONTAINER_TRIES_LEFT);
}

static card_sw prove(struct card *card, const struct request *request, struct span secret)
{
    const card_sw sw = compare(card, request, secret);

    if (sw != SW_MEMORY_FAILURE)
        bit_put(card->session.container.proved, request->object.number, sw == SW_OK);
    return sw;
}

/* CON-15 */
static card_sw unblock_pin(struct card *card, const struct request *request)
{
    struct class_session *session = &card->session.container;
    struct object pin;
    card_sw sw = object_find(card, &session->current, request->target.data[0], &pin);

    if (sw != SW_OK)
        return sw;
    if (!object_is_key_for(&pin, USE_PIN))
        return SW_CONDITIONS_NOT_SATISFIED;
    if (!tries_blocked(card, object_tries(&pin)))
        return SW_SECURITY_NOT_SATISFIED;

    /* A blocked PIN's last guess was wrong, so it has no proof to end. */
    sw = compare(card, request, key_object_value(&request->object));
    if (sw == SW_OK)
        tries_restore(card, object_tries(&pin));
    return sw;
}

static card_sw authenticate_host(struct card *card, const struct request *request)
{
    const struct cipher cipher = cipher_with(card->ciphers, key_object_value(&request->object));
    uint8_t answer[CARD_DES_BLOCK];

    if (!challenge_spend(card, &cipher, answer))
        return SW_CONDITIONS_NOT_SATISFIED;
    return prove(card, request, (struct span){answer, sizeof answer});
}

static card_sw authenticate_card(struct card *card, const struct request *request)
{
    const struct cipher cipher = cipher_with(card->ciphers, key_object_value(&request->object));
    uint8_t answer[CARD_DES_BLOCK];

    if (request->value.size != CARD_DES_BLOCK)
        return SW_WRONG_LENGTH;
    cipher_block(&cipher, request->value.data, answer);
    reply_add(card, answer, sizeof answer);
    return SW_OK;
}

static card_sw set_hash(struct card *card, const struct request *request)
{
    struct class_session *session = &card->session.container;

    if (request->message.data)
        card->ciphers->sha256(request->message.data, request->message.size, session->hash);
    else if (request->value.size == CARD_HASH_SIZE)
        bytes_copy(session->hash, request->value.data, CARD_HASH_SIZE);
    else
        return SW_WRONG_LENGTH;
    session->has_hash = true;
    return SW_OK;
}

/* CON-15 */
static card_sw use_rsa(struct card *card, const struct request *request)
{
    struct class_session *session = &card->session.container;
    const bool signing = request->operation == OPERATION_SIGN;
    const size_t size = key_object_modulus_size(&request->object);
    uint8_t signature[RSA_MAX_MODULUS];
    struct span key;

    if (!session->has_hash)
        return SW_CONDITIONS_NOT_SATISFIED;
    if (!signing && request->value.size != size)
        return SW_WRONG_LENGTH;
    if (object_read_body(card, &request->object, card->workspace.body, &key) != SW_OK)
        return SW_MEMORY_FAILURE;

    session->has_hash = false;
    if (!signing)
        return card->ciphers->rsa_verify(key.data, size, session->hash, request->value.data)
                   ? SW_OK
                   : SW_BAD_SIGNATURE;
    if (!card->ciphers->rsa_sign(key.data, size, session->hash, signature))
        return SW_CONDITIONS_NOT_SATISFIED;
    reply_add(card, signature, size);
    return SW_OK;
}

card_sw key_object_use(struct card *card, const struct request *request)
{
    if (key_object_is_empty(&request->object))
        return SW_CONDITIONS_NOT_SATISFIED;
    if (tries_blocked(card, object_tries(&request->object)))
        return SW_BLOCKED;

    switch (request->operation) {
    case OPERATION_VERIFY_PIN:
        return prove(card, request, key_object_value(&request->object));
    case OPERATION_UNBLOCK_PIN:
        return unblock_pin(card, request);
    case OPERATION_EXTERNAL:
        return authenticate_host(card, request);
    case OPERATION_INTERNAL:
        return authenticate_card(card, request);
    case OPERATION_HASH:
        return set_hash(card, request);
    default:
        return use_rsa(card, request);
    }
}
