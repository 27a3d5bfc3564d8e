/* SELECT, STATUS and the FCP; deactivating and activating a file. */
#include "uicc/uicc.h"

#include <string.h>

enum {
    BY_ID = 0x00,
    BY_CHILD_DF = 0x01,
    BY_PARENT = 0x03,
    BY_AID = 0x04,
    BY_PATH_FROM_MF = 0x08,
    BY_PATH_FROM_DF = 0x09,
    RETURN_FCP = 0x04,
    RETURN_NOTHING = 0x0C,
    TERMINATE = 0x40,
    SHORTEST_AID = 5,
};

/* 9.5.2 */
static void put_pin_status(const struct uicc *card, const struct file *df, struct buffer *out)
{
    const size_t start = out->size;
    const bool usim = df->id == FID_ADF;

    put_tlv(out, 0x90,
            BYTES((uint8_t)((card->state.disabled[PIN_1] ? 0 : 0x80) | (usim ? 0x60 : 0x40))));
    put_tlv(out, 0x83, BYTES(REFERENCE_PIN));
    if (usim)
        put_tlv(out, 0x83, BYTES(REFERENCE_PIN2));
    put_tlv(out, 0x83, BYTES(REFERENCE_ADM));
    wrap_tlv(out, start, 0xC6);
}

/* 11.1.1.3 */
static void put_fcp(const struct uicc *card, const struct file *file, struct buffer *out)
{
    const bool records = file->structure == LINEAR || file->structure == CYCLIC;

    put(out, BYTES((uint8_t)file->structure, 0x21));
    if (records)
        put(out, BYTES(0, (uint8_t)file->size, file->records));
    wrap_tlv(out, 0, 0x82);
    if (file->id == FID_ADF)
        put_tlv(out, 0x84, TEXT(USIM_AID));
    else
        put_tlv(out, 0x83, BYTES((uint8_t)(file->id >> 8), (uint8_t)file->id));
    if (file->id == FID_MF) /* the UICC characteristics: clock stop, and classes A to C */
        put_tlv(out, 0xA5, BYTES(0x80, 1, 0x71));
    put_tlv(out, 0x8A, BYTES(card->state.deactivated[file_index(file)] ? 0x04 : 0x05));
    rule_put_attribute(file, out);
    if (file->structure == DIRECTORY) {
        put_pin_status(card, file, out);
    } else {
        const uint8_t sfi = file->id == 0x6F7E && FAULT(FCP_WRONG_SFI) ? 0x08 : file->sfi;

        put(out, BYTES(0x80, 2));
        put_number(out, file_size(file) + (records && FAULT(FCP_WRONG_SIZE)), 2);
        put_tlv(out, 0x88, bytes_head(BYTES((uint8_t)(sfi << 3)), sfi ? 1 : 0));
    }
    wrap_tlv(out, 0, 0x62);
    if (FAULT(FCP_LENGTH) && file->structure != DIRECTORY)
        out->data[1]++;
}

/* 7FFF names the channel's application, so it is nothing while none is active. */
static const struct file *child(const struct channel *channel, uint16_t parent, uint16_t id)
{
    return id == FID_ADF && !channel->usim_active ? NULL : file_in(parent, id);
}

/* 8.4.1 */
static const struct file *by_id(const struct channel *channel, uint16_t id)
{
    const struct file *file = child(channel, channel->df->id, id);

    if (id == FID_MF)
        return file_in(0, FID_MF);
    if (file)
        return file;
    /* Every DF is in the MF, so those there are this one and its siblings. */
    file = child(channel, FID_MF, id);
    return file && file->structure == DIRECTORY ? file : NULL;
}

/* 8.4.2 */
static const struct file *by_path(const struct channel *channel, const struct file *from,
                                  struct bytes path)
{
    if (FAULT(PATH_OVERFLOW))
        copy_unchecked(8, path.data, path.size);
    for (; from && path.size; path = bytes_tail(path, 2))
        from = child(channel, from->id, (uint16_t)bytes_number(bytes_head(path, 2)));
    return from;
}

static status find(const struct channel *channel, const struct apdu *apdu, const struct file **file)
{
    const struct file *mf = file_in(0, FID_MF);
    const struct bytes data = apdu->data;
    const uint16_t id = (uint16_t)bytes_number(bytes_head(data, 2));
    bool fits;

    switch (apdu->p1) {
    case BY_ID:
        fits = data.size == 0 || data.size == 2;
        *file = data.size ? by_id(channel, id) : mf;
        break;
    case BY_CHILD_DF:
        fits = data.size == 2;
        *file = child(channel, channel->df->id, id);
        if (*file && (*file)->structure != DIRECTORY)
            *file = NULL;
        break;
    case BY_PARENT:
        fits = data.size == 0;
        *file = file_parent(channel->df);
        break;
    case BY_AID:
        fits = data.size >= 1 && data.size <= 16;
        *file = data.size >= SHORTEST_AID && bytes_start_with(TEXT(USIM_AID), data)
                    ? file_in(FID_MF, FID_ADF)
                    : NULL;
        break;
    case BY_PATH_FROM_MF:
    case BY_PATH_FROM_DF:
        fits = data.size && data.size % 2 == 0;
        *file = by_path(channel, apdu->p1 == BY_PATH_FROM_MF ? mf : channel->df, data);
        break;
    default:
        return SW_WRONG_P1_P2;
    }
    if (!fits)
        return SW_WRONG_LENGTH;
    return *file ? SW_OK : SW_NOT_FOUND;
}

static void make_current(struct channel *channel, const struct file *file)
{
    const bool directory = file->structure == DIRECTORY;

    channel->df = directory ? file : file_parent(file);
    channel->ef = directory ? NULL : file;
    channel->record = 0;
}

void uicc_leave_usim(struct uicc *card, struct channel *channel)
{
    bool still_active = false;

    channel->usim_active = false;
    make_current(channel, file_in(0, FID_MF));
    for (size_t i = 0; i < CHANNELS; i++)
        still_active |= card->channels[i].usim_active;
    card->verified[PIN_2] &= still_active;
}

/* 11.1.1 */
status uicc_select(struct uicc *card, const struct apdu *apdu, struct buffer *reply)
{
    const bool by_aid = apdu->p1 == BY_AID, terminate = by_aid && apdu->p2 & TERMINATE;
    const int wanted = terminate ? apdu->p2 - TERMINATE : apdu->p2;
    struct channel *channel = card->channel;
    const struct file *file;

    if (wanted != RETURN_FCP && wanted != RETURN_NOTHING)
        return SW_WRONG_P1_P2;

    status sw = find(channel, apdu, &file);
    if (sw != SW_OK)
        return sw;
    if (terminate && !channel->usim_active)
        return SW_CONDITIONS;
    if (wanted == RETURN_FCP) {
        put_fcp(card, file, reply);
        if (apdu->data.size == 0 && (sw = uicc_check_le(apdu, reply->size)) != SW_OK) {
            reply->size = 0;
            return sw;
        }
    }
    if (terminate) {
        uicc_leave_usim(card, channel);
        return SW_OK;
    }
    if (by_aid && OPTION(RESELECT_CLEARS))
        memset(card->verified, 0, sizeof card->verified);
    channel->usim_active |= by_aid;
    make_current(channel, file);
    return card->state.deactivated[file_index(file)] ? SW_DEACTIVATED : SW_OK;
}

/* 11.1.2 */
status uicc_status(struct uicc *card, const struct apdu *apdu, struct buffer *reply)
{
    if (apdu->p1 > 0x02 || (apdu->p2 > 0x01 && apdu->p2 != RETURN_NOTHING))
        return SW_WRONG_P1_P2;
    if (apdu->data.size)
        return SW_WRONG_LENGTH;
    if (apdu->p2 == RETURN_NOTHING)
        return SW_OK;
    if (apdu->p2 == 0x00)
        put_fcp(card, card->channel->df, reply);
    else if (card->channel->usim_active)
        put_tlv(reply, 0x84, TEXT(USIM_AID));
    else
        return SW_CONDITIONS;

    /* Le is the most that the terminal expects (11.1.2.2). */
    const status sw =
        !OPTION(T0) && apdu->le > reply->size ? SW_OK : uicc_check_le(apdu, reply->size);
    if (sw != SW_OK)
        reply->size = 0;
    return sw;
}

/* 11.1.14, 11.1.15 */
status uicc_set_activated(struct uicc *card, const struct apdu *apdu, bool activated)
{
    const struct file *file = card->channel->ef;

    if (apdu->p2 != 0x00 ||
        (apdu->p1 != BY_ID && apdu->p1 != BY_PATH_FROM_MF && apdu->p1 != BY_PATH_FROM_DF))
        return SW_WRONG_P1_P2;
    if (apdu->p1 != BY_ID || apdu->data.size) {
        const status sw = find(card->channel, apdu, &file);

        if (sw != SW_OK)
            return sw;
    }
    if (!file)
        return SW_NO_CURRENT_EF;
    if (!uicc_allows(card, file, activated ? MODE_ACTIVATE : MODE_DEACTIVATE))
        return SW_DENIED;
    make_current(card->channel, file);
    card->state.deactivated[file_index(file)] = !activated;
    card->store.changed = true;
    return SW_OK;
}
