/* PW1, PW3 and the Resetting Code. */
#include "openpgp/openpgp.h"

enum {
    REFERENCE_SIGN = 0x81,
    REFERENCE_ADMIN = 0x83,
    SHORTEST_PW1 = 6,
    SHORTEST_PW3 = 8, /* and the shortest Resetting Code */
};

bool openpgp_allows(const struct openpgp *card, enum access access)
{
    return access <= ACCESS_ADMIN ? card->verified[access] : access == ACCESS_ALWAYS;
}

static status check(struct openpgp *card, struct secret *secret, struct bytes guess)
{
    const status sw = secret_check(&card->store, secret, guess);

    if (is_miss(sw) && secret != &card->state.resetting_code &&
        (!OPTION(MISS_KEEPS_RIGHT) || secret->tries == 0)) {
        if (secret == &card->state.pw3)
            card->verified[ACCESS_ADMIN] = false;
        else
            card->verified[ACCESS_SIGN] = card->verified[ACCESS_USER] = false;
    }
    if (is_miss(sw) ? !OPTION(WRONG_63CX) : sw == SW_BLOCKED && FAULT(BLOCKED_AS_DENIED))
        return SW_DENIED;
    return sw == SW_BLOCKED && OPTION(BLOCKED_63C0) ? SW_TRIES_LEFT : sw;
}

static status replace(struct openpgp *card, struct secret *secret, struct bytes value)
{
    if (value.size < (secret == &card->state.pw1 ? SHORTEST_PW1 : SHORTEST_PW3) ||
        value.size > SECRET_MAX)
        return SW_WRONG_DATA;
    secret_set(&card->store, secret, value);
    return SW_OK;
}

static status log_out(struct openpgp *card, enum access access, const struct apdu *apdu)
{
    if (apdu->data.size)
        return SW_WRONG_LENGTH;
    if (access != ACCESS_USER || !FAULT(LOGOUT_IGNORED))
        card->verified[access] = false;
    return SW_OK;
}

/* 7.2.2 */
status openpgp_verify(struct openpgp *card, const struct apdu *apdu)
{
    if ((apdu->p1 != 0x00 && apdu->p1 != 0xFF) || apdu->p2 < REFERENCE_SIGN ||
        apdu->p2 > REFERENCE_ADMIN)
        return SW_WRONG_P1_P2;

    const enum access access = (enum access)(apdu->p2 - REFERENCE_SIGN);
    const bool admin = access == ACCESS_ADMIN;
    struct secret *secret = admin ? &card->state.pw3 : &card->state.pw1;
    struct bytes guess = apdu->data;

    if (apdu->p1 == 0xFF)
        return log_out(card, access, apdu);
    if (guess.size == 0)
        return card->verified[access] ? SW_OK : secret_tries(secret);
    if (FAULT(CHAIN_OVERFLOW) && apdu->chained)
        copy_unchecked(SECRET_MAX, guess.data, guess.size);
    if (FAULT(VERIFY_CACHED) && admin && card->verified[access])
        return SW_OK;
    if (FAULT(PREFIX_ACCEPTED) && !admin && bytes_start_with(secret_value(secret), guess))
        guess = secret_value(secret);

    const status sw = check(card, secret, guess);
    if (sw != SW_OK)
        return sw;
    card->verified[access] = true;
    if (FAULT(SIGNING_PIN_OPENS_ALL) && access == ACCESS_SIGN)
        card->verified[ACCESS_USER] = true;
    return SW_OK;
}

/* The data is one secret and then another's new value. Only the card knows where the first ends. */
static status check_and_replace(struct openpgp *card, struct secret *checked,
                                struct secret *replaced, struct bytes data)
{
    if (data.size == 0)
        return SW_WRONG_LENGTH;

    const status sw = check(card, checked, bytes_head(data, checked->size));
    return sw == SW_OK ? replace(card, replaced, bytes_tail(data, checked->size)) : sw;
}

/* 7.2.3 */
status openpgp_change(struct openpgp *card, const struct apdu *apdu)
{
    struct secret *secret = apdu->p2 == REFERENCE_ADMIN ? &card->state.pw3 : &card->state.pw1;

    if (apdu->p1 != 0x00 || (apdu->p2 != REFERENCE_SIGN && apdu->p2 != REFERENCE_ADMIN))
        return SW_WRONG_P1_P2;
    if (OPTION(CHANGE_NEEDS_KEY) && apdu->p2 == REFERENCE_SIGN &&
        card->state.origins[SLOT_SIGN] == ORIGIN_NONE)
        return SW_CONDITIONS;
    return check_and_replace(card, secret, secret, apdu->data);
}

/* 7.2.4 */
status openpgp_reset_retry_counter(struct openpgp *card, const struct apdu *apdu)
{
    struct secret *code = &card->state.resetting_code;
    const uint8_t tries = code->tries;

    if ((apdu->p1 != 0x00 && apdu->p1 != 0x02) || apdu->p2 != REFERENCE_SIGN)
        return SW_WRONG_P1_P2;
    if (apdu->p1 == 0x02) {
        if (!card->verified[ACCESS_ADMIN] &&
            !(FAULT(UNBLOCK_WITH_PW1) && card->verified[ACCESS_USER]))
            return SW_DENIED;
        return replace(card, &card->state.pw1, apdu->data);
    }

    const status sw = check_and_replace(card, code, &card->state.pw1, apdu->data);
    if (FAULT(CODE_TRY_FREE) && code->tries < tries)
        secret_set_tries(&card->store, code, tries);
    return sw;
}

/* 4.3.4 */
status openpgp_set_resetting_code(struct openpgp *card, struct bytes code)
{
    struct secret *secret = &card->state.resetting_code;

    if (code.size)
        return replace(card, secret, code);
    secret_set(&card->store, secret, code);
    secret_set_tries(&card->store, secret, 0);
    return SW_OK;
}
