#include "container/authority.h"

#include "container/container.h"
#include "container/tags.h"
#include "core/state.h"
#include "core/tlv.h"

enum right_mode {
    CREATE_CLASS = 0x01,
    ADD_TO_CLASS = 0x02,
    SWITCH_OFF = 0x80,
    SWITCH_ON = 0x81,
};

enum unblock_mode {
    UNBLOCK_PIN = 0x01,
    CHANGE_PIN = 0x02,
    UNBLOCK_MASTER_KEY = 0x03,
};

enum secret {
    MAIN_SECRET,
    UNBLOCK_SECRET,
};

enum {
    PIN_BLOCK_SIZE = 8,
    MAX_LABEL = 32,
};

struct authority {
    uint8_t block[AUTH_SIZE];
    bool on;
    bool challenge_mode;
};

/* What a command offers as its proof. */
struct claim {
    struct span class_id;
    struct span proof;
};

static uint32_t block_address(const struct card *card)
{
    return card->geometry.container + CONTAINER_AUTH;
}

static bool authority_load(const struct card *card, struct authority *authority)
{
    if (!journal_read_sealed(&card->journal, block_address(card), authority->block, AUTH_SIZE))
        return false;
    authority->on = authority->block[AUTH_FEATURES] & FEATURE_AUTHENTICATION;
    authority->challenge_mode = authority->block[AUTH_FEATURES] & FEATURE_CHALLENGE_MODE;
    return true;
}

/* The block is read anew, because a try has been charged since it was loaded. */
static void authority_change(struct card *card, enum auth_field field, struct span value)
{
    uint8_t block[AUTH_SIZE];

    journal_read(&card->journal, block_address(card), block, sizeof block);
    bytes_copy(block + field, value.data, value.size);
    journal_write_sealed(&card->journal, block_address(card), block, sizeof block);
}

card_sw authority_features(const struct card *card, uint8_t *features)
{
    struct authority authority;

    if (!authority_load(card, &authority))
        return SW_MEMORY_FAILURE;
    *features = authority.block[AUTH_FEATURES];
    return SW_OK;
}

card_sw authority_check_insert(const struct card *card)
{
    struct authority authority;

    if (!authority_load(card, &authority))
        return SW_MEMORY_FAILURE;
    return !authority.on || card->session.container.may_insert ? SW_OK : SW_SECURITY_NOT_SATISFIED;
}

static struct tries tries_of(const struct card *card, enum secret secret)
{
    return (struct tries){(uint16_t)block_address(card), AUTH_SIZE,
                          secret == MAIN_SECRET ? AUTH_SECRET_TRIES : AUTH_UNBLOCK_TRIES};
}

/* CON-4 */
static struct cipher session_key(const struct card *card, const uint8_t *master, struct span id)
{
    const struct cipher root = cipher_with(card->ciphers, (struct span){master, CIPHER_KEY_SIZE});
    const size_t size = min_size(id.size, CARD_DES_BLOCK);
    uint8_t factor[CARD_DES_BLOCK];

    bytes_fill(factor, 0xFF, sizeof factor);
    bytes_copy(factor, id.data + id.size - size, size);
    const struct cipher class_key = cipher_diversify(&root, factor);
    return cipher_diversify(&class_key, card->geometry.serial);
}

/* CON-4, CON-5 */
static card_sw check_proof(struct card *card, const struct authority *authority, enum secret secret,
                           const struct claim *claim)
{
    const struct tries tries = tries_of(card, secret);
    const uint8_t *stored =
        authority->block + (secret == MAIN_SECRET ? AUTH_SECRET : AUTH_UNBLOCK_SECRET);
    uint8_t answer[CARD_DES_BLOCK];
    struct span expected = {stored, PIN_BLOCK_SIZE};

    if (tries_blocked(card, tries))
        return SW_BLOCKED;
    if (authority->challenge_mode) {
        const struct cipher cipher = session_key(card, stored, claim->class_id);

        if (!challenge_spend(card, &cipher, answer))
            return SW_CONDITIONS_NOT_SATISFIED;
        expected = (struct span){answer, sizeof answer};
    }
    return tries_attempt(card, tries, expected, claim->proof, SW_CONTAINER_TRIES_LEFT);
}

static bool is_switch(uint8_t p1)
{
    return p1 == SWITCH_OFF || p1 == SWITCH_ON;
}

bool access_right_takes(uint8_t p1, uint8_t p2)
{
    return (p1 == CREATE_CLASS || p1 == ADD_TO_CLASS || is_switch(p1)) && p2 == 0;
}

static bool parse_claim(const struct apdu *apdu, const struct authority *authority,
                        struct claim *claim)
{
    static const uint8_t outer_tags[] = {TAG_CLASS, TAG_VALUE};
    static const uint8_t inner_tags[] = {TAG_CLASS_ID, TAG_LABEL};
    struct span outer[2];
    struct span inner[2];

    if (!tlv_fields(apdu->data, outer_tags, 2, outer) ||
        !tlv_fields(outer[0], inner_tags, 2, inner))
        return false;

    *claim = (struct claim){.class_id = inner[0], .proof = outer[1]};
    if (!claim->proof.data && (authority->on || is_switch(apdu->p1)))
        return false;
    if (!outer[0].data)
        return is_switch(apdu->p1) && !authority->challenge_mode;
    return class_id_is_valid(claim->class_id) && inner[1].size <= MAX_LABEL;
}

static card_sw switch_authentication(struct card *card, const struct authority *authority,
                                     const struct claim *claim, bool on)
{
    const uint8_t features = (on ? FEATURE_AUTHENTICATION : 0) |
                             (authority->challenge_mode ? FEATURE_CHALLENGE_MODE : 0);
    const card_sw sw = check_proof(card, authority, MAIN_SECRET, claim);

    if (sw == SW_OK)
        authority_change(card, AUTH_FEATURES, (struct span){&features, 1});
    return sw;
}

static card_sw check_mode(const struct card *card, enum right_mode mode,
                          const struct object_class *klass)
{
    struct store store;

    if (mode == ADD_TO_CLASS)
        return klass->handle != 0 ? SW_OK : SW_REFERENCE_NOT_FOUND;
    if (klass->handle != 0)
        return SW_ALREADY_EXISTS;
    if (store_open(card, &store) != SW_OK)
        return SW_MEMORY_FAILURE;
    return store.used < store.capacity ? SW_OK : SW_NO_ROOM;
}

/* CON-3 */
card_sw get_access_right(struct card *card, const struct apdu *apdu)
{
    struct authority authority;
    struct object_class klass;
    struct claim claim;

    card->session.container = (struct class_session){0};
    if (!authority_load(card, &authority))
        return SW_MEMORY_FAILURE;
    if (!parse_claim(apdu, &authority, &claim))
        return SW_WRONG_DATA;
    if (is_switch(apdu->p1))
        return switch_authentication(card, &authority, &claim, apdu->p1 == SWITCH_ON);

    card_sw sw = class_find(card, claim.class_id, &klass);
    if (sw == SW_OK)
        sw = check_mode(card, (enum right_mode)apdu->p1, &klass);
    if (sw == SW_OK && authority.on)
        sw = check_proof(card, &authority, MAIN_SECRET, &claim);
    if (sw == SW_OK)
        sw = card_commit(card);
    if (sw == SW_OK)
        card->session.container = (struct class_session){.current = klass, .may_insert = true};
    return sw;
}

bool unblock_cak_takes(uint8_t p1, uint8_t p2)
{
    return p1 >= UNBLOCK_PIN && p1 <= UNBLOCK_MASTER_KEY && p2 == 0;
}

/* CON-6 */
card_sw unblock_cak(struct card *card, const struct apdu *apdu)
{
    const enum unblock_mode mode = (enum unblock_mode)apdu->p1;
    const uint8_t tags[] = {TAG_VALUE, mode == CHANGE_PIN ? TAG_SECOND_VALUE : TAG_CLASS_ID};
    struct span fields[2] = {{0}};
    struct authority authority;

    if (!tlv_fields(apdu->data, tags, mode == UNBLOCK_PIN ? 1 : 2, fields) || !fields[0].data ||
        (mode == CHANGE_PIN && fields[1].size != PIN_BLOCK_SIZE) ||
        (mode == UNBLOCK_MASTER_KEY && !class_id_is_valid(fields[1])))
        return SW_WRONG_LENGTH;
    if (!authority_load(card, &authority))
        return SW_MEMORY_FAILURE;
    if (authority.challenge_mode != (mode == UNBLOCK_MASTER_KEY))
        return SW_SECURITY_NOT_SATISFIED;
    if (mode != CHANGE_PIN && !tries_blocked(card, tries_of(card, MAIN_SECRET)))
        return SW_CONDITIONS_NOT_SATISFIED;

    const struct claim claim = {.class_id = fields[1], .proof = fields[0]};
    const card_sw sw =
        check_proof(card, &authority, mode == CHANGE_PIN ? MAIN_SECRET : UNBLOCK_SECRET, &claim);
    if (sw != SW_OK)
        return sw;
    if (mode == CHANGE_PIN)
        authority_change(card, AUTH_SECRET, fields[1]);
    else
        tries_restore(card, tries_of(card, MAIN_SECRET));
    return SW_OK;
}
