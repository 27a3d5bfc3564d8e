/* Classes, logical channels, and how responses travel under T=1 and T=0. */
#include "uicc/uicc.h"

#include <string.h>

enum {
    CLA_PROPRIETARY = 0x80,
    INS_INCREASE = 0x32,
    INS_STATUS = 0xF2,
};

static status wrong_le(size_t size)
{
    return (status)(SW_WRONG_LE | (size & 0xFF));
}

status uicc_check_le(const struct apdu *apdu, size_t size)
{
    if (apdu->data.size)
        return SW_WRONG_LENGTH;
    if (OPTION(T0))
        return apdu->le == size ? SW_OK : wrong_le(size);
    return apdu->le == size || apdu->le == 256 ? SW_OK : SW_WRONG_LENGTH;
}

/* A channel opened from the basic one starts at the MF, and otherwise in its opener's DF. */
static status open_channel(struct uicc *card, const struct apdu *apdu, struct buffer *reply)
{
    const status sw = uicc_check_le(apdu, 1);

    if (sw != SW_OK)
        return sw;
    for (size_t i = 1; i < CHANNELS; i++) {
        struct channel *channel = &card->channels[i];

        if (channel->open)
            continue;
        *channel = (struct channel){.open = true, .df = file_in(0, FID_MF)};
        if (card->channel != card->channels) {
            channel->df = card->channel->df;
            channel->usim_active = card->channel->usim_active;
        }
        put_number(reply, i, 1);
        return SW_OK;
    }
    return SW_NOT_SUPPORTED;
}

/* 11.1.17 */
static status manage_channel(struct uicc *card, const struct apdu *apdu, struct buffer *reply)
{
    if (apdu_p1_p2(apdu) == 0)
        return open_channel(card, apdu, reply);
    if (apdu->p1 != 0x80 || apdu->p2 == 0)
        return SW_WRONG_P1_P2;
    if (apdu->data.size)
        return SW_WRONG_LENGTH;
    if (apdu->p2 >= CHANNELS || !card->channels[apdu->p2].open)
        return SW_NO_CHANNEL;
    uicc_leave_usim(card, &card->channels[apdu->p2]);
    card->channels[apdu->p2].open = false;
    return SW_OK;
}

/* 11.1.18 */
static status get_challenge(const struct uicc *card, const struct apdu *apdu, struct buffer *reply)
{
    const struct cardproof_host *host = card->store.host;

    if (apdu_p1_p2(apdu) != 0)
        return SW_WRONG_P1_P2;
    if (apdu->data.size || apdu->le == 0)
        return SW_WRONG_LENGTH;
    host->random(host->context, put_space(reply, apdu->le), apdu->le);
    return SW_OK;
}

/* 10.1.1 */
static status choose_channel(struct uicc *card, const struct apdu *apdu)
{
    const bool proprietary = apdu->ins == INS_STATUS || apdu->ins == INS_INCREASE;
    struct channel *channel = &card->channels[apdu->cla & 0x03];

    if (apdu->cla & 0x40 && !(apdu->cla & 0x10))
        return SW_NO_CHANNEL;
    if ((apdu->cla & 0xF0) != (proprietary ? CLA_PROPRIETARY : 0))
        return SW_UNKNOWN_CLA;
    if (apdu->cla & 0x0C)
        return SW_NO_SECURE_MESSAGING;
    if (!channel->open)
        return SW_NO_CHANNEL;
    card->channel = channel;
    return SW_OK;
}

static status handle(void *ram, const struct apdu *apdu, struct buffer *reply)
{
    struct uicc *card = ram;
    const status sw = choose_channel(card, apdu);

    if (sw != SW_OK)
        return sw;
    switch (apdu->ins) {
    case INS_SELECT:
        return uicc_select(card, apdu, reply);
    case INS_STATUS:
        return uicc_status(card, apdu, reply);
    case 0xB0:
        return uicc_read_binary(card, apdu, reply);
    case 0xD6:
        return uicc_update_binary(card, apdu);
    case 0xB2:
        return uicc_read_record(card, apdu, reply);
    case 0xDC:
        return uicc_update_record(card, apdu);
    case 0xA2:
        return uicc_search_record(card, apdu, reply);
    case INS_INCREASE:
        return uicc_increase(card, apdu, reply);
    case 0x20:
    case 0x24:
    case 0x26:
    case 0x28:
    case 0x2C:
        return uicc_pin_command(card, apdu);
    case 0x04:
    case 0x44:
        return uicc_set_activated(card, apdu, apdu->ins == 0x44);
    case 0x70:
        return manage_channel(card, apdu, reply);
    case 0x84:
        return get_challenge(card, apdu, reply);
    case INS_GET_RESPONSE: /* with nothing waiting */
        return SW_CONDITIONS;
    default:
        return SW_UNKNOWN_INS;
    }
}

static bool fetches_reply(const struct uicc *card, const struct apdu *apdu)
{
    return apdu->ins == INS_GET_RESPONSE && apdu->cla == card->channel - card->channels &&
           apdu_p1_p2(apdu) == 0 && apdu->data.size == 0 && card->sent < card->reply.size;
}

/* 7.3.1.1.5, 12.1.1 */
static size_t send_part(struct uicc *card, size_t le, uint8_t *response)
{
    const struct bytes waiting = bytes_tail(buffer_bytes(&card->reply), card->sent);
    const struct bytes part = bytes_head(waiting, le);

    if (OPTION(T0) && le > waiting.size)
        return apdu_respond(response, NO_BYTES, wrong_le(waiting.size));
    card->sent += part.size;
    return apdu_respond(response, part,
                        part.size < waiting.size ? more_data(waiting.size - part.size) : SW_OK);
}

static size_t transmit(void *ram, const uint8_t *command, size_t size,
                       uint8_t response[CARDPROOF_MAX_RESPONSE])
{
    struct uicc *card = ram;
    struct apdu apdu;
    const bool parsed = apdu_parse((struct bytes){command, size}, &apdu) && !apdu.extended;

    if (card->store.failed)
        return apdu_respond(response, NO_BYTES, SW_MEMORY_FAILURE);
    /* Under T=0 the reader sends a bare header with P3 = 00, and never sends an Le after data. */
    if (parsed && OPTION(T0) && (apdu.data.size || apdu.le == 0))
        apdu.le = apdu.data.size ? 0 : 256;
    if (parsed && fetches_reply(card, &apdu))
        return send_part(card, apdu.le, response);

    card->reply.size = card->sent = 0;
    if (!parsed)
        return apdu_respond(response, NO_BYTES, SW_WRONG_LENGTH);

    const status sw =
        store_finish(&card->store, apdu_dispatch(handle, card, apdu, &card->reply), &card->reply);
    if (sw == SW_OK && card->reply.size)
        return send_part(card, apdu.le || OPTION(T0) ? apdu.le : 256, response);
    /* Under T=0 a warning comes first, and GET RESPONSE then fetches the data. */
    if (OPTION(T0) && apdu.data.size)
        return apdu_respond(response, NO_BYTES, sw);

    const struct bytes part = bytes_head(buffer_bytes(&card->reply), apdu.le ? apdu.le : 256);

    card->sent = part.size;
    return apdu_respond(response, part, sw);
}

/* 6.3: T=0 or T=1, then the classes A to C, and four logical channels that the card assigns */
static size_t put_atr(uint8_t atr[CARDPROOF_MAX_ATR])
{
    const uint8_t bytes[] = {
        0x3B, 0x87, OPTION(T0) ? 0x80 : 0x81, 0x1F, 0xC7, 0x80, 0x31, 0xE0, 0x73, 0xFE, 0x21, 0x13};

    return atr_with_check_byte(ARRAY(bytes), NO_BYTES, atr);
}

static size_t power_on(void *ram, const struct cardproof_host *host, uint8_t atr[CARDPROOF_MAX_ATR])
{
    struct uicc *card = memset(ram, 0, sizeof *card);

    store_open(&card->store, host, card->image, sizeof card->image);
    card->channel = card->channels;
    *card->channel = (struct channel){.open = true, .df = file_in(0, FID_MF)};
    card->verified[PIN_ADM] = FAULT(ADM_SURVIVES_RESET) && card->state.adm_remembered;
    if (FAULT(RESET_REFILLS_PIN2)) {
        secret_refill(&card->store, &card->state.pins[PIN_2]);
        store_commit(&card->store);
    }
    return put_atr(atr);
}

static void format(const struct cardproof_host *host)
{
    struct uicc card = {0};

    store_create(&card.store, host, card.image, sizeof card.image);
    uicc_format_pins(&card);
    uicc_format_files(&card);
    store_commit(&card.store);
}

const struct cardproof_engine *cardproof_engine(void)
{
    static const struct cardproof_engine engine = {
        .abi = CARDPROOF_ENGINE_ABI,
        .name = "UICC test card",
        .ram_size = sizeof(struct uicc),
        .power_on = power_on,
        .transmit = transmit,
        .eeprom_size = STORE_EEPROM_SIZE(struct uicc_state),
        .format = format,
    };

    variant_load(engine.name, (const char *const[]){FAULT_NAMES, NULL},
                 (const char *const[]){OPTION_NAMES, NULL});
    return &engine;
}
