/* The PINs, their PUKs and ADM1: 11.1.9 to 11.1.13. */
#include "uicc/uicc.h"

enum {
    INS_VERIFY = 0x20,
    INS_CHANGE = 0x24,
    INS_DISABLE = 0x26,
    INS_UNBLOCK = 0x2C,
    FIELD = 8,
    TWO_FIELDS = 16,
    FEWEST_DIGITS = 4,
};

static void issue(struct uicc *card, struct secret *secret, uint8_t limit, struct bytes value)
{
    secret->limit = limit;
    secret_set(&card->store, secret, value);
}

void uicc_format_pins(struct uicc *card)
{
    struct uicc_state *state = &card->state;

    issue(card, &state->pins[PIN_1], 3, TEXT("1234\xFF\xFF\xFF\xFF"));
    issue(card, &state->pins[PIN_2], 3, TEXT("5678\xFF\xFF\xFF\xFF"));
    issue(card, &state->pins[PIN_ADM], OPTION(MORE_ADM_TRIES) ? 10 : 3, TEXT("88888888"));
    issue(card, &state->puks[PIN_1], 10, TEXT("12345678"));
    issue(card, &state->puks[PIN_2], 10, TEXT("87654321"));
    state->disabled[PIN_1] = OPTION(PIN_DISABLED) || OPTION(PIN_STAYS_DISABLED);
}

/* PINS if there is none. PIN2 is local to the USIM. */
static enum pin pin_of(const struct uicc *card, uint8_t reference)
{
    if (reference == REFERENCE_PIN2 && card->channel->usim_active)
        return PIN_2;
    if (reference == REFERENCE_PIN)
        return PIN_1;
    return reference == REFERENCE_ADM ? PIN_ADM : PINS;
}

bool uicc_pin_satisfied(const struct uicc *card, uint8_t reference)
{
    const enum pin pin = pin_of(card, reference);

    if (FAULT(CHANNEL_SKIPS_CHECK) && pin == PIN_1 && card->channel != card->channels)
        return true;
    if (FAULT(DISABLED_PIN_OPENS_PIN2) && pin == PIN_2 && card->state.disabled[PIN_1])
        return true;
    return pin != PINS && (card->verified[pin] || card->state.disabled[pin]);
}

static status present(struct uicc *card, enum pin pin, struct bytes guess)
{
    const status sw = secret_check(&card->store, &card->state.pins[pin], guess);

    card->verified[pin] = sw == SW_OK;
    if (FAULT(ADM_SURVIVES_RESET) && pin == PIN_ADM) {
        card->state.adm_remembered = sw == SW_OK;
        card->store.changed = true;
    }
    return sw;
}

static status verify(struct uicc *card, enum pin pin, struct bytes data)
{
    if (data.size == 0)
        return secret_tries(&card->state.pins[pin]);
    if (data.size != FIELD)
        return SW_WRONG_LENGTH;
    if (card->state.disabled[pin])
        return SW_INVALIDATED;
    if (FAULT(VERIFY_CACHED) && pin == PIN_1 && card->verified[pin])
        return SW_OK;
    return present(card, pin, data);
}

static status change(struct uicc *card, enum pin pin, struct bytes data)
{
    struct secret *secret = &card->state.pins[pin];
    const uint8_t tries = secret->tries;

    if (data.size != TWO_FIELDS)
        return SW_WRONG_LENGTH;
    if (card->state.disabled[pin])
        return SW_INVALIDATED;
    if (pin != PIN_ADM && !is_padded_digits(bytes_tail(data, FIELD), FEWEST_DIGITS))
        return SW_WRONG_DATA;

    const status sw = present(card, pin, bytes_head(data, FIELD));
    if (sw == SW_OK)
        secret_set(&card->store, secret, bytes_tail(data, FIELD));
    else if (FAULT(CHANGE_TRY_FREE))
        secret_set_tries(&card->store, secret, tries);
    return sw;
}

/* Only the PIN can be disabled. */
static status set_disabled(struct uicc *card, enum pin pin, struct bytes data, bool disabled)
{
    if (data.size != FIELD)
        return SW_WRONG_LENGTH;
    if (card->state.pins[pin].tries == 0)
        return SW_BLOCKED;
    if (pin != PIN_1 || card->state.disabled[pin] == disabled || OPTION(PIN_STAYS_DISABLED))
        return SW_CONDITIONS;

    const status sw = present(card, pin, data);
    if (sw == SW_OK || (FAULT(DISABLE_ANY_PIN) && disabled)) {
        card->state.disabled[pin] = disabled;
        card->store.changed = true;
    }
    return sw;
}

/* The right PUK also enables the PIN, and verifies it. */
static status unblock(struct uicc *card, enum pin pin, struct bytes data)
{
    if (pin == PIN_ADM)
        return SW_NO_REFERENCE;

    struct secret *puk = &card->state.puks[pin];
    if (data.size == 0)
        return secret_tries(puk);
    if (data.size != TWO_FIELDS)
        return SW_WRONG_LENGTH;
    if (!is_padded_digits(bytes_tail(data, FIELD), FEWEST_DIGITS))
        return SW_WRONG_DATA;
    if (FAULT(BLOCKED_PUK_WORKS) && bytes_start_with(data, secret_value(puk)))
        secret_refill(&card->store, puk);

    const status sw = secret_check(&card->store, puk, bytes_head(data, FIELD));
    if (sw != SW_OK)
        return sw;
    secret_set(&card->store, &card->state.pins[pin], bytes_tail(data, FIELD));
    card->state.disabled[pin] = pin == PIN_1 && OPTION(PIN_STAYS_DISABLED);
    card->verified[pin] = true;
    return SW_OK;
}

status uicc_pin_command(struct uicc *card, const struct apdu *apdu)
{
    const enum pin pin = pin_of(card, apdu->p2);
    status sw;

    if (apdu->p1 != 0x00)
        return SW_WRONG_P1_P2;
    if (pin == PINS)
        return SW_NO_REFERENCE;
    if (apdu->ins == INS_VERIFY)
        sw = verify(card, pin, apdu->data);
    else if (apdu->ins == INS_CHANGE)
        sw = change(card, pin, apdu->data);
    else if (apdu->ins == INS_UNBLOCK)
        sw = unblock(card, pin, apdu->data);
    else
        sw = set_disabled(card, pin, apdu->data, apdu->ins == INS_DISABLE);
    return sw == SW_BLOCKED && FAULT(BLOCKED_AS_DENIED) ? SW_DENIED : sw;
}
