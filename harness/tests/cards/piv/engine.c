#include "piv/piv.h"

#include <string.h>

static status select_piv(struct piv *card, const struct apdu *apdu, struct buffer *reply)
{
    if (FAULT(RESELECT_CLEARS))
        card->pin_verified = card->admin = false;
    if (apdu->p2 != 0x00)
        return SW_OK;
    /* 3.1.1: the application property template */
    put_tlv(reply, 0x4F, TEXT(PIV_AID));
    const size_t authority = reply->size;
    put_tlv(reply, 0x4F, bytes_head(TEXT(PIV_AID), 5));
    wrap_tlv(reply, authority, 0x79);
    wrap_tlv(reply, 0, 0x61);
    return SW_OK;
}

/* 2.4.2 */
static void deselect(void *ram)
{
    struct piv *card = ram;

    card->pin_verified = card->pin_verified && FAULT(PIN_SURVIVES_SWITCH);
    card->step = STEP_NONE;
    piv_set_admin(card, false);
}

/* Not in the standard, but common among vendors. */
static status factory_reset(struct piv *card, const struct apdu *apdu)
{
    if (OPTION(NO_FACTORY_RESET))
        return SW_UNKNOWN_INS;
    if (apdu_p1_p2(apdu) != 0)
        return SW_WRONG_P1_P2;
    if (card->state.pin.tries || (card->state.puk.tries && !OPTION(RESET_WITH_PUK_LEFT)))
        return SW_CONDITIONS;
    piv_factory_state(card);
    card->pin_verified = card->admin = false;
    return SW_OK;
}

static status handle(void *ram, const struct apdu *apdu, struct buffer *reply)
{
    struct piv *card = ram;

    card->last_step = card->step;
    card->step = STEP_NONE;
    switch (apdu->ins) {
    case INS_SELECT:
        return select_piv(card, apdu, reply);
    case 0x20:
        return piv_verify(card, apdu);
    case 0x24:
        return piv_change(card, apdu);
    case 0x2C:
        return piv_reset_retry_counter(card, apdu);
    case 0x47:
        return piv_generate(card, apdu, reply);
    case 0x87:
        return piv_general_authenticate(card, apdu, reply);
    case 0xCB:
        return piv_get_data(card, apdu, reply);
    case 0xDB:
        return piv_put_data(card, apdu);
    case 0xFB:
        return factory_reset(card, apdu);
    case INS_GET_RESPONSE: /* with nothing waiting */
        if (!FAULT(PUK_IN_RESPONSE))
            return SW_CONDITIONS;
        put(reply, (struct bytes){(const uint8_t *)&card->state.puk, 16});
        return SW_OK;
    default:
        return SW_UNKNOWN_INS;
    }
}

static const struct application application = {
    .aid = {(const uint8_t *)PIV_AID, sizeof PIV_AID - 1},
    .shortest_aid = 5,
    .chainable = {(const uint8_t *)"\x47\x87\xDB", 3},
    .handle = handle,
    .deselect = deselect,
};

static size_t power_on(void *ram, const struct cardproof_host *host, uint8_t atr[CARDPROOF_MAX_ATR])
{
    struct piv *card = memset(ram, 0, sizeof *card);

    store_open(&card->store, host, card->image, sizeof card->image);
    card->token = (struct token){.application = &application,
                                 .card = card,
                                 .store = &card->store,
                                 .selected = true,
                                 .ignores_le = FAULT(LE_IGNORED)};
    card->admin = FAULT(ADMIN_SURVIVES_RESET) && card->state.admin_remembered;
    return token_atr(TEXT("\x80\x73\xC0\x01\xC0\x53PIV"), atr);
}

static size_t transmit(void *ram, const uint8_t *command, size_t size,
                       uint8_t response[CARDPROOF_MAX_RESPONSE])
{
    struct piv *card = ram;

    return token_transmit(&card->token, (struct bytes){command, size}, response);
}

static void format(const struct cardproof_host *host)
{
    struct piv card = {0};

    store_create(&card.store, host, card.image, sizeof card.image);
    piv_factory_state(&card);
    piv_personalise(&card);
    store_commit(&card.store);
}

const struct cardproof_engine *cardproof_engine(void)
{
    static const struct cardproof_engine engine = {
        .abi = CARDPROOF_ENGINE_ABI,
        .name = "PIV test card",
        .ram_size = sizeof(struct piv),
        .power_on = power_on,
        .transmit = transmit,
        .eeprom_size = STORE_EEPROM_SIZE(struct piv_state),
        .format = format,
    };

    variant_load(engine.name, (const char *const[]){FAULT_NAMES, NULL},
                 (const char *const[]){OPTION_NAMES, NULL});
    return &engine;
}
